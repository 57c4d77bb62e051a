/* Features are written as they come, one to a line. The text is made here and not by jansson,
 * which would hold a whole tile's coordinates as objects first. */
#include "formats/vector/geojson.h"

#include "base/mercator.h"
#include "formats/decimal.h"

#include <string.h>

/* Ten decimals of a degree are a hundredth of a millimetre. */
enum { DEGREE_DECIMALS = 10, VALUE_DECIMALS = 6 };

static void append_value(Buffer *out, double value) {
    char text[DECIMAL_ROOM];
    char *end = isfinite(value) ? decimal_fixed(text, value, VALUE_DECIMALS) : stpcpy(text, "null");
    buffer_append(out, text, (size_t)(end - text));
}

static void append_string(Buffer *out, const char *text) {
    buffer_append_text(out, "\"");
    while (*text) {
        size_t plain = 0;
        while ((uint8_t)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        buffer_append(out, text, plain);
        text += plain;
        if (*text)
            buffer_printf(out, "\\u%04x", (unsigned)*text++);
    }
    buffer_append_text(out, "\"");
}

static void append_position(const GeoJsonWriter *writer, char before, const Vertex *vertex,
                            bool has_height) {
    Buffer *out = writer->out;
    char *start = (char *)buffer_reserve(out, 4 * DECIMAL_ROOM), *at = start;
    if (!at)
        return;
    *at++ = before;
    *at++ = '[';
    at = decimal_fixed(at, longitude_from_metres(vertex->x + writer->shift), DEGREE_DECIMALS);
    *at++ = ',';
    at = decimal_fixed(at, latitude_from_metres(vertex->y), DEGREE_DECIMALS);
    if (has_height) {
        *at++ = ',';
        at = decimal_fixed(at, vertex->z, VALUE_DECIMALS);
    }
    *at++ = ']';
    out->size += (size_t)(at - start);
}

static void append_path(const GeoJsonWriter *writer, const Feature *feature, const Path *path) {
    size_t count = path->count + (feature->geometry == GEOMETRY_POLYGON);
    for (size_t i = 0; i < count; i++)
        append_position(writer, i ? ',' : '[', &path->vertices[i < path->count ? i : 0],
                        feature->has_heights);
    buffer_append(writer->out, "]", 1);
}

static bool starts_part(const Feature *feature, size_t path) {
    return feature->geometry == GEOMETRY_LINE || ring_area(&feature->paths[path]) > 0;
}

static void append_geometry(const GeoJsonWriter *writer, const Feature *feature) {
    Buffer *out = writer->out;
    if (feature->geometry == GEOMETRY_POINT) {
        buffer_append_text(out, "Point\",\"coordinates\"");
        append_position(writer, ':', feature->paths->vertices, feature->has_heights);
        return;
    }
    bool polygon = feature->geometry == GEOMETRY_POLYGON, several = false;
    for (size_t i = 1; i < feature->path_count && !several; i++)
        several = starts_part(feature, i);
    buffer_append_text(out, several ? "Multi" : "");
    buffer_append_text(out, polygon ? "Polygon" : "LineString");
    buffer_append_text(out, "\",\"coordinates\":");
    size_t depth = (size_t)several + polygon;
    buffer_append(out, "[[", depth);
    for (size_t i = 0; i < feature->path_count; i++) {
        if (i > 0)
            buffer_append_text(out, polygon && starts_part(feature, i) ? "],[" : ",");
        append_path(writer, feature, &feature->paths[i]);
    }
    buffer_append(out, "]]", depth);
}

static bool add_feature(FeatureSink *sink, const Feature *feature, Error *error) {
    GeoJsonWriter *writer = (GeoJsonWriter *)sink;
    Buffer *out = writer->out;
    buffer_append_text(out, writer->needs_comma ? ",\n" : "\n");
    writer->needs_comma = true;
    buffer_append_text(out, "{\"type\":\"Feature\",");
    if (feature->id) {
        char text[2 * DECIMAL_ROOM], *end = decimal_integer(stpcpy(text, "\"id\":"), feature->id);
        *end++ = ',';
        buffer_append(out, text, (size_t)(end - text));
    }
    buffer_append_text(out, "\"properties\":{");
    for (size_t i = 0; i < feature->property_count; i++) {
        const Property *property = &feature->properties[i];
        buffer_append(out, ",", i > 0);
        append_string(out, property->name);
        buffer_append(out, ":", 1);
        if (property->text)
            append_string(out, property->text);
        else
            append_value(out, property->number);
    }
    buffer_append_text(out, "},\"geometry\":{\"type\":\"");
    append_geometry(writer, feature);
    buffer_append_text(out, "}}");
    return buffer_ok(out, error);
}

GeoJsonWriter geojson_start(const char *name, Buffer *out) {
    buffer_append_text(out, "{\"type\":\"FeatureCollection\",\"name\":");
    append_string(out, name);
    buffer_append_text(out, ",\"features\":[");
    return (GeoJsonWriter){.sink = {add_feature}, .out = out};
}

GeoJsonWriter geojson_resume(Buffer *out) {
    return (GeoJsonWriter){.sink = {add_feature}, .out = out, .needs_comma = true};
}

bool geojson_finish(GeoJsonWriter *writer, Error *error) {
    buffer_append_text(writer->out, "\n]}\n");
    return buffer_ok(writer->out, error);
}
