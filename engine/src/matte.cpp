#include "screenmatch/matte.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <utility>

#include "runtime/parallel.hpp"
#include "screenmatch/isa.hpp"

namespace screenmatch {
namespace {

constexpr double kBlack = 0.02;      // the highest code that counts as bar
constexpr int kEdgeDepth = 16;       // lines; a codec smears the bar's edge over one block at most
constexpr double kEdgeShare = 0.25;  // of a line that must be lit for it to be the picture's edge
constexpr double kMinActive = 0.2;   // of the frame's side
constexpr int kBandRows = 32;
constexpr int kPixelsForThreads = 1 << 20;

// Tells which pixels have a colour above black. Samples are compared as unsigned integers, which
// keeps the order of positive floats and puts negative ones and NaNs above infinity.
template <typename Bits>
class Lit {
  public:
    Lit(int channels, Bits black, Bits highest) : lowest_(black + 1) {
        for (int i = 0; i < kBlock; ++i) {
            spans_[i] = i % channels == 3 ? 0 : highest - black;
        }
    }

    // Whether any of `count` samples, of whole pixels, is lit.
    bool any(const std::byte* samples, int count) const {
#ifdef __x86_64__
        if (wide_ && count >= kBlock) {
            return any_with_avx2(samples, count);
        }
#endif
        return any_in_blocks(samples, count);
    }

  private:
    // Whole RGB pixels, whole RGBA pixels and whole vectors, so that the compiler vectorises it.
    static constexpr int kBlock = 384;

#ifdef __x86_64__
    [[gnu::target("avx2"), gnu::flatten]] bool any_with_avx2(const std::byte* samples,
                                                             int count) const {
        return any_in_blocks(samples, count);
    }
#endif

    bool any_in_blocks(const std::byte* samples, int count) const {
        Bits found = 0;
        for (; count >= kBlock; count -= kBlock, samples += kBlock * sizeof(Bits)) {
            found |= in_block(samples, kBlock);
        }
        return (found | in_block(samples, count)) != 0;
    }

    Bits in_block(const std::byte* samples, int count) const {
        Bits found = 0;
        for (int i = 0; i < count; ++i) {
            Bits sample = 0;
            std::memcpy(&sample, samples + i * sizeof(Bits), sizeof(Bits));
            found |= static_cast<Bits>(sample - lowest_) < spans_[i] ? 1 : 0;
        }
        return found;
    }

    Bits lowest_;
    bool wide_ = supported(Isa::Avx2);
    std::array<Bits, kBlock> spans_{};  // 0 at alpha, which is thus never lit
};

// The rows or the columns of an image, counted inwards from either end.
template <typename Bits>
class Lines {
  public:
    Lines(const Image& image, const std::optional<Image>& copy, bool columns, const Lit<Bits>& lit)
        : image_(image), copy_(copy), columns_(columns), lit_(&lit) {}

    [[nodiscard]] int count() const { return columns_ ? image_.width : image_.height; }

    // The share of a line's pixels that are lit.
    [[nodiscard]] double share(bool from_end, int depth) const {
        const Image line = crop(image_, strip(from_end, depth, 1));
        const int length = line.width * line.height;
        const std::ptrdiff_t step = columns_ ? line.row_bytes : pixel_bytes(line);
        int total = 0;
        for (int i = 0; i < length; ++i) {
            total += lit_->any(line.data + i * step, 3) ? 1 : 0;
        }
        return static_cast<double>(total) / length;
    }

    // The number of black lines at one end, up to `limit`.
    [[nodiscard]] int black(bool from_end, int limit, Executor& executor) const {
        if (limit == 0 || lit(strip(from_end, 0, 1))) {
            return 0;
        }
        // Every pixel of a bar has to be read. Threads take bands of rows, which lie together in
        // memory, and each looks only for a lit line nearer than the nearest known.
        std::atomic<int> nearest{limit};
        const bool large = std::int64_t{image_.width} * image_.height >= kPixelsForThreads;
        const int rows = columns_ ? image_.height : limit;
        const int bands = (rows + kBandRows - 1) / kBandRows;
        parallel_for(executor, large ? executor.threads() : 1, bands, [&](Job job) {
            const int start = job.index * kBandRows;
            const int end = std::min(start + kBandRows, rows);
            int known = nearest;
            const int found = columns_ ? black_columns(from_end, start, end, known)
                                       : black_rows(from_end, start, end, known);
            while (found < known && !nearest.compare_exchange_weak(known, found)) {
            }
        });
        return nearest;
    }

  private:
    // The first lit row from `start` up to `end`, if it is nearer than `known`; else that.
    [[nodiscard]] int black_rows(bool from_end, int start, int end, int known) const {
        for (int depth = start; depth < std::min(end, known); ++depth) {
            if (copy_and_test(strip(from_end, depth, 1))) {
                return depth;
            }
        }
        return known;
    }

    // How many of `known` columns are black in the rows from `start` up to `end`.
    [[nodiscard]] int black_columns(bool from_end, int start, int end, int known) const {
        for (int y = start; y < end; ++y) {
            const auto run = [&](int depth, int pixels) {
                return Rect{strip(from_end, depth, pixels).x, y, pixels, 1};
            };
            if (known > 0 && copy_and_test(run(0, known))) {
                int dark = 0;  // by halving
                while (known - dark > 1) {
                    const int middle = (dark + known) / 2;
                    (lit(run(dark, middle - dark)) ? known : dark) = middle;
                }
                known = dark;
            }
        }
        return known;
    }

    [[nodiscard]] Rect strip(bool from_end, int depth, int lines) const {
        const int start = from_end ? count() - depth - lines : depth;
        return columns_ ? Rect{start, 0, lines, image_.height}
                        : Rect{0, start, image_.width, lines};
    }

    // The copy brings a part of one row into the cache, where the test then costs little.
    [[nodiscard]] bool copy_and_test(const Rect& run) const {
        if (copy_) {
            std::memcpy(crop(*copy_, run).data, crop(image_, run).data,
                        static_cast<std::size_t>(run.width) * pixel_bytes(image_));
        }
        return lit(run);
    }

    [[nodiscard]] bool lit(const Rect& rect) const {
        const Image part = crop(image_, rect);
        for (int y = 0; y < part.height; ++y) {
            if (lit_->any(part.data + y * part.row_bytes, part.width * part.channels)) {
                return true;
            }
        }
        return false;
    }

    Image image_;
    std::optional<Image> copy_;
    bool columns_;
    const Lit<Bits>* lit_;
};

template <typename Bits>
std::pair<int, int> find_bars(const Lines<Bits>& lines, Executor& executor) {
    const int count = lines.count();
    // Lines past the middle decide nothing, but for the one by which two bars may differ.
    int first = lines.black(false, std::min(count / 2 + 2, count), executor);
    int last = first == 0 ? 0 : lines.black(true, std::min(first + 2, count), executor);
    // An odd remainder makes bars differ by a line; a larger difference is dark picture.
    if (std::abs(first - last) > 1 || last == 0) {
        first = last = std::min(first, last);
    }
    const int active = count - first - last;
    if (first == 0 || active < kMinActive * count) {
        return {0, 0};
    }
    // Bars end in a straight edge; titles and lone objects on black do not.
    for (int i = 0; i < std::min(kEdgeDepth, active); ++i) {
        if (lines.share(false, first + i) >= kEdgeShare ||
            lines.share(true, last + i) >= kEdgeShare) {
            return {first, last};
        }
    }
    return {0, 0};
}

template <typename Bits>
Rect inside_bars(const Image& image, const std::optional<Image>& copy, Bits black, Bits highest,
                 Executor& executor) {
    const Lit<Bits> lit(image.channels, black, highest);
    const auto [top, bottom] = find_bars<Bits>({image, copy, false, lit}, executor);
    const Rect rows{0, top, image.width, image.height - top - bottom};
    const auto copy_rows = copy ? std::optional(crop(*copy, rows)) : std::nullopt;
    const auto [left, right] = find_bars<Bits>({crop(image, rows), copy_rows, true, lit}, executor);
    return {left, top, image.width - left - right, rows.height};
}

}  // namespace

Rect aspect_area(int width, int height, double aspect, double pixel_aspect) {
    if (!std::isfinite(aspect / pixel_aspect) || aspect <= 0 || pixel_aspect <= 0) {
        throw std::invalid_argument("the matte's aspect ratio must be a number above 0.");
    }
    const auto bar = [](int side, double active) {
        return std::min(static_cast<int>(std::max((side - active) / 2 + 0.5, 0.0)), (side - 1) / 2);
    };
    const int x = bar(width, height * aspect / pixel_aspect);
    const int y = bar(height, width * pixel_aspect / aspect);
    return {x, y, width - 2 * x, height - 2 * y};
}

double black_level(const Display& display) {
    return display.transfer == Transfer::Linear ? std::pow(kBlack, display.gamma) : kBlack;
}

Rect find_area(const Image& image, const Display& display, Executor& executor,
               const std::optional<Image>& copy) {
    const double level = black_level(display);
    const auto single = static_cast<float>(level);
    std::uint32_t bits = 0;
    std::memcpy(&bits, &single, sizeof(bits));
    switch (image.depth) {
        case Depth::Byte:
            return inside_bars<std::uint8_t>(image, copy, static_cast<std::uint8_t>(level * 0xff),
                                             0xff, executor);
        case Depth::Short:
            return inside_bars<std::uint16_t>(
                image, copy, static_cast<std::uint16_t>(level * 0xffff), 0xffff, executor);
        case Depth::Half:  // 13 bits fewer of fraction, and an exponent biased by 112 less
            return inside_bars<std::uint16_t>(image, copy, (bits >> 13) - (112 << 10), 0x7c00,
                                              executor);
        default:
            return inside_bars<std::uint32_t>(image, copy, bits, 0x7f800000, executor);
    }
}

}  // namespace screenmatch
