// A loaded model lives in controls, so that a project renders without the file.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "model/model_file.hpp"

namespace screenmatch::plugin {

constexpr auto kLoadedGroup = "loadedGroup";
inline constexpr std::array<const char*, kChannels> kKernelPrefixes{"achromatic", "chromatic",
                                                                    "blueYellow"};

// Calls visit(name, constant) on each constant of a model, under the name of its control. The
// visitor may change it. A control cannot be empty, so 0 stands for no pivot and for no kernel.
template <typename Visit>
void for_constants(ModelFile& file, const Visit& visit) {
    Model& model = file.model;
    double pivot = model.pivot.value_or(0);
    Kernel& blue_yellow = model.kernels.back();
    blue_yellow.count = file.has_blue_yellow ? blue_yellow.count : 0;

    visit("loadedFormat", file.format);
    visit("loadedKernels", model.kind);
    visit("loadedUpdate", model.update);
    visit("loadedPivot", pivot);
    visit("loadedSourceAngle", model.source_angle);
    visit("loadedScale", model.scale);
    visit("loadedNSource", model.n_source);
    visit("loadedNTarget", model.n_target);
    for (int channel = 0; channel < kChannels; ++channel) {
        const std::string prefix = kKernelPrefixes[channel];
        Kernel& kernel = model.kernels[channel];
        visit(prefix + "Count", kernel.count);
        for (int i = 0; i < kMaxGaussians; ++i) {
            visit(prefix + "Weight" + std::to_string(i + 1), kernel.weights[i]);
            visit(prefix + "Sigma" + std::to_string(i + 1), kernel.sigmas[i]);
        }
        visit(prefix + "C1", kernel.c1);
        visit(prefix + "C2", kernel.c2);
        visit(prefix + "D1", kernel.d1);
        visit(prefix + "D2", kernel.d2);
        visit(prefix + "Rectify", kernel.rectify);
    }

    model.pivot = pivot == 0 ? std::nullopt : std::optional(pivot);
    file.has_blue_yellow = blue_yellow.count != 0;
    blue_yellow = file.has_blue_yellow ? blue_yellow : model.kernels[1];
}

}  // namespace screenmatch::plugin
