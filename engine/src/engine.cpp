#include "screenmatch/engine.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "dct/path.hpp"
#include "pixel/pivot.hpp"
#include "pixel/plan.hpp"
#include "pyramid/path.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/parallel.hpp"
#include "runtime/stopwatch.hpp"

namespace screenmatch {
namespace {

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

}  // namespace

class Engine::State {
  public:
    explicit State(const Kernels& kernels)
        : kernels_(kernels.pixel),
          meter_(*kernels.pixel),
          dct_(*kernels.dct, meter_),
          pyramid_(*kernels.pyramid) {}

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
                               ? meter_.exact(settings_, pass_over(frame, area), executor)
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
        return meter_.exact(settings_, pass_over(frame, area), executor);
    }

    void copy(const Frame& frame, Executor& executor) {
        check(frame.source);
        map(Operation::Copy, frame, checked_window(frame), executor);
    }

    [[nodiscard]] std::size_t bytes() const {
        return sizeof(State) + meter_.bytes() + dct_.bytes() + pyramid_.bytes();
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
        dct_.forget();
        pyramid_.forget();
    }

    [[nodiscard]] Pass pass_over(const Frame& frame, const Rect& rect) const {
        Pass pass;
        pass.pixel = &pixel_;
        pass.source = crop(frame.source, rect);
        pass.premultiplied = frame.premultiplied && frame.source.channels == 4;
        return pass;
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
        return parallel_rows(executor, threads_for(rect.width, rect.height, executor), rect.height,
                             [&](int y, int /*slot*/) {
                                 if (same_bytes) {
                                     std::memmove(to.data + y * to.row_bytes,
                                                  from.data + y * from.row_bytes, row_bytes);
                                 } else {
                                     kernels_->map_row(pass, y);
                                 }
                             });
    }

    bool filter_frame(const Pass& pass, double pixel_aspect, Executor& executor, Report& report) {
        const Shape shape{pass.source.width, pass.source.height, pixel_aspect};
        if (pass.operation != Operation::Whole || !pyramid_.plan(settings_, pixel_, shape)) {
            return dct_.run(settings_, pixel_, pass, shape, executor, report);
        }
        Stopwatch watch;
        report.pivot = meter_.exact(settings_, pass, executor);
        report.pivot_seconds = watch.lap();
        plan_pivot(pixel_, settings_, report.pivot);
        return pyramid_.run(settings_, pass, executor, report);
    }

    const PixelKernels* kernels_;
    bool planned_ = false;
    Settings settings_;
    PixelPlan pixel_{};
    PivotMeter meter_;
    DctPath dct_;
    PyramidPath pyramid_;
};

Engine::Engine(Isa isa) : state_(std::make_unique<State>(kernels_for(isa))) {}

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
