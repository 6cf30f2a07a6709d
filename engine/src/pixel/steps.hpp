// The per-pixel steps of the method, each over the first `n` vectors of a tile.
#pragma once

#include "pixel/transfer.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

constexpr float kTinySquare = 1e-36F;  // keeps a root's argument above 0

SCREENMATCH_INLINE Colour multiply(const GreyMatrix& matrix, const Colour& value) {
    const Vec first = value.c[0] - value.c[1];
    const Vec third = value.c[2] - value.c[1];
    return each([&](int i) {
        return value.c[1] + first * matrix.weight[i][0] + third * matrix.weight[i][1];
    });
}

// What `multiply` leaves undone. A branch in its loops would slow every display.
SCREENMATCH_INLINE void rescale(const GreyMatrix& matrix, int n, Tile& tile) {
    for (int v = 0; matrix.scales && v < n; ++v) {
        tile[v] = each([&](int i) { return tile[v].c[i] * matrix.scale[i]; });
    }
}

// Steps 1 and 2, given the display's forward power and the matrix to cones.
template <int Degree>
void to_light(const DisplayPlan& __restrict display, const Power<Degree>& __restrict power,
              const GreyMatrix& __restrict matrix, int n, const Tile& x, Tile& __restrict out,
              Ahead ahead) {
    with_eotf(display, power, [&](const auto& eotf) {
        for (int v = 0; v < n; ++v) {
            ahead.fetch();
            out[v] = multiply(matrix, eotf(x[v]));
        }
    });
    rescale(matrix, n, out);
}

// What step 3 works on.
SCREENMATCH_INLINE Vec positive_mean(const Colour& cone) {
    return (max(cone.c[0], Vec{}) + max(cone.c[1], Vec{}) + max(cone.c[2], Vec{})) * (1.0F / 3);
}

// The sums behind the auto pivot.
class PivotAccumulator {
  public:
    void add(const PixelPlan& __restrict plan, int n, const Tile& cone) {
        // Summing each tile apart keeps rounding errors small.
        Vec weight{};
        Vec weighted_log2{};
        for (int v = 0; v < n; ++v) {
            const Vec m = positive_mean(cone[v]);
            const Vec lifted = m + static_cast<float>(kEpsilon);
            const Vec w = m * reciprocal(lifted);
            weight += w;
            weighted_log2 += w * evaluate(plan.rough_log2, lifted);
        }
        weight_ += weight;
        weighted_log2_ += weighted_log2;
    }

    [[nodiscard]] PivotSums sums() const { return {sum(weight_), sum(weighted_log2_)}; }

  private:
    Vec weight_{};
    Vec weighted_log2_{};
};

// Step 4, roughly, and as 1 - J.
inline void respond_inverted(const RoughPower& __restrict odds, int n, const Tile& cone,
                             Tile& __restrict rest) {
    for (int v = 0; v < n; ++v) {
        rest[v] = each([&](int i) { return reciprocal(1 + evaluate(odds, cone[v].c[i])); });
    }
}

// Step 4.
inline void respond(const PixelPlan& __restrict plan, const ResponsePlan& __restrict screen, int n,
                    const Tile& cone, Tile& __restrict j, Ahead ahead) {
    for (int v = 0; v < n; ++v) {
        ahead.fetch();
        j[v] = each([&](int i) {
            const Vec c = cone[v].c[i];
            return c > 0 ? 1 / (1 + exp2(plan.exp2, evaluate(screen.log_odds, c))) : Vec{};
        });
    }
}

// The reduced grid's share of F - J along one row of pixels.
template <int Taps>
struct Change {
    const float* rows[Taps];  // at the tile's first pixel
    std::ptrdiff_t plane_stride;
    float weight[Taps];

    [[nodiscard]] SCREENMATCH_INLINE Vec added_to(Vec value, int v, int channel) const {
        const std::ptrdiff_t offset = channel * plane_stride + std::ptrdiff_t{v} * kLanes;
#pragma GCC unroll 4
        for (int tap = 0; tap < Taps; ++tap) {
            value += weight[tap] * load(rows[tap] + offset);
        }
        return value;
    }
};

// Steps 5 and 6.
template <int Taps>
void update(const PixelPlan& __restrict plan, const Change<Taps>& __restrict change, int n,
            const Tile& j, Tile& __restrict moved, Ahead ahead) {
    for (int v = 0; v < n; ++v) {
        ahead.fetch();
        const Vec mean = (j[v].c[0] + j[v].c[1] + j[v].c[2]) * (1.0F / 3);
        moved[v] = each([&](int i) {
            const Vec own = j[v].c[i];
            Vec high = plan.high[0] * mean + plan.high[1] * (own - mean);
            if (plan.high[2] != plan.high[1]) {
                high += (plan.high[2] - plan.high[1]) * (i == 2 ? 1 : -0.5F) * (j[v].c[2] - mean);
            }
            const Vec difference = change.added_to(high, v, i);
            if (plan.update == Update::Linear) {
                return max(own + difference, Vec{});
            }
            const Vec raised = own * exp2(plan.exp2, clamp(difference * (4 * kLog2E), -100, 100));
            return raised / (raised + (1 - own));
        });
    }
}

// Step 7 and the matrix of step 8. The negative parts of `carried` are added back.
inline void invert(const PixelPlan& __restrict plan, const ResponsePlan& __restrict screen,
                   const float (&ceiling)[3], int n, const Tile& j, const Tile& carried,
                   Tile& __restrict light) {
    for (int v = 0; v < n; ++v) {
        const Colour cone = each([&](int i) {
            const Vec own = min(j[v].c[i], splat(kMaxResponse));
            const Vec c = exp2(plan.exp2, evaluate(screen.inverse_log, own / (1 - own)));
            return (own > 0 ? min(c, splat(ceiling[i])) : Vec{}) + min(carried[v].c[i], Vec{});
        });
        light[v] = multiply(plan.from_cones, cone);
    }
    rescale(plan.from_cones, n, light);
}

// Steps 4 to 7 and the matrix of step 8, for a merged plan. The soft update multiplies the odds
// J / (1 - J) = (c / P)^n_A by exp(4 (F - J)), so c' = c (c / P)^(n_A / n_B - 1) 2^change, with
// `change` scaled by 4 log2(e) / n_B.
template <int Taps>
void move_cones(const PixelPlan& __restrict plan, const Change<Taps>& __restrict change, int n,
                const Tile& cone, Tile& __restrict light, Ahead ahead) {
    for (int v = 0; v < n; ++v) {
        ahead.fetch();
        const Colour moved = each([&](int i) {
            const Vec c = cone[v].c[i];
            // The logarithm is taken apart to make two short chains of arithmetic of one long one.
            const Vec whole = change.added_to(exponent_of(c) * plan.merged_log.scale, v, i);
            const Vec factor =
                exp2(plan.exp2, whole + evaluate(plan.merged_log.mantissa, mantissa_of(c)));
            return c > 0 ? min(c * factor, splat(plan.move_ceiling[i])) : c;
        });
        light[v] = multiply(plan.from_cones, moved);
    }
    rescale(plan.from_cones, n, light);
}

// The rest of step 8.
inline void to_code(const DisplayPlan& __restrict display, const FineLog& __restrict log2,
                    float top, int n, const Tile& light, Tile& __restrict y) {
    with_inverse_eotf(display, log2, [&](const auto& inverse) {
        for (int v = 0; v < n; ++v) {
            const Colour code = inverse(light[v]);
            y[v] = each([&](int i) { return min(code.c[i], splat(top)); });
        }
    });
}

// --- Protection ----------------------------------------------------------------------------------

// Right unless all three are negative.
SCREENMATCH_INLINE Vec largest_of(const Colour& colour) {
    return at_least(at_least(colour.c[0], colour.c[1]), colour.c[2]);
}

// How far a pixel's brightest channel is below white, where that is 1. It is 0 at white however
// the light was rounded.
SCREENMATCH_INLINE Vec headroom(const Colour& light, float per_white = 1) {
    const Vec brightest = largest_of(light);
    return at_least(0.999999F - brightest * per_white, Vec{});
}

// The share of a change of light that the fade towards white keeps.
SCREENMATCH_INLINE Vec kept_share(Vec headroom, const Colour& change, float per_white = 1) {
    const Vec largest = largest_of(each([&](int i) { return abs(change.c[i]); })) * per_white;
    const Vec room = headroom * headroom;
    return over_root(room, largest * largest + (room * room + kTinySquare));
}

// The way from codes to light and back is not exact, yet white must come back as it was. So what is
// left of the change of code is faded too, just below white.
SCREENMATCH_INLINE Vec gate_at(Vec headroom) {
    return clamp(64 * headroom - 0.1F, 0, 1);
}

// Fades `moved`, which is light, back towards the light of `cone`.
inline void fade(const PixelPlan& __restrict plan, int n, const Tile& cone, Tile& __restrict moved,
                 Plane& __restrict gates) {
    for (int v = 0; v < n; ++v) {
        const Colour unscaled = multiply(plan.from_cones, cone[v]);
        const Colour light = each([&](int i) { return unscaled.c[i] * plan.from_cones.scale[i]; });
        const Colour change = each([&](int i) { return moved[v].c[i] - light.c[i]; });
        const auto over_white = [&](const Colour& colour) {
            return each([&](int i) { return colour.c[i] * plan.per_white[i]; });
        };
        const Vec left = headroom(over_white(light));
        const Vec share = kept_share(left, over_white(change));
        moved[v] = each([&](int i) { return light.c[i] + change.c[i] * share; });
        gates[v] = gate_at(left);
    }
}

// Step 9.
inline void protect(float top, int n, const Tile& x, const Plane& gates, Tile& __restrict y) {
    const float per_top = 1 / top;
    for (int v = 0; v < n; ++v) {
        y[v] = each([&](int i) {
            const Vec own = x[v].c[i];
            const Vec room = own * (top - own) * per_top;
            const Vec change = (y[v].c[i] - own) * gates[v];
            return own + room * change * rsqrt(change * change + (room * room + kTinySquare));
        });
    }
}

// From the moved light to the result of step 9. It spoils `moved`, and `y` may be `cone`.
inline void to_result(const PixelPlan& plan, int n, const Tile& x, const Tile& cone, Tile& moved,
                      Tile& y) {
    Plane gates;
    if (plan.protect) {
        fade(plan, n, cone, moved, gates);
    }
    to_code(plan.display, plan.log2, plan.top, n, moved, y);
    if (plan.protect) {
        protect(plan.top, n, x, gates, y);
    }
}

// --- Between encodings
// -----------------------------------------------------------------------------

// Steps 1 to 4. A negative cone value travels in the place of its response.
inline void encode(const PixelPlan& plan, const ResponsePlan& screen, int n, const Tile& x,
                   Tile& j) {
    Tile cone;
    to_light(plan.display, plan.display.forward, plan.to_cones, n, x, cone, {});
    respond(plan, screen, n, cone, j, {});
    for (int v = 0; v < n; ++v) {
        j[v] = each([&](int i) { return j[v].c[i] + min(cone[v].c[i], Vec{}); });
    }
}

// Steps 7 and 8.
inline void decode(const PixelPlan& plan, const ResponsePlan& screen, const float (&ceiling)[3],
                   int n, const Tile& j, Tile& y) {
    Tile light;
    invert(plan, screen, ceiling, n, j, j, light);
    to_code(plan.display, plan.log2, plan.top, n, light, y);
}

// Shows codes of any range on the output display. What lies outside 0 to 1 passes by.
inline void convert(const PixelPlan& plan, int n, Tile& code) {
    Tile x;
    Tile light;
    Tile y;
    for (int v = 0; v < n; ++v) {
        x[v] = each([&](int i) { return clamp(code[v].c[i], 0, 1); });
    }
    to_light(plan.display, plan.display.forward, plan.conversion, n, x, light, {});
    to_code(plan.out_display, plan.log2, 1, n, light, y);
    for (int v = 0; v < n; ++v) {
        code[v] = each([&](int i) { return y[v].c[i] + (code[v].c[i] - x[v].c[i]); });
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
