#include "layers/block_ground.h"

/* The four samples of the scene's grid round a place, and their bilinear weights. */
typedef struct {
    size_t at[4];
    double weights[4], east, south;
} CellCorners;

static CellCorners corners_round(const Grid *grid, Position place) {
    int64_t x = place.x - grid->origin.x, y = place.y - grid->origin.y;
    CellCorners cell = {.east = (double)(x % grid->step_x) / (double)grid->step_x,
                        .south = (double)(y % grid->step_y) / (double)grid->step_y};
    for (int i = 0; i < 4; i++) {
        cell.at[i] =
            (size_t)((y / grid->step_y + i / 2) * grid->columns + x / grid->step_x + i % 2);
        cell.weights[i] =
            (i % 2 ? cell.east : 1 - cell.east) * (i / 2 ? cell.south : 1 - cell.south);
    }
    return cell;
}

Ground block_ground(const Scene *scene, const KitBlock *block, Position place) {
    CellCorners cell = corners_round(&scene->grid, place);
    double spacing = scene->spacing * scene_ground_scale(scene, scene->corner.y);
    Ground ground = {.lowest = INFINITY};
    float beds[4];
    for (int i = 0; i < 4; i++) {
        size_t at = cell.at[i];
        beds[i] = block->bed[at];
        bool sea = beds[i] < 0 && beds[i] + block->depth[at] == 0;
        ground.water += !sea && (block->depth[at] > 0 || block->cover[COVER_WATER][at] > 0);
        ground.height += (float)(cell.weights[i] * beds[i]);
        ground.lowest = MIN(ground.lowest, beds[i]);
    }
    ground.rise_east =
        ((beds[1] - beds[0]) * (1 - cell.south) + (beds[3] - beds[2]) * cell.south) / spacing;
    ground.rise_north =
        ((beds[0] - beds[2]) * (1 - cell.east) + (beds[1] - beds[3]) * cell.east) / spacing;
    return ground;
}

double block_cover(const Scene *scene, const KitBlock *block, Position place,
                   const float factors[COVER_COUNT]) {
    CellCorners cell = corners_round(&scene->grid, place);
    double sum = 0;
    for (int kind = 0; kind < COVER_COUNT; kind++)
        for (int i = 0; factors[kind] > 0 && i < 4; i++)
            sum += factors[kind] * cell.weights[i] * block->cover[kind][cell.at[i]] / UINT8_MAX;
    return sum;
}
