#include "pyramid/splines.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/numbers.hpp"
#include "pyramid/gaussian_sum.hpp"

namespace screenmatch {
namespace {

// In cycles per point of the level.
double frequency_at(int sample) {
    return 0.5 * (sample + 1) / LeastSquares::kSamples;
}

// The spline is two boxes as wide as the spacing, and a third with a sample of this weight added
// at each end. That one's null falls among the aliases of a Gaussian about one point wide, and
// takes them to a third of what a quadratic B-spline leaves, with no more taps.
double end_weight(int spacing) {
    return std::min(0.2 + 0.15 * spacing, 1.0);
}

// The gain at so many cycles per sample.
double response(int spacing, double frequency) {
    const double phase = kPi * frequency;
    if (spacing == 1 || std::abs(std::sin(phase)) < 1e-9) {
        return 1;
    }
    const double box = std::sin(spacing * phase) / std::sin(phase);
    const double ends = 2 * end_weight(spacing);
    return box * box * (box + ends * std::cos((spacing + 1) * phase)) /
           (spacing * spacing * (spacing + ends));
}

}  // namespace

Spline make_spline(int spacing) {
    if (spacing == 1) {
        return {1, {0, 1, 0}};
    }
    const double end = end_weight(spacing);
    Spline spline{spacing, {}};
    for (int tap = 0; tap < 3 * spacing; ++tap) {
        double sum = 0;
        for (int i = 0; i < spacing + 2; ++i) {
            const int triangle = std::max(spacing - std::abs(tap - i - spacing + 1), 0);
            sum += triangle * (i == 0 || i == spacing + 1 ? end : 1);
        }
        spline.weight[tap] = static_cast<float>(sum / (spacing * spacing * (spacing + 2 * end)));
    }
    return spline;
}

Resampling::Resampling(int first_spacing, int halvings) : spacing_(first_spacing << halvings) {
    constexpr std::array kAliases{0, -1, 1};
    for (int i = 0; i < LeastSquares::kSamples; ++i) {
        std::array<double, kAliases.size()> power{};
        for (int alias = 0; alias < std::min<int>(spacing_, kAliases.size()); ++alias) {
            const double frequency = (frequency_at(i) + kAliases[alias]) / spacing_;
            double gain = response(first_spacing, frequency);
            for (int step = 0; step < halvings; ++step) {
                gain *= response(2, frequency * (first_spacing << step));
            }
            power[alias] = gain * gain;
        }
        own_[i] = power[0];
        mirrored_[i] = power[1];
        total_[i] = power[0] + power[1] + power[2];
    }
}

double Resampling::aliasing(const std::function<double(double)>& gain) const {
    double worst = 0;
    for (int i = 1; i < LeastSquares::kSamples; i += 2) {
        const double share = std::sqrt(1 - own_[i] / total_[i]);
        worst = std::max(worst, share * std::abs(gain(frequency_at(i) / spacing_)));
    }
    // What lies above the level's Nyquist frequency is lost.
    constexpr double kStep = 1.15;
    for (int i = 1; std::pow(kStep, i) < spacing_; ++i) {
        worst = std::max(worst, std::abs(gain(0.5 * std::pow(kStep, i) / spacing_)));
    }
    return worst;
}

std::optional<Fir> Resampling::gaussian(double sigma, double tolerance) const {
    // The error counts as it shows after the resampling, which hides most of it at high
    // frequencies. Each term is 0 at frequency 0, so that the gain there is exactly 1.
    const Gaussian wanted{1, sigma / spacing_};
    LeastSquares fit(LeastSquares::sample([&](int i) {
        const double f = frequency_at(i);
        return (wanted.at(f) * own_[i] + wanted.at(1 - f) * mirrored_[i]) / total_[i] - total_[i];
    }));
    while (!(fit.worst_error() <= tolerance)) {
        const int offset = fit.terms() + 1;
        if (offset > kMaxRadius) {
            return std::nullopt;
        }
        fit.add(LeastSquares::sample([&](int i) {
            return total_[i] * 2 * (std::cos(2 * kPi * offset * frequency_at(i)) - 1);
        }));
    }
    const LeastSquares::Coefficients sides = fit.solve();
    Fir fir{fit.terms(), {}};
    double centre = 1;
    for (int i = 0; i < fir.radius; ++i) {
        fir.weight[fir.radius - 1 - i] = fir.weight[fir.radius + 1 + i] =
            static_cast<float>(sides[i]);
        centre -= 2 * sides[i];
    }
    fir.weight[fir.radius] = static_cast<float>(centre);
    return fir;
}

}  // namespace screenmatch
