/* The pixels round a stream, and their distance from it. */
#pragma once

#include "terrain/landscape/kernels/maths.h"
#include "terrain/landscape/plot.h"

typedef struct {
    float x, y, east, south, inverse; /* the start, the way to the end, and 1 / its square */
    float z, rise;
    int first, last, first_row, last_row; /* the pixels that it can reach */
} Segment;

VECTOR_INLINE Segment segment_of(const Plot *plot, const Stream *stream, float reach) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    float east = to->x - from->x, south = to->y - from->y;
    reach += 0.5f;
    return (Segment){
        from->x - 0.5f,
        from->y - 0.5f,
        east,
        south,
        1 / (east * east + south * south + 1e-6f),
        from->z,
        to->z - from->z,
        .first = MAX((int)floorf(MIN(from->x, to->x) - reach) + 1, 0),
        .last = MIN((int)floorf(MAX(from->x, to->x) + reach) - 1, plot->rect.width - 1),
        .first_row = MAX((int)floorf(MIN(from->y, to->y) - reach) + 1, 0),
        .last_row = MIN((int)floorf(MAX(from->y, to->y) + reach) - 1, plot->rect.height - 1),
    };
}

/* The distance of pixels from a segment. `along` is 0 at its start and 1 at its end. */
VECTOR_INLINE Floats distance_to(const Segment *segment, int column, int row, Floats *along) {
    Floats x = counting_from(column) - segment->x;
    float y = (float)row - segment->y;
    *along = (x * segment->east + y * segment->south) * segment->inverse;
    Floats t = saturate(*along);
    return length_of(x - t * segment->east, y - t * segment->south);
}

/* What a stream lays blends with what was there, over the last pixels of its reach. */
VECTOR_INLINE Floats fade_of(Floats distance) {
    const float pixels = 1.5f;
    return ease(((float)VALLEY_REACH - distance) * (1 / pixels));
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments name variables
#define FOR_EACH_PIXEL(segment, column, row)                                                       \
    for (int row = (segment).first_row; row <= (segment).last_row; row++)                          \
        for (int column = (segment).first; column <= (segment).last; column += LANES)
// NOLINTEND(bugprone-macro-parentheses)
