#include "terrain/landscape/border.h"

#include "base/scratch.h"
#include "terrain/landscape/geography.h"
#include "terrain/landscape/read.h"
#include "terrain/landscape/rough_math.h"

/* A region fades in over this share of its side. The poles' caps fade in over a twenty-fifth of the
 * map beyond its edge, which is about 120 km. They start a little way out, so that the margins of
 * the outermost tiles need no more work. */
enum { REGION_BORDER_PARTS = 32, POLAR_BORDER_PARTS = 25, POLAR_START_PARTS = 64 };

/* From 0 where the input shows to 1 where the landscape does. */
static float share_at(const Landscape *landscape, Position at) {
    const Footprint region = landscape->region;
    const int64_t polar_start = WORLD_UNITS / POLAR_START_PARTS;
    const int64_t border = landscape_wraps(landscape) ? WORLD_UNITS / POLAR_BORDER_PARTS
                                                      : region.size / REGION_BORDER_PARTS;
    if (landscape_wraps(landscape))
        return ramp((float)(MAX(-at.y, at.y - WORLD_UNITS) - polar_start), (float)border, 0);
    int64_t east = wrap_x(at.x - region.corner.x), south = at.y - region.corner.y;
    int64_t inside = MIN(MIN(east, region.size - east), MIN(south, region.size - south));
    return ramp((float)inside, 0, (float)border);
}

Rect inside_border(const Landscape *landscape, int level) {
    const Footprint region = landscape->region;
    int64_t border = region.size / REGION_BORDER_PARTS;
    int side = pixel_of(region.size - 2 * border, level);
    return (Rect){pixel_of(region.corner.x + border, level),
                  pixel_of(region.corner.y + border, level), side, side};
}

/* The share is least at a corner of a grid, unless the grid runs round the world. */
static bool is_all_inside(const Landscape *landscape, const Samples *samples) {
    const Grid *grid = &samples->grid;
    if (samples->points) {
        for (size_t i = 0; i < samples->count; i++)
            if (share_at(landscape, samples->points[i]) < 1)
                return false;
        return true;
    }
    Position last = grid_position(grid, grid->columns - 1, grid->rows - 1);
    return share_at(landscape, grid->origin) == 1 && share_at(landscape, last) == 1 &&
           (landscape_wraps(landscape) || last.x - grid->origin.x <= landscape->region.size);
}

/* The samples that the landscape shows in, or for a grid the window that holds them. */
typedef struct {
    Samples samples;
    uint32_t *indices; /* of each among all the samples */
    float *shares;
} Inside;

static bool find_inside(const Landscape *landscape, const Samples *samples, Inside *inside,
                        Error *error) {
    if (!(inside->indices = scratch_take(samples->count, sizeof *inside->indices, error)) ||
        !(inside->shares = scratch_take(samples->count, sizeof *inside->shares, error)))
        return false;
    size_t count = 0;
    if (samples->points) {
        Position *points = scratch_take(samples->count, sizeof *points, error);
        for (size_t i = 0; points && i < samples->count; i++)
            if ((inside->shares[count] = share_at(landscape, samples->points[i])) > 0) {
                points[count] = samples->points[i];
                inside->indices[count++] = (uint32_t)i;
            }
        inside->samples = samples_at_points(points, count);
        return points != NULL;
    }
    const Grid *grid = &samples->grid;
    int left = grid->columns, right = 0, top = grid->rows, bottom = 0;
    const Footprint region = landscape->region;
    Position middle = {region.corner.x + region.size / 2,
                       region.size ? region.corner.y + region.size / 2 : 0};
    for (int x = 0; x < grid->columns; x++)
        if (share_at(landscape, (Position){grid_position(grid, x, 0).x, middle.y}) > 0)
            left = MIN(left, x), right = x + 1;
    for (int y = 0; y < grid->rows; y++)
        if (share_at(landscape, (Position){middle.x, grid_position(grid, 0, y).y}) > 0)
            top = MIN(top, y), bottom = y + 1;
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            inside->shares[count] = share_at(landscape, grid_position(grid, x, y));
            inside->indices[count++] = (uint32_t)(y * grid->columns + x);
        }
    inside->samples =
        samples_on_grid(grid_window(grid, left, top, MAX(right - left, 0), MAX(bottom - top, 0)));
    return true;
}

/* Land at a pole has as much ice on it as the land round the map's edge. */
static void add_polar_ice(const Country *country, const Samples *samples, float *out) {
    for (size_t i = 0; i < samples->count; i++)
        out[i] += country->geography->polar_ice[samples_position(samples, i).y > 0] *
                  ramp(out[i], 0, ICE_THICKNESS / 4) * ice_thickness(out[i]);
}

static void merge(const Inside *inside, ChannelMerge how, const float *values, float *out) {
    for (size_t i = 0; i < inside->samples.count; i++) {
        float share = inside->shares[i];
        float *value = &out[inside->indices[i]];
        if (how == MERGE_CLASS ? share >= 0.5f : share == 1)
            *value = values[i];
        else if (how == MERGE_BLEND && share > 0)
            *value = between(*value, values[i], share);
    }
}

bool bordered_sample(const Country *country, const Sampling *sampling, const Samples *samples,
                     float *out) {
    const Landscape *landscape = country->landscape;
    bool all_inside = is_all_inside(landscape, samples), wants_input = !all_inside;
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        wants_input |= samples->channels[channel] &&
                       !(CHANNEL_BIT(channel) & (LAND_CHANNELS | CLIMATE_CHANNELS));
    if (wants_input && !node_sample(landscape->input, sampling, samples, out))
        return false;
    if (all_inside)
        return country_sample(country, sampling, samples, out);
    if (landscape_wraps(landscape))
        add_polar_ice(country, samples, out);

    Inside inside;
    float *heights;
    if (!find_inside(landscape, samples, &inside, country->error) ||
        !(heights = scratch_take(inside.samples.count, sizeof *heights, country->error)))
        return false;
    float **channels = inside.samples.channels;
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        if (samples->channels[channel] && CHANNEL_BIT(channel) & LAND_CHANNELS &&
            !(channels[channel] =
                  scratch_take(inside.samples.count, sizeof(float), country->error)))
            return false;
    if (inside.samples.count && !country_sample(country, sampling, &inside.samples, heights))
        return false;
    merge(&inside, MERGE_BLEND, heights, out);
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        if (channels[channel])
            merge(&inside, CHANNELS[channel].merge, channels[channel], samples->channels[channel]);
    return true;
}
