#include "terrain/erosion/kernels/raster.h"

#include "terrain/levels/kernels/lanes.h"

/* The ground between streams rises by up to this many pixels' worth of valley side. */
static const float LIFT = 1.5f;

VECTOR_INLINE Floats length(Floats x, Floats y) {
    return floats_sqrt(x * x + y * y);
}

/* Noise moves a shore, but not onto ground that is `steep` above the water, which would
 * leave cliffs. It would also steepen the distances from level to level. */
VECTOR_INLINE Floats roughen_shore(const float *shore, int stride, Floats bump, Floats steep) {
    Floats slope =
        length(load(shore + 1) - load(shore - 1), load(shore + stride) - load(shore - stride));
    Floats distance = load(shore) / at_least(slope * 0.5f, 1);
    Floats moved = distance + bump * at_least(2.0f - floats_abs(distance) * 0.8f, 0);
    return floats_max(moved, floats_min(distance, steep - 0.5f));
}

/* The height of bumps. Those in step with the slope move contours sideways and make no hollows. */
VECTOR_INLINE Floats roughness(const LevelStyle *style, Floats height, Floats relief, Floats slope,
                               Floats side, Floats patch) {
    Floats coastal = floats_clamp(1.0f - floats_abs(height) / (3.0f * side + 0.01f), 0, 1);
    Floats deep = floats_clamp(height * -0.001f, 0, 1);
    Floats contours = slope * (style->gullies > 0 ? 0.7f : 0.3f);
    Floats coast = coastal * (1.5f * slope + 1.1f * side);
    Floats hummocks = (0.028f + 0.08f * relief) * (style->gullies * style->pixel);
    Floats seabed = deep * (slope + style->pixel * 0.03f * (1.0f + patch));
    return contours + coast + hummocks + seabed;
}

void KERNEL(erosion_draft)(const Patch *parent, const LevelStyle *style, const float *bumps,
                           const float *patches, Draft *draft) {
    const Rect rect = draft->rect;
    const int stride = parent->rect.width;
    const float pixel = style->pixel, sharpen = style->gullies > 0 ? 0.05f : 0;
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += LANES) {
            int from = (rect.y - parent->rect.y + y) * stride + rect.x - parent->rect.x + x;
            int to = y * rect.width + x;
            const float *ground = parent->fields[FIELD_HEIGHT] + from;
            Floats height = load(ground), relief = load(parent->fields[FIELD_RELIEF] + from);
            Floats bump = load(bumps + to) * 2.0f - 1.0f, patch = load(patches + to) * 2.0f - 1.0f;
            Floats east = load(ground + 1) - height, west = load(ground - 1) - height;
            Floats south = load(ground + stride) - height, north = load(ground - stride) - height;
            Floats slope = length(east - west, south - north) * 0.25f; /* rise a pixel */

            /* Valley sides level off at the angle where rock slides. */
            Floats side = relief * style->steepness;
            side = side / floats_sqrt(1.0f + side * side * 1.5f) * pixel;
            Floats water = load(parent->fields[FIELD_WATER] + from);
            Floats above = floats_abs(height - water);
            Floats steep = floats_select(above > 0.01f, above / (2.0f * side + 0.02f * pixel),
                                         floats_all(-FAR_SHORE));
            /* Doubling would round off the ridges that no valley sharpens again. */
            Floats crest = floats_min((east + west) + (south + north), (Floats){0});
            height += bump * roughness(style, height, relief, slope, side, patch) - crest * sharpen;

            store(draft->fields[FIELD_HEIGHT] + to, height);
            store(draft->fields[FIELD_RELIEF] + to,
                  relief *
                      (1.0f + patch * style->patchiness * floats_clamp(1.1f - relief, 0.3f, 0.9f)));
            store(draft->fields[FIELD_WATER] + to, water);
            store(draft->fields[FIELD_LAKE] + to,
                  roughen_shore(parent->fields[FIELD_LAKE] + from, stride, bump, steep));
            store(draft->fields[FIELD_RIVER] + to,
                  roughen_shore(parent->fields[FIELD_RIVER] + from, stride, bump * 0.35f, steep));
            store(draft->rise + to, floats_max(side, slope * 0.9f));
            store(draft->east + to, (east - west) * 0.25f);
            store(draft->south + to, (south - north) * 0.25f);
        }
}

/* A quarter of the way from `own` to `near`. Equal values come through exactly. */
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
            Floats scale = (CELL / wavelength) / (slope + 1e-6f);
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
            Floats depth = floats_min(slope, floats_all(style->pixel)) * style->gullies *
                           floats_min(0.4f + relief * 0.6f, floats_all(1.2f));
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
        store(fields[FIELD_HEIGHT] + at,
              height + floats_min(load(rise + at) * LIFT * inland, at_least(height * 0.45f, 0)));
    }
}

void KERNEL(erosion_settle)(const Patch *patch, const float *cut) {
    float *const *fields = patch->fields;
    for (int at = 0; at < patch->rect.width * patch->rect.height; at += LANES) {
        Floats height = load(fields[FIELD_HEIGHT] + at) - load(cut + at);
        Floats shore = floats_min(load(fields[FIELD_LAKE] + at), load(fields[FIELD_RIVER] + at));
        Floats water = load(fields[FIELD_WATER] + at);
        Floats bank = water + (height - water) * at_least(shore * (1 / 1.5f), 0);
        /* The sea stays the sea where a river runs out into it. */
        bank = floats_select(water < 0.0f, floats_min(bank, height), bank);
        store(fields[FIELD_HEIGHT] + at, floats_select(shore < 1.5f, bank, height));
    }
}
