// This file is compiled once for each instruction set.
#include "pixel/planar.hpp"

#include "simd/parity.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

// The codes of ITU-T H.273, clause 8.3, and the weights of luma.
struct Coding {
    explicit Coding(const Ycbcr& planes)
        : step(static_cast<float>(1 << (planes.bits - 8))),
          top(256 * step - 1),
          black(planes.full_range ? 0 : 16 * step),
          span(planes.full_range ? top : 219 * step),
          neutral(128 * step),
          chroma_span(planes.full_range ? top : 224 * step),
          kr(static_cast<float>(planes.kr)),
          kb(static_cast<float>(planes.kb)),
          kg(1 - kr - kb) {}

    // The codes of Cb (0) or Cr (1) for each unit of B' - Y' or R' - Y'.
    [[nodiscard]] float per_difference(int plane) const {
        return chroma_span / (2 - 2 * (plane == 0 ? kb : kr));
    }

    float step;  // one code of 8 bits
    float top;
    float black;
    float span;
    float neutral;
    float chroma_span;
    float kr;
    float kb;
    float kg;
};

template <typename Function>
SCREENMATCH_INLINE auto with_sample(const Image& image, const Function& function) {
    return image.depth == Depth::Byte ? function(std::uint8_t{}) : function(std::uint16_t{});
}

template <typename Sample>
SCREENMATCH_INLINE std::byte* sample_at(std::byte* row, std::ptrdiff_t x) {
    return row + x * std::ptrdiff_t{sizeof(Sample)};
}

SCREENMATCH_INLINE Vec to_floats(Ints codes) {
    return __builtin_convertvector(codes, Vec);
}

// Asks for the `count` samples that follow as many from `first` on. A prefetch never faults.
template <typename Sample>
SCREENMATCH_INLINE void fetch_next_tile(const std::byte* first, int count) {
    const std::uintptr_t bytes = count * sizeof(Sample);
    for (std::uintptr_t offset = bytes; offset < 2 * bytes; offset += 64) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its array
        __builtin_prefetch(
            reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(first) + offset));
    }
}

template <typename Function>
SCREENMATCH_INLINE Ints by_lane(const Function& function) {
    Ints values{};
#pragma GCC unroll 16
    for (int lane = 0; lane < kLanes; ++lane) {
        values[lane] = function(lane);
    }
    return values;
}

// --- Reading -------------------------------------------------------------------------------------

// B' - Y' or R' - Y' for a tile, at the chroma's own width.
template <typename Sample>
class ChromaRun {  // NOLINT(*-member-init): the constructor fills the part that is used
  public:
    // For the `count` pixels from (x, y) of the whole picture on.
    SCREENMATCH_INLINE ChromaRun(const Ycbcr& planes, const Coding& coding, int plane, int x, int y,
                                 int count) {
        const int shift = planes.halved_across ? 1 : 0;
        const int own = x >> shift;
        const int margin = planes.halved_across && !planes.reversible ? 1 : 0;
        const int first = greatest(own - margin, 0);
        const int end = least(((x + count - 1) >> shift) + 1 + margin, planes.width);
        const auto row_at = [&](int row) {
            const int inside = least(greatest(row, 0), planes.height - 1);
            return sample_at<Sample>(planes.chroma[plane] + inside * planes.row_bytes[plane],
                                     first);
        };
        const int row = planes.halved_down ? y / 2 : y;
        const int towards = planes.centred_down ? 2 * (y % 2) - 1 : y % 2;
        const float scale = 1 / coding.per_difference(plane);
        float* out = values_ + kLanes + first - own;
        if (planes.halved_down && !planes.reversible && towards != 0) {
            const float share = planes.centred_down ? 0.25F : 0.5F;
            fill<false>(row_at(row), end - first, coding.neutral, scale * (1 - share), out);
            fill<true>(row_at(row + towards), end - first, coding.neutral, scale * share, out);
        } else {
            fill<false>(row_at(row), end - first, coding.neutral, scale, out);
        }
        if (first == own) {
            values_[kLanes - 1] = values_[kLanes];
        }
        store(out + end - first, splat(out[end - first - 1]));
    }

    // The first pixel's own sample. The picture's edges are repeated.
    [[nodiscard]] const float* samples() const { return values_ + kLanes; }

  private:
    template <bool Adds>
    SCREENMATCH_INLINE static void fill(std::byte* codes, int count, float neutral, float scale,
                                        float* out) {
        const auto convert = [&](const std::byte* from, int x) {
            const Vec value =
                (to_floats(sizeof(Sample) == 1 ? load_bytes(from) : load_shorts(from)) - neutral) *
                scale;
            store(out + x, Adds ? load(out + x) + value : value);
        };
        fetch_next_tile<Sample>(codes, count);
        int x = 0;
        for (; x + kLanes <= count; x += kLanes) {
            convert(sample_at<Sample>(codes, x), x);
        }
        if (x < count) {
            std::byte rest[kLanes * sizeof(Sample)] = {};
            std::memcpy(rest, sample_at<Sample>(codes, x), (count - x) * sizeof(Sample));
            convert(rest, x);
        }
    }

    alignas(Vec) float values_[kTilePixels + 3 * kLanes];
};

// `spread` takes a ChromaRun's samples and the index of a vector to that vector's values.
template <typename Sample, typename Spread>
SCREENMATCH_INLINE bool read_run(const Image& image, int x, int y, int count, float top,
                                 Tile& __restrict colour, const Spread& spread) {
    const Ycbcr& planes = *image.ycbcr;
    const Coding coding(planes);
    const ChromaRun<Sample> blue(planes, coding, 0, image.left + x, image.top + y, count);
    const ChromaRun<Sample> red(planes, coding, 1, image.left + x, image.top + y, count);
    const float from_red = coding.kr / coding.kg;
    const float from_blue = coding.kb / coding.kg;
    const auto to_rgb = [&](const std::byte* codes, int v) {
        // A division, so that white is exactly 1.
        const Vec luma = (to_floats(load_codes<Sample>(codes)) - coding.black) / coding.span;
        const Vec r = spread(red.samples(), v);
        const Vec b = spread(blue.samples(), v);
        return Colour{{luma + r, luma - from_red * r - from_blue * b, luma + b}};
    };
    std::byte* codes = sample_at<Sample>(image.data + y * image.row_bytes, x);
    const int whole = count / kLanes;
    Bits highest{};
    const auto keep = [&](const Colour& value, int v) {
        put(colour, v, value);
        highest = higher(highest, highest_of(value));
    };
    for (int v = 0; v < whole; ++v, codes = sample_at<Sample>(codes, kLanes)) {
        keep(to_rgb(codes, v), v);
    }
    if (count % kLanes != 0) {
        std::byte rest[kLanes * sizeof(Sample)] = {};
        std::memcpy(rest, codes, count % kLanes * sizeof(Sample));
        const Colour value = to_rgb(rest, whole);
        const Ints inside = by_lane(pixel_in) < count % kLanes;
        keep(each([&](int i) { return inside ? value.c[i] : Vec{}; }), whole);
    }
    return !any(highest > bits_of(splat(top)));
}

// --- Writing -------------------------------------------------------------------------------------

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
        : dithers_(planes.dither && planes.bits <= kMostBits),
          phase_(reinterpret_cast<Bits>(columns >> 1) * kAcross +
                 static_cast<std::uint32_t>(y + plane * 256 / 3) / 2 * kDown) {}

    // The next vector's codes.
    SCREENMATCH_INLINE Ints next(Vec codes, float top) {
        Vec rounding = splat(0.5F);
        if (dithers_) {
            // Clear of 0 and 1, by more than any error of arithmetic.
            rounding = to_floats(reinterpret_cast<Ints>(phase_ >> 8U)) * (0x1p-24F * 126 / 128) +
                       1.0F / 128;
            phase_ += kPairs * kAcross;
        }
        return __builtin_convertvector(clamp(codes + rounding, 0, top), Ints);
    }

  private:
    static constexpr int kMostBits = 12;  // beyond, a float is too coarse to keep that clearance
    // Shares of a whole turn, which is 2^32.
    static constexpr auto kAcross = static_cast<std::uint32_t>(0.7548776662 * 0x1p32);
    static constexpr std::uint32_t kDown = 73U << 25U;

    bool dithers_;
    Bits phase_;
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
SCREENMATCH_INLINE void write_chroma_row(const Ycbcr& planes, int row, float scale,
                                         const Difference& difference) {
    const Coding coding(planes);
    const Ints columns = by_lane([](int lane) { return InTileOrder ? pixel_in(lane) : lane; });
    const float blue_unit = coding.per_difference(0) / scale;
    const float red_unit = coding.per_difference(1) / scale;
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
                red * weights[i][0] + (blue * weights[i][1] + coding.neutral), coding.top);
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
SCREENMATCH_INLINE void filter_down(const Ycbcr& planes, int row, const Differences (&rows)[3],
                                    float scale, const Across& across) {
    const Differences before = rows[0];
    const Differences own = rows[1];
    const Differences after = rows[2];
    if (!planes.halved_down) {
        write_chroma_row<Sample, InTileOrder>(planes, row, scale,
                                              [&](int i, int x) { return across(own, i, x); });
    } else if (planes.reversible || planes.centred_down) {
        write_chroma_row<Sample, InTileOrder>(planes, row, 2 * scale, [&](int i, int x) {
            return across(own, i, x) + across(after, i, x);
        });
    } else {
        write_chroma_row<Sample, InTileOrder>(planes, row, 4 * scale, [&](int i, int x) {
            return 2 * across(own, i, x) + (across(before, i, x) + across(after, i, x));
        });
    }
}

}  // namespace

[[gnu::flatten]] bool read_planar(const Image& image, int x, int y, int count, float top,
                                  Tile& colour) {
    const Ycbcr& planes = *image.ycbcr;
    const int odd = (image.left + x) % 2;  // whether the first pixel is the second of its pair
    return with_sample(image, [&](auto sample) {
        const auto read = [&](const auto& spread) {
            return read_run<decltype(sample)>(image, x, y, count, top, colour, spread);
        };
        if (!planes.halved_across) {
            return read([](const float* samples, std::ptrdiff_t v) {
                return permute<ToTileOrder>(load(samples + v * kLanes));
            });
        }
        const auto own = [odd](const float* samples, std::ptrdiff_t v) {
            return load_by_parity(samples + v * kPairs, samples + v * kPairs + odd);
        };
        if (planes.reversible) {
            return read(own);
        }
        // The first pixel of a pair leans towards the sample before, and the second to that after.
        const float before = planes.centred_across ? 0.25F : 0;
        const Vec lean =
            ((by_lane(pixel_in) + odd) & 1) == 0 ? splat(before) : splat(0.5F - before);
        return read([&](const float* samples, std::ptrdiff_t v) {
            const float* at = samples + v * kPairs;
            const Vec beside =
                odd == 0 ? load_by_parity(at - 1, at + 1) : load_by_parity(at + 1, at);
            return own(samples, v) + (beside - own(samples, v)) * lean;
        });
    });
}

[[gnu::flatten]] bool read_pairs(const Image& image, int x, int y, int count, float top,
                                 Tile& __restrict colour, Tile& __restrict clamped) {
    const Ycbcr& planes = *image.ycbcr;
    if (!planes.halved_across || !planes.reversible || (image.left + x) % 2 != 0 ||
        count % kLanes != 0) {
        return false;
    }
    const Coding coding(planes);
    const auto black = static_cast<int>(coding.black);
    const auto neutral = static_cast<int>(coding.neutral);
    const float per_code = 1 / coding.span;
    const float blue = (2 - 2 * coding.kb) / coding.chroma_span;
    const float red = (2 - 2 * coding.kr) / coding.chroma_span;
    const float green[2] = {blue * (coding.kb / coding.kg), red * (coding.kr / coding.kg)};
    const int row = planes.halved_down ? (image.top + y) / 2 : image.top + y;
    with_sample(image, [&](auto sample) {
        using Sample = decltype(sample);
        std::byte* luma = sample_at<Sample>(image.data + y * image.row_bytes, x);
        std::byte* chroma[2];
        for (int i = 0; i < 2; ++i) {
            chroma[i] = sample_at<Sample>(planes.chroma[i] + row * planes.row_bytes[i],
                                          (image.left + x) / 2);
            fetch_next_tile<Sample>(chroma[i], kTilePixels / 2);
        }
        for (int v = 0; v < count / kLanes; ++v) {
            const std::ptrdiff_t pair = std::ptrdiff_t{v} * kPairs;
            const Vec grey =
                rounded(to_floats(load_codes<Sample>(sample_at<Sample>(luma, 2 * pair)) - black) *
                        per_code);
            const Vec cb =
                to_floats(load_repeated<Sample>(sample_at<Sample>(chroma[0], pair)) - neutral);
            const Vec cr =
                to_floats(load_repeated<Sample>(sample_at<Sample>(chroma[1], pair)) - neutral);
            const Colour value{
                {grey + cr * red, grey - cb * green[0] - cr * green[1], grey + cb * blue}};
            put(colour, v, value);
            clamped[v] =
                each([&](int i) { return at_most(at_least(value.c[i], Vec{}), splat(top)); });
        }
    });
    return true;
}

[[gnu::flatten]] void write_planar(const Pass& pass, int x, int y, int count, const Tile& colour) {
    const Image& image = pass.target;
    const Coding coding(*image.ycbcr);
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
            const Vec value =
                fused(blue, from_blue, fused(red, from_red, green * coding.span + coding.black));
            store_codes<Sample>(to[0], rounding.next(value, coding.top));
        });
    });
}

[[gnu::flatten]] void write_chroma(const Image& target, int row, const Differences (&rows)[3]) {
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
                planes, row, rows, 1, [](const Differences& from, int i, int x) {
                    return load_by_parity(from.even[i] + x / 2, from.odd[i] + x / 2);
                });
        } else if (planes.reversible || planes.centred_across) {
            filter_down<Sample, false>(planes, row, rows, 2,
                                       [](const Differences& from, int i, int x) {
                                           return load(from.even[i] + x) + load(from.odd[i] + x);
                                       });
        } else {
            filter_down<Sample, false>(
                planes, row, rows, 4, [](const Differences& from, int i, int x) {
                    return 2 * load(from.even[i] + x) +
                           (load(from.odd[i] + x - 1) + load(from.odd[i] + x));
                });
        }
    });
}

}  // namespace screenmatch::SCREENMATCH_TARGET
