// What code values mean. Light 1.0 is SDR white, or 100 cd/m2 in HDR.

// The comparison page draws with this, whatever the display.
float light_to_srgb(float light) {
    return light > 0.0031308 ? 1.055 * raise(light, 1.0 / 2.4) - 0.055 : light * 12.92;
}

#ifdef TRANSFER_POWER
float eotf(float code) {
    return raise(code, GAMMA);
}

float eotf_inverse(float light) {
    return raise(light, 1.0 / GAMMA);
}
#endif

#ifdef TRANSFER_SRGB
float eotf(float code) {
    return code > 0.04045 ? raise((code + 0.055) / 1.055, 2.4) : code / 12.92;
}

float eotf_inverse(float light) {
    return light_to_srgb(light);
}
#endif

#ifdef TRANSFER_PQ
// SMPTE ST 2084
const float PQ_M1 = 2610.0 / 16384.0;
const float PQ_M2 = 2523.0 / 32.0;
const float PQ_C1 = 107.0 / 128.0;
const float PQ_C2 = 2413.0 / 128.0;
const float PQ_C3 = 299.0 / 16.0;

float eotf(float code) {
    float root = raise(code, 1.0 / PQ_M2);
    return 100.0 * raise((root - PQ_C1) / (PQ_C2 - PQ_C3 * root), 1.0 / PQ_M1);
}

float eotf_inverse(float light) {
    float power = raise(light / 100.0, PQ_M1);
    return raise((PQ_C1 + PQ_C2 * power) / (1.0 + PQ_C3 * power), PQ_M2);
}
#endif

#ifdef TRANSFER_HLG
// ITU-R BT.2100, on its display of 1000 cd/m2. Here the curves end at the scene's light.
const float HLG_A = 0.17883277;
const float HLG_B = 0.28466892;
const float HLG_C = 0.55991073;
const float HLG_GAMMA = 1.2;

float eotf(float code) {
    return code > 0.5 ? (exp((code - HLG_C) / HLG_A) + HLG_B) / 12.0 : code * code / 3.0;
}

float eotf_inverse(float scene) {
    return scene > 1.0 / 12.0 ? HLG_A * log(12.0 * scene - HLG_B) + HLG_C : sqrt(3.0 * scene);
}

vec3 ootf(vec3 light, float gamma) {
    return light * raise(0.2627 * light.x + 0.6780 * light.y + 0.0593 * light.z, gamma - 1.0);
}
#endif

vec3 to_light(vec3 code) {
    vec3 light = vec3(eotf(code.x), eotf(code.y), eotf(code.z));
#ifdef TRANSFER_HLG
    light = ootf(light, HLG_GAMMA) * 10.0;
#endif
    return light;
}

vec3 from_light(vec3 light) {
#ifdef TRANSFER_HLG
    light = ootf(light * 0.1, 1.0 / HLG_GAMMA);
#endif
    return vec3(eotf_inverse(light.x), eotf_inverse(light.y), eotf_inverse(light.z));
}
