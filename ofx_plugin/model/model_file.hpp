// Model files. screenmatch/method/model_file.py defines the format, and tests hold this to it.
#pragma once

#include <string>
#include <string_view>

#include "screenmatch/settings.hpp"

namespace screenmatch::plugin {

struct ModelFile {
    std::string name;  // one short line
    int format = 1;
    Model model;
    bool has_blue_yellow = false;  // if not, the model's is a copy of its chromatic kernel
    std::string notes;             // the keys that have no effect, on one short line
};

// Both throw std::invalid_argument, with a sentence for the user.
ModelFile parse_model(std::string_view bytes);
ModelFile read_model(const std::string& path);

}  // namespace screenmatch::plugin
