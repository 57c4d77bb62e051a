/* Beside a large river, the lowest ground is what is left of two older floors. A few levels in turn
 * pull it towards the nearest of them, which widens the treads and steepens the risers. Finer
 * levels then weather the steps and cut gullies through them. */
#include "terrain/landscape/kernels/floors.h"
#include "terrain/landscape/kernels/maths.h"

/* In metres of a pixel: the levels that pull are whole between the middle two. */
static const float FINEST_PIXEL = 4, FINE_PIXEL = 9, COARSE_PIXEL = 50, COARSEST_PIXEL = 100;

/* One level takes this share off a tread's slope. */
static const float PULL = 0.8f;

/* The river has taken them away in places: they are whole where this and TRAIT_RUBBLE make 1. */
static const float KEPT_SHARE = 1.1f;

/* A riser stops growing steeper at this gradient, or once it rises by a share of a step in a pixel.
 */
static const float STEEPEST_RISER = 0.3f, NARROWEST_RISER = 0.45f;

void KERNEL(floors_cut_terraces)(const Plot *plot, const float *open, float height, float *rocks) {
    const float step = height / 2;
    for (int y = 0; step > 0 && y < plot->rect.height; y++) {
        const float pixel = plot->pixels[y / CELL];
        const float pull = PULL * ramp(pixel, FINEST_PIXEL, FINE_PIXEL) *
                           ramp(pixel, COARSEST_PIXEL, COARSE_PIXEL);
        const float steepest = MIN(STEEPEST_RISER, NARROWEST_RISER * step / pixel);
        for (int x = 0, at = y * plot->rect.width; pull > 0 && x < plot->rect.width;
             x += LANES, at += LANES) {
            Floats share = ease(load(plot->rasters[RASTER_TERRACE] + at) * 3.0f);
            if (!ints_any(share > 0))
                continue;
            const Floats rock = load(rocks + at), floor = load(plot->rasters[RASTER_FLOOR] + at);
            const Floats steps = at_least(rock - floor, 0) * (1 / step);
            share *=
                saturate(4.0f - 2.0f * steps) *
                ease(KEPT_SHARE + spread(plot->traits[TRAIT_RUBBLE], plot->cells.width, x, y)) *
                saturate(floor * (0.2f / height)) * at_most(2.0f * load(open + at), 1) *
                saturate(2.0f - spread(plot->gradient, plot->cells.width, x, y) * (2 / steepest));
            floats_store(rocks + at, (size_t)(plot->rect.width - x),
                         rock - cosine(steps - 0.25f) * share * (pull * step / (2 * (float)M_PI)));
        }
    }
}
