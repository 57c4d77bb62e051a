#include "terrain/landscape/kernels/rasters.h"

#include "terrain/landscape/kernels/maths.h"

/* A quarter of a pixel from `near` towards `next`. */
VECTOR_INLINE Floats quarter_way(Floats behind, Floats near, Floats next, Floats beyond,
                                 Doubling how) {
    if (how == DOUBLE_LINEAR)
        return near + (next - near) * 0.25f;
    return near + ((next - near) * (29 / 128.0f) -
                   ((behind - near) * (9 / 128.0f) + (beyond - near) * (3 / 128.0f)));
}

VECTOR_INLINE void double_rows(const float *source, Rect from, Doubling how, float *line,
                               float *target, Rect to) {
    enum { SPARE = 2 };
    int half = to.width / 2;
    for (int y = 0; y < to.height; y++, target += to.width) {
        const float *near = source + (((to.y + y) >> 1) - from.y) * from.width + to.x / 2 - from.x;
        int step = y & 1 ? from.width : -from.width;
        int far = how == DOUBLE_CUBIC ? step : 0;
        for (int x = -SPARE; x < half + SPARE; x += LANES)
            store(line + SPARE + x,
                  quarter_way(load(near + x - far), load(near + x), load(near + x + step),
                              load(near + x + 2 * far), how));
        for (int x = 0; x < half; x += LANES) {
            const float *at = line + SPARE + x;
            Floats west = load(at - 1), middle = load(at), east = load(at + 1);
            Floats first = quarter_way(east, middle, west, load(at - 2), how);
            Floats second = quarter_way(west, middle, east, load(at + 2), how);
            store(target + 2 * x, VECTOR_SHUFFLE(first, second, FIRST_HALVES));
            store(target + 2 * x + LANES, VECTOR_SHUFFLE(first, second, SECOND_HALVES));
        }
    }
}

void KERNEL(raster_double)(const float *source, Rect from, Doubling how, float *line, float *target,
                           Rect to) {
    if (how == DOUBLE_CUBIC)
        double_rows(source, from, DOUBLE_CUBIC, line, target, to);
    else
        double_rows(source, from, DOUBLE_LINEAR, line, target, to);
}

void KERNEL(raster_halve)(const float *source, int source_width, float *target, Rect to) {
    for (int y = 0; y < to.height; y++, source += 2 * source_width, target += to.width)
        for (int x = 0; x < to.width; x += LANES) {
            const float *north = source + 2 * x, *south = north + source_width;
            Floats first = load(north) + load(south);
            Floats second = load(north + LANES) + load(south + LANES);
            store(target + x, (VECTOR_SHUFFLE(first, second, EVEN_LANES) +
                               VECTOR_SHUFFLE(first, second, ODD_LANES)) *
                                  0.25f);
        }
}

void KERNEL(raster_blur)(const float *source, Rect rect, float *target) {
    for (int i = 0; i < rect.width * rect.height; i += LANES)
        store(target + i, blurred_at(source + i, rect.width));
}

/* The difference between two blurs of one random value a pixel. It has no direction, and no long
 * waves, which would move an area's mean. */
void KERNEL(raster_noise)(uint32_t key, int level, Rect rect, float *spare, float *noise) {
    const float size = 22.5f;
    for (int y = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x += LANES)
            store(noise + y * rect.width + x,
                  floats_from_ints((Ints)cell_keys(key, level, rect.x + x, rect.y + y)) * 0x1p-32f);
    /* Weights whose noise, summed over the levels, has least grain along the grid. */
    const float corner = 0.057f, edge = 0.136f, middle = 0.228f;
    for (size_t i = 0; i < rect_count(rect); i += LANES) {
        const float *at = noise + i, *north = at - rect.width, *south = at + rect.width;
        store(spare + i,
              corner * (load(north - 1) + load(north + 1) + (load(south - 1) + load(south + 1))) +
                  edge * (load(at - 1) + load(at + 1) + (load(north) + load(south))) +
                  middle * load(at));
    }
    for (size_t i = 0; i < rect_count(rect); i += LANES)
        store(noise + i, (load(spare + i) - blurred_at(spare + i, rect.width)) * size);
}
