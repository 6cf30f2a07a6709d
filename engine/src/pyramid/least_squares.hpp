// A small linear fit that grows a term at a time, and allocates nothing.
#pragma once

#include <array>

namespace screenmatch {

class LeastSquares {
  public:
    static constexpr int kSamples = 64;
    static constexpr int kMaxTerms = 24;
    using Samples = std::array<double, kSamples>;
    using Coefficients = std::array<double, kMaxTerms>;

    template <typename Function>
    static Samples sample(const Function& function) {
        Samples samples{};
        for (int i = 0; i < kSamples; ++i) {
            samples[i] = function(i);
        }
        return samples;
    }

    explicit LeastSquares(const Samples& target) : residual_(target) {}

    // How much of the squared error a term would take away.
    [[nodiscard]] double merit(Samples term) const;

    // There must be room for it. A term that adds nothing new gets the coefficient 0.
    void add(Samples term);

    [[nodiscard]] int terms() const { return count_; }
    [[nodiscard]] double worst_error() const;
    [[nodiscard]] Coefficients solve() const;

  private:
    // Leaves of `term` the unit vector that is new, or zeros. Returns the shares taken out.
    Coefficients orthonormalise(Samples& term) const;

    Samples residual_;
    std::array<Samples, kMaxTerms> basis_{};
    std::array<Coefficients, kMaxTerms> shares_{};
    Coefficients explained_{};
    int count_ = 0;
};

}  // namespace screenmatch
