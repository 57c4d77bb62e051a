/* Mounds and boulders. Each point of a lattice may have a low, oval dome, and lattices of several
 * sizes are laid over each other. The grit bends them all out of shape. */
#pragma once

#include "terrain/landscape/kernels/rocks.h"

/* Lattices have squares of 2^FEWEST_LUMP_LEVELS pixels or more. */
enum { FEWEST_LUMP_LEVELS = 2 };

/* In squares: how far a dome strays from its point each way, and its least and greatest radius. The
 * first and the last add up to 1, so only the four nearest points matter. */
static const float LUMP_STRAY = 0.25f, LEAST_LUMP = 0.4f, GREATEST_LUMP = 0.75f;

/* A dome's foot is rounded over this share of a square, or a pixel. */
static const float LUMP_FOOT = 0.17f;

/* How far a dome may be squeezed into an oval, and the power of its size by which it is flatter. */
static const float LUMP_SQUEEZE = 2.8f, LUMP_FLATTENING = 0.65f;

/* A dome is whole where the crowding is well above its own random share, and grows at this rate. */
static const float LUMP_GROWTH = 2;

typedef struct {
    float least, greatest; /* the metres across the squares of its lattices */
    float height;          /* of its smallest domes, for each metre of radius */
    float finest; /* the share of it that the finest lattice has, whose domes are mere dots */
    float warp;   /* the share of the grit by which a dome is moved */
} LumpKind;

/* The highest of the domes of one lattice, in squares, if each were as high as its radius. */
VECTOR_INLINE Floats domes_at(const Pixels *pixels, const LumpKind *kind, int levels, uint32_t key,
                              Floats crowding) {
    const Plot *plot = pixels->plot;
    const int part = (1 << levels) - 1, row = plot->rect.y + pixels->y;
    const float per_pixel = 1 / (float)(part + 1);
    const Ints columns = ints_sequence() + (plot->rect.x + pixels->x);
    /* Each lattice is shifted, and bent its own way. */
    StreamEnd way;
    stream_end_aim(&way, key_share(key, 0) - 0.501f, key_share(key, 1) - 0.5f);
    const Floats warp = pixels->grit * (kind->warp / pixels->pixel);
    const Floats east =
        (floats_from_ints(columns & part) + 0.5f + warp * way.east) * per_pixel + key_share(key, 2);
    const Floats south =
        ((float)(row & part) + 0.5f + warp * way.south) * per_pixel + key_share(key, 3);
    const Floats west = floats_floor(east), north = floats_floor(south);
    const Uints first_column = (Uints)((columns >> levels) + ints_from_floats(west));
    const Uints first_row = (Uints)(ints_from_floats(north) + (row >> levels));
    const uint32_t wrap = (1u << (plot->level - levels)) - 1;
    const Floats rarity = LUMP_GROWTH / at_least(crowding, 1e-4f);
    Floats highest = {0};
    UNROLLED for (uint32_t i = 0; i < 4; i++) {
        const Uints keys = scrambled(((first_column + i % 2) & wrap) * 0x9e3779b1u +
                                     (first_row + i / 2) * 0x85ebca6bu + key);
        const Uints more = keys * 0x2c1b3c6du;
        const Floats x =
            east - west - (float)(i % 2) + LUMP_STRAY * (2.0f * key_shares(keys, 0) - 1.0f);
        const Floats y =
            south - north - (float)(i >> 1) + LUMP_STRAY * (2.0f * key_shares(keys, 1) - 1.0f);
        const Floats radius = LEAST_LUMP + (GREATEST_LUMP - LEAST_LUMP) * key_shares(keys, 2);
        const Floats across =
            LUMP_SQUEEZE * (x * (key_shares(more, 3) - 0.5f) + y * (key_shares(more, 2) - 0.5f));
        const Floats dome = radius - (x * x + y * y + across * across) / radius;
        /* The rounding ends where the dome would have. */
        const float foot = MAX(per_pixel, LUMP_FOOT);
        highest = floats_max(
            highest, filleted_max(dome - foot, (Floats){0}, floats_all(foot)) *
                         saturate(LUMP_GROWTH - (key_shares(keys, 3) + 1 / 256.0f) * rarity));
    }
    return highest;
}

VECTOR_INLINE bool lumps_show(const Pixels *pixels, const LumpKind *kind) {
    return pixels->pixel * (1 << FEWEST_LUMP_LEVELS) < 2 * kind->greatest;
}

/* Their height in metres. `crowding` is the share of the points that have one. */
VECTOR_INLINE Floats lumps_of(const Pixels *pixels, const LumpKind *kind, Floats crowding) {
    Floats sum = {0};
    if (!ints_any(crowding > 0))
        return sum;
    float side = pixels->pixel * (1 << FEWEST_LUMP_LEVELS);
    for (int levels = FEWEST_LUMP_LEVELS; side < 2 * kind->greatest && levels < pixels->plot->level;
         levels++, side *= 2) {
        const float share = ramp(side, kind->least / 2, kind->least) *
                            ramp(side, 2 * kind->greatest, kind->greatest) *
                            (levels == FEWEST_LUMP_LEVELS ? kind->finest : 1);
        if (share > 0)
            sum += domes_at(pixels, kind, levels,
                            scrambled_key(pixels->finish->key +
                                          (uint32_t)(pixels->plot->level - levels)),
                            crowding) *
                   (kind->height * side * share * rough_power(kind->least / side, LUMP_FLATTENING));
    }
    return sum;
}

static const LumpKind MOUNDS = {
    .least = 14, .greatest = 100, .height = 0.5f, .finest = 0.25f, .warp = 0.5f};

/* They lie where TRAIT_RUBBLE and a multiple of LOOK_MOUNDS pass a threshold, and grow thicker at a
 * rate. The grit gathers them into clusters, by a share for each usual grit. */
static const float MOUND_LIKING = 8, MOUND_THRESHOLD = 4.2f, MOUND_THICKENING = 1.2f,
                   THICKEST_MOUNDS = 0.9f, MOUND_CLUSTERING = 0.16f;

/* They thin out within these metres of a channel, and under a floor of this depth. */
static const float MOUND_CLEARANCE = 30, MOUND_BURIAL = 25;

VECTOR_INLINE Floats mounds_of(const Pixels *pixels) {
    if (!lumps_show(pixels, &MOUNDS))
        return (Floats){0};
    const Floats share = look_of(pixels, LOOK_MOUNDS);
    const Floats thick =
        ease((trait_of(pixels, TRAIT_RUBBLE) + MOUND_LIKING * share - MOUND_THRESHOLD) *
             MOUND_THICKENING) *
        saturate(share * 12.0f - 0.5f) * saturate(pixels->bank * (1 / MOUND_CLEARANCE)) *
        saturate(1.0f + pixels->above * (1 / MOUND_BURIAL));
    return lumps_of(pixels, &MOUNDS,
                    thick * (THICKEST_MOUNDS + pixels->grit * (MOUND_CLUSTERING / USUAL_GRIT)));
}

static const LumpKind BOULDERS = {
    .least = 3, .greatest = 5, .height = 0.6f, .finest = 0.8f, .warp = 0.2f};

/* They are thickest in the grit that makes crags, and end this many usual grits below it. */
static const float THICKEST_BOULDERS = 0.3f, BOULDER_SPREAD = 1.6f;

/* Scree has this many for each unit of its gradient, where the grit is at its usual height. */
static const float SCREE_BOULDERS = 0.22f;

/* They have fallen from the crags, and lie round them. `craggy` is from cragginess. */
VECTOR_INLINE Floats boulders_of(const Pixels *pixels, Floats craggy) {
    if (!lumps_show(pixels, &BOULDERS))
        return (Floats){0};
    const Floats near =
        saturate(1.0f + crag_grit(pixels, craggy) * (1 / (BOULDER_SPREAD * USUAL_GRIT)));
    const Floats scree = soilless(pixels) * at_most(pixels->gradient, 0.6f) *
                         ease(0.4f + pixels->grit * (0.6f / USUAL_GRIT));
    return lumps_of(
        pixels, &BOULDERS,
        (THICKEST_BOULDERS * near * near * at_most(craggy * 8.0f, 1) + SCREE_BOULDERS * scree) *
            at_most(2.0f * look_of(pixels, LOOK_ROUGHNESS), 1) *
            saturate(1.0f + pixels->above * (1 / MOUND_BURIAL)));
}
