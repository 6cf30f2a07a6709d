#include "render/samples.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "screenmatch/engine.hpp"

namespace screenmatch::plugin {
namespace {

constexpr int kSampledRows = 16;

// Whether a row of RGBA pixels has any sample but zero in its alpha, or else in its colour.
template <typename Bits>
bool any_in_row(const Image& image, int y, bool alpha) {
    const std::byte* row = image.data + y * image.row_bytes;
    Bits found[4] = {};
    for (std::ptrdiff_t x = 0; x < image.width; ++x) {
        Bits pixel[4];
        std::memcpy(pixel, row + x * sizeof(pixel), sizeof(pixel));
        for (int channel = 0; channel < 4; ++channel) {
            found[channel] |= pixel[channel];
        }
    }
    const bool has_sign = image.depth == Depth::Half || image.depth == Depth::Float;
    const Bits all = alpha ? found[3] : found[0] | found[1] | found[2];
    return static_cast<Bits>(has_sign ? all << 1 : all) != 0;
}

struct Search {
    Image image;
    bool alpha;
    std::atomic<int> next_row{0};
    std::atomic<bool> found{false};

    void look_at(int y) {
        if (image.depth == Depth::Byte    ? any_in_row<std::uint8_t>(image, y, alpha)
            : image.depth == Depth::Float ? any_in_row<std::uint32_t>(image, y, alpha)
                                          : any_in_row<std::uint16_t>(image, y, alpha)) {
            found = true;
        }
    }
};

bool any_in(const Image& image, bool alpha, Executor& executor) {
    Search search{image, alpha};
    // A few rows from all over the picture nearly always settle it.
    for (int i = 0; i < kSampledRows && !search.found; ++i) {
        search.look_at((image.height / 2 + i * image.height / kSampledRows) % image.height);
    }
    const auto task = [](void* context) noexcept {
        Search& each = *static_cast<Search*>(context);
        for (int y = each.next_row++; y < each.image.height && !each.found; y = each.next_row++) {
            each.look_at(y);
        }
    };
    if (!search.found) {
        executor.run(executor.threads(), task, &search);
    }
    return search.found;
}

}  // namespace

bool has_colour_but_no_alpha(const Image& image, Executor& executor) {
    return image.channels == 4 && !any_in(image, true, executor) && any_in(image, false, executor);
}

Levels levels_of(const Image& image) {
    std::vector<float> row(std::size_t{3} * image.width);
    Frame frame;
    frame.source = image;
    frame.target = {reinterpret_cast<std::byte*>(row.data()),
                    static_cast<std::ptrdiff_t>(row.size() * sizeof(float)),
                    image.width,
                    1,
                    3,
                    Depth::Float};
    Engine engine;
    Executor serial;
    Levels levels;
    for (; frame.target_y < image.height; ++frame.target_y) {
        engine.copy(frame, serial);
        for (const float sample : row) {
            levels.finite = levels.finite && std::isfinite(sample);
            levels.highest = std::max(levels.highest, sample);
        }
    }
    return levels;
}

}  // namespace screenmatch::plugin
