// Fits the cheaper per-pixel steps of the pyramid path, and picks those that the settings allow.
#pragma once

#include "pyramid/interface.hpp"
#include "pyramid/plan.hpp"

namespace screenmatch {

// `pixel` must be merged, and planned for the same pivot. Allocates nothing.
LeanPlan plan_lean(const Settings& settings, const PixelPlan& pixel, const GaussianSums& sums,
                   double pivot);

}  // namespace screenmatch
