#include "pyramid/lean_plan.hpp"

#include <algorithm>
#include <cmath>

#include "model/displays.hpp"
#include "pixel/approximations.hpp"
#include "pyramid/least_squares.hpp"

namespace screenmatch {
namespace {

// Each stand-in may move a picture by a mean CIEDE2000 of about 0.02. The first three are relative
// errors in a cone's value, at worst.
constexpr double kResponseTolerance = 0.002;
constexpr double kLightTolerance = 0.008;  // and times the size of the change
constexpr double kMaxToneExponent = 0.1;   // for the logarithm's parabola
constexpr double kMaxExponentRange = 3;    // in nepers, for the quartic exponential

constexpr double kDarkest = 2e-4;  // light; below it a slight error in the factor cannot be seen
constexpr double kPqDarkestCode = 3e-4;
constexpr double kLeastEntry = 1e-5;  // of a matrix; below it, rounding can give a negative cone

// What a polynomial should be at a place, and what an error there costs.
struct Point {
    double at;
    double value;
    double weight;
};

// Fits the points that `point_for` gives from `low` to `high`, and returns the worst weighted
// error.
template <int Degree, typename Function>
double fit_weighted(Polynomial<Degree>& polynomial, double low, double high,
                    const Function& point_for) {
    std::array<Point, LeastSquares::kSamples> points{};
    for (int i = 0; i < LeastSquares::kSamples; ++i) {
        // Crowding the ends, as Chebyshev's nodes do, evens the error out.
        const double share = (1 - std::cos(kPi * (i + 0.5) / LeastSquares::kSamples)) / 2;
        points[i] = point_for(low + (high - low) * share);
    }
    LeastSquares fit(
        LeastSquares::sample([&](int i) { return points[i].value * points[i].weight; }));
    auto term = LeastSquares::sample([&](int i) { return points[i].weight; });
    for (int power = 0; power <= Degree; ++power) {
        fit.add(term);
        term = LeastSquares::sample([&](int i) { return term[i] * points[i].at; });
    }
    const LeastSquares::Coefficients coefficients = fit.solve();
    std::copy_n(coefficients.begin(), Degree + 1, polynomial.c);
    return fit.worst_error();
}

template <int Degree>
double evaluate(const Polynomial<Degree>& polynomial, double x) {
    double value = 0;
    for (int i = Degree; i >= 0; --i) {
        value = value * x + polynomial.c[i];
    }
    return value;
}

// The ceilings are at the true top, so a stand-in for the EOTF must reach just that.
template <int Degree>
void pin(Polynomial<Degree>& polynomial, double at, double value) {
    const double factor = value / evaluate(polynomial, at);
    for (float& coefficient : polynomial.c) {
        coefficient = static_cast<float>(coefficient * factor);
    }
}

// Of a value as it is stored.
double sdr_light(const Display& display, double code) {
    if (display.transfer == Transfer::Linear) {
        return code;
    }
    return display.transfer == Transfer::Srgb ? srgb_light(code) : std::pow(code, display.gamma);
}

// These return the error in the light, relative but for the shadows, where it counts for less.
double fit_power_light(LeanPlan& plan, double gamma) {
    const double error = fit_weighted(plan.power_light, 0.01, 1, [&](double x) {
        const double value = std::pow(x, gamma - 2);
        return Point{std::sqrt(x), value, std::pow(x, 0.7) / value};
    });
    pin(plan.power_light, 1, 1);
    return error;
}

double fit_srgb_light(LeanPlan& plan) {
    const auto point_for = [](double x) {
        const double t = x - kSrgbToe;
        return Point{t, (srgb_light(x) - x / kSrgbSlope) / (t * t),
                     t * t * std::pow(x, 0.7) / srgb_light(x)};
    };
    const double error = fit_weighted(plan.srgb_light, kSrgbToe, 1, point_for);
    pin(plan.srgb_light, point_for(1).at, point_for(1).value);
    return error;
}

// The way back is fitted to the stand-in, not to the true curve.
void fit_pq(LeanPlan& plan, const PixelPlan& pixel) {
    const auto point_for = [](double x) {
        const double value = std::pow(pq_light(x) / (x * x), 0.25);
        return Point{x, value, x * x / (x * x + 0.02) / value};
    };
    fit_weighted(plan.hdr_light, 0.01, pixel.top, point_for);
    pin(plan.hdr_light, pixel.top, point_for(pixel.top).value);
    const auto light = [&](double x) { return x * x * std::pow(evaluate(plan.hdr_light, x), 4); };
    plan.per_white = static_cast<float>(1 / light(pq_code(1.0 / pixel.per_white[0])));
    constexpr double kLogScale = 1.0 / 16;  // with an offset of 1/2, this keeps the powers small
    fit_log(plan.pq_log, kLogScale, 0.5);
    plan.pq_floor = static_cast<float>(light(kPqDarkestCode));
    fit_weighted(plan.pq_root, std::log(kPqDarkestCode), std::log(pixel.top), [&](double log) {
        const double root = std::exp(log / 2);
        return Point{kLogScale * std::log2(light(root * root)) + 0.5, root, root};
    });
}

void fit_hlg(LeanPlan& plan) {
    const auto point_for = [](double t) {
        const double root = std::sqrt(3 * hlg_scene_light(kHlgKnee + t));
        return Point{t, (root - kHlgKnee) / t, t / root};
    };
    const double span = 1 - kHlgKnee;
    fit_weighted(plan.hdr_light, 0, span, point_for);
    pin(plan.hdr_light, span, point_for(span).value);
    fit_weighted(plan.hlg_code, 0, span, [&](double t) {
        const double excess = t * evaluate(plan.hdr_light, t);
        return Point{excess, t / excess, excess};
    });
}

// `swing` is the most that the filter changes the logarithm of a cone's value by.
Lighting plan_lighting(LeanPlan& plan, const Display& display, const PixelPlan& pixel,
                       double swing) {
    if (pixel.display.stand_in) {
        return Lighting::StandIn;
    }
    // X, Y and Z lie so close together that their errors do not cancel.
    if (pixel.xyz) {
        return Lighting::Exact;
    }
    if (display.transfer == Transfer::Pq) {
        fit_pq(plan, pixel);
        return Lighting::Pq;
    }
    if (display.transfer == Transfer::Hlg) {
        fit_hlg(plan);
        return Lighting::Hlg;
    }
    const bool srgb = display.transfer == Transfer::Srgb;
    const double error = srgb ? fit_srgb_light(plan) : fit_power_light(plan, display.gamma);
    if (error * std::max(swing, 1.0) > kLightTolerance) {
        return Lighting::Exact;
    }
    return srgb ? Lighting::Srgb : Lighting::Power;
}

// These return the error in the response.
double fit_quartic_light(LeanPlan& plan, const Display& display) {
    return fit_weighted(plan.quartic_light, 0, 1, [&](double x) {
        const double light = sdr_light(display, x);
        return Point{x, light / x, x * plan.pivot / std::pow(light + plan.pivot, 2)};
    });
}

// An offset makes no difference to the filter, so the fit's constant term is dropped.
double fit_bend(LeanPlan& plan, double exponent, double top_light) {
    Polynomial<3> cubic{};
    const double error =
        fit_weighted(cubic, 1 / (top_light + plan.pivot), 1 / plan.pivot, [&](double r) {
            return Point{r, 1 / (1 + std::pow(1 / (r * plan.pivot) - 1, exponent)), 1};
        });
    std::copy_n(cubic.c + 1, 3, plan.bend.c);
    return error;
}

// `leverage` takes an error in the response to one in a cone's value.
void plan_response(LeanPlan& plan, const Settings& settings, const PixelPlan& pixel,
                   double leverage) {
    const double n_a = step(settings).n_a;
    const double allowed = kResponseTolerance / std::max(leverage, 1e-9);
    if (!is_hdr(settings.display) && !pixel.xyz && !pixel.display.stand_in &&
        fit_quartic_light(plan, settings.display) <= allowed) {
        plan.reduce_lighting = Lighting::Quartic;
    }
    // An exponent of 1 + e moves the response by at most 0.224 e. Without protection, wide cones
    // take the bent form, by which such pixels are pinned.
    if (plan.reduce_lighting != Lighting::Exact && (settings.protect || !plan.wide_cones) &&
        0.224 * std::abs(n_a - 1) <= allowed / 2) {
        plan.responding = Responding::Reciprocal;
    } else if (plan.reduce_lighting != Lighting::Exact &&
               fit_bend(plan, n_a, pixel.top_light) <= allowed) {
        plan.responding = Responding::Bent;
    } else {
        plan.responding = Responding::Exact;
        plan.reduce_lighting = Lighting::Exact;
    }
    plan.reduces_light =
        settings.display.transfer == Transfer::Linear && plan.reduce_lighting == Lighting::Quartic;
}

// A cone is multiplied by e^z, with z from `low` to `high`: `tone` ln(c / P) and the filter's part.
void plan_move(LeanPlan& plan, double tone, double low, double high) {
    Polynomial<3> p{};  // e^z = 1 + z p(z), so that no change is exactly none
    fit_weighted(p, low, high, [](double z) {
        return Point{z, std::expm1(z) / z, std::abs(z) * std::exp(-0.6 * z) / (std::abs(z) + 0.2)};
    });
    // With u = z + shift the cubic term goes, and with w = scale u the leading coefficient is 1.
    const double shift = p.c[2] / (4.0 * p.c[3]);
    const double scale = std::pow(p.c[3], 0.25);
    const double square = p.c[1] - 6 * p.c[3] * shift * shift;
    const double linear = p.c[0] - 2 * p.c[1] * shift + 8 * p.c[3] * std::pow(shift, 3);
    const double inner = square / (2 * scale * scale);
    const double at_zero = plan.lighting == Lighting::Exact ? 1 : 0;
    const double rest = at_zero - shift * evaluate(p, -shift) - inner * inner;
    plan.exponential = {static_cast<float>(inner), static_cast<float>(linear / scale),
                        static_cast<float>(rest)};

    // As an integer, a float is 2^23 (its exponent + 126 + m). Its log2 exceeds the exponent + m -
    // 1 by very nearly kBow (m - 1) (2 - m).
    constexpr double kBow = 0.3466;
    const double per_octave = scale * tone * std::log(2.0);
    plan.per_bit = static_cast<float>(per_octave * 0x1p-23);
    plan.bow[0] = static_cast<float>(per_octave * 3 * kBow);
    plan.bow[1] = static_cast<float>(per_octave * -kBow);
    plan.change_offset =
        static_cast<float>(scale * shift - per_octave * (127 + 2 * kBow + std::log2(plan.pivot)));
    plan.change_scale *= static_cast<float>(scale * std::log(2.0));
}

bool can_give_negatives(const Matrix& matrix) {
    return std::any_of(matrix.begin(), matrix.end(), [](const auto& row) {
        return *std::min_element(row.begin(), row.end()) < kLeastEntry;
    });
}

}  // namespace

LeanPlan plan_lean(const Settings& settings, const PixelPlan& pixel, const GaussianSums& sums,
                   double pivot) {
    const auto [t, n_a, n_b] = step(settings);
    // A cone follows the achromatic channel fully, and either colour channel by up to two thirds.
    const double leverage =
        4 / n_b * std::max({sums[0].peak, sums[1].peak * 2 / 3, sums[2].peak * 2 / 3});
    const double swing = 0.85 * leverage / (1 + std::pow(pivot / pixel.top_light, n_a));

    LeanPlan plan{};
    plan.pivot = static_cast<float>(pivot);
    plan.secant_scale = static_cast<float>(exponent_of(settings.display) - 1);
    plan.per_white = pixel.per_white[0];
    plan.wide_cones = is_hdr(settings.display) || can_give_negatives(cone_matrix(settings.display));
    plan.reduce_lighting = plan_lighting(plan, settings.display, pixel, swing);
    // Step 9 is what hides the stand-ins' errors next to black.
    plan.lighting = settings.protect ? plan.reduce_lighting : Lighting::Exact;
    plan_response(plan, settings, pixel, leverage);

    // The sign is turned because the levels hold 1 - J, or that over the pivot.
    const double unit = plan.responding == Responding::Reciprocal ? pivot : 1;
    plan.change_scale = static_cast<float>(-4 * unit / (std::log(2.0) * n_b));
    const double tone = n_a / n_b - 1;
    const auto [low, high] = std::minmax(
        {tone * std::log(kDarkest / pivot), tone * std::log(pixel.top_light / pivot), -0.1, 0.1});
    plan.lean_move =
        std::abs(tone) <= kMaxToneExponent && high - low + 2 * swing <= kMaxExponentRange;
    if (plan.lean_move) {
        plan_move(plan, tone, low - swing, high + swing);
    }
    return plan;
}

}  // namespace screenmatch
