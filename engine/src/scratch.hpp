// The memory that the passes work in. It only ever grows.
#pragma once

#include <cstddef>
#include <vector>

#include "kernels/interface.hpp"

namespace screenmatch {

class Floats {
  public:
    // Room for `count` floats from the start of a cache line. What was there may be lost.
    float* reserve(std::ptrdiff_t count);

    [[nodiscard]] std::size_t bytes() const { return floats_.capacity() * sizeof(float); }

  private:
    std::vector<float> floats_;
};

// That of the transform's path.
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
