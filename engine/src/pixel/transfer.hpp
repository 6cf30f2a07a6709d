// The displays' EOTFs and their inverses.
#pragma once

#include "pixel/functions.hpp"
#include "pixel/tile.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

constexpr float kLog2E = 1.44269504F;

SCREENMATCH_INLINE Vec hlg_luminance(const Colour& rgb) {
    return 0.2627F * rgb.c[0] + 0.678F * rgb.c[1] + 0.0593F * rgb.c[2];
}

template <int Degree>
SCREENMATCH_INLINE auto by_log(const Power<Degree>& power) {
    return [&power](const Colour& x) {
        return each([&](int i) { return evaluate_by_log(power, x.c[i]); });
    };
}

// Calls `loop` with a function from codes, 0 to 1, to light. The choice is made outside the loop.
template <int Degree, typename Loop>
SCREENMATCH_INLINE void with_eotf(const DisplayPlan& display, const Power<Degree>& power,
                                  const Loop& loop) {
    if (display.stand_in) {
        return loop([](const Colour& light) { return light; });
    }
    switch (display.transfer) {
        case Transfer::Srgb:
            return loop([&](const Colour& x) {
                return each([&](int i) {
                    const Vec curved =
                        evaluate_to_one(power, (x.c[i] + kSrgbOffset) * (1 / (1 + kSrgbOffset)));
                    return x.c[i] > kSrgbKnee * kSrgbSlope ? curved : x.c[i] * (1 / kSrgbSlope);
                });
            });
        case Transfer::Pq:
            return loop([&](const Colour& x) {
                return each(
                    [&](int i) { return evaluate<kPqForwardShift>(display.pq_forward, x.c[i]); });
            });
        case Transfer::Hlg:
            return loop([&](const Colour& x) {
                const Colour scene = each([&](int i) {
                    const Vec high = exp2(power.exp2, (x.c[i] - kHlgC) * (kLog2E / kHlgA)) + kHlgB;
                    return x.c[i] > 0.5F ? high * (1.0F / 12) : x.c[i] * x.c[i] * (1.0F / 3);
                });
                const Vec gain = kHlgTopLight * evaluate(power, hlg_luminance(scene));
                return each([&](int i) { return scene.c[i] * gain; });
            });
        default:
            if (needs_log(power)) {
                return loop(by_log(power));
            }
            return loop([&](const Colour& x) {
                return each([&](int i) { return evaluate_to_one(power, x.c[i]); });
            });
    }
}

// The same for a function from light of either sign to codes from 0 up.
template <typename Loop>
SCREENMATCH_INLINE void with_inverse_eotf(const DisplayPlan& display, const FineLog& log2,
                                          const Loop& loop) {
    const FinePower& power = display.backward;
    switch (display.transfer) {
        case Transfer::Srgb:
            return loop([&](const Colour& light) {
                return each([&](int i) {
                    const Vec curved =
                        evaluate(power, light.c[i]) * (1 + kSrgbOffset) - kSrgbOffset;
                    return light.c[i] > kSrgbKnee ? curved : max(light.c[i], Vec{}) * kSrgbSlope;
                });
            });
        case Transfer::Pq:
            return loop([&](const Colour& light) {
                return each([&](int i) {
                    return evaluate<kPqBackwardShift>(display.pq_backward,
                                                      clamp(light.c[i], 0, kPqTopLight));
                });
            });
        case Transfer::Hlg:
            return loop([&](const Colour& light) {
                const Colour shown =
                    each([&](int i) { return max(light.c[i], Vec{}) * (1 / kHlgTopLight); });
                const Vec gain = evaluate(power, hlg_luminance(shown));
                return each([&](int i) {
                    const Vec scene = shown.c[i] * gain;
                    const Vec high = evaluate(log2, 12 * scene - kHlgB) * (kHlgA / kLog2E) + kHlgC;
                    return scene > 1.0F / 12 ? high : sqrt(3 * scene);
                });
            });
        default:
            if (needs_log(power)) {
                return loop(by_log(power));
            }
            return loop([&](const Colour& light) {
                return each([&](int i) { return evaluate(power, light.c[i]); });
            });
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
