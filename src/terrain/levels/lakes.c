/* Each connected set of wet pixels is one lake. Its rings are found by walking along the sides that
 * part wet pixels from dry ones, with a vertex where the distance from the shore passes 0 between
 * their centres, as in marching squares. */
#include "terrain/levels/lakes.h"

#include "base/scratch.h"

#include <string.h>

enum { FOUND = 16 }; /* beside one bit for each side of a pixel that has been traced */

/* In pixels. A vertex keeps this far from a pixel's centre, so that no two rings touch. */
static const double CLEARANCE = 0.001;

typedef struct {
    int level;
    Rect rect;
    const float *shore, *surface;
    Rect part; /* from the corner of `rect` */
    uint8_t *marks;
    int *members; /* the pixels of one lake */
    Vertex *vertices;
    Path *rings;
} ShoreTracer;

static bool is_inside(const ShoreTracer *tracer, int x, int y) {
    Rect rect = tracer->part;
    return x >= rect.x && y >= rect.y && x < rect.x + rect.width && y < rect.y + rect.height;
}

static float shore_at(const ShoreTracer *tracer, int x, int y) {
    return tracer->shore[y * tracer->rect.width + x];
}

static bool is_wet(const ShoreTracer *tracer, int x, int y) {
    return is_inside(tracer, x, y) && shore_at(tracer, x, y) < 0;
}

static size_t find_members(const ShoreTracer *tracer, int first) {
    int width = tracer->rect.width;
    size_t count = 1;
    tracer->members[0] = first;
    tracer->marks[first] = FOUND;
    for (size_t i = 0; i < count; i++)
        for (int side = 0; side < 4; side++) {
            int x = tracer->members[i] % width + STEP_X[side];
            int y = tracer->members[i] / width + STEP_Y[side];
            if (is_wet(tracer, x, y) && !tracer->marks[y * width + x]) {
                tracer->marks[y * width + x] = FOUND;
                tracer->members[count++] = y * width + x;
            }
        }
    return count;
}

/* Walks along the shore from one side of a wet pixel, and returns the number of vertices. */
static size_t trace_ring(const ShoreTracer *tracer, int x, int y, int side, double level,
                         Vertex *ring) {
    size_t count = 0;
    for (uint8_t *mark; !(*(mark = &tracer->marks[y * tracer->rect.width + x]) & 1 << side);) {
        *mark |= 1 << side;
        int dry_x = x + STEP_X[side], dry_y = y + STEP_Y[side], ahead = (side + 1) % 4;
        double wet = shore_at(tracer, x, y), share = CLEARANCE;
        if (is_inside(tracer, dry_x, dry_y))
            share = CLAMP(wet / (wet - shore_at(tracer, dry_x, dry_y)), CLEARANCE, 1 - CLEARANCE);
        ring[count++] = rect_vertex(tracer->rect, tracer->level, x + 0.5 + share * STEP_X[side],
                                    y + 0.5 + share * STEP_Y[side], level);
        if (!is_wet(tracer, x + STEP_X[ahead], y + STEP_Y[ahead])) {
            side = ahead;
        } else if (is_wet(tracer, dry_x + STEP_X[ahead], dry_y + STEP_Y[ahead])) {
            x = dry_x + STEP_X[ahead];
            y = dry_y + STEP_Y[ahead];
            side = (side + 3) % 4;
        } else {
            x += STEP_X[ahead];
            y += STEP_Y[ahead];
        }
    }
    return count;
}

/* `first` is the lake's first pixel by rows, so its north side is on the outer ring. */
static bool emit_lake(const ShoreTracer *tracer, int first, FeatureSink *sink, Error *error) {
    size_t members = find_members(tracer, first), ring_count = 0;
    int width = tracer->rect.width, deepest = first;
    for (size_t i = 0; i < members; i++)
        if (tracer->shore[tracer->members[i]] < tracer->shore[deepest])
            deepest = tracer->members[i];
    double level = tracer->surface[deepest];

    Vertex *next = tracer->vertices;
    for (size_t i = 0; i < members; i++)
        for (int side = 3; side >= 0; side--) {
            int x = tracer->members[i] % width, y = tracer->members[i] / width;
            size_t count = is_wet(tracer, x + STEP_X[side], y + STEP_Y[side])
                               ? 0
                               : trace_ring(tracer, x, y, side, level, next);
            if (count)
                tracer->rings[ring_count++] = (Path){next, count};
            next += count;
        }
    Property properties[] = {{"kind", "lake", 0}, {"level", NULL, lake_level_rounded(level)}};
    Feature lake = {GEOMETRY_POLYGON,    0, true, tracer->rings, ring_count, properties,
                    COUNT_OF(properties)};
    return sink->add(sink, &lake, error);
}

bool lakes_emit(int level, Rect rect, const float *shore, const float *surface, Rect part,
                FeatureSink *sink, Error *error) {
    part.x -= rect.x;
    part.y -= rect.y;
    ShoreTracer tracer = {level, rect, shore, surface, .part = part};
    size_t wet = 0, sides = 0, pixels = (size_t)rect.width * (size_t)rect.height;
    for (int y = part.y; y < part.y + part.height; y++)
        for (int x = part.x; x < part.x + part.width; x++) {
            if (shore_at(&tracer, x, y) >= 0)
                continue;
            wet++;
            for (int side = 0; side < 4; side++)
                sides += !is_wet(&tracer, x + STEP_X[side], y + STEP_Y[side]);
        }
    if (!wet)
        return true;
    if (!(tracer.marks = scratch_take(pixels, 1, error)) ||
        !(tracer.members = scratch_take(wet, sizeof(int), error)) ||
        !(tracer.vertices = scratch_take(sides, sizeof(Vertex), error)) ||
        !(tracer.rings = scratch_take(sides / 4, sizeof(Path), error)))
        return false;
    memset(tracer.marks, 0, pixels);
    for (int y = part.y; y < part.y + part.height; y++)
        for (int x = part.x, at = y * rect.width + x; x < part.x + part.width; x++, at++)
            if (shore_at(&tracer, x, y) < 0 && !tracer.marks[at] &&
                !emit_lake(&tracer, at, sink, error))
                return false;
    return true;
}
