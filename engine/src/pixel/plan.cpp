#include "pixel/plan.hpp"

#include <algorithm>
#include <cmath>

#include "model/displays.hpp"
#include "model/gains.hpp"
#include "pixel/approximations.hpp"

namespace screenmatch {
namespace {

// Beyond these, the rough power and logarithm of the merged steps would be too rough.
constexpr double kMaxMergedExponent = 3;
constexpr double kMaxMergedRatio = 2;

void plan_display(DisplayPlan& plan, const Display& display) {
    const double gamma = exponent_of(display);
    plan.transfer = display.transfer;
    if (plan.transfer == Transfer::Pq) {
        // The formula itself loses three digits to cancellation in single precision.
        plan.pq_forward = fit_curve(pq_light, 1, kPqForwardShift);
        plan.pq_backward = fit_curve(pq_code, kPqTopLight, kPqBackwardShift);
    } else {
        const double less = plan.transfer == Transfer::Hlg ? 1 : 0;
        fit_power(plan.forward, gamma - less);
        fit_power(plan.rough_forward, gamma - less);
        fit_power(plan.backward, 1 / gamma - less);
    }
}

GreyMatrix grey_matrix(const Matrix& matrix) {
    GreyMatrix result{};
    for (int i = 0; i < 3; ++i) {
        double sum = matrix[i][0] + matrix[i][1] + matrix[i][2];
        sum = std::abs(sum - 1) < 1e-9 ? 1 : sum;
        result.weight[i][0] = static_cast<float>(matrix[i][0] / sum);
        result.weight[i][1] = static_cast<float>(matrix[i][2] / sum);
        result.scale[i] = static_cast<float>(sum);
        result.scales = result.scales || sum != 1;
    }
    return result;
}

void plan_log_curve(ScenePlan& plan, const spec::LogCurve& curve) {
    plan.shift = static_cast<float>(curve.shift);
    plan.is_signed = curve.is_signed;
    plan.knee = static_cast<float>(curve.knee + curve.shift);
    plan.knee_code = static_cast<float>(curve.knee_code);
    plan.top_code = static_cast<float>(curve.scale * std::log2(spec::kMaxScene) + curve.offset);
    plan.toe_slope = static_cast<float>(curve.toe_slope);
    plan.per_bit = static_cast<float>(curve.scale * 0x1p-23);
    plan.bow = fit<3>([&](double t) { return curve.scale * (std::log2(1 + t) / t - 1); }, 1e-6, 1);
    plan.code_bits[0] = static_cast<float>(0x1p23 * (127 - curve.offset / curve.scale));
    plan.code_bits[1] = static_cast<float>(0x1p23 / curve.scale);
    plan.mantissa = fit<3>([](double m) { return std::exp2(m - 1); }, 1, 2);
}

ScenePlan plan_scene(const WorkingSpace& space, double gamma) {
    ScenePlan plan{};
    Matrix matrix{};
    for (int i = 0; i < 9; ++i) {
        matrix[i / 3][i % 3] = space.matrix[i];
    }
    plan.to_view = grey_matrix(matrix);
    plan.from_view = grey_matrix(inverse(matrix));
    // As an integer, a float s is about 2^23 (log2(s) + kBias). The series is centred on s = 1/2.
    constexpr double kBias = 127 - 0.043;
    const double rest = spec::kViewExponent - 1.25;
    plan.view_bits[0] = static_cast<float>(1 + rest * std::log(2.0) * (1 - kBias));
    plan.view_bits[1] = static_cast<float>(rest * std::log(2.0) * 0x1p-23);
    plan.view_k = static_cast<float>(2 * spec::kViewK * std::exp2(rest));
    plan.gamma = static_cast<float>(gamma);
    plan.room = fit<2>([&](double root) { return 1 - std::pow(root, 2 / gamma); }, 0, 1);
    const double power = gamma / spec::kViewExponent;
    plan.power = fit<2>([&](double v) { return (std::pow(1 + v, power) - 1) / v; }, -0.6, 0.62);
    // Right to second order. The last term is the best over all changes that protection allows.
    plan.shoulder = {{1, static_cast<float>((gamma + power) / 2), 1.35F}};
    plan.logarithmic = space.curve.scale != 0;
    if (plan.logarithmic) {
        plan_log_curve(plan, space.curve);
    }
    return plan;
}

void plan_response(ResponsePlan& plan, double exponent, double log_pivot) {
    fit_log(plan.log_odds, -exponent, exponent * log_pivot);
    fit_log(plan.inverse_log, 1 / exponent, log_pivot);
}

}  // namespace

void plan_pixels(PixelPlan& plan, const Settings& settings) {
    plan_display(plan.display, settings.display);
    plan.display.stand_in = settings.working_space.has_value();
    if (settings.working_space) {
        plan.scene = plan_scene(*settings.working_space, settings.display.gamma);
    }
    plan.top = 1;
    plan.top_light = plan.display.transfer == Transfer::Hlg ? kHlgTopLight : 1;
    if (plan.display.transfer == Transfer::Pq) {
        plan.top_light = static_cast<float>(settings.peak / 100);
        plan.top = static_cast<float>(pq_code(settings.peak / 100));
    }
    const Matrix cones = cone_matrix(settings.display);
    plan.to_cones = grey_matrix(cones);
    plan.from_cones = grey_matrix(inverse(cones));
    plan.converts = !(settings.out_display == settings.display);
    if (plan.converts) {
        plan_display(plan.out_display, settings.out_display);
        plan.conversion = grey_matrix(multiply(inverse(cone_matrix(settings.out_display)), cones));
    } else {
        plan.out_display = plan.display;
    }
    const auto [t, n_a, n_b] = step(settings);
    plan.protect = settings.protect;
    plan.xyz = settings.display.xyz_scale != 0;
    const float white =
        is_hdr(settings.display) ? std::min<float>(spec::kHdrWhite, plan.top_light) : 1;
    for (int i = 0; i < 3; ++i) {
        // White is what the cones (1, 1, 1) give.
        plan.per_white[i] = 1 / (white * plan.from_cones.scale[i]);
    }
    plan.update = settings.model.update;
    plan.merged = plan.update == Update::Soft && n_a / n_b <= kMaxMergedRatio &&
                  std::max(n_a, exponent_of(settings.display)) <= kMaxMergedExponent;
    for (int channel = 0; channel < kChannels; ++channel) {
        plan.high[channel] = static_cast<float>(gain_of(settings, channel).at_infinity() - 1);
        plan.merged = plan.merged && plan.high[channel] == 0;
    }
    plan.exp2 = fit_exp2();
    fit_log(plan.log2, 1);
    fit_log(plan.rough_log2, 1);
}

// ITU-T H.273, clause 8.3.
Coding plan_coding(const Ycbcr& planes) {
    const auto step = static_cast<float>(1 << (planes.bits - 8));
    Coding coding{};
    coding.top = 256 * step - 1;
    coding.black = planes.full_range ? 0 : 16 * step;
    coding.span = planes.full_range ? coding.top : 219 * step;
    coding.per_span = 1 / coding.span;
    coding.neutral = 128 * step;
    coding.kr = static_cast<float>(planes.kr);
    coding.kb = static_cast<float>(planes.kb);
    const double chroma_span = planes.full_range ? coding.top : 224 * step;
    for (int i = 0; i < 2; ++i) {
        const double weight = i == 0 ? planes.kb : planes.kr;
        coding.difference[i] = static_cast<float>((2 - 2 * weight) / chroma_span);
        coding.per_difference[i] = static_cast<float>(chroma_span / (2 - 2 * weight));
        coding.green[i] = static_cast<float>(weight / (1 - planes.kr - planes.kb));
    }
    return coding;
}

void plan_pivot(PixelPlan& plan, const Settings& settings, double pivot) {
    const auto [t, n_a, n_b] = step(settings);
    const double log_pivot = std::log2(pivot);
    fit_power(plan.odds, n_a, std::pow(pivot, -n_a));
    fit_log(plan.merged_log, n_a / n_b - 1, (1 - n_a / n_b) * log_pivot);
    plan_response(plan.source, n_a, log_pivot);
    plan_response(plan.target, n_b, log_pivot);
    // The merged steps never form J', so its limit becomes part of the ceiling.
    const double response_limit = std::min<double>(pivot * std::pow(1e6 - 1, 1 / n_b), kMaxCone);
    const Matrix cones = cone_matrix(settings.display);
    for (int i = 0; i < 3; ++i) {
        double reach = 0;
        for (const double entry : cones[i]) {
            reach += std::max(entry, 0.0);
        }
        plan.ceiling[i] = static_cast<float>(std::min(reach * plan.top_light, response_limit));
        plan.move_ceiling[i] = plan.protect ? static_cast<float>(response_limit) : plan.ceiling[i];
    }
}

}  // namespace screenmatch
