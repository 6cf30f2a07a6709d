// The active picture, and the angles that it has on the two screens.

// The pixels of each bar, where the picture keeps this share of a side. A half rounds up.
int bar(int side, float kept) {
    int pixels = int(0.5 * float(side) * (1.0 - min(kept, 1.0)) + 0.501);
    return 2 * pixels < side ? pixels : (side - 1) / 2;
}

// The height of a frame that is fitted into a screen, in heights of that screen unturned.
float fitted_height(float aspect, float shape, float turns) {
    return max(min(shape / aspect, 1.0), turns * min(shape, 1.0 / aspect));
}

// A screen holds the angle of a 16:9 picture, the tangent of half that, its shape or else 0, and 1 if
// it is turned to suit the picture.
float screen_angle(vec4 screen, float aspect, float height_share) {
    if (screen.z == 0.0) return screen.x;
    float height = height_share * fitted_height(aspect, screen.z, screen.w);
    float half_angle = atan(screen.y * height, fitted_height(16.0 / 9.0, screen.z, screen.w));
    return clamp(114.591559 * half_angle, MIN_ANGLE, MAX_ANGLE);
}

// For a picture that has this share of the height of a frame. Strengths are those of lightness,
// red-green, blue-yellow and tone.
vec2 screen_angles(float aspect, float height_share, vec4 strengths) {
    float source = screen_angle(SOURCE_SCREEN, aspect, height_share);
    float target = screen_angle(TARGET_SCREEN, aspect, height_share);
    // A mere strip of a picture gets the largest step that is allowed.
    float strongest = max(max(abs(strengths.x), abs(strengths.y)), max(abs(strengths.w), 1e-3));
    float most = MAX_LOG_RATIO / strongest;
    return vec2(source, source * exp(clamp(log(target / source), -most, most)));
}
