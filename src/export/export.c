/* Fitting a range, writing and estimating all run the plan's pieces through the pipeline. They
 * differ in what is made of a piece, and in the writer that receives it. */
#include "export/export.h"

#include "base/hash.h"
#include "export/describe.h"
#include "export/kit/bands.h"
#include "export/kit/kit.h"
#include "export/kit/level.h"
#include "export/whole.h"
#include "formats/archive/pmtiles.h"
#include "formats/archive/tar.h"
#include "formats/image/raw.h"
#include "layers/landcover.h"

#include <string.h>

enum { ESTIMATE_TILES = 64, ESTIMATE_BANDS = 16 };

typedef struct {
    float low, high;
} HeightRange;

typedef struct {
    Writer writer;
    HeightRange range;
} RangeFinder;

static bool find_range(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const Pieces *pieces = (const Pieces *)source;
    Grid window;
    Scene scene = pieces_scene(pieces, index, &window);
    HeightRange range = {INFINITY, -INFINITY};
    if (pieces->plan->engine) {
        float *bed, *depth;
        if (!scene_bed_and_depth(&scene, &window, &bed, &depth, error))
            return false;
        kit_widen_range(bed, depth, grid_count(&window), &range.low, &range.high);
    } else {
        const float *heights = scene_heights(&scene, &window, error);
        if (!heights)
            return false;
        for (size_t i = 0; i < grid_count(&window); i++)
            range = (HeightRange){MIN(range.low, heights[i]), MAX(range.high, heights[i])};
    }
    buffer_append(&piece->bytes, &range, sizeof range);
    return true;
}

static bool widen_range(Writer *writer, const Piece *piece, Error *error) {
    (void)error;
    HeightRange *whole = &((RangeFinder *)writer)->range, part;
    memcpy(&part, piece->bytes.data, sizeof part);
    *whole = (HeightRange){MIN(whole->low, part.low), MAX(whole->high, part.high)};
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
    pieces.source.make = find_range;
    control->stage = "fitting the range";
    RangeFinder found = {{.add = widen_range}, {INFINITY, -INFINITY}};
    if (!pipeline_run(&pieces.source, &found.writer, error))
        return false;
    /* Flat ground gets a range that the `range` parameter would accept. */
    double low = found.range.low, high = found.range.high;
    plan->options.range[0] = low;
    plan->options.range[1] = high - low < 0.001 ? low + 1 : high;
    plan->fit_range = false;
    return true;
}

static bool run(const Plan *plan, Control *control, Writer *writer, Error *error) {
    Pieces pieces = pieces_of(plan, control);
    return pipeline_write(&pieces.source, writer, error);
}

static bool is_whole(const Plan *plan) {
    return !plan->container && !plan->stream;
}

bool export_write(Plan *plan, Control *control, Sink *sink, Error *error) {
    control->stage = "exporting";
    if (plan->engine)
        return kit_write(plan, control, sink, error);
    if (is_whole(plan))
        return whole_write(plan, control, sink, error);
    if (!plan->container) {
        Raster whole;
        return pieces_describe_raster(plan, &whole, error) &&
               run(plan, control, plan->stream->open(sink, &whole, error), error);
    }
    Tileset tileset;
    bool ok = describe_tileset(plan, &tileset, error) &&
              run(plan, control, plan->container->open(sink, &tileset, error), error);
    json_decref(tileset.metadata);
    return ok;
}

/* The bytes of a tile or a region in a raw format; 0 for any other format. */
static double raw_bytes(const Plan *plan) {
    if (plan->container ? plan->output->format->encode != raw_encode : plan->stream != &RAW_STREAM)
        return 0;
    Grid grid = plan->container ? scene_of_tile(plan->world, &plan->options, (TileAddress){0}).grid
                                : plan_window(plan);
    return (double)(grid_count(&grid) * pixel_bytes(output_pixels(plan->output, &plan->options)));
}

static uint64_t whole_bytes(double bytes) {
    return (uint64_t)MIN(bytes, 0x1p63);
}

uint64_t export_known_size(const Plan *plan) {
    double each = raw_bytes(plan);
    if (!plan->container)
        return whole_bytes(each);
    /* PMTiles stores equal tiles once, and a curl config stores none. */
    if (plan->container->open == pmtiles_open || strcmp(plan->extension, AS_CURL_CONFIG) == 0)
        return 0;
    if (plan->container->open == tar_open)
        each = TAR_BLOCK + ceil(each / TAR_BLOCK) * TAR_BLOCK;
    Share tiles = plan_tiles(plan);
    return whole_bytes(each * (double)(tiles.end - tiles.first));
}

/* One piece, at random, from each of `count` equal runs. Even steps would meet the same corner of
 * the region again and again. */
typedef struct {
    PieceSource source;
    const PieceSource *all;
} PieceSample;

typedef struct {
    Writer writer;
    uint64_t bytes;
} SizeTally;

static bool make_sample(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const PieceSource *all = ((const PieceSample *)source)->all;
    uint64_t first = index * all->count / source->count;
    uint64_t end = (index + 1) * all->count / source->count;
    return all->make(all, first + hash_mix(index + 1) % (end - first), piece, error);
}

static bool add_size(Writer *writer, const Piece *piece, Error *error) {
    (void)error;
    ((SizeTally *)writer)->bytes += piece->bytes.size;
    return true;
}

/* What a tile takes beyond its own bytes, on average. */
static double tile_overhead(const Plan *plan) {
    enum { TAR_HEADER_AND_PADDING = TAR_BLOCK * 3 / 2, INDEX_ENTRY = 16 };
    const Container *container = plan->container;
    if (!container || !container->open)
        return 0;
    return container->served ? INDEX_ENTRY : TAR_HEADER_AND_PADDING;
}

bool export_estimate(const Plan *plan, Control *control, uint64_t *bytes, Error *error) {
    control->stage = "estimating";
    if (is_whole(plan)) {
        Sink measure = measuring_sink();
        bool ok = whole_write(plan, control, &measure, error);
        *bytes = measure.size;
        return ok;
    }
    Pieces pieces = (plan->engine ? kit_bands : pieces_of)(plan, control);
    *bytes = export_known_size(plan);
    if ((*bytes && raw_bytes(plan) > 0) || pieces.source.count == 0)
        return true;
    bool bands = plan->stream && !plan->stream->tile_side;
    PieceSample sample = {pieces.source, &pieces.source};
    sample.source.make = make_sample;
    sample.source.count = MIN(pieces.source.count, bands ? ESTIMATE_BANDS : ESTIMATE_TILES);
    SizeTally tally = {.writer.add = add_size};
    if (!pipeline_run(&sample.source, &tally.writer, error))
        return false;
    double each = (double)tally.bytes / (double)sample.source.count + tile_overhead(plan);
    *bytes = whole_bytes(each * (double)pieces.source.count);
    if (plan->engine && plan->engine->has_scene)
        *bytes += level_estimate(plan);
    return true;
}
