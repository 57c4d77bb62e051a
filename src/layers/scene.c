#include "layers/scene.h"

#include "base/scratch.h"
#include "ground/geographic.h"
#include "terrain/sphere.h"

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
    bool geographic = options->tiling == TILING_GEOGRAPHIC;
    int64_t side = WORLD_UNITS / tiling_columns(options->tiling, tile.zoom);
    Position corner = {tile.x * side, (geographic ? NORTH_POLE_Y : 0) + tile.y * side};
    Scene scene = scene_of_region(world, options, corner, side, side, options->size, options->size);
    scene.tile = tile;
    scene.geographic = geographic;
    return scene;
}

Scene scene_in_mercator(const Scene *scene, double spacing) {
    return (Scene){.world = scene->world, .options = scene->options, .spacing = spacing};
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

double scene_ground_scale(const Scene *scene, int64_t y) {
    return scene->world->recipe.sphere ? sphere_ground_scale(y) : 1;
}

typedef struct {
    MercatorSource source;
    const Scene *scene;
} HeightSource;

static const float *sample_heights(const MercatorSource *source, const Grid *grid, double spacing,
                                   Error *error) {
    Scene scene = scene_in_mercator(((const HeightSource *)source)->scene, spacing);
    return scene_heights(&scene, grid, error);
}

float *scene_heights(const Scene *scene, const Grid *grid, Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    Samples samples = samples_on_grid(*grid);
    float *heights = scratch_take(samples.count, sizeof *heights, error);
    if (!heights)
        return NULL;
    HeightSource mercator = {{sample_heights, .components = 1, .rows_per_spacing = 2,
                              .sphere = scene->world->recipe.sphere},
                             scene};
    bool ok = scene->geographic
                  ? geographic_sample(&mercator.source, grid, heights, error)
                  : water_sample(scene->world, &sampling, &samples, scene->options.water, heights);
    return ok ? heights : NULL;
}

bool scene_bed_and_depth(const Scene *scene, const Grid *grid, float **beds, float **depths,
                         Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    Samples samples = samples_on_grid(*grid);
    return (*beds = scratch_take(samples.count, sizeof(float), error)) &&
           (*depths = scratch_take(samples.count, sizeof(float), error)) &&
           water_sample_bed(scene->world, &sampling, &samples, *beds, *depths);
}

/* To the outer edges of a window's pixels. */
static Extent raster_extent(const Scene *scene, const Grid *window) {
    Position corner = {window->origin.x - window->step_x / 2,
                       window->origin.y - window->step_y / 2};
    int64_t width = window->columns * window->step_x, height = window->rows * window->step_y;
    if (!scene->geographic)
        return extent_of(corner, width, height);
    int64_t west = corner.x - WORLD_UNITS / 2, north = WORLD_UNITS / 2 - corner.y;
    return (Extent){geographic_degrees(west), geographic_degrees(north - height),
                    geographic_degrees(west + width), geographic_degrees(north)};
}

Raster scene_describe_raster(const Scene *scene, const Grid *window, PixelFormat format) {
    return (Raster){
        .format = format,
        .width = window->columns,
        .height = window->rows,
        .extent = raster_extent(scene, window),
        .geographic = scene->geographic,
        .vertex_grid = scene->options.grid == GRID_VERTEX,
    };
}

bool scene_start_raster(const Scene *scene, const Grid *window, PixelFormat format, Raster *raster,
                        Error *error) {
    *raster = scene_describe_raster(scene, window, format);
    raster->pixels = scratch_take(grid_count(window), pixel_bytes(format), error);
    return raster->pixels != NULL;
}
