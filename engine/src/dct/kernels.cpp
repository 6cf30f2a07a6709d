// The passes of the DCT path. This file is compiled once for each instruction set.
#include "dct/grid.hpp"
#include "dct/interface.hpp"
#include "pixel/source_tile.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

constexpr int kWriteAhead = 256;
constexpr int kGroupAhead = 128;  // where several rows are read by turns

// Rows whose responses are summed in registers before the sums go back to the ring.
constexpr int kRowGroup = 8;

// Adds a tile of `count` rows to the four grid rows that they are tied to. If `fresh`, the last of
// those holds nothing yet.
void add_rows(const Tile* __restrict j, const Taps* __restrict taps, int count, int n,
              float* const (&rows)[kTaps], std::ptrdiff_t plane_stride, bool fresh) {
    for (int v = 0; v < n; ++v) {
        Vec sums[3][kTaps];
        const auto place = [&](int plane, int tap) {
            return rows[tap] + plane * plane_stride + std::ptrdiff_t{v} * kLanes;
        };
        const auto for_all = [](const auto& function) {
#pragma GCC unroll 12
            for (int i = 0; i < 3 * kTaps; ++i) {
                function(i % 3, i / 3);
            }
        };
        for_all([&](int plane, int tap) {
            sums[plane][tap] = fresh && tap == kTaps - 1 ? Vec{} : load(place(plane, tap));
        });
        for (int row = 0; row < count; ++row) {
            for_all([&](int plane, int tap) {
                sums[plane][tap] += j[row][v].c[plane] * taps[row].down[tap];
            });
        }
        for_all([&](int plane, int tap) { store(place(plane, tap), sums[plane][tap]); });
    }
}

// Adds the response of one interval's rows to the ring, and returns their pivot sums.
PivotSums reduce_interval(const DctPass& pass, const Workspace& work, int interval) {
    const PixelPlan& plan = *pass.pixel;
    const AxisPlan& axis = pass.grid->y;
    const int first = axis.start[interval];
    const int end = axis.start[interval + 1];
    SourceTile source;
    Tile cone;
    Tile j[kRowGroup];
    PivotAccumulator pivot;
    for (int top = first; top < end; top += kRowGroup) {
        const int count = least(kRowGroup, end - top);
        for (int x = 0; x < pass.source.width; x += kRun) {
            const int pixels = least(kRun, pass.source.width - x);
            const int n = vectors_for(pixels);
            for (int row = 0; row < count; ++row) {
                source.read(pass, x, top + row, pixels);
                // Past the row's end, the next to be read is a row of the next group.
                const int next = x + kGroupAhead;
                const Ahead ahead =
                    next < pass.source.width
                        ? Ahead(pass.source, next, top + row)
                        : Ahead(pass.source, next - pass.source.width, top + row + count);
                if (pass.operation == Operation::Spatial) {
                    ahead.fetch_run(kRun / kLanes);
                    std::memcpy(j[row], source.clamped(), n * sizeof(Colour));
                    continue;
                }
                if (plan.merged) {
                    to_light(plan.display, plan.display.rough_forward, plan.to_cones, n,
                             source.clamped(), cone, ahead);
                    respond_inverted(plan.odds, n, cone, j[row]);
                } else {
                    to_cones(plan, source, cone, ahead);
                    respond(plan, plan.source, n, cone, j[row], {});
                }
                if (pass.sums != nullptr) {
                    pivot.add(plan, n, cone);
                }
            }
            float* const rows[kTaps] = {
                ring_row(work, interval) + x, ring_row(work, interval + 1) + x,
                ring_row(work, interval + 2) + x, ring_row(work, interval + 3) + x};
            add_rows(j, axis.taps + top, count, n, rows, work.ring_stride, top == first);
        }
    }
    return pivot.sums();
}

// Every grid row sums its pixels in one order however the bands are shared out, so the result does
// not depend on the threads. The price is that three intervals are read again after a jump.
void reduce(const DctPass& pass, const Workspace& work, int band, bool resumes) {
    const int first_row = band * kLanes;
    const int first = resumes ? first_row : greatest(first_row - (kTaps - 1), 0);
    for (int row = first; !resumes && row < first + kTaps - 1; ++row) {
        std::memset(ring_row(work, row), 0, 3 * work.ring_stride * sizeof(float));
    }
    for (int interval = first; interval < least(first_row + kLanes, pass.grid->y.intervals);
         ++interval) {
        const PivotSums sums = reduce_interval(pass, work, interval);
        if (pass.sums != nullptr && interval >= first_row) {
            pass.sums[interval] = sums;
        }
    }
    reduce_band(pass, work, band);
}

// From the source's pixels at (x, y) to the target's.
void compensate(const Pass& pass, const Change<kTaps>& change, const SourceTile& source, int x,
                int y, Ahead from, Ahead to) {
    const PixelPlan& plan = *pass.pixel;
    const int n = source.vectors();
    Tile cone;
    Tile light;
    to_cones(plan, source, cone, to);
    if (plan.merged) {
        move_cones(plan, change, n, cone, light, from);
    } else {
        Tile j;
        Tile moved;
        respond(plan, plan.source, n, cone, j, from);
        update(plan, change, n, j, moved, {});
        invert(plan, plan.target, plan.move_ceiling, n, moved, cone, light);
    }
    if (plan.display.stand_in) {
        for (int v = 0; v < n; ++v) {
            light[v] = each([&](int i) { return light[v].c[i] - source.clamped()[v].c[i]; });
        }
        return source.finish_scene(pass, x, y, light, {});
    }
    Tile result;
    to_result(plan, n, source.clamped(), cone, light, result);
    source.add_excess(result);
    source.finish(pass, x, y, result);
}

void apply_row(const DctPass& pass, const Workspace& work, int y) {
    const PixelPlan& plan = *pass.pixel;
    const Taps& taps = pass.grid->y.taps[y];
    const bool spatial = pass.operation == Operation::Spatial;
    Change<kTaps> change{{}, work.ring_stride, {}};
    for (int tap = 0; tap < kTaps; ++tap) {
        change.rows[tap] = ring_row(work, taps.first + tap);
        change.weight[tap] = taps.up[tap];
    }
    Ahead from(pass.source, pass.target_x + kReadAhead, y);
    Ahead to(pass.target, kWriteAhead, y - pass.target_y);
    SourceTile source;
    Tile result;
    const int end_x = pass.target_x + pass.target.width;
    for (int x = pass.target_x; x < end_x; x += kRun) {
        const int pixels = least(kRun, end_x - x);
        // Past the row's end comes the next row, which lies elsewhere if rows are stored upwards.
        if (const int past = x + kReadAhead - end_x; past >= 0) {
            from = Ahead(pass.source, pass.target_x + past, y + 1);
        }
        if (const int past = x + kWriteAhead - end_x; past >= 0) {
            to = Ahead(pass.target, past, y - pass.target_y + 1);
        }
        source.read(pass, x, y, pixels);
        if (spatial) {
            from.fetch_run(kRun / kLanes);
            update(plan, change, source.vectors(), source.clamped(), result, to);
            source.add_excess(result, true);
            source.write(pass, x, y, result, true);
        } else {
            compensate(pass, change, source, x, y, from, to);
        }
        from.skip(kRun);
        to.skip(kRun);
        for (const float*& row : change.rows) {
            row += pixels;
        }
    }
}

// A band serves the rows of pixels whose last grid row lies in it.
void apply(const DctPass& pass, const Workspace& work, int y, bool resumes) {
    const auto band_of = [&](int row) {
        return (pass.grid->y.taps[row].first + kTaps - 1) / kLanes;
    };
    const int last = band_of(y);
    for (int band = resumes ? band_of(y - 1) + 1 : greatest(last - 1, 0); band <= last; ++band) {
        expand_band(pass, work, band);
    }
    apply_row(pass, work, y);
}

}  // namespace

extern const DctKernels kDctKernels = {kLanes, reduce, filter, apply};

}  // namespace screenmatch::SCREENMATCH_TARGET
