/* A user's elevation file or heightmap, laid over the world and read with the bilinear rule. The
 * whole file is decoded when the recipe is parsed. */
#include "base/coordinates.h"
#include "terrain/grid/facts.h"
#include "terrain/grid/holes.h"
#include "terrain/grid/source.h"
#include "terrain/kernels/combine.h"
#include "terrain/sphere.h"

#include <float.h>
#include <string.h>

#define MAX_GRID_BYTES (512 * MEGABYTE) /* of all the grids in a recipe, decoded */

/* The least difference between neighbours is a step only if this many of it span the heights. */
enum { FEWEST_LEVELS = 32 };

typedef struct {
    Node node;
    Pyramid pyramid;
    Drape drape;
    float outside;
    double step;
} GridNode;

static const char *const REGISTRATIONS[] = {"center", "vertex", NULL};
static const char *const HOLE_RULES[] = {"outside", "fill", NULL};
static const char *const UNIT_NAMES[] = {"m", "ft", "us-ft", NULL};
static const double UNIT_METRES[] = {1, FOOT_METRES, US_FOOT_METRES};

static const Key KEYS[] = {
    {"file", KEY_TEXT, "A path in or under the recipe's folder.", .required = true, .high = 1000},
    {"encoding", KEY_CHOICE,
     "How a picture or a raw file holds heights. The default goes by the file's extension.",
     .fallback = NO_DEFAULT, .choices = HEIGHT_ENCODING_NAMES},
    {"extent", KEY_NUMBERS,
     "[west, south, east, north] in the units of crs. The default is where the file says that it "
     "lies, or else 100 km across at the origin.",
     .most = 4, .low = -WORLD_METRES, .high = WORLD_METRES},
    {"crs", KEY_TEXT,
     "The system of the extent, or else of the file's own coordinates: EPSG:3857, EPSG:4326 or a "
     "UTM zone's code.",
     .high = 100},
    {"grid", KEY_CHOICE,
     "Whether the outer samples lie on the extent's edges (vertex) or half a pixel inside them. "
     "The default is vertex, unless the file says otherwise.",
     .fallback = NO_DEFAULT, .choices = REGISTRATIONS},
    {"range", KEY_NUMBERS,
     "The heights of black and white, or of the least and the greatest sample.",
     .fallbacks = (const double[]){0, 1000}, .most = 2, .low = -MAX_MAGNITUDE,
     .high = MAX_MAGNITUDE},
    {"unit", KEY_CHOICE,
     "The unit of a file's heights. The default is what the file says, or else metres.",
     .fallback = NO_DEFAULT, .choices = UNIT_NAMES},
    {"sidecar", KEY_BOOLEAN,
     "Whether to take what the recipe leaves out from an export's FILE.json. A flat world with a "
     "PNG or raw file must ask for it.",
     .fallback = NO_DEFAULT},
    {"outside", KEY_NUMBER, "The height beyond the edges, in holes, and under transparency.",
     .low = -MAX_MAGNITUDE, .high = MAX_MAGNITUDE},
    {"holes", KEY_CHOICE,
     "With fill, holes that do not reach an edge are filled from the ground round them.",
     .choices = HOLE_RULES},
    {"feather", KEY_NUMBER, "Metres over which the edges sink to the height outside.",
     .high = WORLD_METRES},
    {"columns", KEY_INTEGER, "The width of a raw file. The default is a square.",
     .fallback = NO_DEFAULT, .low = 1, .high = MAX_PYRAMID_SIDE},
    {"rows", KEY_INTEGER, "The height of a raw file. The default is a square.",
     .fallback = NO_DEFAULT, .low = 1, .high = MAX_PYRAMID_SIDE},
    {"nodata", KEY_NUMBER, "A sample that marks a hole, besides any that the file names.",
     .fallback = NO_DEFAULT, .low = -DBL_MAX, .high = DBL_MAX},
    {0},
};

static const char *read_name(Fields *fields, const Recipe *recipe) {
    const char *name = key_text(fields, "file");
    bool climbs = false;
    for (const char *part = name; *part; part += strspn(part, "/")) {
        size_t length = strcspn(part, "/");
        climbs |= length == 2 && part[0] == '.' && part[1] == '.';
        part += length;
    }
    if (!recipe->folder)
        fields_reject(fields, "file",
                      "this recipe may read no files; only one loaded from a file can use grid");
    else if (!name[0] || name[0] == '/' || climbs)
        fields_reject(fields, "file",
                      "must be a path in or under the recipe's folder, not \"%.200s\"", name);
    return name;
}

static size_t bytes_left(const Recipe *recipe) {
    size_t left = MAX_GRID_BYTES;
    for (size_t i = 0; i < recipe->node_count; i++)
        left -= recipe->nodes[i]->type == &grid_node ? recipe->nodes[i]->recipe_bytes : 0;
    return left;
}

static HeightmapFormat read_format(Fields *fields, const Recipe *recipe) {
    HeightmapFormat format = {.name = read_name(fields, recipe),
                              .encoding_stated = key_is_given(fields, "encoding"),
                              .most_bytes = bytes_left(recipe),
                              .strict = recipe->sphere};
    format.encoding = (HeightEncoding)key_number_or(fields, "encoding", ENCODING_GREY);
    format.columns = (int)key_number_or(fields, "columns", 0);
    format.rows = (int)key_number_or(fields, "rows", 0);
    format.range_stated = key_numbers(fields, "range", format.range);
    format.nodata = key_number(fields, "nodata");
    format.outside = key_number(fields, "outside");
    int unit = (int)key_number_or(fields, "unit", -1);
    format.unit = unit < 0 ? 0 : UNIT_METRES[unit];
    return format;
}

/* Nobody types the world's edge to the last digit. */
static double snapped_to_edge(double metres) {
    return fabs(fabs(metres) - WORLD_METRES / 2) < 1 ? copysign(WORLD_METRES / 2, metres) : metres;
}

static void check_extent_in_metres(Fields *fields, Recipe *recipe, GridSource *source) {
    static const char REMEDY[] = "for degrees, set \"crs\": \"EPSG:4326\"";
    double *edges = source->extent;
    for (int i = 0; i < 4; i++)
        edges[i] = snapped_to_edge(edges[i]);
    double width = edges[2] - edges[0], height = edges[3] - edges[1];
    if (width < 1 || width > WORLD_METRES || height < 1)
        fields_reject(fields, "extent",
                      "must be [west, south, east, north] in metres, at least 1 m each way and no "
                      "wider than the world; %s",
                      REMEDY);
    else if (!source->has_crs && MAX(-edges[0], edges[2]) <= 360 && MAX(-edges[1], edges[3]) <= 90)
        warn_or_refuse(&recipe->warnings, recipe->sphere, fields->error,
                       "%s.extent: is in metres, which makes it only %.4g x %.4g m; %s, or "
                       "\"EPSG:3857\" for metres",
                       fields->path, width, height, REMEDY);
}

static void read_place(Fields *fields, Recipe *recipe, GridSource *source) {
    source->vertices = (Stated)key_number_or(fields, "grid", UNSTATED);
    source->has_extent = key_numbers(fields, "extent", source->extent);
    source->has_crs = key_is_given(fields, "crs");
    const char *crs = source->has_crs ? key_text(fields, "crs") : "EPSG:3857";
    source->projection = projection_from_epsg(epsg_from_name(crs));
    if (!source->projection.kind)
        fields_reject(fields, "crs",
                      "must be EPSG:3857, EPSG:4326 or a UTM zone such as EPSG:32632, not \"%s\"",
                      crs);
    if (!source->has_extent || !fields_ok(fields))
        return;
    double *edges = source->extent;
    /* As in GeoJSON, an east below the west lies past the antimeridian. */
    if (source->projection.kind == PROJECTION_DEGREES && edges[0] > 0 && edges[2] < 0)
        edges[2] += 360;
    if (source->projection.kind == PROJECTION_MERCATOR)
        check_extent_in_metres(fields, recipe, source);
    else if (edges[2] <= edges[0] || edges[3] <= edges[1])
        fields_reject(fields, "extent", "must be [west, south, east, north]");
}

static void refuse_unused_keys(Fields *fields, const GridSource *source) {
    HeightmapKind kind = source->kind;
    HeightEncoding encoding = source->format.encoding;
    bool has_range = kind != HEIGHTMAP_ASCII && encoding_has_range(encoding);
    bool has_unit = kind == HEIGHTMAP_RAW
                        ? !has_range
                        : kind != HEIGHTMAP_PICTURE && !source->format.range_stated;
    const struct {
        const char *key;
        bool applies;
    } USES[] = {{"columns", kind == HEIGHTMAP_RAW},
                {"rows", kind == HEIGHTMAP_RAW},
                {"nodata", kind != HEIGHTMAP_PICTURE},
                {"encoding", kind != HEIGHTMAP_ASCII},
                {"range", has_range},
                {"unit", has_unit}};
    for (size_t i = 0; kind != HEIGHTMAP_UNKNOWN && i < COUNT_OF(USES); i++) {
        if (USES[i].applies || !key_is_given(fields, USES[i].key))
            continue;
        if (kind == HEIGHTMAP_PICTURE || kind == HEIGHTMAP_RAW)
            fields_reject(fields, USES[i].key, "does not apply to the encoding \"%s\"",
                          HEIGHT_ENCODING_NAMES[encoding]);
        else
            fields_reject(fields, USES[i].key, "does not apply to %s",
                          kind == HEIGHTMAP_TIFF ? "this TIFF" : "an ASCII grid");
    }
}

static bool blame_file(Fields *fields, const GridSource *source) {
    error_prefix(fields->error, "%s.file: \"%.200s\"", fields->path, source->format.name);
    if (fields->error->kind == ERROR_NOT_FOUND)
        fields->error->kind = ERROR_INVALID;
    return false;
}

static bool load(GridNode *self, Fields *fields, GridSource *source, Heightmap *map) {
    if (!source_open(source, &map->warnings, fields->error))
        return blame_file(fields, source);
    refuse_unused_keys(fields, source);
    if (!fields_ok(fields))
        return false;
    bool decoded = source_decode(source, map, fields->error);
    self->pyramid = map->pyramid;
    return (decoded && drape_create(&self->drape, &self->pyramid, &map->place, self->node.sphere,
                                    fields->error)) ||
           blame_file(fields, source);
}

/* Programs often store coarse heights in a finer format, so the step is measured too. */
static double measured_step(const PyramidLevel *level) {
    float least = INFINITY, low = INFINITY, high = -INFINITY;
    for (int row = 0; row < level->rows; row++) {
        const float *values = level->values + row * level->stride;
        for (int i = 1; i < level->columns; i++) {
            float difference = fabsf(values[i] - values[i - 1]);
            least = difference > 0 && difference < least ? difference : least;
            low = values[i] < low ? values[i] : low;
            high = values[i] > high ? values[i] : high;
        }
    }
    return least == 1 || high - low >= FEWEST_LEVELS * least ? least : 0;
}

/* From 0 at the outer samples to 1 at `feather` metres inside them. */
static double feathering(int index, int count, bool vertices, double length, double feather) {
    double inside = MIN(index, count - 1 - index) * length / (count - vertices);
    double t = MIN(inside / feather, 1);
    return t * t * (3 - 2 * t);
}

static void feather_edges(GridNode *self, double feather) {
    const PyramidLevel *level = &self->pyramid.levels[0];
    const Drape *drape = &self->drape;
    bool vertices = drape->placement.vertices;
    if (self->node.sphere)
        feather /= sphere_ground_scale(drape->middle.y);
    for (int row = 0; row < level->rows; row++) {
        double down = feathering(row, level->rows, vertices, drape->sides[1], feather);
        float *values = level->values + row * level->stride;
        for (int i = 0; i < level->columns; i++) {
            double share = down * feathering(i, level->columns, vertices, drape->sides[0], feather);
            values[i] = (float)(values[i] * share + self->outside * (1 - share));
        }
    }
}

static void set_bounds(GridNode *self) {
    const PyramidLevel *level = &self->pyramid.levels[0];
    float low = self->outside, high = self->outside;
    for (int row = 0; row < level->rows; row++) {
        const float *values = level->values + row * level->stride;
        for (int i = 0; i < level->columns; i++) {
            low = MIN(low, values[i]);
            high = MAX(high, values[i]);
        }
    }
    self->node.low = low;
    self->node.high = high;
}

static Footprint square_around(const Drape *drape) {
    int64_t width = drape->east - drape->west, height = drape->south - drape->north;
    int64_t side = MAX(width, height);
    if (drape->wraps || side >= WORLD_UNITS)
        return (Footprint){0};
    return (Footprint){
        {wrap_x(drape->west - (side - width) / 2), drape->north - (side - height) / 2}, side};
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    /* Of a sample, in octaves of noise. */
    static const double COSTS[] = {
        [DRAPE_MERCATOR] = 12, [DRAPE_LATITUDES] = 24, [DRAPE_MESH] = 60};
    GridNode *self = (GridNode *)node;
    GridSource source = {
        .folder = recipe->folder, .format = read_format(fields, recipe), .digest = &recipe->files};
    source.sidecar = (Stated)key_number_or(fields, "sidecar", UNSTATED);
    read_place(fields, recipe, &source);
    self->outside = (float)source.format.outside;
    double feather = key_number(fields, "feather");
    bool fills = key_number(fields, "holes");

    Heightmap map = {0};
    bool ok = fields_close(fields) && load(self, fields, &source, &map);
    buffer_free(&source.file);
    for (size_t i = 0; i < map.warnings.count; i++)
        warnings_add(&recipe->warnings, "%s.file: \"%.60s\": %s", fields->path, source.format.name,
                     map.warnings.messages[i]);
    if (!ok)
        return;

    const PyramidLevel *level = &self->pyramid.levels[0];
    double measured = measured_step(level);
    self->step = MAX(map.step, measured);
    if (!holes_close(level, fills, self->outside, fields->error))
        return;
    if (feather > 0)
        feather_edges(self, feather);
    set_bounds(self);
    pyramid_finish(&self->pyramid, self->drape.wraps, fields->error);
    node->recipe_bytes += pyramid_bytes(level->columns, level->rows);
    node->footprint = square_around(&self->drape);
    node->cost += COSTS[self->drape.kind];
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const GridNode *self = (const GridNode *)node;
    SIMD_CALL(combine_fill)(out, samples->count, self->outside);
    return drape_sample(&self->drape, sampling->spacing, samples, out, sampling->error);
}

static void destroy(Node *node) {
    pyramid_free(&((GridNode *)node)->pyramid);
    drape_free(&((GridNode *)node)->drape);
}

GridFacts grid_facts(const Node *node) {
    const GridNode *self = (const GridNode *)node;
    const Drape *drape = &self->drape;
    const PyramidLevel *level = &self->pyramid.levels[0];
    return (GridFacts){drape->west,   drape->east,    drape->north, drape->south,  drape->wraps,
                       drape->middle, level->columns, level->rows,  self->outside, self->step};
}

const Drape *grid_drape(const Node *node) {
    return &((const GridNode *)node)->drape;
}

void grid_sample_spacing(const Node *node, int64_t y, double spacing[2]) {
    drape_spacing(&((const GridNode *)node)->drape, y, spacing);
}

const NodeType grid_node = {
    .name = "grid",
    .description = "An elevation file or a heightmap, laid over the world.",
    .size = sizeof(GridNode),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
    .destroy = destroy,
};
