// The colour difference as a map.

vec3 value_at(ivec2 at) {
    return vec3(difference_at(at));
}

vec3 colour_of(vec3 difference) {
    int last = MAP_COLOURS.length() - 1;
    float place = min(difference.x / MAP_TOP, 1.0) * float(last);
    int below = min(int(place), last - 1);
    return mix(MAP_COLOURS[below], MAP_COLOURS[below + 1], place - float(below));
}
