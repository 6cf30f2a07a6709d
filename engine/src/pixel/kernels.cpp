// The passes that need no neighbours. This file is compiled once for each instruction set.
#include "pixel/source_tile.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

// Calls `function` with the cone values of each tile of a row.
template <typename Function>
void for_cones(const Pass& pass, int y, const Function& function) {
    SourceTile source;
    Tile cone;
    for (int x = 0; x < pass.source.width; x += kRun) {
        source.read(pass, x, y, least(kRun, pass.source.width - x));
        to_cones(*pass.pixel, source, cone, Ahead(pass.source, x + kReadAhead, y));
        function(source.vectors(), cone);
    }
}

PivotSums sum_row(const Pass& pass, int y) {
    PivotAccumulator pivot;
    for_cones(pass, y, [&](int n, const Tile& cone) { pivot.add(*pass.pixel, n, cone); });
    return pivot.sums();
}

void count_row(const Pass& pass, int y, std::uint32_t* histogram) {
    for_cones(pass, y, [&](int n, const Tile& cone) {
        for (int v = 0; v < n; ++v) {
            const Vec m = positive_mean(cone[v]);
            const Bits bin = (bits_of(min(m, splat(127))) >> kBinShift) - kFirstBin;
            const Ints lit = m > static_cast<float>(kEpsilon);
            for (int lane = 0; lane < kLanes; ++lane) {
                if (lit[lane] != 0) {
                    ++histogram[bin[lane]];
                }
            }
        }
    });
}

void map_tile(const Pass& pass, int x, int y, int pixels) {
    const PixelPlan& plan = *pass.pixel;
    const int n = vectors_for(pixels);
    Tile result;
    if (pass.operation == Operation::Copy) {
        Plane alpha;
        read_pixels(pass, x, y, pixels, 1, result, alpha);
        write_pixels(pass, x, y, pixels, result, alpha);
        return;
    }
    SourceTile source;
    source.read(pass, x, y, pixels);
    if (pass.operation == Operation::Encode) {
        encode(plan, plan.source, n, source.clamped(), result);
    } else if (pass.operation == Operation::Decode) {
        decode(plan, plan.target, plan.ceiling, n, source.values(), result);
    } else {
        std::memcpy(result, source.values(), n * sizeof(Colour));
    }
    if (plan.converts && pass.operation != Operation::Encode) {
        convert(plan, n, result);
    }
    source.write(pass, x, y, result, false);
}

void map_row(const Pass& pass, int y) {
    for (int x = 0; x < pass.source.width; x += kTilePixels) {
        map_tile(pass, x, y, least(kTilePixels, pass.source.width - x));
    }
}

}  // namespace

extern const PixelKernels kPixelKernels = {sum_row, count_row, map_row, write_chroma};

}  // namespace screenmatch::SCREENMATCH_TARGET
