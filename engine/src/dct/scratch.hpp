// The memory that the passes of the DCT path work in.
#pragma once

#include <cstddef>

#include "dct/interface.hpp"
#include "runtime/floats.hpp"

namespace screenmatch {

class Scratch {
  public:
    void reserve(const GridPlan& grid, int lanes, int threads);

    [[nodiscard]] float* spectrum() const { return spectrum_; }
    [[nodiscard]] Workspace workspace(int slot) const;
    [[nodiscard]] std::size_t bytes() const { return floats_.bytes(); }

  private:
    Floats floats_;
    float* spectrum_ = nullptr;
    Workspace first_{};
    std::ptrdiff_t per_thread_ = 0;
};

}  // namespace screenmatch
