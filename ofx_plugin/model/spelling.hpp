// Slips in the names of a model file's keys.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/toml.hpp"

namespace screenmatch::plugin {

// The one among `others` that `name` nearly spells, if any.
std::optional<std::string> nearest(const std::string& name, const std::vector<std::string>& others);

// Sentences about the notes of a file in `format` that were probably meant to have an effect.
std::string doubts_about(const toml::Value& root, int format);

}  // namespace screenmatch::plugin
