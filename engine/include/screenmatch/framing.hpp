// How large a picture is on a screen of a given shape. screenmatch/spec/screens.py is the
// definition.
#pragma once

#include "screenmatch/settings.hpp"

namespace screenmatch {

struct Screen {
    double angle = 0;    // degrees: the height of a 16:9 picture on it
    double shape = 0;    // width over height; 0 if `angle` holds for a picture of any shape
    bool turns = false;  // whether it is turned to suit the picture
};

// The vertical angle, in degrees, of the active picture when its frame is fitted into the screen.
// `frame_aspect` counts the pixel aspect, and `active_share` is of the frame's height.
double framed_angle(const Screen& screen, double frame_aspect, double active_share = 1);

// The settings with both angles framed. A strip of a picture is no mistake of the user's, so where
// framing takes the step past its limit, the target's angle is held there.
Settings framed(Settings settings, const Screen& source, const Screen& target, double frame_aspect,
                double active_share = 1);

}  // namespace screenmatch
