#include "terrain/erosion/kernels/springs.h"

#include "terrain/levels/kernels/lanes.h"

typedef struct {
    Floats x, y, height, rise;
    Ints pixel, junction;
    Uints key;
} Springs;

VECTOR_INLINE Uints keys_of(const Patch *patch, const Junctions *junctions, int column,
                            uint32_t row_key) {
    uint32_t wrap = (1u << patch->level) / SPRING_CELL - 1;
    Uints key = ((Uints)(ints_sequence() + (junctions->cells.x + column)) & wrap) + row_key;
    key = (key ^ key >> 16) * 0x7feb352du;
    key = (key ^ key >> 15) * 0x846ca68bu;
    return key ^ key >> 16;
}

VECTOR_INLINE Ints in_zone(const Patch *patch, const Junctions *junctions, int column,
                           const Springs *at) {
    return (ints_sequence() + column < junctions->cells.width - 1) &
           (at->x >= (float)-SPRING_ZONE) & (at->y >= (float)-SPRING_ZONE) &
           (at->x <= (float)(patch->rect.width + SPRING_ZONE)) &
           (at->y <= (float)(patch->rect.height + SPRING_ZONE));
}

/* Reads the draft at the live springs. */
VECTOR_INLINE void survey(const Patch *patch, const Draft *draft, Ints live, Springs *at) {
    const float *ground = draft->fields[FIELD_HEIGHT];
    const int width = draft->rect.width, left = patch->rect.x / 2 - draft->rect.x,
              top = patch->rect.y / 2 - draft->rect.y;
    Floats across = floats_select(live, at->x * 0.5f + ((float)left - 0.5f), (Floats){0});
    Floats down = floats_select(live, at->y * 0.5f + ((float)top - 0.5f), (Floats){0});
    Floats east = across - floats_floor(across), south = down - floats_floor(down);
    Ints corner = ints_from_floats(down) * width + ints_from_floats(across);
    Floats upper = floats_gather(ground, corner), lower = floats_gather(ground + width, corner);
    upper += (floats_gather(ground + 1, corner) - upper) * east;
    lower += (floats_gather(ground + width + 1, corner) - lower) * east;
    at->height = upper + (lower - upper) * south;
    at->pixel = corner + ((south >= 0.5f) & width) + ((east >= 0.5f) & 1);
    at->rise = floats_gather(draft->rise, at->pixel);
}

VECTOR_INLINE int write_live(const Springs *at, Ints live, Spring *springs) {
    int count = 0;
    for (int lane = 0; lane < LANES; lane++) {
        springs[count] =
            (Spring){at->x[lane],     at->y[lane],        at->height[lane], at->rise[lane],
                     at->pixel[lane], at->junction[lane], at->key[lane]};
        count -= live[lane];
    }
    return count;
}

/* The reach that starts at one of the nine junctions round each spring, from the spring. */
typedef struct {
    Floats x, y, east, south;
} Course;

VECTOR_INLINE int cell_around(const Junctions *junctions, int own, int index) {
    return own + (index / 3 - 1) * junctions->cells.width + index % 3 - 1;
}

VECTOR_INLINE Course course_in(const Junctions *junctions, int cell, const Springs *at) {
    return (Course){load(junctions->x + cell) - at->x, load(junctions->y + cell) - at->y,
                    load(junctions->east + cell), load(junctions->south + cell)};
}

VECTOR_INLINE Floats squared_distance(const Course *course, Floats x, Floats y) {
    x -= course->x, y -= course->y;
    Floats length = course->east * course->east + course->south * course->south + 1e-6f;
    Floats along = floats_clamp((x * course->east + y * course->south) / length, 0, 1);
    x -= along * course->east, y -= along * course->south;
    return x * x + y * y;
}

/* Whether a stream to (x, y) would start beside another, or run along it or across it. Two
 * streams in one valley are at different heights, and only the lower can lie on its floor. */
VECTOR_INLINE Ints is_hemmed_in(const Junctions *junctions, int own, const Springs *at, Floats x,
                                Floats y) {
    Ints hemmed = {0};
    for (int i = 0; i < 9; i++) {
        Course course = course_in(junctions, cell_around(junctions, own, i), at);
        hemmed |= squared_distance(&course, (Floats){0}, (Floats){0}) < 2.5f;
        hemmed |= squared_distance(&course, x * 0.5f, y * 0.5f) < 0.7f;
    }
    return hemmed;
}

/* The steepest way down, with a leaning to near junctions, to unused ones, and to meeting a stream
 * from its side. */
VECTOR_INLINE Ints best_junction(const Junctions *junctions, int own, const Springs *at) {
    Floats top = at->height + 0.5f * at->rise, best_score = {0}, best_x = {0}, best_y = {0};
    Ints best = (Ints){0} + NO_WAY_DOWN, alone = (Ints){0} - 1;
    for (int i = 0; i < 9; i++) {
        int cell = cell_around(junctions, own, i);
        Course course = course_in(junctions, cell, at);
        Floats x = course.x, y = course.y, east = course.east, south = course.south;
        Ints flags = (Ints)load(junctions->flags + cell);
        Floats distance = x * x + y * y, along = x * east + y * south;
        Floats most = distance * (east * east + south * south) + 1e-6f;
        Floats aside = floats_select((flags & REACH_HEAD) != 0, most, most - 0.6f * along * along);
        Floats drop = top - load(junctions->z + cell);
        drop = floats_select((flags & REACH_FREE) != 0, drop, drop * 0.4f);
        Floats score = drop * (aside / (most * (distance + 16.0f)));
        Ints better = (distance <= (float)(LONGEST_REACH * LONGEST_REACH)) & (distance > 2.0f) &
                      (score > best_score);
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

int KERNEL(erosion_find_springs)(const Patch *patch, const Draft *draft, const Junctions *junctions,
                                 int row, uint32_t row_key, Spring *springs) {
    int count = 0;
    for (int column = 1; column < junctions->cells.width - 1; column += LANES) {
        int own = row * junctions->cells.width + column;
        Springs at = {.key = keys_of(patch, junctions, column, row_key)};
        Ints across = (ints_sequence() + column) * 256 + (Ints)(at.key & 0xff);
        Ints down = row * 256 + (Ints)(at.key >> 8 & 0xff);
        at.x = junctions->left + floats_from_ints(across) * (SPRING_CELL / 256.0f);
        at.y = junctions->top + floats_from_ints(down) * (SPRING_CELL / 256.0f);
        Floats x = load(junctions->x + own) - at.x, y = load(junctions->y + own) - at.y;
        Ints live = in_zone(patch, junctions, column, &at) & (x * x + y * y >= 10.0f);
        if (!ints_any(live))
            continue;
        survey(patch, draft, live, &at);
        at.junction = best_junction(junctions, own, &at);
        count += write_live(&at, live, springs + count);
    }
    return count;
}

VECTOR_INLINE Floats snap(Floats pixels) {
    return floats_from_ints(ints_from_floats(pixels * 256.0f)) * (1 / 256.0f);
}

/* Drops the springs that have a junction within five pixels. */
VECTOR_INLINE Ints in_the_open(const Junctions *junctions, const Springs *at, Ints live) {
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
        live &= x * x + y * y >= 25.0f;
    }
    return live;
}

int KERNEL(erosion_extend_heads)(const Patch *patch, const Draft *draft, const Junctions *junctions,
                                 int row, uint32_t row_key, Spring *springs) {
    int count = 0;
    for (int column = 1; column < junctions->cells.width - 1; column += LANES) {
        int own = row * junctions->cells.width + column;
        Floats east = load(junctions->east + own), south = load(junctions->south + own);
        Floats scale = (LONGEST_REACH - 0.01f) / floats_sqrt(east * east + south * south + 1e-6f);
        Springs at = {.x = load(junctions->x + own) - snap(east * scale),
                      .y = load(junctions->y + own) - snap(south * scale),
                      .junction = ints_sequence() + own,
                      .key = keys_of(patch, junctions, column, ~row_key)};
        Ints heads = ((Ints)load(junctions->flags + own) & REACH_HEAD) != 0;
        Ints live = in_the_open(junctions, &at, heads & in_zone(patch, junctions, column, &at));
        if (!ints_any(live))
            continue;
        survey(patch, draft, live, &at);
        count += write_live(&at, live & (at.height > load(junctions->z + own)), springs + count);
    }
    return count;
}
