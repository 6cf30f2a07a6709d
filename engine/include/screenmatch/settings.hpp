// What to compute. docs/method.md defines each quantity.
#pragma once

#include <array>
#include <optional>

#include "screenmatch/display.hpp"
#include "screenmatch/spec.hpp"

namespace screenmatch {

using spec::kEpsilon;  // light; the pivot's floor
using spec::kMaxGaussians;
constexpr int kChannels = spec::kKernelTables.size();  // L+M+S, L-M and 2S-(L+M)

using Update = spec::ModelUpdateChoice;
using KernelKind = spec::ModelKernelsChoice;
using PivotMode = spec::PivotChoice;

struct Kernel {
    int count = 1;
    std::array<double, kMaxGaussians> weights{};
    std::array<double, kMaxGaussians> sigmas{1, 1, 1, 1};  // degrees
    double c1 = 0;
    double c2 = 1;
    double d1 = 1;
    double d2 = 1;
    bool rectify = false;
};

struct Model {
    Update update = Update::Soft;
    double source_angle = 2;  // degrees
    double scale = 0.5;
    double n_source = 1;
    double n_target = 1;
    KernelKind kind = KernelKind::Step;
    std::optional<double> pivot;  // light
    std::array<Kernel, kChannels> kernels;
};

struct Settings {
    Model model;
    double source_angle = 2;  // degrees, of the active picture: see framing.hpp
    double target_angle = 2;
    double strength = spec::kStrength.initial;
    double lightness = spec::kLightness.initial;  // the trims, which multiply the strength
    double colour = spec::kColour.initial;
    double tone = spec::kTone.initial;
    Display display;
    Display out_display;                // equal to `display` for no conversion
    double peak = spec::kPeak.initial;  // cd/m², on PQ displays
    PivotMode pivot_mode = PivotMode::Auto;
    double pivot = spec::kPivot.start;  // light, for PivotMode::Fixed
    bool protect = true;
    // For Stage::Whole alone. The displays, the peak and `protect` are then ignored.
    std::optional<WorkingSpace> working_space;
};

// How far the settings move along the model. The exponents follow the tone trim, and t no trim.
struct Step {
    double t;
    double n_a;
    double n_b;
};

Step step(const Settings& settings);

// |t| times the largest of the trims.
double largest_step(const Settings& settings);

// Whether the correction leaves every pixel as it is. The output display may still differ.
bool is_identity(const Settings& settings);

// The pivot, unless it has to be measured on each frame.
std::optional<double> fixed_pivot(const Settings& settings);

// (d2 + d1 K) / (c2 + c1 K).
double gain(const Kernel& kernel, double cycles_per_degree);

// Throw std::invalid_argument, with a sentence for the user, at what the Python package refuses.
void check(const Model& model);
void check(const Settings& settings);  // all but the model

bool operator==(const Kernel& first, const Kernel& second);
bool operator==(const Model& first, const Model& second);
bool operator==(const Settings& first, const Settings& second);

}  // namespace screenmatch
