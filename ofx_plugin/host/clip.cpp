#include "host/clip.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>
#include <utility>

namespace screenmatch::plugin {
namespace {

constexpr int kFarthest = 1 << 29;  // pixels; sums of coordinates within it cannot overflow

[[noreturn]] void refuse(const std::string& problem) {
    throw Failure(ofx::kStatErrImageFormat, "the host's picture " + problem + ".");
}

Depth depth_named(std::string_view name) {
    for (const auto& [known, depth] : {std::pair{ofx::kBitDepthByte, Depth::Byte},
                                       {ofx::kBitDepthShort, Depth::Short},
                                       {ofx::kBitDepthHalf, Depth::Half},
                                       {ofx::kBitDepthFloat, Depth::Float}}) {
        if (name == known) {
            return depth;
        }
    }
    refuse("is not 8-bit, 16-bit, half or float. Convert it before this node");
}

int channels_named(std::string_view name) {
    if (name != ofx::kImageComponentRGB && name != ofx::kImageComponentRGBA) {
        refuse("is not RGB or RGBA. Convert it before this node");
    }
    return name == ofx::kImageComponentRGB ? 3 : 4;
}

}  // namespace

Rect rect_from(const std::array<int, 4>& corners) {
    const auto at = [&](int i) { return std::clamp(corners[i], -kFarthest, kFarthest); };
    return {at(0), -at(3), at(2) - at(0), at(3) - at(1)};
}

Image HostImage::part(const Rect& rect) const {
    return crop(pixels, {rect.x - bounds.x, rect.y - bounds.y, rect.width, rect.height});
}

Clip::Clip(const Suites& suites, ofx::Effect* effect, const char* name) : suites_(suites) {
    expect(suites.effect->clipGetHandle(effect, name, &handle_, &properties_), "a clip");
}

std::optional<HostImage> Clip::image(double time, const Properties& arguments) const {
    // Resolve calls unconnected clips connected and then gives null, so the image alone can tell.
    ofx::PropertySet* handle = nullptr;
    const ofx::Status status = suites_.effect->clipGetImage(handle_, time, nullptr, &handle);
    if (status == ofx::kStatErrMemory) {
        throw std::bad_alloc();
    }
    if (status != ofx::kStatOK || handle == nullptr) {
        return std::nullopt;
    }
    HostImage image{{handle, suites_.effect->clipReleaseImage}, {}, {}};
    const Properties own(suites_, handle);
    const Properties clip(suites_, properties_);
    image.bounds = rect_from(own.corners(ofx::kImagePropBounds).value_or(std::array{0, 0, 0, 0}));
    auto* bottom_row = static_cast<std::byte*>(own.pointer(ofx::kImagePropData));
    if (bottom_row == nullptr || image.bounds.width <= 0 || image.bounds.height <= 0) {
        return std::nullopt;
    }

    // The image's word goes before its clip's: Vegas has sent bytes where floats were agreed.
    const auto text = [&](const char* name) {
        return own.text(name).empty() ? clip.text(name) : own.text(name);
    };
    Image& pixels = image.pixels;
    pixels.depth = depth_named(text(ofx::kImageEffectPropPixelDepth));
    pixels.channels = channels_named(text(ofx::kImageEffectPropComponents));
    pixels.width = image.bounds.width;
    pixels.height = image.bounds.height;
    // Negative in Baselight and MLT.
    const std::ptrdiff_t upwards = own.integer(ofx::kImagePropRowBytes).value_or(0);
    if (pixels.height > 1 && std::abs(upwards) / pixel_bytes(pixels) < pixels.width) {
        refuse("has rows too short for its width");
    }
    pixels.data = bottom_row + (pixels.height - 1) * upwards;
    pixels.row_bytes = -upwards;

    image.premultiplied = text(ofx::kImageEffectPropPreMultiplication) == ofx::kImagePreMultiplied;
    for (const Properties& from : {clip, own}) {
        const double aspect = from.number(ofx::kImagePropPixelAspectRatio).value_or(0);
        image.pixel_aspect = aspect > 0 ? aspect : image.pixel_aspect;
    }
    image.pixel_aspect *= stretch(image, time, arguments);
    return image;
}

std::optional<ofx::RectD> Clip::region(double time) const {
    ofx::RectD region{};
    if (suites_.effect->clipGetRegionOfDefinition(handle_, time, &region) != ofx::kStatOK) {
        return std::nullopt;
    }
    const auto finite = [](double side) { return side > 0 && side < kFarthest; };
    return finite(region.x2 - region.x1) && finite(region.y2 - region.y1) ? std::optional(region)
                                                                          : std::nullopt;
}

// The kernel is sized by the picture, so a render scale matters only if it differs between the
// axes. Vegas and Fusion report wrong scales: one counts only if the image's size bears it out.
double Clip::stretch(const HostImage& image, double time, const Properties& arguments) const {
    const double across = arguments.number(ofx::kImageEffectPropRenderScale, 0).value_or(1);
    const double up = arguments.number(ofx::kImageEffectPropRenderScale, 1).value_or(1);
    const std::optional<ofx::RectD> whole =
        across > 0 && up > 0 && across != up ? region(time) : std::nullopt;
    const auto fits = [](double side, int pixels) { return std::abs(side - pixels) < 2; };
    const bool borne_out =
        whole && fits((whole->x2 - whole->x1) * across / image.pixel_aspect, image.bounds.width) &&
        fits((whole->y2 - whole->y1) * up, image.bounds.height);
    return borne_out ? up / across : 1;
}

}  // namespace screenmatch::plugin
