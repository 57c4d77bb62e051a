#include "export/export.h"

#include "base/hash.h"
#include "base/scratch.h"
#include "export/describe.h"
#include "export/pieces.h"

#include <string.h>

enum { ESTIMATE_TILES = 64, ESTIMATE_BANDS = 16 };

typedef struct {
    float low, high;
} Span;

typedef struct {
    Writer writer;
    Span span;
} SpanWriter;

static bool make_span(const Source *source, uint64_t index, Piece *piece, Error *error) {
    Grid window;
    Scene scene = pieces_scene((const Pieces *)source, index, &window);
    const float *heights = scene_heights(&scene, &window, error);
    if (!heights)
        return false;
    Span span = {heights[0], heights[0]};
    for (size_t i = 0; i < grid_count(&window); i++)
        span = (Span){MIN(span.low, heights[i]), MAX(span.high, heights[i])};
    buffer_append(&piece->bytes, &span, sizeof span);
    return true;
}

static bool add_span(Writer *writer, const Piece *piece, Error *error) {
    (void)error;
    Span *whole = &((SpanWriter *)writer)->span, part;
    memcpy(&part, piece->bytes.data, sizeof part);
    *whole = (Span){MIN(whole->low, part.low), MAX(whole->high, part.high)};
    return true;
}

bool export_fit_range(Plan *plan, Control *control, Error *error) {
    static const RasterStream SQUARES = {.tile_side = 256};
    if (!plan->fit_range)
        return true;
    Plan whole = *plan;
    whole.shard = 0;
    whole.shard_count = 1;
    whole.stream = &SQUARES;
    Pieces pieces = pieces_of(&whole, control);
    pieces.source.make = make_span;
    SpanWriter found = {{.add = add_span}, {INFINITY, -INFINITY}};
    if (!pipeline_run(&pieces.source, &found.writer, error))
        return false;
    /* Flat ground gets a range that the `range` parameter would accept. */
    double low = found.span.low, high = found.span.high;
    plan->options.range[0] = low;
    plan->options.range[1] = high - low < 0.001 ? low + 1 : high;
    plan->fit_range = false;
    return true;
}

static bool run(const Plan *plan, Control *control, Writer *writer, Error *error) {
    Pieces pieces = pieces_of(plan, control);
    bool ok = writer && pipeline_run(&pieces.source, writer, error) && writer_finish(writer, error);
    writer_destroy(writer);
    return ok;
}

/* The painter tells its format by painting one sample. */
static Writer *open_stream(const Plan *plan, Sink *sink, Error *error) {
    Scene scene = plan_scene(plan);
    Grid window = plan_window(plan), first = grid_window(&window, 0, 0, 1, 1);
    Raster whole;
    ScratchMark mark = scratch_mark();
    bool ok = plan->output->paint(&scene, &first, &whole, error);
    scratch_release(mark);
    if (!ok)
        return NULL;
    whole.pixels = NULL;
    whole.width = window.columns;
    whole.height = window.rows;
    whole.extent.east = whole.extent.west + metres_from_units(window.columns * window.step_x);
    whole.extent.south = whole.extent.north - metres_from_units(window.rows * window.step_y);
    return plan->stream->open(sink, &whole, error);
}

bool export_write(const Plan *plan, Control *control, Sink *sink, Error *error) {
    if (!plan->container)
        return run(plan, control,
                   plan->stream ? open_stream(plan, sink, error) : plain_writer_open(sink, error),
                   error);
    Tileset tileset;
    bool ok = describe_tileset(plan, &tileset, error) &&
              run(plan, control, plan->container->open(sink, &tileset, error), error);
    json_decref(tileset.metadata);
    return ok;
}

uint64_t export_known_size(const Plan *plan) {
    if (plan->stream != &RAW_STREAM)
        return 0;
    Grid window = plan_window(plan);
    return grid_count(&window) * pixel_bytes(plan_uses_range(plan) ? PIXEL_GREY16 : PIXEL_FLOAT32);
}

/* One piece, at random, from each of `count` equal runs. Even steps would meet the same corner of
 * the region again and again. */
typedef struct {
    Source source;
    const Source *all;
} Sample;

typedef struct {
    Writer writer;
    uint64_t bytes;
} Tally;

static bool make_sample(const Source *source, uint64_t index, Piece *piece, Error *error) {
    const Source *all = ((const Sample *)source)->all;
    uint64_t first = index * all->count / source->count;
    uint64_t end = (index + 1) * all->count / source->count;
    return all->make(all, first + hash_mix(index + 1) % (end - first), piece, error);
}

static bool add_size(Writer *writer, const Piece *piece, Error *error) {
    (void)error;
    ((Tally *)writer)->bytes += piece->bytes.size;
    return true;
}

/* What a tile takes beyond its own bytes, on average. */
static double tile_overhead(const Plan *plan) {
    enum { TAR_HEADER_AND_PADDING = 768, INDEX_ENTRY = 16 };
    const Container *container = plan->container;
    if (!container || !container->open)
        return 0;
    return container->served ? INDEX_ENTRY : TAR_HEADER_AND_PADDING;
}

bool export_estimate(const Plan *plan, Control *control, uint64_t *bytes, Error *error) {
    Pieces pieces = pieces_of(plan, control);
    if ((*bytes = export_known_size(plan)) || pieces.source.count == 0)
        return true;
    bool bands = plan->stream && !plan->stream->tile_side;
    Sample sample = {pieces.source, &pieces.source};
    sample.source.make = make_sample;
    sample.source.count = MIN(pieces.source.count, bands ? ESTIMATE_BANDS : ESTIMATE_TILES);
    Tally tally = {.writer.add = add_size};
    if (!pipeline_run(&sample.source, &tally.writer, error))
        return false;
    double each = (double)tally.bytes / (double)sample.source.count + tile_overhead(plan);
    *bytes = (uint64_t)MIN(each * (double)pieces.source.count, 0x1p63);
    return true;
}
