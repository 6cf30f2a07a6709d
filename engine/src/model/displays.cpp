#include "model/displays.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>

#include "model/limits.hpp"

namespace screenmatch {
namespace {

constexpr Matrix kCat02{
    {{0.7328, 0.4296, -0.1624}, {-0.7036, 1.6975, 0.0061}, {0.0030, 0.0136, 0.9834}}};

constexpr double kSrgbExponent = 2.4;
constexpr double kHlgSystemGamma = 1.2;

constexpr double kMaxMatrixRow = 1000;  // beyond it, single precision is not enough

constexpr double kPqM1 = 2610.0 / 16384;
constexpr double kPqM2 = 2523.0 / 32;
constexpr double kPqC1 = 3424.0 / 4096;
constexpr double kPqC2 = 2413.0 / 128;
constexpr double kPqC3 = 2392.0 / 128;

// The binding stops compiling when a field is added, so none can slip past the plan cache.
auto fields(const Display& display) {
    const auto& [transfer, gamma, chromaticities, xyz_scale] = display;
    return std::tie(transfer, gamma, chromaticities, xyz_scale);
}

auto fields(const WorkingSpace& space) {
    const auto& [curve, matrix] = space;
    const auto& [scale, shift, offset, knee, knee_code, toe_slope, is_signed] = curve;
    return std::tie(scale, shift, offset, knee, knee_code, toe_slope, is_signed, matrix);
}

}  // namespace

Matrix multiply(const Matrix& left, const Matrix& right) {
    Matrix product{};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            for (int k = 0; k < 3; ++k) {
                product[i][j] += left[i][k] * right[k][j];
            }
        }
    }
    return product;
}

Matrix inverse(const Matrix& matrix) {
    const auto cofactor = [&](int i, int j) {
        const auto& first = matrix[(i + 1) % 3];
        const auto& second = matrix[(i + 2) % 3];
        return first[(j + 1) % 3] * second[(j + 2) % 3] - first[(j + 2) % 3] * second[(j + 1) % 3];
    };
    double determinant = 0;
    for (int j = 0; j < 3; ++j) {
        determinant += matrix[0][j] * cofactor(0, j);
    }
    Matrix result{};
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            result[i][j] = cofactor(j, i) / determinant;
        }
    }
    return result;
}

void check(const Display& display) {
    require("the display's gamma", exponent_of(display), spec::kGammas);
    const Matrix cones = cone_matrix(display);
    for (const Matrix& matrix : {cones, inverse(cones)}) {
        for (const auto& row : matrix) {
            const double size = std::abs(row[0]) + std::abs(row[1]) + std::abs(row[2]);
            if (std::isnan(size) || size > kMaxMatrixRow) {
                throw std::invalid_argument("the display's primaries and white span no gamut.");
            }
        }
    }
}

bool is_hdr(const Display& display) {
    return display.transfer == Transfer::Pq || display.transfer == Transfer::Hlg;
}

bool operator==(const Display& first, const Display& second) {
    return fields(first) == fields(second);
}

bool operator==(const WorkingSpace& first, const WorkingSpace& second) {
    return fields(first) == fields(second);
}

double exponent_of(const Display& display) {
    switch (display.transfer) {
        case Transfer::Srgb:
            return kSrgbExponent;
        case Transfer::Pq:
            return 1;
        case Transfer::Hlg:
            return kHlgSystemGamma;
        default:
            return display.gamma;
    }
}

Matrix cone_matrix(const Display& display) {
    const auto xyz = [&](std::size_t point, int row) {
        const double x = display.chromaticities[2 * point];
        const double y = display.chromaticities[2 * point + 1];
        return std::array{x, y, 1 - x - y}[row];
    };
    Matrix primaries{};
    for (int i = 0; i < 3; ++i) {
        primaries[i] = {xyz(0, i), xyz(1, i), xyz(2, i)};
    }
    // Scale each primary by its share of white.
    const Matrix shares = inverse(primaries);
    for (int j = 0; j < 3; ++j) {
        for (auto& row : primaries) {
            row[j] *=
                shares[j][0] * xyz(3, 0) + shares[j][1] * xyz(3, 1) + shares[j][2] * xyz(3, 2);
        }
    }
    Matrix cones = multiply(kCat02, primaries);
    for (auto& row : cones) {
        const double white = row[0] + row[1] + row[2];
        for (int j = 0; j < 3; ++j) {
            row[j] /= white;
            if (display.xyz_scale != 0) {
                row[j] *= display.xyz_scale * xyz(3, 1) / xyz(3, j);
            }
        }
    }
    return cones;
}

double srgb_light(double code) {
    const double curved = std::pow((code + kSrgbOffset) / (1 + kSrgbOffset), kSrgbExponent);
    return code > kSrgbKnee * kSrgbSlope ? curved : code / kSrgbSlope;
}

double hlg_scene_light(double code) {
    return (std::exp((code - kHlgC) / kHlgA) + kHlgB) / 12;
}

double pq_light(double code) {
    const double root = std::pow(code, 1 / kPqM2);
    return kPqTopLight * std::pow(std::max(root - kPqC1, 0.0) / (kPqC2 - kPqC3 * root), 1 / kPqM1);
}

double pq_code(double light) {
    const double root = std::pow(light / kPqTopLight, kPqM1);
    return light > 0 ? std::pow((kPqC1 + kPqC2 * root) / (1 + kPqC3 * root), kPqM2) : 0;
}

}  // namespace screenmatch
