/* Land that is rough at the grid's scale is rough below it. So the first new valleys are
 * deep where the grid's own ground is bumpy, and an even slope, such as a fan or a shield
 * volcano, is only scored. The landform goes by steepness: plains, then hills, then alpine. */
#include "terrain/amplify/traits.h"

#include "terrain/kernels/combine.h"
#include "terrain/landscape/kernels/rasters.h"
#include "terrain/landscape/rough_math.h"

/* A valley one sample long is as deep as a share of the ground's rise from one sample to the next.
 * The share is EVEN_DEPTH on an even slope, and grows by ROUGH_DEPTH with the cube of the ground's
 * bend over its rise, up to MOST_ROUGHNESS. Fitted to real land from plains to alps. */
static const float EVEN_DEPTH = 0.03f, ROUGH_DEPTH = 0.145f, MOST_ROUGHNESS = 3;

/* Samples of more metres than this average whole ranges away. Each doubling adds to the share. */
static const float RANGE_SPACING = 1000, DEPTH_PER_DOUBLING = 0.13f;

/* Coarse samples show gentler slopes than the land has. Gradients are scaled to what samples this
 * many metres apart would show, by this power of the ratio. */
static const float STANDARD_SPACING = 100, SLOPE_POWER = 0.45f;

/* The standard gradients over which plains give way to hills, and hills to alpine land. */
static const float HILLS_FROM = 0.02f, HILLS_TO = 0.08f, ALPINE_FROM = 0.22f, ALPINE_TO = 0.5f;

/* Where the landforms that suit a cell are switched off, those that are left share it. */
static const float LEAST_LIKING = 1e-6f;

/* Each cell's mean rise and mean bend from one pixel to the next, in metres. */
static void measure_cells(const Plot *plot, const float *heights, float *rises, float *bends) {
    const int stride = plot->rect.width;
    for (int row = 0, cell = 0; row < plot->cells.height; row++)
        for (int column = 0; column < plot->cells.width; column++, cell++) {
            float rise = 0, bend = 0;
            /* Every other pixel, as on a chessboard. */
            for (int y = 0; y < CELL; y++)
                for (int x = y % 2; x < CELL; x += 2) {
                    const float *at = heights + (row * CELL + y) * stride + column * CELL + x;
                    float east = at[1] - at[-1], south = at[stride] - at[-stride];
                    rise += sqrtf(east * east + south * south) / 2;
                    bend += fabsf((at[1] - *at) + (at[-1] - *at) + (at[stride] - *at) +
                                  (at[-stride] - *at));
                }
            rises[cell] = rise * (2.0f / (CELL * CELL));
            bends[cell] = bend * (2.0f / (CELL * CELL));
        }
}

/* Returns the mixture's LOOK_TAPER. */
static float share_out(const Landforms *landforms, float gradient, Plot *plot, int cell) {
    float alpine = ramp(gradient, ALPINE_FROM, ALPINE_TO),
          hilly = ramp(gradient, HILLS_FROM, HILLS_TO);
    float shares[MIX_COUNT] = {[LANDFORM_ALPINE] = alpine,
                               [LANDFORM_HILLS] = hilly - alpine,
                               [LANDFORM_FLOODPLAIN] = 1 - hilly};
    float total = 0, taper = 0;
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        shares[kind] = (shares[kind] + LEAST_LIKING) * landforms->of[kind].weight;
        total += shares[kind];
    }
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        plot->traits[kind][cell] = shares[kind] / total;
        taper += plot->traits[kind][cell] * landforms->of[kind].look[LOOK_TAPER];
    }
    return taper;
}

bool traits_from_heights(const Amplify *self, const float *heights, Plot *plot, Error *error) {
    enum { RISES, BENDS, EVEN_RISES, EVEN_BENDS, COUNT };
    float *cells[COUNT];
    if (!rasters_take(plot->cells, cells, COUNT, error))
        return false;
    measure_cells(plot, heights, cells[RISES], cells[BENDS]);
    SIMD_CALL(raster_blur)(cells[RISES], plot->cells, cells[EVEN_RISES]);
    SIMD_CALL(raster_blur)(cells[BENDS], plot->cells, cells[EVEN_BENDS]);

    /* With no runoff every valley is dry, and the cap is out of reach. */
    for (int trait = MIX_COUNT; trait < TRAIT_COUNT; trait++)
        SIMD_CALL(combine_fill)
    (plot->traits[trait], rect_count(plot->cells),
     trait == TRAIT_CAP ? 4 * (float)MAX_MAGNITUDE : 0);
    const float pixels_per_sample = (float)(self->spacing / pixel_metres(plot->level));
    for (int row = 0, cell = 0; row < plot->cells.height; row++) {
        float pixel = plot->pixels[row], sample = pixel * pixels_per_sample;
        float to_standard = rough_power(MAX(sample / STANDARD_SPACING, 1), SLOPE_POWER);
        float even_depth =
            EVEN_DEPTH + DEPTH_PER_DOUBLING * rough_log2(MAX(sample / RANGE_SPACING, 1));
        for (int column = 0; column < plot->cells.width; column++, cell++) {
            float gradient = cells[EVEN_RISES][cell] / pixel;
            float taper = share_out(&self->landscape.landforms, gradient * to_standard, plot, cell);
            float roughness =
                cells[EVEN_BENDS][cell] * pixels_per_sample / (cells[EVEN_RISES][cell] + 1e-6f);
            roughness = MIN(roughness, MOST_ROUGHNESS);
            float depth =
                gradient * sample * (even_depth + ROUGH_DEPTH * roughness * roughness * roughness);
            plot->traits[TRAIT_RELIEF][cell] = depth * rough_power(RELIEF_BASIN / sample, taper);
            plot->gradient[cell] = cells[RISES][cell] / pixel;
        }
    }
    return true;
}
