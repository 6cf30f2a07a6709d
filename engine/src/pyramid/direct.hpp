// The cheapest steps, straight from and to float RGBA, where a trip through a tile would count.
// They give the same bits as the way round.
#pragma once

#include "pixel/source_tile.hpp"
#include "pyramid/lean_steps.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

using Rgba = Format<Depth::Float, 4>;

// Whether these steps can take a run of `count` pixels of the image.
SCREENMATCH_INLINE bool is_direct(const Image& image, int count) {
    return image.depth == Depth::Float && image.channels == 4 &&
           count % (kBatchColours * kLanes) == 0;
}

// `lean_respond`, for Lighting::Quartic and Responding::Reciprocal. Returns false, having done
// nothing of use, if the pixels hold anything that SourceTile would set aside.
[[gnu::flatten]] inline bool respond_directly(const PyramidPass& pass, const std::byte* from, int n,
                                              Tile& __restrict j, Ahead ahead) {
    const Polynomial<3> quartic = pass.lean->quartic_light;
    const float pivot = pass.lean->pivot;
    const GreyMatrix to_cones = pass.pixel->to_cones;
    const bool premultiplied = pass.premultiplied;
    Bits highest{};
    Ints translucent{};
    for (int v = 0; v < n; ++v, from += kLanes * Rgba::kPixelBytes) {
        ahead.fetch();
        Vec alpha;
        const Colour x = Rgba::unpack(from, alpha);
        highest = higher(highest, highest_of(x));
        if (premultiplied) {
            translucent |= alpha != 1;
        }
        const Colour lifted = multiply(
            to_cones,
            each([&](int i) { return rounded(x.c[i] * evaluate(quartic, x.c[i]) + pivot); }));
        j[v] = each([&](int i) { return fine_reciprocal(lifted.c[i]); });
    }
    return !any((highest > kBitsOfOne) | translucent);
}

// `lean_code`, for Lighting::Power.
[[gnu::flatten]] inline void code_directly(const LeanPlan& __restrict plan, int n,
                                           const SourceTile& source, const Tile& light,
                                           const Tile& change, std::byte* __restrict to,
                                           Ahead ahead) {
    const Tile& values = source.values();
    const Tile& x = source.clamped();
    Plane shares;
    kept_shares(n, light, change, shares);
    for (int v = 0; v < n; v += kBatchColours) {
        ahead.fetch();
        const Batch after = faded(get(light, v), get(change, v), shares + v);
        const Batch y = power_change(plan, get(x, v), get(light, v), after) + get(values, v);
        for (int i = 0; i < kBatchColours; ++i, to += kLanes * Rgba::kPixelBytes) {
            Rgba::pack(to, colour_in(y, i), source.alpha()[v + i]);
        }
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
