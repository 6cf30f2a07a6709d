// The active picture and its angles, from the frame that a player hands over.

// mpv runs shaders before it turns a rotated video upright, but gives input_size as it is shown.
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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

// The height of a frame that is fitted into each screen, in heights of that screen unturned.
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}

vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    // A mere strip of a picture gets the largest step that is allowed.
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
