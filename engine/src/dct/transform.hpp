// The DCT-II and its inverse, on as many lines at once as a vector has lanes.
//
// FFT libraries allocate on each call or fix their vector width when compiled, and this one must do
// neither. The pair is not normalised: forward then inverse multiplies by half the length.
#pragma once

#include "dct/interface.hpp"
#include "simd/native.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

struct Complex {
    Vec re;
    Vec im;
};

SCREENMATCH_INLINE Complex operator+(Complex a, Complex b) {
    return {a.re + b.re, a.im + b.im};
}
SCREENMATCH_INLINE Complex operator-(Complex a, Complex b) {
    return {a.re - b.re, a.im - b.im};
}
SCREENMATCH_INLINE Complex operator*(Complex a, float b) {
    return {a.re * b, a.im * b};
}
SCREENMATCH_INLINE Complex operator*(Complex a, Phasor b) {
    return {fused(a.re, b.re, -(a.im * b.im)), fused(a.re, b.im, a.im * b.re)};
}
SCREENMATCH_INLINE Complex fused(Complex a, float b, Complex c) {
    return {fused(a.re, b, c.re), fused(a.im, b, c.im)};
}
SCREENMATCH_INLINE Complex conjugate(Complex a) {
    return {a.re, -a.im};
}
SCREENMATCH_INLINE Complex times_minus_i(Complex a) {
    return {a.im, -a.re};
}
// Swapping the parts before and after an FFT inverts it.
SCREENMATCH_INLINE Complex swapped(Complex a) {
    return {a.im, a.re};
}

SCREENMATCH_INLINE void butterfly(Complex (&z)[2]) {
    const Complex first = z[0];
    z[0] = first + z[1];
    z[1] = first - z[1];
}

SCREENMATCH_INLINE void butterfly(Complex (&z)[3]) {
    constexpr float kSin = 0.866025404F;  // of a third of a turn
    const Complex total = z[1] + z[2];
    const Complex even = z[0] - total * 0.5F;
    const Complex gap = times_minus_i(z[1] - z[2]);
    z[0] = z[0] + total;
    z[1] = fused(gap, kSin, even);
    z[2] = fused(gap, -kSin, even);
}

SCREENMATCH_INLINE void butterfly(Complex (&z)[4]) {
    const Complex even[2] = {z[0] + z[2], z[0] - z[2]};
    const Complex odd[2] = {z[1] + z[3], times_minus_i(z[1] - z[3])};
    z[0] = even[0] + odd[0];
    z[1] = even[1] + odd[1];
    z[2] = even[0] - odd[0];
    z[3] = even[1] - odd[1];
}

SCREENMATCH_INLINE void butterfly(Complex (&z)[5]) {
    constexpr float kCos[2] = {0.309016994F, -0.809016994F};  // of one and two fifths of a turn
    constexpr float kSin[2] = {0.951056516F, 0.587785252F};
    const Complex total[2] = {z[1] + z[4], z[2] + z[3]};
    const Complex gap[2] = {times_minus_i(z[1] - z[4]), times_minus_i(z[2] - z[3])};
    const Complex even[2] = {z[0] + total[0] * kCos[0] + total[1] * kCos[1],
                             z[0] + total[0] * kCos[1] + total[1] * kCos[0]};
    const Complex odd[2] = {fused(gap[1], kSin[1], gap[0] * kSin[0]),
                            fused(gap[1], -kSin[0], gap[0] * kSin[1])};
    z[0] = z[0] + total[0] + total[1];
    z[1] = even[0] + odd[0];
    z[2] = even[1] + odd[1];
    z[3] = even[1] - odd[1];
    z[4] = even[0] - odd[0];
}

// One decimation-in-frequency pass over `count` points, in blocks of `length`.
template <int Radix>
void fft_pass(const FftPlan& plan, Complex* data, int count, int length) {
    const int span = length / Radix;
    const int stride = plan.size / length;
    const Phasor* twiddle = plan.twiddle;
    for (int j = 0; j < span; ++j) {
        for (int first = j; first < count; first += length) {
            Complex z[Radix];
#pragma GCC unroll 5
            for (int q = 0; q < Radix; ++q) {
                z[q] = data[first + q * span];
            }
            butterfly(z);
#pragma GCC unroll 5
            for (int q = 0; q < Radix; ++q) {
                const int turn = j * q * stride;
                data[first + q * span] = q == 0 || j == 0 ? z[q] : z[q] * twiddle[turn];
            }
        }
    }
}

inline void fft_passes(const FftPlan& plan, Complex* data, int count, int first, int end) {
    for (int pass = first, length = count; pass < end; length /= plan.radix[pass++]) {
        switch (plan.radix[pass]) {
            case 2:
                fft_pass<2>(plan, data, count, length);
                break;
            case 3:
                fft_pass<3>(plan, data, count, length);
                break;
            case 4:
                fft_pass<4>(plan, data, count, length);
                break;
            default:
                fft_pass<5>(plan, data, count, length);
        }
    }
}

// In place; frequency k ends up at plan.position[k].
inline void fft(const FftPlan& plan, Complex* data) {
    if (plan.pass_count == 0) {
        return;
    }
    fft_passes(plan, data, plan.size, 0, 1);
    // Each part is finished while it is in the first-level cache.
    const int part = plan.size / plan.radix[0];
    for (int first = 0; first < plan.size; first += part) {
        fft_passes(plan, data + first, part, 1, plan.pass_count);
    }
}

// line[k] = Re(after[k] sum over n of line[n] before[n] chirp[k - n]), after Bluestein (1970).
inline void chirp_transform(const DctPlan& plan, const Phasor* before, const Phasor* after,
                            Vec* line, Complex* work) {
    const int size = plan.fft.size;
    Complex* product = work + size;
    for (int n = 0; n < size; ++n) {
        work[n] =
            n < plan.size ? Complex{line[n] * before[n].re, line[n] * before[n].im} : Complex{};
    }
    fft(plan.fft, work);
    for (int k = 0; k < size; ++k) {
        product[k] = swapped(work[plan.fft.position[k]] * plan.chirp_spectrum[k]);
    }
    fft(plan.fft, product);
    for (int k = 0; k < plan.size; ++k) {
        line[k] = (swapped(product[plan.fft.position[k]]) * after[k]).re;
    }
}

// Makhoul's (1980) order: the even samples, then the odd ones backwards.
constexpr int folded(int index, int size) {
    return 2 * index < size ? 2 * index : 2 * (size - index) - 1;
}

// With Z the FFT of the folded samples taken in pairs, and M = N / 2:
// X[k] - i X[N - k] = first[k] Z[k] + second[k] conj(Z[M - k]).
inline void dct(const DctPlan& plan, Vec* line, Complex* work) {
    if (plan.chirp) {
        chirp_transform(plan, plan.first, plan.second, line, work);
        return;
    }
    const int size = plan.size;
    const int half = size / 2;
    const int* position = plan.fft.position;
    for (int m = 0; m < half; ++m) {
        work[m] = {line[folded(2 * m, size)], line[folded(2 * m + 1, size)]};
    }
    fft(plan.fft, work);
    const auto pair = [&](int k, Complex own, Complex other) {
        return own * plan.first[k] + conjugate(other) * plan.second[k];
    };
    line[0] = pair(0, work[0], work[0]).re;
    line[half] = pair(half, work[0], work[0]).re;
    for (int k = 1; k < half; ++k) {
        const Complex both = pair(k, work[position[k]], work[position[half - k]]);
        line[k] = both.re;
        line[size - k] = -both.im;
    }
}

inline void inverse_dct(const DctPlan& plan, Vec* line, Complex* work) {
    if (plan.chirp) {
        line[0] *= 0.5F;
        chirp_transform(plan, plan.second, plan.first, line, work);
        return;
    }
    const int size = plan.size;
    const int half = size / 2;
    for (int k = 0; k < half; ++k) {
        const Complex own{line[k], k == 0 ? Vec{} : -line[size - k]};
        const Complex other{line[half - k], line[half + k]};
        const Phasor first{plan.first[k].re, -plan.first[k].im};
        work[k] = swapped(own * first + other * plan.second[half - k]);
    }
    fft(plan.fft, work);
    for (int m = 0; m < half; ++m) {
        const Complex pair = work[plan.fft.position[m]];
        line[folded(2 * m, size)] = pair.im;
        line[folded(2 * m + 1, size)] = pair.re;
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
