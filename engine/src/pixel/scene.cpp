// This file is compiled once for each instruction set.
#include "pixel/scene.hpp"

#include "pixel/light_change.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

// The view shows this within 1e-4 of white. A brighter value is seen as it, and the fade is made to
// end just below, so such a pixel comes back as it was.
constexpr float kBrightest = 1024;
constexpr float kPerWhite = 1.0002F;

SCREENMATCH_INLINE Batch lifted_of(const ScenePlan& plan, const Batch& code) {
    const float per_toe_slope = 1 / plan.toe_slope;
    return batch_of([&](int i) {
        const Vec held = min(code.v[i], splat(plan.top_code));
        const Vec above = max(held, splat(plan.knee_code));
        const auto bits = reinterpret_cast<Bits>(
            __builtin_convertvector(above * plan.code_bits[1] + plan.code_bits[0], Ints));
        const Vec mantissa = evaluate(plan.mantissa, mantissa_of(from_bits(bits)));
        return from_bits(bits & 0x7f800000U) * mantissa + (held - above) * per_toe_slope;
    });
}

// s^n / (s^n + k). Two roots give s^1.25, and the rest of the power is so near 1 that three terms
// of its series will do: 1 + z + z² / 2, which is ((1 + z)² + 1) / 2, with z from the bits of s.
SCREENMATCH_INLINE Batch viewed(const ScenePlan& plan, const Batch& s) {
    const Batch most = each<rough_rsqrt>(each<rough_rsqrt>(s + kTinySquare)) * s;
    const Batch rest = each<bits_as_number>(s) * plan.view_bits[1] + plan.view_bits[0];
    const Batch power = (rest * rest + 1.0F) * most;
    return power / (power + plan.view_k);
}

// Step 9 as a ratio: the relative change of the code whose light goes from `before` to `after`.
SCREENMATCH_INLINE Batch code_ratio(const ScenePlan& plan, const Batch& before,
                                    const Batch& after) {
    const Batch change = after - before;
    const Batch divisor = secant(plan.gamma - 1, before, after);
    const Batch room = evaluate(plan.room, each<rough_rsqrt>(before + kTinySquare) * before);
    const Batch scaled = room * divisor;
    return room * change * each<rough_rsqrt>(scaled * scaled + (change * change + kTinySquare));
}

// From that to the relative change of the scene's value, whose power is the odds l / (1 - l).
SCREENMATCH_INLINE Batch scene_ratio(const ScenePlan& plan, const Batch& light,
                                     const Batch& ratio) {
    const Batch divisor = 1.0F - light * evaluate(plan.shoulder, ratio);
    return evaluate(plan.power, ratio) * ratio * each<rough_reciprocal>(divisor);
}

// A log curve's code, for a lifted value that goes from `before` to `after`.
SCREENMATCH_INLINE Batch moved_code(const ScenePlan& plan, const Batch& code, const Batch& before,
                                    const Batch& after) {
    const Batch in_toe =
        (at_most(after, plan.knee) - at_most(before, plan.knee)) * plan.toe_slope + code;
    const Batch ratio = at_least(after, plan.knee) / at_least(before, plan.knee);
    // Its logarithm is a line in its bits, and a bow across each octave. At 1 both are exactly 0.
    const Batch line = batch_of(
        [&](int i) { return bits_as_number(from_bits(bits_of(ratio.v[i]) - kBitsOfOne)); });
    const Batch fraction = each<mantissa_of>(ratio) - 1.0F;
    return evaluate(plan.bow, fraction) * fraction + (line * plan.per_bit + in_toe);
}

// A batch may run one vector past the last that holds pixels.
SCREENMATCH_INLINE int whole_batches(int n) {
    return batched_vectors(n * kLanes);
}

}  // namespace

[[gnu::flatten]] void to_view(const ScenePlan& __restrict plan, int n, const Tile& values,
                              SceneTile& __restrict scene, Tile& __restrict light) {
    if (plan.logarithmic) {
        for_batches(n, [&](int v) { put(scene.lifted, v, lifted_of(plan, get(values, v))); });
    }
    const Tile& lifted = plan.logarithmic ? scene.lifted : values;
    for_batches(n, [&](int v) {
        const Batch s =
            at_most(at_least(multiply(plan.to_view, get(lifted, v)) - plan.shift, 0), kBrightest);
        put(scene.linear, v, s);
        put(light, v, viewed(plan, s));
    });
}

[[gnu::flatten]] void from_view(const ScenePlan& __restrict plan, int n, const Tile& values,
                                const SceneTile& scene, const Tile& light, Tile& __restrict result,
                                Ahead ahead) {
    Plane shares;
    kept_shares(whole_batches(n), light, result, shares, kPerWhite);
    for_batches(n, ahead, [&](int v) {
        const Batch before = get(light, v);
        put(result, v, code_ratio(plan, before, faded(before, get(result, v), shares + v)));
    });
    for_batches(n, [&](int v) {
        put(result, v, scene_ratio(plan, get(light, v), get(result, v)) * get(scene.linear, v));
    });
    const auto change = [&](int v) { return multiply(plan.from_view, get(result, v)); };
    if (!plan.logarithmic) {
        return for_batches(n, [&](int v) { put(result, v, get(values, v) + change(v)); });
    }
    for_batches(n, [&](int v) { put(result, v, get(scene.lifted, v) + change(v)); });
    for (int v = 0; !plan.is_signed && v < n; ++v) {
        result[v] = each([&](int i) {
            return max(result[v].c[i], min(scene.lifted[v].c[i], splat(plan.shift)));
        });
    }
    for_batches(n, [&](int v) {
        put(result, v, moved_code(plan, get(values, v), get(scene.lifted, v), get(result, v)));
    });
}

}  // namespace screenmatch::SCREENMATCH_TARGET
