/* Where positions fall among equal cells round the world, exactly at any zoom. */
#pragma once

#include "terrain/kernels/positions.h"

/* World units as 64-bit fractions of the way round, which wrap by themselves. */
enum { FRACTION_SHIFT = 64 - WORLD_BITS };

/* Of the samples from `index` on, along an axis of a grid. */
VECTOR_INLINE Coordinates fractions_along(int64_t origin, int64_t step, size_t index) {
    uint64_t stride = (uint64_t)step << FRACTION_SHIFT;
    return coordinates_along(((uint64_t)origin << FRACTION_SHIFT) + index * stride, stride);
}

VECTOR_INLINE Coordinates fractions_of(Coordinates units) {
    return (Coordinates){units.high << FRACTION_SHIFT | units.low >> (32 - FRACTION_SHIFT),
                         units.low << FRACTION_SHIFT};
}

typedef struct {
    Uints number;
    Floats within; /* from 0 up to 1 */
} Cell;

VECTOR_INLINE Cell cell_at(Coordinates fractions, uint32_t cells) {
    Uints whole = fractions.high * cells,
          within = whole + uints_multiply_high(fractions.low, cells);
    /* A comparison gives -1 for a carry. */
    return (Cell){uints_multiply_high(fractions.high, cells) - (Uints)(within < whole),
                  floats_from_ints((Ints)(within >> 8)) * 0x1p-24f};
}

VECTOR_INLINE Uints cell_after(Uints number, uint32_t cells) {
    return (number + 1) & (Uints)(number + 1 != cells);
}
