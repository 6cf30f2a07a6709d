// The coarse grid, from the fine one.
vec4 run(ivec2 at) {
    ivec2 fine = grids().xy, cells = grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    ivec2 across = feeders(at.x, cells.x, fine.x), down = feeders(at.y, cells.y, fine.y);
    vec4 sum = vec4(0.0);
    for (int y = down.x; y <= down.y; y++) {
        float row = share(at.y, cells.y, y, fine.y);
        for (int x = across.x; x <= across.y; x++) {
            vec3 value = READ_FINE(ivec2(fold(x, fine.x), fold(y, fine.y))).rgb;
            sum += row * share(at.x, cells.x, x, fine.x) * vec4(value, 1.0);
        }
    }
    return sum / sum.a;
}
