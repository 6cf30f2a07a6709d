// Step 5's gains, less 1, at a frequency in cycles per picture height.
vec3 excess_gains(float frequency, vec2 angle, vec4 strengths) {
    vec3 source = eye(frequency / angle.x);
    vec3 target = eye(frequency / angle.y);
    return vec3(
        raise(source.x / target.x, strengths.x) - 1.0,
        raise(source.y / target.y, strengths.y) - 1.0,
        raise(source.z / target.z, strengths.z) - 1.0);
}
