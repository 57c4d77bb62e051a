/* Polygons on a grid of whole numbers. */
#pragma once

#include "base/error.h"

/* Positions come in with this many bits of fraction, and must be within 2^14 whole units of 0. */
enum { SNAP_BITS = 15 };

typedef struct {
    int64_t x, y;
} Point;

/* Its last point does not repeat its first. */
typedef struct {
    Point *points;
    size_t count;
} Ring;

typedef struct {
    Ring *rings;
    size_t count;
} Rings;

/* Twice the signed area of a triangle: positive where the way from a through b to c turns as the
 * x axis turns into the y axis. That way is called left here. */
static inline int64_t points_turn(Point a, Point b, Point c) {
    return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

static inline bool points_equal(Point a, Point b) {
    return a.x == b.x && a.y == b.y;
}

/* Rounds rings that do not cross, and that have the inside on their left, to whole units. The
 * result, in scratch memory, is a valid multipolygon by the OGC's rules: each outer ring followed
 * by its holes, wound as they came. Parts thinner than a unit vanish, and such gaps close. */
bool snap_polygon(const Rings *fine, Rings *snapped, Error *error);
