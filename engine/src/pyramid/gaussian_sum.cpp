#include "pyramid/gaussian_sum.hpp"

#include <algorithm>
#include <cmath>

#include "model/numbers.hpp"
#include "pyramid/interface.hpp"
#include "pyramid/least_squares.hpp"

namespace screenmatch {
namespace {

// A weak gain is still followed this closely, so that the difference view shows the truth.
constexpr double kShareOfPeak = 0.03;
constexpr double kLadderStep = 1.19;  // between the widths that are tried
constexpr double kLadderReach = 2.5;  // times the widest of the kernels' own

std::vector<double> own_sigmas(const Gain& gain) {
    std::vector<double> sigmas;
    for (const Kernel* kernel : gain.kernels()) {
        for (int i = 0; kernel != nullptr && i < kernel->count; ++i) {
            sigmas.push_back(kernel->sigmas[i]);
        }
    }
    std::sort(sigmas.begin(), sigmas.end());
    return sigmas;
}

}  // namespace

double Gaussian::at(double cycles_per_degree) const {
    const double phase = kPi * sigma * cycles_per_degree;
    return weight * std::exp(-2 * phase * phase);
}

double GaussianSum::at(double cycles_per_degree) const {
    double sum = 0;
    for (const Gaussian& term : terms) {
        sum += term.at(cycles_per_degree);
    }
    return sum;
}

// To first order the gain is the kernels' own Gaussians, and the higher orders are wider ones. So
// those come first, and then whichever width helps most.
std::optional<GaussianSum> fit_gaussians(const Gain& gain, double tolerance) {
    const std::vector<double> own = own_sigmas(gain);
    const double narrowest = own.front();
    const double lowest = 0.015 / own.back();
    const auto frequencies = LeastSquares::sample([&](int i) {
        return lowest * std::pow(0.7 / narrowest / lowest, i / (LeastSquares::kSamples - 1.0));
    });
    const auto excess = LeastSquares::sample([&](int i) { return gain.at(frequencies[i]) - 1; });
    // Each term is paired with the narrowest, so that a flat picture stays as it is.
    const auto pair = [&](double sigma) {
        return LeastSquares::sample([&](int i) {
            return Gaussian{1, sigma}.at(frequencies[i]) -
                   Gaussian{1, narrowest}.at(frequencies[i]);
        });
    };
    std::vector<std::pair<double, LeastSquares::Samples>> ladder;
    const auto rungs = std::log(kLadderReach * own.back() / narrowest) / std::log(kLadderStep);
    for (int rung = 1; rung <= rungs; ++rung) {
        const double sigma = narrowest * std::pow(kLadderStep, rung);
        ladder.emplace_back(sigma, pair(sigma));
    }

    LeastSquares fit(excess);
    GaussianSum sum{{{0, narrowest}}, fit.worst_error()};
    tolerance = std::clamp(kShareOfPeak * sum.peak, 1e-9, tolerance);
    for (std::size_t next = 1; !(fit.worst_error() <= tolerance); ++next) {
        if (next == kMaxBlurs) {
            return std::nullopt;
        }
        const auto best = [&] {
            return std::max_element(
                       ladder.begin(), ladder.end(),
                       [&](auto& a, auto& b) { return fit.merit(a.second) < fit.merit(b.second); })
                ->first;
        };
        sum.terms.push_back({0, next < own.size() ? own[next] : best()});
        fit.add(pair(sum.terms.back().sigma));
    }
    const LeastSquares::Coefficients weights = fit.solve();
    for (int i = 0; i < fit.terms(); ++i) {
        sum.terms[i + 1].weight = weights[i];
        sum.terms[0].weight -= weights[i];
    }
    const auto idle = [](const Gaussian& term) { return term.weight == 0; };
    sum.terms.erase(std::remove_if(sum.terms.begin(), sum.terms.end(), idle), sum.terms.end());
    return sum;
}

}  // namespace screenmatch
