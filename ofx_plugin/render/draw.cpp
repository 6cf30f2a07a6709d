#include "render/draw.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "host/pixel_order.hpp"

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
    Frame frame = picture.frame;
    Rect due = inside;
    if (picture.bars_drawn && frame.area) {
        const auto [x, y, width, height] = *frame.area;
        due = intersect(inside, {picture.place.x + x, picture.place.y + y, width, height});
    }
    if (due.width > 0) {
        frame.target = output.part(due);
        frame.target_x = due.x - picture.place.x;
        frame.target_y = due.y - picture.place.y;
        run_view(loan.engine(), request.stage, settings, request.comparison, frame, executor);
    }
    for (const Rect& overscan : around(covered, inside)) {
        if (overscan.width > 0 && overscan.height > 0) {
            Frame unchanged;
            unchanged.source = picture.input.part(overscan);
            unchanged.target = output.part(overscan);
            loan.engine().copy(unchanged, executor);
        }
    }
}

// All is drawn red first.
void put_in_hosts_order(const Canvas& canvas) {
    if (canvas.output->blue_first) {
        swap_red_and_blue(canvas.output->part(canvas.window));
    }
}

}  // namespace

void draw(const Request& request, const std::optional<Picture>& picture, const Canvas& canvas,
          EnginePool& engines, Executor& executor) {
    const auto& [output, window] = canvas;
    const Rect covered = picture ? intersect(window, picture->input.bounds) : Rect{};
    if (picture && covered.width > 0) {
        draw_input(request, *picture, *output, covered, engines, executor);
    }
    clear_around(output->part(window),
                 {covered.x - window.x, covered.y - window.y, covered.width, covered.height});
    put_in_hosts_order(canvas);
}

void draw_refusal(const Canvas& canvas) {
    const auto& [output, window] = canvas;
    const int period = std::max(output->bounds.height / kStripes, 2);
    const int length = output->bounds.width + period;
    std::vector<std::byte> row(std::size_t{3} * length);
    for (int x = 0; x < length; ++x) {
        row[std::size_t{3} * x] = x % period < period / 2 ? std::byte{0x80} : std::byte{0};
    }
    Frame frame;
    frame.source = {row.data(), std::ptrdiff_t{3} * length, window.width, 1, 3, Depth::Byte};
    Engine engine;
    Executor serial;
    for (int y = window.y; y < window.y + window.height; ++y) {
        const std::ptrdiff_t shift = window.x - output->bounds.x + (y - output->bounds.y) % period;
        frame.source.data = row.data() + 3 * shift;
        frame.target = output->part({window.x, y, window.width, 1});
        engine.copy(frame, serial);
    }
    put_in_hosts_order(canvas);
}

}  // namespace screenmatch::plugin
