// What the plans hand to the vector kernels.
//
// The kernels are compiled once per instruction set. An inline function that they shared with
// other files could be linked in its AVX-512 form and crash an older processor, so this header
// has plain data only, and the kernels use no containers from the standard library.
#pragma once

#include <cstddef>
#include <cstdint>

#include "screenmatch/image.hpp"
#include "screenmatch/settings.hpp"

namespace screenmatch {

// --- Functions of one variable -------------------------------------------------------------------

template <int Degree>
struct Polynomial {
    float c[Degree + 1];  // constant term first
};

// scale * log2(x) + offset, with the offset and the scale folded into the mantissa's polynomial.
template <int Degree>
struct Log {
    float scale;
    Polynomial<Degree> mantissa;  // on 1 to 2
};
using RoughLog = Log<4>;  // within 2e-4 of log2
using FineLog = Log<6>;   // within 4e-6

using Exp2 = Polynomial<4>;  // 2^x on 0 to 1, within 7e-6 of its value

// factor * x^p, and 0 for x <= 0.
template <int Degree>
struct Power {
    // Where registers can hold tables: the product of a factor for the sign and the exponent's
    // high four bits, one for its low four bits, and one for the mantissa.
    float high[32];
    float low[16];
    Polynomial<Degree> mantissa;
    float octave[32];  // both exponent factors at once, for x from 2^-30 to 1
    bool steep;        // whether p is too high for the mantissa's polynomial
    // Then, and elsewhere: 2^(p log2 x).
    Log<Degree + 1> log;
    Exp2 exp2;
};
using RoughPower = Power<3>;  // within 5e-4 of its value, for p up to 3
using FinePower = Power<5>;   // within 1e-5

// Any smooth function of x >= 0, in 32 pieces picked by the leading bits of 1 + scale * x.
struct Curve {
    float scale;
    float by_degree[5][32];  // coefficients, in the remaining bits
    float by_piece[32][8];   // the same, transposed and padded
};

// --- Per-pixel steps -----------------------------------------------------------------------------

// The bits dropped to pick a Curve's piece: 23 gives a piece per octave, and 21 gives four.
constexpr unsigned kPqForwardShift = 21;
constexpr unsigned kPqBackwardShift = 23;

// IEC 61966-2-1.
constexpr float kSrgbSlope = 12.92F;
constexpr float kSrgbOffset = 0.055F;
constexpr float kSrgbKnee = 0.0031308F;

// ITU-R BT.2100.
constexpr float kHlgA = 0.17883277F;
constexpr float kHlgB = 0.28466892F;
constexpr float kHlgC = 0.55991073F;

constexpr float kPqTopLight = 100;
constexpr float kHlgTopLight = 10;
constexpr float kMaxResponse = 1 - 1e-6F;
constexpr float kMaxCone = 1e15F;  // the square of a change of light must stay finite

struct DisplayPlan {
    Transfer transfer;
    bool stand_in;  // it is a working space's view, and the steps get its light in place of codes
    FinePower forward;  // the gamma; for HLG, the OOTF's power of luminance
    FinePower backward;
    RoughPower rough_forward;
    Curve pq_forward;
    Curve pq_backward;
};

// A matrix whose rows sum to 1, as the weights of the first and the third input's difference from
// the second. Grey then stays exactly grey. Where equal channels are not grey, as in a DCDM, each
// output is scaled afterwards.
struct GreyMatrix {
    float weight[3][2];
    float scale[3];
    bool scales;  // whether any differs from 1
};

// A working space and its stand-in view. The change is applied as a ratio, so errors in the view
// cancel, and the curves may be rough.
struct ScenePlan {
    GreyMatrix to_view;
    GreyMatrix from_view;
    float view_bits[2];  // a line in a value's bits: see scene.cpp
    float view_k;
    Polynomial<2> room;  // 1 - x, given the root of the light of x
    // A code times 1 + v is the scene's value times 1 + v power(v) / (1 - light shoulder(v)).
    Polynomial<2> power;
    Polynomial<2> shoulder;
    float gamma;
    // The rest is for a log curve. It is of light plus its shift, which is called lifted.
    bool logarithmic;
    float shift;
    bool is_signed;  // if not, no value is moved below 0
    float knee;      // lifted
    float knee_code;
    float top_code;
    float toe_slope;
    float per_bit;
    Polynomial<3> bow;
    float code_bits[2];  // a line from a code to the bits of its lifted value, but for the mantissa
    Polynomial<3> mantissa;
};

// Naka-Rushton with an exponent n, and its inverse.
struct ResponsePlan {
    FineLog log_odds;     // n log2(P / c)
    FineLog inverse_log;  // log2(odds) / n + log2(P)
};

struct PixelPlan {
    DisplayPlan display;
    DisplayPlan out_display;
    ScenePlan scene;  // if the display is a stand-in
    float top;
    float top_light;
    GreyMatrix to_cones;
    GreyMatrix from_cones;
    GreyMatrix conversion;
    bool converts;
    bool protect;
    bool xyz;            // whether the channels are CIE X, Y and Z
    float per_white[3];  // 1 over the light at which the fade ends
    Update update;
    // With the soft update and gain 1 at high frequencies, steps 4 to 7 are a single power, and the
    // response is needed only as the filter's input, where small smooth errors do not pass.
    bool merged;
    float high[kChannels];  // gain(infinity) - 1
    Exp2 exp2;
    FineLog log2;
    RoughLog rough_log2;

    // These depend on the pivot P.
    RoughPower odds;  // (c / P)^n_A

    RoughLog merged_log;    // (n_A / n_B - 1) log2(c / P)
    ResponsePlan source;    // with n_A
    ResponsePlan target;    // with n_B
    float ceiling[3];       // of step 7
    float move_ceiling[3];  // the same in the whole method, where protection lifts it
};

// --- Passes --------------------------------------------------------------------------------------

struct PivotSums {
    double weight;
    double weighted_log2;
};

// The median's histogram has a bin per float with this many low bits dropped, from 2^-10 to 2^7.
constexpr int kBinShift = 11;
constexpr std::uint32_t kFirstBin = (127U - 10U) << (23 - kBinShift);
constexpr int kBinCount = 17 << (23 - kBinShift);

enum class Operation : std::uint8_t { Copy, Convert, Encode, Decode, Spatial, Whole };

// What a planar image's codes mean. Pairs are for Cb and Cr.
struct Coding {
    float top;
    float black;
    float span;
    float per_span;
    float neutral;
    float kr;
    float kb;
    float difference[2];  // B' - Y' and R' - Y' for one code
    float per_difference[2];
    float green[2];  // Y' - G' for one unit of those
};

// A row's R - G and B - G on their way to planar chroma, each as its even pixels and its odd ones.
struct Differences {
    float* even[2];
    float* odd[2];
};

struct Pass {
    Operation operation = Operation::Whole;
    const PixelPlan* pixel = nullptr;
    Image source;  // the active area
    Image target;  // for the source's pixels from (target_x, target_y) on
    int target_x = 0;
    int target_y = 0;
    bool premultiplied = false;
    bool responses = false;  // whether the images hold responses in place of codes
    bool masked = false;
    Mask mask;               // placed in `source`
    Coding source_coding{};  // of those that are planar
    Coding target_coding{};
    // For a planar target, whose chroma is written when its rows are complete.
    Differences differences{};
    bool skips_luma = false;  // another thread writes this row, and only its chroma is needed
};

struct PixelKernels {
    PivotSums (*sum_row)(const Pass& pass, int y);
    void (*count_row)(const Pass& pass, int y, std::uint32_t* histogram);
    // Source to target, for the operations that need no neighbours.
    void (*map_row)(const Pass& pass, int y);
    // A row of a planar target's chroma, from the rows of pixels before, at and after it.
    void (*write_chroma)(const Pass& pass, int row, const Differences (&rows)[3]);
};

}  // namespace screenmatch
