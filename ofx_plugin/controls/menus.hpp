// What the menus offer. Hosts save a choice by its index, and MLT by its label, so an entry never
// moves or changes, and a new one goes at the end. Each label spells a name that the Python package
// knows, and tests hold the two together.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/model_file.hpp"
#include "screenmatch/settings.hpp"

namespace screenmatch::plugin {

struct Screen {
    const char* label;
    double angle;  // degrees
};

constexpr int kCustomAngle = 0;
constexpr int kCinema = 2;
constexpr int kMobile = 8;
inline constexpr std::array<Screen, 9> kScreens{{{"Custom angle", 0},
                                                 {"Large format", 36.87},
                                                 {"Cinema", 18.92},
                                                 {"Laptop", 17.83},
                                                 {"Monitor", 17.76},
                                                 {"Tablet", 16.51},
                                                 {"Phone", 10.67},
                                                 {"TV", 10.39},
                                                 {"Mobile", 7.3788}}};

// In the order of the engine's enumerations.
inline constexpr std::array kDisplays{"Rec.709",   "Gamma 2.2",    "sRGB",     "Display P3",
                                      "P3-D65",    "P3-DCI",       "Rec.2020", "Rec.2100 PQ",
                                      "P3-D65 PQ", "Rec.2100 HLG", "Linear"};
static_assert(kDisplays.size() == kDisplayCount);
inline constexpr std::array kPivotModes{"Auto", "Median", "Fixed"};
inline constexpr std::array kUpdates{"Soft", "Linear"};
inline constexpr std::array kViews{"Result", "Split", "Difference"};

enum class Matte : std::uint8_t { Auto, None, Aspect };
inline constexpr std::array kMattes{"Auto", "None", "Aspect ratio"};

enum class Alpha : std::uint8_t { FromHost, Straight, Premultiplied };
inline constexpr std::array kAlphas{"From host", "Straight", "Premultiplied"};

constexpr int kSpatialOnly = 1;
inline constexpr std::array kStages{"Whole method", "Spatial only"};

// The built-in models follow the loaded one.
constexpr int kLoadedModel = 0;
constexpr int kFitted = 1;
std::vector<const char*> model_labels();
const NamedModel& builtin_model(int choice);

}  // namespace screenmatch::plugin
