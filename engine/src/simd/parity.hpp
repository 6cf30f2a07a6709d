// Moves a tile's vector to and from planes, and rows that keep even and odd pixels apart, as halved
// chroma needs them. On AVX2 those are the two halves of the vector, so little has to be shuffled.
#pragma once

#include "simd/shuffles.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

constexpr int kPairs = kLanes / 2;

// Each branch below defines the same functions:
//   load_by_parity    from kPairs even pixels and kPairs odd ones; it may read kLanes of each
//   store_by_parity   to the same
//   load_codes        kLanes bytes or shorts of a plane, in a tile's order
//   load_repeated     the same from kPairs, each of which serves a pair of pixels
//   store_codes       kLanes of them, which must be in range

#if SCREENMATCH_LANES == 8

SCREENMATCH_INLINE Vec load_by_parity(const float* even, const float* odd) {
    return _mm256_set_m128(_mm_loadu_ps(odd), _mm_loadu_ps(even));
}
SCREENMATCH_INLINE void store_by_parity(float* even, float* odd, Vec value) {
    store(even, _mm256_castps256_ps128(value));
    store(odd, _mm256_extractf128_ps(value, 1));
}

// Each half of the result takes the numbered samples from the same half of `samples`.
template <typename Sample>
SCREENMATCH_INLINE Ints pick(__m256i samples, Bits numbers) {
    // A byte with its top bit set picks 0.
    const Bits bytes = sizeof(Sample) == 1 ? numbers + 0x80808000U : numbers * 0x202U + 0x80800100U;
    return reinterpret_cast<Ints>(_mm256_shuffle_epi8(samples, reinterpret_cast<__m256i>(bytes)));
}
template <typename Sample>
SCREENMATCH_INLINE Ints load_codes(const void* from) {
    const __m256i twice = sizeof(Sample) == 1 ? _mm256_set1_epi64x(load<std::int64_t>(from))
                                              : _mm256_broadcastsi128_si256(load<__m128i>(from));
    return pick<Sample>(twice, Bits{0, 2, 4, 6, 1, 3, 5, 7});
}
template <typename Sample>
SCREENMATCH_INLINE Ints load_repeated(const void* from) {
    const __m256i twice = sizeof(Sample) == 1 ? _mm256_set1_epi32(load<std::int32_t>(from))
                                              : _mm256_set1_epi64x(load<std::int64_t>(from));
    return pick<Sample>(twice, Bits{0, 1, 2, 3, 0, 1, 2, 3});
}
template <typename Sample>
SCREENMATCH_INLINE void store_codes(void* to, Ints codes) {
    const auto wide = reinterpret_cast<__m256i>(codes);
    const __m128i shorts =
        _mm256_castsi256_si128(wide) | _mm_slli_epi32(_mm256_extracti128_si256(wide, 1), 16);
    sizeof(Sample) == 1 ? store(to, _mm_cvtsi128_si64(_mm_packus_epi16(shorts, shorts)))
                        : store(to, shorts);
}

#else

struct ByParity {
    static constexpr int from(int lane) { return lane % kPairs * 2 + lane / kPairs; }
};

SCREENMATCH_INLINE Vec load_by_parity(const float* even, const float* odd) {
    return shuffle<Zip<0> >(load(even), load(odd));
}
SCREENMATCH_INLINE void store_by_parity(float* even, float* odd, Vec value) {
    float parted[kLanes];
    store(parted, permute<ByParity>(value));
    std::memcpy(even, parted, kPairs * sizeof(float));
    std::memcpy(odd, parted + kPairs, kPairs * sizeof(float));
}

template <typename Sample>
SCREENMATCH_INLINE Ints load_codes(const void* from) {
    return sizeof(Sample) == 1 ? load_bytes(from) : load_shorts(from);
}
template <typename Sample>
SCREENMATCH_INLINE Ints load_repeated(const void* from) {
    Sample samples[kLanes] = {};
    std::memcpy(samples, from, kPairs * sizeof(Sample));
    const auto codes = reinterpret_cast<Vec>(load_codes<Sample>(samples));
    return reinterpret_cast<Ints>(permute<Zip<0> >(codes));
}
template <typename Sample>
SCREENMATCH_INLINE void store_codes(void* to, Ints codes) {
    sizeof(Sample) == 1 ? store_bytes(to, codes) : store_shorts(to, codes);
}

#endif

}  // namespace screenmatch::SCREENMATCH_TARGET
