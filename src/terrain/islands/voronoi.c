/* Sites are placed by dart throwing: a random one is kept unless it crowds another.
 *
 * Each cell is cut out of the square by the sites around it, nearest buckets first. The sites are
 * evenly spread, so a cell takes constant time, and the graph linear time. */
#include "terrain/islands/voronoi.h"

#include "base/budget.h"
#include "base/hash.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* No two sites are nearer than this share of their mean spacing. They could not be placed at all
 * beyond 0.83, and that is slow to approach. */
static const double LEAST_GAP = 0.65;

/* A planar graph has fewer than three edges a vertex. */
enum { NEIGHBOURS_PER_CELL = 6 };

/* A few sites can happen to leave no room. After this many misses in a row, the gap shrinks by one
 * of its parts. */
enum { PATIENCE = 1000, GAP_PARTS = 8 };

enum { CELLS_PER_CHECK = 1024 }; /* of the budget */

static int64_t squared_distance(VoronoiSite a, VoronoiSite b) {
    int64_t x = a.x - b.x, y = a.y - b.y;
    return x * x + y * y;
}

static int buckets_across(uint32_t cell_count) {
    return (int)ceil(sqrt(cell_count));
}

static int bucket_of(const Voronoi *graph, VoronoiSite site) {
    return voronoi_bucket(graph, site.y) * graph->buckets_across + voronoi_bucket(graph, site.x);
}

/* Sites while they are being placed. No more than four that keep their gap fit in a bucket. */
typedef struct {
    VoronoiSite sites[4];
    uint32_t count;
} Bucket;

static bool has_room(const Voronoi *graph, const Bucket *buckets, VoronoiSite site, int32_t gap) {
    int west = voronoi_bucket(graph, MAX(site.x - gap, 0));
    int east = voronoi_bucket(graph, MIN(site.x + gap, VORONOI_SIDE));
    int south = voronoi_bucket(graph, MIN(site.y + gap, VORONOI_SIDE));
    for (int row = voronoi_bucket(graph, MAX(site.y - gap, 0)); row <= south; row++) {
        for (int column = west; column <= east; column++) {
            const Bucket *bucket = &buckets[row * graph->buckets_across + column];
            for (uint32_t i = 0; i < bucket->count; i++)
                if (squared_distance(site, bucket->sites[i]) < (int64_t)gap * gap)
                    return false;
        }
    }
    return true;
}

static bool place_sites(Voronoi *graph, uint64_t random, Error *error) {
    size_t bucket_count = (size_t)graph->buckets_across * (size_t)graph->buckets_across;
    Bucket *buckets = allocate(bucket_count, sizeof *buckets, error);
    if (!buckets)
        return false;
    int32_t gap = (int32_t)(LEAST_GAP * VORONOI_SIDE / sqrt(graph->cell_count));
    bool ok = true;
    for (uint32_t placed = 0, misses = 0; ok && placed < graph->cell_count;) {
        uint64_t bits = random_next(&random);
        VoronoiSite site = {(int32_t)(bits >> 34), (int32_t)(bits % VORONOI_SIDE)};
        Bucket *bucket = &buckets[bucket_of(graph, site)];
        if (bucket->count < COUNT_OF(bucket->sites) && has_room(graph, buckets, site, gap)) {
            bucket->sites[bucket->count++] = site;
            ok = ++placed % CELLS_PER_CHECK != 0 || budget_check(error);
            misses = 0;
        } else if (++misses % PATIENCE == 0) {
            gap -= gap / GAP_PARTS;
        }
    }
    for (size_t i = 0; i < bucket_count; i++) {
        uint32_t start = graph->bucket_starts[i];
        memcpy(graph->sites + start, buckets[i].sites, buckets[i].count * sizeof(VoronoiSite));
        graph->bucket_starts[i + 1] = start + buckets[i].count;
    }
    free(buckets);
    return ok;
}

/* A square of buckets, cut to those that exist. */
typedef struct {
    int west, north, east, south;
} BucketBlock;

static BucketBlock block_around(const Voronoi *graph, VoronoiSite point, int ring) {
    int column = voronoi_bucket(graph, point.x), row = voronoi_bucket(graph, point.y);
    int last = graph->buckets_across - 1;
    return (BucketBlock){MAX(column - ring, 0), MAX(row - ring, 0), MIN(column + ring, last),
                         MIN(row + ring, last)};
}

/* No site outside the block is nearer than this to a point inside it. */
static double clearance(const Voronoi *graph, BucketBlock block, VoronoiSite point) {
    double bucket = (VORONOI_SIDE + 1.0) / graph->buckets_across, gap = INFINITY;
    int last = graph->buckets_across - 1;
    gap = block.west > 0 ? MIN(gap, point.x - block.west * bucket) : gap;
    gap = block.north > 0 ? MIN(gap, point.y - block.north * bucket) : gap;
    gap = block.east < last ? MIN(gap, (block.east + 1) * bucket - point.x) : gap;
    gap = block.south < last ? MIN(gap, (block.south + 1) * bucket - point.y) : gap;
    return gap - 1;
}

uint32_t voronoi_find(const Voronoi *graph, VoronoiSite point) {
    for (int ring = 1;; ring++) {
        BucketBlock block = block_around(graph, point, ring);
        int64_t least = INT64_MAX;
        uint32_t nearest = 0;
        for (int row = block.north; row <= block.south; row++) {
            const uint32_t *starts = graph->bucket_starts + row * graph->buckets_across;
            for (uint32_t cell = starts[block.west]; cell < starts[block.east + 1]; cell++) {
                int64_t distance = squared_distance(point, graph->sites[cell]);
                nearest = distance < least ? cell : nearest;
                least = MIN(distance, least);
            }
        }
        double clear = clearance(graph, block, point);
        if ((double)least < clear * clear)
            return nearest;
    }
}

/* Cells are convex, so all between two points of a cell is that cell. */
static void find_between(const Voronoi *graph, const int32_t *xs, int first, int last, int32_t y,
                         uint32_t *cells) {
    if (cells[first] == cells[last]) {
        for (int i = first + 1; i < last; i++)
            cells[i] = cells[first];
    } else if (last - first > 1) {
        int middle = (first + last) / 2;
        cells[middle] = voronoi_find(graph, (VoronoiSite){xs[middle], y});
        find_between(graph, xs, first, middle, y, cells);
        find_between(graph, xs, middle, last, y, cells);
    }
}

void voronoi_find_along(const Voronoi *graph, const int32_t *xs, int count, int32_t y,
                        uint32_t *cells) {
    cells[0] = voronoi_find(graph, (VoronoiSite){xs[0], y});
    cells[count - 1] = voronoi_find(graph, (VoronoiSite){xs[count - 1], y});
    find_between(graph, xs, 0, count - 1, y, cells);
}

typedef struct {
    CellCorner *corners;
    int count;
    double reach_squared; /* a site this far away cannot cut it */
} Polygon;

/* Keeps the part nearer to the origin than to the neighbour at (x, y). */
static void cut(Polygon *polygon, double x, double y, int32_t neighbour) {
    double squared = x * x + y * y, beyond[MAX_CELL_CORNERS];
    if (squared >= polygon->reach_squared)
        return;
    bool touched = false;
    for (int i = 0; i < polygon->count; i++) {
        beyond[i] = polygon->corners[i].x * x + polygon->corners[i].y * y - squared / 2;
        touched |= beyond[i] > 0;
    }
    if (!touched)
        return;

    CellCorner kept[2 * MAX_CELL_CORNERS];
    int count = 0;
    for (int i = 0; i < polygon->count; i++) {
        int next = i + 1 < polygon->count ? i + 1 : 0;
        CellCorner from = polygon->corners[i], to = polygon->corners[next];
        if (beyond[i] <= 0)
            kept[count++] = from;
        if ((beyond[i] > 0) != (beyond[next] > 0)) {
            double t = beyond[i] / (beyond[i] - beyond[next]);
            kept[count++] = (CellCorner){from.x + (to.x - from.x) * t, from.y + (to.y - from.y) * t,
                                         beyond[i] > 0 ? from.neighbour : neighbour};
        }
    }
    polygon->count = MIN(count, MAX_CELL_CORNERS);
    polygon->reach_squared = 0;
    for (int i = 0; i < polygon->count; i++) {
        polygon->corners[i] = kept[i];
        double corner_squared = kept[i].x * kept[i].x + kept[i].y * kept[i].y;
        polygon->reach_squared = MAX(polygon->reach_squared, 4 * corner_squared);
    }
}

static void cut_by_sites(const Voronoi *graph, uint32_t cell, uint32_t first, uint32_t end,
                         Polygon *polygon) {
    VoronoiSite own = graph->sites[cell];
    for (uint32_t other = first; other < end; other++)
        if (other != cell)
            cut(polygon, graph->sites[other].x - own.x, graph->sites[other].y - own.y,
                (int32_t)other);
}

static int cut_out_cell(const Voronoi *graph, uint32_t cell, CellCorner corners[MAX_CELL_CORNERS]) {
    VoronoiSite site = graph->sites[cell];
    for (int i = 0; i < 4; i++)
        corners[i] = (CellCorner){(i == 1 || i == 2 ? VORONOI_SIDE : 0) - site.x,
                                  (i >= 2 ? VORONOI_SIDE : 0) - site.y, -1};
    Polygon polygon = {corners, 4, INFINITY};
    BucketBlock done = {.north = 1}; /* no rows */
    for (int ring = 1;; ring++) {
        BucketBlock block = block_around(graph, site, ring);
        for (int row = block.north; row <= block.south; row++) {
            const uint32_t *starts = graph->bucket_starts + row * graph->buckets_across;
            uint32_t first = starts[block.west], end = starts[block.east + 1];
            if (row >= done.north && row <= done.south) {
                cut_by_sites(graph, cell, first, starts[done.west], &polygon);
                first = starts[done.east + 1];
            }
            cut_by_sites(graph, cell, first, end, &polygon);
        }
        double clear = clearance(graph, block, site);
        if (clear * clear >= polygon.reach_squared)
            return polygon.count;
        done = block;
    }
}

static bool link_neighbours(Voronoi *graph, Error *error) {
    uint32_t used = 0, room = NEIGHBOURS_PER_CELL * graph->cell_count;
    for (uint32_t cell = 0; cell < graph->cell_count; cell++) {
        CellCorner corners[MAX_CELL_CORNERS];
        int count = cut_out_cell(graph, cell, corners);
        for (int i = 0; i < count && used < room; i++)
            if (corners[i].neighbour >= 0)
                graph->neighbours[used++] = (uint32_t)corners[i].neighbour;
        graph->neighbour_starts[cell + 1] = used;
        if (cell % CELLS_PER_CHECK == 0 && !budget_check(error))
            return false;
    }
    return true;
}

/* Each corner is as far from the site as from two neighbours that follow each other. Where that
 * fails, or leaves the square, the cell is on the border and must be cut out again. */
int voronoi_polygon(const Voronoi *graph, uint32_t cell, CellCorner corners[MAX_CELL_CORNERS]) {
    const uint32_t *neighbours = graph->neighbours + graph->neighbour_starts[cell];
    int count = (int)(graph->neighbour_starts[cell + 1] - graph->neighbour_starts[cell]);
    VoronoiSite own = graph->sites[cell];
    bool inside = count >= 3;
    for (int i = 0, before = count - 1; inside && i < count; before = i++) {
        VoronoiSite a = graph->sites[neighbours[before]], b = graph->sites[neighbours[i]];
        double ax = a.x - own.x, ay = a.y - own.y, bx = b.x - own.x, by = b.y - own.y;
        double a_squared = ax * ax + ay * ay, b_squared = bx * bx + by * by;
        double turn = 2 * (ax * by - ay * bx);
        double x = (a_squared * by - b_squared * ay) / MAX(turn, 1);
        double y = (b_squared * ax - a_squared * bx) / MAX(turn, 1);
        corners[i] = (CellCorner){x, y, (int32_t)neighbours[i]};
        inside =
            turn > 0 && MIN(own.x + x, own.y + y) > 0 && MAX(own.x + x, own.y + y) < VORONOI_SIDE;
    }
    return inside ? count : cut_out_cell(graph, cell, corners);
}

size_t voronoi_bytes(uint32_t cell_count) {
    size_t across = (size_t)buckets_across(cell_count);
    return cell_count * sizeof(VoronoiSite) +
           (across * across + (NEIGHBOURS_PER_CELL + 1) * (size_t)cell_count + 2) *
               sizeof(uint32_t);
}

bool voronoi_create(Voronoi *graph, uint32_t cell_count, uint64_t key, Error *error) {
    int across = buckets_across(cell_count);
    *graph = (Voronoi){.cell_count = cell_count,
                       .sites = allocate(1, voronoi_bytes(cell_count), error),
                       .buckets_across = across};
    if (!graph->sites)
        return false;
    graph->bucket_starts = (uint32_t *)(graph->sites + cell_count);
    graph->neighbour_starts = graph->bucket_starts + across * across + 1;
    graph->neighbours = graph->neighbour_starts + cell_count + 1;
    return place_sites(graph, key, error) && link_neighbours(graph, error);
}

void voronoi_free(Voronoi *graph) {
    free(graph->sites);
}
