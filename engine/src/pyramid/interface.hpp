// What the plans hand to the kernels of the pyramid path. Plain data only: see pixel/interface.hpp.
#pragma once

#include "pixel/interface.hpp"

namespace screenmatch {

// --- Per-pixel steps -----------------------------------------------------------------------------

// Where the curves of sRGB and HLG change form.
constexpr float kSrgbToe = 0.04045F;
constexpr float kHlgKnee = 0.5F;

// How codes become light, x being a code. All but the last two are only near the display's EOTF,
// and their errors cancel on the way back.
enum class Lighting : std::uint8_t {
    Quartic,  // x p(x), which is good enough for the filter's input alone
    Power,    // x² p(√x)
    Srgb,     // x / 12.92 + t² p(t), with t the code's excess over the toe
    Pq,       // x² p(x)⁴
    Hlg,      // the scene's light is (min(x, 1/2) + t p(t))² / 3, with t the excess over 1/2
    StandIn,  // a working space's view gives light already
    Exact,
};

// How cone values become the filter's input, which is the response but for a scale and an offset.
enum class Responding : std::uint8_t {
    Reciprocal,  // r = 1 / (c + P), for an exponent of 1
    Bent,        // r p(r), for exponents near 1
    Exact,
};

// The exponential, as (w² + inner)² + slope w + rest, where w is z scaled and shifted. Unless the
// lighting is exact it is less 1, since the steps after it work on the change of light.
struct Quartic {
    float inner;
    float slope;
    float rest;
};

// Cheaper stand-ins for the steps of a merged PixelPlan, each used where it is accurate enough.
struct LeanPlan {
    Lighting reduce_lighting;
    Lighting lighting;
    Responding responding;
    bool reduces_light;  // whether the filter's input is made from linear light as it stands
    bool wide_cones;     // whether a cone value can be negative, or well above 1
    bool lean_move;      // whether the two below stand in for the logarithm and the exponential

    Polynomial<3> quartic_light;
    Polynomial<2> power_light;
    Polynomial<3> srgb_light;
    Polynomial<4> hdr_light;
    Polynomial<8> pq_root;   // the root of the code, given `pq_log` of the light
    Polynomial<7> hlg_code;  // undoes `hdr_light`, in the same form
    Log<4> pq_log;
    float pq_floor;      // the least light that `pq_root` was fitted to
    float secant_scale;  // the display's exponent less 1
    float per_white;     // 1 over the light that `lighting` gives white
    float pivot;
    Polynomial<2> bend;

    // The filter's output, times the scale and plus the offset, starts the cone's exponent.
    float change_scale;
    float change_offset;
    float per_bit;  // the logarithm: this times the float's bits as an integer,
    float bow[2];   // plus m (bow[0] + m bow[1]) for its mantissa m
    Quartic exponential;
};

// --- The filter ----------------------------------------------------------------------------------

constexpr int kMaxSpacing = 8;  // pixels between the points of the finest level
constexpr int kMaxLevels = 8;
constexpr int kMaxBlurs = 10;  // for one channel
constexpr int kMaxRadius = 24;
constexpr int kRowBlock = 128;  // floats; rows are worked through in blocks that divide this

// The weights that tie a point to the samples of the three intervals around it. They sum to 1.
struct Spline {
    int spacing;
    float weight[3 * kMaxSpacing];
};

struct Fir {
    int radius;
    float weight[2 * kMaxRadius + 1];
};

// One Gaussian on one level, with the splines' own blur taken out.
struct Blur {
    int level;
    Fir x;
    Fir y;
};

struct Channel {
    int levels;  // that it needs
    int blur_count;
    Blur blurs[kMaxBlurs];
};

// Each level has half the points of the one before along either axis. Beyond its ends a level is
// mirrored; where the picture's edge falls between points, it runs on into the mirrored picture.
struct Level {
    int width;
    int height;
    std::ptrdiff_t stride;
    float* response[kChannels];
    float* change[kChannels];  // from this level and those above; the finest level keeps none
};

struct PyramidPlan {
    Spline rows;    // from rows of pixels to the finest level
    Spline half;    // for every other step
    int halvings;   // from columns of pixels to the finest level
    int widths[4];  // of a row, before the first of those and after each
    int level_count;
    Level levels[kMaxLevels];
    Channel channels[kChannels];
    std::ptrdiff_t row_stride;  // of a workspace's rows, with their margins
};

// --- Passes --------------------------------------------------------------------------------------

struct PyramidPass : Pass {
    const LeanPlan* lean = nullptr;
    const PyramidPlan* pyramid = nullptr;
};

// A thread's scratch memory is this many rows, aligned to a cache line.
constexpr int kWorkRows = 15 + kMaxBlurs;
constexpr int kRowMargin = 32;  // floats before a row's first

struct PyramidKernels {
    // `resumes` says that `work` has just served the row before.
    using Row = void (*)(const PyramidPass& pass, float* work, int row, bool resumes);
    using LevelRow = void (*)(const PyramidPlan& plan, float* work, int level, int row);

    Row reduce;       // from the source to a row of the finest level's response
    LevelRow shrink;  // from the response of the level below
    LevelRow filter;  // to the level's change
    Row apply;        // to a row of the target
};

}  // namespace screenmatch
