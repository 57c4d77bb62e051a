/* A drawn range is one of the planet's young belts (tectonics/belts.c), seen at the scale that
 * gives it the drawn width. A long line becomes several belts that overlap. */
#include "terrain/sketch/ranges.h"

#include "base/budget.h"
#include "terrain/tectonics/belts.h"

static const float BELT_WIDTH_KM = 460, STEP_KM = 130;
/* A belt's height is that of its higher parts' mean, which lies this far up to the crest. */
static const float MEAN_SHARE = 0.82f;
enum { PIECE_STEPS = 48, OVERLAP_STEPS = 5 };

_Static_assert((int)DRAWING_PIXELS <= (int)BATCH_POINTS, "a row must fit a batch");

/* The point `distance` pixels along a line, which runs straight on past its ends. */
static Vector3 point_along(const PlanePoint *points, int count, float distance) {
    Vector3 at = {points->x, points->y, 0}, heading = {1, 0, 0};
    for (int i = 1; i < count; i++) {
        Vector3 next = {points[i].x, points[i].y, 0};
        float length = vector_distance(at, next);
        if (length == 0)
            continue;
        heading = vector_unit(vector_plus(next, at, -1));
        if (distance <= length)
            break;
        distance -= length;
        at = next;
    }
    return vector_plus(at, heading, distance);
}

static void merge_row(const Belt *belt, PointBatch *batch, int first, float km,
                      const Ranges *ranges) {
    enum { UPLIFT, FIRM, OROGENY, FOLDING, UNUSED, COUNT };
    float row[COUNT][BATCH_POINTS];
    for (int kind = 0; kind < COUNT; kind++)
        for (int i = 0; i < batch->count; i++)
            row[kind][i] = 0;
    Crust crust = {.uplift = row[UPLIFT],
                   .firm = row[FIRM],
                   .orogeny = row[OROGENY],
                   .folding = row[FOLDING],
                   .sunk = row[UNUSED],
                   .volcanism = row[UNUSED]};
    belt_raise(belt, batch, &crust);
    const Plane *planes[] = {&ranges->uplift, &ranges->firm, &ranges->orogeny, &ranges->folding};
    for (int kind = 0; kind < UNUSED; kind++) {
        float *values = planes[kind]->values + first, scale = kind == FIRM ? 1 / km : 1;
        for (const int *cell = batch->cells; cell < batch->cells + batch->count; cell++)
            values[*cell] = MAX(values[*cell], row[kind][*cell] * scale);
    }
}

/* `km` is the size of a pixel as the belt sees it. */
static void raise_belt(const Belt *belt, float km, const Ranges *ranges) {
    float reach = belt_reach(belt);
    PointBatch batch;
    for (int y = 0; y < DRAWING_PIXELS; y++) {
        float south = ((float)y + 0.5f) * km, west = INFINITY, east = -INFINITY;
        for (const Waypoint *point = belt->curve; point < belt->curve + belt->point_count;
             point++) {
            if (fabsf(point->at.y - south) < reach) {
                west = MIN(west, point->at.x - reach);
                east = MAX(east, point->at.x + reach);
            }
        }
        int first = (int)CLAMP(west / km, 0, DRAWING_PIXELS);
        batch.count = (int)CLAMP(east / km + 1, 0, DRAWING_PIXELS) - first;
        for (int i = 0; i < batch.count; i++) {
            batch_set(&batch, i, (Vector3){((float)(first + i) + 0.5f) * km, south, 0});
            batch.cells[i] = i;
        }
        if (batch.count > 0)
            merge_row(belt, &batch, y * DRAWING_PIXELS + first, km, ranges);
    }
}

static bool raise_range(const Drawing *drawing, const Shape *shape, uint64_t key,
                        const Ranges *ranges, Error *error) {
    const PlanePoint *points = drawing->points + shape->first;
    /* A belt tapers, so it starts a little before its line and ends a little after. */
    float km = BELT_WIDTH_KM / shape->width, extra = 0.4f * shape->width;
    float length = shape_length(drawing, shape) + 2 * extra;
    int steps = (int)(length * km / STEP_KM) + 1;
    float step = length / (float)steps;
    for (int first = 0; first == 0 || first + OVERLAP_STEPS < steps; first += PIECE_STEPS) {
        Belt belt = {BELT_DRAWN,
                     .point_count = MIN(steps - first, PIECE_STEPS + OVERLAP_STEPS) + 1,
                     .width = BELT_WIDTH_KM,
                     .height = shape->height * MEAN_SHARE,
                     .maturity = 1,
                     .key = hash_combine(key, (uint64_t)first)};
        for (int i = 0; i < belt.point_count; i++) {
            float along = (float)(first + i) * step - extra;
            Vector3 before = point_along(points, shape->count, along - step);
            Vector3 after = point_along(points, shape->count, along + step);
            Vector3 ahead = vector_unit(vector_plus(after, before, -1));
            belt.curve[i] = (Waypoint){vector_scaled(point_along(points, shape->count, along), km),
                                       ahead,
                                       {ahead.y, -ahead.x, 0},
                                       (float)i * step * km};
        }
        raise_belt(&belt, km, ranges);
        if (!budget_check(error))
            return false;
    }
    return true;
}

bool ranges_raise(Ranges *ranges, const Drawing *drawing, uint64_t key, Error *error) {
    Plane *planes[] = {&ranges->uplift, &ranges->firm, &ranges->orogeny, &ranges->folding};
    for (size_t i = 0; i < COUNT_OF(planes); i++)
        if (!plane_take(planes[i], DRAWING_PIXELS, DRAWING_PIXELS, error))
            return false;
    uint64_t number = 0;
    for (const Shape *shape = drawing->shapes; shape < drawing->shapes + drawing->shape_count;
         shape++)
        if (shape->kind == SHAPE_RANGE &&
            !raise_range(drawing, shape, hash_combine(key, number++), ranges, error))
            return false;
    return true;
}
