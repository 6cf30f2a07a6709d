#include "pyramid/plan.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/numbers.hpp"
#include "pyramid/splines.hpp"

namespace screenmatch {
namespace {

// The errors in gain that each step may cause at any one frequency, at a target exponent of 1. The
// eye is the more sensitive to an error in chroma.
constexpr std::array<double, kChannels> kFinestTolerance{0.0035, 0.002, 0.002};
constexpr double kFitTolerance = 0.001;
constexpr double kLevelTolerance = 0.0007;
constexpr double kBlurTolerance = 0.0004;
constexpr double kFinestBlurTolerance = 0.0011;  // where the aliases are larger anyway
constexpr double kShareOfPeak = 0.1;             // a weak gain's aliases stay below this
constexpr double kHdrShare = 0.7;  // of the rows' tolerance: aliases show more in brighter stripes

constexpr double kReach = 3;     // in sigmas: beyond it, what a Gaussian sees does not count
constexpr int kFreeReach = 512;  // pixels of mirrored picture that are never too many

// Step 7 divides an error by n_B.
double leeway(const Settings& settings) {
    return std::min(step(settings).n_b, 1.0);
}

class Axis {
  public:
    // Rows can be weighed in any number, but vectors take columns apart only by halves.
    Axis(int pixels, double per_degree, bool by_halves)
        : pixels_(pixels), per_degree_(per_degree), by_halves_(by_halves) {}

    // Makes the finest level as coarse as the gains allow.
    void choose_spacing(const GaussianSums& sums, double leeway) {
        const auto holds = [&](const Resampling& resampling, int channel) {
            const GaussianSum& sum = sums[channel];
            return resampling.aliasing([&](double f) { return sum.at(f * per_degree_); }) <=
                   std::min(kFinestTolerance[channel] * leeway, kShareOfPeak * sum.peak);
        };
        while (spacing_ < kMaxSpacing) {
            const int wider = by_halves_ ? 2 * spacing_ : spacing_ + 1;
            const Resampling next = resampling(wider, 0);
            if (!holds(next, 0) || !holds(next, 1) || !holds(next, 2)) {
                break;
            }
            spacing_ = wider;
        }
    }

    [[nodiscard]] int spacing() const { return spacing_; }

    bool holds(int level, const Gaussian& term, double tolerance) {
        return at(level).aliasing([&](double f) { return term.at(f * per_degree_); }) <= tolerance;
    }

    std::optional<Fir> blur(int level, const Gaussian& term, double tolerance) {
        return at(level).gaussian(term.sigma * per_degree_, tolerance / std::abs(term.weight));
    }

    // Sets how far the levels run on where the picture's edge falls between their points. Returns
    // false if that would be more than `most` pixels.
    bool extend(int levels, double widest_sigma, int most) {
        const int coarsest = spacing_ << (levels - 1);
        const double reach = kReach * widest_sigma * per_degree_;
        if (pixels_ % coarsest != 0 && reach + coarsest > most) {
            return false;
        }
        extent_ = pixels_ % coarsest == 0 ? pixels_
                                          : round_up(pixels_ + static_cast<int>(reach), coarsest);
        return true;
    }

    [[nodiscard]] int extent() const { return extent_; }

    [[nodiscard]] int points(int spacing) const {
        return (pixels_ % spacing == 0 ? pixels_ : extent_) / spacing;
    }

  private:
    [[nodiscard]] Resampling resampling(int spacing, int level) const {
        return by_halves_ ? Resampling(1, std::ilogb(spacing) + level) : Resampling(spacing, level);
    }

    const Resampling& at(int level) {
        while (static_cast<int>(levels_.size()) <= level) {
            levels_.push_back(resampling(spacing_, static_cast<int>(levels_.size())));
        }
        return levels_[level];
    }

    int pixels_;
    double per_degree_;  // pixels, on the model's source screen
    bool by_halves_;
    int spacing_ = 1;
    int extent_ = 0;
    std::vector<Resampling> levels_;
};

std::optional<Blur> plan_blur(const Gaussian& term, Axis& x, Axis& y, double leeway) {
    int level = 0;
    while (level + 1 < kMaxLevels && x.holds(level + 1, term, kLevelTolerance * leeway) &&
           y.holds(level + 1, term, kLevelTolerance * leeway)) {
        ++level;
    }
    const double tolerance = (level == 0 ? kFinestBlurTolerance : kBlurTolerance) * leeway;
    const std::optional<Fir> across = x.blur(level, term, tolerance);
    std::optional<Fir> down = y.blur(level, term, tolerance);
    if (!across || !down) {
        return std::nullopt;
    }
    for (float& weight : down->weight) {
        weight *= static_cast<float>(term.weight);
    }
    return Blur{level, *across, *down};
}

}  // namespace

std::optional<GaussianSums> fit_gains(const Settings& settings) {
    // Step kernels are as old as format 1, whose pixels are those of the transform.
    if (settings.model.kind != KernelKind::Eye) {
        return std::nullopt;
    }
    GaussianSums sums;
    for (int channel = 0; channel < kChannels; ++channel) {
        const auto sum =
            fit_gaussians(gain_of(settings, channel), kFitTolerance * leeway(settings));
        if (!sum) {
            return std::nullopt;
        }
        sums[channel] = *sum;
    }
    return sums;
}

std::optional<PyramidPlan> plan_pyramid(const Settings& settings, const GaussianSums& sums,
                                        int width, int height, double pixel_aspect) {
    const double per_degree = height / settings.model.source_angle;
    Axis x(width, per_degree / pixel_aspect, true);
    Axis y(height, per_degree, false);
    x.choose_spacing(sums, leeway(settings));
    y.choose_spacing(sums, leeway(settings) * (is_hdr(settings.display) ? kHdrShare : 1));

    PyramidPlan plan{};
    plan.level_count = 1;
    double widest = 0;
    for (int index = 0; index < kChannels; ++index) {
        Channel& channel = plan.channels[index];
        for (const Gaussian& term : sums[index].terms) {
            const std::optional<Blur> blur = plan_blur(term, x, y, leeway(settings));
            if (!blur) {
                return std::nullopt;
            }
            channel.blurs[channel.blur_count++] = *blur;
            channel.levels = std::max(channel.levels, blur->level + 1);
            widest = std::max(widest, term.sigma);
        }
        plan.level_count = std::max(plan.level_count, channel.levels);
    }
    const int most = height + kFreeReach;
    if (!x.extend(plan.level_count, widest, most) || !y.extend(plan.level_count, widest, most)) {
        return std::nullopt;
    }

    plan.rows = make_spline(y.spacing());
    plan.half = make_spline(2);
    plan.halvings = std::ilogb(x.spacing());
    for (int i = 0; i <= plan.halvings; ++i) {
        plan.widths[i] = x.points(1 << i);
    }
    // An odd number of cache lines, so that neighbouring rows fall in different cache sets.
    const auto stride_for = [](int floats) { return round_up(floats, kRowBlock) + kLineFloats; };
    for (int index = 0; index < plan.level_count; ++index) {
        Level& level = plan.levels[index];
        level.width = x.points(x.spacing() << index);
        level.height = y.points(y.spacing() << index);
        level.stride = stride_for(level.width);
    }
    plan.row_stride = stride_for(x.extent() + 2 * kRowBlock + 2 * kRowMargin);
    return plan;
}

}  // namespace screenmatch
