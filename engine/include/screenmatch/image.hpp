// Pictures in the caller's memory.
#pragma once

#include <cstddef>
#include <cstdint>

namespace screenmatch {

constexpr int kMaxSide = 65536;
constexpr std::int64_t kMaxPixels = std::int64_t{16384} * 16384;

enum class Depth : std::uint8_t { Byte, Short, Half, Float };

struct Rect {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

// What makes a plane of Y' into a picture: Cb and Cr, and what the codes mean (ITU-T H.273).
struct Ycbcr {
    std::byte* chroma[2] = {};  // Cb and Cr, with samples like those of Y'
    std::ptrdiff_t row_bytes[2] = {};
    int width = 0;  // of those planes: that of Y', or half of it rounded up
    int height = 0;
    bool halved_across = false;
    bool halved_down = false;
    bool centred_across = false;  // halved chroma lies midway between columns, not on the even one
    bool centred_down = true;     // likewise for rows
    // Chroma is repeated when read and averaged when written, which gives it back exactly. If not,
    // it is interpolated and filtered for where it lies.
    bool reversible = false;
    bool dither = false;  // when written; it only chooses between the two nearest codes
    bool full_range = false;
    int bits = 8;        // bytes hold 8, and shorts 9 to 16
    double kr = 0.2126;  // the weights of red and blue in luma
    double kb = 0.0722;
};

// Packed RGB or RGBA pixels, or planar Y'CbCr, with any alignment. The engine never writes to a
// source.
struct Image {
    std::byte* data = nullptr;     // the first pixel of row 0
    std::ptrdiff_t row_bytes = 0;  // may be negative
    int width = 0;
    int height = 0;
    int channels = 4;
    Depth depth = Depth::Float;
    const Ycbcr* ycbcr = nullptr;  // if there is one, the above is its plane of Y', of one channel
    int left = 0;                  // where the image starts in that plane
    int top = 0;
};

// How much of the change each pixel gets, from 0 to 1. It is 0 at a NaN, and outside its image.
struct Mask {
    Image image;  // of any size, with 1 to 4 channels
    int channel = 0;
    int x = 0;  // where its first pixel lies in the picture
    int y = 0;
    bool invert = false;
};

int pixel_bytes(const Image& image);

// A view of `rect`, which must lie inside the image.
Image crop(const Image& image, const Rect& rect);

// The part that two rectangles share; it has no width and no height if there is none.
Rect intersect(const Rect& first, const Rect& second);

}  // namespace screenmatch
