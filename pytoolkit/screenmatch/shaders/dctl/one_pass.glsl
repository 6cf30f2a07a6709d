// The method in one pass, which reads each pixel's neighbours at the positions in TAPS.

int is_bad(vec3 value) {
    float sum = value.x + value.y + value.z;
    return isnan(sum) || isinf(sum);
}

vec3 pixel_at(__TEXTURE__ red, __TEXTURE__ green, __TEXTURE__ blue, int x, int y) {
    return vec3(_tex2D(red, x, y), _tex2D(green, x, y), _tex2D(blue, x, y));
}

// A bad pixel is black to its neighbours.
vec3 seen(vec3 value, float exponent) {
    if (is_bad(value)) value = grey(0.0);
    return response(value, exponent);
}

int nearest(float offset) {
    return int(offset + (offset < 0.0 ? -0.5 : 0.5));
}

// Resolve reads this function as text. Its first line must be exactly this, only it can see the
// controls, and each return must make its vector in so many words.
vec3 transform(int p_Width, int p_Height, int p_X, int p_Y, __TEXTURE__ p_TexR, __TEXTURE__ p_TexG, __TEXTURE__ p_TexB) {
    vec3 value = pixel_at(p_TexR, p_TexG, p_TexB, p_X, p_Y);
    float aspect = float(p_Width) / float(p_Height);
    float matte = ui_matte < LEAST_MATTE ? aspect : ui_matte;
    int left = bar(p_Width, matte / aspect);
    int top = bar(p_Height, aspect / matte);
    int width = p_Width - 2 * left;
    int height = p_Height - 2 * top;
    int x = p_X - left;
    int y = p_Y - top;

    float lightness = ui_strength * ui_lightness;
    float colour = ui_strength * ui_colour;
    float tone = ui_strength * ui_tone;
    vec4 strengths = vec4(lightness, colour, colour, tone);
    vec2 angle = screen_angles(aspect, float(height) / float(p_Height), strengths);
    float amount = abs(angle.y - angle.x) * (abs(lightness) + abs(colour) + abs(tone));
    if (amount == 0.0 || x < 0 || x >= width || y < 0 || y >= height || is_bad(value)) {
        return vec3(value.x, value.y, value.z);
    }

    // The gains at a few frequencies decide every position's weight.
    float smaller = min(angle.x, angle.y);
    vec3 gains[PROBE_COUNT];
    for (int k = 0; k < PROBE_COUNT; k++) {
        gains[k] = excess_gains(PROBES[k] * smaller, angle, strengths);
    }

    vec2 n = exponents(angle, tone);
    vec3 here = response(value, n.x);
    vec3 filtered = grey(0.0);
    float pixels_per_degree = float(height) / smaller;
    for (int pair = 0; pair < PAIR_COUNT; pair++) {
        int row = pair * (2 + PROBE_COUNT);
        int dx = nearest(TAPS[row] * pixels_per_degree);
        int dy = nearest(TAPS[row + 1] * pixels_per_degree);
        vec3 weight = grey(0.0);
        for (int k = 0; k < PROBE_COUNT; k++) {
            weight = weight + gains[k] * TAPS[row + 2 + k];
        }
        vec3 one = pixel_at(p_TexR, p_TexG, p_TexB, left + fold(x + dx, width), top + fold(y + dy, height));
        vec3 two = pixel_at(p_TexR, p_TexG, p_TexB, left + fold(x - dx, width), top + fold(y - dy, height));
        // Differences, so that a flat area adds nothing.
        filtered = filtered + to_opponent((seen(one, n.x) - here) + (seen(two, n.x) - here)) * weight;
    }
    vec3 result = finished(value, filtered, n);
    return vec3(result.x, result.y, result.z);
}
