/* A pyramid's pieces are its tiles. A region's are squares or bands of rows, as its format takes
 * them. The cut follows from the plan alone, so the bytes never depend on the number of threads. */
#include "export/pieces.h"

#include "base/scratch.h"
#include "formats/compression/gzip.h"

#include <string.h>

/* A band is small enough to wait in memory, and a small region has enough of them to share out. */
enum { BAND_SAMPLES = 1 << 20, MOST_BAND_ROWS = 128, BANDS_AHEAD = 3, TILES_AHEAD = 16 };
/* What is painted between two checkpoints. */
enum { STEP_SAMPLES = 1 << 16 };

uint64_t parts_in(int length, int part) {
    return (uint64_t)((length + part - 1) / part);
}

static uint64_t count_parts(const Pieces *pieces, const Grid *whole) {
    return parts_in(whole->columns, pieces->part_columns) *
           parts_in(whole->rows, pieces->part_rows);
}

/* Level 0 is the region itself. An overview covers the same ground with fewer samples. It is
 * rendered afresh, as a tile of a lower zoom is, because averaging would spoil classes and packed
 * heights. */
static Scene level_scene(const Plan *plan, int level, Grid *whole) {
    Scene scene = plan_scene(plan);
    *whole = plan_window(plan);
    if (level == 0)
        return scene;
    LayerOptions options = plan->options;
    options.grid = GRID_CENTER;
    options.buffer = 0;
    options.detail = DETAIL_AUTO;
    Position corner = {whole->origin.x - whole->step_x / 2, whole->origin.y - whole->step_y / 2};
    scene = scene_of_region(plan->world, &options, corner, whole->step_x * whole->columns,
                            whole->step_y * whole->rows, overview_side(whole->columns, level),
                            overview_side(whole->rows, level));
    scene.geographic = plan->region.geographic;
    *whole = scene.grid;
    return scene;
}

Scene pieces_scene(const Pieces *pieces, uint64_t index, Grid *window) {
    const Plan *plan = pieces->plan;
    if (plan->container) {
        TileAddress tile = pyramid_tile(&plan->pyramid, pieces->first_tile + index);
        Scene scene = scene_of_tile(plan->world, &plan->options, tile);
        *window = scene.grid;
        return scene;
    }
    Grid whole;
    Scene scene = level_scene(plan, pieces->overviews, &whole);
    for (int level = pieces->overviews; index >= count_parts(pieces, &whole);) {
        index -= count_parts(pieces, &whole);
        scene = level_scene(plan, --level, &whole);
    }
    uint64_t across = parts_in(whole.columns, pieces->part_columns);
    int column = (int)(index % across) * pieces->part_columns;
    int row = (int)(index / across) * pieces->part_rows;
    *window = grid_window(&whole, column, row, MIN(pieces->part_columns, whole.columns - column),
                          MIN(pieces->part_rows, whole.rows - row));
    return scene;
}

static bool make_tile(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const Pieces *pieces = (const Pieces *)source;
    const Plan *plan = pieces->plan;
    Scene scene = pieces_scene(pieces, index, &(Grid){0});
    piece->zoom = scene.tile.zoom;
    piece->x = scene.tile.x;
    piece->y = scene.tile.y;
    return output_render(plan->output, &scene, &piece->bytes, error) &&
           (!plan_gzips_tiles(plan) ||
            gzip_compress(&piece->bytes, scene.options.compression, error));
}

bool pieces_describe_raster(const Plan *plan, Raster *whole, Error *error) {
    Scene scene = plan_scene(plan);
    Grid window = plan_window(plan), first = grid_window(&window, 0, 0, 1, 1);
    Raster sample;
    ScratchMark mark = scratch_mark();
    bool ok = output_paint(plan->output, &scene, &first, &sample, error);
    scratch_release(mark);
    if (!ok)
        return false;
    *whole = scene_describe_raster(&scene, &window, sample.format);
    whole->colours = sample.colours;
    whole->exact = sample.exact;
    return true;
}

bool pieces_walk_band(const Pieces *pieces, const Grid *band, BandStep *visit, void *context,
                      Error *error) {
    int stride = STEP_SAMPLES / pieces->part_rows;
    bool ok = true;
    for (int column = 0; ok && column < band->columns; column += stride) {
        Grid step = grid_window(band, column, 0, MIN(stride, band->columns - column), band->rows);
        ScratchMark mark = scratch_mark();
        ok = control_checkpoint(pieces->source.control, error) &&
             visit(context, &step, column, error);
        scratch_release(mark);
    }
    return ok;
}

void paste_rows(void *to, size_t to_stride, const void *from, size_t from_stride, size_t size,
                int rows) {
    for (size_t y = 0; y < (size_t)rows; y++)
        memcpy((uint8_t *)to + y * to_stride, (const uint8_t *)from + y * from_stride, size);
}

typedef struct {
    const Output *output;
    const Scene *scene;
    Raster raster;
} BandPainting;

static bool paint_step(void *context, const Grid *window, int column, Error *error) {
    BandPainting *painting = context;
    Raster *band = &painting->raster, step;
    if (!output_paint(painting->output, painting->scene, window, &step, error))
        return false;
    band->colours = step.colours;
    band->exact = step.exact;
    paste_rows((uint8_t *)band->pixels + (size_t)column * pixel_bytes(band->format),
               raster_row_bytes(band), step.pixels, raster_row_bytes(&step),
               raster_row_bytes(&step), step.height);
    return true;
}

static bool make_part(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const Pieces *pieces = (const Pieces *)source;
    const Plan *plan = pieces->plan;
    Grid window;
    Scene scene = pieces_scene(pieces, index, &window);
    BandPainting painting = {plan->output, &scene, {0}};
    Raster *part = &painting.raster;
    PixelFormat format = output_pixels(plan->output, &plan->options);
    bool painted = window.columns <= STEP_SAMPLES / pieces->part_rows
                       ? output_paint(plan->output, &scene, &window, part, error)
                       : scene_start_raster(&scene, &window, format, part, error) &&
                             pieces_walk_band(pieces, &window, paint_step, &painting, error);
    return painted && plan->stream->pack(part, scene.options.compression, piece, error);
}

Pieces pieces_of(const Plan *plan, Control *control) {
    Pieces pieces = {.source = {make_tile, 1, TILES_AHEAD, control}, .plan = plan};
    if (plan->container) {
        Share tiles = plan_tiles(plan);
        pieces.first_tile = tiles.first;
        pieces.source.count = tiles.end - tiles.first;
        return pieces;
    }
    Grid whole = plan_window(plan);
    pieces.part_columns = whole.columns;
    if (plan->stream->tile_side) {
        pieces.part_columns = pieces.part_rows = plan->stream->tile_side;
    } else {
        pieces.part_rows = CLAMP(BAND_SAMPLES / whole.columns, 1, MOST_BAND_ROWS);
        pieces.source.ahead = BANDS_AHEAD;
    }
    pieces.overviews = stream_overviews(plan->stream, whole.columns, whole.rows);
    pieces.source.make = make_part;
    pieces.source.count = 0;
    for (int level = 0; level <= pieces.overviews; level++) {
        level_scene(plan, level, &whole);
        pieces.source.count += count_parts(&pieces, &whole);
    }
    return pieces;
}
