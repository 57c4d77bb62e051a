#include "terrain/landscape/raster_memory.h"

#include "base/scratch.h"

#include <string.h>

static size_t whole_vectors(size_t floats) {
    return (floats + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
}

/* Before the first raster, and after each. */
static size_t gap_of(Rect rect) {
    return whole_vectors(3 * (size_t)rect.width + RASTER_PAST_END);
}

size_t rasters_size(Rect rect, size_t count) {
    return gap_of(rect) + count * (whole_vectors(rect_count(rect)) + gap_of(rect));
}

const float *rasters_start(Rect rect, float *const *rasters) {
    return rasters[0] - gap_of(rect);
}

void rasters_place(Rect rect, float *memory, float **rasters, size_t count) {
    for (size_t i = 0; i < count; i++)
        rasters[i] = memory + rasters_size(rect, i);
}

bool rasters_take(Rect rect, float **rasters, size_t count, Error *error) {
    float *memory = scratch_take(rasters_size(rect, count), sizeof *memory, error);
    if (!memory)
        return false;
    rasters_place(rect, memory, rasters, count);
    const size_t used = rect_count(rect), gap = gap_of(rect);
    memset(memory, 0, gap * sizeof *memory);
    for (size_t i = 0; i < count; i++)
        memset(rasters[i] + used, 0, (whole_vectors(used) - used + gap) * sizeof *memory);
    return true;
}
