// Fits the polynomials and tables with which the kernels evaluate powers and curves.
//
// Every fit passes through both ends of its interval, so pieces join and ramps stay monotonic.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "model/numbers.hpp"
#include "pixel/interface.hpp"

namespace screenmatch {

// Interpolates `function` at the Chebyshev-Lobatto points from `low` to `high`.
template <int Degree, typename Function>
Polynomial<Degree> fit(const Function& function, double low, double high) {
    std::array<double, Degree + 1> node{};
    std::array<double, Degree + 1> c{};
    for (int i = 0; i <= Degree; ++i) {
        node[i] = low + (high - low) * (1 - std::cos(kPi * i / Degree)) / 2;
        c[i] = function(node[i]);
    }
    // Newton's divided differences, and then their expansion into powers of x.
    for (int order = 1; order <= Degree; ++order) {
        for (int i = Degree; i >= order; --i) {
            c[i] = (c[i] - c[i - 1]) / (node[i] - node[i - order]);
        }
    }
    for (int order = Degree - 1; order >= 0; --order) {
        for (int i = order; i < Degree; ++i) {
            c[i] -= node[order] * c[i + 1];
        }
    }
    Polynomial<Degree> polynomial{};
    for (int i = 0; i <= Degree; ++i) {
        polynomial.c[i] = static_cast<float>(c[i]);
    }
    return polynomial;
}

template <int Degree>
void fit_log(Log<Degree>& log, double scale, double offset = 0) {
    log.scale = static_cast<float>(scale);
    log.mantissa = fit<Degree>([&](double m) { return scale * std::log2(m) + offset; }, 1, 2);
}

Exp2 fit_exp2();
template <int Degree>
void fit_power(Power<Degree>& power, double exponent, double factor = 1) {
    for (int i = 0; i < 16; ++i) {
        power.low[i] = static_cast<float>(std::exp2((i - 15) * exponent));
        // The first entry covers zero, and those after the sixteenth the negative numbers.
        const double high = i == 0 ? 0 : factor * std::exp2((16 * i - 112) * exponent);
        power.high[i] =
            static_cast<float>(std::min<double>(high, std::numeric_limits<float>::max()));
        power.high[16 + i] = 0;
    }
    for (int i = 0; i < 32; ++i) {
        power.octave[i] = i == 0 ? 0 : static_cast<float>(factor * std::exp2((i - 31) * exponent));
    }
    power.mantissa = fit<Degree>([&](double m) { return std::pow(m, exponent); }, 1, 2);
    power.steep = exponent > 4;
    fit_log(power.log, exponent, std::log2(factor));
    power.exp2 = fit_exp2();
}

// Covers x from 0 to `top`, with 2^(23 - shift) pieces per octave.
Curve fit_curve(double (*function)(double), double top, unsigned shift);

}  // namespace screenmatch
