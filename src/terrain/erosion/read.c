/* Makes the patches under a request's samples (levels/walk.h), at the level nearest to its spacing,
 * and reads them with a cubic. Samples that are closer than the finest pixels get ridged noise on
 * top. */
#include "terrain/erosion/read.h"

#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/levels/walk.h"
#include "terrain/noise.h"

#include <string.h>

/* In pixels. A window holds the width of a 512 tile with its margin, and its rasters stay in the
 * processor's cache. A patch costs about as much as PATCH_OVERHEAD pixels more than it covers. */
enum { WINDOW_COLUMNS = 600, WINDOW_ROWS = 300, PATCH_OVERHEAD = 1500 };

/* A sparse square grid of this width takes about as long as a tile may. */
enum { WIDEST_SPARSE_GRID = 320 };

/* The noise below the finest level runs from three of its pixels down to 2 cm. The lacunarity is
 * not 2, so that the octaves' lattices do not line up. */
static const double FINE_WAVELENGTH = 7.3, FINE_LACUNARITY = 2.07, FINE_PERSISTENCE = 0.5;
enum { FINE_OCTAVES = 9 };
static const float RIDGED_MEAN = 0.8f;

/* In metres: the height of that noise on a plain, and what a relief of 1 adds. */
static const float PLAIN_ROUGHNESS = 0.45f, MOUNTAIN_ROUGHNESS = 2.0f;

/* In pixels: the noise fades out over this distance to the shore, so that water is level. */
static const float SMOOTH_SHORE = 0.5f;

/* In metres. A shore is drawn no sharper than this, even at full detail. */
static const double SHARPEST_SHORE = 0.01;

/* In metres. A bed falls to this depth over FAR_SHORE pixels of the finest level, which is as far
 * from the shore as every level can tell. */
static const float DEEPEST_WATER = 3;

typedef struct {
    LevelWalk walk;
    const ErodedLand *land;
    double spacing;
    bool magnified; /* samples are closer than the finest pixels */
    float *const *channels;
    float *out;
} PatchReading;

static float *read_cubic(const PatchReading *reading, const Batch *batch, const float *raster) {
    return batch_read(batch, raster, INTERPOLATE_CUBIC, reading->walk.error);
}

/* Each sample's distance in pixels from the nearest lake or wide river, or narrow river too. */
static float *read_shore(const PatchReading *reading, const Batch *batch, const Patch *patch,
                         bool narrow) {
    size_t count = (size_t)patch->rect.width * (size_t)patch->rect.height;
    float *shore = scratch_take(count, sizeof *shore, reading->walk.error);
    if (!shore)
        return NULL;
    memcpy(shore, patch->fields[FIELD_LAKE], count * sizeof *shore);
    SIMD_CALL(combine_arrays)(shore, count, COMBINE_MIN, patch->fields[FIELD_RIVER]);
    if (narrow)
        patch_draw_narrow_rivers(reading->land, patch, shore);
    return read_cubic(reading, batch, shore);
}

static bool add_fine_detail(const PatchReading *reading, const Batch *batch, const Patch *patch,
                            float *heights) {
    const float *shore, *water, *relief;
    float *bumps;
    if (!(shore = read_shore(reading, batch, patch, false)) ||
        !(water = read_cubic(reading, batch, patch->fields[FIELD_WATER])) ||
        !(relief = read_cubic(reading, batch, patch->fields[FIELD_RELIEF])) ||
        !(bumps = scratch_take(batch->samples.count, sizeof *bumps, reading->walk.error)))
        return false;
    Noise noise =
        noise_make(NOISE_RIDGED, FINE_WAVELENGTH, FINE_OCTAVES, FINE_LACUNARITY, FINE_PERSISTENCE);
    noise_sample(&noise, hash_mix(reading->land->key + 1), reading->spacing, 1, &batch->samples,
                 bumps);
    float ruggedness = reading->land->erosion->ruggedness;
    for (size_t i = 0; i < batch->samples.count; i++) {
        float roughness = PLAIN_ROUGHNESS + MOUNTAIN_ROUGHNESS * MIN(relief[i], 1);
        float height = heights[i] + (bumps[i] - RIDGED_MEAN) * ruggedness * roughness;
        bool ashore = shore[i] >= SMOOTH_SHORE || water[i] < 0;
        heights[i] =
            ashore ? height : water[i] + (height - water[i]) * MAX(shore[i] / SMOOTH_SHORE, 0);
    }
    return true;
}

/* The share goes from 0 to 1 over the sample that the shore runs through. */
static bool deliver_water(const PatchReading *reading, const Batch *batch, const Patch *patch) {
    float *values = read_shore(reading, batch, patch, true);
    if (!values)
        return false;
    double samples_per_pixel = pixel_metres(patch->level) / MAX(reading->spacing, SHARPEST_SHORE);
    float sharpness = reading->magnified ? (float)samples_per_pixel : 1;
    SIMD_CALL(combine_scale)(values, batch->samples.count, -sharpness, 0.5f);
    SIMD_CALL(combine_clamp)(values, batch->samples.count, 0, 1);
    batch_deliver(batch, values, reading->channels[CHANNEL_WATER]);
    return true;
}

/* Only the finest level draws narrow rivers at about their true width, so only there have they a
 * bed. */
static bool deliver_depth(const PatchReading *reading, const Batch *batch, const Patch *patch,
                          const float *heights) {
    float *values = read_shore(reading, batch, patch, patch->level == FINEST_LEVEL);
    if (!values)
        return false;
    float fall_per_pixel = DEEPEST_WATER / FAR_SHORE * (float)(1 << (FINEST_LEVEL - patch->level));
    for (size_t i = 0; i < batch->samples.count; i++)
        values[i] = heights[i] < 0 ? 0 : CLAMP(-values[i] * fall_per_pixel, 0, DEEPEST_WATER);
    batch_deliver(batch, values, reading->channels[CHANNEL_DEPTH]);
    return true;
}

static bool read_batch(const LevelWalk *walk, const void *made, Batch *batch) {
    const PatchReading *reading = (const PatchReading *)walk;
    const Patch *patch = made;
    float *heights;
    if (!batch_place(batch, patch->level, patch->rect, walk->error) ||
        !(heights = read_cubic(reading, batch, patch->fields[FIELD_HEIGHT])) ||
        (reading->magnified && !add_fine_detail(reading, batch, patch, heights)))
        return false;
    const Node *node = &reading->land->erosion->node;
    SIMD_CALL(combine_clamp)(heights, batch->samples.count, (float)node->low, (float)node->high);
    batch_deliver(batch, heights, reading->out);
    return (!reading->channels[CHANNEL_WATER] || deliver_water(reading, batch, patch)) &&
           (!reading->channels[CHANNEL_DEPTH] || deliver_depth(reading, batch, patch, heights));
}

static bool step(const LevelWalk *walk, const void *parent, int level, Rect goal, void *patch) {
    return patch_step(((const PatchReading *)walk)->land, parent, level, walk->goal, goal, patch);
}

bool land_sample(const ErodedLand *land, double spacing, const Samples *samples, float *out) {
    int level = level_nearest(spacing, FINEST_LEVEL);
    const Grid *grid = &samples->grid;
    if (grid->columns > WIDEST_SPARSE_GRID && grid_is_sparse(grid, level))
        return FAIL(
            land->error, ERROR_TOO_LARGE,
            "eroded terrain at full detail may be at most %d samples wide where they are over %.0f "
            "m apart, and this is %d; use detail=auto, a smaller size or a higher zoom",
            WIDEST_SPARSE_GRID, SPARSEST_GRID * pixel_metres(level), grid->columns);
    PatchReading reading = {
        .walk = {patch_top_level(land, level), level, sizeof(Patch), WINDOW_COLUMNS, WINDOW_ROWS,
                 PATCH_OVERHEAD, step, read_batch, .error = land->error},
        .land = land,
        .spacing = spacing,
        .magnified = spacing * M_SQRT2 < pixel_metres(FINEST_LEVEL),
        .channels = samples->channels,
        .out = out,
    };
    return level_walk(&reading.walk, samples);
}
