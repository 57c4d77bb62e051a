/* Massifs lie where a fractal noise is above a threshold, so they have sharp, ragged fronts and
 * outliers. A level knows the rock's strength only as far as its pixels can show it, and scales the
 * ground's height above the streams by its own strength over that of the level above. So soft rock
 * is worn down to a plain but never to a pit, and old streams run on through hard rock in gorges.
 *
 * Hard beds crop out along the contours of a smooth, folded surface, as long curved ridges with a
 * scarp on one side. Each level steepens the scarp by building its top out towards its foot. */
#include "terrain/landscape/kernels/bedrock.h"

#include "terrain/landscape/kernels/maths.h"

/* A level adds this much to the massifs' noise where its pixels are WIDEST_PIXEL metres, and less
 * by a power where they are smaller. It stops at pixels of NARROWEST_MASSIF metres. */
static const float UNREST = 0.27f, WIDEST_PIXEL = 6000, UNREST_POWER = 0.8f, NARROWEST_MASSIF = 200;

/* Massifs lie where the noise is above the threshold. Their fronts are as wide as the noise that is
 * still to come, and this much more. */
static const float THRESHOLD = 0.38f, LEAST_FRONT = 0.1f;

/* The strength differs from 1 by this much for each unit of LOOK_MASSIFS, and at most. One level
 * scales the ground's height by no less and no more than the last two. */
static const float CONTRAST = 0.9f, MOST_CONTRAST = 0.9f, LEAST_YIELD = 0.1f, MOST_YIELD = 3;

/* Metres from one hard bed to the next. A second set is thinner, and makes lower scarps. */
static const float BED_THICKNESS = 700, THINNER_SET = 0.3f, LOWER_SET = 0.6f;

/* The tallest scarp is this many times the relief, for each unit of LOOK_SCARPS. The massifs' noise
 * moves the beds by some metres, which makes their edges ragged. */
static const float SCARP_HEIGHT = 3, RAGGED_METRES = 110;

/* A set shows in full once its beds crop out this many quarters apart, and fades where they are
 * many more metres apart than WIDEST_OUTCROP. */
static const float WHOLE_BED_QUARTERS = 4, WIDEST_OUTCROP = 30000;

/* A scarp's face is this many quarters wide, and at least a share of the way to the next. It stops
 * growing steeper at pixels of NARROWEST_SCARP metres. */
static const float FACE_QUARTERS = 0.9f, LEAST_FACE = 0.1f, NARROWEST_SCARP = 60;

/* From -1 to 1. */
VECTOR_INLINE Floats squashed(Floats values) {
    return values / floats_sqrt(1.0f + values * values);
}

/* The share of the tallest scarp by which the beds stand up, with a mean near 0. `quarter` is in
 * ground metres. */
VECTOR_INLINE Floats outcrops(const float *domes, int stride, Floats noise, uint32_t key,
                              float quarter) {
    enum { BED_SETS = 2 };
    const Floats dip = 0.5f * length_of(load(domes + 1) - load(domes - 1),
                                        load(domes + stride) - load(domes - stride)) +
                       1e-3f;
    const Floats depth = load(domes) + RAGGED_METRES * noise;
    const Floats per_dip = 1.0f / dip;
    Floats sum = {0};
    float thickness = BED_THICKNESS;
    for (uint32_t set = 0; set < BED_SETS; set++, thickness *= THINNER_SET) {
        Floats shown = saturate(per_dip * (thickness * (1 / WHOLE_BED_QUARTERS)) * 1.6f - 0.6f) *
                       saturate(dip * (WIDEST_OUTCROP / (thickness * quarter)) - 0.3f);
        if (!ints_any(shown > 0))
            continue;
        Floats along = depth * (1 / thickness), whole = floats_floor(along), within = along - whole;
        Floats size =
            key_shares(scrambled((Uints)ints_from_floats(whole) + (key + (set << 24))), 0);
        Floats face = floats_clamp(dip * (FACE_QUARTERS / thickness), LEAST_FACE, 0.5f);
        Floats crest = floats_min(within / face, 1.0f - within);
        sum += (crest - 0.5f / (1.0f + face)) * size * size * shown * (set ? LOWER_SET : 1);
    }
    return sum;
}

void KERNEL(bedrock_refine)(const Plot *plot, uint32_t key, bool is_top, const BedrockStep *step) {
    const Rect rect = plot_quarters(plot);
    float *const *rasters = plot->bedrock;
    for (int y = 0; y < rect.height; y++) {
        const float pixel = plot->pixels[y / 2];
        const float unrest = UNREST * rough_power(MIN(pixel / WIDEST_PIXEL, 1), UNREST_POWER);
        const float live = CLAMP(pixel / NARROWEST_MASSIF - 1, 0, 1);
        const float sharpness = 1 / (unrest + LEAST_FRONT);
        for (int x = 0, at = y * rect.width; x < rect.width; x += LANES, at += LANES) {
            const size_t left = (size_t)(rect.width - x);
            Floats old = load(rasters[BEDROCK_NOISE] + at);
            Floats noise = old + unrest * live * load(step->noise + y * step->noise_stride + x);
            Floats massifs = at_most(load(step->massifs + at) * CONTRAST, MOST_CONTRAST);
            Floats strength = 1.0f + massifs * squashed((noise - THRESHOLD) * sharpness);
            Floats beds = outcrops(step->domes + at, rect.width, noise, key, 2 * pixel);
            store(step->rise + at, (beds - load(rasters[BEDROCK_BEDS] + at)) *
                                       load(step->scarps + at) *
                                       (SCARP_HEIGHT * CLAMP(pixel / NARROWEST_SCARP - 1, 0, 1)));
            floats_store(rasters[BEDROCK_BEDS] + at, left, beds);
            /* The geography has already done what its own noise shows. */
            Floats before = is_top ? 1.0f + massifs * squashed((old - THRESHOLD) * sharpness)
                                   : load(rasters[BEDROCK_STRENGTH] + at);
            Floats change = strength / at_least(before, 0.05f);
            store(step->yield + at,
                  1.0f + live * (floats_clamp(change, LEAST_YIELD, MOST_YIELD) - 1.0f));
            floats_store(rasters[BEDROCK_NOISE] + at, left, noise);
            floats_store(rasters[BEDROCK_STRENGTH] + at, left, strength);
        }
    }
}
