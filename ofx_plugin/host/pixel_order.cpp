#include "host/pixel_order.hpp"

#include <algorithm>
#include <cstring>

namespace screenmatch::plugin {
namespace {

template <std::ptrdiff_t SampleBytes>
void swap_samples(const Image& image) {
    const std::ptrdiff_t step = SampleBytes * image.channels;
    for (int y = 0; y < image.height; ++y) {
        std::byte* pixel = image.data + y * image.row_bytes;
        for (const std::byte* end = pixel + step * image.width; pixel != end; pixel += step) {
            std::swap_ranges(pixel, pixel + SampleBytes, pixel + 2 * SampleBytes);
        }
    }
}

}  // namespace

void swap_red_and_blue(const Image& image) {
    if (image.depth == Depth::Byte) {
        swap_samples<1>(image);
    } else if (image.depth == Depth::Float) {
        swap_samples<4>(image);
    } else {
        swap_samples<2>(image);
    }
}

Image with_red_and_blue_swapped(const Image& image, std::vector<std::byte>& memory) {
    Image copy = image;
    copy.row_bytes = std::ptrdiff_t{pixel_bytes(image)} * image.width;
    memory.resize(copy.row_bytes * image.height);
    copy.data = memory.data();
    for (int y = 0; y < image.height; ++y) {
        std::memcpy(copy.data + y * copy.row_bytes, image.data + y * image.row_bytes,
                    copy.row_bytes);
    }
    swap_red_and_blue(copy);
    return copy;
}

}  // namespace screenmatch::plugin
