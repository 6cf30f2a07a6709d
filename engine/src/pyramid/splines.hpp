// What resampling to a level of the pyramid and back does to each frequency, along one axis.
#pragma once

#include <functional>
#include <optional>

#include "pyramid/interface.hpp"
#include "pyramid/least_squares.hpp"

namespace screenmatch {

// At a spacing of 1 it is the identity.
Spline make_spline(int spacing);

class Resampling {
  public:
    // A spline of the given spacing, and then that many halvings.
    Resampling(int first_spacing, int halvings);

    [[nodiscard]] int spacing() const { return spacing_; }  // in pixels

    // The worst error that aliasing leaves in a gain, given at cycles per pixel.
    [[nodiscard]] double aliasing(const std::function<double(double)>& gain) const;

    // The shortest filter that, with the resampling, makes a Gaussian of `sigma` pixels.
    [[nodiscard]] std::optional<Fir> gaussian(double sigma, double tolerance) const;

  private:
    int spacing_;
    // Shares of the power, up to the level's Nyquist frequency: of the frequency itself, of its
    // nearest alias, and of it with all its aliases.
    LeastSquares::Samples own_{};
    LeastSquares::Samples mirrored_{};
    LeastSquares::Samples total_{};
};

}  // namespace screenmatch
