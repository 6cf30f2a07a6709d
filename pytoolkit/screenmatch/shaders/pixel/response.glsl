// The cones' response: steps 2 to 4 of the method.

// The exponents on the source screen and on the target screen.
vec2 exponents(vec2 angle, float tone) {
    float source = log(angle.x / MODEL_ANGLE) / log(MODEL_SCALE);
    float target = source + tone * log(angle.y / angle.x) / log(MODEL_SCALE);
    float ratio = N_TARGET / N_SOURCE;
    return vec2(N_SOURCE * raise(ratio, source), N_SOURCE * raise(ratio, target));
}

vec3 response(vec3 value, float exponent) {
    vec3 odds = raise3(to_cones(light_of(value)) * (1.0 / PIVOT), exponent);
    return vec3(odds.x / (odds.x + 1.0), odds.y / (odds.y + 1.0), odds.z / (odds.z + 1.0));
}
