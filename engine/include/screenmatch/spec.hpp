// Generated from pytoolkit/screenmatch/spec/ by `make spec`. Change that, not this.
// clang-format off
#pragma once

#include <array>
#include <cstdint>

namespace screenmatch::spec {

struct Range {
    double low;
    double high;
};

// `initial` is the default number, or the default's index in the setting's menu.
struct Setting {
    const char* name;
    const char* label;
    const char* hint;
    double initial;
    double start;  // the number that goes with a menu, such as the level of a fixed pivot
    Range limits;  // 0 to 0 where it has none of its own
    Range slider;
    int digits;
};

// A key of a model file. In a format before `since` it is a mere note.
struct Field {
    const char* name;
    const char* label;
    const char* hint;
    Range limits;
    int since;
    int optional_since;  // 0 if it is always required
};

constexpr double kEpsilon = 0.001;
constexpr int kMaxGaussians = 4;
constexpr int kLatestModelFormat = 2;
constexpr int kMaxTomlBytes = 1048576;
constexpr int kMaxTomlDepth = 200;
constexpr double kMaxStep = 3.0;
constexpr Range kResponseExponents = {0.02, 20.0};
constexpr Range kGammas = {0.1, 10.0};
constexpr double kHdrWhite = 2.03;
constexpr int kViewDisplayIndex = 6;
constexpr double kViewExponent = 1.3;
constexpr double kViewK = 0.78914295316;
constexpr double kMaxScene = 100000.0;
constexpr Range kAngles = {0.1, 170.0};
constexpr Range kShapes = {0.1, 10.0};
constexpr double kWide = 1.7777777777777777;
constexpr double kHandheldMetres = 0.35559999999999997;
constexpr int kCustomAngleIndex = 0;
constexpr int kDiagonalIndex = 9;
constexpr int kFromHostIndex = 13;

enum class Transfer : std::uint8_t { Gamma, Srgb, Pq, Hlg, Linear };

struct DisplayRow {
    const char* name;
    int index;  // in the menu
    const char* label;
    const char* interop_id;
    Transfer transfer;
    double gamma;  // 0 where the EOTF is no pure power
    std::array<double, 8> chromaticities;  // x and y of red, green, blue and white
    double xyz_scale;  // if not 0, the channels are CIE X, Y and Z over this, and white has Y = 1
};

// code = scale * log2(s + shift) + offset above the knee, and its tangent below.
struct LogCurve {
    double scale;  // 0 in a linear space, which has no curve
    double shift;
    double offset;
    double knee;
    double knee_code;
    double toe_slope;
    bool is_signed;  // whether it holds negative light
};

struct WorkingSpaceRow {
    const char* name;
    int index;  // in the menu, where 0 is none
    const char* label;
    LogCurve curve;
    std::array<double, 9> matrix;  // by rows, from its linear RGB to Rec. 2020
    double black;  // the highest value that counts as a matte's bar
    double bright;  // the value that a subtitle's strokes are above
};

// A name for an entry of a menu. Case and punctuation do not count.
struct Spelling {
    const char* name;
    int index;
};

struct ScreenRow {
    const char* name;
    int index;  // in the menu
    const char* label;
    double angle;  // degrees, for a 16:9 picture
    double shape;  // width over height; 0 if the angle is that of any picture
    bool turns;
};

struct ModelRow {
    const char* name;
    int index;  // in the menu
    const char* label;
};

inline constexpr std::array<DisplayRow, 13> kDisplays{{
    {"rec709", 0, "Rec.709", "g24_rec709_display", Transfer::Gamma, 2.4, {0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"gamma22", 1, "Gamma 2.2", "g22_rec709_display", Transfer::Gamma, 2.2, {0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"srgb", 2, "sRGB", "srgb_rec709_display", Transfer::Srgb, 0, {0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"display-p3", 3, "Display P3", "srgb_p3d65_display", Transfer::Srgb, 0, {0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"p3-d65", 4, "P3-D65", "g26_p3d65_display", Transfer::Gamma, 2.6, {0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"p3-dci", 5, "P3-DCI", "screenmatch:g26_p3dci_display", Transfer::Gamma, 2.6, {0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.314, 0.351}, 0.0},
    {"rec2020", 6, "Rec.2020", "screenmatch:g24_rec2020_display", Transfer::Gamma, 2.4, {0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329}, 0.0},
    {"rec2100-pq", 7, "Rec.2100 PQ", "pq_rec2020_display", Transfer::Pq, 0, {0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329}, 0.0},
    {"p3-d65-pq", 8, "P3-D65 PQ", "pq_p3d65_display", Transfer::Pq, 0, {0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"rec2100-hlg", 9, "Rec.2100 HLG", "hlg_rec2020_display", Transfer::Hlg, 0, {0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329}, 0.0},
    {"linear", 10, "Linear", "lin_rec709_display", Transfer::Linear, 2.4, {0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"adobe-rgb", 11, "Adobe RGB", "g22_adobergb_display", Transfer::Gamma, 2.19921875, {0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.329}, 0.0},
    {"dcdm", 12, "DCDM", "g26_xyzd65_display", Transfer::Gamma, 2.6, {1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.3127, 0.329}, 1.0910416666666667},
}};

inline constexpr std::array<WorkingSpaceRow, 9> kWorkingSpaces{{
    {"acescg", 1, "ACEScg", {}, {1.02582474767, -0.02005319084, -0.00577155683, -0.00223436952, 1.00458650189, -0.00235213237, -0.00501335147, -0.02529007181, 1.03030342328}, 0.0006, 0.043},
    {"aces2065-1", 2, "ACES2065-1", {}, {1.49040952054, -0.26617091927, -0.22423860128, -0.08016749987, 1.1821671211, -0.10199962123, 0.00322763119, -0.03477647575, 1.03154884455}, 0.0006, 0.043},
    {"acescct", 3, "ACEScct", {0.05707762557, 0.0, 0.55479452055, 0.0078125, 0.15525114155, 10.54023774165, true}, {1.02582474767, -0.02005319084, -0.00577155683, -0.00223436952, 1.00458650189, -0.00235213237, -0.00501335147, -0.02529007181, 1.03030342328}, 0.07922967684, 0.29568952455},
    {"acescc", 4, "ACEScc", {0.05707762557, 0.0, 0.55479452055, 4.147769e-05, -0.27610188123, 1985.29882634957, false}, {1.02582474767, -0.02005319084, -0.00577155683, -0.00223436952, 1.00458650189, -0.00235213237, -0.00501335147, -0.02529007181, 1.03030342328}, 0.0006, 0.29568952455},
    {"davinci-intermediate", 5, "DaVinci Intermediate", {0.07329248, 0.0075, 0.51304736, 0.00262409, 0.02740670032, 10.44426683588, true}, {1.13030218132, -0.02039285231, -0.10990932901, -0.02554705708, 1.31084931757, -0.28530226049, -0.09259860681, -0.16465302158, 1.25725162839}, 0.00626656426, 0.19733466657},
    {"arri-logc3", 6, "ARRI LogC3", {0.074411496, 0.00940901, 0.569625919, 0.010591, 0.14965819039, 5.36765212939, true}, {0.99068811862, 0.09253965612, -0.08322777475, 0.04663223438, 1.18752685186, -0.23415908624, 0.00140358869, -0.09460200383, 1.09319841513}, 0.09602997796, 0.25307633937},
    {"arri-logc4", 7, "ARRI LogC4", {0.06479542, 0.028676067, 0.424876441, -0.018056996, 1.68e-09, 8.80303287419, true}, {1.11946905977, -0.05519563284, -0.06427342693, -0.05848445705, 1.1767349335, -0.11825047645, 0.00154744518, -0.03113532877, 1.02958788359}, 0.09479986059, 0.17850062239},
    {"linear-rec709", 8, "Linear Rec.709", {}, {0.62740389593, 0.32928303838, 0.04331306569, 0.06909728936, 0.91954039508, 0.01136231557, 0.01639143888, 0.08801330788, 0.89559525325}, 0.0006, 0.043},
    {"linear-rec2020", 9, "Linear Rec.2020", {}, {1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0}, 0.0006, 0.043},
}};

inline constexpr std::array<Spelling, 63> kWorkingSpaceSpellings{{
    {"acescg", 1},
    {"ACEScg", 1},
    {"lin_ap1_scene", 1},
    {"ACES - ACEScg", 1},
    {"lin_ap1", 1},
    {"ACES (AP1) Linear", 1},
    {"aces2065-1", 2},
    {"ACES2065-1", 2},
    {"lin_ap0_scene", 2},
    {"aces", 2},
    {"ACES - ACES2065-1", 2},
    {"lin_ap0", 2},
    {"ACES (AP0) Linear", 2},
    {"acescct", 3},
    {"ACEScct", 3},
    {"ocio:acescct_ap1_scene", 3},
    {"ACES - ACEScct", 3},
    {"acescct_ap1", 3},
    {"acescc", 4},
    {"ACEScc", 4},
    {"ocio:acescc_ap1_scene", 4},
    {"ACES - ACEScc", 4},
    {"acescc_ap1", 4},
    {"davinci-intermediate", 5},
    {"DaVinci Intermediate", 5},
    {"ocio:davinci_dwg_scene", 5},
    {"DaVinci Intermediate WideGamut", 5},
    {"DaVinci WG/Intermediate", 5},
    {"DaVinci Wide Gamut Intermediate", 5},
    {"DWG/Intermediate", 5},
    {"DWG/DI", 5},
    {"dwg", 5},
    {"arri-logc3", 6},
    {"ARRI LogC3", 6},
    {"ocio:arrilogc3_awg3_scene", 6},
    {"logc3", 6},
    {"ARRI LogC3 (EI800)", 6},
    {"logc3ei800_alexawide", 6},
    {"Input - ARRI - V3 LogC (EI800) - Wide Gamut", 6},
    {"ARRI Wide Gamut 3/LogC3", 6},
    {"arri-logc4", 7},
    {"ARRI LogC4", 7},
    {"ocio:arrilogc4_awg4_scene", 7},
    {"logc4", 7},
    {"ARRI Wide Gamut 4/LogC4", 7},
    {"linear-rec709", 8},
    {"Linear Rec.709", 8},
    {"lin_rec709_scene", 8},
    {"Linear Rec.709 (sRGB)", 8},
    {"lin_rec709_srgb", 8},
    {"lin_rec709", 8},
    {"lin_srgb", 8},
    {"linear-srgb", 8},
    {"Utility - Linear - sRGB", 8},
    {"Utility - Linear - Rec.709", 8},
    {"Rec.709 Linear", 8},
    {"sRGB Linear", 8},
    {"linear-rec2020", 9},
    {"Linear Rec.2020", 9},
    {"lin_rec2020_scene", 9},
    {"lin_rec2020", 9},
    {"Utility - Linear - Rec.2020", 9},
    {"Rec.2020 Linear", 9},
}};

inline constexpr std::array<ScreenRow, 8> kScreens{{
    {"large-format", 1, "Large format", 36.87, 0, false},
    {"cinema", 2, "Cinema", 18.92, 0, false},
    {"laptop", 3, "Laptop", 17.83, 1.6, false},
    {"monitor", 4, "Monitor", 17.76, 1.7777777777777777, false},
    {"tablet", 5, "Tablet", 16.51, 1.3333333333333333, true},
    {"phone", 6, "Phone", 10.67, 1.7777777777777777, true},
    {"tv", 7, "TV", 10.39, 1.7777777777777777, false},
    {"mobile", 8, "Mobile", 7.3788, 0, false},
}};

inline constexpr std::array<ModelRow, 3> kModels{{
    {"fitted", 1, "Fitted"},
    {"paper", 2, "Paper"},
    {"acuity", 3, "Acuity"},
}};

inline constexpr Setting kSource{"source", "Graded on", "The screen that the picture was graded for.", 2, 0, {0, 0}, {0, 0}, 2};

inline constexpr Setting kTarget{"target", "Shown on", "The screen that it will be seen on.", 8, 0, {0, 0}, {0, 0}, 2};

inline constexpr Setting kDisplay{"display", "Display", "The display that the code values are encoded for.", 0, 0, {0, 0}, {0, 0}, 2};

inline constexpr Setting kWorkingSpace{"working_space", "Working space", "For a scene-referred picture, which stays so. It is corrected through a stand-in for the project's view, and always protected.", 0, 0, {0, 0}, {0, 0}, 2};

inline constexpr Setting kPeak{"peak", "Peak (nits)", "For PQ displays: the mastering display's peak. Nothing is pushed above it.", 1000.0, 0, {100, 10000}, {100, 4000}, 0};

inline constexpr Setting kModel{"model", "Model", "The measurements behind the correction.", 3, 0, {0, 0}, {0, 0}, 2};

inline constexpr Setting kStrength{"strength", "Strength", "0 changes nothing, and 1 is the model's full correction.", 1.0, 0, {0, 0}, {0, 2}, 2};

inline constexpr Setting kLightness{"lightness", "Lightness", "Scales the correction of light and dark detail.", 1.0, 0, {-100, 100}, {0, 2}, 2};

inline constexpr Setting kColour{"colour", "Colour", "Scales the correction of colour detail.", 1.0, 0, {-100, 100}, {0, 2}, 2};

inline constexpr Setting kTone{"tone", "Tone", "Scales the slight change of overall contrast.", 1.0, 0, {-100, 100}, {0, 2}, 2};

inline constexpr Setting kFraming{"framing", "Framing", "Fit takes the picture's size from how its shape fits the screen's. Height takes every picture to be as high as a 16:9 one. Auto is Fit, but Height for format 1 models such as fitted.", 0, 0, {0, 0}, {0, 0}, 2};
enum class FramingChoice : std::uint8_t { Auto, Fit, Height };
inline constexpr std::array kFramingMenu{"Auto", "Fit", "Height"};

inline constexpr Setting kPivot{"pivot", "Pivot", "The light level that the eye is taken to adapt to, where 1 is SDR white. Auto is the model's own level, or else Mean. Mean and Median measure each frame, so they can pump.", 0, 0.1, {0.001, 100.0}, {0.001, 1}, 4};
enum class PivotChoice : std::uint8_t { Auto, Median, Fixed, Mean };
inline constexpr std::array kPivotMenu{"Auto", "Median", "Fixed", "Mean"};

inline constexpr Setting kProtect{"protect", "Protect blacks and whites", "Fades the correction out towards black and white, so that no detail is clipped.", 1, 0, {0, 0}, {0, 0}, 2};

inline constexpr Setting kMatte{"matte", "Matte", "Leaves letterbox and pillarbox bars alone.", 0, 2.39, {0.1, 10}, {1, 3}, 3};
enum class MatteChoice : std::uint8_t { Auto, None, AspectRatio };
inline constexpr std::array kMatteMenu{"Auto", "None", "Aspect ratio"};

inline constexpr Field kModelName{"name", "Name", "What the model is called.", {0, 0}, 1, 0};
inline constexpr Field kModelKernels{"kernels", "Kernels", "Step kernels are the correction itself. Eye kernels are how the eye pools light, and the correction is their ratio on the two screens.", {0, 0}, 2, 0};
enum class ModelKernelsChoice : std::uint8_t { Step, Eye };
inline constexpr std::array kModelKernelsMenu{"Step", "Eye"};
inline constexpr Field kModelUpdate{"update", "Update", "How the model applies its filter.", {0, 0}, 1, 0};
enum class ModelUpdateChoice : std::uint8_t { Soft, Linear };
inline constexpr std::array kModelUpdateMenu{"Soft", "Linear"};
inline constexpr Field kModelPivot{"pivot", "Model's pivot", "The light level that Auto stands for. Without one, Auto measures each frame.", {0.001, 100.0}, 2, 2};
inline constexpr Field kModelSourceAngle{"source_angle", "Source angle", "The screen that the model starts from, in degrees.", {0.1, 170.0}, 1, 0};
inline constexpr Field kModelScale{"scale", "Scale", "The model's target angle over its source angle.", {0.01, 100.0}, 1, 0};
inline constexpr Field kModelNSource{"n_source", "Source exponent", "The steepness of the eye's response on the model's source screen.", {0.05, 10.0}, 1, 0};
inline constexpr Field kModelNTarget{"n_target", "Target exponent", "The steepness of the eye's response on the model's target screen.", {0.05, 10.0}, 1, 0};
inline constexpr std::array kModelFields{kModelName, kModelKernels, kModelUpdate, kModelPivot, kModelSourceAngle, kModelScale, kModelNSource, kModelNTarget};

inline constexpr Field kKernelWeights{"weights", "weight", "The weight of a Gaussian.", {-1000000.0, 1000000.0}, 1, 0};
inline constexpr Field kKernelSigmas{"sigmas", "sigma", "The width of a Gaussian, in degrees.", {0.0001, 1000.0}, 1, 0};
inline constexpr Field kKernelC1{"c1", "c1", "A constant in (d2 + d1 K) / (c2 + c1 K), where K is the sum of the Gaussians.", {-1000000.0, 1000000.0}, 1, 2};
inline constexpr Field kKernelC2{"c2", "c2", "A constant in (d2 + d1 K) / (c2 + c1 K), where K is the sum of the Gaussians.", {-1000000.0, 1000000.0}, 1, 2};
inline constexpr Field kKernelD1{"d1", "d1", "A constant in (d2 + d1 K) / (c2 + c1 K), where K is the sum of the Gaussians.", {-1000000.0, 1000000.0}, 1, 2};
inline constexpr Field kKernelD2{"d2", "d2", "A constant in (d2 + d1 K) / (c2 + c1 K), where K is the sum of the Gaussians.", {-1000000.0, 1000000.0}, 1, 2};
inline constexpr Field kKernelRectify{"rectify", "rectify", "Takes the magnitude of K.", {0, 0}, 1, 1};
inline constexpr std::array kKernelFields{kKernelWeights, kKernelSigmas, kKernelC1, kKernelC2, kKernelD1, kKernelD2, kKernelRectify};

// One for each opponent channel. Where one is left out, the one before serves.
inline constexpr std::array<Field, 3> kKernelTables{{
    {"achromatic", "Achromatic", "The kernel for L+M+S.", {0, 0}, 1, 0},
    {"chromatic", "Chromatic", "The kernel for L-M.", {0, 0}, 1, 0},
    {"blue_yellow", "Blue-yellow", "The kernel for 2S-(L+M).", {0, 0}, 2, 2},
}};

}  // namespace screenmatch::spec
