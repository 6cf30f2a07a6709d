#include "screenmatch/engine.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "dispatch.hpp"
#include "grid_plan.hpp"
#include "parallel.hpp"
#include "pivot.hpp"
#include "pixel_plan.hpp"
#include "pyramid.hpp"
#include "scratch.hpp"
#include "stopwatch.hpp"

namespace screenmatch {
namespace {

// The response that is filtered may use a pivot estimated from this many rows. The same pass
// measures the true pivot, for the other steps, and is repeated if the estimate was too far off.
constexpr int kPivotRows = 96;
constexpr double kPivotTolerance = 0.01;

bool inside(const Rect& rect, const Image& image) {
    return rect.x >= 0 && rect.y >= 0 && rect.width > 0 && rect.height > 0 &&
           rect.width <= image.width - rect.x && rect.height <= image.height - rect.y;
}

void check(const Image& image) {
    if (image.data == nullptr || image.width < 1 || image.height < 1) {
        throw std::invalid_argument("the picture is empty.");
    }
    if (image.channels != 3 && image.channels != 4) {
        throw std::invalid_argument("the picture must be RGB or RGBA.");
    }
    if (std::max(image.width, image.height) > kMaxSide ||
        std::int64_t{image.width} * image.height > kMaxPixels) {
        throw std::invalid_argument("the picture is beyond the limit of 16384 x 16384 pixels.");
    }
}

Rect checked_area(const Frame& frame) {
    check(frame.source);
    const Rect area = frame.area.value_or(Rect{0, 0, frame.source.width, frame.source.height});
    if (!inside(area, frame.source)) {
        throw std::invalid_argument("the active area does not lie in the picture.");
    }
    if (std::isnan(frame.pixel_aspect) || frame.pixel_aspect < 0.01 || frame.pixel_aspect > 100) {
        throw std::invalid_argument("the pixel aspect must be from 0.01 to 100.");
    }
    return area;
}

Rect checked_window(const Frame& frame) {
    check(frame.target);
    const Rect window{frame.target_x, frame.target_y, frame.target.width, frame.target.height};
    if (!inside(window, frame.source)) {
        throw std::invalid_argument("the target does not lie in the picture.");
    }
    return window;
}

// What `outer` has above, below, left and right of `inner`.
std::array<Rect, 4> surround(const Rect& outer, const Rect& inner) {
    const int bottom = inner.y + inner.height;
    const int right = inner.x + inner.width;
    return {{{outer.x, outer.y, outer.width, inner.y - outer.y},
             {outer.x, bottom, outer.width, outer.y + outer.height - bottom},
             {outer.x, inner.y, inner.x - outer.x, inner.height},
             {right, inner.y, outer.x + outer.width - right, inner.height}}};
}

Image target_part(const Frame& frame, const Rect& part) {
    return crop(frame.target,
                {part.x - frame.target_x, part.y - frame.target_y, part.width, part.height});
}

int threads_for(const Image& image, const Executor& executor) {
    return screenmatch::threads_for(image.width, image.height, executor);
}

}  // namespace

class Engine::State {
  public:
    explicit State(Isa isa) : kernels_(&kernels_for(isa)), pyramid_(pyramid_kernels_for(isa)) {}

    Report run(Stage stage, const Settings& settings, const Frame& frame, Executor& executor) {
        const Rect area = checked_area(frame);
        const Rect window = checked_window(frame);
        use(settings);
        const Rect active = intersect(window, area);
        const bool converts = pixel_.converts && (stage == Stage::Whole || stage == Stage::Decode);
        const Operation passive = converts ? Operation::Convert : Operation::Copy;
        Report report;
        if (stage == Stage::Encode || stage == Stage::Decode) {
            const bool encodes = stage == Stage::Encode;
            report.pivot = encodes
                               ? exact_pivot(pass_over(frame, area), executor)
                               : fixed_pivot(settings).value_or(std::max(settings.pivot, kEpsilon));
            plan_pivot(pixel_, settings, report.pivot);
            report.aborted =
                !map(encodes ? Operation::Encode : Operation::Decode, frame, active, executor);
        } else if (is_identity(settings)) {
            report.aborted = !map(passive, frame, active, executor);
        } else if (active.width > 0) {
            Pass pass = pass_over(frame, area);
            pass.operation = stage == Stage::Whole ? Operation::Whole : Operation::Spatial;
            pass.target = target_part(frame, active);
            pass.target_x = active.x - area.x;
            pass.target_y = active.y - area.y;
            report.aborted = !filter_frame(pass, frame.pixel_aspect, executor, report);
        }
        for (const Rect& bar : surround(window, active)) {
            report.aborted = report.aborted || !map(passive, frame, bar, executor);
        }
        return report;
    }

    double measure_pivot(const Settings& settings, const Frame& frame, Executor& executor) {
        const Rect area = checked_area(frame);
        use(settings);
        return exact_pivot(pass_over(frame, area), executor);
    }

    void copy(const Frame& frame, Executor& executor) {
        check(frame.source);
        map(Operation::Copy, frame, checked_window(frame), executor);
    }

    [[nodiscard]] std::size_t bytes() const {
        return sizeof(State) + scratch_.bytes() + tables_.bytes() + meter_.bytes() +
               pyramid_.bytes();
    }

  private:
    void use(const Settings& settings) {
        if (planned_ && settings == settings_) {
            return;
        }
        if (!planned_ || !(settings.model == settings_.model)) {
            check(settings.model);
        }
        check(settings);
        plan_pixels(pixel_, settings);
        settings_ = settings;
        planned_ = true;
        shape_ = {};
        pyramid_.forget();
    }

    void use(const Shape& shape) {
        if (shape != shape_) {
            shape_ = {};  // stays unplanned if memory runs out
            const auto [width, height, pixel_aspect] = shape;
            grid_ = tables_.plan(settings_, width, height, pixel_aspect, kernels_->lanes);
            shape_ = shape;
        }
    }

    [[nodiscard]] Pass pass_over(const Frame& frame, const Rect& rect) const {
        Pass pass;
        pass.pixel = &pixel_;
        pass.grid = &grid_;
        pass.source = crop(frame.source, rect);
        pass.premultiplied = frame.premultiplied && frame.source.channels == 4;
        return pass;
    }

    double exact_pivot(const Pass& pass, Executor& executor) {
        if (const std::optional<double> level = fixed_pivot(settings_)) {
            return *level;
        }
        const int threads = threads_for(pass.source, executor);
        return settings_.pivot_mode == PivotMode::Median
                   ? meter_.median(*kernels_, pass, executor, threads)
                   : meter_.automatic(*kernels_, pass, pass.source.height, executor, threads);
    }

    bool map(Operation operation, const Frame& frame, const Rect& rect, Executor& executor) {
        if (rect.width == 0 || rect.height == 0) {
            return true;
        }
        Pass pass = pass_over(frame, rect);
        pass.operation = operation;
        pass.target = target_part(frame, rect);
        const Image& from = pass.source;
        const Image& to = pass.target;
        const bool same_bytes =
            operation == Operation::Copy && from.depth == to.depth && from.channels == to.channels;
        const auto row_bytes = static_cast<std::size_t>(rect.width) * pixel_bytes(from);
        return parallel_rows(executor, threads_for(from, executor), rect.height,
                             [&](int y, int /*slot*/) {
                                 if (same_bytes) {
                                     std::memmove(to.data + y * to.row_bytes,
                                                  from.data + y * from.row_bytes, row_bytes);
                                 } else {
                                     kernels_->map_row(pass, y);
                                 }
                             });
    }

    bool for_bands(Kernels::BandPass kernel, const Pass& pass, Executor& executor, int threads) {
        return parallel_for(
            executor, threads, grid_.y.padded_points / kernels_->lanes,
            [&](Job job) { kernel(pass, scratch_.workspace(job.slot), job.index, job.resumes); });
    }

    // Leaves the reduced response in the spectrum, and the pixel plan at the frame's pivot.
    bool respond_and_reduce(Pass pass, Executor& executor, int threads, Report& report) {
        Stopwatch watch;
        // Other plans subtract the filtered response from the pixel's, so one pivot must serve
        // both.
        const bool estimates = !fixed_pivot(settings_) &&
                               settings_.pivot_mode != PivotMode::Median && pixel_.merged &&
                               pass.source.height > 4 * kPivotRows;
        const double first = estimates
                                 ? meter_.automatic(*kernels_, pass, kPivotRows, executor, threads)
                                 : exact_pivot(pass, executor);
        report.pivot = first;
        report.pivot_seconds = watch.lap();
        plan_pivot(pixel_, settings_, first);
        pass.sums = estimates ? meter_.lend_sums(grid_.y.intervals) : nullptr;
        if (!for_bands(kernels_->reduce, pass, executor, threads)) {
            return false;
        }
        if (!estimates) {
            return true;
        }
        report.pivot = meter_.from_sums();
        plan_pivot(pixel_, settings_, report.pivot);
        pass.sums = nullptr;
        const double error = step(settings_).n_a * std::abs(std::log(report.pivot / first));
        return error <= kPivotTolerance || for_bands(kernels_->reduce, pass, executor, threads);
    }

    bool filter_frame(Pass& pass, double pixel_aspect, Executor& executor, Report& report) {
        const Shape shape{pass.source.width, pass.source.height, pixel_aspect};
        if (pass.operation != Operation::Whole || !pyramid_.plan(settings_, pixel_, shape)) {
            return transform_frame(pass, shape, executor, report);
        }
        Stopwatch watch;
        report.pivot = exact_pivot(pass, executor);
        report.pivot_seconds = watch.lap();
        plan_pivot(pixel_, settings_, report.pivot);
        return pyramid_.run(settings_, pass, executor, report);
    }

    bool transform_frame(Pass& pass, const Shape& shape, Executor& executor, Report& report) {
        Stopwatch watch;
        const int threads = threads_for(pass.source, executor);
        use(shape);
        scratch_.reserve(grid_, kernels_->lanes, threads);
        pass.spectrum = scratch_.spectrum();
        report.grid_width = grid_.x.points;
        report.grid_height = grid_.y.points;

        const bool whole = pass.operation == Operation::Whole;
        if (!(whole ? respond_and_reduce(pass, executor, threads, report)
                    : for_bands(kernels_->reduce, pass, executor, threads))) {
            return false;
        }
        report.reduce_seconds = watch.lap() - report.pivot_seconds;

        if (whole && pixel_.merged) {
            // The sign is turned because the grid holds 1 - J.
            pass.change_scale = static_cast<float>(-4 / (std::log(2.0) * step(settings_).n_b));
        }
        const auto filter = [&](Job job) {
            kernels_->filter(pass, scratch_.workspace(job.slot), job.index);
        };
        if (!parallel_for(executor, threads, grid_.x.padded_points / kernels_->lanes, filter)) {
            return false;
        }
        report.filter_seconds = watch.lap();

        const bool finished = for_bands(kernels_->apply, pass, executor, threads);
        report.apply_seconds = watch.lap();
        return finished;
    }

    const Kernels* kernels_;
    bool planned_ = false;
    Settings settings_;
    PixelPlan pixel_{};
    Shape shape_;
    GridTables tables_;
    GridPlan grid_{};
    Scratch scratch_;
    PivotMeter meter_;
    Pyramid pyramid_;
};

Engine::Engine(Isa isa) : state_(std::make_unique<State>(isa)) {}

Engine::~Engine() = default;

Report Engine::run(Stage stage, const Settings& settings, const Frame& frame, Executor& executor) {
    const FloatMode mode;
    return state_->run(stage, settings, frame, executor);
}

double Engine::measure_pivot(const Settings& settings, const Frame& frame, Executor& executor) {
    const FloatMode mode;
    return state_->measure_pivot(settings, frame, executor);
}

void Engine::copy(const Frame& frame, Executor& executor) {
    state_->copy(frame, executor);
}

std::size_t Engine::scratch_bytes() const {
    return state_->bytes();
}

}  // namespace screenmatch
