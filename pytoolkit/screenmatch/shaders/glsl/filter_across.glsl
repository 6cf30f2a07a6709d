// One opponent channel through its four filters, along rows.
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    float centre = READ_GRID(at)[CHANNEL];
    vec4 sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        float pair = READ_GRID(ivec2(fold(at.x - i, cells.x), at.y))[CHANNEL]
            + READ_GRID(ivec2(fold(at.x + i, cells.x), at.y))[CHANNEL];
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return sum;
}
