/* Both paths interpolate down the columns first and then along the row, so they give the same bits.
 * The cubic is the spline of Catmull and Rom. */
#include "terrain/levels/kernels/interpolate.h"

#include "base/vector.h"

/* Between b and c. Equal values come through exactly, and so does b where t is 0. */
VECTOR_INLINE Floats between(Interpolation how, Floats a, Floats b, Floats c, Floats d, Floats t) {
    a -= b, c -= b, d -= b;
    if (how == INTERPOLATE_LINEAR)
        return b + t * c;
    return b + 0.5f * t * ((c - a) + t * ((2.0f * a + 4.0f * c - d) + t * (d - a - 3.0f * c)));
}

VECTOR_INLINE Ints load_pixels(const Axis *axis, int first) {
    return (Ints)floats_load((const float *)(const void *)axis->pixel + first, axis->count - first);
}

VECTOR_INLINE Floats read_line(Interpolation how, const float *line, const Axis *columns, int x) {
    int left = columns->count - x, first = columns->pixel[x];
    Ints at = (load_pixels(columns, x) - first) & (ints_sequence() < left);
    Floats around[4];
    line += first - 1;
    if (LANES > 1 && !ints_any(at >= 8)) {
        UNROLLED for (int i = 0; i < 4; i++) around[i] = floats_lookup8(line + i, (Uints)at);
    } else {
        UNROLLED for (int i = 0; i < 4; i++) around[i] = floats_gather(line + i, at);
    }
    return between(how, around[0], around[1], around[2], around[3],
                   floats_load(columns->fraction + x, (size_t)left));
}

VECTOR_INLINE void read_grid(const float *raster, int width, Interpolation how, const Axis *columns,
                             const Axis *rows, float *line, float *out) {
    for (int row = 0; row < rows->count; row++, out += columns->count) {
        const float *source = raster + rows->pixel[row] * width;
        if (rows->fraction[row] != 0) {
            for (int x = 0; x < width; x += LANES)
                floats_store(line + x, LANES,
                             between(how, floats_load(source + x - width, LANES),
                                     floats_load(source + x, LANES),
                                     floats_load(source + x + width, LANES),
                                     floats_load(source + x + 2 * width, LANES),
                                     floats_all(rows->fraction[row])));
            source = line;
        }
        for (int x = 0; x < columns->count; x += LANES) {
            size_t left = (size_t)(columns->count - x);
            Floats value = columns->aligned ? floats_load(source + columns->pixel[x], LANES)
                                            : read_line(how, source, columns, x);
            floats_store(out + x, left, value + 0.0f); /* no negative zero */
        }
    }
}

VECTOR_INLINE void read_points(const float *raster, int width, Interpolation how,
                               const Axis *columns, const Axis *rows, float *out) {
    for (int i = 0; i < columns->count; i += LANES) {
        size_t left = (size_t)(columns->count - i);
        Ints at = (load_pixels(rows, i) * width + load_pixels(columns, i) - width - 1) &
                  (ints_sequence() < (int)left);
        Floats down = floats_load(rows->fraction + i, left), across[4];
        UNROLLED for (int x = 0; x < 4; x++) {
            across[x] =
                between(how, floats_gather(raster + x, at), floats_gather(raster + x + width, at),
                        floats_gather(raster + x + 2 * width, at),
                        floats_gather(raster + x + 3 * width, at), down);
        }
        floats_store(out + i, left,
                     between(how, across[0], across[1], across[2], across[3],
                             floats_load(columns->fraction + i, left)) +
                         0.0f);
    }
}

/* `how` is a constant at each call, so the linear form loads only the pixels that it needs. */
void KERNEL(interpolate_grid)(const float *raster, int width, Interpolation how,
                              const Axis *columns, const Axis *rows, float *line, float *out) {
    if (how == INTERPOLATE_CUBIC)
        read_grid(raster, width, INTERPOLATE_CUBIC, columns, rows, line, out);
    else
        read_grid(raster, width, INTERPOLATE_LINEAR, columns, rows, line, out);
}

void KERNEL(interpolate_points)(const float *raster, int width, Interpolation how,
                                const Axis *columns, const Axis *rows, float *out) {
    if (how == INTERPOLATE_CUBIC)
        read_points(raster, width, INTERPOLATE_CUBIC, columns, rows, out);
    else
        read_points(raster, width, INTERPOLATE_LINEAR, columns, rows, out);
}
