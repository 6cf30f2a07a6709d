// The DCT path: the whole method or the filter alone, for any settings.
#pragma once

#include <cstddef>

#include "dct/plan.hpp"
#include "dct/scratch.hpp"
#include "pixel/pivot.hpp"
#include "pixel/plan.hpp"
#include "screenmatch/engine.hpp"

namespace screenmatch {

class DctPath {
  public:
    DctPath(const DctKernels& kernels, PivotMeter& meter) : kernels_(&kernels), meter_(&meter) {}

    // Drops the plan, which must be done whenever the settings change.
    void forget() { shape_ = {}; }

    // Plans `pixel`, which is the pass's, for the frame's pivot. Returns false if the executor
    // stopped it.
    bool run(const Settings& settings, PixelPlan& pixel, const Pass& pixels, const Shape& shape,
             Executor& executor, Report& report);

    [[nodiscard]] std::size_t bytes() const { return scratch_.bytes() + tables_.bytes(); }

  private:
    bool for_bands(DctKernels::BandPass kernel, const DctPass& pass, Executor& executor);
    bool respond_and_reduce(const Settings& settings, PixelPlan& pixel, DctPass pass,
                            Executor& executor, Report& report);

    const DctKernels* kernels_;
    PivotMeter* meter_;
    Shape shape_;
    int threads_ = 1;
    GridTables tables_;
    GridPlan grid_{};
    Scratch scratch_;
};

}  // namespace screenmatch
