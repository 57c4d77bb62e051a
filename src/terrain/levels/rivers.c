/* The links are sorted by where they start, so that each finds the next by a binary search. A line
 * starts at every link that no other leads to. */
#include "terrain/levels/rivers.h"

#include "base/budget.h"
#include "base/scratch.h"

#include <stdlib.h>

/* In pixels. The largest tile and its margin fit in one square, so its lakes are whole. */
enum { SQUARE_SIDE = 1280, MOST_SQUARES = 256 };

float river_size_stepped(float size) {
    int exponent;
    float fraction = frexpf(size, &exponent);
    return ldexpf(floorf(fraction * 8) / 8, exponent);
}

static int compare_starts(const void *first, const void *second) {
    const LinkEnd *a = &((const RiverLink *)first)->from, *b = &((const RiverLink *)second)->from;
    return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : (a->x > b->x) - (a->x < b->x);
}

static void chain(RiverLink *links, size_t count) {
    qsort(links, count, sizeof *links, compare_starts);
    for (RiverLink *link = links; link < links + count; link++) {
        RiverLink wanted = {.from = link->to};
        RiverLink *next = bsearch(&wanted, links, count, sizeof *links, compare_starts);
        if (next && next != link && !next->has_previous && next->flow == link->flow) {
            link->next = next;
            next->has_previous = true;
        }
    }
}

static double three_digits(double value) {
    double scale = 1e6;
    while (value * scale >= 1000)
        scale /= 10;
    return scale >= 1 ? rint(value * scale) / scale : rint(value * scale) * rint(1 / scale);
}

static Vertex vertex_at(const RiverLines *lines, LinkEnd end) {
    return rect_vertex(lines->rect, lines->level, end.x, end.y, end.z);
}

static bool emit_line(const RiverLines *lines, const RiverLink *first, Vertex *vertices,
                      FeatureSink *sink, Error *error) {
    Vertex *end = vertices;
    *end++ = vertex_at(lines, first->from);
    for (const RiverLink *link = first; link; link = link->next) {
        if (lines->curve) {
            lines->curve(lines, link, end);
            end += lines->curve_vertices;
        } else {
            *end++ = vertex_at(lines, link->to);
        }
    }
    Path path = {vertices, (size_t)(end - vertices)};
    Property properties[] = {
        {"kind", "river", 0},
        {"flow", NULL, three_digits(first->flow)},
        {"width", NULL, three_digits(first->width)},
    };
    Feature river = {GEOMETRY_LINE, 0, true, &path, 1, properties, COUNT_OF(properties)};
    return sink->add(sink, &river, error);
}

bool rivers_emit(const RiverLines *lines, FeatureSink *sink, Error *error) {
    chain(lines->links, lines->count);
    size_t each = lines->curve ? lines->curve_vertices : 1;
    Vertex *vertices = scratch_take(lines->count * each + 1, sizeof *vertices, error);
    bool ok = vertices != NULL;
    for (size_t i = 0; ok && i < lines->count; i++)
        ok = lines->links[i].has_previous ||
             emit_line(lines, &lines->links[i], vertices, sink, error);
    return ok;
}

Rect rect_of_extent(const Extent *extent, int level) {
    Position first = position_from_metres(extent->west, extent->north);
    Position last = position_from_metres(extent->east, extent->south);
    int x = pixel_of(first.x, level), y = pixel_of(first.y, level);
    return (Rect){x, y, pixel_of(last.x, level) - x + 1, pixel_of(last.y, level) - y + 1};
}

bool river_squares_visit(Rect rect, SquareVisitor *visit, void *context, Error *error) {
    if (rect.width <= 0 || rect.height <= 0)
        return true;
    int columns = (rect.width - 1) / SQUARE_SIDE + 1, rows = (rect.height - 1) / SQUARE_SIDE + 1;
    if ((int64_t)columns * rows > MOST_SQUARES)
        return FAIL(error, ERROR_TOO_LARGE,
                    "rivers over %d by %d samples are too many; the limit is %d squares of %d",
                    rect.width, rect.height, MOST_SQUARES, SQUARE_SIDE);
    bool ok = true;
    for (int i = 0; ok && i < columns * rows; i++) {
        Rect square = {rect.x + i % columns * SQUARE_SIDE, rect.y + i / columns * SQUARE_SIDE,
                       SQUARE_SIDE, SQUARE_SIDE};
        ScratchMark mark = scratch_mark();
        ok = budget_check(error) && visit(context, rect_within(square, rect));
        scratch_release(mark);
    }
    return ok;
}
