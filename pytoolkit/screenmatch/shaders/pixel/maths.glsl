// What the other parts build on.

// pow() is undefined at 0 on some drivers, and fast maths makes no promise about infinity.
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
