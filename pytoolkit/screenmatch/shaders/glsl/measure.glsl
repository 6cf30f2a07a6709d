// The colour difference on an even grid, for the page's figures.

uniform int STRIDE;

vec4 run(ivec2 at) {
    return vec4(difference_at(area().xy + STRIDE * at));
}
