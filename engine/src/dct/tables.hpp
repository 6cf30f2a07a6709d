// The tables of a DCT of any length.
#pragma once

#include <vector>

#include "dct/interface.hpp"

namespace screenmatch {

// The least length from `size` up that needs no chirp: twice a product of 2, 3 and 5.
int fast_dct_size(int size);

class DctTables {
  public:
    // The plan points into this object, until the next call.
    DctPlan plan(int size);

    [[nodiscard]] std::size_t bytes() const;

  private:
    FftPlan plan_fft(int size);
    void plan_halved(int size);
    void plan_chirp(int size, const FftPlan& fft);

    std::vector<Phasor> twiddle_;
    std::vector<int> position_;
    std::vector<Phasor> first_;
    std::vector<Phasor> second_;
    std::vector<Phasor> chirp_spectrum_;
};

}  // namespace screenmatch
