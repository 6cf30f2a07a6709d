// Filters and resamples rows of floats. Every row has room for whole blocks, and what lies past its
// end is worked on too, but is never used.
#pragma once

#include "pixel/tile.hpp"
#include "pyramid/interface.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// Where `index` falls among `count` samples that are mirrored at both ends, again and again.
constexpr int mirror(int index, int count) {
    index = index < 0 ? -1 - index : index;
    index = index < 2 * count ? index : index % (2 * count);
    return index < count ? index : 2 * count - 1 - index;
}

inline void mirror_ends(float* row, int count, int margin) {
    for (int i = 1; i <= margin; ++i) {
        row[-i] = row[mirror(-i, count)];
        row[count - 1 + i] = row[mirror(count - 1 + i, count)];
    }
}

// A weighted sum of rows. Along a row, the terms are that row from different starts.
template <int Most>
class RowSum {  // NOLINT(*-member-init): `add` fills the part that is used
  public:
    void add(const float* row, float weight) { terms_[count_++] = {row, weight}; }

    void write(float* __restrict out, int width) const {
        constexpr int kSums = 8;
        static_assert(kRowBlock % (kSums * kLanes) == 0);
        for (int x = 0; x < width; x += kSums * kLanes) {
            Vec sums[kSums] = {};
            for (int term = 0; term < count_; ++term) {
                const float* from = terms_[term].row + x;
#pragma GCC unroll 8
                for (std::ptrdiff_t i = 0; i < kSums; ++i) {
                    sums[i] += terms_[term].weight * load(from + i * kLanes);
                }
            }
#pragma GCC unroll 8
            for (std::ptrdiff_t i = 0; i < kSums; ++i) {
                store(out + x + i * kLanes, sums[i]);
            }
        }
    }

  private:
    struct Term {
        const float* row;
        float weight;
    };

    Term terms_[Most];
    int count_ = 0;
};

// Rows at full width hold each vector's pixels in a tile's order; all others are in plain order.
enum class Order : std::uint8_t { Plain, Tile };

template <int Parity>
struct EveryOtherPixel {
    static constexpr int from(int lane) {
        const int sample = 2 * lane + Parity;
        return sample / kLanes * kLanes + lane_of(sample % kLanes);
    }
};

// Puts the pairs of lanes in order after Unzip, which on AVX2 works within each half.
struct JoinSpans {
    static constexpr int from(int lane) {
        return kLanes == 8 ? lane / 2 % 2 * 4 + lane / 4 * 2 + lane % 2 : lane;
    }
};

template <Order Kept, int Parity>
SCREENMATCH_INLINE Vec every_other(Vec first, Vec second) {
    if constexpr (Kept == Order::Plain) {
        return permute<JoinSpans>(rounded(shuffle<Unzip<Parity>>(first, second)));
    }
    return shuffle<EveryOtherPixel<Parity>>(first, second);
}

template <Order Kept, int Half>
struct ByTurns {
    static constexpr int from(int lane) {
        const int sample = Half * kLanes + (Kept == Order::Plain ? lane : pixel_in(lane));
        return sample / 2 + sample % 2 * kLanes;
    }
};

template <typename Pattern>
void reorder(const float* from, int width, float* to) {
    for (int x = 0; x < width; x += kLanes) {
        store(to + x, permute<Pattern>(load(from + x)));
    }
}

// `even` and `odd` are scratch rows. `out` may be `row`, and may run on into its mirror image.
template <Order Kept>
void halve(const Spline& half, const float* row, int width, float* __restrict even,
           float* __restrict odd, float* out, int out_width) {
    for (std::ptrdiff_t x = 0; 2 * x < width; x += kLanes) {
        const Vec first = load(row + 2 * x);
        const Vec second = load(row + 2 * x + kLanes);
        store(even + x, every_other<Kept, 0>(first, second));
        store(odd + x, every_other<Kept, 1>(first, second));
    }
    const auto sample = [&](int i) -> float& {
        return (i & 1) == 0 ? even[i / 2] : odd[(i - 1) / 2];
    };
    for (int i = -2; i < 2 * out_width + 2; i = i == -1 ? width : i + 1) {
        sample(i) = sample(mirror(i, width));
    }
    const float far = half.weight[0];
    const float near = half.weight[1];
    const float nearest = half.weight[2];
    for (int x = 0; x < out_width; x += kLanes) {
        store(out + x, far * (load(even + x - 1) + load(odd + x + 1)) +
                           near * (load(odd + x - 1) + load(even + x + 1)) +
                           nearest * (load(even + x) + load(odd + x)));
    }
}

// Interpolates `out_width` samples from the point that `row` starts at, which needs its neighbours.
template <Order Kept>
void twice(const Spline& half, const float* __restrict row, float* __restrict out, int out_width) {
    const float far = 2 * half.weight[0];
    const float near = 2 * half.weight[1];
    for (std::ptrdiff_t x = 0; 2 * x < out_width; x += kLanes) {
        const Vec own = load(row + x);
        const Vec to_left = load(row + x - 1) - own;
        const Vec to_right = load(row + x + 1) - own;
        const Vec even = own + near * to_left + far * to_right;
        const Vec odd = own + near * to_right + far * to_left;
        store(out + 2 * x, shuffle<ByTurns<Kept, 0>>(even, odd));
        store(out + 2 * x + kLanes, shuffle<ByTurns<Kept, 1>>(even, odd));
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
