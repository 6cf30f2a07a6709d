// Keeps the panel to the controls that count.
#pragma once

#include "controls/parameters.hpp"

namespace screenmatch::plugin {

// Hides or greys out the controls that the others leave without effect.
void show_relevant(Parameters& parameters, double time);

}  // namespace screenmatch::plugin
