// Draws part of a picture on the page's canvas. It is light that is averaged, as the eye does.

uniform vec4 VIEW;    // the corner and the size of what is shown, in the frame's pixels
uniform vec3 CANVAS;  // the size to draw, and the height of the whole canvas, whose rows run upwards

vec4 run(ivec2 at) {
    vec2 scale = VIEW.zw / CANVAS.xy;
    vec2 centre = VIEW.xy + scale * vec2(float(at.x) + 0.5, CANVAS.z - float(at.y) - 0.5);
    // A box of at least one pixel, which enlarges as bilinear interpolation does.
    vec2 low = centre - 0.5 * max(scale, 1.0), high = centre + 0.5 * max(scale, 1.0);
    ivec2 first = area().xy, last = first + area().zw - 1;
    vec4 sum = vec4(0.0);
    for (float y = floor(low.y); y < high.y; y++) {
        for (float x = floor(low.x); x < high.x; x++) {
            vec2 cover = min(high, vec2(x, y) + 1.0) - max(low, vec2(x, y));
            sum += cover.x * cover.y * vec4(value_at(clamp(ivec2(x, y), first, last)), 1.0);
        }
    }
    return vec4(colour_of(sum.rgb / sum.a), 1.0);
}
