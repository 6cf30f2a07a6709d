// The active picture and its angles, from the frame that a player hands over.

// mpv runs shaders before it turns a rotated video upright. The one sign of the turn is the part
// that is on show, which it gives as it is seen, and which panscan, zoom and pan cut down. In a
// turned video that part reaches beyond the stored frame, or else is centred on the turned one.
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}

vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}

float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}

ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}

// The active picture's share of the upright frame's width and height.
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}

vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}

// The textures are sized to match, by expressions that can tell nothing but HOOKED's size.
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}

vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
