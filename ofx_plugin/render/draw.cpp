#include "render/draw.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace screenmatch::plugin {
namespace {

constexpr int kStripes = 16;  // pairs, from the top of the output to its bottom

// What `inner`, which is empty or lies inside `outer`, leaves of it.
std::array<Rect, 4> around(const Rect& outer, const Rect& inner) {
    if (inner.width == 0) {
        return {outer};
    }
    const int right = inner.x + inner.width;
    const int bottom = inner.y + inner.height;
    return {{{outer.x, outer.y, outer.width, inner.y - outer.y},
             {outer.x, inner.y, inner.x - outer.x, inner.height},
             {right, inner.y, outer.x + outer.width - right, inner.height},
             {outer.x, bottom, outer.width, outer.y + outer.height - bottom}}};
}

void draw_input(const Request& request, const Picture& picture, const HostImage& output,
                const Rect& covered, EnginePool& engines, Executor& executor) {
    const Settings settings = request.framed(picture.findings.shape);
    EnginePool::Loan loan(engines, settings);
    const Rect inside = intersect(covered, picture.place);
    if (inside.width > 0) {
        Frame frame = picture.frame;
        frame.target = output.part(inside);
        frame.target_x = inside.x - picture.place.x;
        frame.target_y = inside.y - picture.place.y;
        run_view(loan.engine(), request.stage, settings, request.comparison, frame, executor);
    }
    for (const Rect& overscan : around(covered, inside)) {
        if (overscan.width > 0 && overscan.height > 0) {
            Frame frame;
            frame.source = picture.input.part(overscan);
            frame.target = output.part(overscan);
            loan.engine().copy(frame, executor);
        }
    }
}

}  // namespace

void draw(const Request& request, const std::optional<Picture>& picture, const HostImage& output,
          const Rect& window, EnginePool& engines, Executor& executor) {
    const Rect covered = picture ? intersect(window, picture->input.bounds) : Rect{};
    if (picture && covered.width > 0) {
        draw_input(request, *picture, output, covered, engines, executor);
    }
    clear_around(output.part(window),
                 {covered.x - window.x, covered.y - window.y, covered.width, covered.height});
}

void draw_refusal(const HostImage& output, const Rect& window) {
    const int period = std::max(output.bounds.height / kStripes, 2);
    const int length = output.bounds.width + period;
    std::vector<std::byte> row(std::size_t{3} * length);
    for (int x = 0; x < length; ++x) {
        row[std::size_t{3} * x] = x % period < period / 2 ? std::byte{0x80} : std::byte{0};
    }
    Frame frame;
    frame.source = {row.data(), 0, window.width, 1, 3, Depth::Byte};
    frame.source.row_bytes = static_cast<std::ptrdiff_t>(row.size());
    Engine engine;
    Executor serial;
    for (int y = window.y; y < window.y + window.height; ++y) {
        const std::ptrdiff_t shift = window.x - output.bounds.x + (y - output.bounds.y) % period;
        frame.source.data = row.data() + 3 * shift;
        frame.target = output.part({window.x, y, window.width, 1});
        engine.copy(frame, serial);
    }
}

}  // namespace screenmatch::plugin
