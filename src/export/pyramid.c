/* A tile is found from its number without any list. Within a zoom, the Hilbert curve visits the
 * world's four quarters in turn, and their quarters likewise. The number of the area's tiles in any
 * square follows from their overlap, so whole quarters are counted off on the way down. */
#include "export/pyramid.h"

Area pyramid_level(const TilePyramid *pyramid, int zoom) {
    Area level = area_cells(pyramid->area, WORLD_UNITS >> zoom);
    int64_t west = level.west & (((int64_t)1 << zoom) - 1);
    return (Area){west, level.north, west + (level.east - level.west), level.south};
}

static uint64_t level_count(Area level) {
    return (uint64_t)(level.east - level.west) * (uint64_t)(level.south - level.north);
}

uint64_t pyramid_count(const TilePyramid *pyramid) {
    uint64_t count = 0;
    for (int zoom = pyramid->min_zoom; zoom <= pyramid->max_zoom; zoom++)
        count += level_count(pyramid_level(pyramid, zoom));
    return count;
}

static uint64_t overlap(int64_t from, int64_t to, int64_t start, int64_t length) {
    return (uint64_t)MAX(MIN(to, start + length) - MAX(from, start), 0);
}

static uint64_t count_in_square(Area level, int zoom, int64_t x, int64_t y, int64_t side) {
    uint64_t columns = overlap(level.west, level.east, x, side) +
                       overlap(level.west, level.east, x + ((int64_t)1 << zoom), side);
    return columns * overlap(level.north, level.south, y, side);
}

/* Descends into the quarter that holds the tile, counting off the quarters before it. */
static TileAddress level_tile(Area level, int zoom, uint64_t index) {
    TileAddress tile = {zoom, 0, 0};
    bool swapped = false, mirrored = false;
    for (uint32_t side = 1U << zoom >> 1; side > 0; side /= 2)
        for (int quarter = 0; quarter < 4; quarter++) {
            bool along = quarter >= 2, out = quarter == 1 || quarter == 2;
            uint32_t x = tile.x + side * ((swapped ? out : along) != mirrored);
            uint32_t y = tile.y + side * ((swapped ? along : out) != mirrored);
            uint64_t count = count_in_square(level, zoom, x, y, side);
            if (index < count) {
                tile = (TileAddress){zoom, x, y};
                swapped ^= !out;
                mirrored ^= quarter == 3;
                break;
            }
            index -= count;
        }
    return tile;
}

TileAddress pyramid_tile(const TilePyramid *pyramid, uint64_t index) {
    for (int zoom = pyramid->min_zoom;; zoom++) {
        Area level = pyramid_level(pyramid, zoom);
        if (index < level_count(level))
            return level_tile(level, zoom, index);
        index -= level_count(level);
    }
}
