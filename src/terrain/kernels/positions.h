/* Positions, one to a lane. */
#pragma once

#include "base/vector.h"
#include "terrain/space.h"

#if LANES == 16
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#elif LANES == 8
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15
#elif LANES == 4
#define EVEN_LANES 0, 2, 4, 6
#define ODD_LANES 1, 3, 5, 7
#else
#define EVEN_LANES 0
#define ODD_LANES 1
#endif

/* The halves of 64-bit coordinates. */
typedef struct {
    Uints high, low;
} Coordinates;

/* first, first + step, and so on. Lanes past the end of a grid wrap harmlessly. */
VECTOR_INLINE Coordinates coordinates_along(uint64_t first, uint64_t step) {
    Uints lanes = (Uints)ints_sequence(), moved = lanes * (uint32_t)step;
    Uints low = moved + (uint32_t)first;
    Uints high = lanes * (uint32_t)(step >> 32) + uints_multiply_high(lanes, (uint32_t)step) +
                 (uint32_t)(first >> 32) - (Uints)(low < moved);
    return (Coordinates){high, low};
}

/* Reads min(count, LANES) points; the other lanes repeat the last. */
VECTOR_INLINE void coordinates_load(const Position *points, size_t count, Coordinates *x,
                                    Coordinates *y) {
    Position padded[LANES];
    if (count < LANES) {
        for (size_t lane = 0; lane < LANES; lane++)
            padded[lane] = points[MIN(lane, count - 1)];
        points = padded;
    }
    Uints words[4];
    UNROLLED for (int i = 0; i < 4; i++)
        memcpy(&words[i], (const char *)points + i * sizeof(Uints), sizeof(Uints));
    Uints lows[2], highs[2];
    UNROLLED for (int i = 0; i < 2; i++) {
        lows[i] = VECTOR_SHUFFLE(words[2 * i], words[2 * i + 1], EVEN_LANES);
        highs[i] = VECTOR_SHUFFLE(words[2 * i], words[2 * i + 1], ODD_LANES);
    }
    *x = (Coordinates){VECTOR_SHUFFLE(highs[0], highs[1], EVEN_LANES),
                       VECTOR_SHUFFLE(lows[0], lows[1], EVEN_LANES)};
    *y = (Coordinates){VECTOR_SHUFFLE(highs[0], highs[1], ODD_LANES),
                       VECTOR_SHUFFLE(lows[0], lows[1], ODD_LANES)};
}
