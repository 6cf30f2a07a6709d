// The node's controls. Projects store them by name, so a name and a default never change.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "screenmatch/settings.hpp"

namespace screenmatch::plugin {

enum class Kind : std::uint8_t { Group, Button, Menu, Switch, Count, Number, Text, Path };

struct Range {
    double low = 0;
    double high = 0;
};

struct Control {
    Kind kind = Kind::Group;
    std::string name;
    std::string label;
    std::string hint;
    std::string group;
    double initial = 0;  // for a group, 1 if it starts open
    Range limits;
    Range slider;
    int digits = 0;
    bool animates = false;
    std::vector<const char*> options;
};

// In the order of the panel; each group comes before its members.
const std::vector<Control>& controls();

constexpr auto kLoadedGroup = "loadedGroup";

// Calls visit(name, constant) on each constant of a model, under the name of its control.
template <typename Visit>
void for_constants(Model& model, const Visit& visit) {
    visit("loadedUpdate", model.update);
    visit("loadedSourceAngle", model.source_angle);
    visit("loadedScale", model.scale);
    visit("loadedNSource", model.n_source);
    visit("loadedNTarget", model.n_target);
    for (Kernel* kernel : {&model.achromatic, &model.chromatic}) {
        const std::string prefix = kernel == &model.achromatic ? "achromatic" : "chromatic";
        visit(prefix + "Count", kernel->count);
        for (int i = 0; i < kMaxGaussians; ++i) {
            visit(prefix + "Weight" + std::to_string(i + 1), kernel->weights[i]);
            visit(prefix + "Sigma" + std::to_string(i + 1), kernel->sigmas[i]);
        }
        visit(prefix + "C1", kernel->c1);
        visit(prefix + "C2", kernel->c2);
        visit(prefix + "D1", kernel->d1);
        visit(prefix + "D2", kernel->d2);
        visit(prefix + "Rectify", kernel->rectify);
    }
}

}  // namespace screenmatch::plugin
