/* Each sample counts 1 if it is land and -1 if it is water. The shoreline is where a cubic through
 * those passes 0, moved by a noise that is too weak to carry it over any sample's centre. The
 * ground on both sides is drawn to the water's level as it nears that line. Along the grid's edges,
 * all gives way to the grid itself. */
#include "terrain/amplify/shores.h"

#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/rough_math.h"
#include "terrain/noise.h"

/* In metres: no valley takes land lower. */
static const float LOWEST_LAND = 0.01f;

/* In samples: the grid gives way to the detail over this, from its edges in. */
static const float EDGE_FADE = 0.75f;

/* The noise's longest wave in samples, its gain, and the most that it adds to the cubic. The cubic
 * is 0.39 at the centre of a lone sample, and the noise counts for 0.85 there. */
static const double WANDER_WAVELENGTH = 2.3;
static const float WANDER_GAIN = 5, MOST_WANDER = 0.45f;

/* The ground has its own height where the cubic is this far from 0. */
static const float SHORE_WIDTH = 0.8f;

/* Beside water, land keeps this share of the height that the grid gives it above that water. */
static const float LEAST_BANK = 0.3f;

bool shores_find_setting(const GridSurface *surface, const Samples *samples, ShoreSetting *setting,
                         Error *error) {
    ScratchMark mark = scratch_mark();
    const RasterPlace *places = surface_locate(surface, samples, error);
    bool inland = true, blank = true;
    for (size_t i = 0; places && (inland || blank) && i < samples->count; i++) {
        double inset = surface_inset(surface, places[i]);
        int marks =
            surface->marks[surface_square(surface, places[i]).first] & (MARK_WET | MARK_SHORE);
        inland &= !marks && inset > EDGE_FADE + 1;
        blank &= marks == MARK_FLAT || inset < -1;
    }
    scratch_release(mark);
    *setting = inland ? SETTING_INLAND : blank ? SETTING_BLANK : SETTING_MIXED;
    return places != NULL;
}

/* Halfway between the B-spline's, which are smooth, and Catmull-Rom's, which keep lone samples. */
static void shoreline_weights(float t, const float spline[4], float weights[4]) {
    const float s = 1 - t;
    const float through[] = {-0.5f * t * s * s, 1 + t * t * (1.5f * t - 2.5f),
                             1 + s * s * (1.5f * s - 2.5f), -0.5f * s * t * t};
    for (int i = 0; i < 4; i++)
        weights[i] = (spline[i] + through[i]) / 2;
}

/* The water among the 16 samples round a place. */
typedef struct {
    float landness; /* the cubic, from -1 to 1 */
    float level;
    float bed; /* the share of it that has a bed, and is not flat */
} Water;

static Water water_at(const GridSurface *surface, Square square) {
    const ptrdiff_t stride = surface->measured->stride;
    float across[4], down[4], line_across[4], line_down[4];
    spline_weights(square.across, across);
    spline_weights(square.down, down);
    shoreline_weights(square.across, across, line_across);
    shoreline_weights(square.down, down, line_down);
    /* Levels count from the first that is met, so that one lake's is exact. */
    float wetness = 0, total = 0, bed = 0, first = NAN, rise = 0;
    for (int y = 0; y < 4; y++)
        for (int x = 0; x < 4; x++) {
            ptrdiff_t at = square.first + (y - 1) * stride + x - 1;
            if (!(surface->marks[at] & MARK_WET))
                continue;
            bool is_flat = surface->marks[at] & MARK_FLAT;
            float weight = across[x] * down[y], level = is_flat ? surface->measured->values[at] : 0;
            first = isnan(first) ? level : first;
            wetness += line_across[x] * line_down[y];
            total += weight;
            bed += is_flat ? 0 : weight;
            rise += weight * (level - first);
        }
    if (total == 0)
        return (Water){.landness = 1};
    return (Water){CLAMP(1 - 2 * wetness, -1, 1), first + rise / total, bed / total};
}

/* `plain` is the grid's own height there, and `noise` is from 0 to 1. */
static float near_shore(const GridSurface *surface, Square square, float height, float plain,
                        float noise) {
    Water water = water_at(surface, square);
    float wander = WANDER_GAIN * (noise - 0.5f);
    wander *= MOST_WANDER / sqrtf(1 + wander * wander);
    float side = water.landness + (1 - water.landness * water.landness) * wander;
    float nearness = MAX(1 - fabsf(side) / SHORE_WIDTH, 0), own = 1 - nearness * nearness;
    if (side <= 0)
        return water.level + own * water.bed * (MIN(height, -LOWEST_LAND) - water.level);
    float bank = between(water.level, plain, LEAST_BANK);
    height += MAX(bank - height, 0) * MIN(2 * (1 - water.landness), 1);
    height = MAX(height, LOWEST_LAND);
    return own < 1 ? between(water.level, height, own) : height;
}

static float *sample_wander(const Amplify *self, const Sampling *sampling, const Samples *samples) {
    enum { OCTAVES = 14 };
    float *wander = scratch_take(samples->count, sizeof *wander, sampling->error);
    Noise noise =
        noise_make(NOISE_PLAIN, MAX(WANDER_WAVELENGTH * self->spacing, 1), OCTAVES, 2.13, 0.6);
    uint64_t key = hash_combine(node_key(&self->landscape.node, sampling), hash_text("shores"));
    if (wander)
        noise_sample(&noise, key, sampling->spacing, 1, samples, wander);
    return wander;
}

bool shores_keep(const Amplify *self, const Sampling *sampling, const Samples *samples,
                 ShoreSetting setting, float *heights) {
    if (setting == SETTING_INLAND) {
        SIMD_CALL(combine_constant)(heights, samples->count, COMBINE_MAX, LOWEST_LAND);
        return true;
    }
    const GridSurface *surface = &self->surface;
    const RasterPlace *places = surface_locate(surface, samples, sampling->error);
    const float *plain =
        places ? node_sample_scratch(self->landscape.input, sampling, samples) : NULL;
    const float *wander = NULL;
    for (size_t i = 0; plain && i < samples->count; i++) {
        double inset = surface_inset(surface, places[i]);
        if (inset <= 0) {
            heights[i] = plain[i];
            continue;
        }
        Square square = surface_square(surface, places[i]);
        int marks = surface->marks[square.first];
        float height = heights[i];
        if (marks & MARK_SHORE) {
            if (!wander && !(wander = sample_wander(self, sampling, samples)))
                return false;
            height = near_shore(surface, square, height, plain[i], wander[i]);
        } else if (marks & MARK_FLAT) {
            height = surface->measured->values[square.first];
        } else {
            height = marks & MARK_SEA_BED ? MIN(height, -LOWEST_LAND) : MAX(height, LOWEST_LAND);
        }
        heights[i] = inset < EDGE_FADE ? between(plain[i], height, ramp((float)inset, 0, EDGE_FADE))
                                       : height;
    }
    return plain != NULL;
}
