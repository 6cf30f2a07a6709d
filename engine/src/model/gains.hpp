// A channel's gain, in one form for both kinds of kernel.
#pragma once

#include <array>
#include <optional>

#include "screenmatch/settings.hpp"

namespace screenmatch {

// (over / under)^power, with frequencies in cycles per degree on the model's source screen.
struct Gain {
    Kernel over;
    std::optional<Kernel> under;
    double power = 0;

    // `over` and then `under`, which may be null.
    [[nodiscard]] std::array<const Kernel*, 2> kernels() const {
        return {&over, under ? &*under : nullptr};
    }
    [[nodiscard]] double at(double cycles_per_degree) const;
    [[nodiscard]] double at_infinity() const;
};

using Gains = std::array<Gain, kChannels>;

Gain gain_of(const Settings& settings, int channel);
Gains gains_of(const Settings& settings);

bool operator==(const Gain& first, const Gain& second);

}  // namespace screenmatch
