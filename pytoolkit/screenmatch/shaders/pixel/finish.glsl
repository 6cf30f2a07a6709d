// Steps 6 to 9 of the method.

// Steps 6 and 7 for one cone, to whose response the filter adds `change`.
float moved_cone(float cone, float change, vec2 n) {
    float odds = raise(cone / PIVOT, n.x);
#ifdef SOFT_UPDATE
    // J / (1 - J) is the cone's own power, and the update only scales it.
    odds = min(odds * exp(4.0 * change), MAX_RESPONSE / (1.0 - MAX_RESPONSE));
#endif
#ifdef LINEAR_UPDATE
    float j = clamp(odds / (odds + 1.0) + change, 0.0, MAX_RESPONSE);
    odds = j / (1.0 - j);
#endif
    return PIVOT * raise(odds, 1.0 / n.y) + min(cone, 0.0);
}

#ifdef PROTECTED
// The share of a change of this size that fits in the room.
float eased(float room, float size) {
    return room * inversesqrt(max(room * room + size * size, 1e-30));
}

float protected_change(float x, float change) {
    return change * eased(x * (TOP - x) / TOP, change);
}
#endif

// A pixel's result, given what the filter adds to its opponent channels.
vec3 finished(vec3 value, vec3 filtered, vec2 n) {
    vec3 light = light_of(value);
    vec3 cone = to_cones(light);
    vec3 change = from_opponent(filtered);
    vec3 moved = vec3(
        moved_cone(cone.x, change.x, n),
        moved_cone(cone.y, change.y, n),
        moved_cone(cone.z, change.z, n));
#ifdef PROTECTED
    // The fade towards white: one factor for all three channels, so that a small light keeps its hue.
    float below = 1.0 - largest(light * OVER_WHITE);
    if (below <= 0.0) return value;
    vec3 lift = from_cones(moved) - light;
    float size = largest(max3(lift, lift * -1.0) * OVER_WHITE);
    vec3 corrected = light + lift * eased(below * below, size);
#endif
#ifdef UNPROTECTED
    vec3 corrected = from_cones(min3(moved, CEILING));
#endif
    vec3 x = code_of(value, light);
    vec3 d = min3(from_light(max3(corrected, grey(0.0))), grey(TOP)) - x;
#ifdef PROTECTED
    d = vec3(protected_change(x.x, d.x), protected_change(x.y, d.y), protected_change(x.z, d.z));
#endif
    return moved_by(value, x, d);
}
