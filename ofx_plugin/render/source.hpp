// The node's inputs, as the picture that the controls make of them.
#pragma once

#include <cstddef>
#include <mutex>
#include <optional>
#include <vector>

#include "controls/request.hpp"
#include "controls/status.hpp"
#include "host/clip.hpp"

namespace screenmatch::plugin {

struct Picture {
    HostImage input;
    std::vector<std::byte> reordered;  // the input's pixels, where the host has them blue first
    Rect place;                        // of the frame, among the host's pixels
    std::vector<std::byte> padded;  // the frame's pixels, where the input does not cover them all
    Frame frame;                    // it has no target yet
    Findings findings;
    bool bars_drawn = false;
    std::optional<HostImage> mask = std::nullopt;  // what the frame's mask points to
};

// The part of the host's output that a render is to fill.
struct Canvas {
    const HostImage* output = nullptr;
    Rect window;
};

class Source {
  public:
    Source(const Host& host, ofx::Effect* effect);

    [[nodiscard]] const Clip& clip() const { return clip_; }

    // Nothing if the input has no picture then. `arguments` are those of the current action. Bars
    // that have to be found are drawn on the canvas as they are read, where that can be done.
    std::optional<Picture> picture(const Request& request, double time, const Properties& arguments,
                                   Executor& executor, const Canvas& canvas = {});

    // What a render would find, without making the host render its input: what the last picture
    // showed, or else what the input's outline tells.
    [[nodiscard]] Findings expected(const Intake& intake, double time) const;

    // The input is another from now on.
    void forget();

  private:
    // No render reads this, so it affects no pixel.
    struct Seen {
        Intake intake;
        Findings findings;
    };

    [[nodiscard]] ofx::RectD format() const;
    void add_mask(Picture& picture, bool invert, double time, const Properties& arguments) const;
    void remember(std::optional<Seen> seen);

    Properties effect_;
    Clip clip_;
    Clip mask_;
    Make make_;
    mutable std::mutex mutex_;
    std::optional<Seen> seen_;
};

}  // namespace screenmatch::plugin
