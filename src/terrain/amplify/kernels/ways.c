#include "terrain/amplify/kernels/ways.h"

#include "terrain/levels/kernels/lanes.h"

void KERNEL(ways_find)(const float *heights, Rect rect, uint8_t *ways) {
    memset(ways, NO_WAY, (size_t)rect.width);
    for (int y = 1; y < rect.height - 1; y++) {
        for (int at = y * rect.width; at < (y + 1) * rect.width; at += LANES) {
            Floats height = load(heights + at), steepest = {0}, best = floats_all(NO_WAY);
            UNROLLED for (int way = 0; way < NO_WAY; way++) {
                Floats fall =
                    (height - load(heights + at + STEP_Y[way] * rect.width + STEP_X[way])) *
                    (way < 4 ? 1 : (float)M_SQRT1_2);
                best = floats_select(fall > steepest, floats_all((float)way), best);
                steepest = floats_max(fall, steepest);
            }
            Ints chosen = ints_from_floats(floats_select(height > 0, best, floats_all(NO_WAY)));
            UNROLLED for (int lane = 0; lane < LANES; lane++) {
                ways[at + lane] = (uint8_t)chosen[lane];
            }
        }
        ways[y * rect.width] = ways[(y + 1) * rect.width - 1] = NO_WAY;
    }
    memset(ways + (rect.height - 1) * rect.width, NO_WAY, (size_t)rect.width);
}
