// What a picture's codes mean.
#pragma once

#include <array>

#include "screenmatch/spec.hpp"

namespace screenmatch {

using spec::Transfer;

// The first row of spec::kDisplays, until it is given other values.
struct Display {
    Transfer transfer = spec::kDisplays[0].transfer;
    double gamma = spec::kDisplays[0].gamma;  // read only for Transfer::Gamma and Transfer::Linear
    // CIE x and y of red, green, blue and white.
    std::array<double, 8> chromaticities = spec::kDisplays[0].chromaticities;
    double xyz_scale =
        0;  // if not 0, the channels are CIE X, Y and Z over this, and white has Y = 1
};

constexpr Display display_of(const spec::DisplayRow& row) {
    return {row.transfer, row.gamma, row.chromaticities, row.xyz_scale};
}

// A scene-referred encoding. Such a picture is corrected through a stand-in for the project's view.
struct WorkingSpace {
    spec::LogCurve curve;
    std::array<double, 9> matrix;  // by rows, from its linear RGB to Rec. 2020
};

constexpr WorkingSpace working_space_of(const spec::WorkingSpaceRow& row) {
    return {row.curve, row.matrix};
}

// Throws std::invalid_argument unless the display has a usable curve and gamut.
void check(const Display& display);

bool is_hdr(const Display& display);

bool operator==(const Display& first, const Display& second);
bool operator==(const WorkingSpace& first, const WorkingSpace& second);

}  // namespace screenmatch
