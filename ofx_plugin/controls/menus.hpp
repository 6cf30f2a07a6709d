// What the menus offer. Hosts save a choice by its index, and MLT by its label, so an entry never
// moves or changes, and a new one goes at the end. screenmatch/spec.hpp has those that the Python
// package shares.
#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "model/model_file.hpp"
#include "screenmatch/engine.hpp"

namespace screenmatch::plugin {

using Labels = std::vector<const char*>;

Labels screen_labels();
Labels display_labels();
Labels working_space_labels();
Labels model_labels();

// In the order of the engine's enumeration.
inline constexpr std::array kViews{"Result", "Split", "Difference"};

enum class Alpha : std::uint8_t { FromHost, Straight, Premultiplied };
inline constexpr std::array kAlphas{"From host", "Straight", "Premultiplied"};

enum class Extent : std::uint8_t { Input, Project };
inline constexpr std::array kExtents{"Input's bounds", "Project's format"};

inline constexpr std::array kStages{"Whole method", "Spatial only", "Between a set's LUTs"};
inline constexpr std::array kEngineStages{Stage::Whole, Stage::Spatial, Stage::Between};

constexpr int kNoWorkingSpace = 0;

// The built-in models follow the loaded one.
constexpr int kLoadedModel = 0;
const ModelFile& builtin_model(int choice);

// The row of a table in spec.hpp that has this place in its menu.
template <typename Rows>
const auto& row_at(const Rows& rows, int choice) {
    for (const auto& row : rows) {
        if (row.index == choice) {
            return row;
        }
    }
    throw std::out_of_range("a menu has a gap.");
}

}  // namespace screenmatch::plugin
