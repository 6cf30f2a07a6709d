// screenmatch: corrects a picture for a screen of another size, as it plays.
// --from cinema --to mobile --display rec709 --pivot 0.3 ?model acuity?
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
const int MAX_RADIUS = 96;
const vec4 WEIGHTS[3] = vec4[3](vec4(0.3693, 0.0, 0.0, 0.0), vec4(0.1399, 0.0, 0.0, 0.0), vec4(0.8769, 0.0, 0.0, 0.0));
const vec4 SIGMAS[3] = vec4[3](vec4(0.0348, 0.0348, 0.0348, 0.0348), vec4(0.1161, 0.1161, 0.1161, 0.1161), vec4(0.1161, 0.1161, 0.1161, 0.1161));
const vec4 TERMS[3] = vec4[3](vec4(0.0, 1.0, 1.0, 1.0), vec4(0.0, 1.0, 1.0, 1.0), vec4(0.0, 1.0, 1.0, 1.0));
const vec3 RECTIFY = vec3(0.0, 0.0, 0.0);
const vec4 LADDER = vec4(0.97, 1.455, 0.95, 1.2);
const float LEAST_SPREAD = 1.3;
const vec2 FIT_SPAN = vec2(0.04, 0.55);
const vec2 TOLERANCE = vec2(0.005, 0.025);
const float REACH = 3.3;
const int FIT_POINTS = 32;
const float PI = 3.14159265;
vec4 gaussians(vec4 sigmas, float frequency) {
    vec4 x = PI * frequency * sigmas;
    return exp(-2.0 * x * x);
}
float eye(int channel, float cycles_per_degree) {
    float k = dot(WEIGHTS[channel], gaussians(SIGMAS[channel], cycles_per_degree));
    k = mix(k, abs(k), RECTIFY[channel]);
    vec4 terms = TERMS[channel];
    return (terms.w + terms.z * k) / (terms.y + terms.x * k);
}
vec4 ladder(int channel, vec2 angle) {
    vec4 sigmas = SIGMAS[channel];
    float narrow = min(min(sigmas.x, sigmas.y), min(sigmas.z, sigmas.w)) / max(angle.x, angle.y);
    float wide = max(max(sigmas.x, sigmas.y), max(sigmas.z, sigmas.w)) / min(angle.x, angle.y);
    wide = max(wide, LEAST_SPREAD * narrow);
    vec4 rungs = LADDER * vec4(narrow, narrow, wide, wide);
    rungs.y = min(rungs.y, sqrt(rungs.x * rungs.z));
    return rungs;
}
vec4 equation(int index, int channel, vec2 angle, vec4 rungs) {
    float low = FIT_SPAN.x / rungs.w, high = FIT_SPAN.y / rungs.x;
    float frequency = low * pow(high / low, float(index) / float(FIT_POINTS - 1));
    vec4 g = gaussians(rungs, frequency);
    float ratio = eye(channel, frequency / angle.x) / eye(channel, frequency / angle.y);
    return vec4(g.xyz - g.w, pow(ratio, STRENGTHS[channel]) - 1.0);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
#define TRANSFER_GAMMA
const float GAMMA = 2.4;
const float TOP = 1.0;
const mat3 TO_CONE = mat3(0.41129116, 0.068489758, 0.021278587, 0.57932891, 0.93019827, 0.11772262, 0.009379927, 0.001311972, 0.8609988);
const mat3 FROM_CONE = mat3(2.7136292, -0.19974628, -0.039753295, -1.6866363, 1.1993978, -0.12230797, -0.026992866, 0.000348467, 1.1620613);
const vec3 CEILING = vec3(1.0, 1.0, 1.0);
#define SOFT_UPDATE
#define PROTECT
const float PIVOT = 0.3;
const float MODEL_ANGLE = 18.92;
const float MODEL_SCALE = 0.39;
const float N_SOURCE = 1.0;
const float N_TARGET = 0.9701;
const float MAX_RESPONSE = 0.999999;
const mat3 TO_OPPONENT = mat3(1.0, 1.0, -1.0, 1.0, -1.0, -1.0, 1.0, 0.0, 2.0);
const mat3 FROM_OPPONENT = mat3(0.33333333, 0.33333333, 0.33333333, 0.5, -0.5, 0.0, -0.16666667, -0.16666667, 0.33333333);
vec3 raise(vec3 base, float exponent) {
    return pow(max(base, 1e-30), vec3(exponent)) * step(1e-30, base);
}
vec3 srgb_to_light(vec3 code) {
    return mix(raise((code + 0.055) / 1.055, 2.4), code / 12.92, step(code, vec3(0.04045)));
}
vec3 light_to_srgb(vec3 light) {
    return mix(1.055 * raise(light, 1.0 / 2.4) - 0.055, light * 12.92, step(light, vec3(0.0031308)));
}
const float PQ_M1 = 2610.0 / 16384.0, PQ_M2 = 2523.0 / 32.0;
const float PQ_C1 = 107.0 / 128.0, PQ_C2 = 2413.0 / 128.0, PQ_C3 = 299.0 / 16.0;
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
#ifdef TRANSFER_LINEAR
vec3 to_code(vec3 value) { return sign(value) * raise(abs(value), 1.0 / GAMMA); }
vec3 from_code(vec3 code) { return sign(code) * raise(abs(code), GAMMA); }
#else
vec3 to_code(vec3 value) { return value; }
vec3 from_code(vec3 code) { return code; }
#endif
vec2 exponents() {
    vec2 position = log(angles() / MODEL_ANGLE) / log(MODEL_SCALE);
    position.y = mix(position.x, position.y, STRENGTHS.w);
    return N_SOURCE * pow(vec2(N_TARGET / N_SOURCE), position);
}
vec3 response(vec3 cone, float exponent) {
    vec3 power = raise(cone / PIVOT, exponent);
    return power / (power + 1.0);
}
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
    float exponent = exponents().x;
    ivec2 span = feeders(at.x, cells, picture.z);
    vec4 sum = vec4(0.0);
    for (int x = span.x; x <= span.y; x++) {
        vec3 value = READ_FRAME(picture.xy + ivec2(fold(x, picture.z), at.y)).rgb;
        vec3 cone = TO_CONE * to_light(clamp(to_code(value), 0.0, TOP));
        sum += share(at.x, cells, x, picture.z) * vec4(response(cone, exponent), 1.0);
    }
    return vec4(TO_OPPONENT * (sum.rgb / sum.a - 0.5), 0.0);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
const int MAX_RADIUS = 96;
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
const vec2 SCREEN_ANGLES = vec2(18.92, 7.3788);
const vec2 FITS = vec2(0.0, 0.0);
const vec2 SHAPES = vec2(1.0, 1.0);
const vec2 TURNS = vec2(0.0, 0.0);
const float MAX_LOG_RATIO = 2.8248256;
bool turned() {
    return (input_size.x - input_size.y) * (HOOKED_size.x - HOOKED_size.y) < 0.0
        && abs(input_size.x * HOOKED_size.x / (input_size.y * HOOKED_size.y) - 1.0) < 0.02;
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
    vec2 kept = upright(min(vec2(MATTE / frame_aspect(), frame_aspect() / MATTE), 1.0));
    ivec2 size = ivec2(HOOKED_size);
    ivec2 bars = min(ivec2(0.5 * HOOKED_size * (1.0 - kept) + 0.5), (size - 1) / 2);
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
vec2 fitted_heights(float aspect) {
    return max(min(SHAPES / aspect, 1.0), TURNS * min(SHAPES, 1.0 / aspect));
}
vec2 angles() {
    if (FITS == vec2(0.0)) return SCREEN_ANGLES;
    vec2 ratio = active_share().y * fitted_heights(frame_aspect()) / fitted_heights(16.0 / 9.0);
    vec2 fitted = 2.0 * degrees(atan(tan(radians(0.5 * SCREEN_ANGLES)) * ratio));
    vec2 angle = mix(SCREEN_ANGLES, fitted, FITS);
    angle.y = angle.x * exp(clamp(log(angle.y / angle.x), -MAX_LOG_RATIO, MAX_LOG_RATIO));
    return angle;
}
#define TRANSFER_GAMMA
const float GAMMA = 2.4;
const float TOP = 1.0;
const mat3 TO_CONE = mat3(0.41129116, 0.068489758, 0.021278587, 0.57932891, 0.93019827, 0.11772262, 0.009379927, 0.001311972, 0.8609988);
const mat3 FROM_CONE = mat3(2.7136292, -0.19974628, -0.039753295, -1.6866363, 1.1993978, -0.12230797, -0.026992866, 0.000348467, 1.1620613);
const vec3 CEILING = vec3(1.0, 1.0, 1.0);
#define SOFT_UPDATE
#define PROTECT
const float PIVOT = 0.3;
const float MODEL_ANGLE = 18.92;
const float MODEL_SCALE = 0.39;
const float N_SOURCE = 1.0;
const float N_TARGET = 0.9701;
const float MAX_RESPONSE = 0.999999;
const mat3 TO_OPPONENT = mat3(1.0, 1.0, -1.0, 1.0, -1.0, -1.0, 1.0, 0.0, 2.0);
const mat3 FROM_OPPONENT = mat3(0.33333333, 0.33333333, 0.33333333, 0.5, -0.5, 0.0, -0.16666667, -0.16666667, 0.33333333);
vec3 raise(vec3 base, float exponent) {
    return pow(max(base, 1e-30), vec3(exponent)) * step(1e-30, base);
}
vec3 srgb_to_light(vec3 code) {
    return mix(raise((code + 0.055) / 1.055, 2.4), code / 12.92, step(code, vec3(0.04045)));
}
vec3 light_to_srgb(vec3 light) {
    return mix(1.055 * raise(light, 1.0 / 2.4) - 0.055, light * 12.92, step(light, vec3(0.0031308)));
}
const float PQ_M1 = 2610.0 / 16384.0, PQ_M2 = 2523.0 / 32.0;
const float PQ_C1 = 107.0 / 128.0, PQ_C2 = 2413.0 / 128.0, PQ_C3 = 299.0 / 16.0;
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
#ifdef TRANSFER_LINEAR
vec3 to_code(vec3 value) { return sign(value) * raise(abs(value), 1.0 / GAMMA); }
vec3 from_code(vec3 code) { return sign(code) * raise(abs(code), GAMMA); }
#else
vec3 to_code(vec3 value) { return value; }
vec3 from_code(vec3 code) { return code; }
#endif
vec2 exponents() {
    vec2 position = log(angles() / MODEL_ANGLE) / log(MODEL_SCALE);
    position.y = mix(position.x, position.y, STRENGTHS.w);
    return N_SOURCE * pow(vec2(N_TARGET / N_SOURCE), position);
}
vec3 response(vec3 cone, float exponent) {
    vec3 power = raise(cone / PIVOT, exponent);
    return power / (power + 1.0);
}
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return min(turn, 2 * count - 1 - turn);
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
    return FROM_OPPONENT * sum;
}
vec4 run(ivec2 at) {
    vec4 pixel = READ_FRAME(at);
    ivec4 picture = area();
    ivec2 place = at - picture.xy;
    if (any(lessThan(place, ivec2(0))) || any(greaterThanEqual(place, picture.zw))) return pixel;
    vec2 n = exponents();
    vec3 code = to_code(pixel.rgb), x = clamp(code, 0.0, TOP), cone = TO_CONE * to_light(x);
    vec3 change = change_at(place, picture.zw);
#ifdef SOFT_UPDATE
    vec3 odds = raise(cone / PIVOT, n.x) * exp(4.0 * change);
#else
    vec3 j = clamp(response(cone, n.x) + change, 0.0, MAX_RESPONSE), odds = j / (1.0 - j);
#endif
    vec3 moved = min(PIVOT * raise(odds, 1.0 / n.y), CEILING) + min(cone, 0.0);
    vec3 d = min(from_light(max(FROM_CONE * moved, 0.0)), TOP) - x;
#ifdef PROTECT
#ifdef XYZ_CODES
    vec3 lit = x / WHITE_CODE, room = x * max(1.0 - max(max(lit.x, lit.y), lit.z), 0.0);
#else
    vec3 room = x * (TOP - x) / TOP;
#endif
    d *= room * inversesqrt(max(room * room + d * d, 1e-30));
#endif
    return vec4(from_code(code + d), pixel.a);
}
vec4 hook() { return run(ivec2(gl_FragCoord.xy)); }
