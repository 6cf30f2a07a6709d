// Between tiles of RGB and planar Y'CbCr, with nothing clipped but to the range of the codes.
#pragma once

#include "pixel/tile.hpp"

namespace screenmatch::SCREENMATCH_TARGET {

// As `read_tile`, with no alpha.
bool read_planar(const Pass& pass, int x, int y, int count, float top, Tile& colour);

// The same in fewer steps, for chroma that is repeated across whole pairs, and also clamped from 0
// to `top`. It rounds differently, so it takes no deep codes. Returns false, having done nothing,
// for other pixels. `colour` may be null.
bool read_pairs(const Pass& pass, int x, int y, int count, float top, Tile* colour, Tile& clamped);

// Writes the target's luma, and leaves the rest in the pass's differences. Those are written in
// whole vectors, so a row must be done from left to right.
void write_planar(const Pass& pass, int x, int y, int count, const Tile& colour);

void write_chroma(const Pass& pass, int row, const Differences (&rows)[3]);

}  // namespace screenmatch::SCREENMATCH_TARGET
