#include "host/clip.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <utility>

namespace screenmatch::plugin {
namespace {

constexpr int kFarthest = 1 << 29;  // pixels; sums of coordinates within it cannot overflow

// `what` is the picture or the mask.
[[noreturn]] void refuse(const std::string& what, const std::string& problem) {
    throw Failure(ofx::kStatErrImageFormat, "the host's " + what + ' ' + problem + '.');
}

Depth depth_named(std::string_view name, const char* what) {
    for (const auto& [known, depth] : {std::pair{ofx::kBitDepthByte, Depth::Byte},
                                       {ofx::kBitDepthShort, Depth::Short},
                                       {ofx::kBitDepthHalf, Depth::Half},
                                       {ofx::kBitDepthFloat, Depth::Float}}) {
        if (name == known) {
            return depth;
        }
    }
    refuse(what, "is not 8-bit, 16-bit, half or float. Convert it before this node");
}

int channels_named(std::string_view name, const char* what) {
    if (name != ofx::kImageComponentRGB && name != ofx::kImageComponentRGBA) {
        refuse(what, "is not RGB or RGBA. Convert it before this node");
    }
    return name == ofx::kImageComponentRGB ? 3 : 4;
}

struct Scale {
    double across = 1;
    double up = 1;
};

Scale reported_scale(const Properties& arguments) {
    const Scale scale{arguments.number(ofx::kImageEffectPropRenderScale, 0).value_or(1),
                      arguments.number(ofx::kImageEffectPropRenderScale, 1).value_or(1)};
    return scale.across > 0 && scale.up > 0 ? scale : Scale();
}

// Vegas and Fusion report wrong scales: one counts only if the image's size bears it out.
bool borne_out(const Scale& scale, const ofx::RectD& whole, const HostImage& image) {
    const auto fits = [](double side, int pixels) { return std::abs(side - pixels) < 2; };
    return fits((whole.x2 - whole.x1) * scale.across / image.stated_aspect, image.bounds.width) &&
           fits((whole.y2 - whole.y1) * scale.up, image.bounds.height);
}

}  // namespace

std::optional<ofx::RectD> bounded(const ofx::RectD& region) {
    const auto finite = [](double side) { return side > 0 && side < kFarthest; };
    return finite(region.x2 - region.x1) && finite(region.y2 - region.y1) ? std::optional(region)
                                                                          : std::nullopt;
}

std::optional<ofx::RectD> project_format(const Properties& effect) {
    const double x = effect.number(ofx::kImageEffectPropProjectOffset, 0).value_or(0);
    const double y = effect.number(ofx::kImageEffectPropProjectOffset, 1).value_or(0);
    return bounded({x, y, x + effect.number(ofx::kImageEffectPropProjectSize, 0).value_or(0),
                    y + effect.number(ofx::kImageEffectPropProjectSize, 1).value_or(0)});
}

void check_size(const Rect& picture, const char* what) {
    if (std::max(picture.width, picture.height) > kMaxSide ||
        std::int64_t{picture.width} * picture.height > kMaxPixels) {
        refuse(what, "is too large, at " + std::to_string(picture.width) + " by " +
                         std::to_string(picture.height) + " pixels. Crop it before this node");
    }
}

Rect rect_from(const std::array<int, 4>& corners) {
    const auto at = [&](int i) { return std::clamp(corners[i], -kFarthest, kFarthest); };
    return {at(0), -at(3), at(2) - at(0), at(3) - at(1)};
}

Image HostImage::part(const Rect& rect) const {
    return crop(pixels, {rect.x - bounds.x, rect.y - bounds.y, rect.width, rect.height});
}

Clip::Clip(const Host& host, ofx::Effect* effect, const char* name)
    : host_(&host), is_mask_(std::string_view(name) == ofx::kMaskClipName) {
    const ofx::Status status = host.effect.clipGetHandle(effect, name, &handle_, &properties_);
    if (is_mask_ && status != ofx::kStatOK) {
        handle_ = nullptr;
    } else {
        expect(status, "a clip");
    }
}

bool Clip::connected() const {
    return handle_ != nullptr &&
           Properties(*host_, properties_).integer(ofx::kImageClipPropConnected) != 0;
}

std::optional<HostImage> Clip::image(double time, const Properties& arguments) const {
    // Resolve calls unconnected clips connected and then gives null, so the image alone can tell.
    ofx::PropertySet* handle = nullptr;
    const ofx::Status status = host_->effect.clipGetImage(handle_, time, nullptr, &handle);
    if (status == ofx::kStatErrMemory) {
        throw std::bad_alloc();
    }
    if (status != ofx::kStatOK || handle == nullptr) {
        return std::nullopt;
    }
    HostImage image{{handle, host_->effect.clipReleaseImage}, {}, {}};
    const Properties own(*host_, handle);
    const Properties clip(*host_, properties_);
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
    const char* what = is_mask_ ? "mask" : "picture";
    const std::string_view components = text(ofx::kImageEffectPropComponents);
    pixels.depth = depth_named(text(ofx::kImageEffectPropPixelDepth), what);
    pixels.channels =
        is_mask_ && components == ofx::kImageComponentAlpha ? 1 : channels_named(components, what);
    pixels.width = image.bounds.width;
    pixels.height = image.bounds.height;
    check_size(image.bounds, what);
    // Negative in Baselight and MLT.
    const std::ptrdiff_t upwards = own.integer(ofx::kImagePropRowBytes).value_or(0);
    if (pixels.height > 1 && std::abs(upwards) / pixel_bytes(pixels) < pixels.width) {
        refuse(what, "has rows too short for its width");
    }
    pixels.data = bottom_row + (pixels.height - 1) * upwards;
    pixels.row_bytes = -upwards;

    image.premultiplied = text(ofx::kImageEffectPropPreMultiplication) == ofx::kImagePreMultiplied;
    image.blue_first = text(ofx::kImagePropPixelOrder) == ofx::kImagePixelOrderBGRA;
    for (const Properties& from : {clip, own}) {
        const double aspect = from.number(ofx::kImagePropPixelAspectRatio).value_or(0);
        image.stated_aspect = aspect > 0 ? aspect : image.stated_aspect;
    }
    // The kernel is sized by the picture, so a render scale matters only if the axes' differ.
    const Scale scale = reported_scale(arguments);
    const std::optional<ofx::RectD> whole = scale.across != scale.up ? region(time) : std::nullopt;
    const bool stretched = whole && borne_out(scale, *whole, image);
    image.pixel_aspect = image.stated_aspect * (stretched ? scale.up / scale.across : 1);
    return image;
}

std::optional<ofx::RectD> Clip::region(double time) const {
    ofx::RectD region{};
    const ofx::Status status = host_->effect.clipGetRegionOfDefinition(handle_, time, &region);
    return status == ofx::kStatOK ? bounded(region) : std::nullopt;
}

Rect Clip::locate(const ofx::RectD& region, const HostImage& image, double time,
                  const Properties& arguments) const {
    Scale scale = reported_scale(arguments);
    if (const auto whole = this->region(time); whole && !borne_out(scale, *whole, image)) {
        scale = {image.bounds.width * image.stated_aspect / (whole->x2 - whole->x1),
                 image.bounds.height / (whole->y2 - whole->y1)};
    }
    const auto pixel = [](double place) {
        return static_cast<int>(std::lround(std::fmin(std::fmax(place, -kFarthest), kFarthest)));
    };
    const double across = scale.across / image.stated_aspect;
    return rect_from({pixel(region.x1 * across), pixel(region.y1 * scale.up),
                      pixel(region.x2 * across), pixel(region.y2 * scale.up)});
}

std::string_view Clip::colourspace() const {
    return Properties(*host_, properties_).text(ofx::kImageClipPropColourspace);
}

}  // namespace screenmatch::plugin
