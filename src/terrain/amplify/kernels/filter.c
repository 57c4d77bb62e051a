#include "terrain/amplify/kernels/filter.h"

#include "terrain/levels/kernels/lanes.h"

/* Over the values from `first` to `end`, with neighbours `step` apart. */
VECTOR_INLINE void filter_along(const Filter *filter, const float *source, int step, int first,
                                int end, float *target) {
    for (int at = first; at < end; at += LANES) {
        Floats sum = load(source + at) * filter->weights[0];
        for (int i = 1; i <= filter->reach; i++)
            sum +=
                (load(source + at - i * step) + load(source + at + i * step)) * filter->weights[i];
        floats_store(target + at, (size_t)(end - at), sum);
    }
}

void KERNEL(filter_raster)(const Filter *filter, float *raster, Rect rect, float *spare) {
    const int count = rect.width * rect.height, rim = filter->reach * rect.width;
    filter_along(filter, raster, 1, 0, count, spare);
    filter_along(filter, spare, rect.width, rim, count - rim, raster);
}

void KERNEL(filter_subtract)(const float *from, const float *taken, size_t count, float *out) {
    for (size_t i = 0; i < count; i += LANES)
        floats_store(out + i, count - i, load(from + i) - load(taken + i));
}
