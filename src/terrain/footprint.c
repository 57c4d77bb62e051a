#include "terrain/footprint.h"

Footprint footprint_grown(Footprint footprint, int64_t margin) {
    if (footprint.size == 0 || footprint.size + 2 * margin >= WORLD_UNITS)
        return (Footprint){0};
    return (Footprint){{footprint.corner.x - margin, footprint.corner.y - margin},
                       footprint.size + 2 * margin};
}

Footprint footprint_around(Footprint a, Footprint b) {
    if (a.size == 0 || b.size == 0)
        return (Footprint){0};
    int64_t middle = a.corner.x + a.size / 2;
    b.corner.x = middle + wrapped_offset(b.corner.x + b.size / 2, middle) - b.size / 2;
    int64_t west = MIN(a.corner.x, b.corner.x), north = MIN(a.corner.y, b.corner.y);
    int64_t width = MAX(a.corner.x + a.size, b.corner.x + b.size) - west;
    int64_t height = MAX(a.corner.y + a.size, b.corner.y + b.size) - north;
    int64_t size = MAX(width, height);
    if (size >= WORLD_UNITS)
        return (Footprint){0};
    return (Footprint){{west - (size - width) / 2, north - (size - height) / 2}, size};
}
