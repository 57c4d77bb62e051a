/* A short piece of a stream, and how it is bent as it is split. */
#pragma once

#include "terrain/erosion/erosion.h"

enum {
    REACH_NEW = 1,        /* made at this level */
    REACH_WHOLE = 2,      /* a tributary that was never split */
    REACH_HEAD = 4,       /* starts at a spring */
    REACH_FREE = 8,       /* no tributary has had the chance to join its upper end */
    REACH_MEANDERED = 16, /* from here on it is only smoothed */
    REACH_LAKE = 32,      /* level, and under a lake */
    REACH_FLOODS = 64,    /* its lake is made at this level */
    REACH_MOUTH = 128,    /* a point in open water, which the next level's streams may run to */
};

/* In metres. Below this a stream is as good as in the sea: it gets no banks and forms no lakes. */
#define LOWEST_INLAND 2.0f

/* A stream's points lie on this many steps to a pixel. */
#define PIXEL_STEPS 256.0f

typedef struct {
    /* Pixels from the patch's north-west corner, in whole PIXEL_STEPS, so that moving them from
     * patch to patch is exact. */
    float x, y;
    float z;
    float catchment; /* square kilometres */
    float heading;   /* radians from the reach's chord */
} ReachEnd;

/* Its ends never move, so finer levels can join streams to them. */
typedef struct {
    ReachEnd from, to; /* downstream */
    uint32_t key;      /* the root of its randomness */
    uint32_t flags;
} Reach;

/* Cuts a reach in two. The new point is within a third of the chord's length from the chord's
 * middle, and no higher than the upper end or lower than the lower. `pixel` is in metres. */
void reach_split(const Erosion *erosion, float pixel, const Reach *reach, Reach halves[2]);

/* The smallest catchment of a river that maps show at a level. */
float least_shown_catchment(int level);

static inline bool reach_shows(const Reach *reach, float least_catchment) {
    return reach->from.catchment >= least_catchment && reach->from.z >= 0 &&
           !(reach->flags & REACH_MOUTH);
}

/* In metres. Real rivers widen with about the root of their flow. */
static inline float river_width(const Erosion *erosion, float catchment) {
    const float of_one_square_kilometre = 1.3f;
    return of_one_square_kilometre * erosion->river_width * sqrtf(catchment);
}

static inline void reach_move(Reach *reach, float scale, float east, float south) {
    reach->from.x = reach->from.x * scale + east;
    reach->from.y = reach->from.y * scale + south;
    reach->to.x = reach->to.x * scale + east;
    reach->to.y = reach->to.y * scale + south;
}

static inline float snapped(float pixels) {
    return (float)(int)(pixels * PIXEL_STEPS) / PIXEL_STEPS;
}

/* Close to the angle from one direction to another, and never past a right angle. */
static inline float turn_between(float from_x, float from_y, float to_x, float to_y) {
    float cross = from_x * to_y - from_y * to_x, dot = from_x * to_x + from_y * to_y;
    const float right_angle = 1.57f, least_divisor = 1e-9f;
    return right_angle * cross / (fabsf(cross) + MAX(dot, 0) + least_divisor);
}

/* Wellons's "lowbias32" hash. */
static inline uint32_t scramble(uint32_t value) {
    value = (value ^ value >> 16) * 0x7feb352du;
    value = (value ^ value >> 15) * 0x846ca68bu;
    return value ^ value >> 16;
}

/* A random number that is `middle` on average, and within `spread` of it. */
typedef struct {
    float middle, spread;
} Spread;

/* One of the four bytes of a key, in [-1, 1]. */
static inline float signed_byte(uint32_t key, int byte) {
    return (float)(key >> 8 * byte & 0xff) * (2.0f / 255) - 1;
}

static inline float draw_byte(Spread range, uint32_t key, int byte) {
    return range.middle + range.spread * signed_byte(key, byte);
}
