// All that the search for bars reads of an image.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <cstring>
#include <optional>

#include "runtime/parallel.hpp"
#include "screenmatch/image.hpp"
#include "screenmatch/isa.hpp"

namespace screenmatch::matte {

// Tells which pixels have a colour above a level. Samples are compared as unsigned integers, which
// keeps the order of positive floats and puts negative ones and NaNs above infinity.
template <typename Bits>
class Lit {
  public:
    Lit(int channels, Bits level, Bits highest)
        : lowest_(level + 1), colours_(std::min(channels, 3)) {
        for (int i = 0; i < kBlock; ++i) {
            spans_[i] = i % channels == 3 ? 0 : highest - level;
        }
    }

    bool pixel(const std::byte* samples) const { return in_block(samples, colours_) != 0; }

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
        for (; count >= kBlock; count -= kBlock, samples += kBlock * sizeof(Bits)) {
            if (in_block(samples, kBlock) != 0) {
                return true;
            }
        }
        return in_block(samples, count) != 0;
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
    int colours_;
    bool wide_ = supported(Isa::Avx2);
    std::array<Bits, kBlock> spans_{};  // 0 at alpha, which is thus never lit
};

// What is lit in one line.
struct Marks {
    int count = 0;
    int width = 0;  // from the first to the last
    int runs = 0;   // that start after the line does
};

// The rows or the columns of an image, counted inwards from one end.
template <typename Bits>
class Lines {
  public:
    Lines(const Image& image, bool columns, bool from_end, const Lit<Bits>& lit,
          const std::optional<Image>& copy = std::nullopt)
        : image_(image), copy_(copy), columns_(columns), from_end_(from_end), lit_(&lit) {}

    [[nodiscard]] int count() const { return columns_ ? image_.width : image_.height; }
    [[nodiscard]] int length() const { return columns_ ? image_.height : image_.width; }

    // The same lines, cut to `size` pixels from `start`.
    [[nodiscard]] Lines part(int start, int size) const {
        const Rect rect = columns_ ? Rect{0, start, count(), size} : Rect{start, 0, size, count()};
        return {crop(image_, rect), columns_, from_end_, *lit_};
    }

    [[nodiscard]] bool lit(int depth) const { return lit(strip(depth, 1)); }

    [[nodiscard]] Marks marks(int depth) const { return marks(depth, *lit_); }

    [[nodiscard]] Marks marks(int depth, const Lit<Bits>& above) const {
        const Image line = crop(image_, strip(depth, 1));
        const std::ptrdiff_t step = columns_ ? line.row_bytes : pixel_bytes(line);
        Marks marks;
        int first = 0;
        int last = -1;
        for (int i = 0, end = length(); i < end; ++i) {
            if (above.pixel(line.data + i * step)) {
                first = marks.count == 0 ? i : first;
                marks.runs += i > last + 1 ? 1 : 0;
                ++marks.count;
                last = i;
            }
        }
        marks.width = last + 1 - first;
        return marks;
    }

    // The first lit line from `start`, or else `stop`. The copy gets the lines before it.
    [[nodiscard]] int next_lit(int start, int stop, Executor& executor) const {
        if (start == stop || lit(start)) {
            return start;
        }
        // Every pixel of a bar has to be read. Threads take bands of rows, which lie together in
        // memory, and each looks only for a lit line nearer than the nearest known.
        std::atomic<int> nearest{stop};
        const bool large = std::int64_t{image_.width} * image_.height >= kPixelsForThreads;
        const int top = columns_ ? 0 : start;
        const int bottom = columns_ ? image_.height : stop;
        const int bands = (bottom - top + kBandRows - 1) / kBandRows;
        parallel_for(executor, large ? executor.threads() : 1, bands, [&](Job job) {
            const int from = top + job.index * kBandRows;
            const int to = std::min(from + kBandRows, bottom);
            int known = nearest;
            const int found =
                columns_ ? lit_column(start, from, to, known) : lit_row(from, to, known);
            while (found < known && !nearest.compare_exchange_weak(known, found)) {
            }
        });
        return nearest;
    }

    // Gives the copy the lines from `start` up to `stop`.
    void copy(int start, int stop) const {
        if (start < stop) {
            const Rect rect = strip(start, stop - start);
            for (int y = rect.y; y < rect.y + rect.height; ++y) {
                copy({rect.x, y, rect.width, 1});
            }
        }
    }

  private:
    static constexpr int kBandRows = 32;
    static constexpr int kPixelsForThreads = 1 << 20;

    // The first lit row from `from` up to `to`, if it is nearer than `known`; else that.
    [[nodiscard]] int lit_row(int from, int to, int known) const {
        for (int depth = from; depth < std::min(to, known); ++depth) {
            if (copy_and_test(strip(depth, 1))) {
                return depth;
            }
        }
        return known;
    }

    // The first column from `start` that is lit in the rows from `from` up to `to`, if it is nearer
    // than `known`; else that.
    [[nodiscard]] int lit_column(int start, int from, int to, int known) const {
        for (int y = from; y < to; ++y) {
            const auto run = [&](int depth, int pixels) {
                return Rect{strip(depth, pixels).x, y, pixels, 1};
            };
            if (known > start && copy_and_test(run(start, known - start))) {
                int dark = start;  // by halving
                while (known - dark > 1) {
                    const int middle = (dark + known) / 2;
                    (lit(run(dark, middle - dark)) ? known : dark) = middle;
                }
                known = dark;
            }
        }
        return known;
    }

    [[nodiscard]] Rect strip(int depth, int lines) const {
        const int start = from_end_ ? count() - depth - lines : depth;
        return columns_ ? Rect{start, 0, lines, image_.height}
                        : Rect{0, start, image_.width, lines};
    }

    void copy(const Rect& run) const {
        if (copy_) {
            std::memcpy(crop(*copy_, run).data, crop(image_, run).data,
                        static_cast<std::size_t>(run.width) * pixel_bytes(image_));
        }
    }

    // The copy brings a part of one row into the cache, where the test then costs little.
    [[nodiscard]] bool copy_and_test(const Rect& run) const {
        copy(run);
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
    bool from_end_;
    const Lit<Bits>* lit_;
};

}  // namespace screenmatch::matte
