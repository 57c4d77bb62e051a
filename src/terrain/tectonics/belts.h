/* Long landforms that follow a curve: mountain belts, island arcs, rifts and hot-spot chains. */
#pragma once

#include "terrain/tectonics/kernels/batch.h"

typedef enum {
    BELT_CORDILLERA, /* along a coast with a trench, as the Andes; the curve is the coast */
    BELT_COLLISION,  /* a high front and a plateau behind it, as Tibet; the curve is the front */
    BELT_YOUNG,      /* as the Alps; here and below, the curve is the middle line */
    BELT_OLD,        /* worn and folded, as the Appalachians */
    BELT_DRAWN,      /* young, and even enough to look like the line that someone drew */
    BELT_ARC,        /* islands beside a trench, as Japan */
    BELT_CHAIN,      /* islands that sink with age, as Hawaii */
    BELT_RIFT,       /* a trough along a swell, as in East Africa */
} BeltKind;

enum { MAX_CURVE_POINTS = 128 };

/* A belt faces the right of its curve: a trench or a foreland lies there. */
typedef struct {
    BeltKind kind;
    Waypoint curve[MAX_CURVE_POINTS];
    int point_count;
    float width;    /* km, on average */
    float height;   /* m, about the mean of its highest parts */
    float maturity; /* where it crosses the sea: 0 for specks of land, 1 for a land bridge */
    uint64_t key;
} Belt;

/* The rasters that belts write to, indexed by a batch's cells. */
typedef struct {
    float *margin; /* km inside the edge of continental crust, and so of the shelf */
    float *calm;   /* 1 where the coast keeps to the margin, as it does beside a trench */
    float *firm;   /* km inside land that a belt raises, whatever the continents do */
    float *uplift; /* m added to land */
    float *sunk;   /* the share by which uplands give way to a basin */
    float *floor;  /* m added to the sea floor */
    float *orogeny, *folding, *volcanism;
} Crust;

static inline float belt_length(const Belt *belt) {
    return belt->curve[belt->point_count - 1].along;
}

/* How far from its curve a belt can change anything, in km. */
float belt_reach(const Belt *belt);

/* Adds the belt at the batch's points. The batch keeps only those within its reach. */
void belt_raise(const Belt *belt, PointBatch *batch, const Crust *crust);
