/* Powers that are quick, good to three digits, and the same bits on every system. */
#pragma once

#include "base/common.h"

#include <math.h>
#include <string.h>

/* `value` is positive. */
static inline float rough_log2(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    float whole = (float)((int)(bits >> 23) - 127), t = (float)(bits & 0x7fffff) * 0x1p-23f;
    return whole + t * (1.4235f + t * (-0.5878f + t * 0.1643f));
}

static inline float rough_exp2(float power) {
    power = CLAMP(power, -100, 100);
    float whole = floorf(power), t = power - whole, scale;
    uint32_t bits = (uint32_t)((int)whole + 127) << 23;
    memcpy(&scale, &bits, sizeof scale);
    return scale * (1 + t * (0.6951f + t * (0.2276f + t * 0.0773f)));
}

static inline float rough_power(float base, float power) {
    return rough_exp2(power * rough_log2(base));
}

/* Rises smoothly from 0 at `from` to 1 at `to`, which may be the lower. */
static inline float ramp(float value, float from, float to) {
    float t = (value - from) * (1 / (to - from));
    t = CLAMP(t, 0, 1);
    return t * t * (3 - 2 * t);
}

static inline float between(float from, float to, float share) {
    return from + (to - from) * share;
}
