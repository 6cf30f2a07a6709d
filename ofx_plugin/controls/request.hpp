// What the controls ask for at one time.
#pragma once

#include "controls/menus.hpp"
#include "controls/parameters.hpp"
#include "host/clip.hpp"
#include "screenmatch/engine.hpp"
#include "screenmatch/view.hpp"

namespace screenmatch::plugin {

struct Request {
    Settings settings;
    Stage stage = Stage::Whole;
    Comparison comparison;
    Matte matte = Matte::Auto;
    double matte_aspect = 1;
    Alpha alpha = Alpha::FromHost;
};

// Throws std::invalid_argument, with a sentence for the user, at controls that cannot be rendered.
Request read_request(const Parameters& parameters, double time);

// The engine's view of the source. It has no target yet.
Frame frame_for(const Request& request, const HostImage& source, Executor& executor);

// Disables the controls that the others leave without effect.
void enable_controls(Parameters& parameters, double time);

}  // namespace screenmatch::plugin
