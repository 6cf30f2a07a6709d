// Takes the change off the grids, and runs steps 6 to 9 of the method on each pixel.

vec3 change_at(ivec2 at, ivec2 size) {
    ivec4 cells = grids(), pixels = size.xyxy;
    ivec4 nearest = ivec4((vec4(at.xyxy) + 0.5) * vec4(cells) / vec4(pixels));
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 9; i++) {
        ivec4 cell = nearest + ivec2(i % 3 - 1, i / 3 - 1).xyxy;
        ivec4 inside = clamp(cell, ivec4(0), cells - 1);
        float fine = share(cell.x, cells.x, at.x, size.x) * share(cell.y, cells.y, at.y, size.y);
        float coarse = share(cell.z, cells.z, at.x, size.x) * share(cell.w, cells.w, at.y, size.y);
        sum.x += fine * READ_LIGHTNESS(inside.xy).x;
        sum.yz += coarse * vec2(READ_RED_GREEN(inside.zw).x, READ_BLUE_YELLOW(inside.zw).x);
    }
    return FROM_OPPONENT * sum;
}

vec4 run(ivec2 at) {
    vec4 pixel = READ_FRAME(at);
    ivec4 picture = area();
    ivec2 place = at - picture.xy;
    if (any(lessThan(place, ivec2(0))) || any(greaterThanEqual(place, picture.zw))) return pixel;

    vec2 n = exponents();
    vec3 code = to_code(pixel.rgb), x = clamp(code, 0.0, TOP), cone = TO_CONE * to_light(x);
    vec3 change = change_at(place, picture.zw);
#ifdef SOFT_UPDATE
    // J / (1 - J) is the cone's own power, and the update only scales it.
    vec3 odds = raise(cone / PIVOT, n.x) * exp(4.0 * change);
#else
    vec3 j = clamp(response(cone, n.x) + change, 0.0, MAX_RESPONSE), odds = j / (1.0 - j);
#endif
    vec3 moved = min(PIVOT * raise(odds, 1.0 / n.y), CEILING) + min(cone, 0.0);
    vec3 d = min(from_light(max(FROM_CONE * moved, 0.0)), TOP) - x;
#ifdef PROTECT
#ifdef XYZ_CODES
    vec3 lit = x / WHITE_CODE, room = x * max(1.0 - max(max(lit.x, lit.y), lit.z), 0.0);
#else
    vec3 room = x * (TOP - x) / TOP;
#endif
    d *= room * inversesqrt(max(room * room + d * d, 1e-30));
#endif
    return vec4(from_code(code + d), pixel.a);
}
