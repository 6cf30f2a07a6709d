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
    return sum;
}

vec4 run(ivec2 at) {
    vec4 pixel = READ_FRAME(at);
    ivec4 picture = area();
    ivec2 place = at - picture.xy;
    if (any(lessThan(place, ivec2(0))) || any(greaterThanEqual(place, picture.zw))) return pixel;
    vec2 n = exponents(angles(), STRENGTHS.w);
    return vec4(finished(pixel.rgb, change_at(place, picture.zw), n), pixel.a);
}
