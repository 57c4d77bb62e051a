/* A vector file is a chain of sinks: the layer's source, a clipper, and the format's writer. */
#include "layers/vectors.h"

#include "base/budget.h"
#include "formats/vector/mvt.h"
#include "layers/clip.h"

static Extent buffered_extent(const Scene *scene) {
    Extent extent = scene_extent(scene);
    double across = metres_from_units(scene->width / VECTOR_BUFFER_PARTS);
    double down = metres_from_units(scene->height / VECTOR_BUFFER_PARTS);
    return (Extent){extent.west - across, extent.south - down, extent.east + across,
                    extent.north + down};
}

bool write_mvt(const Scene *scene, const char *layer, FeatureSource *source, Buffer *out,
               Error *error) {
    MvtWriter writer;
    Clipper clipper = clipper_make(buffered_extent(scene), &writer.sink);
    return mvt_start(&writer, scene_extent(scene), layer, out, error) &&
           source(scene, &clipper.sink, error) && mvt_finish(&writer, error);
}

/* 0 is the copy from -180 to 180 degrees. */
static int copy_at(double x) {
    return (int)floor(x / WORLD_METRES + 0.5);
}

static bool add_to_each_copy(FeatureSink *sink, const Feature *feature, Error *error) {
    AntimeridianCutter *cutter = (AntimeridianCutter *)sink;
    GeoJsonWriter *writer = cutter->writer;
    if (feature->geometry == GEOMETRY_POINT) {
        writer->shift = -copy_at(feature->paths->vertices->x) * WORLD_METRES;
        return budget_check(error) && writer->sink.add(&writer->sink, feature, error);
    }
    for (int copy = copy_at(cutter->extent.west); copy <= copy_at(cutter->extent.east); copy++) {
        Clipper clipper = clipper_make(cutter->extent, &writer->sink);
        clipper.box.west = MAX(clipper.box.west, (copy - 0.5) * WORLD_METRES);
        clipper.box.east = MIN(clipper.box.east, (copy + 0.5) * WORLD_METRES);
        writer->shift = -copy * WORLD_METRES;
        if (clipper.box.west < clipper.box.east && !clipper.sink.add(&clipper.sink, feature, error))
            return false;
    }
    return true;
}

AntimeridianCutter antimeridian_cutter(const Scene *scene, GeoJsonWriter *writer) {
    return (AntimeridianCutter){{add_to_each_copy}, scene_extent(scene), writer};
}

bool write_geojson(const Scene *scene, const char *layer, FeatureSource *source, Buffer *out,
                   Error *error) {
    GeoJsonWriter writer = geojson_start(layer, out);
    AntimeridianCutter cutter = antimeridian_cutter(scene, &writer);
    return source(scene, &cutter.sink, error) && geojson_finish(&writer, error);
}

static bool recipe_features(const Scene *scene, FeatureKind kind, FeatureSink *sink, Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    /* Whatever the detail, or one tile of a low zoom would hold every stream in the world. */
    sampling.spacing = scene->spacing;
    Extent extent = buffered_extent(scene);
    return world_features(scene->world, &sampling, kind, &extent, sink);
}

bool river_features(const Scene *scene, FeatureSink *sink, Error *error) {
    return recipe_features(scene, FEATURES_RIVERS, sink, error);
}

bool cell_features(const Scene *scene, FeatureSink *sink, Error *error) {
    return recipe_features(scene, FEATURES_CELLS, sink, error);
}
