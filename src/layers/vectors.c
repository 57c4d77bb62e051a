#include "layers/vectors.h"

#include "formats/vector/geojson.h"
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

bool write_geojson(const Scene *scene, const char *layer, FeatureSource *source, Buffer *out,
                   Error *error) {
    GeoJsonWriter writer = geojson_start(layer, out);
    Clipper clipper = clipper_make(scene_extent(scene), &writer.sink);
    return source(scene, &clipper.sink, error) && geojson_finish(&writer, error);
}

static bool node_features(const Scene *scene, FeatureKind kind, FeatureSink *sink, Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    /* Whatever the detail, or one tile of a low zoom would hold every stream in the world. */
    sampling.spacing = scene->spacing;
    Extent extent = buffered_extent(scene);
    return world_features(scene->world, &sampling, kind, &extent, sink);
}

bool river_features(const Scene *scene, FeatureSink *sink, Error *error) {
    return node_features(scene, FEATURES_RIVERS, sink, error);
}

bool cell_features(const Scene *scene, FeatureSink *sink, Error *error) {
    return node_features(scene, FEATURES_CELLS, sink, error);
}
