// What Resolve gives a DCTL, declared from its developer README, for C++ and for CUDA.
//
// It has no more than our DCTL should need: vectors have no constructors, and only the operators
// that the README's own examples use.
#pragma once

#ifdef __CUDA__
#define __DEVICE__ __attribute__((device))
#define __CONSTANT__ __attribute__((constant)) const
#else
#define __DEVICE__ static inline
#define __CONSTANT__ static const
#endif
#define __TEXTURE__ Texture

struct float2 {
    float x, y;
};
struct float3 {
    float x, y, z;
};
struct float4 {
    float x, y, z, w;
};

__DEVICE__ float2 make_float2(float x, float y) {
    return {x, y};
}
__DEVICE__ float3 make_float3(float x, float y, float z) {
    return {x, y, z};
}
__DEVICE__ float4 make_float4(float x, float y, float z, float w) {
    return {x, y, z, w};
}

__DEVICE__ float3 operator+(float3 a, float3 b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}
__DEVICE__ float3 operator-(float3 a, float3 b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}
__DEVICE__ float3 operator*(float3 a, float3 b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z};
}
__DEVICE__ float3 operator*(float3 a, float b) {
    return {a.x * b, a.y * b, a.z * b};
}

#ifdef __CUDA__
// Without NVIDIA's library these stay calls in the PTX.
__DEVICE__ float _expf(float x);
__DEVICE__ float _exp2f(float x);
__DEVICE__ float _logf(float x);
__DEVICE__ float _log2f(float x);
__DEVICE__ float _atan2f(float y, float x);
#else
__DEVICE__ float _expf(float x) {
    return __builtin_expf(x);
}
__DEVICE__ float _exp2f(float x) {
    return __builtin_exp2f(x);
}
__DEVICE__ float _logf(float x) {
    return __builtin_logf(x);
}
__DEVICE__ float _log2f(float x) {
    return __builtin_log2f(x);
}
__DEVICE__ float _atan2f(float y, float x) {
    return __builtin_atan2f(y, x);
}
#endif
__DEVICE__ float _fabs(float x) {
    return __builtin_fabsf(x);
}
__DEVICE__ float _fmaxf(float x, float y) {
    return x > y ? x : y;
}
__DEVICE__ float _fminf(float x, float y) {
    return x < y ? x : y;
}
__DEVICE__ float _clampf(float x, float low, float high) {
    return _fminf(_fmaxf(x, low), high);
}
__DEVICE__ float _sqrtf(float x) {
    return __builtin_sqrtf(x);
}
__DEVICE__ float _rsqrtf(float x) {
    return 1.0f / __builtin_sqrtf(x);
}
__DEVICE__ int isnan(float x) {
    return __builtin_isnan(x);
}
__DEVICE__ int isinf(float x) {
    return __builtin_isinf(x);
}

// One channel of interleaved RGB, which counts its reads.
struct Texture {
    const float* values;
    int width, height;
    int* reads;
    int* outside;
};

__DEVICE__ float _tex2D(Texture texture, int x, int y) {
    ++*texture.reads;
    if (x < 0 || x >= texture.width || y < 0 || y >= texture.height) {
        ++*texture.outside;
        return 0.0f;
    }
    return texture.values[3 * (static_cast<long long>(y) * texture.width + x)];
}
