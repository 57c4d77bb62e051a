/* A reach is a straight line whose height falls evenly. Each function goes over the pixels near it,
 * finds their distance from it and its height at the nearest point, and changes a raster by those
 * two. Weights fall to 0 just inside the brush's radius, so it leaves no edge. */
#include "terrain/erosion/kernels/brush.h"

#include "terrain/levels/kernels/lanes.h"

/* Lengths here are in pixels. A weight reaches 0 this far inside a brush's radius. */
static const float BRUSH_MARGIN = 0.01f;

/* A valley fades out over its last 2.5 pixels. Its sides are at least this many times as steep as
 * its stream, since gentler ones would undercut the stream's own bed further up. */
static const float VALLEY_FADE = 0.4f, SIDE_OVER_STREAM = 1.2f;

/* The fill under a river is whole for most of a pixel to each side, and then fades out. */
static const float UNDERPIN_RADIUS = 2.5f, UNDERPIN_FADE = 0.6f;

/* A bank stands this many metres, plus this share of a pixel, above its river. It fades out over
 * its last 3.3 pixels. */
static const float BANK_METRES = 0.3f, BANK_PIXELS = 0.03f, BANK_FADE = 0.3f;

/* The depth of one level's own hollows on a plain, and what a relief of 1 adds. Anything twice as
 * deep is another stream's valley, which a bank must not fill. */
static const float PLAIN_HOLLOW = 0.04f, RUGGED_HOLLOW = 0.25f;

/* A bed's cut fades out just within this distance of its floor. */
static const float BED_REACH = 2, BED_FADE = 0.51f;

/* A flood plain's relief. Beyond its edge the relief may grow with the square of the distance, and
 * from CALM_REACH on it is left alone. */
static const float FLOOD_PLAIN_RELIEF = 0.025f, CALM_GROWTH = 0.3f, CALM_REACH = 2.5f;

/* A lake keeps its level this far from its shore: against a new lake, and against a river. */
static const float LAKE_KEEPS_FROM_LAKE = 1.5f, LAKE_KEEPS_FROM_RIVER = 2;

/* Further than any brush reaches. */
static const float FAR_AWAY = 1000;

/* The pixels within a radius of a reach. */
typedef struct {
    int left, right, top, bottom;
    float x, y, east, south, inverse, z, rise;
} Brush;

typedef struct {
    Floats distance, z; /* of the nearest point of the reach */
    Ints beside;        /* whether that is short of its lower end */
} NearestOnReach;

VECTOR_INLINE Brush brush_for(const Patch *patch, const Reach *reach, float radius) {
    const ReachEnd *a = &reach->from, *b = &reach->to;
    float east = b->x - a->x, south = b->y - a->y;
    /* Centres lie half a pixel in, and the box errs by a hundredth on the wide side. */
    return (Brush){MAX((int)(MIN(a->x, b->x) - radius + 0.49f), 0),
                   MIN((int)(MAX(a->x, b->x) + radius + 0.51f), patch->rect.width),
                   MAX((int)(MIN(a->y, b->y) - radius + 0.49f), 0),
                   MIN((int)(MAX(a->y, b->y) + radius + 0.51f), patch->rect.height),
                   a->x - 0.5f,
                   a->y - 0.5f,
                   east,
                   south,
                   1 / (east * east + south * south + TINY),
                   a->z,
                   b->z - a->z};
}

/* Lanes past the brush's right side are far from everything. */
VECTOR_INLINE Floats brush_columns(const Brush *brush, int x) {
    Ints columns = ints_sequence() + x;
    return floats_select(columns < brush->right, floats_from_ints(columns) - brush->x,
                         floats_all(FAR_AWAY));
}

VECTOR_INLINE NearestOnReach nearest(const Brush *brush, Floats x, int row) {
    float y = (float)row - brush->y;
    Floats along = floats_clamp((x * brush->east + y * brush->south) * brush->inverse, 0, 1);
    Floats east = x - along * brush->east, south = y - along * brush->south;
    return (NearestOnReach){floats_sqrt(east * east + south * south),
                            brush->z + along * brush->rise, along < 1.0f};
}

/* Runs a statement for each vector under a brush, with `at` its index and `near` its
 * NearestOnReach. */
#define FOR_EACH_VECTOR(brush, patch)                                                              \
    for (int x = (brush).left; x < (brush).right; x += LANES)                                      \
        for (int y = (brush).top, at = y * (patch)->rect.width + x;                                \
             y < (brush).bottom &&                                                                 \
             (near = nearest(&(brush), brush_columns(&(brush), x), y), true);                      \
             y++, at += (patch)->rect.width)

void KERNEL(erosion_cut_valley)(const Patch *patch, const Reach *reach, float half_width,
                                const float *rise, float *cut) {
    const Brush brush = brush_for(patch, reach, VALLEY_RADIUS);

    const float least_rise = -SIDE_OVER_STREAM * brush.rise * sqrtf(brush.inverse);
    const float *ground = patch->fields[FIELD_HEIGHT];
    NearestOnReach near;
    FOR_EACH_VECTOR (brush, patch) {
        Floats side =
            at_least(near.distance - half_width, 0) * at_least(load(rise + at), least_rise);
        Floats weight =
            floats_clamp((VALLEY_RADIUS - BRUSH_MARGIN - near.distance) * VALLEY_FADE, 0, 1);
        store(cut + at, floats_max((load(ground + at) - near.z - side) * weight, load(cut + at)));
    }
}

void KERNEL(erosion_underpin)(const Patch *patch, const Reach *reach) {
    const Brush brush = brush_for(patch, reach, UNDERPIN_RADIUS);
    float *ground = patch->fields[FIELD_HEIGHT];
    NearestOnReach near;
    FOR_EACH_VECTOR (brush, patch) {
        Floats old = load(ground + at);
        Floats weight =
            floats_clamp((UNDERPIN_RADIUS - BRUSH_MARGIN - near.distance) * UNDERPIN_FADE, 0, 1);
        Floats lack = (near.z - old) * (weight * weight * (3.0f - 2.0f * weight));
        store(ground + at, floats_select(lack > 0.0f, old + lack, old));
    }
}

void KERNEL(erosion_bank)(const Patch *patch, const Reach *reach, float pixel) {
    const Brush brush = brush_for(patch, reach, VALLEY_RADIUS);
    const float height = BANK_METRES + BANK_PIXELS * pixel;
    float *ground = patch->fields[FIELD_HEIGHT];
    NearestOnReach near;
    FOR_EACH_VECTOR (brush, patch) {
        Floats old = load(ground + at),
               weight =
                   floats_clamp((VALLEY_RADIUS - BRUSH_MARGIN - near.distance) * BANK_FADE, 0, 1);

        Floats hollow =
            (PLAIN_HOLLOW + RUGGED_HOLLOW * load(patch->fields[FIELD_RELIEF] + at)) * pixel;
        weight *= floats_clamp(2.0f - (near.z - old) / hollow, 0, 1);
        Floats lack = (near.z + height - old) * weight;
        /* Only beside the reach: past its lower end the ground should be lower. */
        store(ground + at, floats_select(near.beside & (lack > 0.0f), old + lack, old));
    }
}

void KERNEL(erosion_cut_bed)(const Patch *patch, const Reach *reach, float half_width, float *cut) {
    const Brush brush = brush_for(patch, reach, half_width + BED_REACH);
    const float *ground = patch->fields[FIELD_HEIGHT];
    NearestOnReach near;
    FOR_EACH_VECTOR (brush, patch) {
        Floats weight = floats_clamp(1.0f - (near.distance - half_width) * BED_FADE, 0, 1);
        store(cut + at,
              floats_max((load(ground + at) - near.z) * (weight * weight), load(cut + at)));
    }
}

void KERNEL(erosion_calm)(const Patch *patch, const Reach *reach, float half_width) {
    const Brush brush = brush_for(patch, reach, VALLEY_RADIUS);
    float *relief = patch->fields[FIELD_RELIEF];
    NearestOnReach near;
    FOR_EACH_VECTOR (brush, patch) {
        Floats beyond = at_least(near.distance - half_width, 0), old = load(relief + at);
        Floats calmed = floats_min(old, FLOOD_PLAIN_RELIEF + beyond * beyond * CALM_GROWTH);
        store(relief + at, floats_select(beyond < CALM_REACH, calmed, old));
    }
}

void KERNEL(erosion_flood)(const Patch *patch, const Reach *reach, float half_width, float *shore) {
    const float radius = MIN(half_width + FAR_SHORE, VALLEY_RADIUS);
    const Brush brush = brush_for(patch, reach, radius);
    float *lakes = patch->fields[FIELD_LAKE], *surface = patch->fields[FIELD_WATER];
    NearestOnReach near;
    FOR_EACH_VECTOR (brush, patch) {
        Floats distance = near.distance - half_width, old = load(shore + at);
        Ints nearer = (near.distance < radius - BRUSH_MARGIN) & (distance < old);
        store(shore + at, floats_select(nearer, distance, old));
        if (shore != lakes && shore != patch->fields[FIELD_RIVER])
            continue;

        Ints keeps =
            shore == lakes ? old < LAKE_KEEPS_FROM_LAKE : load(lakes + at) < LAKE_KEEPS_FROM_RIVER;
        /* A river that strays into a deeper valley lies on its floor. */
        Floats ground = load(patch->fields[FIELD_HEIGHT] + at);
        Floats level = shore == lakes ? near.z : floats_min(near.z, ground);
        store(surface + at, floats_select(nearer & ~keeps, level, load(surface + at)));
    }
}
