#include "layers/scene.h"

#include "base/scratch.h"

static int zoom_of_step(int64_t step, int size) {
    int zoom = 0;
    while (zoom < MAX_ZOOM && size > 0 && vertex_step(zoom, size) > step)
        zoom++;
    return zoom;
}

Scene scene_of_region(const World *world, const LayerOptions *options, Position corner,
                      int64_t width, int64_t height, int columns, int rows) {
    Grid cells = {corner, width / columns, height / rows, columns, rows};
    Grid grid = grid_of_cells(cells, options->grid);
    return (Scene){
        .world = world,
        .options = *options,
        .tile = {.zoom = zoom_of_step(MAX(grid.step_x, grid.step_y), options->size)},
        .corner = corner,
        .width = grid.step_x * columns,
        .height = grid.step_y * rows,
        .columns = columns,
        .rows = rows,
        .grid = grid_grown(&grid, options->buffer),
        .spacing = metres_from_units(MAX(grid.step_x, grid.step_y)),
    };
}

Scene scene_of_tile(const World *world, const LayerOptions *options, TileAddress tile) {
    int64_t side = WORLD_UNITS >> tile.zoom;
    Scene scene = scene_of_region(world, options, (Position){tile.x * side, tile.y * side}, side,
                                  side, options->size, options->size);
    scene.tile = tile;
    return scene;
}

static Extent extent_of(Position corner, int64_t width, int64_t height) {
    return (Extent){metres_east(corner.x), metres_north(corner.y + height),
                    metres_east(corner.x + width), metres_north(corner.y)};
}

Extent scene_extent(const Scene *scene) {
    return extent_of(scene->corner, scene->width, scene->height);
}

Sampling scene_sampling(const Scene *scene, Error *error) {
    return (Sampling){scene->options.seed,
                      scene->options.detail == DETAIL_FULL ? 0 : scene->spacing, error};
}

float *scene_heights(const Scene *scene, const Grid *grid, Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    Samples samples = samples_on_grid(*grid);
    float *heights = scratch_take(samples.count, sizeof *heights, error);
    return heights && world_sample(scene->world, &sampling, &samples, heights) ? heights : NULL;
}

bool scene_start_raster(const Scene *scene, const Grid *window, PixelFormat format, Raster *raster,
                        Error *error) {
    Position corner = {window->origin.x - window->step_x / 2,
                       window->origin.y - window->step_y / 2};
    *raster = (Raster){
        .format = format,
        .width = window->columns,
        .height = window->rows,
        .pixels = scratch_take(grid_count(window), pixel_bytes(format), error),
        .extent =
            extent_of(corner, window->columns * window->step_x, window->rows * window->step_y),
        .vertex_grid = scene->options.grid == GRID_VERTEX,
    };
    return raster->pixels != NULL;
}
