/* The even-odd rule: each edge marks the first pixel east of where it crosses a row of centres, and
 * a pixel is inside if an odd number of marks lie at it or west of it. */
#include "terrain/combining/polygon_raster.h"

#include "base/scratch.h"
#include "terrain/levels/rivers.h"

/* The pixels of this level are 15 cm wide, and their numbers still fit an int. */
enum { FINEST_DRAWN_LEVEL = 28 };

enum { MOST_PIXELS = 1 << 22 };

static Rect rect_near(const Feature *polygon, const Extent *extent, int level) {
    Extent box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < polygon->paths->count; i++)
        extent_include(&box, polygon->paths->vertices[i].x, polygon->paths->vertices[i].y);
    /* The margins leave room for a shore to pass outside the last pixel that is inside. */
    Rect rect = rect_within(rect_grown(rect_of_extent(&box, level), 1),
                            rect_grown(rect_of_extent(extent, level), 1));
    return MIN(rect.width, rect.height) > 0 ? rect : (Rect){0};
}

static void mark_edge(const PolygonRaster *raster, Vertex a, Vertex b) {
    Rect rect = raster->rect;
    Vertex first = rect_vertex(rect, raster->level, 0.5, 0.5, 0);
    double pixel = pixel_metres(raster->level);
    double from = (first.y - a.y) / pixel, to = (first.y - b.y) / pixel; /* in rows */
    int end = (int)CLAMP(ceil(MAX(from, to)), 0, rect.height);
    for (int row = (int)CLAMP(ceil(MIN(from, to)), 0, rect.height); row < end; row++) {
        double column = ceil((a.x + (b.x - a.x) * (row - from) / (to - from) - first.x) / pixel);
        if (column < rect.width)
            raster->sides[row * rect.width + (int)MAX(column, 0)] *= -1;
    }
}

bool polygon_raster_draw(PolygonRaster *raster, const Feature *polygon, const Extent *extent,
                         double spacing, Error *error) {
    int level = level_nearest(spacing, FINEST_DRAWN_LEVEL);
    Rect rect = rect_near(polygon, extent, level);
    while (rect_count(rect) > MOST_PIXELS)
        rect = rect_near(polygon, extent, --level);
    float *sides = scratch_take(rect_count(rect), sizeof *sides, error);
    if (!sides)
        return false;
    *raster = (PolygonRaster){level, rect, sides, 0};
    for (size_t i = 0; i < rect_count(rect); i++)
        sides[i] = 1;
    for (const Path *ring = polygon->paths; ring < polygon->paths + polygon->path_count; ring++)
        for (size_t i = 0; i < ring->count; i++)
            mark_edge(raster, ring->vertices[i], ring->vertices[(i + 1) % ring->count]);
    for (int y = 0, at = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++, at++) {
            sides[at] *= x > 0 ? sides[at - 1] : 1;
            raster->inside_count += sides[at] < 0;
        }
    return true;
}
