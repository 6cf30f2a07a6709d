// A tile is a short run of one row, as planar floats. Each step of the method is a small loop over
// a tile: its constants then fit in registers, and its data in the first-level cache.
#pragma once

#include "pixel/interface.hpp"
#include "simd/shuffles.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

constexpr int kTilePixels = 256;  // at most
constexpr int kTileVectors = kTilePixels / kLanes;

// Outside the pyramid path: the pixels that go through the steps together, and how far ahead of
// them memory is fetched.
constexpr int kRun = 64;
constexpr int kReadAhead = 384;

using Tile = Colour[kTileVectors];
using Plane = Vec[kTileVectors];

// Channel by channel, since a copy of the whole would go through the stack.
SCREENMATCH_INLINE void put(Tile& tile, int v, const Colour& colour) {
    tile[v] = each([&](int i) { return colour.c[i]; });
}

// One pixel format: its size, and its conversion to and from planar floats.
template <Depth Stored, int Channels>
struct Format {
    static constexpr std::ptrdiff_t kSampleBytes =
        Stored == Depth::Float ? 4 : 1 + static_cast<int>(Stored != Depth::Byte);
    static constexpr std::ptrdiff_t kPixelBytes = Channels * kSampleBytes;
    static constexpr float kWhite = Stored == Depth::Byte ? 255 : 65535;

    SCREENMATCH_INLINE static std::byte* at(const Image& image, int x, int y) {
        return image.data + y * image.row_bytes + x * kPixelBytes;
    }

    SCREENMATCH_INLINE static Vec read(const std::byte* pixels, int index) {
        const std::byte* from = pixels + index * kSampleBytes * kLanes;
        if constexpr (Stored == Depth::Float) {
            return load(from);
        } else if constexpr (Stored == Depth::Half) {
            return load_halves(from);
        } else {
            const Ints codes = Stored == Depth::Byte ? load_bytes(from) : load_shorts(from);
            return __builtin_convertvector(codes, Vec) * (1 / kWhite);
        }
    }

    SCREENMATCH_INLINE static void write(std::byte* pixels, int index, Vec value) {
        std::byte* to = pixels + index * kSampleBytes * kLanes;
        if constexpr (Stored == Depth::Float) {
            store(to, value);
        } else if constexpr (Stored == Depth::Half) {
            store_halves(to, value);
        } else {
            const Ints codes = __builtin_convertvector(clamp(value, 0, 1) * kWhite + 0.5F, Ints);
            Stored == Depth::Byte ? store_bytes(to, codes) : store_shorts(to, codes);
        }
    }

    SCREENMATCH_INLINE static Colour unpack(const std::byte* pixels, Vec& alpha) {
        const Vec a = read(pixels, 0);
        const Vec b = read(pixels, 1);
        const Vec c = read(pixels, 2);
        if constexpr (Channels == 3) {
            alpha = splat(1);
            return unpack_rgb(a, b, c);
        } else {
            const Vec d = read(pixels, 3);
            const Vec red_blue[2] = {shuffle<Unzip<0>>(a, b), shuffle<Unzip<0>>(c, d)};
            const Vec green_alpha[2] = {shuffle<Unzip<1>>(a, b), shuffle<Unzip<1>>(c, d)};
            alpha = shuffle<Unzip<1>>(green_alpha[0], green_alpha[1]);
            return {{shuffle<Unzip<0>>(red_blue[0], red_blue[1]),
                     shuffle<Unzip<0>>(green_alpha[0], green_alpha[1]),
                     shuffle<Unzip<1>>(red_blue[0], red_blue[1])}};
        }
    }

    SCREENMATCH_INLINE static void pack(std::byte* pixels, const Colour& colour, Vec alpha) {
        const auto [red, green, blue] = colour.c;
        if constexpr (Channels == 3) {
            const Colour parts = pack_rgb(red, green, blue);
            write(pixels, 0, parts.c[0]);
            write(pixels, 1, parts.c[1]);
            write(pixels, 2, parts.c[2]);
        } else {
            const Vec red_blue[2] = {shuffle<Zip<0>>(red, blue), shuffle<Zip<1>>(red, blue)};
            const Vec green_alpha[2] = {shuffle<Zip<0>>(green, alpha),
                                        shuffle<Zip<1>>(green, alpha)};
            write(pixels, 0, shuffle<Zip<0>>(red_blue[0], green_alpha[0]));
            write(pixels, 1, shuffle<Zip<1>>(red_blue[0], green_alpha[0]));
            write(pixels, 2, shuffle<Zip<0>>(red_blue[1], green_alpha[1]));
            write(pixels, 3, shuffle<Zip<1>>(red_blue[1], green_alpha[1]));
        }
    }
};

// Calls `function` with the Format of a depth.
template <int Channels = 1, typename Function>
SCREENMATCH_INLINE auto with_depth(Depth depth, const Function& function) {
    switch (depth) {
        case Depth::Byte:
            return function(Format<Depth::Byte, Channels>{});
        case Depth::Short:
            return function(Format<Depth::Short, Channels>{});
        case Depth::Half:
            return function(Format<Depth::Half, Channels>{});
        default:
            return function(Format<Depth::Float, Channels>{});
    }
}

template <typename Function>
SCREENMATCH_INLINE auto with_format(const Image& image, const Function& function) {
    return image.channels == 3 ? with_depth<3>(image.depth, function)
                               : with_depth<4>(image.depth, function);
}

// Pixels that will be needed soon. The steps ask for a vector's worth at each turn of their loops,
// so that memory is fetched during the arithmetic and not between bouts of it.
class Ahead {
  public:
    // Fetches nothing new. An unmapped address would cost a page walk each time.
    Ahead() : address_(reinterpret_cast<std::uintptr_t>(&kTilePixels)) {}

    // (x, y) may lie outside the image: a prefetch never faults. Of planes, it fetches the luma.
    SCREENMATCH_INLINE Ahead(const Image& image, int x, int y) {
        const std::ptrdiff_t bytes = image.channels * with_depth(image.depth, [](auto sample) {
                                         return decltype(sample)::kSampleBytes;
                                     });
        address_ = reinterpret_cast<std::uintptr_t>(image.data) + y * image.row_bytes + x * bytes;
        step_ = 4 * bytes;
    }

    SCREENMATCH_INLINE void fetch() {
#pragma GCC unroll 4
        for (int i = 0; i < kLanes / 4; ++i, address_ += step_) {
            // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its array
            __builtin_prefetch(reinterpret_cast<const void*>(address_), 0, 3);
        }
    }

    SCREENMATCH_INLINE void fetch_run(int vectors) const {
        Ahead cursor = *this;
        for (int v = 0; v < vectors; ++v) {
            cursor.fetch();
        }
    }

    [[nodiscard]] SCREENMATCH_INLINE Ahead second_half() const {
        Ahead later = *this;
        later.skip(kTilePixels / 2);
        return later;
    }

    SCREENMATCH_INLINE void skip(int pixels) { address_ += step_ * (pixels / 4); }

  private:
    std::uintptr_t address_ = 0;
    std::uintptr_t step_ = 0;  // four pixels, a cache line at most
};

// As unsigned integers, negative numbers, infinities and NaNs exceed every code.
SCREENMATCH_INLINE Bits highest_of(const Colour& colour) {
    return higher(higher(bits_of(colour.c[0]), bits_of(colour.c[1])), bits_of(colour.c[2]));
}

struct NothingAhead {
    void fetch() {}
};

// Reads `count` pixels, fetching half as many, and fills the last vector with black. Returns
// whether every colour value lies from 0 to `top`.
template <typename Fetching = NothingAhead>
bool read_tile(const Image& image, int x, int y, int count, float top, Tile& colour, Plane& alpha,
               Fetching ahead = {}) {
    return with_format(image, [&](auto format) {
        constexpr std::ptrdiff_t kBytes = decltype(format)::kPixelBytes;
        const std::byte* from = format.at(image, x, y);
        Bits highest{};
        const auto read = [&](const std::byte* pixels, int v) {
            const Colour value = format.unpack(pixels, alpha[v]);
            const auto [red, green, blue] = value.c;
            colour[v] = {{red, green, blue}};
            highest = higher(highest, highest_of(value));
        };
        const int whole = count / kLanes;
        for (int v = 0; v < whole; ++v, from += kLanes * kBytes) {
            if (v % 2 == 0) {
                ahead.fetch();
            }
            read(from, v);
        }
        if (count % kLanes != 0) {
            std::byte rest[kLanes * kBytes] = {};
            std::memcpy(rest, from, count % kLanes * kBytes);
            read(rest, whole);
        }
        return !any(highest > bits_of(splat(top)));
    });
}

inline void write_tile(const Image& image, int x, int y, int count, const Tile& colour,
                       const Plane& alpha) {
    with_format(image, [&](auto format) {
        constexpr std::ptrdiff_t kBytes = decltype(format)::kPixelBytes;
        std::byte* to = format.at(image, x, y);
        const int whole = count / kLanes;
        for (int v = 0; v < whole; ++v, to += kLanes * kBytes) {
            format.pack(to, colour[v], alpha[v]);
        }
        if (count % kLanes != 0) {
            std::byte rest[kLanes * kBytes];
            format.pack(rest, colour[whole], alpha[whole]);
            std::memcpy(to, rest, count % kLanes * kBytes);
        }
    });
}

}  // namespace screenmatch::SCREENMATCH_TARGET
