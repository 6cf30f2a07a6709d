// What reading and writing planes share.
#pragma once

#include "pixel/interface.hpp"
#include "simd/parity.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// Up to this depth, the rounding of a float is far too small to matter to a code.
constexpr int kRoughBits = 12;

template <typename Function>
SCREENMATCH_INLINE auto with_sample(const Image& image, const Function& function) {
    return image.depth == Depth::Byte ? function(std::uint8_t{}) : function(std::uint16_t{});
}

template <typename Sample>
SCREENMATCH_INLINE std::byte* sample_at(std::byte* row, std::ptrdiff_t x) {
    return row + x * std::ptrdiff_t{sizeof(Sample)};
}

SCREENMATCH_INLINE Vec to_floats(Ints codes) {
    return __builtin_convertvector(codes, Vec);
}

template <typename Function>
SCREENMATCH_INLINE Ints by_lane(const Function& function) {
    Ints values{};
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) {
        values[lane] = function(lane);
    }
    return values;
}

}  // namespace screenmatch::SCREENMATCH_TARGET
