/* Each lane takes one square. Its spring is a random point in it, and scores the junctions of the
 * nine squares round it by how steep the way down to each is. The spring is dropped if its stream
 * would crowd another. */
#include "terrain/erosion/kernels/springs.h"

#include "terrain/levels/kernels/lanes.h"

/* These are squared distances in pixels. A spring keeps about 3 pixels from its own square's
 * junction and 1.4 from the one that it joins. It keeps 1.6 from every stream, and its middle 0.8.
 * A head runs on only to a place 5 pixels from any junction. */
static const float OWN_JUNCTION_CLEARANCE = 10, SHORTEST_TRIBUTARY = 2;
static const float SPRING_CLEARANCE = 2.5f, MIDDLE_CLEARANCE = 0.7f, OPEN_GROUND = 25;

/* Added to the squared distance in a junction's score, so that the nearest does not always win. */
static const float DISTANCE_EASING = 16;

/* A junction loses this share of its score if the tributary would come in along its stream, and
 * keeps only USED_SCORE if a tributary may have joined it already. */
static const float ALONGSIDE_PENALTY = 0.6f, USED_SCORE = 0.4f;

/* In pixels: just short of the longest reach, so that rounding cannot pass it. */
static const float HEAD_EXTENSION = LONGEST_REACH - 0.01f;

typedef struct {
    Floats x, y, height, rise;
    Ints pixel, junction;
    Uints key;
} SpringLanes;

VECTOR_INLINE Uints keys_of(const Patch *patch, const Junctions *junctions, int column,
                            uint32_t row_key) {
    uint32_t wrap = (1u << patch->level) / SPRING_CELL - 1;
    Uints key = ((Uints)(ints_sequence() + (junctions->cells.x + column)) & wrap) + row_key;
    key = (key ^ key >> 16) * 0x7feb352du;
    key = (key ^ key >> 15) * 0x846ca68bu;
    return key ^ key >> 16;
}

VECTOR_INLINE Ints in_zone(const Patch *patch, const Junctions *junctions, int column,
                           const SpringLanes *at) {
    return (ints_sequence() + column < junctions->cells.width - 1) &
           (at->x >= (float)-SPRING_ZONE) & (at->y >= (float)-SPRING_ZONE) &
           (at->x <= (float)(patch->rect.width + SPRING_ZONE)) &
           (at->y <= (float)(patch->rect.height + SPRING_ZONE));
}

/* Reads the coarse rasters at the live springs. */
VECTOR_INLINE void read_ground(const Patch *patch, const CoarseRasters *coarse, Ints live,
                               SpringLanes *at) {
    const float *ground = coarse->fields[FIELD_HEIGHT];
    const int width = coarse->rect.width, left = patch->rect.x / 2 - coarse->rect.x,
              top = patch->rect.y / 2 - coarse->rect.y;
    Floats across = floats_select(live, at->x * 0.5f + ((float)left - 0.5f), (Floats){0});
    Floats down = floats_select(live, at->y * 0.5f + ((float)top - 0.5f), (Floats){0});
    Floats east = across - floats_floor(across), south = down - floats_floor(down);
    Ints corner = ints_from_floats(down) * width + ints_from_floats(across);
    Floats upper = floats_gather(ground, corner), lower = floats_gather(ground + width, corner);
    upper += (floats_gather(ground + 1, corner) - upper) * east;
    lower += (floats_gather(ground + width + 1, corner) - lower) * east;
    at->height = upper + (lower - upper) * south;
    at->pixel = corner + ((south >= 0.5f) & width) + ((east >= 0.5f) & 1);
    at->rise = floats_gather(coarse->rise, at->pixel);
}

VECTOR_INLINE int write_live(const SpringLanes *at, Ints live, Spring *springs) {
    int count = 0;
    for (int lane = 0; lane < LANES; lane++) {
        springs[count] =
            (Spring){at->x[lane],     at->y[lane],        at->height[lane], at->rise[lane],
                     at->pixel[lane], at->junction[lane], at->key[lane]};
        count -= live[lane];
    }
    return count;
}

/* The reach that starts at a junction: where it starts, seen from the spring, and its chord. */
typedef struct {
    Floats x, y, east, south;
} Course;

VECTOR_INLINE int cell_around(const Junctions *junctions, int own, int index) {
    return own + (index / 3 - 1) * junctions->cells.width + index % 3 - 1;
}

VECTOR_INLINE Course course_in(const Junctions *junctions, int cell, const SpringLanes *at) {
    return (Course){load(junctions->x + cell) - at->x, load(junctions->y + cell) - at->y,
                    load(junctions->east + cell), load(junctions->south + cell)};
}

VECTOR_INLINE Floats squared_distance(const Course *course, Floats x, Floats y) {
    x -= course->x, y -= course->y;
    Floats length = course->east * course->east + course->south * course->south + TINY;
    Floats along = floats_clamp((x * course->east + y * course->south) / length, 0, 1);
    x -= along * course->east, y -= along * course->south;
    return x * x + y * y;
}

/* Whether a stream to (x, y) would start beside another, or run along it or across it. Two
 * streams in one valley are at different heights, and only the lower can lie on its floor. */
VECTOR_INLINE Ints is_hemmed_in(const Junctions *junctions, int own, const SpringLanes *at,
                                Floats x, Floats y) {
    Ints hemmed = {0};
    for (int i = 0; i < 9; i++) {
        Course course = course_in(junctions, cell_around(junctions, own, i), at);
        hemmed |= squared_distance(&course, (Floats){0}, (Floats){0}) < SPRING_CLEARANCE;
        hemmed |= squared_distance(&course, x * 0.5f, y * 0.5f) < MIDDLE_CLEARANCE;
    }
    return hemmed;
}

/* The steepest way down, with a leaning to near junctions, to unused ones, and to meeting a stream
 * from its side. */
VECTOR_INLINE Ints best_junction(const Junctions *junctions, int own, const SpringLanes *at) {
    Floats top = at->height + SPRING_LIFT * at->rise, best_score = {0}, best_x = {0}, best_y = {0};
    Ints best = (Ints){0} + NO_WAY_DOWN, alone = (Ints){0} - 1;
    for (int i = 0; i < 9; i++) {
        int cell = cell_around(junctions, own, i);
        Course course = course_in(junctions, cell, at);
        Floats x = course.x, y = course.y, east = course.east, south = course.south;
        Ints flags = (Ints)load(junctions->flags + cell);
        Floats distance = x * x + y * y, along = x * east + y * south;
        Floats most = distance * (east * east + south * south) + TINY;
        Floats aside = floats_select((flags & REACH_HEAD) != 0, most,
                                     most - ALONGSIDE_PENALTY * along * along);
        Floats drop = top - load(junctions->z + cell);
        drop = floats_select((flags & REACH_FREE) != 0, drop, drop * USED_SCORE);
        Floats score = drop * (aside / (most * (distance + DISTANCE_EASING)));
        Ints better = (distance <= (float)(LONGEST_REACH * LONGEST_REACH)) &
                      (distance > SHORTEST_TRIBUTARY) & (score > best_score);
        alone &= distance > NO_JUNCTION;
        best_score = floats_select(better, score, best_score);
        best_x = floats_select(better, x, best_x);
        best_y = floats_select(better, y, best_y);
        best = (better & (ints_sequence() + cell)) | (~better & best);
    }
    Ints hemmed = is_hemmed_in(junctions, own, at, best_x, best_y);
    best = (hemmed & NO_WAY_DOWN) | (~hemmed & best);
    return (alone & NO_STREAM_NEAR) | (~alone & best);
}

int KERNEL(erosion_find_springs)(const Patch *patch, const CoarseRasters *coarse,
                                 const Junctions *junctions, int row, uint32_t row_key,
                                 Spring *springs) {
    int count = 0;
    for (int column = 1; column < junctions->cells.width - 1; column += LANES) {
        int own = row * junctions->cells.width + column;
        SpringLanes at = {.key = keys_of(patch, junctions, column, row_key)};
        /* One byte of the key places the spring along each side of its square. */
        Ints across = (ints_sequence() + column) * 256 + (Ints)(at.key & 0xff);
        Ints down = row * 256 + (Ints)(at.key >> 8 & 0xff);
        at.x = junctions->left + floats_from_ints(across) * (SPRING_CELL / 256.0f);
        at.y = junctions->top + floats_from_ints(down) * (SPRING_CELL / 256.0f);
        Floats x = load(junctions->x + own) - at.x, y = load(junctions->y + own) - at.y;
        Ints live =
            in_zone(patch, junctions, column, &at) & (x * x + y * y >= OWN_JUNCTION_CLEARANCE);
        if (!ints_any(live))
            continue;
        read_ground(patch, coarse, live, &at);
        at.junction = best_junction(junctions, own, &at);
        count += write_live(&at, live, springs + count);
    }
    return count;
}

VECTOR_INLINE Floats snap(Floats pixels) {
    return floats_from_ints(ints_from_floats(pixels * PIXEL_STEPS)) * (1 / PIXEL_STEPS);
}

/* Drops the springs that have a junction near them. */
VECTOR_INLINE Ints in_the_open(const Junctions *junctions, const SpringLanes *at, Ints live) {
    static const int AROUND[9][2] = {{0, 0}, {1, 0},  {0, 1},   {-1, 0}, {0, -1},
                                     {1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    int width = junctions->cells.width;
    Floats column =
        floats_select(live, (at->x - junctions->left) * (1.0f / SPRING_CELL), floats_all(1));
    Floats row =
        floats_select(live, (at->y - junctions->top) * (1.0f / SPRING_CELL), floats_all(1));
    Ints own = ints_from_floats(row) * width + ints_from_floats(column);
    for (int i = 0; i < 9 && ints_any(live); i++) {
        Ints cell = own + (AROUND[i][1] * width + AROUND[i][0]);
        Floats x = floats_gather(junctions->x, cell) - at->x,
               y = floats_gather(junctions->y, cell) - at->y;
        live &= x * x + y * y >= OPEN_GROUND;
    }
    return live;
}

int KERNEL(erosion_extend_heads)(const Patch *patch, const CoarseRasters *coarse,
                                 const Junctions *junctions, int row, uint32_t row_key,
                                 Spring *springs) {
    int count = 0;
    for (int column = 1; column < junctions->cells.width - 1; column += LANES) {
        int own = row * junctions->cells.width + column;
        Floats east = load(junctions->east + own), south = load(junctions->south + own);
        Floats scale = HEAD_EXTENSION / floats_sqrt(east * east + south * south + TINY);
        SpringLanes at = {.x = load(junctions->x + own) - snap(east * scale),
                          .y = load(junctions->y + own) - snap(south * scale),
                          .junction = ints_sequence() + own,
                          .key = keys_of(patch, junctions, column, ~row_key)};
        Ints heads = ((Ints)load(junctions->flags + own) & REACH_HEAD) != 0;
        Ints live = in_the_open(junctions, &at, heads & in_zone(patch, junctions, column, &at));
        if (!ints_any(live))
            continue;
        read_ground(patch, coarse, live, &at);
        count += write_live(&at, live & (at.height > load(junctions->z + own)), springs + count);
    }
    return count;
}
