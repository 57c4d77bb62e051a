/* Rounding each vertex by itself can make a ring touch or cross itself. Snap rounding (Greene and
 * Yao; Hobby) cannot:
 *
 * 1. The unit square round each rounded vertex is hot. Every edge is led through the centres of all
 *    the hot squares that it passes. Edges may then coincide, but none cross.
 * 2. Edges that coincide and run opposite ways bound nothing, and cancel.
 * 3. The rest are joined again, always by the sharpest left turn, which walks round one connected
 *    piece of the inside. Where a walk meets itself, the loop is cut off as a ring of its own.
 * 4. Each hole goes with the smallest outer ring that holds it. */
#include "formats/vector/snap.h"

#include "base/budget.h"
#include "base/scratch.h"

#include <stdlib.h>

enum { UNIT = 1 << SNAP_BITS };
static const size_t NONE = SIZE_MAX;

typedef struct {
    Point from, to;
    bool walked;
    size_t place; /* of the first edge from a point: where the walk has that point, or NONE */
} Edge;

typedef struct {
    Point *hot; /* sorted, without repeats */
    size_t hot_count;
    Edge *edges; /* NULL while they are only counted */
    size_t edge_count;
} Snapper;

static int point_order(Point a, Point b) {
    return a.y != b.y ? (a.y > b.y) - (a.y < b.y) : (a.x > b.x) - (a.x < b.x);
}

static int compare_points(const void *a, const void *b) {
    return point_order(*(const Point *)a, *(const Point *)b);
}

/* The first element that is not before `wanted`, in a sorted array whose elements start with a
 * Point. */
static size_t lower_bound(const void *elements, size_t count, size_t size, Point wanted) {
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        if (compare_points((const char *)elements + middle * size, &wanted) < 0)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static Point rounded(Point fine) {
    return (Point){(fine.x + UNIT / 2) >> SNAP_BITS, (fine.y + UNIT / 2) >> SNAP_BITS};
}

static bool find_hot_squares(Snapper *snapper, const Rings *fine, Error *error) {
    size_t count = 0;
    for (size_t i = 0; i < fine->count; i++)
        count += fine->rings[i].count;
    Point *hot = snapper->hot = scratch_take(count, sizeof *hot, error);
    if (!hot)
        return false;
    count = 0;
    for (const Ring *ring = fine->rings; ring < fine->rings + fine->count; ring++)
        for (size_t i = 0; i < ring->count; i++)
            hot[count++] = rounded(ring->points[i]);
    qsort(hot, count, sizeof *hot, compare_points);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || !points_equal(hot[i], hot[snapper->hot_count - 1]))
            hot[snapper->hot_count++] = hot[i];
    return true;
}

/* Whether the line through a and b passes a square. A line that hits a corner exactly counts as
 * moved by a hair towards +x, and by far less towards +y, as `rounded` moves a point. */
static bool line_passes(Point a, Point b, Point centre) {
    int left = 0;
    for (int i = 0; i < 4; i++) {
        Point corner = {(centre.x + i % 2) * UNIT - UNIT / 2, (centre.y + i / 2) * UNIT - UNIT / 2};
        int64_t turn = points_turn(a, b, corner);
        left += turn ? turn > 0 : b.y != a.y ? b.y > a.y : b.x < a.x;
    }
    return left > 0 && left < 4;
}

/* Adds the edges that stand for the one from a to b, in its order. */
static void lead_edge(Snapper *snapper, Point a, Point b) {
    Point at = rounded(a), last = rounded(b);
    int64_t west = MIN(at.x, last.x), east = MAX(at.x, last.x), down = last.y < at.y ? -1 : 1;
    for (int64_t y = at.y; !points_equal(at, last) && y != last.y + down; y += down) {
        size_t first =
            lower_bound(snapper->hot, snapper->hot_count, sizeof(Point), (Point){west, y});
        size_t end = first;
        while (end < snapper->hot_count && snapper->hot[end].y == y && snapper->hot[end].x <= east)
            end++;
        for (size_t i = first; i < end; i++) {
            Point centre = snapper->hot[b.x < a.x ? first + end - 1 - i : i];
            if (points_equal(centre, at) || !line_passes(a, b, centre))
                continue;
            if (snapper->edges)
                snapper->edges[snapper->edge_count] = (Edge){at, centre, .place = NONE};
            snapper->edge_count++;
            at = centre;
        }
    }
}

static void lead_edges(Snapper *snapper, const Rings *fine) {
    snapper->edge_count = 0;
    for (const Ring *ring = fine->rings; ring < fine->rings + fine->count; ring++)
        for (size_t i = 0; i < ring->count; i++)
            lead_edge(snapper, ring->points[i], ring->points[(i + 1) % ring->count]);
}

static int compare_edges(const void *first, const void *second) {
    const Edge *a = first, *b = second;
    int order = point_order(a->from, b->from);
    return order ? order : point_order(a->to, b->to);
}

static size_t first_edge_from(const Snapper *snapper, Point point) {
    return lower_bound(snapper->edges, snapper->edge_count, sizeof(Edge), point);
}

static bool starts_at(const Snapper *snapper, size_t edge, Point point) {
    return edge < snapper->edge_count && points_equal(snapper->edges[edge].from, point);
}

/* Marks opposite edges as walked, in pairs. */
static void cancel_opposites(Snapper *snapper) {
    Edge *edges = snapper->edges;
    for (Edge *edge = edges; edge < edges + snapper->edge_count; edge++)
        for (size_t i = first_edge_from(snapper, edge->to);
             !edge->walked && starts_at(snapper, i, edge->to); i++)
            if (!edges[i].walked && points_equal(edges[i].to, edge->from))
                edge->walked = edges[i].walked = true;
}

static int side_of(const Edge *edge, Point point) {
    int64_t turn = points_turn(edge->from, edge->to, point);
    return (turn > 0) - (turn < 0);
}

/* As many edges leave a point as reach it, so there is one, even if only the walk's first. */
static Edge *sharpest_left(const Snapper *snapper, const Edge *in, Edge *start) {
    Edge *best = NULL;
    for (size_t i = first_edge_from(snapper, in->to); starts_at(snapper, i, in->to); i++) {
        Edge *edge = &snapper->edges[i];
        if (edge->walked && edge != start)
            continue;
        int gain = best ? side_of(in, edge->to) - side_of(in, best->to) : 1;
        if (gain > 0 || (gain == 0 && side_of(best, edge->to) > 0))
            best = edge;
    }
    return best ? best : start;
}

typedef struct {
    Rings rings;
    Point *free_points;
    size_t *walk; /* the first edge from each of its points */
    size_t length;
} Walker;

/* Makes a ring of the walk's points from `place` on, and takes them off the walk. */
static void cut_loop(const Snapper *snapper, Walker *walker, size_t place) {
    walker->rings.rings[walker->rings.count++] =
        (Ring){walker->free_points, walker->length - place};
    for (size_t i = place; i < walker->length; i++) {
        Edge *edge = &snapper->edges[walker->walk[i]];
        *walker->free_points++ = edge->from;
        edge->place = NONE;
    }
    walker->length = place;
}

static void walk_from(const Snapper *snapper, Walker *walker, Edge *start) {
    Edge *edge = start;
    do {
        size_t first = first_edge_from(snapper, edge->from);
        if (snapper->edges[first].place != NONE)
            cut_loop(snapper, walker, snapper->edges[first].place);
        snapper->edges[first].place = walker->length;
        walker->walk[walker->length++] = first;
        edge->walked = true;
    } while ((edge = sharpest_left(snapper, edge, start)) != start);
    cut_loop(snapper, walker, 0);
}

static int64_t twice_area(const Ring *ring) {
    int64_t sum = 0;
    for (size_t i = 2; i < ring->count; i++)
        sum += points_turn(ring->points[0], ring->points[i - 1], ring->points[i]);
    return sum;
}

/* Tries the middle of the hole's first edge, which lies on no other ring. */
static bool ring_holds(const Ring *ring, const Ring *hole) {
    Point twice = {hole->points[0].x + hole->points[1].x, hole->points[0].y + hole->points[1].y};
    bool inside = false;
    for (size_t i = 0, before = ring->count - 1; i < ring->count; before = i++) {
        Point a = {2 * ring->points[before].x, 2 * ring->points[before].y};
        Point b = {2 * ring->points[i].x, 2 * ring->points[i].y};
        if ((a.y > twice.y) != (b.y > twice.y))
            inside ^= (points_turn(a, b, twice) > 0) == (b.y > a.y);
    }
    return inside;
}

/* Points where rings touch stay. A reader's projection would else move one ring across the other.
 */
static Ring without_straight_points(const Snapper *snapper, Ring ring) {
    Point first = ring.points[0], before = ring.points[ring.count - 1];
    size_t kept = 0;
    for (size_t i = 0; i < ring.count; i++) {
        Point point = ring.points[i];
        if (points_turn(before, point, i + 1 < ring.count ? ring.points[i + 1] : first) != 0 ||
            starts_at(snapper, first_edge_from(snapper, point) + 1, point))
            ring.points[kept++] = point;
        before = point;
    }
    return (Ring){ring.points, kept};
}

static bool group_rings(const Snapper *snapper, const Rings *loose, Rings *grouped, Error *error) {
    size_t count = loose->count;
    int64_t *areas = scratch_take(count, sizeof *areas, error);
    size_t *owners = scratch_take(count, sizeof *owners, error);
    *grouped = (Rings){scratch_take(count, sizeof(Ring), error), 0};
    if (!areas || !owners || !grouped->rings)
        return false;
    for (size_t i = 0; i < count; i++)
        areas[i] = twice_area(&loose->rings[i]);
    for (size_t hole = 0; hole < count; hole++) {
        owners[hole] = NONE;
        for (size_t i = 0; areas[hole] < 0 && i < count; i++)
            if (areas[i] > -areas[hole] &&
                (owners[hole] == NONE || areas[i] < areas[owners[hole]]) &&
                ring_holds(&loose->rings[i], &loose->rings[hole]))
                owners[hole] = i;
        if (!budget_check(error))
            return false;
    }
    for (size_t outer = 0; outer < count; outer++) {
        if (areas[outer] <= 0)
            continue;
        grouped->rings[grouped->count++] = without_straight_points(snapper, loose->rings[outer]);
        for (size_t hole = 0; hole < count; hole++)
            if (owners[hole] == outer)
                grouped->rings[grouped->count++] =
                    without_straight_points(snapper, loose->rings[hole]);
    }
    return true;
}

/* Whether a ring turns left at every point, and goes round only once. */
static bool is_convex(const Ring *ring) {
    int peaks = 0;
    if (ring->count < 3)
        return false;
    Point a = ring->points[ring->count - 2], b = ring->points[ring->count - 1];
    for (size_t i = 0; i < ring->count; a = b, b = ring->points[i++]) {
        Point c = ring->points[i];
        if (points_turn(a, b, c) <= 0)
            return false;
        peaks += point_order(a, b) < 0 && point_order(b, c) > 0;
    }
    return peaks == 1;
}

/* A lone ring that is convex after plain rounding needs no more, and most cells are. Otherwise
 * `snapped` is left empty. */
static bool round_if_convex(const Ring *fine, Rings *snapped, Error *error) {
    Ring ring = {scratch_take(fine->count, sizeof(Point), error), 0};
    *snapped = (Rings){scratch_take(1, sizeof(Ring), error), 0};
    if (!ring.points || !snapped->rings)
        return false;
    for (size_t i = 0; i < fine->count; i++)
        if (!points_equal(rounded(fine->points[i]), rounded(fine->points[(i + 1) % fine->count])))
            ring.points[ring.count++] = rounded(fine->points[i]);
    if (is_convex(&ring))
        snapped->rings[snapped->count++] = ring;
    return true;
}

bool snap_polygon(const Rings *fine, Rings *snapped, Error *error) {
    *snapped = (Rings){0};
    if (fine->count == 1 && !round_if_convex(fine->rings, snapped, error))
        return false;
    if (snapped->count)
        return true;
    Snapper snapper = {0};
    if (!find_hot_squares(&snapper, fine, error))
        return false;
    lead_edges(&snapper, fine);
    size_t count = snapper.edge_count;
    Walker walker = {.rings = {scratch_take(count, sizeof(Ring), error), 0},
                     .free_points = scratch_take(count, sizeof(Point), error),
                     .walk = scratch_take(count, sizeof(size_t), error)};
    snapper.edges = scratch_take(count, sizeof(Edge), error);
    if (!walker.rings.rings || !walker.free_points || !walker.walk || !snapper.edges)
        return false;
    lead_edges(&snapper, fine);
    qsort(snapper.edges, count, sizeof(Edge), compare_edges);
    cancel_opposites(&snapper);
    for (size_t i = 0; i < count; i++)
        if (!snapper.edges[i].walked)
            walk_from(&snapper, &walker, &snapper.edges[i]);
    return group_rings(&snapper, &walker.rings, snapped, error);
}
