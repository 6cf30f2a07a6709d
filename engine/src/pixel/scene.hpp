// A working space's values, to the light of its stand-in view and back. Each step works on the
// first `n` vectors of a tile.
#pragma once

#include "pixel/tile.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// What the way there leaves for the way back.
struct SceneTile {
    Tile lifted;  // for a log curve, the space's own linear values plus the curve's shift
    Tile linear;  // Rec. 2020, from 0 up to where the view is white
};

void to_view(const ScenePlan& plan, int n, const Tile& values, SceneTile& scene, Tile& light);

// The fade, step 9 and the view's inverse. `result` comes in as the change of `light`, and goes out
// as the moved values.
void from_view(const ScenePlan& plan, int n, const Tile& values, const SceneTile& scene,
               const Tile& light, Tile& result, Ahead ahead);

}  // namespace screenmatch::SCREENMATCH_TARGET
