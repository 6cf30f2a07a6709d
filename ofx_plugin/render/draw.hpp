// Fills a window of the host's output.
#pragma once

#include <optional>

#include "render/engine_pool.hpp"
#include "render/source.hpp"

namespace screenmatch::plugin {

// The chosen view of the picture, the input beyond it as it is, and transparent black beyond that.
void draw(const Request& request, const std::optional<Picture>& picture, const Canvas& canvas,
          EnginePool& engines, Executor& executor);

// Stripes that nobody can take for a result.
void draw_refusal(const Canvas& canvas);

}  // namespace screenmatch::plugin
