#include "layers/row_loop.h"

#include "base/scratch.h"

#include <string.h>

bool row_loop_run(const RowLoop *loop, const RowTask *task, Error *error) {
    if (loop)
        return loop->run(loop, task, error);
    ScratchMark mark = scratch_mark();
    bool ok = task->step(task->context, (RowSpan){0, task->rows}, error);
    scratch_release(mark);
    return ok;
}

typedef struct {
    const Scene *scene;
    const Grid *grid;
    float *heights;
} HeightRows;

/* It samples apart and then copies, since a vector loop may write past its last row. */
static bool sample_rows(void *context, RowSpan rows, Error *error) {
    const HeightRows *whole = context;
    Grid band = grid_window(whole->grid, 0, rows.first, whole->grid->columns, rows.count);
    const float *heights = scene_heights(whole->scene, &band, error);
    if (heights)
        memcpy(whole->heights + (size_t)rows.first * (size_t)band.columns, heights,
               grid_count(&band) * sizeof *heights);
    return heights != NULL;
}

float *row_loop_heights(const RowLoop *loop, const Scene *scene, const Grid *grid, Error *error) {
    if (!loop)
        return scene_heights(scene, grid, error);
    HeightRows whole = {scene, grid, scratch_take(grid_count(grid), sizeof(float), error)};
    RowTask task = {"sampling", grid->columns, grid->rows, sample_rows, &whole};
    return whole.heights && loop->run(loop, &task, error) ? whole.heights : NULL;
}
