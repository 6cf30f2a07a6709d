#include "dct/path.hpp"

#include <cmath>

#include "runtime/parallel.hpp"
#include "runtime/stopwatch.hpp"

namespace screenmatch {
namespace {

// The response that is filtered may use a pivot estimated from this many rows. The same pass
// measures the true pivot, for the other steps, and is repeated if the estimate was too far off.
constexpr int kPivotRows = 96;
constexpr double kPivotTolerance = 0.01;

}  // namespace

bool DctPath::filter(const Settings& settings, PixelPlan& pixel, const Pass& pixels,
                     const Shape& shape, Executor& executor, int threads, Report& report) {
    Stopwatch watch;
    const auto [width, height, pixel_aspect] = shape;
    if (shape != shape_) {
        forget();  // stays unplanned if memory runs out
        grid_ = tables_.plan(settings, width, height, pixel_aspect, kernels_->lanes);
        shape_ = shape;
    }
    threads_ = threads;
    scratch_.reserve(grid_, kernels_->lanes, threads_);
    DctPass pass{pixels, &grid_};
    pass.spectrum = scratch_.spectrum();
    report.grid_width = grid_.x.points;
    report.grid_height = grid_.y.points;

    const bool whole = pass.operation == Operation::Whole;
    if (!(whole ? respond_and_reduce(settings, pixel, pass, executor, report)
                : reduce(pass, executor))) {
        return false;
    }
    report.reduce_seconds = watch.lap() - report.pivot_seconds;

    if (whole && pixel.merged) {
        // The sign is turned because the grid holds 1 - J.
        pass.change_scale = static_cast<float>(-4 / (std::log(2.0) * step(settings).n_b));
    }
    const bool finished = parallel_for(
        executor, threads_, grid_.x.padded_points / kernels_->lanes,
        [&](Job job) { kernels_->filter(pass, scratch_.workspace(job.slot), job.index); });
    report.filter_seconds = watch.lap();
    return finished;
}

void DctPath::apply(const Pass& pass, Job row) const {
    DctPass whole{pass, &grid_};
    whole.spectrum = scratch_.spectrum();
    kernels_->apply(whole, scratch_.workspace(row.slot), row.index, row.resumes);
}

bool DctPath::reduce(const DctPass& pass, Executor& executor) {
    return parallel_for(executor, threads_, grid_.y.padded_points / kernels_->lanes, [&](Job job) {
        kernels_->reduce(pass, scratch_.workspace(job.slot), job.index, job.resumes);
    });
}

// Leaves the reduced response in the spectrum, and the pixel plan at the frame's pivot.
bool DctPath::respond_and_reduce(const Settings& settings, PixelPlan& pixel, DctPass pass,
                                 Executor& executor, Report& report) {
    Stopwatch watch;
    // Other plans subtract the filtered response from the pixel's, so one pivot must serve both.
    const bool estimates = !fixed_pivot(settings) && settings.pivot_mode != PivotMode::Median &&
                           pixel.merged && pass.source.height > 4 * kPivotRows;
    const double first = estimates ? meter_->automatic(pass, kPivotRows, executor)
                                   : meter_->exact(settings, pass, executor);
    report.pivot = first;
    report.pivot_seconds = watch.lap();
    plan_pivot(pixel, settings, first);
    pass.sums = estimates ? meter_->lend_sums(grid_.y.intervals) : nullptr;
    if (!reduce(pass, executor)) {
        return false;
    }
    if (!estimates) {
        return true;
    }
    report.pivot = meter_->from_sums();
    plan_pivot(pixel, settings, report.pivot);
    pass.sums = nullptr;
    const double error = step(settings).n_a * std::abs(std::log(report.pivot / first));
    return error <= kPivotTolerance || reduce(pass, executor);
}

}  // namespace screenmatch
