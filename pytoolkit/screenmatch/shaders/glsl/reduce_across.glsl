// The response in opponent channels, reduced along rows to the fine grid's columns.
vec4 run(ivec2 at) {
    ivec4 picture = area();
    int cells = grids().x;
    if (at.x >= cells || at.y >= picture.w) return vec4(0.0);
    float exponent = exponents(angles(), STRENGTHS.w).x;
    ivec2 span = feeders(at.x, cells, picture.z);
    vec4 sum = vec4(0.0);
    for (int x = span.x; x <= span.y; x++) {
        vec3 value = READ_FRAME(picture.xy + ivec2(fold(x, picture.z), at.y)).rgb;
        sum += share(at.x, cells, x, picture.z) * vec4(response(value, exponent), 1.0);
    }
    // Centred on 0, where half floats are finest. No filter passes the mean.
    return vec4(to_opponent(sum.rgb / sum.a - 0.5), 0.0);
}
