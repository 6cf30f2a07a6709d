// CIEDE2000 (ISO/CIE 11664-6) between the original and the corrected pixel.

vec3 to_lab(vec3 code) {
    vec3 xyz = TO_RELATIVE_XYZ * output_light(code);
    vec3 f = mix(xyz * (841.0 / 108.0) + 4.0 / 29.0, raise3(xyz, 1.0 / 3.0), step(216.0 / 24389.0, xyz));
    return vec3(116.0 * f.y - 16.0, 500.0 * (f.x - f.y), 200.0 * (f.y - f.z));
}

float vividness(float chroma) {
    float power = pow(max(chroma, 1e-3) / 25.0, 7.0);
    return sqrt(power / (power + 1.0));
}

float difference_at(ivec2 at) {
    vec3 one = to_lab(READ_FRAME(at).rgb), two = to_lab(READ_CORRECTED(at).rgb);
    float stretch = 1.5 - 0.5 * vividness(0.5 * (length(one.yz) + length(two.yz)));
    vec2 a = stretch * vec2(one.y, two.y) + 1e-9, b = vec2(one.z, two.z);
    vec2 chroma = sqrt(a * a + b * b), hue = degrees(atan(b, a));
    float turn = mod(hue.y - hue.x + 180.0, 360.0) - 180.0;
    float h = mod(hue.x + 0.5 * turn, 360.0), c = 0.5 * (chroma.x + chroma.y);
    float l = 0.5 * (one.x + two.x) - 50.0, blue = (h - 275.0) / 25.0;
    vec4 waves = cos(radians(vec4(h - 30.0, 2.0 * h, 3.0 * h + 6.0, 4.0 * h - 63.0)));
    float t = 1.0 + dot(vec4(-0.17, 0.24, 0.32, -0.20), waves);
    vec3 d = vec3(
        (two.x - one.x) / (1.0 + 0.015 * l * l / sqrt(20.0 + l * l)),
        (chroma.y - chroma.x) / (1.0 + 0.045 * c),
        2.0 * sqrt(chroma.x * chroma.y) * sin(radians(0.5 * turn)) / (1.0 + 0.015 * c * t));
    float rotation = -2.0 * vividness(c) * sin(radians(60.0 * exp(-blue * blue)));
    return sqrt(max(dot(d, d) + rotation * d.y * d.z, 0.0));
}
