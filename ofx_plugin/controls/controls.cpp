#include "controls/controls.hpp"

#include <algorithm>
#include <utility>

#include "controls/constants.hpp"
#include "controls/menus.hpp"
#include "controls/status.hpp"
#include "screenmatch/view.hpp"

namespace screenmatch::plugin {
namespace {

using spec::Range;
using spec::Setting;

constexpr int kFirstModel = 1;  // Fitted
constexpr Range kAngleSlider{2, 60};
constexpr bool kOpen = true;
constexpr bool kFolded = false;

class Layout {
  public:
    Control& add(Kind kind, std::string name, std::string label, std::string hint,
                 double initial = 0) {
        Control& control = controls_.emplace_back();
        control.kind = kind;
        control.name = std::move(name);
        control.short_label = label;
        control.label = std::move(label);
        control.hint = std::move(hint);
        control.group = group_;
        control.initial = initial;
        return control;
    }

    void group(const char* name, const char* label, bool open, const char* hint) {
        add(Kind::Group, name, label, hint, open ? 1 : 0).group.clear();
        group_ = name;
    }

    Control& last() { return controls_.back(); }

    // Gives the last control a short label, where its own is too long.
    void shorten(std::string label) { last().short_label = std::move(label); }

    template <typename Options>
    Control& menu(const char* name, const char* label, const Options& options, const char* hint,
                  double initial = 0) {
        Control& control = add(Kind::Menu, name, label, hint, initial);
        control.options.assign(options.begin(), options.end());
        return control;
    }

    // `more` adds to the hint what holds only in a host.
    template <typename Options>
    Control& menu(const Setting& row, const Options& options, const char* more = "") {
        Control& control = menu(row.name, row.label, options, row.hint, row.initial);
        control.hint += more;
        return control;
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

    Control& number(const Setting& row) {
        return number(row.name, row.label, row.initial, row.limits, row.slider, row.digits,
                      row.hint);
    }

    // The number that goes with one entry of a setting's menu.
    Control& level(const Setting& row, const char* name, const char* label, const char* hint) {
        return number(name, label, row.start, row.limits, row.slider, row.digits, hint);
    }

    Control& constant(std::string name, const spec::Field& field, Range slider) {
        return number(std::move(name), field.label, 0, field.limits, slider, 6, field.hint);
    }

    void count(std::string name, std::string label, Range limits, std::string hint) {
        Control& control = add(Kind::Count, std::move(name), std::move(label), std::move(hint));
        control.limits = control.slider = limits;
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

const spec::ScreenRow& default_screen(const Setting& row) {
    return row_at(spec::kScreens, static_cast<int>(row.initial));
}

void add_screen(Layout& layout, const Setting& row, const std::string& title, double inches,
                double metres) {
    const std::string name = row.name;
    layout.menu(row, screen_labels(), " What counts is how large the picture looks from the seat.");
    layout.number(name + "Angle", title + " angle", default_screen(row).angle, spec::kAngles,
                  kAngleSlider, 2,
                  "For Custom angle: the picture's height as seen from the seat, in degrees. Three "
                  "picture heights away is 18.92.");
    layout.number(name + "Diagonal", title + " diagonal (in)", inches, {0.5, 5000}, {4, 100}, 1,
                  "The screen's diagonal, in inches. One under 14 is turned to suit the picture.");
    layout.shorten(title + " diag.");
    layout.number(name + "Distance", title + " distance (m)", metres, {0.01, 500}, {0.2, 6}, 2,
                  "How far the viewer is from the screen, in metres.");
    layout.shorten(title + " dist.");
    layout.number(name + "Shape", title + " shape", spec::kWide, spec::kShapes, {1, 3}, 3,
                  "The screen's width over its height: 1.778 for 16:9, 2.333 for 21:9.");
}

void add_essentials(Layout& layout) {
    layout.group("screensGroup", "Screens", kOpen, "Where it was graded, and where it goes.");
    add_screen(layout, spec::kSource, "Graded", 55, 2.7);
    add_screen(layout, spec::kTarget, "Shown", 6.1, 0.3);
    layout.menu(spec::kDisplay, display_labels(),
                " Rec.709 means gamma 2.4. Put the node after the display transform, or else "
                "choose a Working space. From host needs a host that names the colourspace, and "
                "finds working spaces too.");
    layout.menu(spec::kWorkingSpace, working_space_labels(), " It takes the place of Display.")
        .name = "workingSpace";
    layout.shorten("Work space");
    layout.number(spec::kPeak);
    Control& strength = layout.number(spec::kStrength);
    strength.limits = spec::kLightness.limits;  // it has none of its own, and Resolve needs some
    strength.animates = true;
}

void add_trims(Layout& layout) {
    layout.group("correctionGroup", "Trims", kOpen, "Each scales one part of the correction.");
    for (const Setting& trim : {spec::kLightness, spec::kColour, spec::kTone}) {
        layout.number(trim).animates = true;
    }
}

void add_view(Layout& layout) {
    const Comparison initial;
    layout.group("viewGroup", "Checks", kOpen, "Ways to check the correction.");
    layout.menu("view", "View", kViews,
                "Split has the original on the left. Difference shows the change around mid-grey. "
                "Both are rendered: go back to Result before you deliver.");
    layout
        .number("splitPosition", "Split position", initial.split, {0, 1}, {0, 1}, 2,
                "For Split: where the result starts, from 0 at the left edge to 1 at the right.")
        .animates = true;
    layout.shorten("Split at");
    layout.number("differenceGain", "Difference gain", initial.gain, {1, 1000}, {1, 50}, 1,
                  "For Difference: how many times the change is amplified.");
    layout.shorten("Diff. gain");
    layout.add(Kind::Readout, "status", "Status",
               "The angles in use, or why a render is refused or changes nothing. It is written "
               "when a control changes.");
    layout.add(Kind::Button, "checkFrame", "Check this frame",
               "Looks at the current frame, and brings Status up to date.");
    layout.shorten("Check frame");
}

void add_picture(Layout& layout) {
    layout.group("pictureGroup", "Picture", kFolded,
                 "What counts as the picture, its size, and where it is corrected.");
    layout.menu("extent", "Picture is", kExtents,
                "Choose Project's format where the input has overscan, or a bounding box that "
                "changes. What lies outside the format passes through.");
    layout.menu(spec::kFraming, spec::kFramingMenu);
    layout.menu(spec::kMatte, spec::kMatteMenu,
                " Auto looks for them in each frame; give the aspect ratio for shots with dark "
                "edges or fades.");
    layout.level(spec::kMatte, "matteAspect", "Aspect ratio",
                 "For Aspect ratio: the shape of the picture inside the bars, such as 2.39.");
    layout.menu("alpha", "Alpha", kAlphas,
                "Whether the colour is premultiplied. From host takes it to be straight if the "
                "alpha is empty. Choose Straight if the alpha holds a key.");
    layout.add(Kind::Switch, "invertMask", "Invert mask",
               "The Mask input is 1 where the picture is corrected, and 0 where it is left as it "
               "was. This turns that round. With no mask it does nothing.");
}

void add_pivot(Layout& layout) {
    layout.group("pivotGroup", "Pivot and stage", kFolded, "Seldom needed with Acuity.");
    layout.shorten("Pivot, stage");
    layout.menu(spec::kPivot, spec::kPivotMenu).name = "pivotMode";
    layout
        .level(spec::kPivot, "pivot", "Pivot level",
               "For Fixed: linear light, where 1 is SDR white or 100 nits.")
        .animates = true;
    layout.add(Kind::Button, "measurePivot", "Measure and lock",
               "Measures this frame's pivot, puts it in Pivot level and switches to Fixed.");
    layout.shorten("Lock pivot");
    const Setting& protect = spec::kProtect;
    layout.add(Kind::Switch, protect.name, protect.label, protect.hint, protect.initial);
    layout.shorten("Protect");
    layout.menu("stage", "Stage", kStages,
                "Whole method is for ordinary use. Between a set's LUTs filters and protects, "
                "between the encode and decode LUTs from screenmatch luts, with the settings in "
                "the set's text. Spatial only is the bare filter, which protects nothing.");
}

void add_model(Layout& layout) {
    layout.group("modelGroup", "Model", kFolded, spec::kModel.hint);
    layout.menu(spec::kModel, model_labels(),
                " Acuity is the one to use. Fitted can glow around colours and pump, Paper has the "
                "published constants, and Loaded model is what Load last copied from a file.");
    layout.add(Kind::Path, "modelFile", "Model file",
               "A TOML file, as screenmatch fit and screenmatch model write it. It is read only "
               "when you press Load.");
    layout.add(Kind::Button, "loadModel", "Load",
               "Copies the file's constants into this node, so that the project renders without "
               "the file.");
    layout.add(Kind::Text, "loadedName", "Loaded name", "The name of the model last loaded.");
}

void add_kernel(Layout& layout, const std::string& prefix, const spec::Field& table) {
    // The kernel's name comes last, so that labels differ where a host cuts them.
    const auto name_kernel = [&](const std::string& index = "") {
        const std::string start = layout.last().label + index + ' ';
        layout.last().label = start + '(' + table.label + ')';
        layout.shorten(start + std::string(table.label, 2));
    };
    const bool optional = table.optional_since != 0;
    layout.count(prefix + "Count", "Gaussians", {optional ? 0.0 : 1.0, kMaxGaussians},
                 std::string(table.hint) + " This is how many of the Gaussians below make it up." +
                     (optional ? " With 0, the kernel before serves." : ""));
    name_kernel();
    for (int i = 1; i <= kMaxGaussians; ++i) {
        layout.constant(prefix + "Weight" + std::to_string(i), spec::kKernelWeights, {-2, 2});
        name_kernel(' ' + std::to_string(i));
        layout.constant(prefix + "Sigma" + std::to_string(i), spec::kKernelSigmas, {0.01, 10});
        name_kernel(' ' + std::to_string(i));
    }
    for (const auto& [name, field] : {std::pair{"C1", spec::kKernelC1},
                                      {"C2", spec::kKernelC2},
                                      {"D1", spec::kKernelD1},
                                      {"D2", spec::kKernelD2}}) {
        layout.constant(prefix + name, field, {0, 5});
        name_kernel();
    }
    const spec::Field& rectify = spec::kKernelRectify;
    layout.add(Kind::Switch, prefix + "Rectify", rectify.label, rectify.hint);
    name_kernel();
}

void add_constants(Layout& layout) {
    layout.group(kLoadedGroup, "Loaded constants", kFolded,
                 "What Load copied. Until then these are the constants of the default model.");
    layout.shorten("Constants");
    layout.count("loadedFormat", "Format", {1, spec::kLatestModelFormat},
                 "The model file's format, which decides what Auto means for Framing.");
    layout.menu("loadedKernels", spec::kModelKernels.label, spec::kModelKernelsMenu,
                spec::kModelKernels.hint);
    layout.menu("loadedUpdate", spec::kModelUpdate.label, spec::kModelUpdateMenu,
                spec::kModelUpdate.hint);
    Control& pivot = layout.constant("loadedPivot", spec::kModelPivot, {0, 1});
    pivot.limits.low = 0;
    pivot.hint += " 0 stands for none.";
    layout.shorten("Own pivot");
    layout.constant("loadedSourceAngle", spec::kModelSourceAngle, kAngleSlider);
    layout.constant("loadedScale", spec::kModelScale, {0.1, 2});
    layout.constant("loadedNSource", spec::kModelNSource, {0.1, 2});
    layout.shorten("Source exp.");
    layout.constant("loadedNTarget", spec::kModelNTarget, {0.1, 2});
    layout.shorten("Target exp.");
    for (int channel = 0; channel < kChannels; ++channel) {
        add_kernel(layout, kKernelPrefixes[channel], spec::kKernelTables[channel]);
    }
}

std::vector<Control> lay_out(Version version) {
    Layout layout;
    for (const auto add :
         {add_essentials, add_trims, add_view, add_picture, add_pivot, add_model, add_constants}) {
        add(layout);
    }
    const bool first = version == Version::First;
    const int choice = first ? kFirstModel : static_cast<int>(spec::kModel.initial);
    layout.named("model").initial = choice;
    ModelFile model = builtin_model(choice);
    for_constants(model, [&](const std::string& name, auto constant) {
        layout.named(name).initial = static_cast<double>(constant);
    });

    // A project of the first version may have been saved with other screens and no status.
    const spec::ScreenRow& source = default_screen(spec::kSource);
    const spec::ScreenRow& target = default_screen(spec::kTarget);
    layout.named("status").text =
        first ? "Press Check this frame to see the angles in use."
              : summary({source.label, target.label,
                         row_at(spec::kDisplays, static_cast<int>(spec::kDisplay.initial)).label,
                         row_at(spec::kModels, choice).label},
                        source.angle, target.angle);
    return layout.finish();
}

}  // namespace

const std::vector<Control>& controls(Version version) {
    static const std::vector<Control> first = lay_out(Version::First);
    static const std::vector<Control> second = lay_out(Version::Second);
    return version == Version::First ? first : second;
}

}  // namespace screenmatch::plugin
