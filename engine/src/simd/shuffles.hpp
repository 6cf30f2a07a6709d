// Takes packed pixels apart into a vector for each channel, and puts them together again.
#pragma once

#include "simd/native.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

struct Colour {
    Vec c[3];
};

template <typename Function>
SCREENMATCH_INLINE Colour each(const Function& function) {
    return {{function(0), function(1), function(2)}};
}

// The order of the pixels in a tile's vector. AVX2 shuffles quickly only within each half of a
// vector, which leaves the even pixels in one half and the odd ones in the other.
constexpr int pixel_in(int lane) {
    return kLanes == 8 ? lane % 4 * 2 + lane / 4 : lane;
}

constexpr int lane_of(int pixel) {
    return kLanes == 8 ? pixel % 2 * 4 + pixel / 2 : pixel;
}

struct ToTileOrder {
    static constexpr int from(int lane) { return pixel_in(lane); }
};

struct ToPlainOrder {
    static constexpr int from(int lane) { return lane_of(lane); }
};

// These two work within each span of lanes.
constexpr int kSpan = kLanes == 8 ? 4 : kLanes;

template <int Parity>
struct Unzip {
    static constexpr int from(int lane) {
        const int element = 2 * (lane % kSpan) + Parity;
        return lane / kSpan * kSpan + element % kSpan + element / kSpan * kLanes;
    }
};

template <int Half>
struct Zip {
    static constexpr int from(int lane) {
        return lane / kSpan * kSpan + lane % kSpan / 2 + Half * kSpan / 2 + lane % 2 * kLanes;
    }
};

// RGB takes two shuffles a vector: one from the first two inputs, then one that adds the third.
template <int Channel, bool Third>
struct PickChannel {
    static constexpr int from(int lane) {
        const int element = 3 * lane + Channel;
        if (element >= 2 * kLanes) {
            return Third ? element - kLanes : 0;
        }
        return Third ? lane : element;
    }
};

template <int Part, bool Third>
struct PickPixels {
    static constexpr int from(int lane) {
        const int pixel = (Part * kLanes + lane) / 3;
        const int channel = (Part * kLanes + lane) % 3;
        if (channel == 2) {
            return Third ? kLanes + pixel : 0;
        }
        return Third ? lane : channel * kLanes + pixel;
    }
};

template <template <int, bool> typename Pick>
SCREENMATCH_INLINE Colour shuffle_three(Vec a, Vec b, Vec c) {
    return {{shuffle<Pick<0, true>>(shuffle<Pick<0, false>>(a, b), c),
             shuffle<Pick<1, true>>(shuffle<Pick<1, false>>(a, b), c),
             shuffle<Pick<2, true>>(shuffle<Pick<2, false>>(a, b), c)}};
}

// AVX2 has no shuffle of two vectors, but quick blends. Three vectors of RGB hold each channel once
// in every lane, so there a channel is two blends and one shuffle.
template <int Channel, int Part>
struct BlendIn {
    static constexpr int from(int lane) {
        return lane + ((Part * kLanes + lane) % 3 == Channel ? kLanes : 0);
    }
};

template <int Channel>
struct Gather {
    static constexpr int from(int lane) { return (3 * pixel_in(lane) + Channel) % kLanes; }
};

template <int Channel>
struct Scatter {
    // 3 is its own inverse, modulo 8.
    static constexpr int from(int lane) { return lane_of(3 * (lane + kLanes - Channel) % kLanes); }
};

template <typename Pattern>
SCREENMATCH_INLINE Vec permute(Vec value) {
    return shuffle<Pattern>(value, value);
}

template <int Channel>
SCREENMATCH_INLINE Vec channel_of(Vec a, Vec b, Vec c) {
    return permute<Gather<Channel>>(
        shuffle<BlendIn<Channel, 2>>(shuffle<BlendIn<Channel, 1>>(a, b), c));
}

template <int Part>
SCREENMATCH_INLINE Vec part_of(const Colour& scattered) {
    const auto [red, green, blue] = scattered.c;
    return shuffle<BlendIn<2, Part>>(shuffle<BlendIn<1, Part>>(red, green), blue);
}

SCREENMATCH_INLINE Colour unpack_rgb(Vec a, Vec b, Vec c) {
    if constexpr (kLanes == 8) {
        return {{channel_of<0>(a, b, c), channel_of<1>(a, b, c), channel_of<2>(a, b, c)}};
    }
    return shuffle_three<PickChannel>(a, b, c);
}

SCREENMATCH_INLINE Colour pack_rgb(Vec red, Vec green, Vec blue) {
    if constexpr (kLanes == 8) {
        const Colour scattered{
            {permute<Scatter<0>>(red), permute<Scatter<1>>(green), permute<Scatter<2>>(blue)}};
        return {{part_of<0>(scattered), part_of<1>(scattered), part_of<2>(scattered)}};
    }
    return shuffle_three<PickPixels>(red, green, blue);
}

}  // namespace screenmatch::SCREENMATCH_TARGET
