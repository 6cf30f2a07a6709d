#include "screenmatch/image.hpp"

#include <algorithm>

namespace screenmatch {

int pixel_bytes(const Image& image) {
    if (image.depth == Depth::Byte) {
        return image.channels;
    }
    return image.channels * (image.depth == Depth::Float ? 4 : 2);
}

Image crop(const Image& image, const Rect& rect) {
    Image view = image;
    view.data += rect.y * image.row_bytes + std::ptrdiff_t{rect.x} * pixel_bytes(image);
    view.left += rect.x;
    view.top += rect.y;
    view.width = rect.width;
    view.height = rect.height;
    return view;
}

Rect intersect(const Rect& first, const Rect& second) {
    const int x = std::max(first.x, second.x);
    const int y = std::max(first.y, second.y);
    const int width = std::min(first.x + first.width, second.x + second.width) - x;
    const int height = std::min(first.y + first.height, second.y + second.height) - y;
    return width > 0 && height > 0 ? Rect{x, y, width, height} : Rect{first.x, first.y, 0, 0};
}

}  // namespace screenmatch
