// What the plans hand to the kernels of the DCT path. Plain data only: see pixel/interface.hpp.
#pragma once

#include "pixel/interface.hpp"

namespace screenmatch {

// --- The filter ----------------------------------------------------------------------------------

struct Phasor {
    float re;
    float im;
};

struct FftPlan {
    int size;  // a product of 2, 3 and 5
    int pass_count;
    int radix[32];
    const Phasor* twiddle;
    const int* position;  // where the in-place transform leaves each frequency
};

// A DCT-II of `size` points: through an FFT of half that size or, failing that, a chirp.
struct DctPlan {
    int size;
    bool chirp;
    FftPlan fft;
    const Phasor* first;  // see transform.hpp
    const Phasor* second;
    const Phasor* chirp_spectrum;
};

constexpr int kTaps = 4;

// Each pixel along an axis is tied to four neighbouring points of the reduced grid.
struct Taps {
    int first;
    float down[kTaps];
    float up[kTaps];
};

struct AxisPlan {
    int pixels;
    int points;         // of the grid
    int padded_points;  // at least kTaps, and a whole number of vectors
    const Taps* taps;   // per pixel, and a vector more with zero weights
    int intervals;      // the number of values that Taps::first takes
    const int* start;   // the first pixel of each interval, and then `pixels`
    DctPlan dct;
    // Per frequency, padded:
    const float* scale;  // undoes the resampling and normalises the DCT
    const float* gaussian[kChannels][2][kMaxGaussians];  // this axis's factor, for each KernelPlan
};

struct KernelPlan {
    int count;  // 0 for no kernel
    float weight[kMaxGaussians];
    float c1;  // these three are divided by c2
    float d1;
    float d2;
    bool rectify;
};

// The first kernel, over the second if there is one, to a power.
struct GainPlan {
    KernelPlan kernel[2];
    FineLog log;  // power * log2(x)
    float high;   // gain(infinity)
};

struct GridPlan {
    AxisPlan x;
    AxisPlan y;
    GainPlan gain[kChannels];
    bool colours_differ;  // whether the last two gains do
    Exp2 exp2;
};

// --- Passes --------------------------------------------------------------------------------------

struct DctPass : Pass {
    const GridPlan* grid = nullptr;
    float change_scale = 1;  // multiplies F - J
    // Three planes of bands. A band is as many grid rows as a vector has lanes, stored as one
    // vector per column.
    float* spectrum = nullptr;
    PivotSums* sums = nullptr;  // per interval of rows; null if `reduce` need not measure the pivot
};

// A thread's scratch memory, aligned to a cache line.
struct Workspace {
    float* ring;  // lanes + kTaps grid rows at full width, each three planes of `ring_stride`
    std::ptrdiff_t ring_stride;
    float* lines;  // three lines of vectors, each as long as the grid's longer side
    float* fft;    // two complex lines, each as long as the longer FFT
};

// `resumes` says that the workspace has just served the band, or the row, before.
struct DctKernels {
    int lanes;
    // Source to spectrum, with the rows transformed.
    void (*reduce)(const DctPass& pass, const Workspace& work, int band, bool resumes);
    // Transforms a vector's width of columns, applies the gains, and transforms back.
    void (*filter)(const DctPass& pass, const Workspace& work, int block);
    // Source and spectrum to a row of the target.
    void (*apply)(const DctPass& pass, const Workspace& work, int y, bool resumes);
};

}  // namespace screenmatch
