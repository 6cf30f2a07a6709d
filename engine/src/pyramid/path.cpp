#include "pyramid/path.hpp"

#include <algorithm>

#include "runtime/parallel.hpp"
#include "runtime/stopwatch.hpp"

namespace screenmatch {

bool PyramidPath::plan(const Settings& settings, const PixelPlan& pixel, const Shape& shape) {
    if (!known_) {
        sums_ = pixel.merged ? fit_gains(settings) : std::nullopt;
        shape_ = {};
        pivot_ = 0;
        known_ = true;
    }
    if (sums_ && shape != shape_) {
        const auto [width, height, pixel_aspect] = shape;
        plan_ = plan_pyramid(settings, *sums_, width, height, pixel_aspect);
        shape_ = shape;
    }
    return sums_ && plan_;
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): `plan` has returned true

bool PyramidPath::filter(const Settings& settings, const Pass& pass, Executor& executor,
                         int threads, Report& report) {
    Stopwatch watch;
    if (report.pivot != pivot_) {
        lean_ = plan_lean(settings, *pass.pixel, *sums_, report.pivot);
        pivot_ = report.pivot;
    }
    place_levels(threads);
    report.pyramid = true;
    report.grid_width = plan_->levels[0].width;
    report.grid_height = plan_->levels[0].height;

    bool going = reduce({pass, &lean_, &*plan_}, executor, threads);
    report.reduce_seconds = watch.lap();
    for (int level = 1; level < plan_->level_count; ++level) {
        going = going && for_rows(kernels_->shrink, level, executor, threads);
    }
    for (int level = plan_->level_count - 1; level > 0; --level) {
        going = going && for_rows(kernels_->filter, level, executor, threads);
    }
    report.filter_seconds = watch.lap();
    return going;
}

void PyramidPath::apply(const Pass& pass, Job row) const {
    kernels_->apply({pass, &lean_, &*plan_}, work(row.slot), row.index, row.resumes);
}

void PyramidPath::place_levels(int threads) {
    const auto for_planes = [&](const auto& function) {
        for (int index = 0; index < plan_->level_count; ++index) {
            Level& level = plan_->levels[index];
            for (int channel = 0; channel < kChannels; ++channel) {
                if (index == 0 || index < plan_->channels[channel].levels) {
                    function(level.response[channel], level.stride * level.height);
                    function(level.change[channel], index > 0 ? level.stride * level.height : 0);
                }
            }
        }
    };
    std::ptrdiff_t needed = plan_->row_stride * kWorkRows * threads;
    for_planes([&](float*& /*plane*/, std::ptrdiff_t size) { needed += size; });
    work_ = memory_.reserve(needed);
    for_planes([&](float*& plane, std::ptrdiff_t size) {
        plane = work_;
        work_ += size;
    });
}

float* PyramidPath::work(int slot) const {
    return work_ + plan_->row_stride * kWorkRows * slot;
}

bool PyramidPath::reduce(const PyramidPass& pass, Executor& executor, int threads) const {
    // Starting afresh costs two rows more, so a job is several.
    constexpr int kRowsPerJob = 4;
    const int end = plan_->levels[0].height;
    const int jobs = (end + kRowsPerJob - 1) / kRowsPerJob;
    return parallel_for(executor, threads, jobs, [&](Job job) {
        const int start = job.index * kRowsPerJob;
        for (int row = start; row < std::min(start + kRowsPerJob, end); ++row) {
            kernels_->reduce(pass, work(job.slot), row, job.resumes || row > start);
        }
    });
}

bool PyramidPath::for_rows(PyramidKernels::LevelRow kernel, int level, Executor& executor,
                           int threads) const {
    // NOLINTNEXTLINE(*ArrayBound): no plan has more than kMaxLevels
    const Level& size = plan_->levels[level];
    threads = std::min(threads, threads_for(kChannels * size.width, size.height, executor));
    return parallel_rows(executor, threads, size.height,
                         [&](int row, int slot) { kernel(*plan_, work(slot), level, row); });
}

// NOLINTEND(bugprone-unchecked-optional-access)

}  // namespace screenmatch
