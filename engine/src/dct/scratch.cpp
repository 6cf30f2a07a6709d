#include "dct/scratch.hpp"

#include <algorithm>

#include "model/numbers.hpp"

namespace screenmatch {
namespace {

std::ptrdiff_t whole_lines(std::ptrdiff_t floats) {
    return (floats + kLineFloats - 1) / kLineFloats * kLineFloats;
}

}  // namespace

void Scratch::reserve(const GridPlan& grid, int lanes, int threads) {
    // A row has a vector to spare, for windows that start off a vector's boundary, and is an odd
    // number of cache lines long, so that the rows of a band fall in different cache sets.
    const std::ptrdiff_t stride = round_up(grid.x.pixels + lanes, 2 * kLineFloats) + kLineFloats;
    const std::ptrdiff_t vector = lanes;
    const std::ptrdiff_t ring = 3 * stride * (lanes + kTaps);
    const std::ptrdiff_t lines =
        whole_lines(3 * vector * std::max(grid.x.padded_points, grid.y.padded_points));
    const std::ptrdiff_t fft = 4 * vector * std::max(grid.x.dct.fft.size, grid.y.dct.fft.size);
    const std::ptrdiff_t spectrum =
        whole_lines(std::ptrdiff_t{3} * grid.x.padded_points * grid.y.padded_points);
    per_thread_ = ring + lines + fft;

    spectrum_ = floats_.reserve(spectrum + threads * per_thread_);
    float* own = spectrum_ + spectrum;
    first_ = {own, stride, own + ring, own + ring + lines};
}

Workspace Scratch::workspace(int slot) const {
    const std::ptrdiff_t offset = slot * per_thread_;
    return {first_.ring + offset, first_.ring_stride, first_.lines + offset, first_.fft + offset};
}

}  // namespace screenmatch
