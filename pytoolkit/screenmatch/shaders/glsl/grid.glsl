// The filter runs on grids whose size follows from the model, not from the frame: a fine one for
// lightness and a coarse one for colour. Each spans the active picture exactly.

// The quadratic B-spline, which takes values on to a grid and off it again.
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}

// Of `samples` along an axis, those from x to y feed this one of `cells`.
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}

// What one sample and one cell give each other. A grid as fine as its samples is those samples.
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
