// The light of the output display.
vec3 output_light(vec3 code) {
    return clamp(TO_OUTPUT * to_light(clamp(code, 0.0, TOP)), 0.0, OUTPUT_WHITE);
}
