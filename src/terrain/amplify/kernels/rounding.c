#include "terrain/amplify/kernels/rounding.h"

#include "base/vector.h"

VECTOR_INLINE Floats near_to(Floats values, Floats measured, float most) {
    return measured + floats_clamp(values - measured, -most, most);
}

void KERNEL(rounding_clamp)(const PyramidLevel *guess, const float *measured, float most) {
    for (int row = 0; row < guess->rows; row++)
        for (ptrdiff_t at = row * guess->stride, end = at + guess->columns; at < end; at += LANES) {
            size_t left = (size_t)(end - at);
            floats_store(guess->values + at, left,
                         near_to(floats_load(guess->values + at, left),
                                 floats_load(measured + at, left), most));
        }
}

VECTOR_INLINE Floats blur_row(const float *at, size_t left) {
    return (floats_load(at - 1, left) + floats_load(at + 1, left)) * 0.25f +
           floats_load(at, left) * 0.5f;
}

void KERNEL(rounding_relax)(const PyramidLevel *guess, const float *measured, float most,
                            float *out) {
    const ptrdiff_t stride = guess->stride;
    for (int row = 0; row < guess->rows; row++)
        for (ptrdiff_t at = row * stride, end = at + guess->columns; at < end; at += LANES) {
            size_t left = (size_t)(end - at);
            const float *middle = guess->values + at;
            Floats blurred =
                (blur_row(middle - stride, left) + blur_row(middle + stride, left)) * 0.25f +
                blur_row(middle, left) * 0.5f;
            floats_store(out + at, left, near_to(blurred, floats_load(measured + at, left), most));
        }
}
