// The pyramid path: the whole method, for settings whose gains are sums of Gaussians.
#pragma once

#include <cstddef>
#include <optional>

#include "pixel/plan.hpp"
#include "pyramid/lean_plan.hpp"
#include "pyramid/plan.hpp"
#include "runtime/floats.hpp"
#include "runtime/painter.hpp"
#include "screenmatch/engine.hpp"

namespace screenmatch {

class PyramidPath : public RowSource {
  public:
    explicit PyramidPath(const PyramidKernels& kernels) : kernels_(&kernels) {}

    // Drops the plans, which must be done whenever the settings change.
    void forget() { known_ = false; }

    // Whether this path can do the job. If so, it is ready to run.
    bool plan(const Settings& settings, const PixelPlan& pixel, const Shape& shape);

    // Steps 1 to 5. `pass.pixel` must be planned for the report's pivot. Returns false if the
    // executor stopped it.
    bool filter(const Settings& settings, const Pass& pass, Executor& executor, int threads,
                Report& report);

    void apply(const Pass& pass, Job row) const override;

    [[nodiscard]] std::size_t bytes() const { return memory_.bytes(); }

  private:
    void place_levels(int threads);
    [[nodiscard]] float* work(int slot) const;
    bool reduce(const PyramidPass& pass, Executor& executor, int threads) const;
    bool for_rows(PyramidKernels::LevelRow kernel, int level, Executor& executor,
                  int threads) const;

    const PyramidKernels* kernels_;
    bool known_ = false;  // whether `sums_` is of the present settings
    std::optional<GaussianSums> sums_;
    Shape shape_;
    std::optional<PyramidPlan> plan_;
    double pivot_ = 0;  // of `lean_`
    LeanPlan lean_{};
    Floats memory_;
    float* work_ = nullptr;
};

}  // namespace screenmatch
