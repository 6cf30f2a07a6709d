// The passes of the pyramid path. This file is compiled once for each instruction set.
#include "pixel/source_tile.hpp"
#include "pyramid/coarse.hpp"
#include "pyramid/direct.hpp"
#include "pyramid/rows.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

// A thread's rows of scratch memory.
class Work {
  public:
    Work(const PyramidPlan& plan, float* memory)
        : first_(memory + kRowMargin), stride_(plan.row_stride) {}

    // The first of three planes, for a row of the finest level at the picture's width.
    [[nodiscard]] float* ring(int row) const { return at((row + 3) % 3 * 3); }
    [[nodiscard]] float* plane(int channel) const { return at(9 + channel); }
    [[nodiscard]] float* spare(int index) const { return at(12 + index); }  // up to 2
    [[nodiscard]] float* blurred(int index) const { return at(15 + index); }

  private:
    [[nodiscard]] float* at(int row) const { return first_ + row * stride_; }

    float* first_;
    std::ptrdiff_t stride_;
};

// The tile after that at (left + x, y), in a strip of the image whose rows are taken `rows` at a
// time.
SCREENMATCH_INLINE Ahead next_tile(const Image& image, int left, int width, int x, int y,
                                   int rows = 1) {
    return x + kTilePixels < width ? Ahead(image, left + x + kTilePixels, y)
                                   : Ahead(image, left, y + rows);
}

// --- Reduce --------------------------------------------------------------------------------------

void respond_tile(const PyramidPass& pass, int n, const Tile& x, Tile& j, Ahead ahead) {
    const PixelPlan& pixel = *pass.pixel;
    const LeanPlan& plan = *pass.lean;
    if (plan.reduce_lighting != Lighting::Exact) {
        return lean_respond(pixel, plan, n, x, j, ahead);
    }
    Tile cone;
    to_light(pixel.display, pixel.display.rough_forward, pixel.to_cones, n, x, cone, ahead);
    respond_inverted(pixel.odds, n, cone, j);
}

// Adds a tile of an interval's rows to the three rows of the finest level that they are tied to.
// The last of those holds nothing yet.
void add_rows(const Spline& __restrict spline, int n, const Tile* __restrict j,
              float* const (&rows)[3], std::ptrdiff_t plane_stride) {
    const int spacing = spline.spacing;
    for (int v = 0; v < n; ++v) {
        Vec sums[9];
        const auto place = [&](int i) {
            return rows[i / 3] + i % 3 * plane_stride + std::ptrdiff_t{v} * kLanes;
        };
#pragma GCC unroll 9
        for (int i = 0; i < 9; ++i) {
            sums[i] = i < 6 ? load(place(i)) : Vec{};
        }
        for (int row = 0; row < spacing; ++row) {
#pragma GCC unroll 9
            for (int i = 0; i < 9; ++i) {
                sums[i] += j[row][v].c[i % 3] * spline.weight[(2 - i / 3) * spacing + row];
            }
        }
#pragma GCC unroll 9
        for (int i = 0; i < 9; ++i) {
            store(place(i), sums[i]);
        }
    }
}

// Completes the row before the interval's own, and begins the one after.
void reduce_interval(const PyramidPass& pass, const Work& work, int interval) {
    const Spline& spline = pass.pyramid->rows;
    const int width = pass.source.width;
    int ys[kMaxSpacing];
    for (int row = 0; row < spline.spacing; ++row) {
        ys[row] = mirror(interval * spline.spacing + row, pass.source.height);
    }
    // The spatial stage takes values as they are, where others would make codes of linear light.
    Pass reading = pass;
    reading.operation = pass.lean->reduces_light ? Operation::Spatial : pass.operation;
    SourceTile source;
    const bool cheapest = pass.lean->reduce_lighting == Lighting::Quartic &&
                          pass.lean->responding == Responding::Reciprocal &&
                          !pass.lean->wide_cones && !pass.responses;
    bool plain = true;  // as the last tile was
    Tile j[kMaxSpacing];
    for (int x = 0; x < width; x += kTilePixels) {
        const int pixels = least(kTilePixels, width - x);
        const int n = batched_vectors(pixels);
        for (int row = 0; row < spline.spacing; ++row) {
            const Ahead ahead = next_tile(pass.source, 0, width, x, ys[row], spline.spacing);
            if (cheapest && plain && is_direct(pass.source, pixels) &&
                respond_directly(pass, Rgba::at(pass.source, x, ys[row]), n, j[row], ahead)) {
                continue;
            }
            if (cheapest && respond_coarsely(pass, x, ys[row], pixels, j[row])) {
                continue;
            }
            source.read(reading, x, ys[row], pixels, ahead);
            respond_tile(pass, n, source.clamped(), j[row], ahead.second_half());
            plain = source.plain();
        }
        float* const rows[3] = {work.ring(interval - 1) + x, work.ring(interval) + x,
                                work.ring(interval + 1) + x};
        add_rows(spline, n, j, rows, pass.pyramid->row_stride);
    }
}

// A row sums its intervals in one order however the rows are shared out, so the result does not
// depend on the threads.
void reduce(const PyramidPass& pass, float* memory, int row, bool resumes) {
    const PyramidPlan& plan = *pass.pyramid;
    const Work work(plan, memory);
    for (int interval = resumes ? row + 1 : row - 1; interval <= row + 1; ++interval) {
        reduce_interval(pass, work, interval);
    }
    float* cones[3];
    for (int cone = 0; cone < 3; ++cone) {
        const float* wide = work.ring(row) + cone * plan.row_stride;
        float* out = cones[cone] = work.plane(cone);
        if (plan.halvings == 0) {
            reorder<ToPlainOrder>(wide, plan.widths[0], out);
            continue;
        }
        halve<Order::Tile>(plan.half, wide, plan.widths[0], work.spare(0), work.spare(1), out,
                           plan.widths[1]);
        for (int i = 1; i < plan.halvings; ++i) {
            halve<Order::Plain>(plan.half, out, plan.widths[i], work.spare(0), work.spare(1), out,
                                plan.widths[i + 1]);
        }
    }
    // The opponent channels, scaled so that `expand` gets the cones back by sums.
    const Level level = plan.levels[0];
    for (int x = 0; x < level.width; x += kLanes) {
        const Vec l = load(cones[0] + x);
        const Vec m = load(cones[1] + x);
        const Vec s = load(cones[2] + x);
        const Vec blue_yellow = ((s - l) + (s - m)) * (1.0F / 6);
        const std::ptrdiff_t at = row * level.stride + x;
        store(level.response[0] + at, s - 2 * blue_yellow);
        store(level.response[1] + at, (l - m) * 0.5F);
        store(level.response[2] + at, blue_yellow);
    }
}

// --- The levels ----------------------------------------------------------------------------------

SCREENMATCH_INLINE const float* row_of(const Level& level, const float* plane, int row) {
    return plane + mirror(row, level.height) * level.stride;
}

void shrink(const PyramidPlan& plan, float* memory, int index, int row) {
    const Work work(plan, memory);
    const Level& below = plan.levels[index - 1];
    const Level& level = plan.levels[index];
    for (int channel = 0; channel < kChannels; ++channel) {
        if (index >= plan.channels[channel].levels) {
            continue;
        }
        RowSum<6> sum;
        for (int tap = 0; tap < 6; ++tap) {
            sum.add(row_of(below, below.response[channel], 2 * row - 2 + tap),
                    plan.half.weight[tap]);
        }
        sum.write(work.spare(2), below.width);
        halve<Order::Plain>(plan.half, work.spare(2), below.width, work.spare(0), work.spare(1),
                            level.response[channel] + row * level.stride, level.width);
    }
}

// A row of a level's change: its own blurs, and the change of the level above.
void change_row(const PyramidPlan& plan, const Work& work, int index, int channel, int row,
                float* out) {
    const Level& level = plan.levels[index];
    const Channel& own = plan.channels[channel];
    const Blur* blurs[kMaxBlurs];
    int count = 0;
    for (int i = 0; i < own.blur_count; ++i) {
        if (own.blurs[i].level == index) {
            blurs[count++] = &own.blurs[i];
        }
    }
    RowSum<kMaxBlurs * (2 * kMaxRadius + 1) + 1> total;
    if (index + 1 < own.levels) {
        const Level& above = plan.levels[index + 1];
        const int side = row % 2 == 0 ? -1 : 1;
        RowSum<3> sum;
        sum.add(row_of(above, above.change[channel], row / 2 - side), 2 * plan.half.weight[0]);
        sum.add(row_of(above, above.change[channel], row / 2 + side), 2 * plan.half.weight[1]);
        sum.add(row_of(above, above.change[channel], row / 2), 2 * plan.half.weight[2]);
        sum.write(work.spare(0), above.width);
        mirror_ends(work.spare(0), above.width, 1);
        twice<Order::Plain>(plan.half, work.spare(0), count == 0 ? out : work.spare(1),
                            level.width);
        if (count == 0) {
            return;
        }
        total.add(work.spare(1), 1);
    }
    for (int i = 0; i < count; ++i) {
        const Fir& down = blurs[i]->y;
        const Fir& across = blurs[i]->x;
        RowSum<2 * kMaxRadius + 1> sum;
        for (int tap = 0; tap <= 2 * down.radius; ++tap) {
            sum.add(row_of(level, level.response[channel], row - down.radius + tap),
                    down.weight[tap]);
        }
        sum.write(work.blurred(i), level.width);
        mirror_ends(work.blurred(i), level.width, across.radius);
        for (int tap = 0; tap <= 2 * across.radius; ++tap) {
            total.add(work.blurred(i) - across.radius + tap, across.weight[tap]);
        }
    }
    total.write(out, level.width);
}

void filter(const PyramidPlan& plan, float* memory, int index, int row) {
    const Level& level = plan.levels[index];
    for (int channel = 0; channel < kChannels; ++channel) {
        if (index < plan.channels[channel].levels) {
            change_row(plan, {plan, memory}, index, channel, row,
                       level.change[channel] + row * level.stride);
        }
    }
}

// --- Apply ---------------------------------------------------------------------------------------

// Puts each cone's change on a row of the finest level into the ring, for the target's columns.
void expand(const PyramidPass& pass, const Work& work, int row) {
    const PyramidPlan& plan = *pass.pyramid;
    const Level& level = plan.levels[0];
    float* const planes[3] = {work.plane(0), work.plane(1), work.plane(2)};
    for (int channel = 0; channel < kChannels; ++channel) {
        change_row(plan, work, 0, channel, mirror(row, level.height), planes[channel]);
    }
    const float scale = pass.lean->change_scale;
    const float offset = pass.lean->change_offset;
    for (int x = 0, width = level.width; x < width; x += kLanes) {
        const Vec mean = load(planes[0] + x);
        const Vec red_green = load(planes[1] + x);
        const Vec blue_yellow = load(planes[2] + x);
        store(planes[0] + x, (mean - blue_yellow + red_green) * scale + offset);
        store(planes[1] + x, (mean - blue_yellow - red_green) * scale + offset);
        store(planes[2] + x, (mean + 2 * blue_yellow) * scale + offset);
    }
    for (int cone = 0; cone < 3; ++cone) {
        float* from = planes[cone];
        float* wide = work.ring(row) + cone * plan.row_stride;
        // The last doubling can give a tile's order too, unless the target starts between a pair.
        const int plain_until = plan.halvings > 0 && pass.target_x % 2 == 0 ? 1 : 0;
        for (int i = plan.halvings; i > plain_until; --i) {
            mirror_ends(from, plan.widths[i], 1);
            twice<Order::Plain>(plan.half, from, work.spare(i % 2), plan.widths[i - 1]);
            from = work.spare(i % 2);
        }
        if (plain_until == 0) {
            reorder<ToTileOrder>(from + pass.target_x, pass.target.width, wide);
        } else {
            mirror_ends(from, plan.widths[1], 1);
            twice<Order::Tile>(plan.half, from + pass.target_x / 2, wide, pass.target.width);
        }
    }
}

template <bool Whole>
SCREENMATCH_INLINE void move(const PyramidPass& pass, const RowChange& change, int n,
                             const Tile& cone, Tile& moved, Ahead first, Ahead second) {
    const LeanPlan& plan = *pass.lean;
    if (!plan.lean_move) {
        move_cones(*pass.pixel, change, n, cone, moved, second);
    } else if (plan.wide_cones) {
        lean_move<true, Whole>(*pass.pixel, plan, change, n, cone, moved, first, second);
    } else {
        lean_move<false, Whole>(*pass.pixel, plan, change, n, cone, moved, first, second);
    }
}

// From the source's pixels at (x, y) to the target's.
void compensate(const PyramidPass& pass, const RowChange& change, SourceTile& source, int x,
                int y) {
    const PixelPlan& pixel = *pass.pixel;
    const LeanPlan& plan = *pass.lean;
    const int width = pass.target.width;
    const int target_x = x - pass.target_x;
    const int target_y = y - pass.target_y;
    const int pixels = least(kTilePixels, width - target_x);
    const int n = batched_vectors(pixels);
    const Ahead from = next_tile(pass.source, pass.target_x, width, target_x, y);
    const Ahead to = next_tile(pass.target, 0, width, target_x, target_y);
    source.read(pass, x, y, pixels);
    const Tile& code = source.clamped();
    Tile cone;
    Tile moved;
    Tile& result = cone;  // which is done with by then, and in the cache
    if (plan.lighting == Lighting::Exact) {
        to_light(pixel.display, pixel.display.forward, pixel.to_cones, n, code, cone, from);
        move<true>(pass, change, n, cone, moved, from.second_half(), to);
        to_result(pixel, n, code, cone, moved, result);
        source.add_excess(result);
        return source.finish(pass, x, y, result);
    }
    Tile light;
    if (plan.lighting == Lighting::Power && is_coarse(pass)) {
        coarse_cones(pixel, plan, n, code, light, cone, from);
    } else {
        lean_cones(pixel, plan, n, code, light, cone, from);
    }
    move<false>(pass, change, n, cone, moved, from.second_half(), to);
    if (!plan.lean_move) {
        for_batches(n, [&](int v) { put(moved, v, get(moved, v) - get(light, v)); });
    }
    if (plan.lighting == Lighting::StandIn) {
        return source.finish_scene(pass, x, y, moved, to.second_half());
    }
    if (plan.lighting == Lighting::Power && !source.rewritten() && !pixel.converts &&
        !pass.masked && is_direct(pass.target, pixels)) {
        return code_directly(plan, n, source, light, moved,
                             Rgba::at(pass.target, target_x, target_y), to.second_half());
    }
    lean_code(pixel, plan, n, source.values(), code, light, moved, result, to.second_half());
    source.finish(pass, x, y, result);
}

void apply(const PyramidPass& pass, float* memory, int y, bool resumes) {
    const PyramidPlan& plan = *pass.pyramid;
    const Work work(plan, memory);
    const int spacing = plan.rows.spacing;
    const int row = y / spacing;
    const int phase = y % spacing;
    if (!resumes) {
        expand(pass, work, row - 1);
        expand(pass, work, row);
    }
    if (!resumes || phase == 0) {
        expand(pass, work, row + 1);
    }
    RowChange change{{work.ring(row - 1), work.ring(row), work.ring(row + 1)}, plan.row_stride, {}};
    for (int tap = 0; tap < 3; ++tap) {
        change.weight[2 - tap] =
            plan.rows.weight[tap * spacing + phase] * static_cast<float>(spacing);
    }
    SourceTile source;
    for (int x = 0; x < pass.target.width; x += kTilePixels) {
        compensate(pass, change, source, pass.target_x + x, y);
        for (const float*& changes : change.rows) {
            changes += kTilePixels;
        }
    }
}

}  // namespace

extern const PyramidKernels kPyramidKernels = {reduce, shrink, filter, apply};

}  // namespace screenmatch::SCREENMATCH_TARGET
