// Gives each pixel the share of its change that a mask says.
#pragma once

#include "pixel/tile.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// The shares of `count` pixels from (x, y) on, given the Format of one of the mask's samples.
template <typename Sample>
void read_shares(const Mask& mask, int x, int y, int count, Plane& shares) {
    constexpr std::ptrdiff_t kBytes = Sample::kSampleBytes;
    const Image& image = mask.image;
    std::byte samples[kTilePixels * kBytes] = {};
    const int first = greatest(x, mask.x);
    const int end = least(x + count, mask.x + image.width);
    if (first < end && y >= mask.y && y < mask.y + image.height) {
        const std::ptrdiff_t step = image.channels * kBytes;
        const std::byte* from = image.data + (y - mask.y) * image.row_bytes +
                                (first - mask.x) * step + mask.channel * kBytes;
        std::byte* to = samples + (first - x) * kBytes;
        if (image.channels == 1) {
            std::memcpy(to, from, (end - first) * kBytes);
        } else {
            for (int i = 0; i < end - first; ++i) {
                std::memcpy(to + i * kBytes, from + i * step, kBytes);
            }
        }
    }
    for (int v = 0; v < vectors_for(count); ++v) {
        const Vec share = clamp(permute<ToTileOrder>(Sample::read(samples, v)), 0, 1);
        shares[v] = mask.invert ? 1 - share : share;
    }
}

// A share of 0 gives the very bits of `unchanged`, and a share of 1 those of `result`.
inline void mix(const Mask& mask, int x, int y, int count, const Tile& unchanged, Tile& result) {
    Plane shares;
    with_depth(mask.image.depth,
               [&](auto sample) { read_shares<decltype(sample)>(mask, x, y, count, shares); });
    for (int v = 0; v < vectors_for(count); ++v) {
        result[v] = each([&](int i) {
            const Vec from = unchanged[v].c[i];
            const Vec change = (result[v].c[i] - from) * shares[v];
            // A bad pixel's change is NaN.
            return shares[v] == 1 ? result[v].c[i] : (abs(change) > 0 ? from + change : from);
        });
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
