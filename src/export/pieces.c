#include "export/pieces.h"

#include "base/scratch.h"
#include "formats/compression/gzip.h"

#include <string.h>

/* A band is small enough to wait in memory, and a small region has enough of them to share out. */
enum { BAND_SAMPLES = 1 << 20, MOST_BAND_ROWS = 128, BANDS_AHEAD = 3, TILES_AHEAD = 16 };
/* What is painted between two checkpoints. */
enum { STEP_SAMPLES = 1 << 16 };

static uint64_t parts_in(int length, int part) {
    return (uint64_t)((length + part - 1) / part);
}

Scene pieces_scene(const Pieces *pieces, uint64_t index, Grid *window) {
    const Plan *plan = pieces->plan;
    if (plan->container) {
        TileAddress tile = pyramid_tile(&plan->pyramid, pieces->first_tile + index);
        Scene scene = scene_of_tile(plan->world, &plan->options, tile);
        *window = scene.grid;
        return scene;
    }
    const Grid *whole = &pieces->window;
    uint64_t across = parts_in(whole->columns, pieces->part_columns);
    int column = (int)(index % across) * pieces->part_columns;
    int row = (int)(index / across) * pieces->part_rows;
    *window = grid_window(whole, column, row, MIN(pieces->part_columns, whole->columns - column),
                          MIN(pieces->part_rows, whole->rows - row));
    return plan_scene(plan);
}

/* A tile, or a region that is made all at once. */
static bool make_file(const Source *source, uint64_t index, Piece *piece, Error *error) {
    const Pieces *pieces = (const Pieces *)source;
    const Plan *plan = pieces->plan;
    Scene scene = pieces_scene(pieces, index, &(Grid){0});
    piece->zoom = scene.tile.zoom;
    piece->x = scene.tile.x;
    piece->y = scene.tile.y;
    return output_render(plan->output, &scene, &piece->bytes, error) &&
           (!plan->container || !plan_gzips_tiles(plan) ||
            gzip_compress(&piece->bytes, scene.options.compression, error));
}

static void paste(const Raster *step, int column, Raster *band) {
    size_t size = raster_row_bytes(step);
    uint8_t *to = (uint8_t *)band->pixels + (size_t)column * pixel_bytes(band->format);
    for (size_t y = 0; y < (size_t)step->height; y++)
        memcpy(to + y * raster_row_bytes(band), (const uint8_t *)step->pixels + y * size, size);
}

/* Nearly square steps keep a painter's margins and working memory small. */
static bool paint_in_steps(const Pieces *pieces, const Scene *scene, const Grid *window,
                           Raster *band, Error *error) {
    Painter *paint = pieces->plan->output->paint;
    int stride = STEP_SAMPLES / pieces->part_rows;
    if (window->columns <= stride)
        return paint(scene, window, band, error);
    for (int column = 0; column < window->columns; column += stride) {
        Grid part =
            grid_window(window, column, 0, MIN(stride, window->columns - column), window->rows);
        Raster step;
        ScratchMark mark = scratch_mark();
        if (!control_checkpoint(pieces->source.control, error) ||
            !paint(scene, &part, &step, error) ||
            /* The first step tells the format, and so its memory lies under the band's. */
            (column == 0 && !scene_start_raster(scene, window, step.format, band, error)))
            return false;
        paste(&step, column, band);
        if (column > 0)
            scratch_release(mark);
    }
    return true;
}

static bool make_part(const Source *source, uint64_t index, Piece *piece, Error *error) {
    const Pieces *pieces = (const Pieces *)source;
    Grid window;
    Scene scene = pieces_scene(pieces, index, &window);
    Raster part = {0};
    return paint_in_steps(pieces, &scene, &window, &part, error) &&
           pieces->plan->stream->pack(&part, scene.options.compression, piece, error);
}

Pieces pieces_of(const Plan *plan, Control *control) {
    Pieces pieces = {.source = {make_file, 1, TILES_AHEAD, control}, .plan = plan};
    if (plan->container) {
        Share tiles = plan_tiles(plan);
        pieces.first_tile = tiles.first;
        pieces.source.count = tiles.end - tiles.first;
        return pieces;
    }
    pieces.window = plan_window(plan);
    pieces.part_columns = pieces.window.columns;
    pieces.part_rows = pieces.window.rows;
    if (!plan->stream)
        return pieces;
    if (plan->stream->tile_side) {
        pieces.part_columns = pieces.part_rows = plan->stream->tile_side;
    } else {
        pieces.part_rows = CLAMP(BAND_SAMPLES / pieces.window.columns, 1, MOST_BAND_ROWS);
        pieces.source.ahead = BANDS_AHEAD;
    }
    pieces.source.make = make_part;
    pieces.source.count = parts_in(pieces.window.columns, pieces.part_columns) *
                          parts_in(pieces.window.rows, pieces.part_rows);
    return pieces;
}
