/* How rough each cell is at one level. Most of it is in step with the gradient, which moves the
 * contours sideways and makes few hollows. The rest is what only some ground has: hummocks, crags,
 * rubble, the hills of the abyss, and valleys that are too small for the level. */
#include "terrain/landscape/kernels/roughness.h"

#include "terrain/landscape/kernels/maths.h"

/* The noise is this many pixels' worth of the gradient high, and the grain a share of that. */
static const float NOISE_HEIGHT = 0.11f, GRAIN_SHARE = 0.42f;

/* Unseen valleys add this many pixels' worth to the grain, and fade as the slopes near their limit.
 */
static const float UNSEEN_DEPTH = 0.38f, UNSEEN_FADE = 1.9f;

/* Hummocks are this many metres high in pixels of half a metre, and grow with the pixel's root.
 * They end at pixels of about LARGEST_HUMMOCK metres. */
static const float HUMMOCK_HEIGHT = 0.022f, LARGEST_HUMMOCK = 12;

/* Crags start at a gradient, and grow at a rate with it, to this many times the roughness. They end
 * at pixels of about LARGEST_CRAG metres. */
static const float CRAG_GRADIENT = 0.6f, CRAG_RATE = 2.5f, CRAGS = 3, LARGEST_CRAG = 20;

/* Rubble is this many pixels high, in pixels from SMALLEST_HEAP to LARGEST_HEAP metres. It starts
 * where TRAIT_RUBBLE and a multiple of the roughness pass the threshold, and grows at a rate from
 * there. */
static const float HEAP_HEIGHT = 0.17f, SMALLEST_HEAP = 1.5f, LARGEST_HEAP = 26,
                   ROUGH_RUBBLE = 1.5f, RUBBLE_THRESHOLD = 1.65f, RUBBLE_RATE = 1.6f;

/* The gradient of the hills in water of this many metres. */
static const float ABYSSAL_HILLS = 0.007f, ABYSS_DEPTH = 2500;

/* The shares of the noise that soil and a volcano's ash smooth away; and of the unseen valleys,
 * that ice and hard rock leave out. */
static const float SOIL_SMOOTHING = 0.85f, ASH_SMOOTHING = 0.8f, ICE_SMOOTHING = 0.8f,
                   HARD_SMOOTHING = 0.7f;

/* Rubble lies on gentle slopes, and on level ground only in a rough landform. */
VECTOR_INLINE Floats lies_loose(Floats gradient, Floats roughness) {
    return saturate(2.0f - 3.0f * gradient) *
           saturate(15.0f * gradient + 5.0f * (roughness - 0.35f));
}

void KERNEL(roughness_find)(const Plot *plot, const float *uncut, const Geology *geology) {
    const int width = plot->cells.width;
    for (int y = 0; y < plot->cells.height; y++) {
        const float pixel = plot->pixels[y];
        const float hummocks =
            HUMMOCK_HEIGHT * sqrtf(2 * pixel) * CLAMP(2 - pixel / LARGEST_HUMMOCK, 0, 1);
        const float heaps = HEAP_HEIGHT * pixel * ramp(pixel, LARGEST_HEAP, LARGEST_HEAP / 3) *
                            MIN(pixel / SMALLEST_HEAP, 1);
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
            Floats deep =
                hills *
                saturate(every_fourth(uncut + (y * CELL + 2) * plot->rect.width + x * CELL + 2) *
                         (-1 / ABYSS_DEPTH));
            /* Ground that is too steep for soil or scree is bare, and craggy. */
            Floats crags =
                0.5f + roughness * (1.0f + CRAGS * CLAMP(2 - pixel / LARGEST_CRAG, 0, 1) *
                                               ease((gradient - CRAG_GRADIENT) * CRAG_RATE));
            Floats rubble = heaps *
                            ease((load(plot->traits[TRAIT_RUBBLE] + at) + ROUGH_RUBBLE * roughness -
                                  RUBBLE_THRESHOLD) *
                                 RUBBLE_RATE) *
                            lies_loose(gradient, roughness);
            Floats size = rise * (NOISE_HEIGHT * crags) + (roughness + 0.15f) * hummocks +
                          2.0f * deep + rubble;
            store(geology->noise_size + at, size);
            store(geology->grain_size + at, GRAIN_SHARE * size + rise * unseen * UNSEEN_DEPTH);
        }
    }
}
