// The cheapest steps again, for video of ten bits or fewer. Its codes are too coarse to show the
// error of the processor's estimates of roots and reciprocals, which spare the divider.
#pragma once

#include "planar/tiles.hpp"
#include "pyramid/lean_steps.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

SCREENMATCH_INLINE bool is_coarse(const Pass& pass) {
    return pass.target.ycbcr != nullptr && pass.target.ycbcr->bits <= 10;
}

// `lean_respond`, for Lighting::Quartic and Responding::Reciprocal. Returns false, having done
// nothing, unless the source and the target suit it.
[[gnu::flatten]] inline bool respond_coarsely(const PyramidPass& pass, int left, int y, int count,
                                              Tile& __restrict j) {
    Tile x;
    if (!is_coarse(pass) || count % (kBatchColours * kLanes) != 0 ||
        !read_pairs(pass, left, y, count, 1, nullptr, x)) {
        return false;
    }
    const LeanPlan& plan = *pass.lean;
    for_batches(count / kLanes, [&](int v) {
        const Batch lifted = quartic_light(plan, get(x, v)) + plan.pivot;
        put(j, v, each<rough_reciprocal>(multiply(pass.pixel->to_cones, lifted)));
    });
    return true;
}

// `lean_cones`, for Lighting::Power.
[[gnu::flatten]] inline void coarse_cones(const PixelPlan& __restrict pixel,
                                          const LeanPlan& __restrict plan, int n, const Tile& code,
                                          Tile& __restrict light, Tile& __restrict cone,
                                          Ahead ahead) {
    const float* c = plan.power_light.c;
    for_batches(n, ahead, [&](int v) {
        const Batch x = get(code, v);
        const Batch lit =
            each<positive_part>((each<rough_rsqrt>(x) * c[1] + c[2]) * x + c[0]) * (x * x);
        put(light, v, lit);
        put(cone, v, multiply(pixel.to_cones, lit));
    });
}

}  // namespace screenmatch::SCREENMATCH_TARGET
