// The filters' taps. They are worked out here because the angles depend on the picture's shape,
// which only the player knows.
//
// A channel's gain, less 1, is fitted by four Gaussians G whose weights sum to 0. Across, a filter
// gives G0 - G3, G1 - G3, G2 - G3 and G3: small differences, which half floats hold well. Down, it
// weights and sums them. Row 2 * channel + axis holds the gain for a flat picture in column 0, the
// tap at each distance after it, and in the last column the radius and the fit's error.

const float PI = 3.14159265;

vec4 gaussians(vec4 sigmas, float frequency) {
    vec4 x = PI * frequency * sigmas;
    return exp(-2.0 * x * x);
}

// The four Gaussians' widths, in picture heights.
vec4 ladder(int channel, vec2 angle) {
    float narrow = WIDTHS[channel].x / max(angle.x, angle.y);
    float wide = max(WIDTHS[channel].y / min(angle.x, angle.y), LEAST_SPREAD * narrow);
    vec4 rungs = LADDER * vec4(narrow, narrow, wide, wide);
    rungs.y = min(rungs.y, sqrt(rungs.x * rungs.z));
    return rungs;
}

// At one of the fit's frequencies: the three differences of Gaussians, and the gain less 1.
vec4 equation(int index, int channel, vec2 angle, vec4 rungs) {
    float low = FIT_SPAN.x / rungs.w, high = FIT_SPAN.y / rungs.x;
    float frequency = low * pow(high / low, float(index) / float(FIT_POINTS - 1));
    vec4 g = gaussians(rungs, frequency);
    return vec4(g.xyz - g.w, excess_gains(frequency, angle, STRENGTHS)[channel]);
}

// Least squares, by elimination: inverse() loses too much in single precision.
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

// The fit's worst error, as a share of what is allowed.
float misfit(int channel, vec2 angle, vec4 rungs, vec3 weights) {
    float worst = 0.0, peak = 0.0;
    for (int i = 0; i < FIT_POINTS; i++) {
        vec4 row = equation(i, channel, angle, rungs);
        worst = max(worst, abs(dot(row.xyz, weights) - row.w));
        peak = max(peak, abs(row.w));
    }
    return worst / (TOLERANCE.x + TOLERANCE.y * peak);
}

// What the spline leaves of a frequency, in cycles per cell.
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
    // A Gaussian narrower than a pixel has tails, as its spectrum is cut off at the pixels' limit.
    int needed = max(int(ceil(REACH * sigmas.w)), 8), radius = min(needed, MAX_RADIUS);
    if (at.x > radius && at.x <= MAX_RADIUS) return vec4(0.0);

    vec3 weights = fit(channel, angle, rungs);
    if (at.x == 0) return axis == 0 ? vec4(0.0, 0.0, 0.0, 1.0) : vec4(weights, 0.0);
    if (at.x > MAX_RADIUS) {
        float error = max(misfit(channel, angle, rungs, weights), float(needed) / float(MAX_RADIUS));
        return vec4(float(radius), error, 0.0, 0.0);
    }

    // The tap is the inverse transform of the Gaussian, with the splines' blur divided out.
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
