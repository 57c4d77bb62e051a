/* Each step of a band samples the world once, for all the kit's rasters and for the ground under
 * its items. It takes one more column and row than it keeps, so that it has the far corners of its
 * last cells. */
#include "export/kit/bands.h"

#include "base/scratch.h"
#include "export/kit/items.h"
#include "export/kit/level.h"
#include "formats/image/png_stream.h"
#include "layers/kernels/codes.h"
#include "layers/landcover.h"

typedef struct {
    const Plan *plan;
    Scene scene;
    Raster rasters[KIT_RASTERS];
    Piece csv, instances;
    BandSummary summary;
} KitBand;

const RasterStream *kit_raster_stream(const Plan *plan, KitPart part) {
    return part == PART_HEIGHT && plan->engine->raw_heights ? &RAW_STREAM : &QUICK_PNG_STREAM;
}

PixelFormat kit_raster_format(KitPart part) {
    return part == PART_IMAGERY ? PIXEL_RGB8 : part >= PART_HEIGHT ? PIXEL_GREY16 : PIXEL_GREY8;
}

void kit_widen_range(const float *bed, const float *depth, size_t count, float *low, float *high) {
    float least = *low, most = *high;
    for (size_t i = 0; i < count; i++) {
        least = MIN(least, bed[i]);
        most = MAX(most, bed[i] + depth[i]);
    }
    *low = least;
    *high = most;
}

static uint16_t *to_codes(const Scene *scene, const float *metres, size_t count, Error *error) {
    const double *range = scene->options.range;
    Quantiser quantiser = {range[0], UINT16_MAX / (range[1] - range[0]), UINT16_MAX, 1};
    uint16_t *codes = scratch_take(count, sizeof *codes, error);
    if (codes)
        SIMD_CALL(codes_grey16)(&quantiser, metres, count, (uint8_t *)codes);
    return codes;
}

/* Dry ground gets the code 0. */
static uint16_t *water_codes(const Scene *scene, const KitBlock *block, size_t count,
                             Error *error) {
    float *surface = scratch_take(count, sizeof *surface, error);
    if (!surface)
        return NULL;
    float below_range = (float)(-2 * MAX_MAGNITUDE);
    for (size_t i = 0; i < count; i++)
        surface[i] = block->depth[i] > 0 ? block->bed[i] + block->depth[i] : below_range;
    return to_codes(scene, surface, count, error);
}

static Grid with_far_corners(const Grid *whole, const Grid *step) {
    Position last = grid_position(whole, whole->columns - 1, whole->rows - 1);
    Position past = grid_position(step, step->columns, step->rows);
    return grid_window(step, 0, 0, step->columns + (past.x <= last.x),
                       step->rows + (past.y <= last.y));
}

static bool paint_step(void *context, const Grid *step, int column, Error *error) {
    KitBand *band = context;
    Grid window = with_far_corners(&band->scene.grid, step);
    size_t count = grid_count(&window);
    KitBlock block;
    if (!paint_kit_block(&band->scene, &window, &block, error))
        return false;
    const void *pixels[KIT_RASTERS] = {
        [PART_HEIGHT] = to_codes(&band->scene, block.bed, count, error),
        [PART_WATER] = water_codes(&band->scene, &block, count, error),
        [PART_IMAGERY] = block.imagery};
    if (!pixels[PART_HEIGHT] || !pixels[PART_WATER])
        return false;
    for (int kind = 0; kind < COVER_COUNT; kind++)
        pixels[PART_COVER + kind] = block.cover[kind];
    for (int part = 0; part < KIT_RASTERS; part++) {
        Raster *raster = &band->rasters[part];
        size_t size = pixel_bytes(raster->format);
        paste_rows((uint8_t *)raster->pixels + size * column, raster_row_bytes(raster),
                   pixels[part], size * window.columns, size * step->columns, step->rows);
    }
    kit_widen_range(block.bed, block.depth, count, &band->summary.low, &band->summary.high);
    ItemGround ground = {window, pixels[PART_HEIGHT], &block};
    return kit_items(band->plan, &ground, &band->csv.bytes,
                     band->plan->engine->has_scene ? &band->instances.bytes : NULL,
                     &band->summary.item_count, error);
}

static bool pack_band(const KitBand *band, const Grid *window, Buffer *records, Error *error) {
    const Plan *plan = band->plan;
    Piece piece = {0};
    bool ok = true;
    for (KitPart part = 0; ok && (int)part < KIT_RASTERS; part++) {
        ScratchMark mark = scratch_mark();
        ok = kit_raster_stream(plan, part)
                 ->pack(&band->rasters[part], plan->options.compression, &piece, error);
        scratch_release(mark);
        part_append(records, part, &piece);
        piece.bytes.size = 0;
    }
    if (plan->engine->has_scene) {
        int top = (int)((window->origin.y - plan->region.corner.y) / window->step_y);
        level_take_rows(plan, top, &band->rasters[PART_HEIGHT], &band->rasters[PART_WATER],
                        &piece.bytes);
        part_append(records, PART_MESH_ROWS, &piece);
        piece.bytes.size = 0;
    }
    buffer_append(&piece.bytes, &band->summary, sizeof band->summary);
    part_append(records, PART_SUMMARY, &piece);
    part_append(records, PART_ITEMS, &band->csv);
    part_append(records, PART_INSTANCES, &band->instances);
    buffer_free(&piece.bytes);
    return ok;
}

static bool make_band(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const Pieces *pieces = (const Pieces *)source;
    Grid window;
    KitBand band = {pieces->plan, pieces_scene(pieces, index, &window),
                    .summary = {INFINITY, -INFINITY, 0}};
    for (KitPart part = 0; (int)part < KIT_RASTERS; part++)
        if (!scene_start_raster(&band.scene, &window, kit_raster_format(part), &band.rasters[part],
                                error))
            return false;
    bool ok = pieces_walk_band(pieces, &window, paint_step, &band, error) &&
              pack_band(&band, &window, &piece->bytes, error);
    buffer_free(&band.csv.bytes);
    buffer_free(&band.instances.bytes);
    return ok;
}

Pieces kit_bands(const Plan *plan, Control *control) {
    /* A kit's band is several times the size of a region's, so fewer may wait. */
    enum { BANDS_AHEAD = 2 };
    Pieces pieces = pieces_of(plan, control);
    pieces.source.make = make_band;
    pieces.source.ahead = BANDS_AHEAD;
    return pieces;
}
