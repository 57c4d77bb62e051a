/* How rough each cell is at one level. Most of it is in step with the gradient, which moves the
 * contours sideways and makes few hollows. The rest is what only some ground has: hummocks, crags,
 * the hills of the abyss, and valleys that are too small for the level. */
#include "terrain/landscape/kernels/roughness.h"

#include "terrain/landscape/kernels/bumps.h"
#include "terrain/landscape/kernels/drumlins.h"

/* The noise is this many pixels' worth of the gradient high, and the grain a share of that. */
static const float NOISE_HEIGHT = 0.08f, GRAIN_SHARE = 0.42f;

/* Unseen valleys add this many pixels' worth to the grain, and fade as the slopes near their limit.
 */
static const float UNSEEN_DEPTH = 0.5f, UNSEEN_FADE = 1.9f;

/* They add more in pixels of this many metres, which hide more of them. */
static const float COARSE_UNSEEN_DEPTH = 0.65f, UNSEEN_PIXEL = 400;

/* Hummocks are this many metres high in pixels of half a metre, and grow with the pixel's root.
 * They end at pixels of about LARGEST_HUMMOCK metres. */
static const float HUMMOCK_HEIGHT = 0.033f, LARGEST_HUMMOCK = 12;

/* Crags start at a gradient, and grow at a rate with it, to this many times the roughness. They end
 * at pixels of about LARGEST_CRAG metres. */
static const float CRAG_GRADIENT = 0.6f, CRAG_RATE = 2.5f, CRAGS = 3, LARGEST_CRAG = 20;

/* The gradient of the hills in water of this many metres. */
static const float ABYSSAL_HILLS = 0.007f, ABYSS_DEPTH = 2500;

/* The shares of the noise that soil and a volcano's ash smooth away; and of the unseen valleys,
 * that ice and hard rock leave out. */
static const float SOIL_SMOOTHING = 0.8f, ASH_SMOOTHING = 0.8f, ICE_SMOOTHING = 1,
                   HARD_SMOOTHING = 0.35f;

/* Likewise scree; and the waves, on a gentle shore within these metres of the sea's level, in
 * pixels under the last. */
static const float SCREE_SMOOTHING = 0.45f, WAVE_SMOOTHING = 0.9f, WASHED_HEIGHT = 3,
                   WASHED_PIXEL = 40;

/* Flutes move the contours by these pixels: of bare rock, for each unit of LOOK_ROUGHNESS, and of
 * soil. In pixels under the others, in metres, they fade, or the ground would look like fur. They
 * keep a share from pixels of LARGEST_FLUTE metres, where streams take over. */
static const float ROCK_FLUTES = 0.42f, SOIL_FLUTES = 0.07f, ROCK_FLUTE_PIXEL = 5,
                   SOIL_FLUTE_PIXEL = 14, LARGEST_FLUTE = 24, COARSE_FLUTES = 0.52f;

/* Gentler ground has none, in the finer pixels and in those. */
static const float FINE_FLUTED_GRADIENT = 0.04f, FLUTED_GRADIENT = 0.11f;

void KERNEL(roughness_find)(const Plot *plot, const float *uncut, const Geology *geology) {
    const int width = plot->cells.width;
    for (int y = 0; y < plot->cells.height; y++) {
        const float pixel = plot->pixels[y];
        const float hummocks =
            HUMMOCK_HEIGHT * sqrtf(2 * pixel) * CLAMP(2 - pixel / LARGEST_HUMMOCK, 0, 1);
        const float unseen_depth =
            between(UNSEEN_DEPTH, COARSE_UNSEEN_DEPTH, ramp(pixel, UNSEEN_PIXEL / 5, UNSEEN_PIXEL));
        const float washing = ramp(pixel, WASHED_PIXEL, WASHED_PIXEL / 2);
        const float coarse = ramp(pixel, LARGEST_FLUTE / 4, LARGEST_FLUTE),
                    fluted = between(1, COARSE_FLUTES, coarse);
        const float rock_flutes = ROCK_FLUTES * MIN(sqrtf(pixel / ROCK_FLUTE_PIXEL), 1) * fluted;
        const float soil_flutes = SOIL_FLUTES * ramp(pixel, 0, SOIL_FLUTE_PIXEL) * fluted;
        const float least_fluted = between(FINE_FLUTED_GRADIENT, FLUTED_GRADIENT, coarse);
        const float hills = ABYSSAL_HILLS * MIN(pixel, 3000 + pixel / 4);
        for (int x = 0, at = y * width; x < width; x += LANES, at += LANES) {
            Floats steepest = load(plot->looks[LOOK_SLOPE] + at),
                   gradient = load(plot->gradient + at);
            Floats roughness = load(plot->looks[LOOK_ROUGHNESS] + at);
            Floats spacing = load(plot->looks[LOOK_SPACING] + at) * (1 / pixel);
            /* Under soil, the ground is smooth at scales below the gullies. */
            Floats soil =
                load(plot->looks[LOOK_ROUNDING] + at) * saturate(spacing * (1.0f / CELL) - 1.0f);
            Floats rise = floats_min(gradient, steepest) * pixel * (1.0f - SOIL_SMOOTHING * soil) *
                          (1.0f - ASH_SMOOTHING * load(plot->traits[LANDFORM_VOLCANO] + at));
            /* Valleys too small for this level still roughen it, until the slopes are at their
             * limit. */
            Floats unseen = saturate(1.0f - UNSEEN_FADE * gradient / steepest) *
                            saturate(3.0f / spacing - 1.0f) *
                            at_least(1.0f - ICE_SMOOTHING * load(plot->looks[LOOK_TROUGH] + at) -
                                         HARD_SMOOTHING * load(plot->traits[TRAIT_HARDNESS] + at),
                                     0);
            /* Ground that is too steep for soil or scree is bare, and craggy. */
            Floats crags =
                0.5f + roughness * (1.0f + CRAGS * CLAMP(2 - pixel / LARGEST_CRAG, 0, 1) *
                                               ease((gradient - CRAG_GRADIENT) * CRAG_RATE));
            const Floats bare = 1.0f - SCREE_SMOOTHING * scree_at(plot, at, pixel);
            const Floats rock =
                every_fourth(uncut + (y * CELL + 2) * plot->rect.width + x * CELL + 2);
            const Floats washed = load(plot->traits[TRAIT_EXPOSURE] + at) *
                                  saturate(1.5f - floats_abs(rock) * (1 / WASHED_HEIGHT)) *
                                  saturate(2.0f - 6.0f * gradient) * washing;
            const Floats patchy =
                floats_clamp(0.8f + 0.6f * load(plot->traits[TRAIT_RUBBLE] + at), 0.35f, 1.8f);
            Floats size = rise * (NOISE_HEIGHT * mix(floats_all(0.5f), crags, bare)) +
                          (roughness + 0.15f) * hummocks * patchy;
            size = size * (1.0f - WAVE_SMOOTHING * washed) +
                   2 * hills * saturate(rock * (-1 / ABYSS_DEPTH));
            store(geology->flute_size + at,
                  mix(rock_flutes * roughness * bare, floats_all(soil_flutes), soil) *
                      saturate(gradient * (1 / least_fluted) - 1.0f));
            store(geology->noise_size + at, size);
            store(geology->grain_size + at, GRAIN_SHARE * size + rise * unseen * unseen_depth);
        }
    }
}

void KERNEL(roughness_flute)(const Plot *plot, const float *uncut, const Geology *geology) {
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats size = spread(geology->flute_size, plot->cells.width, x, y);
        if (ints_any(size > 0)) {
            const Slope slope = slope_at(uncut + at, plot->rect.width);
            /* They are deepest in the noise's hollows, which makes them patchy. */
            size *= at_most(slope.rise, plot->pixels[y / CELL]) *
                    at_least(0.8f - 0.5f * load(geology->noise + at), 0) *
                    flutes_at(plot, geology->flute_key, x, y, slope.south, -slope.east);
        }
        store(geology->flutes + at, size + drumlins_at(plot, geology, x, y));
    }
}

/* A level adds one pixel of grit where that is GRIT_PIXEL metres. What others add goes by two
 * powers of their pixels, for the finer and the coarser, and ends at COARSEST_GRIT metres. */
static const float GRIT_PIXEL = 9, FINE_GRIT_POWER = 1.2f, COARSE_GRIT_POWER = 0.45f,
                   COARSEST_GRIT = 110;

/* In pixels of about JOINT_PIXEL metres, this share of it is drawn out along the rock's joints,
 * where ice has left mounds. */
static const float JOINT_PIXEL = 8, JOINTED_GRIT = 0.33f;

/* The grain stands in for this share of the next level's grit. */
static const float GRAIN_GRIT = 0.7f;

static float grit_height(float pixel) {
    return GRIT_PIXEL *
           rough_power(pixel / GRIT_PIXEL,
                       pixel < GRIT_PIXEL ? FINE_GRIT_POWER : COARSE_GRIT_POWER) *
           ramp(pixel, COARSEST_GRIT, COARSEST_GRIT / 4);
}

void KERNEL(roughness_add_grit)(const Plot *plot, const Geology *geology) {
    const int width = plot->rect.width;
    float *grits = plot->rasters[RASTER_GRIT];
    for (int y = 0; y < plot->rect.height; y++) {
        const float pixel = plot->pixels[y / CELL], height = grit_height(pixel),
                    grain = GRAIN_GRIT * grit_height(pixel / 2);
        const float jointed = JOINTED_GRIT * ramp(pixel, JOINT_PIXEL / 4, JOINT_PIXEL) *
                              ramp(pixel, 4 * JOINT_PIXEL, JOINT_PIXEL);
        for (int x = 0, at = y * width; height > 0 && x < width; x += LANES, at += LANES) {
            Floats grit = load(grits + at) + height * load(geology->noise + at);
            const Floats share = jointed > 0
                                     ? jointed * at_most(4.0f * spread(plot->looks[LOOK_MOUNDS],
                                                                       plot->cells.width, x, y),
                                                         1)
                                     : (Floats){0};
            if (ints_any(share > 0))
                grit +=
                    height * share *
                    (joints_at(plot, geology->flute_key, x, y) - share * load(geology->noise + at));
            if (geology->grain)
                grit += grain * load(geology->grain + at);
            floats_store(grits + at, (size_t)(width - x), grit);
        }
    }
}
