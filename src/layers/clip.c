/* A line is cut segment by segment. A polygon is cut by each of the box's sides in turn: its rings
 * break into chains where they cross the side, and the chains are joined again along it, as in
 * Weiler and Atherton's method. */
#include "layers/clip.h"

#include "base/budget.h"
#include "base/scratch.h"

#include <math.h>
#include <stdlib.h>

/* One of the box's four sides. */
typedef struct {
    bool vertical;
    double place, inward; /* its x or y, and the sign of the way in from there */
} Side;

/* Paths in scratch memory. The last may be under construction. */
typedef struct {
    Path *paths;
    size_t count;
    Vertex *next;
} Paths;

static double across(const Side *side, Vertex vertex) {
    return side->vertical ? vertex.x : vertex.y;
}

static double depth_inside(const Side *side, Vertex vertex) {
    return (across(side, vertex) - side->place) * side->inward;
}

/* The same whichever way the segment runs, and whichever way is in. */
static Vertex crossing(const Side *side, Vertex a, Vertex b) {
    Vertex low = across(side, a) < across(side, b) ? a : b;
    Vertex high = across(side, a) < across(side, b) ? b : a;
    double t = (side->place - across(side, low)) / (across(side, high) - across(side, low));
    if (t == 1)
        return high;
    return (Vertex){side->vertical ? side->place : low.x + (high.x - low.x) * t,
                    side->vertical ? low.y + (high.y - low.y) * t : side->place,
                    low.z + (high.z - low.z) * t};
}

static bool same_place(Vertex a, Vertex b) {
    return a.x == b.x && a.y == b.y;
}

static bool paths_take(Paths *paths, size_t most_paths, size_t most_vertices, Error *error) {
    *paths = (Paths){.paths = scratch_take(most_paths, sizeof(Path), error),
                     .next = scratch_take(most_vertices, sizeof(Vertex), error)};
    return paths->paths && paths->next;
}

static Path *paths_begin(Paths *paths) {
    paths->paths[paths->count] = (Path){paths->next, 0};
    return &paths->paths[paths->count++];
}

/* Adds to the last path, unless that ends here already. */
static void paths_extend(Paths *paths, Vertex vertex) {
    Path *path = &paths->paths[paths->count - 1];
    if (path->count == 0 || !same_place(paths->next[-1], vertex)) {
        *paths->next++ = vertex;
        path->count++;
    }
}

/* The sides are west, east, south and north. */
static bool is_within(const Side sides[4], Vertex vertex) {
    return (vertex.x > sides[0].place) & (vertex.x < sides[1].place) & (vertex.y > sides[2].place) &
           (vertex.y < sides[3].place);
}

/* False if nothing is left. Each cut is of the whole segment, so that none depends on another. */
static bool cut_segment(const Side sides[4], Vertex ends[2]) {
    Vertex a = ends[0], b = ends[1];
    bool whole = is_within(sides, a) && is_within(sides, b);
    for (const Side *side = sides; !whole && side < sides + 4; side++) {
        bool first_out = depth_inside(side, ends[0]) < 0,
             last_out = depth_inside(side, ends[1]) < 0;
        if (first_out && last_out)
            return false;
        if (first_out || last_out)
            ends[last_out] = crossing(side, a, b);
    }
    return !same_place(ends[0], ends[1]);
}

static bool clip_line(const Side sides[4], const Path *line, Paths *parts, Error *error) {
    if (!paths_take(parts, line->count, 2 * line->count, error))
        return false;
    for (size_t i = 1; i < line->count; i++) {
        Vertex ends[2] = {line->vertices[i - 1], line->vertices[i]};
        if (!cut_segment(sides, ends))
            continue;
        if (parts->count == 0 || !same_place(parts->next[-1], ends[0])) {
            paths_begin(parts);
            paths_extend(parts, ends[0]);
        }
        paths_extend(parts, ends[1]);
    }
    return true;
}

/* Adds to `chains` each stretch of a ring that lies inside. False if all of it does. */
static bool break_ring(const Side *side, const Path *ring, Paths *chains) {
    size_t start = 0;
    while (start < ring->count && depth_inside(side, ring->vertices[start]) > 0)
        start++;
    if (start == ring->count)
        return false;
    Vertex from = ring->vertices[start];
    for (size_t i = 1; i <= ring->count; i++) {
        Vertex to = ring->vertices[(start + i) % ring->count];
        bool was_in = depth_inside(side, from) > 0, is_in = depth_inside(side, to) > 0;
        if (is_in && !was_in)
            paths_begin(chains);
        if (is_in != was_in)
            paths_extend(chains, crossing(side, from, to));
        if (is_in)
            paths_extend(chains, to);
        from = to;
    }
    return true;
}

typedef struct {
    double along; /* the side */
    size_t chain;
} ChainEnd;

static int compare_ends(const void *first, const void *second) {
    const ChainEnd *a = first, *b = second;
    return a->along != b->along ? (a->along > b->along ? 1 : -1)
                                : (a->chain > b->chain) - (a->chain < b->chain);
}

/* Along a side, rings leave and enter by turns, so the nth exit leads to the nth entry. That splits
 * a concave polygon into its true parts, with no edges doubled along the side. */
static bool join_chains(const Side *side, const Paths *chains, Paths *rings, Error *error) {
    size_t count = chains->count;
    ChainEnd *entries = scratch_take(2 * count, sizeof *entries, error);
    size_t *following = scratch_take(count, sizeof *following, error);
    if (!entries || !following)
        return false;
    ChainEnd *exits = entries + count;
    for (size_t i = 0; i < count; i++) {
        const Vertex *first = chains->paths[i].vertices, *last = first + chains->paths[i].count - 1;
        entries[i] = (ChainEnd){side->vertical ? first->y : first->x, i};
        exits[i] = (ChainEnd){side->vertical ? last->y : last->x, i};
    }
    qsort(entries, count, sizeof *entries, compare_ends);
    qsort(exits, count, sizeof *exits, compare_ends);
    for (size_t i = 0; i < count; i++)
        following[exits[i].chain] = entries[i].chain;

    const size_t used = SIZE_MAX;
    for (size_t first = 0; first < count; first++) {
        if (following[first] == used)
            continue;
        Path *ring = paths_begin(rings);
        for (size_t chain = first, next; (next = following[chain]) != used; chain = next) {
            following[chain] = used;
            for (size_t i = 0; i < chains->paths[chain].count; i++)
                paths_extend(rings, chains->paths[chain].vertices[i]);
        }
        ring->count -= same_place(ring->vertices[0], rings->next[-1]);
    }
    return true;
}

static bool cut_rings(const Side *side, Paths *rings, Error *error) {
    size_t count = paths_vertex_count(rings->paths, rings->count);
    Paths chains, kept;
    if (!paths_take(&chains, count, 2 * count, error) ||
        !paths_take(&kept, rings->count + count, 2 * count, error))
        return false;
    for (size_t i = 0; i < rings->count; i++)
        if (!break_ring(side, &rings->paths[i], &chains))
            kept.paths[kept.count++] = rings->paths[i];
    *rings = kept;
    return join_chains(side, &chains, rings, error);
}

static bool wind_rings(const Feature *polygon, Paths *rings, Error *error) {
    if (!paths_take(rings, polygon->path_count,
                    paths_vertex_count(polygon->paths, polygon->path_count), error))
        return false;
    for (size_t i = 0; i < polygon->path_count; i++) {
        const Path *ring = &polygon->paths[i];
        bool reversed = (ring_area(ring) > 0) != (i == 0);
        paths_begin(rings);
        for (size_t v = 0; v < ring->count; v++)
            paths_extend(rings, ring->vertices[reversed ? ring->count - 1 - v : v]);
    }
    return true;
}

static bool ring_holds(const Path *ring, Vertex point) {
    bool inside = false;
    for (size_t i = 0, before = ring->count - 1; i < ring->count; before = i++) {
        Vertex a = ring->vertices[before], b = ring->vertices[i];
        if ((a.y > point.y) != (b.y > point.y))
            inside ^= point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y);
    }
    return inside;
}

/* Puts each hole after the ring that holds it, and drops rings with no area. */
static bool group_rings(Paths *rings, Error *error) {
    Path *grouped = scratch_take(rings->count, sizeof *grouped, error);
    double *areas = scratch_take(rings->count, sizeof *areas, error);
    if (!grouped || !areas)
        return false;
    for (size_t i = 0; i < rings->count; i++)
        areas[i] = ring_area(&rings->paths[i]);
    size_t count = 0;
    for (size_t outer = 0; outer < rings->count; outer++) {
        if (areas[outer] <= 0)
            continue;
        grouped[count++] = rings->paths[outer];
        for (size_t hole = 0; hole < rings->count; hole++) {
            if (areas[hole] >= 0)
                continue;
            /* A hole may touch its ring at a vertex, but not along an edge. */
            const Vertex *v = rings->paths[hole].vertices;
            Vertex middle = {(v[0].x + v[1].x) / 2, (v[0].y + v[1].y) / 2, 0};
            if (ring_holds(&rings->paths[outer], middle)) {
                grouped[count++] = rings->paths[hole];
                areas[hole] = 0;
            }
        }
    }
    *rings = (Paths){.paths = grouped, .count = count};
    return true;
}

static bool clip_polygon(const Side sides[4], const Feature *polygon, Paths *rings, Error *error) {
    bool ok = wind_rings(polygon, rings, error);
    bool whole = true;
    for (size_t i = 0; i < polygon->paths->count; i++)
        whole &= is_within(sides, polygon->paths->vertices[i]);
    for (const Side *side = sides; ok && !whole && side < sides + 4; side++)
        ok = cut_rings(side, rings, error);
    return ok && group_rings(rings, error);
}

static bool add_feature(FeatureSink *sink, const Feature *feature, Error *error) {
    Clipper *clipper = (Clipper *)sink;
    if (!budget_check(error))
        return false;
    if (feature->geometry == GEOMETRY_POINT)
        return clipper->next->add(clipper->next, feature, error);
    const Extent *box = &clipper->box;
    const Side sides[4] = {{true, box->west, 1},
                           {true, box->east, -1},
                           {false, box->south, 1},
                           {false, box->north, -1}};
    ScratchMark mark = scratch_mark();
    Paths parts;
    bool ok = feature->geometry == GEOMETRY_LINE ? clip_line(sides, feature->paths, &parts, error)
                                                 : clip_polygon(sides, feature, &parts, error);
    if (ok && parts.count > 0) {
        Feature clipped = *feature;
        clipped.paths = parts.paths;
        clipped.path_count = parts.count;
        ok = clipper->next->add(clipper->next, &clipped, error);
    }
    scratch_release(mark);
    return ok;
}

Clipper clipper_make(Extent box, FeatureSink *next) {
    return (Clipper){{add_feature}, box, next};
}
