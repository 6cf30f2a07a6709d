#include "screenmatch/settings.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <tuple>

#include "model/limits.hpp"
#include "model/numbers.hpp"

namespace screenmatch {
namespace {

constexpr int kPoleSamples = 8192;

double gaussian_sum(const Kernel& kernel, double cycles_per_degree) {
    double sum = 0;
    for (int i = 0; i < kernel.count; ++i) {
        const double phase = kPi * kernel.sigmas[i] * cycles_per_degree;
        sum += kernel.weights[i] * std::exp(-2 * phase * phase);
    }
    return kernel.rectify ? std::abs(sum) : sum;
}

void refuse_poles(const Kernel& kernel, const char* label) {
    const auto [narrowest, widest] =
        std::minmax_element(kernel.sigmas.begin(), kernel.sigmas.begin() + kernel.count);
    // Below this span every Gaussian is at its peak, and above it every one is 0.
    const double low = 1e-4 / *widest;
    const double ratio = std::pow(10 / *narrowest / low, 1.0 / (kPoleSamples - 1));
    // Both terms are linear in K, so each is least where K is least or greatest.
    std::pair least{HUGE_VAL, 0.0};
    std::pair greatest{-HUGE_VAL, 0.0};
    double frequency = low;
    for (int i = 0; i < kPoleSamples; ++i, frequency *= ratio) {
        const std::pair sample{gaussian_sum(kernel, frequency), frequency};
        least = std::min(least, sample);
        greatest = std::max(greatest, sample);
    }
    for (const auto& [part, constant, slope] : {std::tuple{"denominator", kernel.c2, kernel.c1},
                                                std::tuple{"numerator", kernel.d2, kernel.d1}}) {
        const auto& worst = slope > 0 ? least : greatest;
        const auto& best = slope > 0 ? greatest : least;
        if (constant + slope * worst.first <= 1e-5 * std::abs(constant + slope * best.first)) {
            throw std::invalid_argument(std::string("the ") + label + " kernel's " + part +
                                        " is not positive at a frequency of " + text(worst.second) +
                                        " cycles per degree, which would ruin pictures.");
        }
    }
}

void check(const Kernel& kernel, const char* label) {
    require("the number of Gaussians", kernel.count, {1, kMaxGaussians});
    for (int i = 0; i < kernel.count; ++i) {
        require("each weight", kernel.weights[i], spec::kKernelWeights.limits);
        require("each sigma", kernel.sigmas[i], spec::kKernelSigmas.limits);
    }
    for (const double constant : {kernel.c1, kernel.c2, kernel.d1, kernel.d2}) {
        require("each of c1, c2, d1 and d2", constant, spec::kKernelC1.limits);
    }
    refuse_poles(kernel, label);
}

// The engine plans again when settings compare unequal. These bindings stop compiling when a field
// is added, so none can be forgotten.
auto fields(const Kernel& kernel) {
    const auto& [count, weights, sigmas, c1, c2, d1, d2, rectify] = kernel;
    return std::tie(count, weights, sigmas, c1, c2, d1, d2, rectify);
}

auto fields(const Model& model) {
    const auto& [update, angle, scale, n_source, n_target, kind, pivot, kernels] = model;
    return std::tie(update, angle, scale, n_source, n_target, kind, pivot, kernels);
}

auto fields(const Settings& settings) {
    const auto& [model, source, target, strength, lightness, colour, tone, display, out_display,
                 peak, pivot_mode, pivot, protect, working_space] = settings;
    return std::tie(model, source, target, strength, lightness, colour, tone, display, out_display,
                    peak, pivot_mode, pivot, protect, working_space);
}

}  // namespace

Step step(const Settings& settings) {
    const Model& model = settings.model;
    const auto position = [&](double angle) {
        return std::log(angle / model.source_angle) / std::log(model.scale);
    };
    const auto exponent = [&](double u) {
        return model.n_source * std::pow(model.n_target / model.n_source, u);
    };
    const double start = position(settings.source_angle);
    const double t = settings.strength * (position(settings.target_angle) - start);
    return {t, exponent(start), exponent(start + settings.tone * t)};
}

double largest_step(const Settings& settings) {
    const auto largest = std::max(
        {std::abs(settings.lightness), std::abs(settings.colour), std::abs(settings.tone)});
    return std::abs(step(settings).t) * largest;
}

bool is_identity(const Settings& settings) {
    const auto [t, n_a, n_b] = step(settings);
    return t == 0 || (settings.lightness == 0 && settings.colour == 0 && n_a == n_b);
}

std::optional<double> fixed_pivot(const Settings& settings) {
    if (settings.pivot_mode == PivotMode::Fixed) {
        return std::max(settings.pivot, kEpsilon);
    }
    if (settings.pivot_mode == PivotMode::Auto && settings.model.pivot) {
        return settings.model.pivot;
    }
    return std::nullopt;
}

double gain(const Kernel& kernel, double cycles_per_degree) {
    const double k = gaussian_sum(kernel, cycles_per_degree);
    return (kernel.d2 + kernel.d1 * k) / (kernel.c2 + kernel.c1 * k);
}

void check(const Model& model) {
    require("source_angle", model.source_angle, spec::kModelSourceAngle.limits);
    require("scale", model.scale, spec::kModelScale.limits);
    require("n_source", model.n_source, spec::kModelNSource.limits);
    require("n_target", model.n_target, spec::kModelNTarget.limits);
    if (std::abs(std::log(model.scale)) < 1e-3) {
        throw std::invalid_argument("scale must differ from 1: a model links two sizes of screen.");
    }
    if (model.pivot) {
        require("the model's pivot", *model.pivot, spec::kModelPivot.limits);
    }
    for (int channel = 0; channel < kChannels; ++channel) {
        // Looking for poles is slow, and the colour channels often share a kernel.
        if (channel == 0 || !(model.kernels[channel] == model.kernels[channel - 1])) {
            check(model.kernels[channel], spec::kKernelTables[channel].name);
        }
    }
}

void check(const Settings& settings) {
    require("the source angle", settings.source_angle, spec::kAngles);
    require("the target angle", settings.target_angle, spec::kAngles);
    require("the peak", settings.peak, spec::kPeak.limits);
    require("the pivot", settings.pivot, {0, spec::kPivot.limits.high});
    require("lightness", settings.lightness, spec::kLightness.limits);
    require("colour", settings.colour, spec::kColour.limits);
    require("tone", settings.tone, spec::kTone.limits);
    check(settings.display);
    check(settings.out_display);
    if (is_hdr(settings.display) != is_hdr(settings.out_display)) {
        throw std::invalid_argument(
            "going between SDR and HDR is tone mapping, which is not done.");
    }
    const auto [t, n_a, n_b] = step(settings);
    if (std::isnan(t) || largest_step(settings) > spec::kMaxStep + 1e-9) {
        throw std::invalid_argument("these screens and this strength are more than " +
                                    text(spec::kMaxStep) +
                                    " times the step that the model was fitted to. Lower the "
                                    "strength or choose closer screens.");
    }
    require("the model's exponent on the source screen", n_a, spec::kResponseExponents);
    require("the model's exponent on the target screen", n_b, spec::kResponseExponents);
}

bool operator==(const Kernel& first, const Kernel& second) {
    return fields(first) == fields(second);
}

bool operator==(const Model& first, const Model& second) {
    return fields(first) == fields(second);
}

bool operator==(const Settings& first, const Settings& second) {
    return fields(first) == fields(second);
}

}  // namespace screenmatch
