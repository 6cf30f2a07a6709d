// The filter on the reduced grid. Work along a row is done on a band of rows at once, transposed so
// that each row is a lane; work along a column likewise on a block of columns.
#pragma once

#include "dct/transform.hpp"
#include "pixel/functions.hpp"
#include "pixel/tile.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// The first plane of a grid row at full width. The ring holds a band and the rows that overlap it.
SCREENMATCH_INLINE float* ring_row(const Workspace& work, int row) {
    return work.ring + 3 * work.ring_stride * (row % (kLanes + kTaps));
}

SCREENMATCH_INLINE Vec* spectrum_band(const DctPass& pass, int plane, int band) {
    const std::ptrdiff_t index = plane * (pass.grid->y.padded_points / kLanes) + band;
    return reinterpret_cast<Vec*>(pass.spectrum) + index * pass.grid->x.padded_points;
}

inline void band_rows(const Workspace& work, int band, int plane, float* (&rows)[kLanes]) {
    for (int lane = 0; lane < kLanes; ++lane) {
        rows[lane] = ring_row(work, band * kLanes + lane) + plane * work.ring_stride;
    }
}

// Reduces a band of the ring along its rows, and transforms it into the spectrum.
inline void reduce_band(const DctPass& pass, const Workspace& work, int band) {
    const AxisPlan& axis = pass.grid->x;
    for (int plane = 0; plane < 3; ++plane) {
        float* rows[kLanes];
        band_rows(work, band, plane, rows);
        Vec* line = spectrum_band(pass, plane, band);
        Vec open[kTaps] = {};  // the sums of the points from `point` on
        int point = 0;
        for (int x = 0; x < axis.pixels; x += kLanes) {
            Vec columns[kLanes];
#pragma GCC unroll 16
            for (int lane = 0; lane < kLanes; ++lane) {
                columns[lane] = load(rows[lane] + x);
            }
            transpose(columns);
#pragma GCC unroll 16
            for (int i = 0; i < kLanes; ++i) {
                const Taps& taps = axis.taps[x + i];
                if (taps.first != point) {
                    line[point++] = open[0];
                    open[0] = open[1];
                    open[1] = open[2];
                    open[2] = open[3];
                    open[3] = Vec{};
                }
#pragma GCC unroll 4
                for (int tap = 0; tap < kTaps; ++tap) {
                    open[tap] += columns[lane_of(i)] * taps.down[tap];
                }
            }
        }
#pragma GCC unroll 4
        for (int tap = 0; tap < kTaps; ++tap) {
            line[point + tap] = open[tap];
        }
        dct(axis.dct, line, reinterpret_cast<Complex*>(work.fft));
    }
}

// Transforms a band of the spectrum back, and interpolates it along its rows into the ring, for
// the target's columns.
inline void expand_band(const DctPass& pass, const Workspace& work, int band) {
    const AxisPlan& axis = pass.grid->x;
    auto* line = reinterpret_cast<Vec*>(work.lines);
    for (int plane = 0; plane < 3; ++plane) {
        std::memcpy(line, spectrum_band(pass, plane, band), axis.points * sizeof(Vec));
        inverse_dct(axis.dct, line, reinterpret_cast<Complex*>(work.fft));
        for (int point = axis.points; point < kTaps; ++point) {
            line[point] = Vec{};
        }
        float* rows[kLanes];
        band_rows(work, band, plane, rows);
        for (int x = 0; x < pass.target.width; x += kLanes) {
            Vec columns[kLanes];
#pragma GCC unroll 16
            for (int i = 0; i < kLanes; ++i) {
                const Taps& taps = axis.taps[pass.target_x + x + pixel_in(i)];
                const Vec* near = line + taps.first;
                columns[i] = near[0] * taps.up[0] + near[1] * taps.up[1] + near[2] * taps.up[2] +
                             near[3] * taps.up[3];
            }
            transpose(columns);
#pragma GCC unroll 16
            for (int lane = 0; lane < kLanes; ++lane) {
                store(rows[lane] + x, columns[lane]);
            }
        }
    }
}

SCREENMATCH_INLINE void copy_transposed(const Vec* from, Vec* to) {
    Vec square[kLanes];
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) {
        square[i] = from[i];
    }
    transpose(square);
#pragma GCC unroll 16
    for (int i = 0; i < kLanes; ++i) {
        to[i] = square[i];
    }
}

// A Gaussian is the product of its factors along the two axes.
SCREENMATCH_INLINE Vec kernel_at(const GridPlan& grid, int channel, int which, int row,
                                 int column) {
    const KernelPlan& plan = grid.gain[channel].kernel[which];
    Vec k{};
    for (int i = 0; i < plan.count; ++i) {
        k += load(grid.x.gaussian[channel][which][i] + column) *
             (plan.weight[i] * grid.y.gaussian[channel][which][i][row]);
    }
    k = plan.rectify ? abs(k) : k;
    return (plan.d2 + plan.d1 * k) / (1 + plan.c1 * k);
}

// gain - gain(infinity).
SCREENMATCH_INLINE Vec low_gain(const GridPlan& grid, int channel, int row, int column) {
    const GainPlan& plan = grid.gain[channel];
    Vec gain = kernel_at(grid, channel, 0, row, column);
    if (plan.kernel[1].count > 0) {
        gain /= kernel_at(grid, channel, 1, row, column);
    }
    Vec raised = exp2(grid.exp2, evaluate(plan.log, gain));
    if (row == 0 && column == 0) {
        raised[0] = 1;  // the mean passes unchanged
    }
    return raised - plan.high;
}

inline void filter(const DctPass& pass, const Workspace& work, int block) {
    const GridPlan& grid = *pass.grid;
    const int column = block * kLanes;
    const int padded = grid.y.padded_points;
    auto* fft_work = reinterpret_cast<Complex*>(work.fft);
    auto* first_line = reinterpret_cast<Vec*>(work.lines);
    Vec* const lines[3] = {first_line, first_line + padded, first_line + padded + padded};
    for (int plane = 0; plane < 3; ++plane) {
        for (int row = 0; row < padded; row += kLanes) {
            copy_transposed(spectrum_band(pass, plane, row / kLanes) + column, lines[plane] + row);
        }
        dct(grid.y.dct, lines[plane], fft_work);
    }
    // The opponent channels are the mean of L, M and S and each one's difference from it.
    const Vec column_scale = load(grid.x.scale + column) * pass.change_scale;
    for (int row = 0; row < grid.y.points; ++row) {
        const Vec scale = column_scale * grid.y.scale[row];
        const Vec achromatic = low_gain(grid, 0, row, column) * scale;
        const Vec chromatic = low_gain(grid, 1, row, column) * scale;
        const Vec m = lines[1][row];
        const Vec l_less_m = lines[0][row] - m;
        const Vec s_less_m = lines[2][row] - m;
        const Vec mean_less_m = (l_less_m + s_less_m) * (1.0F / 3);
        lines[1][row] = achromatic * (m + mean_less_m) - chromatic * mean_less_m;
        lines[0][row] = lines[1][row] + chromatic * l_less_m;
        lines[2][row] = lines[1][row] + chromatic * s_less_m;
        if (grid.colours_differ) {
            const Vec blue_yellow = low_gain(grid, 2, row, column) * scale;
            const Vec more = (blue_yellow - chromatic) * (2 * s_less_m - l_less_m) * (1.0F / 3);
            lines[0][row] -= 0.5F * more;
            lines[1][row] -= 0.5F * more;
            lines[2][row] += more;
        }
    }
    for (int plane = 0; plane < 3; ++plane) {
        inverse_dct(grid.y.dct, lines[plane], fft_work);
        for (int row = grid.y.points; row < padded; ++row) {
            lines[plane][row] = Vec{};
        }
        for (int row = 0; row < padded; row += kLanes) {
            copy_transposed(lines[plane] + row, spectrum_band(pass, plane, row / kLanes) + column);
        }
    }
}

}  // namespace screenmatch::SCREENMATCH_TARGET
