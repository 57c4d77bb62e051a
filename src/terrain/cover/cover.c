#include "terrain/cover.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/cover/kernels/weights.h"

const char *const COVER_NAMES[] = {"rock", "soil", "grass", "forest",
                                   "sand", "snow", "water", NULL};

/* Points that are surveyed at once. */
enum { POINT_BATCH = 16384 };

static void weigh(const SiteRow *row, size_t count, float *const weights[COVER_COUNT],
                  size_t first) {
    float *out[COVER_COUNT];
    for (int kind = 0; kind < COVER_COUNT; kind++)
        out[kind] = weights[kind] + first;
    SIMD_CALL(cover_weights)(row, count, out);
}

static bool cover_of_grid(Survey *survey, const Grid *grid, float *const weights[COVER_COUNT]) {
    size_t columns = (size_t)grid->columns;
    for (int top = 0, rows; top < grid->rows; top += rows) {
        rows = survey_band_rows(grid, top);
        ScratchMark mark = scratch_mark();
        Grid band = grid_window(grid, 0, top, grid->columns, rows);
        bool ok = survey_grid(survey, &band, 1);
        for (int y = 0; ok && y < rows; y++) {
            SiteRow row = survey_row(survey, y);
            weigh(&row, columns, weights, (size_t)(top + y) * columns);
            ok = budget_check(survey->sampling.error);
        }
        scratch_release(mark);
        if (!ok)
            return false;
    }
    return true;
}

static bool cover_of_points(Survey *survey, const Samples *samples, int64_t step,
                            float *const weights[COVER_COUNT]) {
    bool ok = true;
    for (size_t first = 0; ok && first < samples->count; first += POINT_BATCH) {
        size_t count = MIN(samples->count - first, POINT_BATCH);
        ScratchMark mark = scratch_mark();
        ok = survey_points(survey, samples->points + first, count, step);
        for (size_t i = 0; ok && i < count; i++) {
            SiteRow row = survey_point(survey, i);
            weigh(&row, 1, weights, first + i);
        }
        scratch_release(mark);
    }
    return ok;
}

bool cover_sample(const World *world, const Sampling *sampling, const Samples *samples,
                  int64_t step, float *const weights[COVER_COUNT]) {
    Survey survey = survey_for_cover(world, sampling, metres_from_units(step));
    return samples->points ? cover_of_points(&survey, samples, step, weights)
                           : cover_of_grid(&survey, &samples->grid, weights);
}
