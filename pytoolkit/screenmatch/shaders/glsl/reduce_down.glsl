// Reduced along columns too: the fine grid.
vec4 run(ivec2 at) {
    int rows = area().w, cells = grids().y;
    if (at.y >= cells) return vec4(0.0);
    ivec2 span = feeders(at.y, cells, rows);
    vec4 sum = vec4(0.0);
    for (int y = span.x; y <= span.y; y++) {
        vec3 value = READ_COLUMNS(ivec2(at.x, fold(y, rows))).rgb;
        sum += share(at.y, cells, y, rows) * vec4(value, 1.0);
    }
    return sum / sum.a;
}
