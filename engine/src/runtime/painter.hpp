// Fills a target row by row: the active picture, the bars around it, and then planar chroma, a
// sample of which can span both.
#pragma once

#include <cstddef>

#include "pixel/interface.hpp"
#include "runtime/floats.hpp"
#include "runtime/parallel.hpp"

namespace screenmatch {

// A path that has filtered a frame, and can give its result.
class RowSource {
  public:
    RowSource() = default;
    RowSource(const RowSource&) = delete;
    RowSource& operator=(const RowSource&) = delete;
    RowSource(RowSource&&) = delete;
    RowSource& operator=(RowSource&&) = delete;
    virtual ~RowSource() = default;

    // Writes the row of the active picture that the job's index names.
    virtual void apply(const Pass& pass, Job row) const = 0;
};

// A pass over the pixels of `rect` alone. It has a target if that meets the rectangle.
Pass part_of(const Pass& pass, const Rect& rect);

// As it stands, there is none.
struct ActivePicture {
    Rect area;
    Pass pass;                        // over the area
    const RowSource* path = nullptr;  // none if the operation needs no neighbours
};

class Painter {
  public:
    explicit Painter(const PixelKernels& kernels) : kernels_(&kernels) {}

    // Does the frame's operation on its target, but for the active picture. Returns false if the
    // executor stopped it.
    bool paint(const Pass& frame, const ActivePicture& active, Executor& executor, int threads);

    [[nodiscard]] std::size_t bytes() const { return memory_.bytes(); }

  private:
    void map(const Pass& pass, int left, int right, int y) const;
    [[nodiscard]] Differences differences(int slot, int row) const;

    const PixelKernels* kernels_;
    Floats memory_;
    float* rows_ = nullptr;
    std::ptrdiff_t stride_ = 0;
};

}  // namespace screenmatch
