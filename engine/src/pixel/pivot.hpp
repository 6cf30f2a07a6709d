// Step 3: measures a frame's pivot.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "pixel/interface.hpp"
#include "screenmatch/executor.hpp"

namespace screenmatch {

// Sums are kept per row and added in order, so no result depends on the threads.
class PivotMeter {
  public:
    explicit PivotMeter(const PixelKernels& kernels) : kernels_(&kernels) {}

    // The pivot that the settings ask for.
    double exact(const Settings& settings, const Pass& pass, Executor& executor);

    // The auto pivot of at most `rows` rows, spread over the frame.
    double automatic(const Pass& pass, int rows, Executor& executor);

    // Room for another pass to leave `count` sums in, and then their auto pivot.
    PivotSums* lend_sums(int count);
    [[nodiscard]] double from_sums() const;

    [[nodiscard]] std::size_t bytes() const;

  private:
    // The median, to one part in 8,000.
    double median(const Pass& pass, Executor& executor);

    const PixelKernels* kernels_;
    std::vector<PivotSums> sums_;
    std::vector<std::uint32_t> histograms_;
};

}  // namespace screenmatch
