// A picture as a browser's screen best shows it, just as the page's fixed pictures are.

uniform mat3 TO_SCREEN;

vec3 value_at(ivec2 at) {
    vec3 light = TO_MONITOR * output_light(READ_SHOWN(at).rgb);
    float brightest = max(max(light.r, light.g), max(light.b, KNEE));
    float excess = (brightest - KNEE) / (1.0 - KNEE);
    float rolled = KNEE + (1.0 - KNEE) * excess / (1.0 + excess * ROLL_OFF);
    return clamp(light * (rolled / brightest), 0.0, 1.0);
}

vec3 colour_of(vec3 light) {
    vec3 shown = clamp(TO_SCREEN * light, 0.0, 1.0);
    return vec3(light_to_srgb(shown.x), light_to_srgb(shown.y), light_to_srgb(shown.z));
}
