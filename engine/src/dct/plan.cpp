#include "dct/plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/numbers.hpp"
#include "pixel/approximations.hpp"

namespace screenmatch {
namespace {

// The error in gain that the grid may cause at any one frequency, with the soft update and a target
// exponent of 1. The eye is the more sensitive to an error in chroma.
constexpr double kAchromaticTolerance = 0.005;
constexpr double kChromaticTolerance = 0.002;
// The linear update magnifies errors towards both ends of the response.
constexpr double kLinearUpdateMargin = 16;
constexpr int kMinPoints = 16;

// On a grid of g points per degree, the splines alias frequency f by (f / (g - f))^4.
double points_per_degree(const Gain& gain, double tolerance) {
    constexpr int kSamples = 256;
    const double high = gain.at_infinity();
    double points = 0;
    for (const Kernel* kernel : gain.kernels()) {
        for (int i = 0; kernel != nullptr && i < kernel->count; ++i) {
            // Beyond 1 / sigma a Gaussian is below 3e-9.
            for (int sample = 1; sample <= kSamples; ++sample) {
                const double f = sample / (kSamples * kernel->sigmas[i]);
                const double excess = std::abs(gain.at(f) - high) / tolerance;
                if (excess > 1) {
                    points = std::max(points, f * (1 + std::sqrt(std::sqrt(excess))));
                }
            }
        }
    }
    return points;
}

int grid_points(int pixels, double wanted) {
    const int least = static_cast<int>(std::ceil(std::min<double>(wanted, pixels)));
    return std::min(pixels, fast_dct_size(std::max(least, kMinPoints)));
}

std::array<double, kTaps> cubic_b_spline(double t) {
    const double s = 1 - t;
    return {s * s * s / 6, (4 - 6 * t * t + 3 * t * t * t) / 6, (4 - 6 * s * s + 3 * s * s * s) / 6,
            t * t * t / 6};
}

Taps taps_of(int pixel, int pixels, int points) {
    Taps taps{};
    const int last_first = std::max(points - kTaps, 0);
    if (points == pixels) {
        taps.first = std::min(pixel, last_first);
        taps.up[pixel - taps.first] = 1;
        return taps;
    }
    const double place = (pixel + 0.5) * points / pixels - 0.5;
    const int first = static_cast<int>(std::floor(place)) - 1;
    const std::array<double, kTaps> weights = cubic_b_spline(place - std::floor(place));
    taps.first = std::clamp(first, 0, last_first);
    for (int i = 0; i < kTaps; ++i) {
        const int point = first + i;
        const int mirrored = point < 0 ? -1 - point : std::min(point, 2 * points - 1 - point);
        // NOLINTNEXTLINE(*ArrayBound): a point mirrored at either end lands among the four taps
        taps.up[mirrored - taps.first] += static_cast<float>(weights[i]);
    }
    return taps;
}

KernelPlan plan_kernel(const Kernel& kernel) {
    KernelPlan plan{};
    plan.count = kernel.count;
    for (int i = 0; i < kernel.count; ++i) {
        plan.weight[i] = static_cast<float>(kernel.weights[i]);
    }
    // Only the ratio matters, and this keeps both terms in the range of a float.
    plan.c1 = static_cast<float>(kernel.c1 / kernel.c2);
    plan.d1 = static_cast<float>(kernel.d1 / kernel.c2);
    plan.d2 = static_cast<float>(kernel.d2 / kernel.c2);
    plan.rectify = kernel.rectify;
    return plan;
}

GainPlan plan_gain(const Gain& gain) {
    GainPlan plan{};
    plan.kernel[0] = plan_kernel(gain.over);
    plan.kernel[1] = gain.under ? plan_kernel(*gain.under) : KernelPlan{};
    fit_log(plan.log, gain.power);
    plan.high = static_cast<float>(gain.at_infinity());
    return plan;
}

}  // namespace

AxisPlan AxisTables::plan(int pixels, int points, double degrees, const Gains& gains, int lanes) {
    if (pixels != plan_.pixels || points != plan_.points) {
        plan_resampling(pixels, points, lanes);
    }
    gaussians_.assign(std::size_t{2} * kChannels * kMaxGaussians * plan_.padded_points, 0);
    float* table = gaussians_.data();
    for (int channel = 0; channel < kChannels; ++channel) {
        for (int which = 0; which < 2; ++which) {
            const Kernel* kernel = gains[channel].kernels()[which];
            for (int i = 0; kernel != nullptr && i < kernel->count; ++i) {
                for (int k = 0; k < points; ++k) {
                    const double phase = kPi * kernel->sigmas[i] * k / (2 * degrees);
                    table[k] = static_cast<float>(std::exp(-2 * phase * phase));
                }
                plan_.gaussian[channel][which][i] = table;
                table += plan_.padded_points;
            }
        }
    }
    return plan_;
}

std::size_t AxisTables::bytes() const {
    return dct_.bytes() + taps_.capacity() * sizeof(Taps) + start_.capacity() * sizeof(int) +
           (scale_.capacity() + gaussians_.capacity()) * sizeof(float);
}

void AxisTables::plan_resampling(int pixels, int points, int lanes) {
    plan_ = {};  // stays unplanned if memory runs out below
    const int padded_points = round_up(std::max(points, kTaps), lanes);
    const int intervals = std::max(points - kTaps, 0) + 1;
    taps_.assign(pixels + lanes, Taps{intervals - 1, {}, {}});
    start_.assign(intervals + 1, pixels);
    std::vector<double> total(padded_points);
    for (int pixel = pixels - 1; pixel >= 0; --pixel) {
        const Taps& taps = taps_[pixel] = taps_of(pixel, pixels, points);
        start_[taps.first] = pixel;
        for (int i = 0; i < kTaps; ++i) {
            total[taps.first + i] += taps.up[i];
        }
    }
    // Each point's weights sum to 1, so that a flat picture gives a flat grid at any ratio.
    for (Taps& taps : taps_) {
        for (int i = 0; i < kTaps; ++i) {
            taps.down[i] =
                taps.up[i] > 0 ? static_cast<float>(taps.up[i] / total[taps.first + i]) : 0;
        }
    }
    scale_.assign(padded_points, 0);
    for (int k = 0; k < points; ++k) {
        const double phase = kPi * k / (2 * points);
        const double sinc = k == 0 || points == pixels ? 1 : std::sin(phase) / phase;
        scale_[k] = static_cast<float>(2 / (points * std::pow(sinc, 2 * kTaps)));
    }
    const DctPlan dct = dct_.plan(points);
    plan_ = {pixels,        points, padded_points, taps_.data(), intervals, start_.data(), dct,
             scale_.data(), {}};
}

GridPlan GridTables::plan(const Settings& settings, int width, int height, double pixel_aspect,
                          int lanes) {
    const Model& model = settings.model;
    const Gains gains = gains_of(settings);
    // Step 7 divides an error by n_B.
    const double margin = (model.update == Update::Linear ? kLinearUpdateMargin : 1) /
                          std::min(step(settings).n_b, 1.0);
    GridPlan plan{};
    double density = 0;
    for (int channel = 0; channel < kChannels; ++channel) {
        const double tolerance = channel == 0 ? kAchromaticTolerance : kChromaticTolerance;
        density = std::max(density, points_per_degree(gains[channel], tolerance / margin));
        plan.gain[channel] = plan_gain(gains[channel]);
    }
    plan.colours_differ = !(gains[1] == gains[2]);
    const double tall = model.source_angle;
    const double wide = tall * width * pixel_aspect / height;
    plan.x = x_.plan(width, grid_points(width, density * wide), wide, gains, lanes);
    plan.y = y_.plan(height, grid_points(height, density * tall), tall, gains, lanes);
    plan.exp2 = fit_exp2();
    return plan;
}

}  // namespace screenmatch
