#include "render/source.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "host/pixel_order.hpp"
#include "render/samples.hpp"
#include "screenmatch/matte.hpp"

namespace screenmatch::plugin {
namespace {

bool covers(const Rect& outer, const Rect& inner) {
    const Rect shared = intersect(outer, inner);
    return shared.width == inner.width && shared.height == inner.height;
}

// Where there is no input, OpenFX takes it to be transparent black.
Image pixels_in_place(Picture& picture) {
    const Rect& place = picture.place;
    if (covers(picture.input.bounds, place)) {
        return picture.input.part(place);
    }
    check_size(place);
    const Rect shared = intersect(place, picture.input.bounds);
    Image whole = picture.input.pixels;
    const std::ptrdiff_t size = pixel_bytes(whole);
    picture.padded.resize(size * place.width * place.height);
    whole.data = picture.padded.data();
    whole.row_bytes = size * place.width;
    whole.width = place.width;
    whole.height = place.height;
    for (int y = shared.y; y < shared.y + shared.height; ++y) {
        std::memcpy(crop(whole, {shared.x - place.x, y - place.y, shared.width, 1}).data,
                    picture.input.part({shared.x, y, shared.width, 1}).data, size * shared.width);
    }
    return whole;
}

// The frame's place on the canvas, if the bars belong there byte for byte.
std::optional<Image> place_for_bars(const Picture& picture, const Request& request,
                                    const Canvas& canvas) {
    if (canvas.output == nullptr || request.comparison.view == View::Difference ||
        request.stage == Stage::Between || !covers(canvas.window, picture.place)) {
        return std::nullopt;
    }
    const Image& source = picture.frame.source;
    const Image target = canvas.output->part(picture.place);
    const bool alike = target.depth == source.depth && target.channels == source.channels;
    return alike && target.data != source.data ? std::optional(target) : std::nullopt;
}

void take_in(Picture& picture, const Request& request, const Canvas& canvas, Executor& executor) {
    const Intake& intake = request.intake;
    Frame& frame = picture.frame;
    const Image& pixels = frame.source = pixels_in_place(picture);
    frame.pixel_aspect = picture.input.pixel_aspect;

    // Natron calls a picture with an empty alpha premultiplied, which would leave it as it is.
    const bool from_host = intake.alpha == Alpha::FromHost;
    frame.premultiplied =
        from_host ? picture.input.premultiplied : intake.alpha == Alpha::Premultiplied;
    if (frame.premultiplied && has_colour_but_no_alpha(pixels, executor)) {
        frame.premultiplied = picture.findings.hidden_by_alpha = !from_host;
    }

    if (intake.matte == spec::MatteChoice::Auto) {
        const std::optional<Image> copy = place_for_bars(picture, request, canvas);
        frame.area = find_area(pixels, request.levels(), executor, copy);
        picture.bars_drawn = copy.has_value();
    } else if (intake.matte == spec::MatteChoice::AspectRatio) {
        frame.area =
            aspect_area(pixels.width, pixels.height, intake.matte_aspect, frame.pixel_aspect);
    }
    const double height = pixels.height;
    picture.findings.shape = {pixels.width * frame.pixel_aspect / height,
                              frame.area ? frame.area->height / height : 1};
}

}  // namespace

Source::Source(const Host& host, ofx::Effect* effect)
    : effect_(Properties::of(host, effect)),
      clip_(host, effect, ofx::kImageEffectSimpleSourceClipName),
      mask_(host, effect, ofx::kMaskClipName),
      make_(host.make) {}

std::optional<Picture> Source::picture(const Request& request, double time,
                                       const Properties& arguments, Executor& executor,
                                       const Canvas& canvas) {
    try {
        std::optional<HostImage> input = clip_.image(time, arguments);
        if (!input) {
            return std::nullopt;
        }
        Rect place = input->bounds;
        if (request.intake.extent == Extent::Project) {
            place = clip_.locate(format(), *input, time, arguments);
            place.width = std::max(place.width, 1);
            place.height = std::max(place.height, 1);
        }
        Picture picture{std::move(*input), {}, place, {}, {}, {}};
        if (picture.input.blue_first) {
            Image& pixels = picture.input.pixels;
            pixels = with_red_and_blue_swapped(pixels, picture.reordered);
        }
        take_in(picture, request, canvas, executor);
        add_mask(picture, request.invert_mask, time, arguments);
        if (!executor.aborted()) {
            remember(Seen{request.intake, picture.findings});
        }
        return picture;
    } catch (const Failure& failure) {
        Findings findings;
        findings.refusal = failure.what();
        remember(Seen{request.intake, findings});
        throw;
    }
}

// A connected clip with no image is black, as a roto is outside its frames. But Resolve calls every
// clip connected, and others may too: there, no image has to mean no mask.
void Source::add_mask(Picture& picture, bool invert, double time,
                      const Properties& arguments) const {
    if (!mask_.connected()) {
        return;
    }
    Mask mask;
    mask.invert = invert;
    picture.mask = mask_.image(time, arguments);
    if (picture.mask) {
        mask.image = picture.mask->pixels;
        // Alpha where there is one. Else green, which has the same place in either order.
        mask.channel = mask.image.channels == 3 ? 1 : mask.image.channels - 1;
        mask.x = picture.mask->bounds.x - picture.place.x;
        mask.y = picture.mask->bounds.y - picture.place.y;
    }
    if (picture.mask || make_ == Make::Natron || make_ == Make::Nuke) {
        picture.frame.mask = mask;
    }
}

Findings Source::expected(const Intake& intake, double time) const {
    if (const std::scoped_lock lock(mutex_); seen_ && seen_->intake == intake) {
        return seen_->findings;
    }
    Findings findings;
    Shape& shape = findings.shape;
    if (const auto outline = intake.extent == Extent::Project ? format() : clip_.region(time)) {
        shape.aspect = (outline->x2 - outline->x1) / (outline->y2 - outline->y1);
    }
    if (intake.matte == spec::MatteChoice::AspectRatio && intake.matte_aspect > shape.aspect) {
        shape.active_share = shape.aspect / intake.matte_aspect;
    }
    findings.bars_unknown = intake.matte == spec::MatteChoice::Auto;
    return findings;
}

void Source::forget() {
    remember(std::nullopt);
}

ofx::RectD Source::format() const {
    const std::optional<ofx::RectD> format = project_format(effect_);
    if (!format) {
        throw Failure(ofx::kStatFailed,
                      "this host does not give the project's format. Set 'Picture is' to Input's "
                      "bounds, and crop before this node.");
    }
    return *format;
}

void Source::remember(std::optional<Seen> seen) {
    const std::scoped_lock lock(mutex_);
    seen_ = std::move(seen);
}

}  // namespace screenmatch::plugin
