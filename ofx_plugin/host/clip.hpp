// The host's pictures, as the engine takes them.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "host/host.hpp"
#include "screenmatch/image.hpp"

namespace screenmatch::plugin {

// OpenFX counts rows upwards and the engine downwards, so every y changes its sign.
Rect rect_from(const std::array<int, 4>& corners);

// An image on loan from the host, which gets it back when this goes.
struct HostImage {
    std::unique_ptr<ofx::PropertySet, ofx::Status (*)(ofx::PropertySet*)> loan;
    Image pixels;
    Rect bounds;
    double pixel_aspect = 1;
    bool premultiplied = false;

    // The pixels of `rect`, which must lie within the bounds.
    [[nodiscard]] Image part(const Rect& rect) const;
};

class Clip {
  public:
    Clip(const Suites& suites, ofx::Effect* effect, const char* name);

    // Nothing if the clip has no picture then. `arguments` are those of the current action.
    [[nodiscard]] std::optional<HostImage> image(double time, const Properties& arguments) const;

    // The whole picture in canonical coordinates, if the host knows it and it has edges.
    [[nodiscard]] std::optional<ofx::RectD> region(double time) const;

  private:
    [[nodiscard]] double stretch(const HostImage& image, double time,
                                 const Properties& arguments) const;

    Suites suites_;
    ofx::Clip* handle_ = nullptr;
    ofx::PropertySet* properties_ = nullptr;
};

}  // namespace screenmatch::plugin
