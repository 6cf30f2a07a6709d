#include "pixel/pivot.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

#include "runtime/parallel.hpp"

namespace screenmatch {
namespace {

// One row from each of `count` equal strips, at a place in the strip that varies so as not to lock
// on to a pattern. The lower half mirrors the upper, so a flipped frame gives the same pivot.
int sampled_row(int index, int count, int height) {
    const int upper = std::min(index, count - 1 - index);
    const int start = part_start(height, count, upper);
    const int rows = part_start(height, count, upper + 1) - start;
    constexpr double kGoldenRatio = 0.6180339887498949;
    const int row = start + static_cast<int>(std::fmod(0.5 + upper * kGoldenRatio, 1.0) * rows);
    return index == upper ? row : height - 1 - row;
}

// The middle of the bin that holds the value of the given rank.
double value_at(const std::uint32_t* histogram, std::uint32_t rank) {
    std::uint32_t bin = 0;
    for (std::uint32_t seen = histogram[0]; seen <= rank; seen += histogram[bin]) {
        ++bin;
    }
    const std::uint32_t bits = ((kFirstBin + bin) << kBinShift) | (1U << (kBinShift - 1));
    float value = 0;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

}  // namespace

double PivotMeter::exact(const Settings& settings, const Pass& pass, Executor& executor) {
    if (const std::optional<double> level = fixed_pivot(settings)) {
        return *level;
    }
    return settings.pivot_mode == PivotMode::Median ? median(pass, executor)
                                                    : automatic(pass, pass.source.height, executor);
}

double PivotMeter::automatic(const Pass& pass, int rows, Executor& executor) {
    const int threads = threads_for(pass.source.width, pass.source.height, executor);
    const int count = std::min(rows, pass.source.height);
    PivotSums* sums = lend_sums(count);
    parallel_rows(executor, threads, count, [&](int index, int /*slot*/) {
        sums[index] = kernels_->sum_row(pass, sampled_row(index, count, pass.source.height));
    });
    return from_sums();
}

double PivotMeter::median(const Pass& pass, Executor& executor) {
    const int threads = threads_for(pass.source.width, pass.source.height, executor);
    constexpr std::size_t kBins = kBinCount;
    histograms_.assign(threads * kBins, 0);
    parallel_rows(executor, threads, pass.source.height, [&](int y, int slot) {
        kernels_->count_row(pass, y, &histograms_[slot * kBins]);
    });
    for (std::size_t i = kBins; i < histograms_.size(); ++i) {
        histograms_[i % kBins] += histograms_[i];
    }
    const std::uint32_t* all = histograms_.data();
    const std::uint32_t lit = std::accumulate(all, all + kBins, 0U);
    if (lit == 0) {
        return kEpsilon;
    }
    return std::max((value_at(all, (lit - 1) / 2) + value_at(all, lit / 2)) / 2, kEpsilon);
}

PivotSums* PivotMeter::lend_sums(int count) {
    sums_.assign(count, PivotSums{});
    return sums_.data();
}

double PivotMeter::from_sums() const {
    PivotSums total{};
    for (const PivotSums& part : sums_) {
        total.weight += part.weight;
        total.weighted_log2 += part.weighted_log2;
    }
    if (total.weight <= 0) {
        return kEpsilon;
    }
    return std::max(std::exp2(total.weighted_log2 / total.weight) - kEpsilon, kEpsilon);
}

std::size_t PivotMeter::bytes() const {
    return sums_.capacity() * sizeof(PivotSums) + histograms_.capacity() * sizeof(std::uint32_t);
}

}  // namespace screenmatch
