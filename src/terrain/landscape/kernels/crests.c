/* Phasor noise (Tricard et al. 2019): waves are summed as complex numbers, and only the sum's angle
 * is kept. That angle can then be given any profile, which keeps its shape where plain noise would
 * wash out. */
#include "terrain/landscape/kernels/crests.h"

#include "terrain/landscape/kernels/maths.h"

/* The gradients of a dune: 12 degrees on the windward side, and sand's angle of rest, 33. */
static const float WINDWARD = 0.21f, LEE = 0.65f;

/* Its foot is rounded over this share of its height, and the grit moves it by a share of itself. */
static const float TOE_SHARE = 0.4f, DUNE_SWAY = 0.07f;

/* Folds have their stated height where TRAIT_RELIEF is this many metres. */
static const float FULL_FOLD_RELIEF = 220;

/* A hogback takes this share of its height off the flanks of its ridge, which keeps their mean. */
static const float HOGBACK_FLANKS = 0.47f;

/* A ridge is whole from this share of the way out of a valley. */
static const float GAP_WIDTH = 0.4f;

/* The vales between ridges take at most this share of the ground's height above the streams. */
static const float MOST_SINKING = 0.45f;

/* In cycles, from 0 to 1. */
VECTOR_INLINE Floats angle_of(Floats x, Floats y) {
    Floats across = floats_abs(x), up = floats_abs(y);
    Floats t = floats_min(across, up) / (floats_max(across, up) + 1e-12f), square = t * t;
    Floats angle = t * (0.15902f + square * (-0.05090f + square * (0.02274f - square * 0.00586f)));
    angle = floats_select(up > across, 0.25f - angle, angle);
    angle = floats_select(x < 0, 0.5f - angle, angle);
    return floats_select(y < 0, 1.0f - angle, angle);
}

void KERNEL(crests_blend)(const Plot *plot, const WaveLattice *lattice, float *phase,
                          float *strength) {
    const int side = 1 << lattice->shift;
    const float per_pixel = 1 / (float)side;
    for (int y = 0; y < plot->rect.height; y++) {
        int row = plot->rect.y + y;
        float south = (float)(row & (side - 1)) + 0.5f;
        Floats down = ease(floats_all(south * per_pixel));
        for (int x = 0, run; x < plot->rect.width; x += run) {
            int column = plot->rect.x + x, within = column & (side - 1);
            run = MIN(MIN(LANES, side - within), plot->rect.width - x);
            const Wave *corner =
                &lattice
                     ->waves[((row >> lattice->shift) - lattice->points.y) * lattice->points.width +
                             (column >> lattice->shift) - lattice->points.x];
            Floats east = counting_from(within) + 0.5f, across = ease(east * per_pixel);
            Floats real = {0}, imaginary = {0};
            UNROLLED for (int i = 0; i < 4; i++) {
                const Wave *wave = corner + i % 2 + i / 2 * lattice->points.width;
                Floats cycles = (east - (float)(i % 2 * side)) * wave->east +
                                ((south - (float)((i >> 1) * side)) * wave->south + wave->phase);
                Floats weight = (i % 2 ? across : 1.0f - across) * (i / 2 ? down : 1.0f - down);
                real += weight * cosine(cycles);
                imaginary += weight * cosine(cycles - 0.25f);
            }
            int at = y * plot->rect.width + x;
            floats_store(phase + at, (size_t)run, angle_of(real, imaginary));
            floats_store(strength + at, (size_t)run, length_of(real, imaginary));
        }
    }
}

void KERNEL(crests_fold)(const Plot *plot, const float *phase, const float *strength,
                         const float *bundles, const Cutting *cutting, const FoldRise *rises,
                         float *rock) {
    /* Taken off the profile, so that the ground keeps its mean although the vales sink only so far.
     */
    const float mean = 0.5f;
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats share = spread(plot->traits[LANDFORM_FOLDS], plot->cells.width, x, y);
        Floats bundle = load(bundles + at);
        Floats wave = 0.5f + 0.5f * cosine(load(phase + at) + 0.4f * cosine(bundle + 0.2f));
        const Floats broad = wave * wave, narrow = (broad * broad) * (broad * broad);
        Floats ridge = (broad - mean) * rises[y / CELL].ridge +
                       (narrow * wave * wave - HOGBACK_FLANKS * broad) * rises[y / CELL].hogback;
        ridge *= ease(load(strength + at) * 1.4f) * ease(0.7f + 0.45f * cosine(bundle));
        /* Ridges on a plain are low. */
        ridge *= at_most(spread(plot->traits[TRAIT_RELIEF], plot->cells.width, x, y) *
                             (1 / FULL_FOLD_RELIEF),
                         2);
        Floats away = at_most(load(cutting->open + at) * (1 / GAP_WIDTH), 1);
        floats_store(rock + at, (size_t)(plot->rect.width - x),
                     load(rock + at) + floats_max(ridge * ease(share * 1.3f) * away,
                                                  -MOST_SINKING * load(cutting->height + at)));
    }
}

void KERNEL(crests_dune)(const Plot *plot, const float *phase, const float *strength,
                         float wavelength, float *slipping, float *dunes) {
    /* The ground between dunes is level over this share of the way, where they are tallest. */
    const float least_gap = 0.12f, tallest = wavelength * WINDWARD * LEE / (WINDWARD + LEE);
    const float mean = 0.2f * tallest;
    FOR_EACH_VECTOR (plot, x, y, at) {
        size_t left = (size_t)(plot->rect.width - x);
        Floats along = fraction_of(load(phase + at) + load(plot->rasters[RASTER_GRIT] + at) *
                                                          (DUNE_SWAY / wavelength)) *
                       wavelength;
        Floats rising = along * WINDWARD, falling = (wavelength - along) * LEE;
        /* A weak dune sinks and does not flatten, so its slopes stay as they are. */
        Floats sunk = tallest * (1.0f - (1 - least_gap) * ease(load(strength + at) * 1.15f));
        /* The windward side starts gently, and the slip face does not. */
        Floats toe = filleted_max(rising - sunk, (Floats){0},
                                  floats_min(sunk, TOE_SHARE * (tallest - sunk)));
        Floats height = at_least(floats_min(toe, falling - sunk), 0);
        float shown =
            ramp(wavelength / plot->pixels[y / CELL], LEAST_DUNE_PIXELS, 3 * LEAST_DUNE_PIXELS);
        Floats free = 1.0f - load(slipping + at);
        floats_store(dunes + at, left, load(dunes + at) + (mean + (height - mean) * shown) * free);
        Floats near_face = saturate(1.0f + (rising - falling) * (1.5f / tallest));
        floats_store(slipping + at, left, near_face * saturate(height * (4 / tallest)) * shown);
    }
}
