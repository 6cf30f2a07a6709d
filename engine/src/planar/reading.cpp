// From planes to tiles. This file is compiled once for each instruction set.
#include "planar/samples.hpp"
#include "planar/tiles.hpp"

namespace screenmatch::SCREENMATCH_TARGET {
namespace {

// Asks for the `count` samples that follow as many from `first` on. A prefetch never faults.
template <typename Sample>
SCREENMATCH_INLINE void fetch_next_tile(const std::byte* first, int count) {
    const std::uintptr_t bytes = count * sizeof(Sample);
    const std::uintptr_t next = reinterpret_cast<std::uintptr_t>(first) + bytes;
    for (std::uintptr_t address = next; address < next + bytes; address += 64) {
        // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its array
        __builtin_prefetch(reinterpret_cast<const void*>(address));
    }
}

// B' - Y' or R' - Y' for a tile, at the chroma's own width.
template <typename Sample>
class ChromaRun {
  public:
    // For the `count` pixels from (x, y) of the whole picture on.
    // NOLINTNEXTLINE(*-member-init): it fills the part that is used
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
        const float scale = coding.difference[plane];
        float* out = values_ + kLanes + first - own;
        if (planes.halved_down && !planes.reversible && towards != 0) {
            const float share = planes.centred_down ? 0.25F : 0.5F;
            fill<false>(row_at(row), end - first, coding.neutral, scale * (1 - share), out);
            fill<true>(row_at(row + towards), end - first, coding.neutral, scale * share, out);
        } else {
            fill<false>(row_at(row), end - first, coding.neutral, scale, out);
        }
        // NOLINTBEGIN(clang-analyzer-*): a run has from one sample up to a tile's
        if (first == own) {
            values_[kLanes - 1] = values_[kLanes];
        }
        store(out + end - first, splat(out[end - first - 1]));
        // NOLINTEND(clang-analyzer-*)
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
SCREENMATCH_INLINE bool read_run(const Pass& pass, int x, int y, int count, float top,
                                 Tile& __restrict colour, const Spread& spread) {
    const Image& image = pass.source;
    const Ycbcr& planes = *image.ycbcr;
    const Coding coding = pass.source_coding;
    const ChromaRun<Sample> blue(planes, coding, 0, image.left + x, image.top + y, count);
    const ChromaRun<Sample> red(planes, coding, 1, image.left + x, image.top + y, count);
    const auto to_rgb = [&](const std::byte* codes, int v) {
        // A division, so that white is exactly 1.
        const Vec luma = (to_floats(load_codes<Sample>(codes)) - coding.black) / coding.span;
        const Vec r = spread(red.samples(), v);
        const Vec b = spread(blue.samples(), v);
        return Colour{{luma + r, luma - coding.green[1] * r - coding.green[0] * b, luma + b}};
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

}  // namespace

[[gnu::flatten]] bool read_planar(const Pass& pass, int x, int y, int count, float top,
                                  Tile& colour) {
    const Image& image = pass.source;
    const Ycbcr& planes = *image.ycbcr;
    const int odd = (image.left + x) % 2;  // whether the first pixel is the second of its pair
    return with_sample(image, [&](auto sample) {
        const auto read = [&](const auto& spread) {
            return read_run<decltype(sample)>(pass, x, y, count, top, colour, spread);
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

[[gnu::flatten]] bool read_pairs(const Pass& pass, int x, int y, int count, float top,
                                 Tile* __restrict colour, Tile& __restrict clamped) {
    const Image& image = pass.source;
    if (image.ycbcr == nullptr || image.ycbcr->bits > kRoughBits || !image.ycbcr->halved_across ||
        !image.ycbcr->reversible || (image.left + x) % 2 != 0 || count % kLanes != 0) {
        return false;
    }
    const Coding coding = pass.source_coding;
    const Ycbcr& planes = *image.ycbcr;
    const auto black = static_cast<int>(coding.black);
    const auto neutral = static_cast<int>(coding.neutral);
    const float blue = coding.difference[0];
    const float red = coding.difference[1];
    const float green[2] = {blue * coding.green[0], red * coding.green[1]};
    const int row = planes.halved_down ? (image.top + y) / 2 : image.top + y;
    with_sample(image, [&](auto sample) {
        using Sample = decltype(sample);
        std::byte* luma = sample_at<Sample>(image.data + y * image.row_bytes, x);
        fetch_next_tile<Sample>(luma, kTilePixels);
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
                        coding.per_span);
            const Vec cb =
                to_floats(load_repeated<Sample>(sample_at<Sample>(chroma[0], pair)) - neutral);
            const Vec cr =
                to_floats(load_repeated<Sample>(sample_at<Sample>(chroma[1], pair)) - neutral);
            const Colour value{
                {grey + cr * red, grey - cb * green[0] - cr * green[1], grey + cb * blue}};
            if (colour != nullptr) {
                put(*colour, v, value);
            }
            clamped[v] =
                each([&](int i) { return at_most(at_least(value.c[i], Vec{}), splat(top)); });
        }
    });
    return true;
}

}  // namespace screenmatch::SCREENMATCH_TARGET
