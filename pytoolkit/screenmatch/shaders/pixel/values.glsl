// What a picture holds: a display's codes, its light, or a scene in a working space. Each has
//
//     light_of(value)               step 1
//     code_of(value, light)         x, the code that step 9 protects
//     moved_by(value, x, change)    the value whose code is x + change

#ifdef CODE_VALUES
vec3 light_of(vec3 value) {
    return to_light(clamp3(value, 0.0, TOP));
}

vec3 code_of(vec3 value, vec3 light) {
    return clamp3(value, 0.0, TOP);
}

vec3 moved_by(vec3 value, vec3 x, vec3 change) {
    return value + change;
}
#endif

#ifdef LIGHT_VALUES
// It runs as gamma-coded values, mirrored below 0.
vec3 signed_power(vec3 base, float exponent) {
    return raise3(base, exponent) - raise3(base * -1.0, exponent);
}

vec3 light_of(vec3 value) {
    return clamp3(value, 0.0, 1.0);
}

vec3 code_of(vec3 value, vec3 light) {
    return from_light(light);
}

vec3 moved_by(vec3 value, vec3 x, vec3 change) {
    return signed_power(signed_power(value, 1.0 / GAMMA) + change, GAMMA);
}
#endif

#ifdef SCENE_VALUES
#ifdef LOG_CURVE
float decoded(float code) {
    float above = exp2(min((code - LOG_OFFSET) / LOG_SCALE, 60.0)) - LOG_SHIFT;
    return code > LOG_KNEE_CODE ? above : LOG_KNEE + (code - LOG_KNEE_CODE) / LOG_TOE_SLOPE;
}

float encoded(float scene) {
    float above = LOG_SCALE * log2(max(scene, LOG_KNEE) + LOG_SHIFT) + LOG_OFFSET;
    return above + LOG_TOE_SLOPE * min(scene - LOG_KNEE, 0.0);
}

// The change of code that adds this much light.
float code_change(float code, float added) {
    float before = clamp(decoded(code), -MAX_SCENE, MAX_SCENE);
    return encoded(max(before + added, min(before, LOG_FLOOR))) - encoded(before);
}
#endif

// Scene-linear Rec. 2020, without its negative parts.
vec3 scene_of(vec3 value) {
#ifdef LOG_CURVE
    value = vec3(decoded(value.x), decoded(value.y), decoded(value.z));
#endif
    return max3(to_wide(clamp3(value, -MAX_SCENE, MAX_SCENE)), grey(0.0));
}

float viewed(float scene) {
    float power = raise(scene, VIEW_EXPONENT);
    return power / (power + VIEW_K);
}

vec3 light_of(vec3 value) {
    vec3 scene = scene_of(value);
    return vec3(viewed(scene.x), viewed(scene.y), viewed(scene.z));
}

vec3 code_of(vec3 value, vec3 light) {
    return from_light(light);
}

// The scene light that the change adds. Next to 1 the view's light is too coarse to invert, so this
// takes a ratio, and holds rounding within what the fade towards white allows.
float added_light(float scene, float x, float change) {
    float light = max(eotf(x), 1e-30);
    float rest = VIEW_K / (raise(scene, VIEW_EXPONENT) + VIEW_K);
    float gain = clamp(eotf(x + change) - eotf(x), -rest * rest, rest * rest);
    float ratio = (1.0 + gain / light) / max(1.0 - gain / rest, 1e-6);
    return scene * (raise(ratio, 1.0 / VIEW_EXPONENT) - 1.0);
}

vec3 moved_by(vec3 value, vec3 x, vec3 change) {
    vec3 scene = scene_of(value);
    vec3 added = from_wide(vec3(
        added_light(scene.x, x.x, change.x),
        added_light(scene.y, x.y, change.y),
        added_light(scene.z, x.z, change.z)));
#ifdef LOG_CURVE
    added = vec3(
        code_change(value.x, added.x),
        code_change(value.y, added.y),
        code_change(value.z, added.z));
#endif
    return value + added;
}
#endif
