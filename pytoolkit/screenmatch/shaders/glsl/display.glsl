// What code values mean. Light 1.0 is SDR white, or 100 cd/m2 in HDR.

// pow() is undefined at 0 on some drivers.
vec3 raise(vec3 base, float exponent) {
    return pow(max(base, 1e-30), vec3(exponent)) * step(1e-30, base);
}

vec3 srgb_to_light(vec3 code) {
    return mix(raise((code + 0.055) / 1.055, 2.4), code / 12.92, step(code, vec3(0.04045)));
}

vec3 light_to_srgb(vec3 light) {
    return mix(1.055 * raise(light, 1.0 / 2.4) - 0.055, light * 12.92, step(light, vec3(0.0031308)));
}

// SMPTE ST 2084
const float PQ_M1 = 2610.0 / 16384.0, PQ_M2 = 2523.0 / 32.0;
const float PQ_C1 = 107.0 / 128.0, PQ_C2 = 2413.0 / 128.0, PQ_C3 = 299.0 / 16.0;
// ITU-R BT.2100, on its display of 1000 cd/m2
const float HLG_A = 0.17883277, HLG_B = 0.28466892, HLG_C = 0.55991073, HLG_GAMMA = 1.2;
const vec3 HLG_LUMA = vec3(0.2627, 0.6780, 0.0593);

vec3 to_light(vec3 code) {
#if defined(TRANSFER_SRGB)
    return srgb_to_light(code);
#elif defined(TRANSFER_PQ)
    vec3 root = raise(code, 1.0 / PQ_M2);
    return 100.0 * raise((root - PQ_C1) / (PQ_C2 - PQ_C3 * root), 1.0 / PQ_M1);
#elif defined(TRANSFER_HLG)
    vec3 bright = (exp((code - HLG_C) / HLG_A) + HLG_B) / 12.0;
    vec3 scene = mix(bright, code * code / 3.0, step(code, vec3(0.5)));
    return 10.0 * scene * pow(max(dot(HLG_LUMA, scene), 1e-30), HLG_GAMMA - 1.0);
#else
    return raise(code, GAMMA);
#endif
}

vec3 from_light(vec3 light) {
#if defined(TRANSFER_SRGB)
    return light_to_srgb(light);
#elif defined(TRANSFER_PQ)
    vec3 power = raise(light / 100.0, PQ_M1);
    return raise((PQ_C1 + PQ_C2 * power) / (1.0 + PQ_C3 * power), PQ_M2);
#elif defined(TRANSFER_HLG)
    vec3 share = light / 10.0;
    vec3 scene = share * pow(max(dot(HLG_LUMA, share), 1e-30), 1.0 / HLG_GAMMA - 1.0);
    vec3 bright = HLG_A * log(max(12.0 * scene - HLG_B, 1e-6)) + HLG_C;
    return mix(bright, sqrt(3.0 * scene), step(scene, vec3(1.0 / 12.0)));
#else
    return raise(light, 1.0 / GAMMA);
#endif
}

// Linear light runs as gamma-coded values, mirrored below 0.
#ifdef TRANSFER_LINEAR
vec3 to_code(vec3 value) { return sign(value) * raise(abs(value), 1.0 / GAMMA); }
vec3 from_code(vec3 code) { return sign(code) * raise(abs(code), GAMMA); }
#else
vec3 to_code(vec3 value) { return value; }
vec3 from_code(vec3 code) { return code; }
#endif
