// From tiles to planes. This file is compiled once for each instruction set.
#include "planar/samples.hpp"
#include "planar/tiles.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

// What is added to codes before their fraction is dropped: a half, or a pattern that dithers.
//
// The dither steps by about the R2 sequence, so every row, column and small patch holds an even
// spread of thresholds. Its cells are 2 x 2, since H.264 smooths a finer pattern back into bands.
// It is the same in each frame, which costs an encoder least.
class Rounding {
  public:
    // `columns` are those of the first vector. Each plane starts elsewhere in the pattern, so that
    // their errors do not add up.
    SCREENMATCH_INLINE Rounding(const Ycbcr& planes, int plane, int y, Ints columns)
        : dithers_(planes.dither && planes.bits <= kRoughBits) {
        const auto row = static_cast<std::uint32_t>(y + plane * 256 / 3);
        phase_ += reinterpret_cast<Bits>(columns >> 1) * kAcross + row / 2 * kDown;
    }

    // The next vector's codes, from values that have the half added.
    SCREENMATCH_INLINE Ints next(Vec codes, float top) {
        if (dithers_) {
            // Clear of 0 and 1, by more than any error of arithmetic.
            codes += to_floats(reinterpret_cast<Ints>(phase_ >> 8U)) * (0x1p-24F * 126 / 128) -
                     63.0F / 128;
            phase_ += kPairs * kAcross;
        }
        return __builtin_convertvector(clamp(codes, 0, top), Ints);
    }

  private:
    // Shares of a whole turn, which is 2^32.
    static constexpr auto kAcross = static_cast<std::uint32_t>(0.7548776662 * 0x1p32);
    static constexpr std::uint32_t kDown = 73U << 25U;

    bool dithers_;
    Bits phase_{};
};

// Calls write(to, v) for each vector of `count` samples, with its place in each plane.
template <typename Sample, int Planes, typename Write>
SCREENMATCH_INLINE void write_runs(std::byte* const (&rows)[Planes], int count,
                                   const Write& write) {
    std::byte* to[Planes];
    const std::ptrdiff_t whole = count / kLanes;
    for (int v = 0; v < whole; ++v) {
        for (int i = 0; i < Planes; ++i) {
            to[i] = sample_at<Sample>(rows[i], std::ptrdiff_t{v} * kLanes);
        }
        write(to, v);
    }
    if (count % kLanes != 0) {
        std::byte rest[Planes][kLanes * sizeof(Sample)];
        for (int i = 0; i < Planes; ++i) {
            to[i] = rest[i];
        }
        write(to, count / kLanes);
        for (int i = 0; i < Planes; ++i) {
            std::memcpy(sample_at<Sample>(rows[i], whole * kLanes), rest[i],
                        count % kLanes * sizeof(Sample));
        }
    }
}

// `difference` takes 0 or 1, for R - G or B - G, and a sample's index to `scale` times the values
// from there on: in a tile's order if `InTileOrder`.
template <typename Sample, bool InTileOrder, typename Difference>
SCREENMATCH_INLINE void write_chroma_row(const Pass& pass, int row, float scale,
                                         const Difference& difference) {
    const Ycbcr& planes = *pass.target.ycbcr;
    const Coding coding = pass.target_coding;
    const Ints columns = by_lane([](int lane) { return InTileOrder ? pixel_in(lane) : lane; });
    const float blue_unit = coding.per_difference[0] / scale;
    const float red_unit = coding.per_difference[1] / scale;
    const float weights[2][2] = {{-coding.kr * blue_unit, (1 - coding.kb) * blue_unit},
                                 {(1 - coding.kr) * red_unit, -coding.kb * red_unit}};
    Rounding rounding[2] = {{planes, 1, row, columns}, {planes, 2, row, columns}};
    std::byte* const rows[2] = {planes.chroma[0] + row * planes.row_bytes[0],
                                planes.chroma[1] + row * planes.row_bytes[1]};
    write_runs<Sample>(rows, planes.width, [&](const auto& to, int v) {
        const Vec red = difference(0, v * kLanes);
        const Vec blue = difference(1, v * kLanes);
#pragma GCC unroll 2
        for (int i = 0; i < 2; ++i) {
            const Ints codes = rounding[i].next(
                red * weights[i][0] + (blue * weights[i][1] + (coding.neutral + 0.5F)), coding.top);
            if constexpr (InTileOrder) {
                store_codes<Sample>(to[i], codes);
            } else {
                sizeof(Sample) == 1 ? store_bytes(to[i], codes) : store_shorts(to[i], codes);
            }
        }
    });
}

// The same, given that function for one row of pixels. Chroma that lies on a row takes a quarter
// from each row beside it; else it is a pair's mean.
template <typename Sample, bool InTileOrder, typename Across>
SCREENMATCH_INLINE void filter_down(const Pass& pass, int row, const Differences (&rows)[3],
                                    float scale, const Across& across) {
    const Ycbcr& planes = *pass.target.ycbcr;
    const Differences before = rows[0];
    const Differences own = rows[1];
    const Differences after = rows[2];
    if (!planes.halved_down) {
        write_chroma_row<Sample, InTileOrder>(pass, row, scale,
                                              [&](int i, int x) { return across(own, i, x); });
    } else if (planes.reversible || planes.centred_down) {
        write_chroma_row<Sample, InTileOrder>(pass, row, 2 * scale, [&](int i, int x) {
            return across(own, i, x) + across(after, i, x);
        });
    } else {
        write_chroma_row<Sample, InTileOrder>(pass, row, 4 * scale, [&](int i, int x) {
            return 2 * across(own, i, x) + (across(before, i, x) + across(after, i, x));
        });
    }
}

}  // namespace

[[gnu::flatten]] void write_planar(const Pass& pass, int x, int y, int count, const Tile& colour) {
    const Image& image = pass.target;
    const Coding coding = pass.target_coding;
    const int left = image.left + x;
    // Where the tile's own even and odd pixels go.
    const Differences& row = pass.differences;
    const auto place = [&](int i, int column) {
        return (column % 2 == 0 ? row.even : row.odd)[i] + column / 2;
    };
    float* const even[2] = {place(0, left), place(1, left)};
    float* const odd[2] = {place(0, left + 1), place(1, left + 1)};
    const float from_red = coding.kr * coding.span;
    const float from_blue = coding.kb * coding.span;
    Rounding rounding(*image.ycbcr, 0, image.top + y, by_lane(pixel_in) + left);
    with_sample(image, [&](auto sample) {
        using Sample = decltype(sample);
        std::byte skipped[kTilePixels * sizeof(Sample)];
        std::byte* luma =
            pass.skips_luma ? skipped : sample_at<Sample>(image.data + y * image.row_bytes, x);
        write_runs<Sample, 1>({luma}, count, [&](const auto& to, std::ptrdiff_t v) {
            const Vec green = colour[v].c[1];
            const Vec red = colour[v].c[0] - green;
            const Vec blue = colour[v].c[2] - green;
            store_by_parity(even[0] + v * kPairs, odd[0] + v * kPairs, red);
            store_by_parity(even[1] + v * kPairs, odd[1] + v * kPairs, blue);
            const Vec value = fused(
                blue, from_blue, fused(red, from_red, green * coding.span + (coding.black + 0.5F)));
            store_codes<Sample>(to[0], rounding.next(value, coding.top));
        });
    });
}

[[gnu::flatten]] void write_chroma(const Pass& pass, int row, const Differences (&rows)[3]) {
    const Image& target = pass.target;
    const Ycbcr& planes = *target.ycbcr;
    for (const Differences& each_row : rows) {
        // The picture's edges are repeated.
        for (int i = 0; i < 2; ++i) {
            each_row.odd[i][-1] = each_row.even[i][0];
            each_row.odd[i][target.width / 2] = each_row.even[i][target.width / 2];
        }
    }
    with_sample(target, [&](auto sample) {
        using Sample = decltype(sample);
        if (!planes.halved_across) {
            filter_down<Sample, true>(
                pass, row, rows, 1, [](const Differences& from, int i, int x) {
                    return load_by_parity(from.even[i] + x / 2, from.odd[i] + x / 2);
                });
        } else if (planes.reversible || planes.centred_across) {
            filter_down<Sample, false>(pass, row, rows, 2,
                                       [](const Differences& from, int i, int x) {
                                           return load(from.even[i] + x) + load(from.odd[i] + x);
                                       });
        } else {
            filter_down<Sample, false>(
                pass, row, rows, 4, [](const Differences& from, int i, int x) {
                    return 2 * load(from.even[i] + x) +
                           (load(from.odd[i] + x - 1) + load(from.odd[i] + x));
                });
        }
    });
}

}  // namespace screenmatch::SCREENMATCH_TARGET
