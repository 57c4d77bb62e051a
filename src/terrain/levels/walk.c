/* A dense grid is cut into windows, and each is read from a patch of its own. Points walk down the
 * levels together, sharing the coarse patches, and a cluster is halved at the level where one patch
 * for it would cost more than a patch for each point. */
#include "terrain/levels/walk.h"

#include "base/budget.h"
#include "base/scratch.h"

/* In pixels: the widest patch for points, which keeps it in the processor's cache. */
enum { LARGEST_CLUSTER = 256 };

/* The cubic reads this many pixels for one point. */
enum { CUBIC_PIXELS = 16 };

/* In scratch memory; NULL on failure. */
static const void *make_patch(const LevelWalk *walk, const void *parent, int level, Rect goal) {
    void *patch = budget_check(walk->error) ? scratch_take(1, walk->patch_size, walk->error) : NULL;
    return patch && walk->step(walk, parent, level, goal, patch) ? patch : NULL;
}

/* How many samples along an axis go in each window, so that windows are of one size. */
static int window_length(int count, int64_t step, int level, int largest) {
    double most = (double)(WORLD_UNITS >> level) / (double)step * largest;
    int windows = (count - 1) / (int)CLAMP(most, 1, largest) + 1;
    return (count - 1) / windows + 1;
}

static bool read_window(const LevelWalk *walk, Batch *batch) {
    const Grid *window = &batch->samples.grid;
    Position last = grid_position(window, window->columns - 1, window->rows - 1);
    Rect goal = rect_between(window->origin, last, walk->goal);
    LruEntry *kept = NULL;
    int level = walk->top - 1;
    bool ok = !walk->resume || walk->resume(walk, goal, &kept, &level);
    const void *patch = kept ? lru_value(kept) : NULL;
    while (ok && level < walk->goal)
        ok = (patch = make_patch(walk, patch, ++level, goal)) != NULL;
    lru_release(kept);
    return ok && walk->read(walk, patch, batch);
}

static bool walk_grid(const LevelWalk *walk, const Grid *grid) {
    int columns = window_length(grid->columns, grid->step_x, walk->goal, walk->largest_columns);
    int rows = window_length(grid->rows, grid->step_y, walk->goal, walk->largest_rows);
    bool ok = true;
    for (int row = 0; ok && row < grid->rows; row += rows)
        for (int column = 0; ok && column < grid->columns; column += columns) {
            Grid window = grid_window(grid, column, row, MIN(columns, grid->columns - column),
                                      MIN(rows, grid->rows - row));
            window.origin.x = wrap_x(window.origin.x);
            size_t stride = (size_t)grid->columns;
            Batch batch = {samples_on_grid(window), .first = row * stride + column,
                           .stride = stride};
            ScratchMark mark = scratch_mark();
            ok = read_window(walk, &batch);
            scratch_release(mark);
        }
    return ok;
}

/* Points, and their indices among the samples, which are reordered together. */
typedef struct {
    Position *points;
    uint32_t *indices;
    size_t count;
    Position first, last; /* corners */
} Cluster;

static Cluster cluster_of(Position *points, uint32_t *indices, size_t count) {
    Cluster cluster = {points, indices, count, points[0], points[0]};
    for (size_t i = 1; i < count; i++) {
        cluster.first =
            (Position){MIN(cluster.first.x, points[i].x), MIN(cluster.first.y, points[i].y)};
        cluster.last =
            (Position){MAX(cluster.last.x, points[i].x), MAX(cluster.last.y, points[i].y)};
    }
    return cluster;
}

/* Puts the points before the middle of the longer side first, and counts them. */
static size_t halve(const Cluster *cluster) {
    int64_t width = cluster->last.x - cluster->first.x, height = cluster->last.y - cluster->first.y;
    int64_t middle = width > height ? cluster->first.x + width / 2 : cluster->first.y + height / 2;
    size_t before = 0;
    for (size_t i = 0; i < cluster->count; i++) {
        Position point = cluster->points[i];
        uint32_t index = cluster->indices[i];
        if ((width > height ? point.x : point.y) > middle)
            continue;
        cluster->points[i] = cluster->points[before];
        cluster->indices[i] = cluster->indices[before];
        cluster->points[before] = point;
        cluster->indices[before++] = index;
    }
    return before;
}

static bool descend(const LevelWalk *walk, const void *parent, int level, const Cluster *cluster) {
    Rect span = rect_between(cluster->first, cluster->last, level);
    size_t pixels_apart = (cluster->count - 1) * (size_t)walk->patch_overhead + CUBIC_PIXELS;
    if (MAX(span.width, span.height) > LARGEST_CLUSTER ||
        (size_t)span.width * (size_t)span.height > pixels_apart) {
        size_t before = halve(cluster);
        Cluster first = cluster_of(cluster->points, cluster->indices, before);
        Cluster second = cluster_of(cluster->points + before, cluster->indices + before,
                                    cluster->count - before);
        return descend(walk, parent, level, &first) && descend(walk, parent, level, &second);
    }
    ScratchMark mark = scratch_mark();
    const void *patch =
        make_patch(walk, parent, level, rect_between(cluster->first, cluster->last, walk->goal));
    Batch batch = {samples_at_points(cluster->points, cluster->count), .indices = cluster->indices};
    bool ok = patch && (level == walk->goal ? walk->read(walk, patch, &batch)
                                            : descend(walk, patch, level + 1, cluster));
    scratch_release(mark);
    return ok;
}

static bool walk_points(const LevelWalk *walk, const Samples *samples) {
    size_t count = samples->count;
    Position *points = scratch_take(count, sizeof *points, walk->error);
    uint32_t *indices = points ? scratch_take(count, sizeof *indices, walk->error) : NULL;
    if (!indices)
        return false;
    for (size_t i = 0; i < count; i++) {
        points[i] = samples_position(samples, i);
        points[i].x = wrap_x(points[i].x);
        indices[i] = (uint32_t)i;
    }
    Cluster all = cluster_of(points, indices, count);
    /* A lone point is not worth making a patch to keep. */
    LruEntry *kept = NULL;
    int level = walk->top - 1;
    const bool ok =
        (count == 1 || !walk->resume ||
         walk->resume(walk, rect_between(all.first, all.last, walk->goal), &kept, &level)) &&
        descend(walk, kept ? lru_value(kept) : NULL, level + 1, &all);
    lru_release(kept);
    return ok;
}

bool level_walk(const LevelWalk *walk, const Samples *samples) {
    if (samples->points || grid_is_sparse(&samples->grid, walk->goal))
        return walk_points(walk, samples);
    return walk_grid(walk, &samples->grid);
}
