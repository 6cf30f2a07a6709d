#include "model/gains.hpp"

#include <cmath>

namespace screenmatch {
namespace {

// The eye's kernel as it acts on a picture that is shown `ratio` times smaller.
Kernel widened(Kernel kernel, double ratio) {
    for (double& sigma : kernel.sigmas) {
        sigma *= ratio;
    }
    return kernel;
}

}  // namespace

double Gain::at(double cycles_per_degree) const {
    const double divisor = under ? gain(*under, cycles_per_degree) : 1;
    return std::pow(gain(over, cycles_per_degree) / divisor, power);
}

double Gain::at_infinity() const {
    return under ? 1 : std::pow(over.d2 / over.c2, power);
}

Gain gain_of(const Settings& settings, int channel) {
    const Model& model = settings.model;
    const Kernel& kernel = model.kernels.at(channel);
    const double trim = channel == 0 ? settings.lightness : settings.colour;
    if (model.kind == KernelKind::Step) {
        return {kernel, std::nullopt, trim * step(settings).t};
    }
    return {widened(kernel, model.source_angle / settings.source_angle),
            widened(kernel, model.source_angle / settings.target_angle), trim * settings.strength};
}

Gains gains_of(const Settings& settings) {
    return {gain_of(settings, 0), gain_of(settings, 1), gain_of(settings, 2)};
}

bool operator==(const Gain& first, const Gain& second) {
    const auto& [over, under, power] = first;
    return over == second.over && under == second.under && power == second.power;
}

}  // namespace screenmatch
