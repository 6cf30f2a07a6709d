// The cones' response: steps 1 to 4 of the method.

// The exponents on the source screen and on the target screen.
vec2 exponents() {
    vec2 position = log(angles() / MODEL_ANGLE) / log(MODEL_SCALE);
    position.y = mix(position.x, position.y, STRENGTHS.w);
    return N_SOURCE * pow(vec2(N_TARGET / N_SOURCE), position);
}

vec3 response(vec3 cone, float exponent) {
    vec3 power = raise(cone / PIVOT, exponent);
    return power / (power + 1.0);
}
