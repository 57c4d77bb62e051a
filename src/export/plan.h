/* What an export will hold, read from the same parameters for the daemon and the command line.
 * There are three kinds: a pyramid of tiles, a region as one file, and an engine's kit, which is
 * several files of one region. */
#pragma once

#include "export/kit/engines.h"
#include "export/pyramid.h"
#include "export/region.h"
#include "formats/writer.h"

enum { MAX_SHARDS = 1000000 };
/* Samples in a region whose format needs them all in memory: see whole.h. */
enum { MAX_WHOLE_SAMPLES = 2049 * 2049 };
/* Places for items in such a region. Each item takes about 200 bytes. */
enum { MAX_REGION_PLACES = 1000000 };
enum { MAX_KIT_SIDE = 16385 };

/* The extensions that stand for a pyramid which is not one file. */
#define AS_FOLDER "/"
#define AS_CURL_CONFIG "curl"

#define AS_KIT "zip"

/* What holds the tiles of a pyramid. */
typedef struct {
    const char *extension, *content_type;
    ArchiveOpener *open; /* NULL where the tiles are separate files */
    bool served;         /* tile servers read it, so it holds tiles as they are sent */
} Container;

typedef struct {
    const char *name;   /* of the world; borrowed */
    const World *world; /* borrowed */
    const Output *output;
    const char *extension, *content_type; /* of the export as a whole; static */
    LayerOptions options;
    bool fit_range; /* options.range is still to be found, by export_fit_range */
    uint64_t shard, shard_count;

    /* Only a pyramid has a container. */
    const Container *container;
    TilePyramid pyramid;
    Scheme scheme;

    /* Of a region or a kit. */
    ExportRegion region;
    const RasterStream *stream; /* NULL for a format that needs all its samples at once */
    const Engine *engine;       /* only a kit has one */

    /* Those that arise while it runs. Those about the parameters are in their Params. */
    Warnings warnings;
} Plan;

/* Reads every export and tile parameter, and closes `params`, which hold the error. With a NULL
 * layer, the extension decides. */
bool plan_read(Plan *plan, const char *name, const World *world, const char *layer,
               const char *extension, Params *params);

/* Equal for plans that give equal bytes. Take it before the range is fitted. */
Digest plan_identity(const Plan *plan);

/* The layer's name, or "kit". */
const char *plan_subject(const Plan *plan);

/* The whole region, and this shard's rows of its samples. */
Scene plan_scene(const Plan *plan);
Grid plan_window(const Plan *plan);

/* To the outer edges of the window's cells: for a vertex grid, to its outermost samples. In world
 * metres, or in degrees for a geographic region. */
Extent plan_extent(const Plan *plan);

/* This shard's tiles are those from `first` up to, but without, `end`. */
typedef struct {
    uint64_t first, end;
} Share;
Share plan_tiles(const Plan *plan);

bool plan_gzips_tiles(const Plan *plan);
bool plan_uses_range(const Plan *plan);
