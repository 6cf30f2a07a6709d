// The method of docs/method.md, vectorised and threaded.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "screenmatch/executor.hpp"
#include "screenmatch/image.hpp"
#include "screenmatch/isa.hpp"
#include "screenmatch/settings.hpp"

namespace screenmatch {

// Steps 1-9, 1-4, 5-6 and 7-8; and, from responses to responses, what makes Encode and Decode into
// the whole method, protection included. The last two measure nothing: failing a fixed pivot, they
// take Settings::pivot whatever the mode.
enum class Stage : std::uint8_t { Whole, Encode, Spatial, Decode, Between };

struct Frame {
    Image source;
    // Receives the result for the pixels of `source` from (target_x, target_y) on, so it may be a
    // part of the frame. Its depth and channels may differ from the source's. It either is the
    // same memory as those pixels or does not overlap the source. A planar target is all of its
    // planes. They may be the source's too, unless they are halved down and not reversible.
    Image target;
    int target_x = 0;
    int target_y = 0;
    std::optional<Rect> area;  // the active picture; the rest passes through
    double pixel_aspect = 1;
    bool premultiplied = false;
    // Mixes the result with what a bar would get, in the values as they are stored. Encode and
    // Decode ignore it.
    std::optional<Mask> mask;
};

struct Report {
    bool aborted = false;  // the target is then unfinished
    double pivot = 0;      // 0 where the stage uses none
    bool pyramid = false;  // whether the filter ran as blurs on a pyramid, or through the DCT
    int grid_width = 0;    // the size at which the filter ran
    int grid_height = 0;
    double pivot_seconds = 0;
    double reduce_seconds = 0;
    double filter_seconds = 0;
    double apply_seconds = 0;
};

// Holds plans and scratch memory from frame to frame, but nothing that affects a later result.
// It allocates only when the settings, the size or the thread count change. One call at a time:
// use an engine per concurrent render. Pixels do not depend on the executor.
//
// Calls throw std::invalid_argument at bad input and std::bad_alloc without memory, in both cases
// before the target is touched.
class Engine {
  public:
    explicit Engine(Isa isa = default_isa());
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;
    Engine(Engine&&) = delete;
    Engine& operator=(Engine&&) = delete;
    ~Engine();

    Report run(Stage stage, const Settings& settings, const Frame& frame, Executor& executor);

    // The pivot of the frame's active area. The frame needs no target.
    double measure_pivot(const Settings& settings, const Frame& frame, Executor& executor);

    // Copies source to target, converting depth, channels and Y'CbCr.
    void copy(const Frame& frame, Executor& executor);

    [[nodiscard]] std::size_t scratch_bytes() const;

  private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace screenmatch
