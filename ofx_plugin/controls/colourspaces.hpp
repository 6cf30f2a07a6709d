// The colourspaces that an OpenFX 1.5 host can name, as displays.
#pragma once

#include <string_view>

#include "screenmatch/spec.hpp"

namespace screenmatch::plugin {

struct ChosenDisplay {
    const spec::DisplayRow* row = nullptr;
    bool assumed = false;  // the host said only that the picture is SDR
};

// Throws std::invalid_argument, with a sentence for the user, unless the name is a display's.
ChosenDisplay display_named(std::string_view colourspace);

}  // namespace screenmatch::plugin
