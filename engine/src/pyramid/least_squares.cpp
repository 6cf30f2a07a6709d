#include "pyramid/least_squares.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace screenmatch {
namespace {

using Samples = LeastSquares::Samples;

double dot(const Samples& first, const Samples& second) {
    return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

// Takes the part along a unit vector out of `samples`, and returns its size.
double take_out(Samples& samples, const Samples& unit) {
    const double share = dot(samples, unit);
    for (int i = 0; i < LeastSquares::kSamples; ++i) {
        samples[i] -= share * unit[i];
    }
    return share;
}

}  // namespace

LeastSquares::Coefficients LeastSquares::orthonormalise(Samples& term) const {
    const double before = dot(term, term);
    Coefficients shares{};
    for (int i = 0; i < count_; ++i) {
        shares[i] = take_out(term, basis_[i]);
    }
    const double after = dot(term, term);
    const double length = after > 1e-18 * before ? std::sqrt(after) : 0;
    for (double& value : term) {
        value = length > 0 ? value / length : 0;
    }
    shares.at(count_) = length;
    return shares;
}

double LeastSquares::merit(Samples term) const {
    orthonormalise(term);
    const double share = dot(term, residual_);
    return share * share;
}

void LeastSquares::add(Samples term) {
    shares_.at(count_) = orthonormalise(term);
    basis_[count_] = term;
    explained_[count_++] = take_out(residual_, term);
}

double LeastSquares::worst_error() const {
    const auto [lowest, highest] = std::minmax_element(residual_.begin(), residual_.end());
    return std::max(-*lowest, *highest);
}

LeastSquares::Coefficients LeastSquares::solve() const {
    Coefficients result{};
    for (int i = count_ - 1; i >= 0; --i) {
        double rest = explained_[i];
        for (int later = i + 1; later < count_; ++later) {
            rest -= shares_[later][i] * result[later];
        }
        result[i] = shares_[i][i] > 0 ? rest / shares_[i][i] : 0;
    }
    return result;
}

}  // namespace screenmatch
