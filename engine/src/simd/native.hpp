// The few operations for which an instruction set has something better than the compiler finds.
#pragma once

#include "simd/vector.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#else
#error "The engine supports x86-64 and 64-bit ARM."
#endif

namespace screenmatch::SCREENMATCH_TARGET {

// Each branch below defines the same functions:
//   min, max          of numbers that are not NaN
//   rsqrt             1 / sqrt(x) to 14 bits or better
//   rough_rsqrt       to 11 bits or better, with results that differ between makers
//   load_*, store_*   kLanes integers, which must be in range, or half floats

#if SCREENMATCH_LANES == 16

SCREENMATCH_INLINE Vec min(Vec a, Vec b) {
    return _mm512_min_ps(a, b);
}
SCREENMATCH_INLINE Vec max(Vec a, Vec b) {
    return _mm512_max_ps(a, b);
}
SCREENMATCH_INLINE Vec sqrt(Vec x) {
    return _mm512_sqrt_ps(x);
}
SCREENMATCH_INLINE Vec reciprocal(Vec x) {
    return _mm512_rcp14_ps(x);
}
SCREENMATCH_INLINE Vec rsqrt(Vec x) {
    return _mm512_rsqrt14_ps(x);
}
SCREENMATCH_INLINE Vec rough_rsqrt(Vec x) {
    return rsqrt(x);
}
SCREENMATCH_INLINE bool any(Ints mask) {
    return _mm512_movepi32_mask(reinterpret_cast<__m512i>(mask)) != 0;
}
SCREENMATCH_INLINE Ints load_bytes(const void* from) {
    return reinterpret_cast<Ints>(_mm512_cvtepu8_epi32(load<__m128i>(from)));
}
SCREENMATCH_INLINE Ints load_shorts(const void* from) {
    return reinterpret_cast<Ints>(_mm512_cvtepu16_epi32(load<__m256i>(from)));
}
SCREENMATCH_INLINE Vec load_halves(const void* from) {
    return _mm512_cvtph_ps(load<__m256i>(from));
}
SCREENMATCH_INLINE void store_bytes(void* to, Ints value) {
    store(to, _mm512_cvtepi32_epi8(reinterpret_cast<__m512i>(value)));
}
SCREENMATCH_INLINE void store_shorts(void* to, Ints value) {
    store(to, _mm512_cvtepi32_epi16(reinterpret_cast<__m512i>(value)));
}
SCREENMATCH_INLINE void store_halves(void* to, Vec value) {
    store(to, _mm512_cvtps_ph(value, _MM_FROUND_TO_NEAREST_INT));
}

// Only this set can look up tables in registers, and split and scale floats in one instruction.
SCREENMATCH_INLINE Vec look_up(const float (&table)[16], Bits index) {
    return _mm512_permutexvar_ps(reinterpret_cast<__m512i>(index), load(table));
}
SCREENMATCH_INLINE Vec look_up(const float (&table)[32], Bits index) {
    return _mm512_permutex2var_ps(load(table), reinterpret_cast<__m512i>(index), load(table + 16));
}
SCREENMATCH_INLINE Vec exponent_of(Vec x) {
    return _mm512_getexp_ps(x);
}
SCREENMATCH_INLINE Vec fraction_of(Vec x) {
    return _mm512_reduce_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}
SCREENMATCH_INLINE Vec times_exp2_floor(Vec value, Vec x) {
    return _mm512_scalef_ps(value, x);
}

#elif SCREENMATCH_LANES == 8

SCREENMATCH_INLINE Vec min(Vec a, Vec b) {
    return _mm256_min_ps(a, b);
}
SCREENMATCH_INLINE Vec max(Vec a, Vec b) {
    return _mm256_max_ps(a, b);
}
SCREENMATCH_INLINE Vec sqrt(Vec x) {
    return _mm256_sqrt_ps(x);
}
SCREENMATCH_INLINE Vec rsqrt(Vec x) {
    return 1 / sqrt(x);
}
SCREENMATCH_INLINE Vec rough_rsqrt(Vec x) {
    return _mm256_rsqrt_ps(x);
}
SCREENMATCH_INLINE bool any(Ints mask) {
    return _mm256_movemask_ps(reinterpret_cast<Vec>(mask)) != 0;
}
SCREENMATCH_INLINE Ints load_bytes(const void* from) {
    return reinterpret_cast<Ints>(
        _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(load<std::int64_t>(from))));
}
SCREENMATCH_INLINE Ints load_shorts(const void* from) {
    return reinterpret_cast<Ints>(_mm256_cvtepu16_epi32(load<__m128i>(from)));
}
SCREENMATCH_INLINE Vec load_halves(const void* from) {
    return _mm256_cvtph_ps(load<__m128i>(from));
}
SCREENMATCH_INLINE __m128i narrow(Ints value) {
    const auto wide = reinterpret_cast<__m256i>(value);
    return _mm_packus_epi32(_mm256_castsi256_si128(wide), _mm256_extracti128_si256(wide, 1));
}
SCREENMATCH_INLINE void store_bytes(void* to, Ints value) {
    store(to, _mm_cvtsi128_si64(_mm_packus_epi16(narrow(value), narrow(value))));
}
SCREENMATCH_INLINE void store_shorts(void* to, Ints value) {
    store(to, narrow(value));
}
SCREENMATCH_INLINE void store_halves(void* to, Vec value) {
    store(to, _mm256_cvtps_ph(value, _MM_FROUND_TO_NEAREST_INT));
}

#elif defined(__aarch64__)

SCREENMATCH_INLINE Vec min(Vec a, Vec b) {
    return vminnmq_f32(a, b);
}
SCREENMATCH_INLINE Vec max(Vec a, Vec b) {
    return vmaxnmq_f32(a, b);
}
SCREENMATCH_INLINE Vec sqrt(Vec x) {
    return vsqrtq_f32(x);
}
SCREENMATCH_INLINE Vec rsqrt(Vec x) {
    const float32x4_t estimate = vrsqrteq_f32(x);
    return vmulq_f32(estimate, vrsqrtsq_f32(vmulq_f32(x, estimate), estimate));
}
SCREENMATCH_INLINE Vec rough_rsqrt(Vec x) {
    return rsqrt(x);
}
SCREENMATCH_INLINE bool any(Ints mask) {
    return vminvq_s32(mask) != 0;
}
SCREENMATCH_INLINE Ints load_bytes(const void* from) {
    const uint16x8_t shorts = vmovl_u8(vcreate_u8(load<std::uint32_t>(from)));
    return vreinterpretq_s32_u32(vmovl_u16(vget_low_u16(shorts)));
}
SCREENMATCH_INLINE Ints load_shorts(const void* from) {
    return vreinterpretq_s32_u32(vmovl_u16(load<uint16x4_t>(from)));
}
SCREENMATCH_INLINE Vec load_halves(const void* from) {
    return vcvt_f32_f16(load<float16x4_t>(from));
}
SCREENMATCH_INLINE void store_bytes(void* to, Ints value) {
    const uint16x4_t shorts = vqmovun_s32(value);
    store(to, vget_lane_u32(vreinterpret_u32_u8(vmovn_u16(vcombine_u16(shorts, shorts))), 0));
}
SCREENMATCH_INLINE void store_shorts(void* to, Ints value) {
    store(to, vqmovun_s32(value));
}
SCREENMATCH_INLINE void store_halves(void* to, Vec value) {
    store(to, vcvt_f16_f32(value));
}

#else  // SSE2

SCREENMATCH_INLINE Vec min(Vec a, Vec b) {
    return _mm_min_ps(a, b);
}
SCREENMATCH_INLINE Vec max(Vec a, Vec b) {
    return _mm_max_ps(a, b);
}
SCREENMATCH_INLINE Vec sqrt(Vec x) {
    return _mm_sqrt_ps(x);
}
SCREENMATCH_INLINE Vec rsqrt(Vec x) {
    return 1 / sqrt(x);
}
SCREENMATCH_INLINE Vec rough_rsqrt(Vec x) {
    return _mm_rsqrt_ps(x);
}
SCREENMATCH_INLINE bool any(Ints mask) {
    return _mm_movemask_ps(reinterpret_cast<Vec>(mask)) != 0;
}
SCREENMATCH_INLINE Ints widen(__m128i shorts) {
    return reinterpret_cast<Ints>(_mm_unpacklo_epi16(shorts, __m128i{}));
}
SCREENMATCH_INLINE Ints load_bytes(const void* from) {
    return widen(_mm_unpacklo_epi8(_mm_cvtsi32_si128(load<std::int32_t>(from)), __m128i{}));
}
SCREENMATCH_INLINE Ints load_shorts(const void* from) {
    return widen(_mm_cvtsi64_si128(load<std::int64_t>(from)));
}
SCREENMATCH_INLINE __m128i narrow(Ints value) {
    // The only pack saturates as signed, so the low halves are first extended as if signed.
    const auto extended = _mm_srai_epi32(_mm_slli_epi32(reinterpret_cast<__m128i>(value), 16), 16);
    return _mm_packs_epi32(extended, extended);
}
SCREENMATCH_INLINE void store_bytes(void* to, Ints value) {
    store(to, _mm_cvtsi128_si32(_mm_packus_epi16(narrow(value), narrow(value))));
}
SCREENMATCH_INLINE void store_shorts(void* to, Ints value) {
    store(to, _mm_cvtsi128_si64(narrow(value)));
}

// Half floats by hand. The exponents' biases differ by 112, and 2^-24 is a subnormal half's step.
SCREENMATCH_INLINE Vec load_halves(const void* from) {
    const Ints half = load_shorts(from);
    const Ints size = half & 0x7fff;
    const Ints normal = (size << 13) + (112 << 23);
    const Vec large = reinterpret_cast<Vec>(size >= 0x7c00 ? normal | 0x7f800000 : normal);
    const Vec value = size < 0x400 ? __builtin_convertvector(size, Vec) * 0x1p-24F : large;
    return with_sign(value, from_bits(reinterpret_cast<Bits>(half) << 16U));
}
SCREENMATCH_INLINE void store_halves(void* to, Vec value) {
    const auto size = reinterpret_cast<Ints>(abs(value));
    const auto subnormal = reinterpret_cast<Ints>(_mm_cvtps_epi32(abs(value) * 0x1p24F));
    const Ints to_even = 0xfff + ((size >> 13) & 1);
    const Ints normal = (size - (112 << 23) + to_even) >> 13;
    const Ints special = size > 0x7f800000 ? 0x7e00 | ((size >> 13) & 0x3ff) : 0x7c00 + Ints{};
    const Ints half = size < (113 << 23) ? subnormal : (normal < 0x7c00 ? normal : special);
    store_shorts(to, half | reinterpret_cast<Ints>((bits_of(value) >> 16U) & 0x8000U));
}

#endif

#if SCREENMATCH_LANES != 16
SCREENMATCH_INLINE Vec reciprocal(Vec x) {
    return 1 / x;
}
#endif

// To 11 bits or better.
SCREENMATCH_INLINE Vec rough_reciprocal(Vec x) {
#if SCREENMATCH_LANES == 8
    return _mm256_rcp_ps(x);
#else
    return reciprocal(x);
#endif
}

// To within rounding, for x > 0. Estimates will not do before the last step: where a channel's
// light ends near 0, the curve makes several codes of their error. AVX-512 divides slowly, so it
// refines its estimates.
SCREENMATCH_INLINE Vec fine_reciprocal(Vec x) {
    const Vec value = reciprocal(x);
    return kLanes == 16 ? value + value * (1 - x * value) : value;
}
SCREENMATCH_INLINE Vec fine_sqrt(Vec x) {
    if constexpr (kLanes == 16) {
        const Vec inverse = rsqrt(x);
        const Vec root = x * inverse;
        return root * (1.5F - 0.5F * inverse * root);
    }
    return sqrt(x);
}
SCREENMATCH_INLINE Vec over_root(Vec value, Vec x) {
    if constexpr (kLanes > 4) {
        const Vec inverse = rough_rsqrt(x);
        return value * inverse * (1.5F - 0.5F * x * inverse * inverse);
    }
    return value / sqrt(x);
}

// Keeps the compiler from fusing the product that gave x into a later sum, which would leave a
// difference between two equal values.
SCREENMATCH_INLINE Vec rounded(Vec x) {
#ifdef __x86_64__
    __asm__("" : "+v"(x));
#else
    __asm__("" : "+w"(x));
#endif
    return x;
}

// a b + c, in one step where the processor can. Where a sum has two products, or a product two
// sums, GCC and Clang would otherwise fuse differently, and their builds give different pixels.
SCREENMATCH_INLINE Vec fused(Vec a, float b, Vec c) {
#if SCREENMATCH_LANES == 16
    return _mm512_fmadd_ps(a, splat(b), c);
#elif SCREENMATCH_LANES == 8
    return _mm256_fmadd_ps(a, splat(b), c);
#else
    return a * b + c;
#endif
}

// 0 for NaN too: x86 gives its second operand then, and ARM the one that is a number.
SCREENMATCH_INLINE Vec positive_part(Vec x) {
    return max(x, Vec{});
}

// As max and min, for a bound that is not negative. Such floats are in order as integers too, and
// on AMD's cores comparing those leaves the multipliers free.
SCREENMATCH_INLINE Vec at_least(Vec x, Vec bound) {
#if SCREENMATCH_LANES == 8
    return _mm256_castsi256_ps(
        _mm256_max_epi32(_mm256_castps_si256(x), _mm256_castps_si256(bound)));
#else
    return max(x, bound);
#endif
}
SCREENMATCH_INLINE Vec at_most(Vec x, Vec bound) {
#if SCREENMATCH_LANES == 8
    return _mm256_castsi256_ps(
        _mm256_min_epi32(_mm256_castps_si256(x), _mm256_castps_si256(bound)));
#else
    return min(x, bound);
#endif
}

SCREENMATCH_INLINE Vec clamp(Vec x, float low, float high) {
    return min(max(x, splat(low)), splat(high));
}

}  // namespace screenmatch::SCREENMATCH_TARGET
