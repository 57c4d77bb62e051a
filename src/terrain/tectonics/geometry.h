/* Points and directions in space, and the easing curves that shape land. Lengths are kilometres. */
#pragma once

#include "base/hash.h"

#include <math.h>

#define PLANET_KM 6378.137f

typedef struct {
    float x, y, z;
} Vector3;

static inline float vector_dot(Vector3 a, Vector3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vector3 vector_cross(Vector3 a, Vector3 b) {
    return (Vector3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline Vector3 vector_scaled(Vector3 a, float factor) {
    return (Vector3){a.x * factor, a.y * factor, a.z * factor};
}

/* a + b * factor */
static inline Vector3 vector_plus(Vector3 a, Vector3 b, float factor) {
    return (Vector3){a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor};
}

static inline float vector_distance(Vector3 a, Vector3 b) {
    Vector3 between = vector_plus(a, b, -1);
    return sqrtf(vector_dot(between, between));
}

/* Of length 1. A vector with no direction gives the x axis. */
static inline Vector3 vector_unit(Vector3 a) {
    float length = sqrtf(vector_dot(a, a));
    return length > 1e-12f ? vector_scaled(a, 1 / length) : (Vector3){1, 0, 0};
}

static inline Vector3 on_surface(Vector3 a) {
    return vector_scaled(vector_unit(a), PLANET_KM);
}

/* The level direction at a point of the surface that is nearest to `towards`. */
static inline Vector3 level_direction(Vector3 at, Vector3 towards) {
    return vector_unit(vector_cross(vector_cross(at, towards), at));
}

/* A quarter turn to the left of a level direction, seen from above. */
static inline Vector3 left_of(Vector3 at, Vector3 heading) {
    return vector_unit(vector_cross(at, heading));
}

/* Draws are separate statements everywhere, since C leaves the order within one to the compiler. */
static inline float draw(uint64_t *random, float low, float high) {
    return (float)random_between(random, low, high);
}

static inline bool draw_chance(uint64_t *random, float chance) {
    return draw(random, 0, 1) < chance;
}

static inline Vector3 draw_direction(uint64_t *random) {
    Vector3 inside;
    do {
        inside.x = draw(random, -1, 1);
        inside.y = draw(random, -1, 1);
        inside.z = draw(random, -1, 1);
    } while (vector_dot(inside, inside) > 1);
    return vector_unit(inside);
}

/* Eases from 0 at `from` to 1 at `to`, which may lie either way round. */
static inline float ease(float value, float from, float to) {
    float t = (value - from) * (1 / (to - from));
    t = t > 0 ? t : 0;
    t = t < 1 ? t : 1;
    return t * t * (3 - 2 * t);
}

/* 1 at 0, and 0 from `radius` out. */
static inline float hump(float value, float radius) {
    float rest = 1 - value * value * (1 / (radius * radius));
    rest = rest > 0 ? rest : 0;
    return rest * rest;
}

static inline float mix(float from, float to, float share) {
    return from + (to - from) * share;
}
