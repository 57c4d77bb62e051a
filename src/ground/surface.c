/* Each kind of surface has a stencil: a few positions round the point, and a way to turn their
 * heights into one height and one slope. The stencils of many points are sampled as one list. */
#include "ground/surface.h"

#include "base/scratch.h"
#include "terrain/sphere.h"

#include <assert.h>

/* Points sampled at once. Each sampling of eroded ground starts from its coarsest level. */
enum { CHUNK = 16384 };

/* Any nearer, and the rounding of float32 heights would show in the exact surface's slope. */
static const double SLOPE_REACH_METRES = 1;

/* The samples that the ground under a point depends on, and how it follows from them. Its rises
 * are in world metres. */
typedef struct {
    size_t count;
    void (*place)(const Surface *surface, Position point, Position *at);
    Ground (*combine)(Position point, const Position *at, const float *heights);
} Stencil;

static double ground_scale(const Surface *surface, Position point) {
    return surface->world->recipe.sphere ? sphere_ground_scale(point.y) : 1;
}

static void place_cross(const Surface *surface, Position point, Position *at) {
    int64_t reach = units_from_metres(SLOPE_REACH_METRES / ground_scale(surface, point));
    at[0] = point;
    at[1] = (Position){point.x + reach, point.y};
    at[2] = (Position){point.x - reach, point.y};
    at[3] = (Position){point.x, point.y - reach};
    at[4] = (Position){point.x, point.y + reach};
}

static Ground combine_cross(Position point, const Position *at, const float *heights) {
    double span = 2 * metres_from_units(at[1].x - point.x);
    return (Ground){.height = heights[0],
                    .rise_east = ((double)heights[1] - heights[2]) / span,
                    .rise_north = ((double)heights[3] - heights[4]) / span};
}

/* The step is a power of two, so a mask rounds down. */
static void place_cell(const Surface *surface, Position point, Position *at) {
    int64_t step = surface->step;
    for (int i = 0; i < 4; i++)
        at[i] = (Position){(point.x & -step) + i / 2 * step, (point.y & -step) + i % 2 * step};
}

static Ground combine_cell(Position point, const Position *at, const float *heights) {
    int64_t step = at[3].x - at[0].x;
    double fx = (double)(point.x - at[0].x) / (double)step;
    double fy = (double)(point.y - at[0].y) / (double)step;
    double west = heights[0] * (1 - fy) + heights[1] * fy;
    double east = heights[2] * (1 - fy) + heights[3] * fy;
    double north = heights[0] * (1 - fx) + heights[2] * fx;
    double south = heights[1] * (1 - fx) + heights[3] * fx;
    return (Ground){.height = (float)(west * (1 - fx) + east * fx),
                    .rise_east = (east - west) / metres_from_units(step),
                    .rise_north = (north - south) / metres_from_units(step)};
}

static void place_triangle(const Surface *surface, Position point, Position *at) {
    VertexLattice lattice = surface->lattice == LATTICE_TRI
                                ? lattice_of_triangles(surface->step)
                                : lattice_of_quads((Position){0}, surface->step, surface->step);
    lattice_triangle_at(&lattice, point, at);
}

static Ground combine_triangle(Position point, const Position *at, const float *heights) {
    double ax = metres_from_units(at[1].x - at[0].x), ay = metres_from_units(at[0].y - at[1].y);
    double bx = metres_from_units(at[2].x - at[0].x), by = metres_from_units(at[0].y - at[2].y);
    double a_up = (double)heights[1] - heights[0], b_up = (double)heights[2] - heights[0];
    double area = ax * by - ay * bx;
    Ground ground = {.rise_east = (a_up * by - b_up * ay) / area,
                     .rise_north = (b_up * ax - a_up * bx) / area};
    ground.height = (float)(heights[0] + ground.rise_east * metres_from_units(point.x - at[0].x) +
                            ground.rise_north * metres_from_units(at[0].y - point.y));
    return ground;
}

static const Stencil STENCILS[] = {
    [SURFACE_EXACT] = {5, place_cross, combine_cross},
    [SURFACE_BILINEAR] = {4, place_cell, combine_cell},
    [SURFACE_MESH] = {3, place_triangle, combine_triangle},
};

Position surface_position(double x, double y) {
    Position position = position_from_metres(remainder(x, WORLD_METRES), y);
    return (Position){wrap_x(snap_units(position.x)), snap_units(position.y)};
}

static Sampling sampling_of(const Surface *surface, Error *error) {
    bool full = surface->kind == SURFACE_EXACT || surface->detail == DETAIL_FULL;
    return (Sampling){surface->seed, full ? 0 : metres_from_units(surface->step), error};
}

static size_t nearest_of(const Position *at, size_t count, Position point) {
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double east = (double)(at[i].x - point.x), south = (double)(at[i].y - point.y);
        if (east * east + south * south < least) {
            least = east * east + south * south;
            nearest = i;
        }
    }
    return nearest;
}

/* From the stencil that starts at sample `first`. It leaves the heights at the surface's level. */
static Ground ground_of(const Surface *surface, Position point, const Samples *samples,
                        float *heights, size_t first) {
    const Stencil *stencil = &STENCILS[surface->kind];
    const float *depths = samples->channels[CHANNEL_DEPTH];
    const float *waters = samples->channels[CHANNEL_WATER];
    assert(waters);
    size_t nearest = first + nearest_of(samples->points + first, stencil->count, point);
    float depth = depths ? water_depth(heights[nearest], depths[nearest]) : 0;
    float lowest = INFINITY, water = 0;
    for (size_t i = first; i < first + stencil->count; i++) {
        heights[i] = water_level(surface->water, heights[i], depths ? depths[i] : 0);
        lowest = MIN(lowest, heights[i]);
        water = MAX(water, waters[i]);
    }
    Ground ground = stencil->combine(point, samples->points + first, heights + first);
    double scale = ground_scale(surface, point);
    ground.rise_east /= scale;
    ground.rise_north /= scale;
    ground.lowest = MIN(lowest, ground.height);
    ground.water = water;
    ground.depth = depth;
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        if (surface->channels & CHANNEL_BIT(channel) && samples->channels[channel])
            ground.channels[channel] = samples->channels[channel][nearest];
    return ground;
}

static bool sample_chunk(const Surface *surface, const Position *points, size_t count,
                         Ground *ground, Error *error) {
    const Stencil *stencil = &STENCILS[surface->kind];
    size_t each = stencil->count;
    Position *at = scratch_take(count * each, sizeof *at, error);
    float *heights = scratch_take(count * each, sizeof *heights, error);
    if (!at || !heights)
        return false;
    Samples samples = samples_at_points(at, count * each);
    ChannelSet asked = surface->channels | CHANNEL_BIT(CHANNEL_WATER) |
                       (surface->water == WATER_BED ? CHANNEL_BIT(CHANNEL_DEPTH) : 0);
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        if (asked & CHANNEL_BIT(channel) &&
            !(samples.channels[channel] = scratch_take(samples.count, sizeof(float), error)))
            return false;
    for (size_t i = 0; i < count; i++)
        stencil->place(surface, points[i], at + i * each);
    Sampling sampling = sampling_of(surface, error);
    if (!world_sample(surface->world, &sampling, &samples, heights))
        return false;
    for (size_t i = 0; i < count; i++)
        ground[i] = ground_of(surface, points[i], &samples, heights, i * each);
    return true;
}

bool surface_ground(const Surface *surface, const Position *points, size_t count, Ground *ground,
                    Error *error) {
    bool ok = true;
    for (size_t done = 0; ok && done < count; done += CHUNK) {
        ScratchMark mark = scratch_mark();
        ok = sample_chunk(surface, points + done, MIN(count - done, CHUNK), ground + done, error);
        scratch_release(mark);
    }
    return ok;
}

bool surface_heights(const Surface *surface, const Position *points, size_t count, float *heights,
                     Error *error) {
    if (surface->kind == SURFACE_EXACT) {
        Sampling sampling = sampling_of(surface, error);
        Samples samples = samples_at_points(points, count);
        return water_sample(surface->world, &sampling, &samples, surface->water, heights);
    }
    ScratchMark mark = scratch_mark();
    Ground *ground = scratch_take(CHUNK, sizeof *ground, error);
    bool ok = ground != NULL;
    for (size_t done = 0; ok && done < count; done += CHUNK) {
        size_t part = MIN(count - done, CHUNK);
        ok = surface_ground(surface, points + done, part, ground, error);
        for (size_t i = 0; ok && i < part; i++)
            heights[done + i] = ground[i].height;
    }
    scratch_release(mark);
    return ok;
}

static double rise_squared(const Ground *ground) {
    return ground->rise_east * ground->rise_east + ground->rise_north * ground->rise_north;
}

double ground_slope(const Ground *ground) {
    return atan(sqrt(rise_squared(ground))) * (180 / M_PI);
}

/* Level ground gives 0, never -0. */
void ground_normal(const Ground *ground, double normal[3]) {
    normal[1] = 1 / sqrt(1 + rise_squared(ground));
    normal[0] = 0 - ground->rise_east * normal[1];
    normal[2] = 0 + ground->rise_north * normal[1];
}
