/* Shorthand for kernels that work on rasters, where a whole vector may always be read. */
#pragma once

#include "base/vector.h"

/* For VECTOR_SHUFFLE: the first and the second half of two vectors, lane by lane in turn. */
#if LANES == 16
#define FIRST_HALVES 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define SECOND_HALVES 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31
#elif LANES == 8
#define FIRST_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define SECOND_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#elif LANES == 4
#define FIRST_HALVES 0, 4, 1, 5
#define SECOND_HALVES 2, 6, 3, 7
#else
#define FIRST_HALVES 0
#define SECOND_HALVES 1
#endif

VECTOR_INLINE Floats load(const void *source) {
    return floats_load((const float *)source, LANES);
}

VECTOR_INLINE void store(float *target, Floats values) {
    floats_store(target, LANES, values);
}

VECTOR_INLINE Floats at_least(Floats values, float low) {
    return floats_max(values, floats_all(low));
}
