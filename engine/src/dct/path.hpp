// The DCT path: the whole method or the filter alone, for any settings.
#pragma once

#include <cstddef>

#include "dct/plan.hpp"
#include "dct/scratch.hpp"
#include "pixel/pivot.hpp"
#include "pixel/plan.hpp"
#include "runtime/painter.hpp"
#include "screenmatch/engine.hpp"

namespace screenmatch {

class DctPath : public RowSource {
  public:
    DctPath(const DctKernels& kernels, PivotMeter& meter) : kernels_(&kernels), meter_(&meter) {}

    // Drops the plan, which must be done whenever the settings change.
    void forget() { shape_ = {}; }

    // Steps 1 to 5. Plans `pixel`, which is the pass's, for the frame's pivot. Returns false if the
    // executor stopped it.
    bool filter(const Settings& settings, PixelPlan& pixel, const Pass& pixels, const Shape& shape,
                Executor& executor, int threads, Report& report);

    void apply(const Pass& pass, Job row) const override;

    [[nodiscard]] std::size_t bytes() const { return scratch_.bytes() + tables_.bytes(); }

  private:
    bool reduce(const DctPass& pass, Executor& executor);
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
