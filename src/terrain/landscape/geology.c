/* All is worked out on the plot's quarters, and then doubled. */
#include "terrain/landscape/geology.h"

#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/kernels/bedrock.h"
#include "terrain/landscape/kernels/rasters.h"
#include "terrain/landscape/kernels/roughness.h"
#include "terrain/noise.h"

/* Finer pixels change the bedrock little, at any latitude. */
enum { LAST_BEDROCK_LEVEL = 18 };

/* Measured ground has no grit from its first levels, which would be wider than its samples. */
enum { GRITLESS_LEVELS = 3 };

/* In quarters: what the noise's two blurs and its doubling read beyond a plot. */
enum { NOISE_MARGIN = 4 };

/* The beds are bent into domes and basins, these metres of the map across and metres high. */
static const double DOME_WAVELENGTH = 170000, DOME_HEIGHT = 9000;

/* Scarps have this share of their height, less the youth of the valleys, and at most. */
static const float USUAL_SCARPS = 0.8f, MOST_SCARPS = 1.2f;

/* What a yield of 2 adds to TRAIT_HARDNESS. */
static const float YIELD_HARDNESS = 0.4f;

bool has_bedrock(const Country *country, int level) {
    return country->geography && level >= country->landscape->top_level &&
           level <= LAST_BEDROCK_LEVEL;
}

/* The top plot comes with its BEDROCK_NOISE. */
static void inherit_bedrock(const Plot *parent, const Plot *plot, const float *uncut, float *line) {
    const Rect rect = plot_quarters(plot);
    if (!parent) {
        SIMD_CALL(combine_fill)(plot->bedrock[BEDROCK_BEDS], rect_count(rect), 0);
        SIMD_CALL(raster_halve)(uncut, plot->rect.width, plot->bedrock[BEDROCK_LIE], rect);
    }
    for (Bedrock raster = 0; parent && raster < BEDROCK_COUNT; raster++)
        double_raster(parent->bedrock[raster], plot_quarters(parent), DOUBLE_CUBIC, line,
                      plot->bedrock[raster], rect);
}

/* `noise` is at the plot's first quarter, and its rows are `stride` apart. */
static bool refine_bedrock(const Country *country, const Plot *plot, const float *noise, int stride,
                           float *line, const Geology *geology) {
    const Rect rect = plot_quarters(plot);
    enum { MASSIFS, SCARPS, DOMES, RISE, YIELD, COUNT };
    float *quarters[COUNT], *cells;
    if (!rasters_take(rect, quarters, COUNT, country->error) ||
        !rasters_take(plot->cells, &cells, 1, country->error))
        return false;
    for (size_t i = 0; i < rect_count(plot->cells); i++)
        cells[i] = plot->looks[LOOK_SCARPS][i] * plot->traits[TRAIT_RELIEF][i] *
                   CLAMP(USUAL_SCARPS - plot->traits[TRAIT_YOUTH][i], 0, MOST_SCARPS);
    double_raster(cells, plot->cells, DOUBLE_LINEAR, line, quarters[SCARPS], rect);
    double_raster(plot->looks[LOOK_MASSIFS], plot->cells, DOUBLE_LINEAR, line, quarters[MASSIFS],
                  rect);
    const Noise domes = noise_make(NOISE_PLAIN, DOME_WAVELENGTH, 4, 2.2, 0.33);
    const Samples samples = rect_samples(rect, plot->level - 1);
    noise_sample(&domes, hash_combine(country->key, hash_text("domes")), 0, DOME_HEIGHT, &samples,
                 quarters[DOMES]);
    SIMD_CALL(combine_arrays)
    (quarters[DOMES], samples.count, COMBINE_ADD, plot->bedrock[BEDROCK_LIE]);

    const BedrockStep step = {noise,           stride,         quarters[MASSIFS], quarters[SCARPS],
                              quarters[DOMES], quarters[RISE], quarters[YIELD]};
    const bool is_top = plot->level == country->landscape->top_level;
    SIMD_CALL(bedrock_refine)(plot, (uint32_t)country->key, is_top, &step);
    double_raster(step.rise, rect, DOUBLE_CUBIC, line, geology->scarps, plot->rect);
    double_raster(step.yield, rect, DOUBLE_CUBIC, line, geology->yield, plot->rect);

    SIMD_CALL(raster_halve)(step.yield, rect.width, cells, plot->cells);
    for (size_t i = 0; i < rect_count(plot->cells); i++) {
        plot->traits[TRAIT_RELIEF][i] *= cells[i];
        plot->traits[TRAIT_HARDNESS][i] += YIELD_HARDNESS * (cells[i] - 1);
    }
    return true;
}

static bool take_geology(const Country *country, const Plot *plot, Geology *geology) {
    *geology = (Geology){0};
    Error *error = country->error;
    return rasters_take(plot->rect, &geology->noise, 1, error) &&
           rasters_take(plot->rect, &geology->flutes, 1, error) &&
           rasters_take(plot->cells, &geology->flute_size, 1, error) &&
           rasters_take(plot->cells, &geology->noise_size, 1, error) &&
           rasters_take(plot->cells, &geology->grain_size, 1, error) &&
           (!plot->is_goal || rasters_take(plot->rect, &geology->grain, 1, error)) &&
           (!has_bedrock(country, plot->level) ||
            (rasters_take(plot->rect, &geology->yield, 1, error) &&
             rasters_take(plot->rect, &geology->scarps, 1, error)));
}

static uint32_t noise_key(const Country *country, int level) {
    return (uint32_t)hash_combine(country->key + 1, (uint64_t)level);
}

bool geology_make(const Country *country, const Plot *parent, const Plot *plot, const float *uncut,
                  Geology *geology) {
    const Rect wide = rect_grown(plot_quarters(plot), NOISE_MARGIN);
    if (!take_geology(country, plot, geology))
        return false;
    ScratchMark mark = scratch_mark();
    float *noise, *spare;
    if (!rasters_take(wide, &noise, 1, country->error) ||
        !rasters_take(wide, &spare, 1, country->error))
        return false;
    /* The grain is the noise of the next level, so the ground keeps its look from zoom to zoom. */
    if (plot->is_goal)
        SIMD_CALL(raster_noise)
    (noise_key(country, plot->level), plot->level, plot->rect, geology->noise, geology->grain);
    SIMD_CALL(raster_noise)
    (noise_key(country, plot->level - 1), plot->level - 1, wide, spare, noise);
    double_raster(noise, wide, DOUBLE_CUBIC, spare, geology->noise, plot->rect);
    geology->flute_key = scrambled_key(noise_key(country, plot->level));
    SIMD_CALL(roughness_find)(plot, uncut, geology);
    SIMD_CALL(roughness_flute)(plot, uncut, geology);
    if (country->geography || plot->level >= country->landscape->top_level + GRITLESS_LEVELS)
        SIMD_CALL(roughness_add_grit)(plot, geology);
    if (geology->yield)
        inherit_bedrock(parent, plot, uncut, spare);
    bool ok =
        !geology->yield || refine_bedrock(country, plot, noise + NOISE_MARGIN * (wide.width + 1),
                                          wide.width, spare, geology);
    scratch_release(mark);
    return ok;
}
