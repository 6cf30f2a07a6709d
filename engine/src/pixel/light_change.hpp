// Steps that work on the change of light, and so leave a pixel as it was where that is 0.
#pragma once

#include "pixel/batch.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// Of each pixel's change, through the fade towards a white of 1.
SCREENMATCH_INLINE void kept_shares(int n, const Tile& light, const Tile& change,
                                    Plane& __restrict shares, float per_white = 1) {
    for (int v = 0; v < n; ++v) {
        shares[v] = kept_share(headroom(light[v], per_white), change[v]);
    }
}

// The light after the fade towards white, and from 0 up.
SCREENMATCH_INLINE Batch faded(const Batch& before, const Batch& change, const Vec* shares) {
    return at_least(times(change, shares) + before, 0);
}

// Where light l is a power g of x, a change to l' moves x by very nearly x (l' - l) over this:
// l + (g - 1) sqrt(l l'). It is right to second order, and also where l' is 0.
SCREENMATCH_INLINE Batch secant(float g_less_1, const Batch& before, const Batch& after) {
    const Batch product = before * after + kTinySquare;
    return product * each<rough_rsqrt>(product) * g_less_1 + before;
}

}  // namespace screenmatch::SCREENMATCH_TARGET
