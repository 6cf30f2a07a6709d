// What Resolve gives a DCTL, declared from its developer README, for OpenCL.

#define __DEVICE__
#define __CONSTANT__ __constant
#define __TEXTURE__ __global const float*
#define _tex2D(texture, x, y) (texture)[(y) * WIDTH + (x)]

#define make_float2 (float2)
#define make_float3 (float3)
#define make_float4 (float4)

#define _atan2f atan2
#define _clampf clamp
#define _exp2f exp2
#define _expf exp
#define _fabs fabs
#define _fmaxf fmax
#define _fminf fmin
#define _log2f log2
#define _logf log
#define _rsqrtf rsqrt
#define _sqrtf sqrt

THE_DCTL

__kernel void render(__TEXTURE__ red, __TEXTURE__ green, __TEXTURE__ blue,
                     __global const float* controls, __global float* results) {
    int i = get_global_id(0);
    vstore3(transform(WIDTH, HEIGHT, i % WIDTH, i / WIDTH, red, green, blue, controls), i, results);
}
