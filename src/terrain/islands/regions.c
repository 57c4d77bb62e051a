/* A scatter's region has its middle anywhere in its plot, so that no rows show, and is at most two
 * plots wide. Dividing the world leaves a sliver at its east edge, which joins the last column. */
#include "terrain/islands/regions.h"

#include <assert.h>

static int64_t draw_units(uint64_t *random, int64_t low, int64_t high) {
    return low + (int64_t)(hash_to_unit(random_next(random)) * (double)(high - low));
}

static IslandRegion region_around(const Islands *islands, Position middle, uint64_t *random) {
    int64_t side = draw_units(random, islands->size[0], islands->size[1]);
    return (IslandRegion){{middle.x - side / 2, middle.y - side / 2}, side, 0, random_next(random)};
}

static int64_t row_of(int64_t y, int64_t plot_side) {
    return y / plot_side - (y % plot_side < 0);
}

/* A column of plots in one copy of the world. */
typedef struct {
    int64_t world_west, index;
} Column;

static Column column_of(const Islands *islands, int64_t x, int64_t plot_side) {
    return (Column){x - wrap_x(x), MIN(wrap_x(x) / plot_side, islands->plots - 1)};
}

static Column column_beside(const Islands *islands, Column column, int direction) {
    int64_t index = column.index + direction, worlds = (index >= islands->plots) - (index < 0);
    return (Column){column.world_west + worlds * WORLD_UNITS, index - worlds * islands->plots};
}

/* False if the plot is empty. */
static bool draw_region(const Islands *islands, uint64_t key, Column column, int64_t row,
                        int64_t plot_side, IslandRegion *region) {
    uint64_t number = (uint64_t)(row * islands->plots + column.index);
    uint64_t random = hash_combine(key, number);
    if (hash_to_unit(random_next(&random)) >= islands->chance)
        return false;
    Position middle = {column.world_west + column.index * plot_side, row * plot_side};
    middle.x += draw_units(&random, 0, plot_side);
    middle.y += draw_units(&random, 0, plot_side);
    *region = region_around(islands, middle, &random);
    bool one_each = islands->plots * islands->plots <= islands->variant_count;
    region->variant = (uint32_t)(one_each ? number : region->id) % MAX(islands->variant_count, 1);
    return true;
}

bool regions_visit(const Islands *islands, const Sampling *sampling, Position north_west,
                   Position south_east, RegionVisitor *visit, void *context) {
    uint64_t key = hash_combine(node_key(&islands->node, sampling), 2);
    IslandRegion region;
    if (!islands->plots) {
        region = region_around(islands, islands->middle, &key);
        region.corner.x = north_west.x - wrap_x(north_west.x - region.corner.x);
        for (; region.corner.x <= south_east.x; region.corner.x += WORLD_UNITS)
            if (!visit(&region, context))
                return false;
        return true;
    }

    int64_t side = WORLD_UNITS / islands->plots, last_row = row_of(south_east.y, side) + 1;
    Column first = column_beside(islands, column_of(islands, north_west.x, side), -1);
    Column last = column_beside(islands, column_of(islands, south_east.x, side), 1);
    for (int64_t row = row_of(north_west.y, side) - 1; row <= last_row; row++)
        for (Column at = first; at.world_west < last.world_west ||
                                (at.world_west == last.world_west && at.index <= last.index);
             at = column_beside(islands, at, 1))
            if (draw_region(islands, key, at, row, side, &region) && !visit(&region, context))
                return false;
    return true;
}

static bool keep_region(const IslandRegion *region, void *context) {
    NearbyRegions *nearby = context;
    assert(nearby->count < MAX_NEARBY_REGIONS);
    nearby->regions[nearby->count++] = *region;
    return true;
}

bool regions_near(const Islands *islands, const Sampling *sampling, Position position,
                  NearbyRegions *nearby) {
    if (MAX((uint64_t)(position.x - nearby->plot.x), (uint64_t)(position.y - nearby->plot.y)) <
        (uint64_t)nearby->plot_side)
        return false;
    int64_t side = nearby->plot_side = WORLD_UNITS / MAX(islands->plots, 1);
    nearby->plot = (Position){position.x - position.x % side, row_of(position.y, side) * side};
    nearby->count = 0;
    Position far = {MIN(nearby->plot.x + side, WORLD_UNITS) - 1, nearby->plot.y};
    regions_visit(islands, sampling, nearby->plot, far, keep_region, nearby);
    return true;
}
