// screenmatch: corrects a picture for a screen of another size, as it plays.
// --from cinema --to mobile --display p3-d65 --pivot 0.3
// mpv --glsl-shader=THIS_FILE film.mov
// ffmpeg -init_hw_device vulkan -i film.mov -vf hwupload,libplacebo=custom_shader_path=THIS_FILE:format=yuv420p,hwdownload,format=yuv420p out.mp4

//!DESC screenmatch taps
//!HOOK MAIN
//!BIND HOOKED
//!SAVE SM_TAPS
//!WIDTH 98
//!HEIGHT 6
//!COMPONENTS 4
#define CHANNEL 0
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
const int MAX_RADIUS = 96;
const vec2 WIDTHS[3] = vec2[3](vec2(0.0348, 0.0348), vec2(0.1161, 0.1161), vec2(0.1161, 0.1161));
const vec4 LADDER = vec4(0.97, 1.455, 0.95, 1.2);
const float LEAST_SPREAD = 1.3;
const vec2 FIT_SPAN = vec2(0.04, 0.55);
const vec2 TOLERANCE = vec2(0.005, 0.025);
const float REACH = 3.3;
const int FIT_POINTS = 32;
float raise(float base, float exponent) {
    return base > 1e-30 ? exp2(min(exponent * log2(base), 60.0)) : 0.0;
}
vec3 raise3(vec3 base, float exponent) {
    return vec3(raise(base.x, exponent), raise(base.y, exponent), raise(base.z, exponent));
}
vec3 max3(vec3 a, vec3 b) {
    return vec3(max(a.x, b.x), max(a.y, b.y), max(a.z, b.z));
}
vec3 min3(vec3 a, vec3 b) {
    return vec3(min(a.x, b.x), min(a.y, b.y), min(a.z, b.z));
}
vec3 grey(float value) {
    return vec3(value, value, value);
}
vec3 clamp3(vec3 value, float low, float high) {
    return min3(max3(value, grey(low)), grey(high));
}
float largest(vec3 value) {
    return max(max(value.x, value.y), value.z);
}
vec3 eye(float f) {
    float k0 = 0.3693 * exp(-0.023904971 * f * f);
    float k1 = 0.1399 * exp(-0.26606894 * f * f);
    float k2 = 0.8769 * exp(-0.26606894 * f * f);
    return vec3(
        (1.0 + 1.0 * k0) / (1.0 + 0.0 * k0),
        (1.0 + 1.0 * k1) / (1.0 + 0.0 * k1),
        (1.0 + 1.0 * k2) / (1.0 + 0.0 * k2));
}
vec3 excess_gains(float frequency, vec2 angle, vec4 strengths) {
    vec3 source = eye(frequency / angle.x);
    vec3 target = eye(frequency / angle.y);
    return vec3(
        raise(source.x / target.x, strengths.x) - 1.0,
        raise(source.y / target.y, strengths.y) - 1.0,
        raise(source.z / target.z, strengths.z) - 1.0);
}
const float PI = 3.14159265;
vec4 gaussians(vec4 sigmas, float frequency) {
    vec4 x = PI * frequency * sigmas;
    return exp(-2.0 * x * x);
}
vec4 ladder(int channel, vec2 angle) {
    float narrow = WIDTHS[channel].x / max(angle.x, angle.y);
    float wide = max(WIDTHS[channel].y / min(angle.x, angle.y), LEAST_SPREAD * narrow);
    vec4 rungs = LADDER * vec4(narrow, narrow, wide, wide);
    rungs.y = min(rungs.y, sqrt(rungs.x * rungs.z));
    return rungs;
}
vec4 equation(int index, int channel, vec2 angle, vec4 rungs) {
    float low = FIT_SPAN.x / rungs.w, high = FIT_SPAN.y / rungs.x;
    float frequency = low * pow(high / low, float(index) / float(FIT_POINTS - 1));
    vec4 g = gaussians(rungs, frequency);
    return vec4(g.xyz - g.w, excess_gains(frequency, angle, STRENGTHS)[channel]);
}
vec3 fit(int channel, vec2 angle, vec4 rungs) {
    vec4 a = vec4(0.0), b = vec4(0.0), c = vec4(0.0);
    for (int i = 0; i < FIT_POINTS; i++) {
        vec4 row = equation(i, channel, angle, rungs);
        a += row.x * row;
        b += row.y * row;
        c += row.z * row;
    }
    a /= a.x;
    b -= b.x * a;
    b /= b.y;
    c -= c.x * a;
    c -= c.y * b;
    float z = c.w / c.z, y = b.w - b.z * z;
    return vec3(a.w - a.y * y - a.z * z, y, z);
}
float misfit(int channel, vec2 angle, vec4 rungs, vec3 weights) {
    float worst = 0.0, peak = 0.0;
    for (int i = 0; i < FIT_POINTS; i++) {
        vec4 row = equation(i, channel, angle, rungs);
        worst = max(worst, abs(dot(row.xyz, weights) - row.w));
        peak = max(peak, abs(row.w));
    }
    return worst / (TOLERANCE.x + TOLERANCE.y * peak);
}
float spline_gain(float frequency, int cells, int samples) {
    float sinc = sin(PI * frequency) / (PI * frequency);
    return cells == samples ? 1.0 : sinc * sinc * sinc;
}
vec4 run(ivec2 at) {
    int channel = at.y / 2, axis = at.y % 2;
    int pixels = area()[2 + axis], fine = grids()[axis];
    int cells = channel == 0 ? fine : grids()[2 + axis];
    vec2 angle = angles();
    vec4 rungs = ladder(channel, angle), sigmas = rungs * float(cells) / sides()[axis];
    int needed = max(int(ceil(REACH * sigmas.w)), 8), radius = min(needed, MAX_RADIUS);
    if (at.x > radius && at.x <= MAX_RADIUS) return vec4(0.0);
    vec3 weights = fit(channel, angle, rungs);
    if (at.x == 0) return axis == 0 ? vec4(0.0, 0.0, 0.0, 1.0) : vec4(weights, 0.0);
    if (at.x > MAX_RADIUS) {
        float error = max(misfit(channel, angle, rungs, weights), float(needed) / float(MAX_RADIUS));
        return vec4(float(radius), error, 0.0, 0.0);
    }
    int steps = 2 * radius;
    vec4 tap = vec4(0.0);
    for (int i = 0; i < steps; i++) {
        float f = 0.5 * (float(i) + 0.5) / float(steps);
        float blur = spline_gain(f * float(cells) / float(fine), fine, pixels)
            * spline_gain(f, cells, fine) * spline_gain(f, cells, pixels);
        tap += gaussians(sigmas, f) * cos(2.0 * PI * fract(f * float(at.x))) / blur;
    }
    tap /= float(steps);
    vec3 differences = tap.xyz - tap.w;
    return axis == 0 ? vec4(differences, tap.w) : vec4(weights * tap.xyz, dot(weights, differences));
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch columns
//!HOOK MAIN
//!BIND HOOKED
//!SAVE SM_COLUMNS
//!WIDTH 544 HOOKED.w * HOOKED.h / 1 + HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT HOOKED.h
//!COMPONENTS 4
#define READ_FRAME(at) (HOOKED_mul * texelFetch(HOOKED_raw, at, 0))
#define CHANNEL 0
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
float raise(float base, float exponent) {
    return base > 1e-30 ? exp2(min(exponent * log2(base), 60.0)) : 0.0;
}
vec3 raise3(vec3 base, float exponent) {
    return vec3(raise(base.x, exponent), raise(base.y, exponent), raise(base.z, exponent));
}
vec3 max3(vec3 a, vec3 b) {
    return vec3(max(a.x, b.x), max(a.y, b.y), max(a.z, b.z));
}
vec3 min3(vec3 a, vec3 b) {
    return vec3(min(a.x, b.x), min(a.y, b.y), min(a.z, b.z));
}
vec3 grey(float value) {
    return vec3(value, value, value);
}
vec3 clamp3(vec3 value, float low, float high) {
    return min3(max3(value, grey(low)), grey(high));
}
float largest(vec3 value) {
    return max(max(value.x, value.y), value.z);
}
#define TRANSFER_POWER
const float GAMMA = 2.6;
const float TOP = 1.0;
const vec3 CEILING = vec3(1.0, 1.0, 1.0);
const vec3 OVER_WHITE = vec3(1.0, 1.0, 1.0);
vec3 to_cones(vec3 v) {
    return vec3(
        0.47925806 * v.x + 0.51044022 * v.y + 0.010301726 * v.z,
        0.044748786 * v.x + 0.95381031 * v.y + 0.001440904 * v.z,
        0.00420603 * v.x + 0.050181721 * v.y + 0.94561225 * v.z);
}
vec3 from_cones(vec3 v) {
    return vec3(
        2.1963942 * v.x + -1.1742555 * v.y + -0.022138739 * v.z,
        -0.10303912 * v.x + 1.1035982 * v.y + -0.000559107 * v.z,
        -0.004301362 * v.x + -0.053342693 * v.y + 1.0576441 * v.z);
}
#define CODE_VALUES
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
#define SOFT_UPDATE
#define PROTECTED
const float PIVOT = 0.3;
const float MODEL_ANGLE = 18.92;
const float MODEL_SCALE = 0.39;
const float N_SOURCE = 1.0;
const float N_TARGET = 0.9701;
const float MAX_RESPONSE = 0.999999;
vec3 to_opponent(vec3 v) {
    return vec3(
        1.0 * v.x + 1.0 * v.y + 1.0 * v.z,
        1.0 * v.x + -1.0 * v.y + 0.0 * v.z,
        -1.0 * v.x + -1.0 * v.y + 2.0 * v.z);
}
vec3 from_opponent(vec3 v) {
    return vec3(
        0.33333333 * v.x + 0.5 * v.y + -0.16666667 * v.z,
        0.33333333 * v.x + -0.5 * v.y + -0.16666667 * v.z,
        0.33333333 * v.x + 0.0 * v.y + 0.33333333 * v.z);
}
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
float code_change(float code, float added) {
    float before = clamp(decoded(code), -MAX_SCENE, MAX_SCENE);
    return encoded(max(before + added, min(before, LOG_FLOOR))) - encoded(before);
}
#endif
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
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec4 picture = area();
    int cells = grids().x;
    if (at.x >= cells || at.y >= picture.w) return vec4(0.0);
    float exponent = exponents(angles(), STRENGTHS.w).x;
    ivec2 span = feeders(at.x, cells, picture.z);
    vec4 sum = vec4(0.0);
    for (int x = span.x; x <= span.y; x++) {
        vec3 value = READ_FRAME(picture.xy + ivec2(fold(x, picture.z), at.y)).rgb;
        sum += share(at.x, cells, x, picture.z) * vec4(response(value, exponent), 1.0);
    }
    return vec4(to_opponent(sum.rgb / sum.a - 0.5), 0.0);
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch fine
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_COLUMNS
//!SAVE SM_FINE
//!WIDTH 544 HOOKED.w * HOOKED.h / 1 + HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 544 HOOKED.h 544 < HOOKED.h 544 - * +
//!COMPONENTS 4
#define READ_COLUMNS(at) (SM_COLUMNS_mul * texelFetch(SM_COLUMNS_raw, at, 0))
#define CHANNEL 0
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    int rows = area().w, cells = grids().y;
    if (at.y >= cells) return vec4(0.0);
    ivec2 span = feeders(at.y, cells, rows);
    vec4 sum = vec4(0.0);
    for (int y = span.x; y <= span.y; y++) {
        vec3 value = READ_COLUMNS(ivec2(at.x, fold(y, rows))).rgb;
        sum += share(at.y, cells, y, rows) * vec4(value, 1.0);
    }
    return sum / sum.a;
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch coarse
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_FINE
//!SAVE SM_COARSE
//!WIDTH 163 HOOKED.w * HOOKED.h / 1 + HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 163 HOOKED.h 163 < HOOKED.h 163 - * +
//!COMPONENTS 4
#define READ_FINE(at) (SM_FINE_mul * texelFetch(SM_FINE_raw, at, 0))
#define CHANNEL 0
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec2 fine = grids().xy, cells = grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    ivec2 across = feeders(at.x, cells.x, fine.x), down = feeders(at.y, cells.y, fine.y);
    vec4 sum = vec4(0.0);
    for (int y = down.x; y <= down.y; y++) {
        float row = share(at.y, cells.y, y, fine.y);
        for (int x = across.x; x <= across.y; x++) {
            vec3 value = READ_FINE(ivec2(fold(x, fine.x), fold(y, fine.y))).rgb;
            sum += row * share(at.x, cells.x, x, fine.x) * vec4(value, 1.0);
        }
    }
    return sum / sum.a;
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch lightness_across
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_TAPS
//!BIND SM_FINE
//!SAVE SM_LIGHTNESS_ACROSS
//!WIDTH 544 HOOKED.w * HOOKED.h / 1 + HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 544 HOOKED.h 544 < HOOKED.h 544 - * +
//!COMPONENTS 4
#define READ_TAPS(at) (SM_TAPS_mul * texelFetch(SM_TAPS_raw, at, 0))
#define READ_GRID(at) (SM_FINE_mul * texelFetch(SM_FINE_raw, at, 0))
#define CHANNEL 0
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    float centre = READ_GRID(at)[CHANNEL];
    vec4 sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        float pair = READ_GRID(ivec2(fold(at.x - i, cells.x), at.y))[CHANNEL]
            + READ_GRID(ivec2(fold(at.x + i, cells.x), at.y))[CHANNEL];
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return sum;
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch lightness
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_TAPS
//!BIND SM_LIGHTNESS_ACROSS
//!SAVE SM_LIGHTNESS
//!WIDTH 544 HOOKED.w * HOOKED.h / 1 + HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 544 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 544 HOOKED.h 544 < HOOKED.h 544 - * +
//!COMPONENTS 4
#define READ_TAPS(at) (SM_TAPS_mul * texelFetch(SM_TAPS_raw, at, 0))
#define READ_GRID(at) (SM_LIGHTNESS_ACROSS_mul * texelFetch(SM_LIGHTNESS_ACROSS_raw, at, 0))
#define CHANNEL 0
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL + 1, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    vec4 centre = READ_GRID(at), sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        vec4 pair = READ_GRID(ivec2(at.x, fold(at.y - i, cells.y)))
            + READ_GRID(ivec2(at.x, fold(at.y + i, cells.y)));
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return vec4(dot(sum, vec4(1.0)));
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch red_green_across
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_TAPS
//!BIND SM_COARSE
//!SAVE SM_RED_GREEN_ACROSS
//!WIDTH 163 HOOKED.w * HOOKED.h / 1 + HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 163 HOOKED.h 163 < HOOKED.h 163 - * +
//!COMPONENTS 4
#define READ_TAPS(at) (SM_TAPS_mul * texelFetch(SM_TAPS_raw, at, 0))
#define READ_GRID(at) (SM_COARSE_mul * texelFetch(SM_COARSE_raw, at, 0))
#define CHANNEL 1
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    float centre = READ_GRID(at)[CHANNEL];
    vec4 sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        float pair = READ_GRID(ivec2(fold(at.x - i, cells.x), at.y))[CHANNEL]
            + READ_GRID(ivec2(fold(at.x + i, cells.x), at.y))[CHANNEL];
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return sum;
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch red_green
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_TAPS
//!BIND SM_RED_GREEN_ACROSS
//!SAVE SM_RED_GREEN
//!WIDTH 163 HOOKED.w * HOOKED.h / 1 + HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 163 HOOKED.h 163 < HOOKED.h 163 - * +
//!COMPONENTS 4
#define READ_TAPS(at) (SM_TAPS_mul * texelFetch(SM_TAPS_raw, at, 0))
#define READ_GRID(at) (SM_RED_GREEN_ACROSS_mul * texelFetch(SM_RED_GREEN_ACROSS_raw, at, 0))
#define CHANNEL 1
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL + 1, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    vec4 centre = READ_GRID(at), sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        vec4 pair = READ_GRID(ivec2(at.x, fold(at.y - i, cells.y)))
            + READ_GRID(ivec2(at.x, fold(at.y + i, cells.y)));
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return vec4(dot(sum, vec4(1.0)));
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch blue_yellow_across
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_TAPS
//!BIND SM_COARSE
//!SAVE SM_BLUE_YELLOW_ACROSS
//!WIDTH 163 HOOKED.w * HOOKED.h / 1 + HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 163 HOOKED.h 163 < HOOKED.h 163 - * +
//!COMPONENTS 4
#define READ_TAPS(at) (SM_TAPS_mul * texelFetch(SM_TAPS_raw, at, 0))
#define READ_GRID(at) (SM_COARSE_mul * texelFetch(SM_COARSE_raw, at, 0))
#define CHANNEL 2
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    float centre = READ_GRID(at)[CHANNEL];
    vec4 sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        float pair = READ_GRID(ivec2(fold(at.x - i, cells.x), at.y))[CHANNEL]
            + READ_GRID(ivec2(fold(at.x + i, cells.x), at.y))[CHANNEL];
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return sum;
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch blue_yellow
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_TAPS
//!BIND SM_BLUE_YELLOW_ACROSS
//!SAVE SM_BLUE_YELLOW
//!WIDTH 163 HOOKED.w * HOOKED.h / 1 + HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + < HOOKED.w 163 HOOKED.w * HOOKED.h / 1 + - * +
//!HEIGHT 163 HOOKED.h 163 < HOOKED.h 163 - * +
//!COMPONENTS 4
#define READ_TAPS(at) (SM_TAPS_mul * texelFetch(SM_TAPS_raw, at, 0))
#define READ_GRID(at) (SM_BLUE_YELLOW_ACROSS_mul * texelFetch(SM_BLUE_YELLOW_ACROSS_raw, at, 0))
#define CHANNEL 2
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
vec4 run(ivec2 at) {
    ivec2 cells = CHANNEL == 0 ? grids().xy : grids().zw;
    if (at.x >= cells.x || at.y >= cells.y) return vec4(0.0);
    int row = 2 * CHANNEL + 1, radius = int(READ_TAPS(ivec2(MAX_RADIUS + 1, row)).x + 0.5);
    vec4 centre = READ_GRID(at), sum = centre * READ_TAPS(ivec2(0, row));
    for (int i = 1; i <= radius; i++) {
        vec4 pair = READ_GRID(ivec2(at.x, fold(at.y - i, cells.y)))
            + READ_GRID(ivec2(at.x, fold(at.y + i, cells.y)));
        sum += (pair - 2.0 * centre) * READ_TAPS(ivec2(i, row));
    }
    return vec4(dot(sum, vec4(1.0)));
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }

//!DESC screenmatch corrected
//!HOOK MAIN
//!BIND HOOKED
//!BIND SM_LIGHTNESS
//!BIND SM_RED_GREEN
//!BIND SM_BLUE_YELLOW
#define READ_FRAME(at) (HOOKED_mul * texelFetch(HOOKED_raw, at, 0))
#define READ_LIGHTNESS(at) (SM_LIGHTNESS_mul * texelFetch(SM_LIGHTNESS_raw, at, 0))
#define READ_RED_GREEN(at) (SM_RED_GREEN_mul * texelFetch(SM_RED_GREEN_raw, at, 0))
#define READ_BLUE_YELLOW(at) (SM_BLUE_YELLOW_mul * texelFetch(SM_BLUE_YELLOW_raw, at, 0))
#define CHANNEL 0
const float MATTE = 0.0;
const float FRAME_ASPECT = 0.0;
const float GRID_ASPECT = 0.0;
const vec2 GRID_ROWS = vec2(544.0, 163.0);
const vec4 STRENGTHS = vec4(1.0, 1.0, 1.0, 1.0);
const float MIN_ANGLE = 0.1;
const float MAX_ANGLE = 170.0;
const float MAX_LOG_RATIO = 2.8248256;
const vec4 SOURCE_SCREEN = vec4(18.92, 0.16662501, 0.0, 0.0);
const vec4 TARGET_SCREEN = vec4(7.3788, 0.064481323, 0.0, 0.0);
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
bool turned() {
    vec2 stored = HOOKED_size, corner = tex_offset + input_size;
    float slack = 0.02 * min(stored.x, stored.y);
    bool fits = all(lessThan(corner, stored + slack));
    bool fits_turned = all(lessThan(corner, stored.yx + slack));
    if (fits != fits_turned) return fits_turned;
    vec2 centred = corner + tex_offset;
    return distance(centred, stored.yx) < min(distance(centred, stored), slack);
}
vec2 upright(vec2 size) {
    return turned() ? size.yx : size;
}
float frame_aspect() {
    vec2 size = upright(HOOKED_size);
    return FRAME_ASPECT > 0.0 ? FRAME_ASPECT : size.x / size.y;
}
ivec4 area() {
    if (MATTE == 0.0) return ivec4(0, 0, HOOKED_size);
    vec2 kept = upright(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = ivec2(bar(size.x, kept.x), bar(size.y, kept.y));
    return ivec4(bars, size - 2 * bars);
}
vec2 active_share() {
    return upright(vec2(area().zw) / HOOKED_size);
}
vec2 sides() {
    return upright(vec2(frame_aspect() * active_share().x / active_share().y, 1.0));
}
ivec4 grids() {
    vec2 shape = vec2(GRID_ASPECT > 0.0 ? GRID_ASPECT : HOOKED_size.x / HOOKED_size.y, 1.0);
    return clamp(ivec4(GRID_ROWS.xxyy * shape.xyxy + 0.5), ivec4(1), area().zwzw);
}
vec2 angles() {
    return screen_angles(frame_aspect(), active_share().y, STRENGTHS);
}
float raise(float base, float exponent) {
    return base > 1e-30 ? exp2(min(exponent * log2(base), 60.0)) : 0.0;
}
vec3 raise3(vec3 base, float exponent) {
    return vec3(raise(base.x, exponent), raise(base.y, exponent), raise(base.z, exponent));
}
vec3 max3(vec3 a, vec3 b) {
    return vec3(max(a.x, b.x), max(a.y, b.y), max(a.z, b.z));
}
vec3 min3(vec3 a, vec3 b) {
    return vec3(min(a.x, b.x), min(a.y, b.y), min(a.z, b.z));
}
vec3 grey(float value) {
    return vec3(value, value, value);
}
vec3 clamp3(vec3 value, float low, float high) {
    return min3(max3(value, grey(low)), grey(high));
}
float largest(vec3 value) {
    return max(max(value.x, value.y), value.z);
}
#define TRANSFER_POWER
const float GAMMA = 2.6;
const float TOP = 1.0;
const vec3 CEILING = vec3(1.0, 1.0, 1.0);
const vec3 OVER_WHITE = vec3(1.0, 1.0, 1.0);
vec3 to_cones(vec3 v) {
    return vec3(
        0.47925806 * v.x + 0.51044022 * v.y + 0.010301726 * v.z,
        0.044748786 * v.x + 0.95381031 * v.y + 0.001440904 * v.z,
        0.00420603 * v.x + 0.050181721 * v.y + 0.94561225 * v.z);
}
vec3 from_cones(vec3 v) {
    return vec3(
        2.1963942 * v.x + -1.1742555 * v.y + -0.022138739 * v.z,
        -0.10303912 * v.x + 1.1035982 * v.y + -0.000559107 * v.z,
        -0.004301362 * v.x + -0.053342693 * v.y + 1.0576441 * v.z);
}
#define CODE_VALUES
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
#define SOFT_UPDATE
#define PROTECTED
const float PIVOT = 0.3;
const float MODEL_ANGLE = 18.92;
const float MODEL_SCALE = 0.39;
const float N_SOURCE = 1.0;
const float N_TARGET = 0.9701;
const float MAX_RESPONSE = 0.999999;
vec3 to_opponent(vec3 v) {
    return vec3(
        1.0 * v.x + 1.0 * v.y + 1.0 * v.z,
        1.0 * v.x + -1.0 * v.y + 0.0 * v.z,
        -1.0 * v.x + -1.0 * v.y + 2.0 * v.z);
}
vec3 from_opponent(vec3 v) {
    return vec3(
        0.33333333 * v.x + 0.5 * v.y + -0.16666667 * v.z,
        0.33333333 * v.x + -0.5 * v.y + -0.16666667 * v.z,
        0.33333333 * v.x + 0.0 * v.y + 0.33333333 * v.z);
}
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
float code_change(float code, float added) {
    float before = clamp(decoded(code), -MAX_SCENE, MAX_SCENE);
    return encoded(max(before + added, min(before, LOG_FLOOR))) - encoded(before);
}
#endif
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
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
float spline(float offset) {
    float away = abs(offset), rest = max(1.5 - away, 0.0);
    return away < 0.5 ? 0.75 - away * away : 0.5 * rest * rest;
}
ivec2 feeders(int cell, int cells, int samples) {
    if (cells == samples) return ivec2(cell);
    vec2 ends = (float(cell) + vec2(-1.0, 2.0)) * float(samples) / float(cells) - 0.5;
    return ivec2(ceil(ends.x), floor(ends.y));
}
float share(int cell, int cells, int index, int samples) {
    if (cells == samples) return float(cell == index);
    return spline((float(index) + 0.5) * float(cells) / float(samples) - float(cell) - 0.5);
}
float moved_cone(float cone, float change, vec2 n) {
    float odds = raise(cone / PIVOT, n.x);
#ifdef SOFT_UPDATE
    odds = min(odds * exp(4.0 * change), MAX_RESPONSE / (1.0 - MAX_RESPONSE));
#endif
#ifdef LINEAR_UPDATE
    float j = clamp(odds / (odds + 1.0) + change, 0.0, MAX_RESPONSE);
    odds = j / (1.0 - j);
#endif
    return PIVOT * raise(odds, 1.0 / n.y) + min(cone, 0.0);
}
#ifdef PROTECTED
float eased(float room, float size) {
    return room * inversesqrt(max(room * room + size * size, 1e-30));
}
float protected_change(float x, float change) {
    return change * eased(x * (TOP - x) / TOP, change);
}
#endif
vec3 finished(vec3 value, vec3 filtered, vec2 n) {
    vec3 light = light_of(value);
    vec3 cone = to_cones(light);
    vec3 change = from_opponent(filtered);
    vec3 moved = vec3(
        moved_cone(cone.x, change.x, n),
        moved_cone(cone.y, change.y, n),
        moved_cone(cone.z, change.z, n));
#ifdef PROTECTED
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
vec3 change_at(ivec2 at, ivec2 size) {
    ivec4 cells = grids(), pixels = size.xyxy;
    ivec4 nearest = ivec4((vec4(at.xyxy) + 0.5) * vec4(cells) / vec4(pixels));
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 9; i++) {
        ivec4 cell = nearest + ivec2(i % 3 - 1, i / 3 - 1).xyxy;
        ivec4 inside = clamp(cell, ivec4(0), cells - 1);
        float fine = share(cell.x, cells.x, at.x, size.x) * share(cell.y, cells.y, at.y, size.y);
        float coarse = share(cell.z, cells.z, at.x, size.x) * share(cell.w, cells.w, at.y, size.y);
        sum.x += fine * READ_LIGHTNESS(inside.xy).x;
        sum.yz += coarse * vec2(READ_RED_GREEN(inside.zw).x, READ_BLUE_YELLOW(inside.zw).x);
    }
    return sum;
}
vec4 run(ivec2 at) {
    vec4 pixel = READ_FRAME(at);
    ivec4 picture = area();
    ivec2 place = at - picture.xy;
    if (any(lessThan(place, ivec2(0))) || any(greaterThanEqual(place, picture.zw))) return pixel;
    vec2 n = exponents(angles(), STRENGTHS.w);
    return vec4(finished(pixel.rgb, change_at(place, picture.zw), n), pixel.a);
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }
