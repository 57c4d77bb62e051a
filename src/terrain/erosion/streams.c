/* Hands a level's streams down to the next, and adds a generation of tributaries.
 *
 * The parent's reaches are twice as long in the new pixels, so most are split (reach.c). The patch
 * is cut into squares, and each offers one point of its streams as a junction. Each square also has
 * one random spring, which runs to the best junction near it (kernels/springs.c). */
#include "base/scratch.h"
#include "terrain/erosion/kernels/springs.h"
#include "terrain/kernels/combine.h"

#include <string.h>

/* In pixels. A longer reach is split; twice is always enough. Its new points stay within STRAY of
 * its chord. */
enum { SPLIT_LENGTH = 5, STRAY = 6 };

/* In square kilometres: too little for a river at any zoom. */
static const float DRY_CATCHMENT = 2;

/* A tributary drains this many springs' squares, but at most this share of what the stream that it
 * joins does. At its spring it has SPRING_SHARE of that. */
static const Spread TRIBUTARY_SQUARES = {2, 0.7f};
static const float LARGEST_TRIBUTARY = 0.8f, SPRING_SHARE = 0.35f;

/* A factor on the level's notch, so that valley heads differ. */
static const Spread NOTCH_FACTOR = {1, 0.6f};

/* A spring lies at least this many pixels' worth of valley side above its junction. */
static const float LEAST_TRIBUTARY_RISE = 0.3f;

/* A tributary curves by this share of the angle at which it meets the stream, towards downstream.
 */
static const float TRIBUTARY_BEND = 0.15f;

/* A lake reaches up one in this many of its valleys. */
enum { VALLEYS_PER_ARM = 3 };

/* A spring is a mouth if it lies at least this many pixels out in a lake or a river, or in the sea
 * within this many pixels' worth of valley side of the surface. */
static const float MOUTH_OFFSHORE = 0.5f, DEEPEST_MOUTH = 8;

/* Values after each array of junctions, for a vector that runs past its end. */
enum { JUNCTION_SLACK = 16 };

typedef struct {
    const ErodedLand *land;
    Patch *patch;
    const CoarseRasters *coarse; /* NULL where no streams are added */
    LevelStyle style;
    Junctions junctions;
} Network;

/* A square prefers a point that no tributary has joined, and among equals that of the smaller
 * stream. */
static void offer_junction(const Junctions *junctions, const Reach *reach) {
    const ReachEnd *at = &reach->from;
    float x = (at->x - junctions->left) / SPRING_CELL, y = (at->y - junctions->top) / SPRING_CELL;
    if (x < 0 || y < 0 || x >= (float)junctions->cells.width || y >= (float)junctions->cells.height)
        return;
    int cell = (int)y * junctions->cells.width + (int)x;
    uint32_t is_free = reach->flags & REACH_FREE, was_free = junctions->flags[cell] & REACH_FREE;
    if ((is_free < was_free) |
        ((is_free == was_free) & (at->catchment >= junctions->catchment[cell])))
        return;
    junctions->x[cell] = at->x;
    junctions->y[cell] = at->y;
    junctions->z[cell] = at->z;
    junctions->east[cell] = reach->to.x - at->x;
    junctions->south[cell] = reach->to.y - at->y;
    junctions->catchment[cell] = at->catchment;
    junctions->flags[cell] = reach->flags;
}

static void inherit(const Network *network, const Reach *reach, int splits_left) {
    float east = reach->to.x - reach->from.x, south = reach->to.y - reach->from.y;
    if (splits_left && east * east + south * south > SPLIT_LENGTH * SPLIT_LENGTH) {
        Reach halves[2];
        reach_split(network->land->erosion, network->style.pixel, reach, halves);
        inherit(network, &halves[0], splits_left - 1);
        inherit(network, &halves[1], splits_left - 1);
        return;
    }
    if (network->coarse)
        offer_junction(&network->junctions, reach);
    if (!(reach->flags & REACH_MOUTH))
        patch_keep(network->patch, reach);
}

static void add_tributary(const Network *network, const Spring *spring) {
    const Junctions *junctions = &network->junctions;
    const int at = spring->junction;
    float x = junctions->x[at], y = junctions->y[at], z = junctions->z[at];
    float side = network->style.pixel * ((float)SPRING_CELL / METRES_PER_KILOMETRE);
    float catchment = MIN(side * side * draw_byte(TRIBUTARY_SQUARES, spring->key, 2),
                          LARGEST_TRIBUTARY * junctions->catchment[at]);
    float notch = network->style.notch * draw_byte(NOTCH_FACTOR, spring->key, 3);
    float rise = MAX(spring->height - z, LEAST_TRIBUTARY_RISE * spring->rise) * (1 - notch);
    float bend =
        turn_between(x - spring->x, y - spring->y, junctions->east[at], junctions->south[at]);
    Reach reach = {
        {spring->x, spring->y, z + rise, SPRING_SHARE * catchment, -TRIBUTARY_BEND * bend},
        {x, y, z, catchment, TRIBUTARY_BEND * bend},
        scramble(spring->key),
        REACH_NEW | REACH_WHOLE | REACH_HEAD};

    const uint32_t lake_mouth = REACH_LAKE | REACH_MOUTH;
    if ((junctions->flags[at] & lake_mouth) == lake_mouth && reach.key % VALLEYS_PER_ARM == 0) {
        reach.from.z = z;
        reach.flags |= REACH_LAKE | REACH_FLOODS;
    }
    patch_keep(network->patch, &reach);
}

/* The last resort in a gap: a dry valley that runs down the slope and joins nothing. */
static void add_stray(const Network *network, const Spring *spring) {
    float east = network->coarse->east[spring->pixel],
          south = network->coarse->south[spring->pixel];
    float slope = sqrtf(east * east + south * south), length = LONGEST_REACH - 1;
    float z = spring->height + SPRING_LIFT * spring->rise, scale = length / (slope + TINY);
    float side = network->style.pixel * ((float)SPRING_CELL / METRES_PER_KILOMETRE),
          catchment = MIN(side * side, DRY_CATCHMENT);
    Reach reach = {{spring->x, spring->y, z, catchment, 0},
                   {spring->x - snapped(east * scale), spring->y - snapped(south * scale),
                    MAX(z - length * slope, z / 2), catchment, 0},
                   scramble(spring->key),
                   REACH_NEW | REACH_WHOLE | REACH_HEAD};
    patch_keep(network->patch, &reach);
}

/* A spring in the water near a shore becomes a mouth. */
static void use_spring(const Network *network, const Spring *spring) {
    float *const *fields = network->coarse->fields;
    float lake = fields[FIELD_LAKE][spring->pixel],
          shore = MIN(lake, fields[FIELD_RIVER][spring->pixel]);
    if (shore >= 0 && spring->height >= 0) {
        if (spring->junction >= 0)
            add_tributary(network, spring);
        else if (spring->junction == NO_STREAM_NEAR)
            add_stray(network, spring);
        return;
    }
    float z = shore < 0 ? fields[FIELD_WATER][spring->pixel] : spring->height;
    /* A stream to a wide river's bank would stop short of the river's line, so it is kept too small
     * to be drawn. */
    float catchment = lake >= 0 && shore < 0 ? DRY_CATCHMENT : NO_JUNCTION / 2;
    ReachEnd mouth = {spring->x, spring->y, z, catchment, 0};
    if (shore < 0 ? shore < -MOUTH_OFFSHORE && shore > -FAR_SHORE
                  : z + DEEPEST_MOUTH * spring->rise > 0)
        patch_keep(network->patch,
                   &(Reach){mouth, mouth, 0, REACH_MOUTH | (lake < 0 ? REACH_LAKE : 0)});
}

/* Springs alone would leave some gaps, and a gap that one level does not close is twice as wide at
 * the next. So heads also run on into open ground. */
static bool add_tributaries(const Network *network) {
    const Patch *patch = network->patch;
    const Junctions *junctions = &network->junctions;
    Spring *springs =
        scratch_take(2 * (size_t)junctions->cells.width, sizeof *springs, network->land->error);
    uint64_t level_key = hash_combine(network->land->key, (uint64_t)patch->level << 32);
    for (int row = 1; springs && row < junctions->cells.height - 1; row++) {
        uint32_t key = (uint32_t)hash_mix(level_key + (uint64_t)(junctions->cells.y + row));
        int count =
            SIMD_CALL(erosion_find_springs)(patch, network->coarse, junctions, row, key, springs);
        int heads = SIMD_CALL(erosion_extend_heads)(patch, network->coarse, junctions, row, key,
                                                    springs + count);
        for (int i = 0; i < count + heads; i++)
            use_spring(network, &springs[i]);
    }
    return springs != NULL;
}

static Rect junction_cells(const Patch *patch) {
    _Static_assert(SPRING_CELL == 1 << 2, "a square is a pixel two levels up");
    return rect_grown(rect_coarser(rect_grown(patch->rect, SPRING_ZONE + 1), 2), 1);
}

static bool take_junctions(Junctions *junctions, const Patch *patch, Error *error) {
    Rect cells = junctions->cells = junction_cells(patch);
    junctions->left = (float)(cells.x * SPRING_CELL - patch->rect.x);
    junctions->top = (float)(cells.y * SPRING_CELL - patch->rect.y);
    size_t size = rect_count(cells) + JUNCTION_SLACK;
    float *values = scratch_take(6 * size, sizeof *values, error);
    if (!values || !(junctions->flags = scratch_take(size, sizeof(uint32_t), error)))
        return false;
    junctions->x = values;
    junctions->y = values + size;
    junctions->z = values + 2 * size;
    junctions->catchment = values + 3 * size;
    junctions->east = values + 4 * size;
    junctions->south = values + 5 * size;
    SIMD_CALL(combine_fill)(values, 4 * size, NO_JUNCTION);
    memset(junctions->east, 0, 2 * size * sizeof *values);
    memset(junctions->flags, 0, size * sizeof(uint32_t));
    return true;
}

size_t streams_capacity(const Patch *parent, const Patch *patch) {
    /* Each old reach may be split twice, and each square may have a spring and extend a head. */
    return 4 * parent->reach_count + 2 * rect_count(junction_cells(patch));
}

bool streams_refine(const ErodedLand *land, const Patch *parent, const CoarseRasters *coarse,
                    Patch *patch) {
    Network network = {land, patch, coarse, .style = level_style(land->erosion, patch->level)};
    if (coarse && !take_junctions(&network.junctions, patch, land->error))
        return false;
    float east = (float)(2 * parent->rect.x - patch->rect.x);
    float south = (float)(2 * parent->rect.y - patch->rect.y);
    float margin = (coarse ? SPRING_ZONE + 2 * SPRING_CELL : VALLEY_RADIUS) + STRAY;
    for (size_t i = 0; i < parent->reach_count; i++) {
        Reach reach = parent->reaches[i];
        reach_move(&reach, 2, east, south);
        /* A head stays one until a level has had the chance to extend it. */
        bool fresh = reach.flags & (REACH_NEW | REACH_MOUTH);
        reach.flags &=
            ~(uint32_t)(REACH_NEW | REACH_FLOODS | (fresh ? 0 : REACH_FREE | REACH_HEAD));
        reach.flags |= fresh ? REACH_FREE : 0;
        if (patch_is_near(patch, &reach, margin))
            inherit(&network, &reach, 2);
    }
    return !coarse || add_tributaries(&network);
}
