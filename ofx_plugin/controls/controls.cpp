#include "controls/controls.hpp"

#include <algorithm>
#include <utility>

#include "controls/menus.hpp"
#include "screenmatch/view.hpp"

namespace screenmatch::plugin {
namespace {

constexpr Range kAngles{0.1, 170};
constexpr Range kAngleSlider{2, 60};

class Panel {
  public:
    Control& add(Kind kind, std::string name, std::string label, std::string hint,
                 double initial = 0) {
        group_ = kind == Kind::Group ? name : group_;
        Control& control = controls_.emplace_back();
        control.kind = kind;
        control.name = std::move(name);
        control.label = std::move(label);
        control.hint = std::move(hint);
        control.group = kind == Kind::Group ? "" : group_;
        control.initial = initial;
        return control;
    }

    template <typename Labels>
    void menu(const char* name, const char* label, const Labels& options, int initial,
              const char* hint) {
        add(Kind::Menu, name, label, hint, initial).options.assign(options.begin(), options.end());
    }

    Control& number(std::string name, std::string label, double initial, Range limits, Range slider,
                    int digits, std::string hint) {
        Control& control =
            add(Kind::Number, std::move(name), std::move(label), std::move(hint), initial);
        control.limits = limits;
        control.slider = slider;
        control.digits = digits;
        return control;
    }

    Control& named(const std::string& name) {
        return *std::find_if(controls_.begin(), controls_.end(),
                             [&](const Control& control) { return control.name == name; });
    }

    std::vector<Control> finish() { return std::move(controls_); }

  private:
    std::vector<Control> controls_;
    std::string group_;
};

void add_screens(Panel& panel) {
    std::vector<const char*> screens(kScreens.size());
    std::transform(kScreens.begin(), kScreens.end(), screens.begin(),
                   [](const Screen& screen) { return screen.label; });
    panel.add(Kind::Group, "screensGroup", "Screens", "Where it was graded, and where it goes.", 1);
    panel.menu("source", "Graded on", screens, kCinema,
               "The screen that the picture was graded for. What counts is how large the picture "
               "looks from the seat.");
    panel.number("sourceAngle", "Graded angle", kScreens[kCinema].angle, kAngles, kAngleSlider, 2,
                 "For Custom angle: the picture's height as seen from the grading seat, in "
                 "degrees. Three picture heights away is 18.92.");
    panel.menu("target", "Shown on", screens, kMobile,
               "The screen that the audience will watch. Observers were tested from Cinema to "
               "Mobile only; other pairs are interpolated.");
    panel.number("targetAngle", "Shown angle", kScreens[kMobile].angle, kAngles, kAngleSlider, 2,
                 "For Custom angle: the picture's height as the audience sees it, in degrees.");
}

void add_picture(Panel& panel) {
    panel.add(Kind::Group, "pictureGroup", "Picture", "What comes into the node.", 1);
    panel.menu("display", "Display", kDisplays, 0,
               "The display that the incoming values are encoded for. Rec.709 means gamma 2.4. "
               "Put the node after the display transform, never on log or scene-linear pictures.");
    panel.number("peak", "Peak (nits)", Settings().peak, {100, 10000}, {100, 4000}, 0,
                 "For PQ displays: the mastering display's peak. Nothing is pushed above it.");
    panel.menu("matte", "Matte", kMattes, 0,
               "Leaves letterbox and pillarbox bars alone. Auto looks for them in each frame; give "
               "the aspect ratio for shots with dark edges or fades.");
    panel.number("matteAspect", "Aspect ratio", 2.39, {0.1, 10}, {1, 3}, 3,
                 "For Aspect ratio: the shape of the picture inside the bars, such as 2.39.");
    panel.menu("alpha", "Alpha", kAlphas, 0,
               "Whether the colour is premultiplied. Choose Straight if the alpha is empty or "
               "holds a key: premultiplied pixels with no alpha are left as they are.");
}

void add_correction(Panel& panel) {
    panel.add(Kind::Group, "correctionGroup", "Correction", "How the picture is changed.", 1);
    panel
        .number("strength", "Strength", 1, {-100, 100}, {0, 2}, 2,
                "0 changes nothing and 1 is the model's full correction.")
        .animates = true;
    panel.menu("pivotMode", "Pivot", kPivotModes, 0,
               "The light level that the eye is taken to adapt to. Auto follows each frame "
               "smoothly. Median is the paper's, and can jump between frames. Fixed holds still.");
    panel
        .number("pivot", "Pivot level", Settings().pivot, {kEpsilon, 100}, {kEpsilon, 1}, 4,
                "For Fixed: linear light, where 1 is SDR white or 100 nits.")
        .animates = true;
    panel.add(Kind::Button, "measurePivot", "Measure and lock",
              "Measures this frame's pivot, puts it in Pivot level and switches to Fixed.");
    panel.add(Kind::Switch, "protect", "Protect blacks and whites",
              "Fades the correction out towards black and white, so that no detail is clipped.", 1);
    panel.menu("stage", "Stage", kStages, 0,
               "Whole method is for ordinary use. Spatial only goes between the encode and decode "
               "LUTs of a set from screenmatch luts, with the same screens, model and strength.");
}

void add_view(Panel& panel) {
    const Comparison initial;
    panel.add(Kind::Group, "viewGroup", "View", "Ways to check the correction.", 1);
    panel.menu("view", "View", kViews, 0,
               "Split has the original on the left. Difference shows the change around mid-grey. "
               "Both are rendered: go back to Result before you deliver.");
    panel
        .number("splitPosition", "Split position", initial.split, {0, 1}, {0, 1}, 2,
                "For Split: where the result starts, from 0 at the left edge to 1 at the right.")
        .animates = true;
    panel.number("differenceGain", "Difference gain", initial.gain, {1, 1000}, {1, 50}, 1,
                 "For Difference: how many times the change is amplified.");
}

void add_kernel(Panel& panel, const std::string& prefix, const std::string& title) {
    constexpr Range kAny{-1e6, 1e6};
    const std::string kernel = " the loaded model's " + prefix + " kernel.";
    Control& count = panel.add(Kind::Count, prefix + "Count", title + " Gaussians",
                               "How many of the Gaussians below make up" + kernel);
    count.limits = count.slider = {1, kMaxGaussians};
    for (int i = 1; i <= kMaxGaussians; ++i) {
        const auto numbered = [&](std::string start, const char* word) {
            return start.append(word).append(std::to_string(i));
        };
        panel.number(numbered(prefix, "Weight"), numbered(title, " weight "), 0, kAny, {-2, 2}, 6,
                     "The weight of a Gaussian in" + kernel);
        panel.number(numbered(prefix, "Sigma"), numbered(title, " sigma "), 0, {1e-4, 1e3},
                     {0.01, 10}, 6, "The width, in degrees, of a Gaussian in" + kernel);
    }
    for (const auto& [name, label] :
         {std::pair{"C1", " c1"}, {"C2", " c2"}, {"D1", " d1"}, {"D2", " d2"}}) {
        panel.number(prefix + name, title + label, 0, kAny, {0, 5}, 6,
                     "A constant in the gain (d2 + d1 K) / (c2 + c1 K), where K is" + kernel);
    }
    panel.add(Kind::Switch, prefix + "Rectify", title + " rectify",
              "Takes the magnitude of" + kernel);
}

void add_model(Panel& panel) {
    panel.add(Kind::Group, "modelGroup", "Model", "The measurements behind the correction.");
    panel.menu("model", "Model", model_labels(), kFitted,
               "Fitted is the one to use. Paper has the published constants, for research. Loaded "
               "model is what Load last copied from a file.");
    panel.add(Kind::Path, "modelFile", "Model file",
              "A TOML file, such as screenmatch fit writes. It is read only when you press Load.");
    panel.add(Kind::Button, "loadModel", "Load",
              "Copies the file's constants into this node, so that the project renders without "
              "the file.");
    panel.add(Kind::Text, "loadedName", "Loaded name", "The name of the model last loaded.");

    panel.add(Kind::Group, kLoadedGroup, "Loaded constants",
              "What Load copied. Until then these are the constants of Fitted.");
    panel.menu("loadedUpdate", "Update", kUpdates, 0, "How the loaded model applies its filter.");
    panel.number("loadedSourceAngle", "Source angle", 0, kAngles, kAngleSlider, 6,
                 "The screen that the loaded model starts from, in degrees.");
    panel.number("loadedScale", "Scale", 0, {0.01, 100}, {0.1, 2}, 6,
                 "The loaded model's target angle over its source angle.");
    panel.number("loadedNSource", "Source exponent", 0, {0.05, 10}, {0.1, 2}, 6,
                 "The steepness of the eye's response on the loaded model's source screen.");
    panel.number("loadedNTarget", "Target exponent", 0, {0.05, 10}, {0.1, 2}, 6,
                 "The steepness of the eye's response on the loaded model's target screen.");
    add_kernel(panel, "achromatic", "Achromatic");
    add_kernel(panel, "chromatic", "Chromatic");
    Model fitted = builtin_model(kFitted).model;
    for_constants(fitted, [&](const std::string& name, auto constant) {
        panel.named(name).initial = static_cast<double>(constant);
    });
}

}  // namespace

const std::vector<Control>& controls() {
    static const std::vector<Control> all = [] {
        Panel panel;
        for (const auto add : {add_screens, add_picture, add_correction, add_view, add_model}) {
            add(panel);
        }
        return panel.finish();
    }();
    return all;
}

}  // namespace screenmatch::plugin
