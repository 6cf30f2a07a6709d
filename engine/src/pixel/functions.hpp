// Logarithms, powers and curves, evaluated from the fits of approximations.hpp.
#pragma once

#include "pixel/interface.hpp"
#include "simd/native.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

constexpr std::uint32_t kBitsOfOne = 0x3f800000;

template <int Degree>
SCREENMATCH_INLINE Vec evaluate(const Polynomial<Degree>& polynomial, Vec x) {
    Vec value = splat(polynomial.c[Degree]);
#pragma GCC unroll 8
    for (int i = Degree - 1; i >= 0; --i) {
        value = value * x + polynomial.c[i];
    }
    return value;
}

SCREENMATCH_INLINE Vec mantissa_of(Vec x) {
    return from_bits((bits_of(x) & 0x7fffffU) | kBitsOfOne);
}

SCREENMATCH_INLINE Vec bits_as_number(Vec x) {
    return __builtin_convertvector(reinterpret_cast<Ints>(x), Vec);
}

#if SCREENMATCH_LANES != 16
SCREENMATCH_INLINE Vec exponent_of(Vec x) {
    return __builtin_convertvector(reinterpret_cast<Ints>(bits_of(x) >> 23U) - 127, Vec);
}
#endif

// The result has no meaning, and may be NaN, unless x > 0.
template <int Degree>
SCREENMATCH_INLINE Vec evaluate(const Log<Degree>& log, Vec x) {
    return exponent_of(x) * log.scale + evaluate(log.mantissa, mantissa_of(x));
}

SCREENMATCH_INLINE Vec exp2(const Exp2& fraction, Vec x) {
#if SCREENMATCH_LANES == 16
    return times_exp2_floor(evaluate(fraction, fraction_of(x)), x);
#else
    // Adding this rounds to a whole number, and leaves it, biased, in the low bits.
    constexpr float kRounder = 0x1.8p23F + 127;
    x = clamp(x, -126.75F, 126.75F);
    const Vec whole = (x - 0.5F) + kRounder;
    return evaluate(fraction, x - (whole - kRounder)) * from_bits(bits_of(whole) << 23U);
#endif
}

template <int Degree>
SCREENMATCH_INLINE Vec evaluate_by_log(const Power<Degree>& power, Vec x) {
    return x > 0 ? exp2(power.exp2, evaluate(power.log, x)) : Vec{};
}

// Whether the two below will not do. Only a display's gamma can be so steep.
template <int Degree>
SCREENMATCH_INLINE bool needs_log(const Power<Degree>& power) {
    return kLanes == 16 && power.steep;
}

template <int Degree>
SCREENMATCH_INLINE Vec evaluate(const Power<Degree>& power, Vec x) {
#if SCREENMATCH_LANES == 16
    const Vec scale =
        look_up(power.high, bits_of(x) >> 27U) * look_up(power.low, bits_of(x) >> 23U);
    return scale * evaluate(power.mantissa, mantissa_of(x));
#else
    return evaluate_by_log(power, x);
#endif
}

// Quicker, for x <= 1. It may give 0 below 2^-30.
template <int Degree>
SCREENMATCH_INLINE Vec evaluate_to_one(const Power<Degree>& power, Vec x) {
#if SCREENMATCH_LANES == 16
    return look_up(power.octave, bits_of(max(x, splat(0x1p-31F))) >> 23U) *
           evaluate(power.mantissa, mantissa_of(x));
#else
    return evaluate(power, x);
#endif
}

// x must lie in the range that the curve was fitted to.
template <unsigned Shift>
SCREENMATCH_INLINE Vec evaluate(const Curve& curve, Vec x) {
    const Bits bits = bits_of(x * curve.scale + 1);
    const Bits piece = bits >> Shift;
    const Vec t = from_bits((bits & ((1U << Shift) - 1)) | kBitsOfOne) - 1;
#if SCREENMATCH_LANES == 16
    const auto coefficient = [&](int degree) { return look_up(curve.by_degree[degree], piece); };
#else
    Vec blocks[8 / kLanes][kLanes];
#pragma GCC unroll 2
    for (int first = 0; first < 8; first += kLanes) {
#pragma GCC unroll 8
        for (int lane = 0; lane < kLanes; ++lane) {
            blocks[first / kLanes][lane] = load(&curve.by_piece[piece[lane] % 32][first]);
        }
        transpose(blocks[first / kLanes]);
    }
    const auto coefficient = [&](int degree) { return blocks[degree / kLanes][degree % kLanes]; };
#endif
    const Vec high = (coefficient(4) * t + coefficient(3)) * t + coefficient(2);
    return (high * t + coefficient(1)) * t + coefficient(0);
}

}  // namespace screenmatch::SCREENMATCH_TARGET
