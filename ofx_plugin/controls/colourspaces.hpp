// The colourspaces that an OpenFX 1.5 host can name, as displays and working spaces.
#pragma once

#include <string_view>

#include "screenmatch/spec.hpp"

namespace screenmatch::plugin {

// What a picture's values mean. Just one of the two rows is given.
struct Encoding {
    const spec::DisplayRow* display = nullptr;
    const spec::WorkingSpaceRow* space = nullptr;
    bool assumed = false;  // the host said only that the picture is SDR

    [[nodiscard]] const char* label() const {
        return display != nullptr ? display->label : space->label;
    }
};

// Both rows are null at a name that neither menu has.
Encoding find_encoding(std::string_view colourspace);

// The same, but throws std::invalid_argument, with a sentence for the user, at such a name.
Encoding encoding_named(std::string_view colourspace);

}  // namespace screenmatch::plugin
