/* Bends are sorted into squares by their boxes. Each pair whose boxes overlap is tried once, in the
 * square that holds the overlap's corner. */
#include "terrain/landscape/crossings.h"

#include "base/scratch.h"

#include <string.h>

enum { SQUARE_LEVELS = 3 }; /* a square is 8 pixels across */

/* In pixels. A bend that brings its river nearer than this to another is undone too, or their
 * waters would meet at two levels. */
static const float LEAST_GAP = 0.9f;

typedef struct {
    float west, north, east, south;
} Box;

typedef struct {
    const Bend *bends;
    Box *boxes;
    bool *crosses;
    int margin, columns, rows;
    int *ends;    /* of each square's members */
    int *members; /* the indices of bends, square by square */
} Squares;

static Box box_of(const Bend *bend) {
    const StreamEnd *start = &bend->pieces->from;
    Box box = {start->x, start->y, start->x, start->y};
    for (const Stream *piece = bend->pieces; piece < bend->pieces + bend->count; piece++)
        box = (Box){MIN(box.west, piece->to.x), MIN(box.north, piece->to.y),
                    MAX(box.east, piece->to.x), MAX(box.south, piece->to.y)};
    const float gap = LEAST_GAP / 2;
    return (Box){box.west - gap, box.north - gap, box.east + gap, box.south + gap};
}

static inline int square_along(const Squares *squares, float pixels, int count) {
    int square = (int)(pixels + (float)squares->margin) >> SQUARE_LEVELS;
    return CLAMP(square, 0, count - 1);
}

/* Counts each square's members, or else places them. Returns how many there are in all. */
static int sort_into(const Squares *squares, size_t count) {
    int total = 0;
    for (size_t i = 0; i < count; i++) {
        const Box box = squares->boxes[i];
        int first = square_along(squares, box.west, squares->columns);
        int last = square_along(squares, box.east, squares->columns);
        int last_row = square_along(squares, box.south, squares->rows);
        for (int row = square_along(squares, box.north, squares->rows); row <= last_row; row++)
            for (int column = first; column <= last; column++, total++) {
                int at = squares->ends[row * squares->columns + column]++;
                if (squares->members)
                    squares->members[at] = (int)i;
            }
    }
    return total;
}

static inline float side_of(const StreamEnd *from, const StreamEnd *to, const StreamEnd *point) {
    return (to->x - from->x) * (point->y - from->y) - (to->y - from->y) * (point->x - from->x);
}

/* Sharing an end is no crossing. */
static bool crosses_segment(const Bend *bend, const StreamEnd *from, const StreamEnd *to) {
    bool crosses = false;
    for (const Stream *piece = bend->pieces; piece < bend->pieces + bend->count; piece++)
        crosses |=
            side_of(from, to, &piece->from) * side_of(from, to, &piece->to) < 0 &&
            side_of(&piece->from, &piece->to, from) * side_of(&piece->from, &piece->to, to) < 0;
    return crosses;
}

static bool crosses_chord(const Bend *bend, const Bend *other) {
    return crosses_segment(bend, &other->pieces->from, &other->pieces[other->count - 1].to);
}

/* The square of the distance from a segment, for a point some way from a stream's end. */
static inline float square_gap(const StreamEnd *from, const StreamEnd *to, const StreamEnd *origin,
                               float x, float y) {
    const float east = to->x - from->x, south = to->y - from->y;
    x += origin->x - from->x, y += origin->y - from->y;
    const float along = CLAMP((x * east + y * south) / (east * east + south * south + 1e-6f), 0, 1);
    x -= along * east, y -= along * south;
    return x * x + y * y;
}

/* Whether a new point is too near the other, bent or not, and nearer than it would be unbent. */
static bool grazes(const Bend *bend, const Bend *other) {
    const StreamEnd *from = &bend->pieces->from, *to = &bend->pieces[bend->count - 1].to;
    const StreamEnd *start = &other->pieces->from, *end = &other->pieces[other->count - 1].to;
    for (int i = 1; i < bend->count; i++) {
        const StreamEnd *point = &bend->pieces[i].from;
        float square = square_gap(start, end, point, 0, 0);
        for (const Stream *piece = other->pieces; piece < other->pieces + other->count; piece++)
            square = MIN(square, square_gap(&piece->from, &piece->to, point, 0, 0));
        const float share = (float)i / (float)bend->count;
        if (square < LEAST_GAP * LEAST_GAP &&
            square <
                square_gap(start, end, from, (to->x - from->x) * share, (to->y - from->y) * share))
            return true;
    }
    return false;
}

static void try_pair(const Squares *squares, int first, int second) {
    const Bend *a = &squares->bends[first], *b = &squares->bends[second];
    bool both = false;
    for (const Stream *piece = b->pieces; piece < b->pieces + b->count; piece++)
        both |= crosses_segment(a, &piece->from, &piece->to);
    squares->crosses[first] |= both || crosses_chord(a, b) || grazes(a, b);
    squares->crosses[second] |= both || crosses_chord(b, a) || grazes(b, a);
}

static void try_square(const Squares *squares, int square) {
    const int *first = squares->members + (square ? squares->ends[square - 1] : 0);
    const int *end = squares->members + squares->ends[square];
    for (; first < end; first++)
        for (const int *second = first + 1; second < end; second++) {
            const Box a = squares->boxes[*first], b = squares->boxes[*second];
            float west = MAX(a.west, b.west), north = MAX(a.north, b.north);
            if ((a.west < b.east) & (b.west < a.east) & (a.north < b.south) & (b.north < a.south) &&
                square_along(squares, north, squares->rows) * squares->columns +
                        square_along(squares, west, squares->columns) ==
                    square)
                try_pair(squares, *first, *second);
        }
}

static void straighten(const Bend *bend) {
    const StreamEnd *from = &bend->pieces->from, *to = &bend->pieces[bend->count - 1].to;
    const float east = to->x - from->x, south = to->y - from->y;
    for (int i = 1; i < bend->count; i++) {
        StreamEnd *ends[] = {&bend->pieces[i - 1].to, &bend->pieces[i].from};
        for (size_t j = 0; j < COUNT_OF(ends); j++) {
            ends[j]->x = from->x + snapped_pixels(east * (float)i / (float)bend->count);
            ends[j]->y = from->y + snapped_pixels(south * (float)i / (float)bend->count);
            stream_end_aim(ends[j], east, south);
        }
    }
}

bool crossings_undo(const Plot *plot, int margin, const Bend *bends, size_t count, Error *error) {
    Squares squares = {bends, .margin = margin,
                       .columns = ((plot->rect.width + 2 * margin) >> SQUARE_LEVELS) + 1,
                       .rows = ((plot->rect.height + 2 * margin) >> SQUARE_LEVELS) + 1};
    const int square_count = squares.columns * squares.rows;
    if (!(squares.boxes = scratch_take(count, sizeof(Box), error)) ||
        !(squares.crosses = scratch_take(count, sizeof(bool), error)) ||
        !(squares.ends = scratch_take((size_t)square_count, sizeof(int), error)))
        return false;
    memset(squares.crosses, 0, count * sizeof(bool));
    memset(squares.ends, 0, (size_t)square_count * sizeof(int));
    for (size_t i = 0; i < count; i++)
        squares.boxes[i] = box_of(&bends[i]);
    if (!(squares.members = scratch_take((size_t)sort_into(&squares, count), sizeof(int), error)))
        return false;
    for (int square = 0, start = 0; square < square_count; square++) {
        int members = squares.ends[square];
        squares.ends[square] = start;
        start += members;
    }
    sort_into(&squares, count);
    for (int square = 0; square < square_count; square++)
        try_square(&squares, square);
    for (size_t i = 0; i < count; i++)
        if (squares.crosses[i])
            straighten(&bends[i]);
    return true;
}
