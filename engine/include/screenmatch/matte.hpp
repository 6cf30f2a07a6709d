// The active picture inside letterbox or pillarbox bars. screenmatch/method/matte.py is the
// definition, and the plugin's tests hold this to it.
#pragma once

#include <optional>

#include "screenmatch/display.hpp"
#include "screenmatch/executor.hpp"
#include "screenmatch/image.hpp"

namespace screenmatch {

// The largest centred area with the given aspect ratio.
// Throws std::invalid_argument unless both ratios are above zero.
Rect aspect_area(int width, int height, double aspect, double pixel_aspect);

// In the image's own values, with white at 1. Both are above 0.
struct MatteLevels {
    double black;   // the highest that counts as bar
    double bright;  // what a subtitle's strokes are above, and compression noise is not
};

MatteLevels matte_levels(const Display& display);

// What symmetric black bars leave of the image: all of it, if there are none. Subtitles and other
// burnt-in text in the bars play no part. The image may have a single channel.
// A `copy` of the same size and format, elsewhere in memory, receives the bars, which saves reading
// them twice. It may receive other pixels as well.
Rect find_area(const Image& image, const MatteLevels& levels, Executor& executor,
               const std::optional<Image>& copy = std::nullopt);

}  // namespace screenmatch
