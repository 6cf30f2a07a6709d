#include "runtime/painter.hpp"

#include <algorithm>
#include <cstring>

namespace screenmatch {
namespace {

constexpr int kRowsPerJob = 16;  // even, so that no two threads share a row of chroma
constexpr int kKeptRows = 3;     // that a row of chroma is made from, at most
constexpr int kPartsPerRow = sizeof(Differences) / sizeof(float*);

Rect window_of(const Pass& pass) {
    return {pass.target_x, pass.target_y, pass.target.width, pass.target.height};
}

bool copies_bytes(const Pass& pass) {
    const Image& from = pass.source;
    const Image& to = pass.target;
    return pass.operation == Operation::Copy && from.depth == to.depth &&
           from.channels == to.channels && to.ycbcr == nullptr;
}

}  // namespace

Pass part_of(const Pass& pass, const Rect& rect) {
    const Rect shared = intersect(window_of(pass), rect);
    Pass part = pass;
    part.source = crop(pass.source, rect);
    part.target = crop(pass.target, {shared.x - pass.target_x, shared.y - pass.target_y,
                                     shared.width, shared.height});
    part.target_x = shared.x - rect.x;
    part.target_y = shared.y - rect.y;
    part.mask.x -= rect.x;
    part.mask.y -= rect.y;
    return part;
}

bool Painter::paint(const Pass& frame, const ActivePicture& active, Executor& executor,
                    int threads) {
    const Rect window = window_of(frame);
    const Rect inner = intersect(window, active.area);
    const Ycbcr* planes = frame.target.ycbcr;
    if (planes != nullptr) {
        // Half a row, with a cache line before it and room for two vectors after.
        stride_ = round_up(window.width / 2, kLineFloats) + 3 * kLineFloats;
        rows_ = memory_.reserve(stride_ * kPartsPerRow * kKeptRows * threads);
    }
    // Rows count from the target's first. `resumes` says that the slot has just done the one
    // before.
    const auto paint_row = [&](int row, int slot, bool resumes, bool skips_luma) {
        Pass bars = frame;
        Pass picture = active.pass;
        if (planes != nullptr) {
            bars.differences = picture.differences = differences(slot, row);
            bars.skips_luma = picture.skips_luma = skips_luma;
        }
        const int y = window.y + row;
        if (y < inner.y || y >= inner.y + inner.height) {
            return map(bars, window.x, window.x + window.width, y);
        }
        map(bars, window.x, inner.x, y);
        if (active.path != nullptr) {
            active.path->apply(picture, {y - active.area.y, slot, resumes && y > inner.y});
        } else {
            map(picture, inner.x - active.area.x, inner.x + inner.width - active.area.x,
                y - active.area.y);
        }
        map(bars, inner.x + inner.width, window.x + window.width, y);
    };
    const bool halved = planes != nullptr && planes->halved_down;
    const bool needs_row_before = halved && !planes->reversible && !planes->centred_down;
    const int jobs = (window.height + kRowsPerJob - 1) / kRowsPerJob;
    return parallel_for(executor, threads, jobs, [&](Job job) {
        const int first = job.index * kRowsPerJob;
        const int end = std::min(first + kRowsPerJob, window.height);
        bool resumes = job.resumes;
        if (needs_row_before && !resumes && first > 0) {
            paint_row(first - 1, job.slot, false, true);
            resumes = true;
        }
        for (int row = first; row < end; ++row, resumes = true) {
            paint_row(row, job.slot, resumes, false);
            if (planes != nullptr && (!halved || row % 2 == 1 || row + 1 == end)) {
                const int own = halved ? row - row % 2 : row;
                const int before = needs_row_before ? std::max(own - 1, 0) : own;
                kernels_->write_chroma(frame, halved ? row / 2 : row,
                                       {differences(job.slot, before), differences(job.slot, own),
                                        differences(job.slot, row)});
            }
        }
    });
}

// Does an operation that needs no neighbours, on row y from `left` up to `right`.
void Painter::map(const Pass& pass, int left, int right, int y) const {
    if (left == right) {
        return;
    }
    const Pass run = part_of(pass, {left, y, right - left, 1});
    if (copies_bytes(run)) {
        std::memmove(run.target.data, run.source.data,
                     static_cast<std::size_t>(run.source.width) * pixel_bytes(run.source));
    } else {
        kernels_->map_row(run, 0);
    }
}

Differences Painter::differences(int slot, int row) const {
    float* first =
        rows_ + (slot * kKeptRows + row % kKeptRows) * stride_ * kPartsPerRow + kLineFloats;
    return {{first, first + stride_}, {first + 2 * stride_, first + 3 * stride_}};
}

}  // namespace screenmatch
