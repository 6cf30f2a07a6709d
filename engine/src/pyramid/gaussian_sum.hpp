// gain - 1 as a few Gaussians, each of which can be applied along rows and columns apart.
#pragma once

#include <optional>
#include <vector>

#include "model/gains.hpp"

namespace screenmatch {

struct Gaussian {
    double weight;
    double sigma;  // degrees on the model's source screen

    [[nodiscard]] double at(double cycles_per_degree) const;
};

struct GaussianSum {
    std::vector<Gaussian> terms;  // their weights sum to 0
    double peak = 0;              // of |gain - 1|

    [[nodiscard]] double at(double cycles_per_degree) const;
};

// For a gain that is 1 at both ends of the spectrum. Nothing, if no short sum is close enough.
std::optional<GaussianSum> fit_gaussians(const Gain& gain, double tolerance);

}  // namespace screenmatch
