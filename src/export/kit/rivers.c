#include "export/kit/rivers.h"

#include "export/kit/frame.h"
#include "export/pieces.h"
#include "formats/decimal.h"
#include "layers/clip.h"
#include "layers/vectors.h"

/* A kit of up to WHOLE_CELLS a side is traced at once, which cuts its lakes least. A larger one is
 * traced in smaller blocks: a block of a landscape can take 100 MB. */
enum { WHOLE_CELLS = 1024, BLOCK_CELLS = 256 };

typedef struct {
    FeatureSink sink;
    const ExportRegion *region;
    Piece rivers, lakes;
} WaterWriter;

static void append_points(Buffer *text, const ExportRegion *region, const Path *path) {
    for (size_t i = 0; i < path->count; i++) {
        Vertex vertex = kit_vertex(region, path->vertices[i]);
        const double numbers[3] = {vertex.x, vertex.z, vertex.y};
        char point[3 * (1 + DECIMAL_ROOM) + 2], *at = point;
        *at++ = i ? ',' : '[';
        for (int axis = 0; axis < 3; axis++) {
            *at++ = axis ? ',' : '[';
            at = decimal_fixed(at, numbers[axis], 3);
        }
        *at++ = ']';
        buffer_append(text, point, (size_t)(at - point));
    }
    buffer_append_text(text, "]");
}

/* Opens an object with the feature's numbers, such as a river's width or a lake's level. */
static void start_entry(Buffer *text, const Feature *feature) {
    buffer_append_text(text, ",\n{");
    for (size_t i = 0; i < feature->property_count; i++)
        if (!feature->properties[i].text)
            buffer_printf(text, "\"%s\":%.9g,", feature->properties[i].name,
                          feature->properties[i].number);
}

/* The kit's edges may cut a feature into several, each of which gets an entry. */
static bool add_feature(FeatureSink *sink, const Feature *feature, Error *error) {
    WaterWriter *self = (WaterWriter *)sink;
    bool lake = feature->geometry == GEOMETRY_POLYGON;
    Buffer *text = lake ? &self->lakes.bytes : &self->rivers.bytes;
    for (const Path *path = feature->paths, *end = path + feature->path_count; path < end;) {
        start_entry(text, feature);
        buffer_append_text(text, lake ? "\"outline\":" : "\"points\":");
        append_points(text, self->region, path++);
        buffer_append_text(text, lake ? ",\"islands\":[" : "");
        for (const Path *first = path; lake && path < end && ring_area(path) < 0; path++) {
            buffer_append_text(text, path == first ? "" : ",");
            append_points(text, self->region, path);
        }
        buffer_append_text(text, lake ? "]}" : "}");
    }
    return buffer_ok(text, error);
}

static int block_side(const ExportRegion *region) {
    return MAX(region->columns, region->rows) <= WHOLE_CELLS ? WHOLE_CELLS : BLOCK_CELLS;
}

uint64_t kit_river_blocks(const Plan *plan) {
    const ExportRegion *region = &plan->region;
    return parts_in(region->columns, block_side(region)) *
           parts_in(region->rows, block_side(region));
}

static Scene block_scene(const Plan *plan, uint64_t block) {
    const ExportRegion *region = &plan->region;
    int side = block_side(region);
    uint64_t across = parts_in(region->columns, side);
    int column = (int)(block % across) * side, row = (int)(block / across) * side;
    int columns = MIN(side, region->columns - column), rows = MIN(side, region->rows - row);
    Position corner = {region->corner.x + column * region->step_x,
                       region->corner.y + row * region->step_y};
    return scene_of_region(plan->world, &plan->options, corner, columns * region->step_x,
                           rows * region->step_y, columns, rows);
}

bool kit_trace_rivers(const Plan *plan, uint64_t block, Buffer *records, Error *error) {
    Scene scene = block_scene(plan, block);
    WaterWriter self = {{add_feature}, .region = &plan->region};
    Clipper clipper = clipper_make(scene_extent(&scene), &self.sink);
    bool ok = river_features(&scene, &clipper.sink, error);
    part_append(records, PART_RIVERS, &self.rivers);
    part_append(records, PART_LAKES, &self.lakes);
    buffer_free(&self.rivers.bytes);
    buffer_free(&self.lakes.bytes);
    return ok;
}

bool kit_write_rivers(const KitParts *parts, Sink *file, Error *error) {
    return sink_append_text(file, "{\"rivers\": [", error) &&
           parts_write(parts, PART_RIVERS, list_writer_open(file, error), error) &&
           sink_append_text(file, "],\n\"lakes\": [", error) &&
           parts_write(parts, PART_LAKES, list_writer_open(file, error), error) &&
           sink_append_text(file, "]}\n", error);
}
