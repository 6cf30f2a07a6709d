// The host's pictures, as the engine takes them.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string_view>

#include "host/properties.hpp"
#include "screenmatch/image.hpp"

namespace screenmatch::plugin {

// OpenFX counts rows upwards and the engine downwards, so every y changes its sign.
Rect rect_from(const std::array<int, 4>& corners);

// Throws at a picture beyond the engine's limits.
void check_size(const Rect& picture, const char* what = "picture");

// Nothing unless the region has an area and edges.
std::optional<ofx::RectD> bounded(const ofx::RectD& region);

// The project's format in canonical coordinates, if the host gives it.
std::optional<ofx::RectD> project_format(const Properties& effect);

// An image on loan from the host, which gets it back when this goes.
struct HostImage {
    std::unique_ptr<ofx::PropertySet, ofx::Status (*)(ofx::PropertySet*)> loan;
    Image pixels;
    Rect bounds;
    double stated_aspect = 1;  // of a pixel at full size
    double pixel_aspect = 1;   // of one of these pixels
    bool premultiplied = false;
    bool blue_first = false;

    // The pixels of `rect`, which must lie within the bounds.
    [[nodiscard]] Image part(const Rect& rect) const;
};

class Clip {
  public:
    // The mask may be one that the host lacks, and its images may have just one channel.
    Clip(const Host& host, ofx::Effect* effect, const char* name);

    // By the host's word, which may be a false yes. A host that says nothing is taken to say yes.
    [[nodiscard]] bool connected() const;

    // Nothing if the clip has no picture then. `arguments` are those of the current action.
    [[nodiscard]] std::optional<HostImage> image(double time, const Properties& arguments) const;

    // The whole picture in canonical coordinates, if the host knows it and it has edges.
    [[nodiscard]] std::optional<ofx::RectD> region(double time) const;

    // Where a region lies among the pixels of one of this clip's images.
    [[nodiscard]] Rect locate(const ofx::RectD& region, const HostImage& image, double time,
                              const Properties& arguments) const;

    // Empty in all but a few hosts.
    [[nodiscard]] std::string_view colourspace() const;

  private:
    const Host* host_;
    bool is_mask_;
    ofx::Clip* handle_ = nullptr;
    ofx::PropertySet* properties_ = nullptr;
};

}  // namespace screenmatch::plugin
