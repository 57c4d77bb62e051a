#include "terrain/amplify/kernels/spline.h"

#include "base/vector.h"

void KERNEL(spline_row)(const float *top, ptrdiff_t stride, const float down[4],
                        const SplineColumns *columns, float *line, float *out) {
    Floats terms[4];
    for (int x = columns->least; x < columns->end; x += LANES) {
        size_t left = (size_t)(columns->end - x);
        UNROLLED for (int i = 0; i < 4; i++) {
            terms[i] = floats_load(top + i * stride + x, left) * down[i];
        }
        floats_store(line + (x - columns->least), left,
                     (terms[0] + terms[1]) + (terms[2] + terms[3]));
    }
    for (int x = 0; x < columns->count; x += LANES) {
        size_t left = (size_t)(columns->count - x);
        Ints firsts, inside = ints_sequence() + x < columns->count;
        memcpy(&firsts, columns->firsts + x, sizeof firsts);
        firsts = ((firsts & inside) - columns->least) & inside;
        UNROLLED for (int i = 0; i < 4; i++) {
            terms[i] = floats_gather(line + i, firsts) *
                       floats_load(columns->weights + i * columns->count + x, left);
        }
        floats_store(out + x, left, (terms[0] + terms[1]) + (terms[2] + terms[3]));
    }
}
