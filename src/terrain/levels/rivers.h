/* Turns short links of rivers into line features, and cuts an extent into squares to do so in. */
#pragma once

#include "base/feature.h"
#include "terrain/levels/rect.h"

typedef struct {
    float x, y; /* in pixels from the corner of a rectangle */
    float z;
} LinkEnd;

typedef struct RiverLink {
    LinkEnd from, to;   /* downstream */
    double flow, width; /* cubic metres a second, and metres */
    const void *source; /* the caller's own */

    /* Private; start as 0. */
    struct RiverLink *next;
    bool has_previous;
} RiverLink;

typedef struct RiverLines {
    int level;
    Rect rect; /* whose corner the links count from */
    RiverLink *links;
    size_t count;

    /* Optional: writes `curve_vertices` vertices along a link, after its start and up to its end.
     */
    void (*curve)(const struct RiverLines *lines, const RiverLink *link, Vertex *out);
    size_t curve_vertices;
} RiverLines;

/* Rounds down to one of four steps in a doubling, so that lines are long and tiles agree on them.
 */
float river_size_stepped(float size);

/* Joins each link to the one that starts exactly at its end with the same flow, and emits the
 * lines. Reorders the links, and takes scratch memory. */
bool rivers_emit(const RiverLines *lines, FeatureSink *sink, Error *error);

/* The pixels of an extent. */
Rect rect_of_extent(const Extent *extent, int level);

/* Cuts a rectangle, which may be empty, into squares that hold the largest tile and its margin.
 * Checks the budget before each visit, and releases its scratch memory after it. */
typedef bool SquareVisitor(void *context, Rect square);
bool river_squares_visit(Rect rect, SquareVisitor *visit, void *context, Error *error);
