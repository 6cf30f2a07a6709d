// Along columns, and summed: what the filter adds to one opponent channel.
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL + 1, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    vec4 centre = READ_GRID(at), sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        vec4 pair = READ_GRID(ivec2(at.x, fold(at.y - i, cells.y)))
            + READ_GRID(ivec2(at.x, fold(at.y + i, cells.y)));
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return vec4(dot(sum, vec4(1.0)));
}
