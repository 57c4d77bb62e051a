#include "layers/kernels/shade.h"

#include "layers/kernels/colours.h"
#include "layers/kernels/light.h"

void KERNEL(shade_hillshade)(const Lighting *lighting, const float *heights, size_t count,
                             uint8_t *grey) {
    typedef uint8_t Bytes __attribute__((vector_size(LANES)));
    const Lighting sun = *lighting;
    for (size_t i = 0; i < count; i += LANES) {
        Slopes slopes = slopes_at(&sun, heights + i);
        Floats cosine = (sun.up - rise_to_sun(&sun, slopes)) / floats_sqrt(1.0f + squared(slopes));
        Uints levels = bytes_of(1.0f + 254.0f * floats_max(cosine, floats_all(0)));
        Bytes bytes = __builtin_convertvector(levels, Bytes);
        memcpy(grey + i, &bytes, sizeof bytes);
    }
}

void KERNEL(shade_broadly)(const Lighting *lighting, const float *heights, size_t count,
                           float *mean, float *light) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats rows[3];
        UNROLLED for (int y = 0; y < 3; y++) {
            const float *here = heights + i + (y - 1) * lighting->stride;
            rows[y] = load(here - 1) + load(here + 1) + load(here) * 2.0f;
        }
        floats_store(mean + i, LANES, (rows[0] + rows[2] + rows[1] * 2.0f) * (1 / 16.0f));
        Slopes slopes = slopes_at(lighting, heights + i);
        floats_store(light + i, LANES, soft_light(lighting, slopes, floats_sqrt(squared(slopes))));
    }
}
