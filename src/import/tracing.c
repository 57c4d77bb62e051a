/* A ring follows the cracks between a patch's pixels and the others, with the patch on its right.
 *
 * For ranges, a patch is thinned to its skeleton: pixels go from the edge inwards, unless that
 * would cut it or shorten a line. The longest path through a skeleton is a range. What is left of
 * the skeleton gives the branches in the same way, if they reach well out of the ranges so far. */
#include "import/tracing.h"

#include "base/budget.h"
#include "base/scratch.h"

#include <math.h>
#include <string.h>

/* Anything smaller is a speck: a share of the picture's area. */
static const float LEAST_AREA = 6e-5f, LEAST_RANGE_AREA = 4e-4f;

static int point_count(const Tracing *tracing) {
    return (int)(tracing->points.size / sizeof(PlanePoint));
}

static void add_point(Tracing *tracing, float x, float y) {
    buffer_append(&tracing->points, &(PlanePoint){x, y}, sizeof(PlanePoint));
}

/* Keeps or drops the points since the shape's first. */
static void end_trace(Tracing *tracing, Trace trace, bool keep) {
    trace.shape.count = point_count(tracing) - trace.shape.first;
    if (keep)
        buffer_append(&tracing->traces, &trace, sizeof trace);
    else
        tracing->points.size = (size_t)trace.shape.first * sizeof(PlanePoint);
}

static bool is_set(const Plane *plane, int x, int y) {
    return x >= 0 && y >= 0 && x < plane->width && y < plane->height &&
           plane->values[y * plane->width + x] > 0;
}

/* Walks from the top edge of a pixel, and returns the area within: negative for a hole. */
static float follow_ring(Tracing *tracing, const Plane *plane, int start_x, int start_y,
                         uint8_t *seen) {
    int x = start_x, y = start_y, east = 1, south = 0, area = 0;
    do {
        /* The pixel (x, y) is on the right, and the crack runs along its side. */
        seen[y * plane->width + x] |= east == 1;
        add_point(tracing, (float)x + 0.5f + 0.5f * (float)south,
                  (float)y + 0.5f - 0.5f * (float)east);
        area += south * (x + (south > 0));
        int turned_east = south, turned_south = -east;
        if (!is_set(plane, x + east, y + south)) {
            east = -turned_east;
            south = -turned_south;
        } else if (is_set(plane, x + east + turned_east, y + south + turned_south)) {
            x += east + turned_east;
            y += south + turned_south;
            east = turned_east;
            south = turned_south;
        } else {
            x += east;
            y += south;
        }
    } while (x != start_x || y != start_y || east != 1);
    return (float)area;
}

bool trace_rings(Tracing *tracing, const Plane *plane, ShapeKind kind, float height, Error *error) {
    ScratchMark mark = scratch_mark();
    uint8_t *seen = scratch_take((size_t)plane_count(plane), 1, error);
    if (!seen)
        return false;
    memset(seen, 0, (size_t)plane_count(plane));
    for (int y = 0; y < plane->height; y++) {
        for (int x = 0; x < plane->width; x++) {
            if (seen[y * plane->width + x] || !is_set(plane, x, y) || is_set(plane, x, y - 1))
                continue;
            int first = point_count(tracing);
            float area = follow_ring(tracing, plane, x, y, seen);
            Trace trace = {{area > 0 ? kind : SHAPE_LAKE, first, .height = height}, fabsf(area)};
            end_trace(tracing, trace,
                      trace.area > LEAST_AREA * (float)plane_count(plane) &&
                          (area > 0 || kind == SHAPE_COAST));
        }
    }
    scratch_release(mark);
    return buffer_ok(&tracing->points, error) && buffer_ok(&tracing->traces, error) &&
           budget_check(error);
}

/* Round a pixel, from the east. */
static const int AROUND[8][2] = {{1, 0},  {1, 1},   {0, 1},  {-1, 1},
                                 {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};

/* Whether a pixel's neighbours are one group without it (Yokoi's number), and more than one. */
static bool can_go(const Plane *skeleton, int at) {
    bool set[8];
    int count = 0, groups = 0;
    for (int i = 0; i < 8; i++)
        count += set[i] = is_set(skeleton, at % skeleton->width + AROUND[i][0],
                                 at / skeleton->width + AROUND[i][1]);
    for (int i = 0; i < 8; i += 2)
        groups += !set[i] && (set[i + 1] || set[(i + 2) % 8]);
    return groups == 1 && count > 1;
}

typedef struct {
    Plane depth;    /* inside the patches */
    Plane skeleton; /* 1 where it is still to be traced */
    Plane covered;  /* by the ranges so far */
    int *queue, *from;
} Skeleton;

/* Searches outwards from a pixel, and returns the furthest. `from` then leads back from it. */
static int furthest_from(const Skeleton *s, int start) {
    int width = s->skeleton.width, count = 1;
    s->queue[0] = s->from[start] = start;
    s->skeleton.values[start] = 0;
    for (int head = 0; head < count; head++) {
        int at = s->queue[head];
        for (int i = 0; i < 8; i++) {
            if (!is_set(&s->skeleton, at % width + AROUND[i][0], at / width + AROUND[i][1]))
                continue;
            int next = s->queue[count++] = at + AROUND[i][1] * width + AROUND[i][0];
            s->skeleton.values[next] = 0;
            s->from[next] = at;
        }
    }
    for (int i = 0; i < count; i++)
        s->skeleton.values[s->queue[i]] = 1;
    return s->queue[count - 1];
}

static void cover_disc(const Plane *covered, int at, float radius) {
    int x = at % covered->width, y = at / covered->width, reach = (int)radius;
    for (int row = MAX(y - reach, 0); row <= MIN(y + reach, covered->height - 1); row++) {
        int half = (int)sqrtf(radius * radius - (float)((row - y) * (row - y)));
        for (int column = MAX(x - half, 0); column <= MIN(x + half, covered->width - 1); column++)
            covered->values[row * covered->width + column] = 1;
    }
}

/* Takes the longest path through the part of the skeleton that holds a pixel. */
static void trace_path(Tracing *tracing, const Skeleton *s, int pixel) {
    int end = furthest_from(s, furthest_from(s, pixel)), length = 0, width = s->depth.width;
    float area = 0, squares = 0, fresh = 0;
    for (int at = end; s->skeleton.values[at] > 0; at = s->from[at]) {
        s->skeleton.values[s->queue[length++] = at] = 0;
        area += 2 * s->depth.values[at];
        squares += 4 * s->depth.values[at] * s->depth.values[at];
        fresh += 1 - s->covered.values[at];
    }
    /* Wide parts count for more, since a skeleton also runs thinly into every corner. */
    float across = squares / area;
    Trace trace = {{SHAPE_RANGE, point_count(tracing), .height = NAN, .width = across},
                   area + across * across};
    bool keep = (fresh == (float)length || fresh > 1.5f * across) &&
                trace.area > LEAST_RANGE_AREA * (float)plane_count(&s->depth);
    for (int i = 0; keep && i < length; i++) {
        int at = s->queue[i], y = at / width;
        if (s->depth.values[at] > across / 4)
            add_point(tracing, (float)(at % width) + 0.5f, (float)y + 0.5f);
        if (i % 4 == 0)
            cover_disc(&s->covered, at, 1.5f * s->depth.values[at] + 4);
    }
    if (keep && point_count(tracing) == trace.shape.first + 1) {
        PlanePoint only = ((const PlanePoint *)tracing->points.data)[trace.shape.first];
        add_point(tracing, only.x + 1, only.y);
    }
    end_trace(tracing, trace, keep);
}

bool trace_ranges(Tracing *tracing, const Plane *plane, Error *error) {
    Skeleton s;
    size_t count = (size_t)plane_count(plane);
    if (!plane_copy(&s.depth, plane, error) || !plane_copy(&s.skeleton, plane, error) ||
        !plane_take(&s.covered, plane->width, plane->height, error) ||
        !plane_signed_distance(&s.depth, NULL, error))
        return false;
    /* A patch that runs off the picture ends there too. */
    for (int i = 0; i < (int)count; i++) {
        int x = i % plane->width, y = i / plane->width;
        int inside = MIN(MIN(x + 1, plane->width - x), MIN(y + 1, plane->height - y));
        s.depth.values[i] = MIN(s.depth.values[i], (float)inside);
    }
    if (!(s.queue = plane_order(&s.depth, error)) ||
        !(s.from = scratch_take(count, sizeof(int), error)))
        return false;
    for (int pass = 0; pass < 2; pass++)
        for (const int *at = s.queue; at < s.queue + count; at++)
            if (s.skeleton.values[*at] > 0 && can_go(&s.skeleton, *at))
                s.skeleton.values[*at] = 0;
    for (int i = 0; i < (int)count; i++) {
        while (s.skeleton.values[i] > 0) {
            trace_path(tracing, &s, i);
            if (!budget_check(error))
                return false;
        }
    }
    return buffer_ok(&tracing->points, error) && buffer_ok(&tracing->traces, error);
}

void tracing_free(Tracing *tracing) {
    buffer_free(&tracing->traces);
    buffer_free(&tracing->points);
}
