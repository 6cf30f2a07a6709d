// Turns settings into the constants of the per-pixel steps.
#pragma once

#include <tuple>

#include "pixel/interface.hpp"
#include "screenmatch/settings.hpp"

namespace screenmatch {

using Shape = std::tuple<int, int, double>;  // width, height and pixel aspect

// Fills in all that does not depend on the pivot.
void plan_pixels(PixelPlan& plan, const Settings& settings);

Coding plan_coding(const Ycbcr& planes);

void plan_pivot(PixelPlan& plan, const Settings& settings, double pivot);

}  // namespace screenmatch
