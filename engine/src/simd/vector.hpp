// The vector type that the kernels are written over, from the compiler's own vector extensions.
// This file and native.hpp hold all that differs between instruction sets.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#if defined(__AVX512F__) && defined(SCREENMATCH_TARGET_AVX512)
#define SCREENMATCH_TARGET avx512
#define SCREENMATCH_LANES 16
#elif defined(__AVX2__) && defined(SCREENMATCH_TARGET_AVX2)
#define SCREENMATCH_TARGET avx2
#define SCREENMATCH_LANES 8
#else
#define SCREENMATCH_TARGET baseline
#define SCREENMATCH_LANES 4
#endif

#define SCREENMATCH_INLINE [[gnu::always_inline]] inline

namespace screenmatch::SCREENMATCH_TARGET {

constexpr int kLanes = SCREENMATCH_LANES;

using Vec [[gnu::vector_size(4 * kLanes)]] = float;
using Ints [[gnu::vector_size(4 * kLanes)]] = std::int32_t;  // also what comparisons give
using Bits [[gnu::vector_size(4 * kLanes)]] = std::uint32_t;

SCREENMATCH_INLINE Vec splat(float value) {
    return value - Vec{};
}

SCREENMATCH_INLINE Bits bits_of(Vec value) {
    return reinterpret_cast<Bits>(value);
}

SCREENMATCH_INLINE Vec from_bits(Bits bits) {
    return reinterpret_cast<Vec>(bits);
}

template <typename Value = Vec>
SCREENMATCH_INLINE Value load(const void* address) {
    Value value;
    std::memcpy(&value, address, sizeof value);
    return value;
}

template <typename Value>
SCREENMATCH_INLINE void store(void* address, Value value) {
    std::memcpy(address, &value, sizeof value);
}

SCREENMATCH_INLINE Vec abs(Vec value) {
    return from_bits(bits_of(value) & 0x7fffffffU);
}

SCREENMATCH_INLINE Vec with_sign(Vec magnitude, Vec sign) {
    return from_bits(bits_of(magnitude) | (bits_of(sign) & 0x80000000U));
}

SCREENMATCH_INLINE Bits higher(Bits first, Bits second) {
    return first > second ? first : second;
}

SCREENMATCH_INLINE double sum(Vec value) {
    double total = 0;
    for (int lane = 0; lane < kLanes; ++lane) {
        total += value[lane];
    }
    return total;
}

constexpr int least(int first, int second) {
    return first < second ? first : second;
}

constexpr int greatest(int first, int second) {
    return first > second ? first : second;
}

constexpr int vectors_for(int count) {
    return (count + kLanes - 1) / kLanes;
}

template <typename Pattern, int... Lane>
SCREENMATCH_INLINE Vec shuffle(Vec first, Vec second, std::integer_sequence<int, Lane...> /*all*/) {
#ifdef __clang__
    return __builtin_shufflevector(first, second, Pattern::from(Lane)...);
#else
    return __builtin_shuffle(first, second, Ints{Pattern::from(Lane)...});
#endif
}

// Lane i of the result is lane Pattern::from(i) of the two vectors laid end to end.
template <typename Pattern>
SCREENMATCH_INLINE Vec shuffle(Vec first, Vec second) {
    return shuffle<Pattern>(first, second, std::make_integer_sequence<int, kLanes>{});
}

template <int Size, int Half>
struct SwapBlocks {
    static constexpr int from(int lane) {
        return ((lane & Size) != 0 ? kLanes + lane - Size : lane) + Half * Size;
    }
};

template <int Size = kLanes / 2>
SCREENMATCH_INLINE void transpose(Vec (&rows)[kLanes]) {
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) {
        if ((i & Size) == 0) {
            const Vec upper = rows[i];
            rows[i] = shuffle<SwapBlocks<Size, 0>>(upper, rows[i + Size]);
            rows[i + Size] = shuffle<SwapBlocks<Size, 1>>(upper, rows[i + Size]);
        }
    }
    if constexpr (Size > 1) {
        transpose<Size / 2>(rows);
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
