/* The ground under any point: the height function itself, or what a client draws from tiles. */
#pragma once

#include "ground/lattice.h"
#include "ground/water.h"

typedef enum { SURFACE_EXACT, SURFACE_BILINEAR, SURFACE_MESH } SurfaceKind;

typedef struct {
    const World *world;
    uint64_t seed;
    SurfaceKind kind;
    /* The exact surface has no use for these. */
    int64_t step; /* between vertices */
    Detail detail;
    Lattice lattice;

    WaterLevel water;
    ChannelSet channels; /* those that a Ground is to have */
} Surface;

typedef struct {
    float height;
    float lowest, water;          /* the least height and the most water of the samples behind it */
    double rise_east, rise_north; /* metres a metre; on a sphere, a metre of ground */

    /* At the point of an exact surface, and else at the nearest vertex. */
    float channels[CHANNEL_COUNT]; /* those that the surface asks for; the others are 0 */
    float depth;                   /* see water_depth; only where it asks for CHANNEL_DEPTH */
} Ground;

/* Rounds to about half a micrometre. A double cannot hold a vertex's coordinates exactly, and this
 * takes them back to the vertex. */
static inline int64_t snap_units(int64_t units) {
    const int64_t grain = 1 << 14;
    return (units + grain / 2) & -grain;
}

/* Of EPSG:3857 metres that have passed coordinates_check. */
Position surface_position(double x, double y);

/* Working memory does not grow with `count`. */
bool surface_heights(const Surface *surface, const Position *points, size_t count, float *heights,
                     Error *error);
bool surface_ground(const Surface *surface, const Position *points, size_t count, Ground *ground,
                    Error *error);

/* In degrees. */
double ground_slope(const Ground *ground);

/* East, up and south, like a mesh's. */
void ground_normal(const Ground *ground, double normal[3]);
