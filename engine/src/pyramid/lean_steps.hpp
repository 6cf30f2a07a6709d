// The per-pixel steps of the pyramid path, each over the first `n` vectors of a tile, where `n`
// is a whole number of batches. LeanPlan says what they compute.
#pragma once

#include "pixel/light_change.hpp"
#include "pyramid/interface.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// --- From codes to light -------------------------------------------------------------------------

SCREENMATCH_INLINE Batch quartic_light(const LeanPlan& plan, const Batch& x) {
    return x * evaluate(plan.quartic_light, x);
}

SCREENMATCH_INLINE Batch power_light(const LeanPlan& plan, const Batch& x) {
    const float* c = plan.power_light.c;
    const Batch factor = each<fine_sqrt>(x) * c[1] + (x * c[2] + c[0]);
    // At black that may be NaN, and above a gamma of 2.5 it dips below 0 near black.
    return each<positive_part>(factor) * (x * x);
}

SCREENMATCH_INLINE Batch srgb_light(const LeanPlan& plan, const Batch& x) {
    const Batch t = at_least(x - kSrgbToe, 0);
    return evaluate(plan.srgb_light, t) * t * t + x * (1 / kSrgbSlope);
}

SCREENMATCH_INLINE Batch pq_light(const LeanPlan& plan, const Batch& x) {
    const Batch factor = evaluate(plan.hdr_light, x);
    const Batch root = factor * factor * x;
    return root * root;
}

// HLG's curve, or its inverse, on the root of three times the scene's light.
template <int Degree>
SCREENMATCH_INLINE Batch past_the_knee(const Polynomial<Degree>& curve, const Batch& x) {
    const Batch below = at_most(x, kHlgKnee);
    const Batch t = x - below;
    return evaluate(curve, t) * t + below;
}

// For each pixel, `scale` times a power of `unit` times its luminance. It is finite at black.
template <int Degree>
SCREENMATCH_INLINE void hlg_gains(const Power<Degree>& power, float unit, float scale, int n,
                                  const Tile& light, Plane& gains) {
    for (int v = 0; v < n; ++v) {
        gains[v] = hlg_luminance(light[v]) * unit + kTinySquare;
    }
    for (int v = 0; v < n; ++v) {
        gains[v] = evaluate(power.log, gains[v]);
    }
    for (int v = 0; v < n; ++v) {
        gains[v] = exp2(power.exp2, gains[v]) * scale;
    }
}

// Calls use(first, light) on each batch of a tile of codes. The choice is made outside the loop.
template <int Degree, typename Use>
SCREENMATCH_INLINE void for_light(Lighting lighting, const LeanPlan& plan,
                                  const Power<Degree>& power, int n, const Tile& x, Ahead ahead,
                                  const Use& use) {
    switch (lighting) {
        case Lighting::Quartic:
            return for_batches(n, ahead, [&](int v) { use(v, quartic_light(plan, get(x, v))); });
        case Lighting::Power:
            return for_batches(n, ahead, [&](int v) { use(v, power_light(plan, get(x, v))); });
        case Lighting::Srgb:
            return for_batches(n, ahead, [&](int v) { use(v, srgb_light(plan, get(x, v))); });
        case Lighting::StandIn:
            return for_batches(n, ahead, [&](int v) { use(v, get(x, v)); });
        case Lighting::Pq:
            return for_batches(n, ahead, [&](int v) { use(v, pq_light(plan, get(x, v))); });
        default: {
            Tile thrice;
            Plane gains;
            for_batches(n, ahead, [&](int v) {
                const Batch root = past_the_knee(plan.hdr_light, get(x, v));
                put(thrice, v, root * root);
            });
            hlg_gains(power, 1.0F / 3, kHlgTopLight / 3, n, thrice, gains);
            return for_batches(n, [&](int v) { use(v, times(get(thrice, v), gains + v)); });
        }
    }
}

// Steps 1, 2 and 4, for the filter.
[[gnu::flatten]] inline void lean_respond(const PixelPlan& __restrict pixel,
                                          const LeanPlan& __restrict plan, int n, const Tile& x,
                                          Tile& __restrict j, Ahead ahead) {
    const auto for_cones = [&](const auto& respond) {
        // The matrix keeps greys, so the pivot can be added before it, at no cost.
        for_light(plan.reduce_lighting, plan, pixel.display.rough_forward, n, x, ahead,
                  [&](int v, const Batch& light) {
                      put(j, v, respond(multiply(pixel.to_cones, light + plan.pivot)));
                  });
    };
    if (plan.responding == Responding::Reciprocal && plan.wide_cones) {
        return for_cones([&](const Batch& lifted) {
            return each<fine_reciprocal>(at_least(lifted, plan.pivot));
        });
    }
    if (plan.responding == Responding::Reciprocal) {
        return for_cones([](const Batch& lifted) { return each<fine_reciprocal>(lifted); });
    }
    for_cones([&](const Batch& lifted) { return at_least(lifted, plan.pivot); });
    for_batches(n, [&](int v) {
        const Batch r = each<fine_reciprocal>(get(j, v));
        put(j, v, evaluate(plan.bend, r) * r);
    });
}

// Steps 1 and 2.
[[gnu::flatten]] inline void lean_cones(const PixelPlan& __restrict pixel,
                                        const LeanPlan& __restrict plan, int n, const Tile& x,
                                        Tile& __restrict light, Tile& __restrict cone,
                                        Ahead ahead) {
    for_light(plan.lighting, plan, pixel.display.forward, n, x, ahead,
              [&](int v, const Batch& lit) {
                  put(light, v, lit);
                  put(cone, v, multiply(pixel.to_cones, lit));
              });
}

// --- The change ----------------------------------------------------------------------------------

using RowChange = Change<3>;

// As `move_cones`, in two loops, since a core overlaps the turns of a short one better. Unless
// `Wide`, cone values lie from 0 up to 2. Unless `Whole`, it gives only the change of light.
template <bool Wide, bool Whole>
[[gnu::flatten]] void lean_move(const PixelPlan& __restrict pixel, const LeanPlan& __restrict plan,
                                const RowChange& __restrict change, int n, const Tile& cone,
                                Tile& __restrict light, Ahead first, Ahead second) {
    for_batches(n, first, [&](int v) {
        const Batch c = get(cone, v);
        put(light, v, batch_of([&](int i) {
                const Vec m = Wide ? mantissa_of(c.v[i]) : from_bits(bits_of(c.v[i]) | kBitsOfOne);
                const Vec linear =
                    change.added_to(bits_as_number(c.v[i]) * plan.per_bit, v + i / 3, i % 3);
                return (m * plan.bow[1] + plan.bow[0]) * m + linear;
            }));
    });
    for_batches(n, second, [&](int v) {
        const Batch c = get(cone, v);
        const Batch w = get(light, v);
        const Batch inner = w * w + plan.exponential.inner;
        const Batch outer = w * plan.exponential.slope + plan.exponential.rest;
        const Batch factor = inner * inner + outer;
        const Batch moved = batch_of([&](int i) {
            const Vec own = Wide ? (c.v[i] < 0 ? splat(Whole ? 1 : 0) : factor.v[i]) : factor.v[i];
            return Whole ? at_most(own * c.v[i], splat(pixel.move_ceiling[i % 3])) : own * c.v[i];
        });
        put(light, v, multiply(pixel.from_cones, moved));
    });
    rescale(pixel.from_cones, n, light);
}

// --- From light to protected codes ---------------------------------------------------------------

// These give the change of code. It is added to the value as it came, which keeps what lies out of
// range.

// Step 9, given the room r and the change d, and both of them times any one number.
SCREENMATCH_INLINE Batch eased(const Batch& room, const Batch& scaled_room,
                               const Batch& scaled_change) {
    const Batch square = scaled_room * scaled_room + (scaled_change * scaled_change + kTinySquare);
    return room * scaled_change * each<rough_rsqrt>(square);
}

SCREENMATCH_INLINE Batch power_change(const LeanPlan& plan, const Batch& x, const Batch& before,
                                      const Batch& after) {
    const Batch divisor = secant(plan.secant_scale, before, after);
    return eased(x - x * x, divisor - x * divisor, after - before);
}

// The change is that along the power, above the toe, and that along the line below it.
SCREENMATCH_INLINE Batch srgb_change(const LeanPlan& plan, const Batch& x, const Batch& before,
                                     const Batch& after) {
    constexpr float kToeLight = kSrgbToe / kSrgbSlope;
    const Batch from = at_least(before, kToeLight);
    const Batch to = at_least(after, kToeLight);
    const Batch in_toe = ((after - to) - (before - from)) * kSrgbSlope;
    const Batch divisor = secant(plan.secant_scale, from, to);
    const Batch change = (at_least(x, kSrgbToe) + kSrgbOffset) * (to - from) + in_toe * divisor;
    const Batch room = x - x * x;
    return eased(room, room * divisor, change);
}

SCREENMATCH_INLINE Batch protected_change(float top, const Batch& x, const Batch& change) {
    const Batch room = (1.0F - x * (1 / top)) * x;
    return eased(room, room, change);
}

SCREENMATCH_INLINE Batch pq_log(const LeanPlan& plan, float top_light, const Batch& after) {
    const Batch light = at_most(at_least(after, plan.pq_floor), top_light);
    return each<exponent_of>(light) * plan.pq_log.scale +
           evaluate(plan.pq_log.mantissa, each<mantissa_of>(light));
}

[[gnu::flatten]] inline void hdr_code(const PixelPlan& __restrict pixel,
                                      const LeanPlan& __restrict plan, int n, const Tile& values,
                                      const Tile& x, const Tile& light, const Tile& change,
                                      Tile& __restrict y, Ahead ahead) {
    Plane shares;
    Plane gates;
    for (int v = 0; v < n; ++v) {
        const Vec left = headroom(light[v], plan.per_white);
        shares[v] = kept_share(left, change[v], plan.per_white);
        gates[v] = gate_at(left);
    }
    const auto after = [&](int v) { return faded(get(light, v), get(change, v), shares + v); };
    if (plan.lighting == Lighting::Pq) {
        for_batches(n, [&](int v) { put(y, v, pq_log(plan, pixel.top_light, after(v))); });
        for_batches(n, ahead, [&](int v) {
            const Batch root = evaluate(plan.pq_root, get(y, v));
            put(y, v, root * root);
        });
    } else {
        Plane gains;
        for_batches(n, [&](int v) { put(y, v, after(v)); });
        hlg_gains(pixel.display.backward, 1 / kHlgTopLight, 3 / kHlgTopLight, n, y, gains);
        for_batches(n, ahead,
                    [&](int v) { put(y, v, each<sqrt>(at_most(times(get(y, v), gains + v), 3))); });
        for_batches(n, [&](int v) { put(y, v, past_the_knee(plan.hlg_code, get(y, v))); });
    }
    for_batches(n, [&](int v) {
        put(y, v,
            protected_change(pixel.top, get(x, v), times(get(y, v) - get(x, v), gates + v)) +
                get(values, v));
    });
}

// The fade, the rest of step 8, and step 9.
[[gnu::flatten]] inline void lean_code(const PixelPlan& __restrict pixel,
                                       const LeanPlan& __restrict plan, int n, const Tile& values,
                                       const Tile& x, const Tile& light, const Tile& change,
                                       Tile& __restrict y, Ahead ahead) {
    if (plan.lighting == Lighting::Pq || plan.lighting == Lighting::Hlg) {
        return hdr_code(pixel, plan, n, values, x, light, change, y, ahead);
    }
    Plane shares;
    kept_shares(n, light, change, shares);
    const auto after = [&](int v) { return faded(get(light, v), get(change, v), shares + v); };
    if (plan.lighting == Lighting::Power) {
        return for_batches(n, ahead, [&](int v) {
            put(y, v, power_change(plan, get(x, v), get(light, v), after(v)) + get(values, v));
        });
    }
    for_batches(n, ahead, [&](int v) {
        put(y, v, srgb_change(plan, get(x, v), get(light, v), after(v)) + get(values, v));
    });
}

}  // namespace screenmatch::SCREENMATCH_TARGET
