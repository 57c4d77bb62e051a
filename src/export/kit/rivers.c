#include "export/kit/rivers.h"

#include "base/scratch.h"
#include "export/kit/frame.h"
#include "formats/decimal.h"
#include "layers/clip.h"
#include "layers/vectors.h"

enum { RECORD_BYTES = 1 << 18 };
/* A kit of up to WHOLE_CELLS a side is traced at once, which cuts its lakes least. A larger one is
 * traced in blocks, on one thread: a block of a landscape can take 100 MB. */
enum { WHOLE_CELLS = 1024, BLOCK_CELLS = 512 };

typedef struct {
    KitPart part;
    Piece text; /* that is not yet a record */
    bool started;
} WaterList;

typedef struct {
    FeatureSink sink;
    const ExportRegion *region;
    Sink *records;
    WaterList rivers, lakes;
} WaterWriter;

static bool flush(WaterWriter *self, WaterList *list, Error *error) {
    Buffer record = {0};
    part_append(&record, list->part, &list->text);
    list->text.bytes.size = 0;
    bool ok =
        buffer_ok(&record, error) && sink_append(self->records, record.data, record.size, error);
    buffer_free(&record);
    return ok;
}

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
static void start_entry(WaterList *list, const Feature *feature) {
    Buffer *text = &list->text.bytes;
    buffer_append_text(text, list->started ? ",\n{" : "\n{");
    list->started = true;
    for (size_t i = 0; i < feature->property_count; i++)
        if (!feature->properties[i].text)
            buffer_printf(text, "\"%s\":%.9g,", feature->properties[i].name,
                          feature->properties[i].number);
}

/* The kit's edges may cut a feature into several, each of which gets an entry. */
static bool add_feature(FeatureSink *sink, const Feature *feature, Error *error) {
    WaterWriter *self = (WaterWriter *)sink;
    bool lake = feature->geometry == GEOMETRY_POLYGON;
    WaterList *list = lake ? &self->lakes : &self->rivers;
    Buffer *text = &list->text.bytes;
    for (const Path *path = feature->paths, *end = path + feature->path_count; path < end;) {
        start_entry(list, feature);
        buffer_append_text(text, lake ? "\"outline\":" : "\"points\":");
        append_points(text, self->region, path++);
        buffer_append_text(text, lake ? ",\"islands\":[" : "");
        for (const Path *first = path; lake && path < end && ring_area(path) < 0; path++) {
            buffer_append_text(text, path == first ? "" : ",");
            append_points(text, self->region, path);
        }
        buffer_append_text(text, lake ? "]}" : "}");
    }
    return text->size < RECORD_BYTES || flush(self, list, error);
}

static bool trace_block(WaterWriter *self, const Plan *plan, int column, int row, int side,
                        Error *error) {
    const ExportRegion *region = self->region;
    int columns = MIN(side, region->columns - column), rows = MIN(side, region->rows - row);
    Position corner = {region->corner.x + column * region->step_x,
                       region->corner.y + row * region->step_y};
    Scene scene = scene_of_region(plan->world, &plan->options, corner, columns * region->step_x,
                                  rows * region->step_y, columns, rows);
    Clipper clipper = clipper_make(scene_extent(&scene), &self->sink);
    ScratchMark mark = scratch_mark();
    bool ok = river_features(&scene, &clipper.sink, error);
    scratch_release(mark);
    return ok;
}

bool kit_trace_rivers(const Plan *plan, Control *control, Sink *records, Error *error) {
    const ExportRegion *region = &plan->region;
    WaterWriter self = {
        {add_feature}, region, records, {.part = PART_RIVERS}, {.part = PART_LAKES}};
    int side = MAX(region->columns, region->rows) <= WHOLE_CELLS ? WHOLE_CELLS : BLOCK_CELLS;
    int across = (region->columns - 1) / side + 1, count = across * ((region->rows - 1) / side + 1);
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        control_report(control, "tracing rivers", (uint64_t)i, (uint64_t)count);
        ok = control_checkpoint(control, error) &&
             trace_block(&self, plan, i % across * side, i / across * side, side, error);
    }
    ok = ok && flush(&self, &self.rivers, error) && flush(&self, &self.lakes, error);
    buffer_free(&self.rivers.text.bytes);
    buffer_free(&self.lakes.text.bytes);
    return ok;
}

bool kit_write_rivers(const KitParts *parts, Sink *file, Error *error) {
    return sink_append_text(file, "{\"rivers\": [", error) &&
           parts_copy(parts, PART_RIVERS, file, error) &&
           sink_append_text(file, "],\n\"lakes\": [", error) &&
           parts_copy(parts, PART_LAKES, file, error) && sink_append_text(file, "]}\n", error);
}
