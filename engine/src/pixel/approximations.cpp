#include "pixel/approximations.hpp"

namespace screenmatch {

Exp2 fit_exp2() {
    return fit<4>([](double x) { return std::exp2(x); }, 0, 1);
}

Curve fit_curve(double (*function)(double), double top, unsigned shift) {
    const int per_octave = 1 << (23 - shift);
    const int octaves = 32 / per_octave;
    Curve curve{};
    // Just short of the last piece's end, where the index would wrap round.
    curve.scale = static_cast<float>((std::exp2(octaves) - 1) * 0.999 / top);
    for (int piece = 0; piece < 32; ++piece) {
        const int octave = piece / per_octave;
        const double width = 1.0 / per_octave;
        const double start = 1 + (piece % per_octave) * width;
        const Polynomial<4> polynomial = fit<4>(
            [&](double t) { return function((std::ldexp(start + t, octave) - 1) / curve.scale); },
            0, width);
        const int index = (127 * per_octave + piece) % 32;  // the exponent's bias is 127
        for (int degree = 0; degree <= 4; ++degree) {
            curve.by_degree[degree][index] = curve.by_piece[index][degree] = polynomial.c[degree];
        }
    }
    return curve;
}

}  // namespace screenmatch
