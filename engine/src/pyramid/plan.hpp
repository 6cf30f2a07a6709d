// Plans the filter as short blurs on a pyramid of ever coarser levels.
//
// gain - 1 is a sum of Gaussians, and each runs on the coarsest level that holds it. Every blur is
// then a few points long, however wide its Gaussian.
#pragma once

#include <array>
#include <optional>

#include "pyramid/gaussian_sum.hpp"
#include "pyramid/interface.hpp"

namespace screenmatch {

using GaussianSums = std::array<GaussianSum, kChannels>;

// Nothing, unless the kernels are eye kernels whose gains have such a form.
std::optional<GaussianSums> fit_gains(const Settings& settings);

// All but the levels' memory. Nothing, if the Gaussians are too narrow or too wide for the picture.
std::optional<PyramidPlan> plan_pyramid(const Settings& settings, const GaussianSums& sums,
                                        int width, int height, double pixel_aspect);

}  // namespace screenmatch
