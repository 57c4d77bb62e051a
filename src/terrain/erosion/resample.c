/* A dense grid is cut into pieces, each read from one patch. Points walk down the levels together
 * and part where they are too far apart to share a patch. */
#include "terrain/erosion/resample.h"

#include "base/scratch.h"
#include "terrain/erosion/kernels/resample.h"
#include "terrain/kernels/combine.h"
#include "terrain/noise.h"

#include <string.h>

/* In pixels. A patch costs about as much as OVERHEAD pixels more than it covers. */
enum { LARGEST_PIECE = 600, LARGEST_PIECE_ROWS = 300, LARGEST_CLUSTER = 256, OVERHEAD = 1500 };

/* Samples more than SPARSEST_GRID pixels apart each need patches of their own, which is thousands
 * of times the work. */
enum { SPARSEST_GRID = 32, WIDEST_SPARSE_GRID = 320 };

static const float RIDGED_MEAN = 0.8f;

typedef struct {
    const Land *land;
    double spacing;
    int level;
    bool magnified; /* samples are closer than the finest pixels */
    const Samples *samples;
    float *out;
} Job;

/* Some of the samples: a window of the grid, or else the points with these indices. */
typedef struct {
    Samples samples;
    size_t first; /* the index of a window's first sample */
    const uint32_t *indices;
    Axis columns, rows;
} Piece;

/* The pixel whose centre is at or before a coordinate. */
static int pixel_before(int64_t units, int level) {
    return pixel_of(units - (WORLD_UNITS >> level) / 2, level);
}

/* The pixels that the cubic reads between two corners. */
static Rect rect_between(Position first, Position last, int level) {
    int x = pixel_before(first.x, level), y = pixel_before(first.y, level);
    return (Rect){x - 1, y - 1, pixel_before(last.x, level) - x + 4,
                  pixel_before(last.y, level) - y + 4};
}

static bool take_axis(Axis *axis, int count, Error *error) {
    *axis = (Axis){.count = count, .aligned = true};
    return (axis->pixel = scratch_take(count, sizeof *axis->pixel, error)) &&
           (axis->fraction = scratch_take(count, sizeof *axis->fraction, error));
}

static void place(Axis *axis, int index, int64_t units, int level, int origin) {
    uint64_t within = (uint64_t)(units - (WORLD_UNITS >> level) / 2) << (64 - WORLD_BITS + level);
    axis->pixel[index] = pixel_before(units, level) - origin;
    axis->fraction[index] = (float)(int)(within >> 40) * 0x1p-24f;
    axis->aligned &= within == 0 && axis->pixel[index] == axis->pixel[0] + index;
}

static bool place_piece(Piece *piece, const Patch *patch, Error *error) {
    const Samples *samples = &piece->samples;
    const Grid *grid = &samples->grid;
    const Position *points = samples->points;
    if (!take_axis(&piece->columns, points ? (int)samples->count : grid->columns, error) ||
        !take_axis(&piece->rows, points ? (int)samples->count : grid->rows, error))
        return false;
    for (int i = 0; i < piece->columns.count; i++)
        place(&piece->columns, i, points ? points[i].x : grid_position(grid, i, 0).x, patch->level,
              patch->rect.x);
    for (int i = 0; i < piece->rows.count; i++)
        place(&piece->rows, i, points ? points[i].y : grid_position(grid, 0, i).y, patch->level,
              patch->rect.y);
    return true;
}

/* One value a sample, in scratch memory. */
static float *read_raster(const Piece *piece, const Patch *patch, const float *raster,
                          Error *error) {
    int width = patch->rect.width;
    float *values = scratch_take(piece->samples.count + width, sizeof *values, error);
    if (values && piece->samples.points)
        SIMD_CALL(erosion_read_points)(raster, width, &piece->columns, &piece->rows, values);
    else if (values)
        SIMD_CALL(erosion_read_grid)
    (raster, width, &piece->columns, &piece->rows, values + piece->samples.count, values,
     piece->columns.count);
    return values;
}

/* Copies a piece's values to their places among all the samples. */
static void deliver(const Job *job, const Piece *piece, const float *values, float *out) {
    if (piece->samples.points) {
        for (size_t i = 0; i < piece->samples.count; i++)
            out[piece->indices[i]] = values[i];
        return;
    }
    size_t columns = (size_t)piece->columns.count, stride = (size_t)job->samples->grid.columns;
    for (int row = 0; row < piece->rows.count; row++)
        memcpy(out + piece->first + row * stride, values + row * columns, columns * sizeof *out);
}

/* The distance to the nearest lake or river, wide or narrow, as a raster. */
static float *shore_raster(const Job *job, const Patch *patch, bool narrow) {
    size_t count = (size_t)patch->rect.width * (size_t)patch->rect.height;
    float *shore = scratch_take(count, sizeof *shore, job->land->error);
    if (!shore)
        return NULL;
    memcpy(shore, patch->fields[FIELD_LAKE], count * sizeof *shore);
    SIMD_CALL(combine_arrays)(shore, count, COMBINE_MIN, patch->fields[FIELD_RIVER]);
    if (narrow)
        patch_draw_narrow_rivers(job->land, patch, shore);
    return shore;
}

/* Below the finest level: rough ground, and water that is level right up to its edge. */
static bool add_fine_detail(const Job *job, const Piece *piece, const Patch *patch,
                            float *heights) {
    Error *error = job->land->error;
    const float *raster = shore_raster(job, patch, false), *shore, *water, *relief;
    float *bumps;
    if (!raster || !(shore = read_raster(piece, patch, raster, error)) ||
        !(water = read_raster(piece, patch, patch->fields[FIELD_WATER], error)) ||
        !(relief = read_raster(piece, patch, patch->fields[FIELD_RELIEF], error)) ||
        !(bumps = scratch_take(piece->samples.count, sizeof *bumps, error)))
        return false;
    Noise noise = noise_make(NOISE_RIDGED, 7.3, 9, 2.07, 0.5);
    noise_sample(&noise, hash_mix(job->land->key + 1), job->spacing, 1, &piece->samples, bumps);
    float roughness = job->land->erosion->ruggedness;
    for (size_t i = 0; i < piece->samples.count; i++) {
        float height =
            heights[i] + (bumps[i] - RIDGED_MEAN) * roughness * (0.45f + 2.0f * MIN(relief[i], 1));
        bool ashore = shore[i] >= 0.5f || water[i] < 0;
        heights[i] = ashore ? height : water[i] + (height - water[i]) * MAX(2 * shore[i], 0);
    }
    return true;
}

static bool add_water(const Job *job, const Piece *piece, const Patch *patch) {
    const float *raster = shore_raster(job, patch, true);
    const float *shore = raster ? read_raster(piece, patch, raster, job->land->error) : NULL;
    if (!shore)
        return false;
    float sharpness = (float)(pixel_metres(patch->level) / MAX(job->spacing, 0.01));
    sharpness = job->magnified ? sharpness : 1;
    float *water = job->samples->channels[CHANNEL_WATER];
    if (piece->indices) {
        for (size_t i = 0; i < piece->samples.count; i++)
            SIMD_CALL(erosion_cover)(shore + i, 1, sharpness, water + piece->indices[i]);
        return true;
    }
    size_t columns = (size_t)piece->columns.count, stride = (size_t)job->samples->grid.columns;
    for (int row = 0; row < piece->rows.count; row++, shore += columns)
        SIMD_CALL(erosion_cover)(shore, columns, sharpness, water + piece->first + row * stride);
    return true;
}

static bool read_piece(const Job *job, Piece *piece, const Patch *patch) {
    Error *error = job->land->error;
    float *heights;
    if (!place_piece(piece, patch, error) ||
        !(heights = read_raster(piece, patch, patch->fields[FIELD_HEIGHT], error)) ||
        (job->magnified && !add_fine_detail(job, piece, patch, heights)))
        return false;
    const Node *node = &job->land->erosion->node;
    SIMD_CALL(combine_constant)(heights, piece->samples.count, COMBINE_MAX, (float)node->low);
    SIMD_CALL(combine_constant)(heights, piece->samples.count, COMBINE_MIN, (float)node->high);
    deliver(job, piece, heights, job->out);
    return !job->samples->channels[CHANNEL_WATER] || add_water(job, piece, patch);
}

/* How many samples along an axis go in each piece, so that pieces are of one size. */
static int piece_length(int count, int64_t step, int level, int largest) {
    double most = (double)(WORLD_UNITS >> level) / (double)step * largest;
    int pieces = (count - 1) / (int)CLAMP(most, 1, largest) + 1;
    return (count - 1) / pieces + 1;
}

static bool sample_grid(const Job *job) {
    const Grid *grid = &job->samples->grid;
    int columns = piece_length(grid->columns, grid->step_x, job->level, LARGEST_PIECE);
    int rows = piece_length(grid->rows, grid->step_y, job->level, LARGEST_PIECE_ROWS);
    bool ok = true;
    for (int row = 0; ok && row < grid->rows; row += rows)
        for (int column = 0; ok && column < grid->columns; column += columns) {
            Grid window = grid_window(grid, column, row, MIN(columns, grid->columns - column),
                                      MIN(rows, grid->rows - row));
            window.origin.x = wrap_x(window.origin.x);
            Position last = grid_position(&window, window.columns - 1, window.rows - 1);
            Piece piece = {samples_on_grid(window), .first = (size_t)row * grid->columns + column};
            ScratchMark mark = scratch_mark();
            Patch patch;
            ok = patch_make(job->land, job->level, rect_between(window.origin, last, job->level),
                            &patch) &&
                 read_piece(job, &piece, &patch);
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

static bool descend(const Job *job, const Patch *parent, int level, const Cluster *cluster) {
    Rect span = rect_between(cluster->first, cluster->last, level);
    if (MAX(span.width, span.height) > LARGEST_CLUSTER ||
        (size_t)span.width * (size_t)span.height > (cluster->count - 1) * OVERHEAD + 16) {
        size_t before = halve(cluster);
        Cluster first = cluster_of(cluster->points, cluster->indices, before);
        Cluster second = cluster_of(cluster->points + before, cluster->indices + before,
                                    cluster->count - before);
        return descend(job, parent, level, &first) && descend(job, parent, level, &second);
    }
    ScratchMark mark = scratch_mark();
    Patch patch;
    Rect goal = rect_between(cluster->first, cluster->last, job->level);
    Piece piece = {samples_at_points(cluster->points, cluster->count), .indices = cluster->indices};
    bool ok = patch_step(job->land, parent, level, job->level, goal, &patch) &&
              (level == job->level ? read_piece(job, &piece, &patch)
                                   : descend(job, &patch, level + 1, cluster));
    scratch_release(mark);
    return ok;
}

static bool sample_points(const Job *job) {
    size_t count = job->samples->count;
    Position *points = scratch_take(count, sizeof *points, job->land->error);
    uint32_t *indices = points ? scratch_take(count, sizeof *indices, job->land->error) : NULL;
    if (!indices)
        return false;
    for (size_t i = 0; i < count; i++) {
        points[i] = samples_position(job->samples, i);
        points[i].x = wrap_x(points[i].x);
        indices[i] = (uint32_t)i;
    }
    Cluster all = cluster_of(points, indices, count);
    return descend(job, NULL, patch_top_level(job->land, job->level), &all);
}

bool land_sample(const Land *land, double spacing, const Samples *samples, float *out) {
    Job job = {land, spacing, level_for_spacing(spacing), .samples = samples, .out = out};
    job.magnified = spacing * M_SQRT2 < pixel_metres(FINEST_LEVEL);
    const Grid *grid = &samples->grid;
    bool dense = !samples->points &&
                 MAX(grid->step_x, grid->step_y) / SPARSEST_GRID <= WORLD_UNITS >> job.level;
    if (!dense && !samples->points && grid->columns > WIDEST_SPARSE_GRID)
        return FAIL(
            land->error, ERROR_TOO_LARGE,
            "eroded terrain at full detail may be at most %d samples wide where they are over %.0f "
            "m apart, and this is %d; use detail=auto, a smaller size or a higher zoom",
            WIDEST_SPARSE_GRID, SPARSEST_GRID * pixel_metres(job.level), grid->columns);
    return dense ? sample_grid(&job) : sample_points(&job);
}
