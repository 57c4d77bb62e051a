/* Each point of a coarse lattice has a plane wave, across the strike of the belt or along the wind,
 * with a random phase and a little turn and stretch. kernels/crests.c blends them. */
#include "terrain/landscape/waves.h"

#include "base/scratch.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/geography.h"
#include "terrain/landscape/kernels/crests.h"
#include "terrain/landscape/rough_math.h"

typedef struct {
    const char *name;
    bool follows_wind;
    float wavelength;    /* in ground metres */
    float square;        /* the least side of the lattice's squares, in wavelengths */
    float turn, stretch; /* the most, as shares of the wave's vector */
} WaveKind;

/* Ridges come in as their wavelength grows from this many pixels to that. */
static const float FIRST_FOLD_PIXELS = 3, WHOLE_FOLD_PIXELS = 6.5f;

/* The shares of a fold's height in its broad ridge and in its hogback, which comes in as a wave of
 * a share of the length would. */
static const float RIDGE_HEIGHT = 0.85f, HOGBACK_HEIGHT = 0.8f, HOGBACK_SIZE = 0.3f;

/* No streams are born in folds while the ridges' wavelength is between these many pixels. */
static const float FIRST_HELD_PIXELS = 2.2f, LAST_HELD_PIXELS = 9.6f;

/* Ridges come in bundles, which repeat at this many times their own wavelength. */
static const float BUNDLE_SIZE = 4.3f;

/* Small dunes ride on the backs of large ones, at this share of their wavelength. */
static const float RIDER_SIZE = 0.19f;

static int lattice_level(const WaveKind *kind) {
    int level = LAST_LEVEL;
    while (pixel_metres(level) < kind->square * kind->wavelength)
        level--;
    return level;
}

static Wave wave_at(const Country *country, const WaveKind *kind, int level, int x, int y,
                    int plot_level) {
    const Landscape *landscape = country->landscape;
    int64_t side = WORLD_UNITS >> level;
    int cell_level = landscape->top_level - CELL_LEVELS;
    const GeoCell *cell = &country->geography->cells[geography_index(
        landscape, pixel_of(x * side, cell_level), pixel_of(y * side, cell_level))];
    const int8_t *way = kind->follows_wind ? cell->wind : cell->across;
    uint64_t point = (uint64_t)(x & ((1 << level) - 1)) << 32 | (uint32_t)y;
    uint32_t key = (uint32_t)hash_combine(country->key + hash_text(kind->name), point);

    float turn = kind->turn * (2 * key_share(key, 0) - 1);
    StreamEnd aim;
    stream_end_aim(&aim, (float)way[0] - turn * (float)way[1],
                   (float)way[1] + turn * (float)way[0]);
    double scale = landscape->node.sphere ? sphere_ground_scale(y * side) : 1;
    float cycles = (float)(pixel_metres(plot_level) * scale) / kind->wavelength *
                   (1 + kind->stretch * (2 * key_share(key, 1) - 1));
    return (Wave){aim.east * cycles, aim.south * cycles, key_share(key, 2)};
}

static bool blend_waves(const Country *country, const Plot *plot, const WaveKind *kind,
                        float *phase, float *strength) {
    int level = MIN(lattice_level(kind), plot->level);
    Rect points = rect_coarser(plot->rect, plot->level - level);
    points.width++, points.height++;
    Wave *waves =
        scratch_take((size_t)points.width * (size_t)points.height, sizeof *waves, country->error);
    if (!waves)
        return false;
    for (int y = 0; y < points.height; y++)
        for (int x = 0; x < points.width; x++)
            waves[y * points.width + x] =
                wave_at(country, kind, level, points.x + x, points.y + y, plot->level);
    SIMD_CALL(crests_blend)
    (plot, &(WaveLattice){plot->level - level, points, waves}, phase, strength);
    return true;
}

static bool has_landform(const Plot *plot, Landform kind) {
    for (int i = 0; i < plot->cells.width * plot->cells.height; i++)
        if (plot->traits[kind][i] > 0)
            return true;
    return false;
}

/* The share of a wave that comes in at a plot's level, in one row of its cells. */
static float new_share(const Country *country, const Plot *plot, int row, float wavelength) {
    float pixels = wavelength / plot->pixels[row];
    bool is_top = plot->level == country->landscape->top_level;
    return ramp(pixels, FIRST_FOLD_PIXELS, WHOLE_FOLD_PIXELS) -
           (is_top ? 0 : ramp(pixels / 2, FIRST_FOLD_PIXELS, WHOLE_FOLD_PIXELS));
}

/* Streams that were born just before the ridges would cut them to pieces. */
static void hold_back_streams(const Plot *plot, float wavelength) {
    for (int y = 0; y < plot->cells.height; y++) {
        const float pixels = wavelength / plot->pixels[y];
        for (int at = y * plot->cells.width;
             pixels > FIRST_HELD_PIXELS && pixels < LAST_HELD_PIXELS &&
             at < (y + 1) * plot->cells.width;
             at++)
            if (plot->traits[LANDFORM_FOLDS][at] > 0.5f)
                plot->traits[TRAIT_UNFORMED][at] = 1;
    }
}

bool folds_raise(const Country *country, const Plot *plot, const Cutting *cutting, float *rock) {
    const LandformRecipe *folds = &country->landscape->landforms.of[LANDFORM_FOLDS];
    FoldRise *rises = scratch_take((size_t)plot->cells.height, sizeof *rises, country->error);
    if (!rises)
        return false;
    bool any = false;
    for (int y = 0; y < plot->cells.height; y++) {
        rises[y] =
            (FoldRise){folds->height * RIDGE_HEIGHT * new_share(country, plot, y, folds->size),
                       folds->height * HOGBACK_HEIGHT *
                           new_share(country, plot, y, folds->size * HOGBACK_SIZE)};
        any |= rises[y].ridge + rises[y].hogback > 0;
    }
    hold_back_streams(plot, folds->size);
    if (!any || !has_landform(plot, LANDFORM_FOLDS))
        return true;
    const WaveKind ridges = {"folds", false, folds->size, 4, 0.16f, 0.35f};
    const WaveKind bundles = {"bundles", false, folds->size * BUNDLE_SIZE, 1.5f, 0.2f, 0.35f};
    float *rasters[4];
    if (!rasters_take(plot->rect, rasters, COUNT_OF(rasters), country->error) ||
        !blend_waves(country, plot, &ridges, rasters[0], rasters[1]) ||
        !blend_waves(country, plot, &bundles, rasters[2], rasters[3]))
        return false;
    SIMD_CALL(crests_fold)(plot, rasters[0], rasters[1], rasters[2], cutting, rises, rock);
    return true;
}

bool dunes_find(const Country *country, const Plot *plot, float **dunes) {
    *dunes = NULL;
    if (!country->geography || !has_landform(plot, LANDFORM_DUNES))
        return true;
    float size = country->landscape->landforms.of[LANDFORM_DUNES].size;
    const WaveKind kinds[] = {{"dunes", true, size, 1.3f, 0.35f, 0.06f},
                              {"riders", true, size * RIDER_SIZE, 1.1f, 0.5f, 0.06f}};
    enum { PHASE, STRENGTH, SLIPPING, HEIGHT, COUNT };
    float *rasters[COUNT];
    if (!rasters_take(plot->rect, rasters, COUNT, country->error))
        return false;
    size_t count = (size_t)plot->rect.width * (size_t)plot->rect.height;
    for (int i = 0; i < COUNT; i++)
        SIMD_CALL(combine_fill)(rasters[i], count, 0);
    float finest = MIN(plot->pixels[0], plot->pixels[plot->cells.height - 1]);
    for (const WaveKind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (kind->wavelength > LEAST_DUNE_PIXELS * finest &&
            !blend_waves(country, plot, kind, rasters[PHASE], rasters[STRENGTH]))
            return false;
        SIMD_CALL(crests_dune)
        (plot, rasters[PHASE], rasters[STRENGTH], kind->wavelength, rasters[SLIPPING],
         rasters[HEIGHT]);
    }
    *dunes = rasters[HEIGHT];
    return true;
}
