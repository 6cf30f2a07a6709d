// Displays in double precision. Tests hold these constants to colour-science's.
#pragma once

#include <array>

#include "pixel/interface.hpp"
#include "screenmatch/display.hpp"

namespace screenmatch {

using Matrix = std::array<std::array<double, 3>, 3>;

Matrix multiply(const Matrix& left, const Matrix& right);
Matrix inverse(const Matrix& matrix);

// The power in the display's EOTF; for HLG, the system gamma.
double exponent_of(const Display& display);

// What the EOTF gives to CAT02 cones, scaled so that white gives (1, 1, 1).
Matrix cone_matrix(const Display& display);

double srgb_light(double code);

// The inverse of HLG's OETF, from a code of 1/2 up.
double hlg_scene_light(double code);

// SMPTE ST 2084, with light 1 at 100 cd/m².
double pq_light(double code);
double pq_code(double light);

}  // namespace screenmatch
