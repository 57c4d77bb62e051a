/* Soil creeps, and rounds what is smaller than its gullies. Without soil, rock is bare on steep
 * ribs and sheds scree into the hollows. Doubling would blunt a bare crest a little at each level,
 * so it is pushed away from its blur. */
#include "terrain/landscape/kernels/mantle.h"

#include "terrain/landscape/kernels/bumps.h"

/* Soil rounds in pixels under this share of LOOK_SPACING. */
static const float SOIL_PIXELS = 0.8f;

/* In metres of a pixel: the levels that place crags and mounds do so fully between the middle two.
 */
static const float FINEST_PIXEL = 3, FINE_PIXEL = 10, COARSE_PIXEL = 30, COARSEST_PIXEL = 80;

/* What such a level adds to TRAIT_CRAGS for each unit of the room between its valleys, and of the
 * gradient, above the usual ones. */
static const float RIB_CRAGS = 1.6f, USUAL_ROOM = 0.55f, STEEP_CRAGS = 1.3f, USUAL_GRADIENT = 0.5f;

/* What it takes off TRAIT_RUBBLE for each unit of the gradient above a gentle one. */
static const float SHED_RUBBLE = 3.5f, GENTLE_GRADIENT = 0.12f;

/* Bare crests move away from their blur by this share, in pixels under some metres. */
static const float SHARPENING = 0.7f, SHARP_PIXEL = 36;

/* Those between troughs do by a share of that, from about this gradient, in pixels over some
 * metres. */
static const float ARETE_SHARE = 0.62f, ARETE_GRADIENT = 0.1f, ARETE_PIXEL = 60;

/* TRAIT_TILT follows the gradient down to pixels of about this many metres. */
static const float TILT_PIXEL = 25;

/* A worn cap rises by this gradient over one pixel. */
static const float CAP_RISE = 0.2f;

void KERNEL(mantle_plan)(const Plot *plot, const Cutting *cutting, float *roundings) {
    const int width = plot->cells.width;
    float *const *traits = plot->traits;
    for (int y = 0; y < plot->cells.height; y++) {
        const float pixel = plot->pixels[y], tilting = ramp(pixel, TILT_PIXEL / 2, 2 * TILT_PIXEL);
        const float placing =
            ramp(pixel, COARSEST_PIXEL, COARSE_PIXEL) * ramp(pixel, FINEST_PIXEL, FINE_PIXEL);
        for (int x = 0, at = y * width; x < width; x += LANES, at += LANES) {
            const size_t left = (size_t)(width - x);
            const Floats gradient = load(plot->gradient + at);
            const Floats crags = RIB_CRAGS * (blurred_at(cutting->room + at, width) - USUAL_ROOM) +
                                 STEEP_CRAGS * (at_most(gradient, 1) - USUAL_GRADIENT);
            floats_store(traits[TRAIT_CRAGS] + at, left,
                         load(traits[TRAIT_CRAGS] + at) + placing * crags);
            floats_store(traits[TRAIT_RUBBLE] + at, left,
                         load(traits[TRAIT_RUBBLE] + at) -
                             placing * SHED_RUBBLE * at_least(gradient - GENTLE_GRADIENT, 0));
            floats_store(traits[TRAIT_TILT] + at, left,
                         mix(load(traits[TRAIT_TILT] + at), gradient, floats_all(tilting)));

            const Floats rounding = load(plot->looks[LOOK_ROUNDING] + at);
            const Floats soil =
                saturate(load(plot->looks[LOOK_SPACING] + at) * (SOIL_PIXELS / pixel) - 0.3f);
            const Floats bare =
                saturate(1.0f - 2.0f * rounding) * saturate(gradient * 4.0f - 0.6f) *
                ramp(pixel, SHARP_PIXEL, SHARP_PIXEL / 4) * (1.0f - scree_at(plot, at, pixel));
            const Floats whetted = ARETE_SHARE * load(plot->looks[LOOK_TROUGH] + at) *
                                   saturate(gradient * (1 / ARETE_GRADIENT) - 0.5f) *
                                   ramp(pixel, ARETE_PIXEL / 2, ARETE_PIXEL);
            store(roundings + at,
                  mix(rounding * soil, floats_all(-SHARPENING), at_most(2.0f * bare + whetted, 1)));
        }
    }
}

VECTOR_INLINE Floats wear_of(Floats rounding) {
    return saturate(rounding * 4.0f - 1.0f);
}

void KERNEL(mantle_wear_cap)(const Plot *plot, const float *rounding, float *rocks) {
    const int width = plot->cells.width;
    float *caps = plot->traits[TRAIT_CAP];
    FOR_EACH_VECTOR (plot, x, y, at) {
        const Floats rock = load(rocks + at), cap = spread(caps, width, x, y);
        if (ints_any(rock > cap))
            floats_store(rocks + at, (size_t)(plot->rect.width - x),
                         mix(rock, capped(rock, cap), wear_of(spread(rounding, width, x, y))));
    }
    for (int y = 0; y < plot->cells.height; y++)
        for (int x = 0, at = y * width; x < width; x += LANES, at += LANES) {
            const Floats wear = wear_of(load(rounding + at));
            floats_store(caps + at, (size_t)(width - x),
                         load(caps + at) + wear * wear * (CAP_RISE * plot->pixels[y]));
        }
}
