/* What a level does to every pixel, whatever the streams: bumps on the parent's rasters, doubling
 * them with a cubic or a line, the lift that valleys are then cut from, gullies, and level water. A
 * "side" is how many metres a valley's side rises in one pixel of the new level. */
#include "terrain/erosion/kernels/raster.h"

#include "terrain/levels/kernels/lanes.h"

/* The ground between streams rises by up to this many pixels' worth of valley side. */
static const float LIFT = 1.5f;

/* A low coast is lifted by at most this share of its height, so that it stays a coast. */
static const float COAST_LIFT = 0.45f;

/* Valley sides level off towards a slope of 1 / sqrt(SLIDE_EASING), about 39 degrees, where rock
 * slides. */
static const float SLIDE_EASING = 1.5f;

/* On a steep slope, sides are at least this share as steep as the ground, or no valley would show.
 */
static const float SIDE_OVER_SLOPE = 0.9f;

/* In pixels. Noise moves a lake's shore by up to SHORE_NOISE, and less with the distance from it. A
 * river's bank moves by BANK_NOISE of that, so that the river keeps its width. */
static const float SHORE_NOISE = 2, SHORE_NOISE_FADE = 0.8f, BANK_NOISE = 0.35f;

/* Ground within this many metres of the water's height is the water. Elsewhere the distance that
 * the shore must keep is found as if the ground rose at twice a side, plus this slope. */
static const float WATER_TOLERANCE = 0.01f, LEAST_BANK_SLOPE = 0.02f;

/* Bumps as a share of the rise over a pixel. They move contours sideways and make no hollows.
 * Levels with gullies have no streams to bend the contours, so they need more. */
static const float CONTOUR_BUMPS = 0.3f, GULLIED_CONTOUR_BUMPS = 0.7f;

/* Within this many sides of sea level, bumps grow by so many slopes and sides, for a ragged coast.
 */
static const float COAST_BAND = 3, COAST_SLOPE_BUMPS = 1.5f, COAST_SIDE_BUMPS = 1.1f;

/* Hummocks, as a share of the level's gully depth: on a plain, and what a relief of 1 adds. */
static const float PLAIN_HUMMOCKS = 0.028f, RUGGED_HUMMOCKS = 0.08f;

/* The sea bed has no streams, so it gets bumps of this share of a pixel, in full from 1,000 m down.
 */
static const float SEA_BED_BUMPS = 0.03f, SEA_BED_FADE = 0.001f;

/* Doubling rounds off ridges. Where no valley sharpens them again, this share of their curvature is
 * put back. */
static const float RIDGE_SHARPENING = 0.05f;

/* Patchiness varies the relief by this share less the relief itself, within limits: plains vary
 * most. */
static const float PATCHINESS = 1.1f, LEAST_PATCHINESS = 0.3f, MOST_PATCHINESS = 0.9f;

/* A factor on the depth of gullies: on a plain, what a relief of 1 adds, and the most. */
static const float PLAIN_GULLIES = 0.4f, RUGGED_GULLIES = 0.6f, DEEPEST_GULLIES = 1.2f;

/* In pixels: the ground sinks to the water's height over this distance from the shore. */
static const float BANK_WIDTH = 1.5f;

VECTOR_INLINE Floats length(Floats x, Floats y) {
    return floats_sqrt(x * x + y * y);
}

/* Noise moves a shore. The shore stays about `steep` pixels from ground that is high above the
 * water, which would otherwise become a cliff. The distances are first divided by their own slope,
 * since noise would make that steeper at every level. */
VECTOR_INLINE Floats roughen_shore(const float *shore, int stride, Floats bump, Floats steep) {
    Floats slope =
        length(load(shore + 1) - load(shore - 1), load(shore + stride) - load(shore - stride));
    Floats distance = load(shore) / at_least(slope * 0.5f, 1);
    Floats moved =
        distance + bump * at_least(SHORE_NOISE - floats_abs(distance) * SHORE_NOISE_FADE, 0);
    return floats_max(moved, floats_min(distance, steep - 0.5f));
}

/* The height of bumps. */
VECTOR_INLINE Floats roughness(const LevelStyle *style, Floats height, Floats relief, Floats slope,
                               Floats side, Floats patch) {
    Floats coastal =
        floats_clamp(1.0f - floats_abs(height) / (COAST_BAND * side + WATER_TOLERANCE), 0, 1);
    Floats deep = floats_clamp(height * -SEA_BED_FADE, 0, 1);
    Floats contours = slope * (style->gullies > 0 ? GULLIED_CONTOUR_BUMPS : CONTOUR_BUMPS);
    Floats coast = coastal * (COAST_SLOPE_BUMPS * slope + COAST_SIDE_BUMPS * side);
    Floats hummocks = (PLAIN_HUMMOCKS + RUGGED_HUMMOCKS * relief) * (style->gullies * style->pixel);
    Floats seabed = deep * (slope + style->pixel * SEA_BED_BUMPS * (1.0f + patch));
    return contours + coast + hummocks + seabed;
}

void KERNEL(erosion_roughen)(const Patch *parent, const LevelStyle *style, const float *bumps,
                             const float *patches, CoarseRasters *coarse) {
    const Rect rect = coarse->rect;
    const int stride = parent->rect.width;
    const float pixel = style->pixel, sharpen = style->gullies > 0 ? RIDGE_SHARPENING : 0;
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += LANES) {
            int from = (rect.y - parent->rect.y + y) * stride + rect.x - parent->rect.x + x;
            int to = y * rect.width + x;
            const float *ground = parent->fields[FIELD_HEIGHT] + from;
            Floats height = load(ground), relief = load(parent->fields[FIELD_RELIEF] + from);
            Floats bump = load(bumps + to) * 2.0f - 1.0f, patch = load(patches + to) * 2.0f - 1.0f;
            Floats east = load(ground + 1) - height, west = load(ground - 1) - height;
            Floats south = load(ground + stride) - height, north = load(ground - stride) - height;
            Floats slope = length(east - west, south - north) * 0.25f; /* over one new pixel */

            Floats side = relief * style->steepness;
            side = side / floats_sqrt(1.0f + side * side * SLIDE_EASING) * pixel;
            Floats water = load(parent->fields[FIELD_WATER] + from);
            Floats above = floats_abs(height - water);
            Floats steep = floats_select(above > WATER_TOLERANCE,
                                         above / (2.0f * side + LEAST_BANK_SLOPE * pixel),
                                         floats_all(-FAR_SHORE));

            Floats crest = floats_min((east + west) + (south + north), (Floats){0});
            height += bump * roughness(style, height, relief, slope, side, patch) - crest * sharpen;

            store(coarse->fields[FIELD_HEIGHT] + to, height);
            store(coarse->fields[FIELD_RELIEF] + to,
                  relief * (1.0f + patch * style->patchiness *
                                       floats_clamp(PATCHINESS - relief, LEAST_PATCHINESS,
                                                    MOST_PATCHINESS)));
            store(coarse->fields[FIELD_WATER] + to, water);
            store(coarse->fields[FIELD_LAKE] + to,
                  roughen_shore(parent->fields[FIELD_LAKE] + from, stride, bump, steep));
            store(coarse->fields[FIELD_RIVER] + to,
                  roughen_shore(parent->fields[FIELD_RIVER] + from, stride, bump * BANK_NOISE,
                                steep));
            store(coarse->rise + to, floats_max(side, slope * SIDE_OVER_SLOPE));
            store(coarse->east + to, (east - west) * 0.25f);
            store(coarse->south + to, (south - north) * 0.25f);
        }
}

/* A quarter of the way from a pixel to its neighbour, by a line or by the Catmull-Rom weights.
 * Equal values come through exactly. */
VECTOR_INLINE Floats quarter(const float *own, ptrdiff_t toward, bool cubic) {
    Floats centre = load(own), near = load(own + toward) - centre;
    if (!cubic)
        return centre + near * 0.25f;
    Floats behind = load(own - toward) - centre, far = load(own + 2 * toward) - centre;
    return centre + (near * (29 / 128.0f) - (behind * (9 / 128.0f) + far * (3 / 128.0f)));
}

VECTOR_INLINE void double_raster(const float *source, Rect from, bool cubic, float *line,
                                 float *target, Rect to) {
    int columns = to.width / 2;
    for (int y = 0; y < to.height; y++, target += to.width) {
        const float *row = source + (((to.y + y) >> 1) - from.y) * from.width + to.x / 2 - from.x;
        ptrdiff_t toward = y % 2 ? from.width : -from.width;
        for (int x = -2; x < columns + 2; x += LANES)
            store(line + 2 + x, quarter(row + x, toward, cubic));
        for (int x = 0; x < columns; x += LANES) {
            Floats west = quarter(line + 2 + x, -1, cubic), east = quarter(line + 2 + x, 1, cubic);
            store(target + 2 * x, VECTOR_SHUFFLE(west, east, FIRST_HALVES));
            store(target + 2 * x + LANES, VECTOR_SHUFFLE(west, east, SECOND_HALVES));
        }
    }
}

void KERNEL(erosion_double)(const float *source, Rect from, bool cubic, float *line, float *target,
                            Rect to) {
    if (cubic)
        double_raster(source, from, true, line, target, to);
    else
        double_raster(source, from, false, line, target, to);
}

void KERNEL(erosion_widen)(float *shore, size_t count) {
    for (size_t i = 0; i < count; i += LANES)
        store(shore + i, floats_clamp(load(shore + i) * 2.0f, -FAR_SHORE, FAR_SHORE));
}

/* Stripes that pass through a lattice point at a random phase, from -1 to 1. */
VECTOR_INLINE Floats stripes(Uints column, uint32_t row_key, Floats across) {
    Uints hash = (column + row_key) * 0x9e3779b1u;
    hash = (hash ^ hash >> 15) * 0x85ebca6bu;
    Floats phase = across + floats_from_ints((Ints)(hash >> 24)) * 0x1p-8f;
    return floats_abs(phase - floats_floor(phase) - 0.5f) * 4.0f - 1.0f;
}

/* Each point of a coarse lattice has stripes that run down the local slope, and a pixel blends
 * those of the four points round it. Both the lattice and the stripes are 8 pixels apart. */
void KERNEL(erosion_gully)(const Patch *patch, const LevelStyle *style, uint32_t key,
                           const float *east, const float *south) {
    enum { CELL = 8 };
    const float wavelength = 8;
    const Rect rect = patch->rect;
    const uint32_t wrap = (1u << patch->level) / CELL - 1;
    for (int y = 0; y < rect.height; y++) {
        uint32_t row = (uint32_t)(rect.y + y),
                 above = (uint32_t)hash_mix(key + row / CELL % (wrap + 1));
        uint32_t below = (uint32_t)hash_mix(key + (row / CELL + 1) % (wrap + 1));
        float down = ((float)(row % CELL) + 0.5f) / CELL, lower = down * down * (3 - 2 * down);
        for (int x = 0, at = y * rect.width; x < rect.width; x += LANES, at += LANES) {
            Uints column = (Uints)(ints_sequence() + (rect.x + x));
            Uints left = column / CELL & wrap, right = (left + 1) & wrap;
            Floats along = (floats_from_ints((Ints)(column % CELL)) + 0.5f) / (float)CELL;
            Floats slope = length(load(east + at), load(south + at));
            Floats scale = (CELL / wavelength) / (slope + TINY);
            Floats step_x = load(south + at) * scale, step_y = -load(east + at) * scale;
            Floats across = along * step_x + down * step_y,
                   fade = along * along * (3.0f - 2.0f * along);
            Floats north_west = stripes(left, above, across),
                   south_west = stripes(left, below, across - step_y);
            Floats north =
                north_west + (stripes(right, above, across - step_x) - north_west) * fade;
            Floats south_side =
                south_west + (stripes(right, below, across - step_x - step_y) - south_west) * fade;
            Floats relief = load(patch->fields[FIELD_RELIEF] + at);
            Floats depth =
                floats_min(slope, floats_all(style->pixel)) * style->gullies *
                floats_min(PLAIN_GULLIES + relief * RUGGED_GULLIES, floats_all(DEEPEST_GULLIES));
            float *height = patch->fields[FIELD_HEIGHT] + at;
            floats_store(height, (size_t)(rect.width - x),
                         load(height) + (north + (south_side - north) * lower) * depth);
        }
    }
}

/* A sea bed is not lifted, a low coast only in step with its height, and a shore only gently. */
void KERNEL(erosion_lift)(const Patch *patch, const float *rise) {
    float *const *fields = patch->fields;
    for (int at = 0; at < patch->rect.width * patch->rect.height; at += LANES) {
        Floats height = load(fields[FIELD_HEIGHT] + at);
        Floats inland =
            at_least(floats_min(load(fields[FIELD_LAKE] + at), load(fields[FIELD_RIVER] + at)) *
                         (1 / FAR_SHORE),
                     0);
        store(fields[FIELD_HEIGHT] + at, height + floats_min(load(rise + at) * LIFT * inland,
                                                             at_least(height * COAST_LIFT, 0)));
    }
}

void KERNEL(erosion_settle)(const Patch *patch, const float *cut) {
    float *const *fields = patch->fields;
    for (int at = 0; at < patch->rect.width * patch->rect.height; at += LANES) {
        Floats height = load(fields[FIELD_HEIGHT] + at) - load(cut + at);
        Floats shore = floats_min(load(fields[FIELD_LAKE] + at), load(fields[FIELD_RIVER] + at));
        Floats water = load(fields[FIELD_WATER] + at);
        Floats bank = water + (height - water) * at_least(shore * (1 / BANK_WIDTH), 0);
        /* The sea stays the sea where a river runs out into it. */
        bank = floats_select(water < 0.0f, floats_min(bank, height), bank);
        store(fields[FIELD_HEIGHT] + at, floats_select(shore < BANK_WIDTH, bank, height));
    }
}
