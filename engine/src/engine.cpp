#include "screenmatch/engine.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "dct/path.hpp"
#include "pixel/pivot.hpp"
#include "pixel/plan.hpp"
#include "pyramid/path.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/painter.hpp"
#include "runtime/stopwatch.hpp"

namespace screenmatch {
namespace {

constexpr int kMaxOffset = 1 << 30;  // of a mask; sums with it must not overflow

bool inside(const Rect& rect, const Image& image) {
    return rect.x >= 0 && rect.y >= 0 && rect.width > 0 && rect.height > 0 &&
           rect.width <= image.width - rect.x && rect.height <= image.height - rect.y;
}

// The side of a chroma plane, for that of luma.
int chroma_side(int side, bool halved) {
    return halved ? (side + 1) / 2 : side;
}

void check(const Ycbcr& planes, const Image& luma) {
    const Depth depth = planes.bits == 8 ? Depth::Byte : Depth::Short;
    if (planes.bits < 8 || planes.bits > 16 || luma.depth != depth || luma.channels != 1) {
        throw std::invalid_argument("Y'CbCr must be 8 bits in bytes, or 9 to 16 bits in shorts.");
    }
    if (planes.chroma[0] == nullptr || planes.chroma[1] == nullptr || luma.left != 0 ||
        luma.top != 0 || planes.width != chroma_side(luma.width, planes.halved_across) ||
        planes.height != chroma_side(luma.height, planes.halved_down)) {
        throw std::invalid_argument("the planes of chroma do not suit the plane of luma.");
    }
    if (!(planes.kr > 0 && planes.kb > 0 && planes.kr + planes.kb < 1)) {
        throw std::invalid_argument("the weights of red, green and blue in luma must be above 0.");
    }
}

void check(const Image& image) {
    if (image.data == nullptr || image.width < 1 || image.height < 1) {
        throw std::invalid_argument("the picture is empty.");
    }
    if (image.ycbcr != nullptr) {
        check(*image.ycbcr, image);
    } else if (image.channels != 3 && image.channels != 4) {
        throw std::invalid_argument("the picture must be RGB or RGBA.");
    }
    if (std::max(image.width, image.height) > kMaxSide ||
        std::int64_t{image.width} * image.height > kMaxPixels) {
        throw std::invalid_argument("the picture is beyond the limit of 16384 x 16384 pixels.");
    }
}

void check(const Mask& mask) {
    const Image& image = mask.image;
    if (image.channels > 4 || mask.channel < 0 || mask.channel >= image.channels) {
        throw std::invalid_argument("the mask lacks the channel that was chosen.");
    }
    if (std::min(image.width, image.height) < 0 || std::max(image.width, image.height) > kMaxSide ||
        std::min(mask.x, mask.y) < -kMaxOffset || std::max(mask.x, mask.y) > kMaxOffset) {
        throw std::invalid_argument("the mask's size or place is beyond the limit.");
    }
    if (image.data == nullptr && image.width > 0 && image.height > 0) {
        throw std::invalid_argument("the mask has a size but no pixels.");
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
    if (frame.mask) {
        check(*frame.mask);
    }
    return area;
}

void check_target(const Frame& frame) {
    check(frame.target);
    const Rect window{frame.target_x, frame.target_y, frame.target.width, frame.target.height};
    if (!inside(window, frame.source)) {
        throw std::invalid_argument("the target does not lie in the picture.");
    }
}

// The settings as a stage takes them.
Settings settings_for(Stage stage, Settings settings) {
    if (settings.working_space) {
        if (stage != Stage::Whole) {
            throw std::invalid_argument("a working space needs the whole method, not one stage.");
        }
        settings.display = settings.out_display =
            display_of(spec::kDisplays[spec::kViewDisplayIndex]);
        settings.protect = true;
    }
    if (stage == Stage::Decode || stage == Stage::Between) {
        settings.pivot = fixed_pivot(settings).value_or(settings.pivot);
        settings.pivot_mode = PivotMode::Fixed;
    }
    if (stage == Stage::Between) {
        // Codes exist only on the way, so they need not be made into light, or converted.
        if (settings.display.transfer == Transfer::Linear) {
            settings.display.transfer = Transfer::Gamma;
        }
        settings.out_display = settings.display;
    }
    return settings;
}

}  // namespace

class Engine::State {
  public:
    explicit State(const Kernels& kernels)
        : meter_(*kernels.pixel),
          dct_(*kernels.dct, meter_),
          pyramid_(*kernels.pyramid),
          painter_(*kernels.pixel) {}

    Report run(Stage stage, const Settings& settings, const Frame& frame, Executor& executor) {
        const Rect area = checked_area(frame);
        check_target(frame);
        use(settings_for(stage, settings));
        const int threads = threads_for(frame.source.width, frame.source.height, executor);
        const bool changes = !is_identity(settings_);
        Pass whole = pass_over(frame);
        whole.responses = stage == Stage::Between && changes;
        ActivePicture active{area, part_of(whole, area)};
        const bool converts =
            whole.responses ||
            (pixel_.converts && (stage == Stage::Whole || stage == Stage::Decode));
        whole.operation = converts ? Operation::Convert : Operation::Copy;

        Report report;
        if (stage == Stage::Encode || stage == Stage::Decode) {
            settle_pivot(active.pass, executor, report);
            active.pass.operation = stage == Stage::Encode ? Operation::Encode : Operation::Decode;
        } else if (changes && active.pass.target.width > 0) {
            active.pass.operation = stage == Stage::Spatial ? Operation::Spatial : Operation::Whole;
            active.pass.masked = frame.mask.has_value();
            active.path = filter(active.pass, frame.pixel_aspect, executor, threads, report);
        } else {
            if (whole.responses) {
                settle_pivot(active.pass, executor, report);
            }
            active = {};
        }
        Stopwatch watch;
        report.aborted = report.aborted || !painter_.paint(whole, active, executor, threads);
        report.apply_seconds = watch.lap();
        return report;
    }

    double measure_pivot(const Settings& settings, const Frame& frame, Executor& executor) {
        const Rect area = checked_area(frame);
        use(settings_for(Stage::Whole, settings));
        Pass pass = pass_over(frame);
        pass.source = crop(frame.source, area);
        return meter_.exact(settings_, pass, executor);
    }

    void copy(const Frame& frame, Executor& executor) {
        check(frame.source);
        check_target(frame);
        Pass pass = pass_over(frame);
        pass.operation = Operation::Copy;
        painter_.paint(pass, {}, executor,
                       threads_for(frame.target.width, frame.target.height, executor));
    }

    [[nodiscard]] std::size_t bytes() const {
        return sizeof(State) + meter_.bytes() + dct_.bytes() + pyramid_.bytes() + painter_.bytes();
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

    [[nodiscard]] Pass pass_over(const Frame& frame) const {
        Pass pass;
        pass.pixel = &pixel_;
        pass.source = frame.source;
        pass.target = frame.target;
        pass.target_x = frame.target_x;
        pass.target_y = frame.target_y;
        pass.premultiplied = frame.premultiplied && frame.source.channels == 4;
        if (frame.source.ycbcr != nullptr) {
            pass.source_coding = plan_coding(*frame.source.ycbcr);
        }
        if (frame.target.ycbcr != nullptr) {
            pass.target_coding = plan_coding(*frame.target.ycbcr);
        }
        pass.mask = frame.mask.value_or(Mask{});
        return pass;
    }

    void settle_pivot(const Pass& pass, Executor& executor, Report& report) {
        Stopwatch watch;
        report.pivot = meter_.exact(settings_, pass, executor);
        report.pivot_seconds = watch.lap();
        plan_pivot(pixel_, settings_, report.pivot);
    }

    // Steps 1 to 5, on the path that suits the settings.
    const RowSource* filter(const Pass& pass, double pixel_aspect, Executor& executor, int threads,
                            Report& report) {
        const Shape shape{pass.source.width, pass.source.height, pixel_aspect};
        if (pass.operation != Operation::Whole || !pyramid_.plan(settings_, pixel_, shape)) {
            report.aborted =
                !dct_.filter(settings_, pixel_, pass, shape, executor, threads, report);
            return &dct_;
        }
        settle_pivot(pass, executor, report);
        report.aborted = !pyramid_.filter(settings_, pass, executor, threads, report);
        return &pyramid_;
    }

    bool planned_ = false;
    Settings settings_;
    PixelPlan pixel_{};
    PivotMeter meter_;
    DctPath dct_;
    PyramidPath pyramid_;
    Painter painter_;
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
