#include "dct/tables.hpp"

#include <complex>
#include <cstdint>

#include "model/numbers.hpp"

namespace screenmatch {
namespace {

using Complex = std::complex<double>;

int smooth_size(int size) {
    for (;; ++size) {
        int rest = size;
        for (const int factor : {2, 3, 5}) {
            while (rest % factor == 0) {
                rest /= factor;
            }
        }
        if (rest == 1) {
            return size;
        }
    }
}

// exp(-2 pi i numerator / denominator)
Complex turn(std::int64_t numerator, std::int64_t denominator) {
    const auto part = static_cast<double>(numerator % denominator);
    return std::polar(1.0, -2 * kPi * part / static_cast<double>(denominator));
}

Phasor phasor(const Complex& value) {
    return {static_cast<float>(value.real()), static_cast<float>(value.imag())};
}

// The kernels' FFT, slowly and in double precision.
void transform(std::vector<Complex>& data, const FftPlan& fft) {
    std::vector<Complex> next(data.size());
    int length = fft.size;
    for (int pass = 0; pass < fft.pass_count; ++pass) {
        const int radix = fft.radix[pass];
        const int span = length / radix;
        for (int i = 0; i < fft.size; ++i) {
            const int block = i / length * length;
            const int q = (i - block) / span;
            next[i] = 0;
            for (int j = i % span; j < length; j += span) {
                next[i] += data[block + j] * turn(std::int64_t{j} * q, length);
            }
        }
        data.swap(next);
        length = span;
    }
}

}  // namespace

int fast_dct_size(int size) {
    return 2 * smooth_size((size + 1) / 2);
}

DctPlan DctTables::plan(int size) {
    const bool chirp = fast_dct_size(size) != size;
    const FftPlan fft = plan_fft(chirp ? smooth_size(2 * size - 1) : size / 2);
    first_.clear();
    second_.clear();
    if (chirp) {
        plan_chirp(size, fft);
    } else {
        plan_halved(size);
    }
    return {size, chirp, fft, first_.data(), second_.data(), chirp_spectrum_.data()};
}

std::size_t DctTables::bytes() const {
    const std::size_t phasors =
        twiddle_.capacity() + first_.capacity() + second_.capacity() + chirp_spectrum_.capacity();
    return phasors * sizeof(Phasor) + position_.capacity() * sizeof(int);
}

FftPlan DctTables::plan_fft(int size) {
    FftPlan fft{};
    fft.size = size;
    int rest = size;
    // The last pass has no twiddles, which saves most at a large radix.
    for (const int radix : {4, 2, 3, 5}) {
        for (; rest % radix == 0; rest /= radix) {
            fft.radix[fft.pass_count++] = radix;
        }
    }
    twiddle_.resize(size);
    position_.assign(size, 0);
    for (int k = 0; k < size; ++k) {
        twiddle_[k] = phasor(turn(k, size));
        for (int pass = 0, digits = k, span = size; pass < fft.pass_count; ++pass) {
            span /= fft.radix[pass];
            position_[k] += digits % fft.radix[pass] * span;
            digits /= fft.radix[pass];
        }
    }
    fft.twiddle = twiddle_.data();
    fft.position = position_.data();
    return fft;
}

void DctTables::plan_halved(int size) {
    for (int k = 0; k <= size / 2; ++k) {
        const Complex shift = 0.5 * turn(k, std::int64_t{4} * size);
        const Complex odd = Complex(0, 1) * turn(k, size);
        first_.push_back(phasor(shift * (1.0 - odd)));
        second_.push_back(phasor(shift * (1.0 + odd)));
    }
}

void DctTables::plan_chirp(int size, const FftPlan& fft) {
    const std::int64_t period = std::int64_t{4} * size;
    std::vector<Complex> chirp(fft.size);
    for (std::int64_t k = 0; k < size; ++k) {
        first_.push_back(phasor(turn(k * k, period)));
        second_.push_back(phasor(turn(k * k + k, period)));
        chirp[k] = chirp[(fft.size - k) % fft.size] = std::conj(turn(k * k, period));
    }
    transform(chirp, fft);
    chirp_spectrum_.resize(fft.size);
    for (int k = 0; k < fft.size; ++k) {
        chirp_spectrum_[k] = phasor(chirp[fft.position[k]] / static_cast<double>(fft.size));
    }
}

}  // namespace screenmatch
