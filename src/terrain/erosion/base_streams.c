/* Turns the links of the drainage tree into reaches: one from each cell's stream point to that of
 * the cell it drains to. */
#include "base/scratch.h"
#include "terrain/erosion/streams.h"

/* Cells are tested this many at a time, since at low zooms few have a river. */
enum { RUN = 16 };

/* In cells. A reach's catchment grows along it by just under one cell, from a little less than its
 * own cell's. So it never passes that of the next reach, and flows never shrink. */
static const float CATCHMENT_BEFORE = 0.3f, CATCHMENT_AFTER = 0.69f;

/* Where the stream passes in the cell one step on, from this cell's corner. */
static StreamPoint point_beside(const Drainage *drainage, int x, int y, int step_x, int step_y) {
    StreamPoint point = routing_point(
        &drainage->routing, (size_t)routing_cell(&drainage->routing, x + step_x, y + step_y));
    return (StreamPoint){point.x + (float)step_x, point.y + (float)step_y};
}

/* The reach that leaves a cell, measured in cells from its corner. Each end points half-way between
 * this link and the next one along the main stream. The area is in square kilometres. */
static Reach base_reach(const ErodedLand *land, int x, int y, float cell_area) {
    const Drainage *drainage = &land->basins->drainage;
    int cell = routing_cell(&drainage->routing, x, y), in = drainage->routing.inflow[cell];
    int step_x = STEP_X[drainage->routing.direction[cell]],
        step_y = STEP_Y[drainage->routing.direction[cell]];
    int next = routing_cell(&drainage->routing, x + step_x, y + step_y),
        out = drainage->routing.direction[next];
    StreamPoint from = point_beside(drainage, x, y, 0, 0),
                to = point_beside(drainage, x, y, step_x, step_y);
    StreamPoint before = point_beside(drainage, x, y, -STEP_X[in], -STEP_Y[in]);
    StreamPoint after = point_beside(drainage, x, y, step_x + STEP_X[out], step_y + STEP_Y[out]);
    float east = to.x - from.x, south = to.y - from.y;
    float catchment = drainage->catchment[cell] * cell_area;
    /* A river must sink as steeply as the coast, or it would run on above the sea. */
    float ground = land->basins->levels[land->erosion->base_level].fields[FIELD_HEIGHT][next];
    float end = out == OUTLET ? MIN(drainage->bed[next], ground) : drainage->bed[next];
    return (Reach){{from.x, from.y, drainage->bed[cell], catchment - CATCHMENT_BEFORE * cell_area,
                    turn_between(east, south, from.x - before.x, from.y - before.y) / 2},
                   {to.x, to.y, end, catchment + CATCHMENT_AFTER * cell_area,
                    turn_between(east, south, after.x - to.x, after.y - to.y) / 2},
                   scramble((uint32_t)land->key + (uint32_t)cell),
                   drainage->bed[cell] == end ? REACH_LAKE : 0};
}

/* The cells whose links can come near a patch that is `scale` times coarser. */
static Rect cells_near(const ErodedLand *land, const Patch *patch, int scale, int margin) {
    const Drainage *drainage = &land->basins->drainage;
    Rect rect = patch->rect, base = land->erosion->base;
    Rect cells = {rect.x * scale - base.x, rect.y * scale - base.y, rect.width * scale,
                  rect.height * scale};
    cells = rect_grown(cells, margin * scale + 2);
    if (drainage->routing.wraps)
        return rect_within(cells, (Rect){cells.x, 0, cells.width, drainage->routing.height});
    return rect_within(cells, (Rect){0, 0, drainage->routing.width, drainage->routing.height});
}

/* A loop of fixed length, which compilers make a vector of. */
static bool any_reaches(const float catchments[RUN], float least) {
    int found = 0;
    for (int i = 0; i < RUN; i++)
        found |= catchments[i] >= least;
    return found;
}

/* The first column from `x` on whose cell drains `least` cells or more, or else `end`. */
static int next_stream(const Drainage *drainage, int x, int end, int y, float least) {
    const float *catchment = drainage->catchment + y * drainage->routing.width;
    const uint8_t *direction = drainage->routing.direction + y * drainage->routing.width;
    for (int wrap = drainage->routing.wraps ? drainage->routing.width - 1 : -1; x < end; x++) {
        if (x % RUN == 0 && x + RUN <= end && !any_reaches(catchment + (x & wrap), least))
            x += RUN - 1;
        else if (catchment[x & wrap] >= least && direction[x & wrap] != OUTLET)
            break;
    }
    return x;
}

bool streams_from_base(const ErodedLand *land, int margin, float least_catchment, Patch *patch) {
    const Erosion *erosion = land->erosion;
    const Drainage *drainage = &land->basins->drainage;
    int scale = 1 << (erosion->base_level - patch->level);
    float side = (float)(pixel_metres(erosion->base_level) / METRES_PER_KILOMETRE),
          area = side * side;
    float least = least_catchment / area, shrink = 1.0f / (float)scale;
    Rect cells = cells_near(land, patch, scale, margin);
    int end = cells.x + cells.width;
    size_t count = 1;
    for (int y = cells.y; y < cells.y + cells.height; y++)
        for (int x = cells.x; (x = next_stream(drainage, x, end, y, least)) < end; x++)
            count++;
    if (!patch_take_reaches(patch, count, land->error))
        return false;

    for (int y = cells.y; y < cells.y + cells.height; y++)
        for (int x = cells.x; (x = next_stream(drainage, x, end, y, least)) < end; x++) {
            Reach reach = base_reach(land, x, y, area);
            reach_move(&reach, shrink,
                       (float)(erosion->base.x + x - patch->rect.x * scale) * shrink,
                       (float)(erosion->base.y + y - patch->rect.y * scale) * shrink);
            patch_keep(patch, &reach);
        }
    return true;
}
