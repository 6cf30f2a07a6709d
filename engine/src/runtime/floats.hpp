// Scratch memory. It only ever grows.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "model/numbers.hpp"

namespace screenmatch {

class Floats {
  public:
    // Room for `count` floats from the start of a cache line. What was there may be lost.
    float* reserve(std::ptrdiff_t count) {
        const auto needed = static_cast<std::size_t>(count);
        if (floats_.size() < needed + kLineFloats) {
            floats_ = std::vector<float>();  // frees the old block first
            floats_.resize(needed + kLineFloats);
        }
        void* start = floats_.data();
        std::size_t space = floats_.size() * sizeof(float);
        return static_cast<float*>(
            std::align(kLineFloats * sizeof(float), needed * sizeof(float), start, space));
    }

    [[nodiscard]] std::size_t bytes() const { return floats_.capacity() * sizeof(float); }

  private:
    std::vector<float> floats_;
};

}  // namespace screenmatch
