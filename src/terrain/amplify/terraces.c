/* The true ground lies within half a step of each sample, and the smoothest ground that does so has
 * no terraces. It is found by blurring and clamping in turn. A blur moves only one sample, so that
 * starts on a coarse copy of the grid, where the widest treads are small, and each copy's result is
 * the first guess for the next. */
#include "terrain/amplify/terraces.h"

#include "terrain/amplify/kernels/rounding.h"

/* Treads up to about 2 to this power samples wide are smoothed. */
enum { COARSEST_COPY = 6 };

/* Of each copy. It is even, so the last pass writes to the copy itself. */
enum { PASSES = 4 };

/* In steps. The finest copy may move further, or every ragged contour would leave a crease. */
static const float COARSE_PLAY = 0.5f, FINEST_PLAY = 0.75f;

/* The units that one sample of a copy spans while it is doubled. */
static const int64_t SAMPLE_UNITS = 1 << 20;

static void double_into(const Pyramid *pyramid, int index) {
    const PyramidLevel *fine = &pyramid->levels[index];
    PyramidPlacement placement = {.width = fine->columns * SAMPLE_UNITS,
                                  .height = fine->rows * SAMPLE_UNITS,
                                  .filter = FILTER_SPLINE};
    PyramidView coarse = pyramid_level_view(pyramid, &placement, index + 1);
    Grid centres = {{SAMPLE_UNITS / 2, SAMPLE_UNITS / 2},
                    SAMPLE_UNITS,
                    SAMPLE_UNITS,
                    fine->columns,
                    fine->rows};
    pyramid_on_grid(&coarse, &centres, false, (size_t)fine->stride, fine->values);
}

static void hold_flats(const GridSurface *surface, const PyramidLevel *guess) {
    for (int row = 0; row < guess->rows; row++)
        for (ptrdiff_t at = row * guess->stride, end = at + guess->columns; at < end; at++) {
            float measured = surface->measured->values[at];
            /* No sample may cross the sea's level either. */
            if (surface->marks[at] & MARK_FLAT || guess->values[at] * measured <= 0)
                guess->values[at] = measured;
        }
}

bool terraces_remove(GridSurface *surface, float step, Error *error) {
    const Pyramid *grid = surface->drape->pyramid;
    const bool wraps = surface->drape->wraps;
    Pyramid *smooth = &surface->unterraced;
    if (!pyramid_create(smooth, grid->levels[0].columns, grid->levels[0].rows, error))
        return false;
    const int coarsest = MIN(COARSEST_COPY, grid->level_count - 1);
    for (int index = coarsest; index >= 0; index--) {
        const PyramidLevel *guess = &smooth->levels[index];
        const float *measured = grid->levels[index].values;
        PyramidLevel spare = *guess;
        spare.values = surface->spline.values;
        if (index < coarsest)
            double_into(smooth, index);
        SIMD_CALL(rounding_clamp)(guess, measured, step * COARSE_PLAY);
        for (int pass = 0; pass < PASSES; pass++) {
            const PyramidLevel *from = pass % 2 ? &spare : guess, *to = pass % 2 ? guess : &spare;
            pyramid_fill_border(from, wraps);
            SIMD_CALL(rounding_relax)
            (from, measured, step * (index ? COARSE_PLAY : FINEST_PLAY), to->values);
        }
        if (index == 0)
            hold_flats(surface, guess);
        pyramid_fill_border(guess, wraps);
    }
    return true;
}
