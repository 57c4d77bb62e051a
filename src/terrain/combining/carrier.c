/* A node's other inputs have to be sampled under each vertex, which is only quick for many points
 * at once. So features are copied into a queue, and the vertices of all of them are carried
 * together. What is buried then goes:
 *
 * - a line keeps the runs of its vertices that show;
 * - a lake is drawn on a raster first, and traced again if some of its pixels are buried;
 * - a cell, which has no heights of its own, stays or goes with its middle. */
#include "terrain/combining/carrier.h"

#include "base/scratch.h"
#include "terrain/combining/polygon_raster.h"
#include "terrain/levels/lakes.h"

#include <stdlib.h>
#include <string.h>

enum { QUEUED_VERTICES = 16384 };

/* A feature is kept where at least this much of its input shows. */
static const float LEAST_SHOWN = 0.5f;

/* One allocation, which the arrays and the texts follow. */
typedef struct Queued {
    Feature feature;
    Path *paths;
    Property *properties;
    Vertex *vertices; /* of all the paths */
    size_t vertex_count;
    struct Queued *next;
} Queued;

typedef struct {
    FeatureSink sink;
    const Passage *passage;
    const Sampling *sampling;
    const Extent *extent;
    FeatureSink *next;
    Queued *first, **end;
    size_t feature_count, vertex_count;
} Carrier;

static size_t text_size(const char *text) {
    return text ? strlen(text) + 1 : 0;
}

static const char *copy_text(const char *text, char **room) {
    char *copy = text ? memcpy(*room, text, text_size(text)) : NULL;
    *room += text_size(text);
    return copy;
}

static Queued *copy_feature(const Feature *feature, Error *error) {
    size_t vertices = 0, texts = 0;
    for (size_t i = 0; i < feature->path_count; i++)
        vertices += feature->paths[i].count;
    for (size_t i = 0; i < feature->property_count; i++)
        texts += text_size(feature->properties[i].name) + text_size(feature->properties[i].text);
    size_t size = sizeof(Queued) + feature->path_count * sizeof(Path) +
                  feature->property_count * sizeof(Property) + vertices * sizeof(Vertex) + texts;
    Queued *copy = allocate(1, size, error);
    if (!copy)
        return NULL;
    copy->feature = *feature;
    copy->feature.paths = copy->paths = (Path *)(copy + 1);
    copy->feature.properties = copy->properties = (Property *)(copy->paths + feature->path_count);
    copy->vertices = (Vertex *)(copy->properties + feature->property_count);
    for (size_t i = 0; i < feature->path_count; i++) {
        Path path = feature->paths[i];
        Vertex *own = copy->vertices + copy->vertex_count;
        copy->paths[i] = (Path){memcpy(own, path.vertices, path.count * sizeof *own), path.count};
        copy->vertex_count += path.count;
    }
    char *room = (char *)(copy->vertices + vertices);
    for (size_t i = 0; i < feature->property_count; i++) {
        copy->properties[i].name = copy_text(feature->properties[i].name, &room);
        copy->properties[i].text = copy_text(feature->properties[i].text, &room);
        copy->properties[i].number = feature->properties[i].number;
    }
    return copy;
}

static void empty_queue(Carrier *carrier) {
    while (carrier->first) {
        Queued *next = carrier->first->next;
        free(carrier->first);
        carrier->first = next;
    }
    carrier->end = &carrier->first;
    carrier->feature_count = carrier->vertex_count = 0;
}

static bool take_anchors(Anchors *anchors, size_t most, Error *error) {
    *anchors = (Anchors){0};
    return (anchors->points = scratch_take(most, sizeof(Position), error)) &&
           (anchors->heights = scratch_take(most, sizeof(float), error)) &&
           (anchors->shown = scratch_take(most, sizeof(float), error));
}

static void add_anchor(Anchors *anchors, Vertex at) {
    anchors->points[anchors->count] = position_from_metres(at.x, at.y);
    anchors->heights[anchors->count] = (float)at.z;
    anchors->shown[anchors->count++] = 1;
}

static bool ground_anchors(const Carrier *carrier, const Anchors *anchors) {
    Samples samples = samples_at_points(anchors->points, anchors->count);
    return node_sample(carrier->passage->input, carrier->sampling, &samples, anchors->heights);
}

static bool carry(const Carrier *carrier, const Anchors *anchors) {
    ScratchMark mark = scratch_mark();
    bool ok = anchors->count == 0 ||
              carrier->passage->carry(carrier->passage, carrier->sampling, anchors);
    scratch_release(mark);
    return ok;
}

static Vertex middle_of(const Queued *queued) {
    Vertex sum = {0};
    for (size_t i = 0; i < queued->vertex_count; i++) {
        sum.x += queued->vertices[i].x;
        sum.y += queued->vertices[i].y;
        sum.z += queued->vertices[i].z;
    }
    double count = (double)queued->vertex_count;
    return (Vertex){sum.x / count, sum.y / count, sum.z / count};
}

/* Takes the features without heights whose middles are buried out of the queue. */
static bool drop_buried_cells(Carrier *carrier) {
    Anchors middles;
    if (!take_anchors(&middles, carrier->feature_count, carrier->sampling->error))
        return false;
    for (const Queued *queued = carrier->first; queued; queued = queued->next)
        if (!queued->feature.has_heights)
            add_anchor(&middles, middle_of(queued));
    if ((!carrier->passage->buries_blindly && !ground_anchors(carrier, &middles)) ||
        !carry(carrier, &middles))
        return false;
    const float *shown = middles.shown;
    for (Queued **link = &carrier->first, *queued; (queued = *link);) {
        if (queued->feature.has_heights || *shown++ >= LEAST_SHOWN) {
            link = &queued->next;
        } else {
            *link = queued->next;
            free(queued);
        }
    }
    return true;
}

/* A point is a line of one vertex. */
static bool emit_runs(const Carrier *carrier, const Queued *queued, const float *shown) {
    size_t fewest = queued->feature.geometry == GEOMETRY_POINT ? 1 : 2;
    for (size_t first = 0, end = 0; first < queued->vertex_count; first = ++end) {
        while (end < queued->vertex_count && shown[end] >= LEAST_SHOWN)
            end++;
        Feature run = queued->feature;
        run.paths = &(Path){queued->vertices + first, end - first};
        if (end - first >= fewest &&
            !carrier->next->add(carrier->next, &run, carrier->sampling->error))
            return false;
    }
    return true;
}

/* Leaves out the vertices that a move has no place for, and the rings that this leaves too short.
 */
static void drop_lost_vertices(Queued *queued, const float *shown) {
    size_t rings = 0, next = 0;
    queued->vertex_count = 0;
    for (size_t i = 0; i < queued->feature.path_count && (rings || i == 0); i++) {
        Vertex *ring = queued->vertices + queued->vertex_count;
        size_t count = 0;
        for (size_t end = next + queued->paths[i].count; next < end; next++)
            if (shown[next] >= LEAST_SHOWN)
                ring[count++] = queued->vertices[next];
        if (count >= 3) {
            queued->paths[rings++] = (Path){ring, count};
            queued->vertex_count += count;
        }
    }
    queued->feature.path_count = rings;
}

static bool emit_polygon(const Carrier *carrier, Queued *queued, const float *shown) {
    if (carrier->passage->moves)
        drop_lost_vertices(queued, shown);
    if (queued->feature.path_count == 0)
        return true;
    for (size_t i = 0; i < queued->feature.property_count; i++)
        if (queued->feature.has_heights && strcmp(queued->properties[i].name, "level") == 0)
            queued->properties[i].number = lake_level_rounded(middle_of(queued).z);
    return carrier->next->add(carrier->next, &queued->feature, carrier->sampling->error);
}

static bool needs_carrying(const Carrier *carrier, const Feature *feature) {
    return feature->has_heights || carrier->passage->moves;
}

/* A vertex that did not move keeps its exact coordinates. */
static void follow_anchors(Queued *queued, const Anchors *anchors, size_t first) {
    for (size_t i = 0; i < queued->vertex_count; i++) {
        Vertex *vertex = &queued->vertices[i];
        Position from = position_from_metres(vertex->x, vertex->y), to = anchors->points[first + i];
        vertex->x += metres_from_units(wrapped_offset(to.x, from.x));
        vertex->y -= metres_from_units(to.y - from.y);
        vertex->z = anchors->heights[first + i];
    }
}

static bool emit_queue(Carrier *carrier) {
    Anchors anchors;
    if (!take_anchors(&anchors, carrier->vertex_count, carrier->sampling->error))
        return false;
    for (const Queued *queued = carrier->first; queued; queued = queued->next)
        for (size_t i = 0; i < queued->vertex_count && needs_carrying(carrier, &queued->feature);
             i++)
            add_anchor(&anchors, queued->vertices[i]);
    bool ok = carry(carrier, &anchors);
    size_t first = 0;
    for (Queued *queued = carrier->first; ok && queued; queued = queued->next) {
        if (!needs_carrying(carrier, &queued->feature)) {
            ok = carrier->next->add(carrier->next, &queued->feature, carrier->sampling->error);
            continue;
        }
        follow_anchors(queued, &anchors, first);
        const float *shown = anchors.shown + first;
        first += queued->vertex_count;
        ok = queued->feature.geometry == GEOMETRY_POLYGON ? emit_polygon(carrier, queued, shown)
                                                          : emit_runs(carrier, queued, shown);
    }
    return ok;
}

static bool flush(Carrier *carrier) {
    ScratchMark mark = scratch_mark();
    bool ok = !carrier->first ||
              ((!carrier->passage->buries || drop_buried_cells(carrier)) && emit_queue(carrier));
    scratch_release(mark);
    empty_queue(carrier);
    return ok;
}

static bool enqueue(Carrier *carrier, Queued *queued) {
    *carrier->end = queued;
    carrier->end = &queued->next;
    carrier->feature_count++;
    carrier->vertex_count += queued->vertex_count;
    return carrier->vertex_count < QUEUED_VERTICES || flush(carrier);
}

static bool enqueue_copy(Carrier *carrier, const Feature *feature) {
    Queued *copy = copy_feature(feature, carrier->sampling->error);
    return copy && enqueue(carrier, copy);
}

/* A lake is level unless a node below has added something uneven to it. */
static bool is_level(const Feature *lake) {
    for (const Path *ring = lake->paths; ring < lake->paths + lake->path_count; ring++)
        for (size_t i = 0; i < ring->count; i++)
            if (ring->vertices[i].z != lake->paths->vertices->z)
                return false;
    return true;
}

/* Takes the parts of a lake that is traced again. */
typedef struct {
    FeatureSink sink;
    Carrier *carrier;
    const Feature *lake;
} LakeParts;

static bool add_lake_part(FeatureSink *sink, const Feature *traced, Error *error) {
    const LakeParts *parts = (const LakeParts *)sink;
    Feature part = *parts->lake;
    part.paths = traced->paths;
    part.path_count = traced->path_count;
    Queued *copy = copy_feature(&part, error);
    ScratchMark mark = scratch_mark();
    Anchors shore;
    bool ok = copy && take_anchors(&shore, copy->vertex_count, error);
    for (size_t i = 0; ok && i < copy->vertex_count; i++) {
        copy->vertices[i].z = parts->lake->paths->vertices->z;
        add_anchor(&shore, copy->vertices[i]);
    }
    ok = ok && (is_level(parts->lake) || ground_anchors(parts->carrier, &shore));
    if (ok)
        follow_anchors(copy, &shore, 0);
    else
        free(copy);
    scratch_release(mark);
    return ok && enqueue(parts->carrier, copy);
}

static bool add_lake(Carrier *carrier, const Feature *lake) {
    Error *error = carrier->sampling->error;
    PolygonRaster raster;
    Anchors wet;
    if (!polygon_raster_draw(&raster, lake, carrier->extent, carrier->sampling->spacing, error) ||
        !take_anchors(&wet, raster.inside_count + 1, error))
        return false;
    Rect rect = raster.rect;
    Vertex corner = lake->paths->vertices[0];
    for (int y = 0, at = 0; y < rect.height; y++)
        for (int x = 0; x < rect.width; x++, at++)
            if (raster.sides[at] < 0)
                add_anchor(&wet, rect_vertex(rect, raster.level, x + 0.5, y + 0.5, corner.z));
    if (wet.count == 0) /* it lies between the pixels' centres */
        add_anchor(&wet, corner);
    if ((!is_level(lake) && !ground_anchors(carrier, &wet)) || !carry(carrier, &wet))
        return false;

    size_t buried = 0;
    for (size_t i = 0; i < wet.count; i++)
        buried += wet.shown[i] < LEAST_SHOWN;
    if (buried == 0 || buried == wet.count)
        return buried || enqueue_copy(carrier, lake);
    for (size_t at = 0, i = 0; i < wet.count; at++)
        if (raster.sides[at] < 0 && wet.shown[i++] < LEAST_SHOWN)
            raster.sides[at] = 1;
    LakeParts parts = {{add_lake_part}, carrier, lake};
    return lakes_emit(raster.level, rect, raster.sides, raster.sides, rect, &parts.sink, error);
}

static bool add(FeatureSink *sink, const Feature *feature, Error *error) {
    Carrier *carrier = (Carrier *)sink;
    if (!carrier->passage->buries && !needs_carrying(carrier, feature))
        return carrier->next->add(carrier->next, feature, error);
    if (!carrier->passage->buries || feature->geometry != GEOMETRY_POLYGON || !feature->has_heights)
        return enqueue_copy(carrier, feature);
    ScratchMark mark = scratch_mark();
    bool ok = add_lake(carrier, feature);
    scratch_release(mark);
    return ok;
}

bool features_carry(const Passage *passage, const Sampling *sampling, FeatureKind kind,
                    const Extent *extent, FeatureSink *sink) {
    Carrier carrier = {{add}, passage, sampling, extent, sink, .end = &carrier.first};
    bool ok =
        (passage->source ? passage->source(passage->node, sampling, kind, extent, &carrier.sink)
                         : node_features(passage->input, sampling, kind, extent, &carrier.sink)) &&
        flush(&carrier);
    empty_queue(&carrier);
    return ok;
}
