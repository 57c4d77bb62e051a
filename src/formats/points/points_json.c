/* Reads {"points": [[x, y], ...]} and GeoJSON. */
#include "base/text.h"
#include "formats/points/json_scan.h"
#include "formats/points/readers.h"

#include <string.h>

typedef struct {
    JsonScan scan;
    PointFile *file;
} JsonPointReader;

static uint32_t offset(const JsonPointReader *reader) {
    return (uint32_t)(reader->scan.at - reader->scan.text);
}

static bool is(const JsonWord *word, const char *text) {
    return strcmp(word->text, text) == 0;
}

/* A third number makes way for the height, and any further ones stay. */
static void read_position(JsonPointReader *reader, size_t most_numbers) {
    JsonScan *scan = &reader->scan;
    FilePoint point = {0};
    size_t count = 0;
    for (double unused; json_scan_element(scan, count); count++) {
        if (!json_scan_number(scan, count == 0 ? &point.x : count == 1 ? &point.y : &unused))
            return;
        if (count == 1)
            point.from = offset(reader);
        if (count <= 2)
            point.to = offset(reader);
    }
    if (count < 2 || count > most_numbers)
        json_scan_fail(scan, "a point needs two numbers, not %zu", count);
    if (scan->error->kind == ERROR_NONE)
        point_file_add(reader->file, point, scan->error);
}

static bool at_position(const JsonScan *scan) {
    JsonScan ahead = *scan;
    if (json_scan_peek(&ahead) != '[')
        return false;
    ahead.at++;
    return !strchr("[]", json_scan_peek(&ahead));
}

static void read_coordinates(JsonPointReader *reader) {
    JsonScan *scan = &reader->scan;
    if (at_position(scan)) {
        read_position(reader, SIZE_MAX);
        return;
    }
    json_scan_peek(scan);
    size_t from = offset(reader) + 1, positions = 0;
    for (size_t i = 0; json_scan_element(scan, i); i++) {
        positions += at_position(scan);
        read_coordinates(reader);
    }
    if (positions) {
        reader->file->line.from = from;
        reader->file->line.to = offset(reader) - 1;
        reader->file->line.count = positions;
    }
}

static void read_type(JsonScan *scan) {
    static const char *const TYPES[] = {
        "FeatureCollection", "Feature", "Point",        "MultiPoint",         "LineString",
        "MultiLineString",   "Polygon", "MultiPolygon", "GeometryCollection", NULL};
    JsonWord type;
    Suggestion suggestion;
    if (json_scan_string(scan, &type) && text_find(TYPES, type.text) < 0)
        json_scan_fail(scan, "\"%s\" is no GeoJSON type; %s", type.text,
                       text_suggest(&suggestion, type.text, TYPES));
}

/* RFC 7946 dropped {"type": "name", "properties": {"name": ...}}, but GDAL and QGIS write it. */
static void read_crs(JsonPointReader *reader) {
    JsonScan *scan = &reader->scan;
    JsonWord key, name;
    for (size_t i = 0; json_scan_member(scan, i, &key); i++) {
        if (is(&key, "properties"))
            read_crs(reader);
        else if (!is(&key, "name"))
            json_scan_skip(scan);
        else if (json_scan_string(scan, &name) && !(reader->file->crs = crs_from_name(name.text)))
            json_scan_fail(
                scan,
                "the crs \"%s\" is not supported; convert the file with ogr2ogr -t_srs EPSG:4326",
                name.text);
    }
}

/* Members may come in any order, so they are known by their names and not by the object's type. */
static void read_geojson(JsonPointReader *reader) {
    JsonScan *scan = &reader->scan;
    JsonWord key;
    bool typed = false, filled = false;
    for (size_t i = 0; json_scan_member(scan, i, &key); i++) {
        bool many = is(&key, "features") || is(&key, "geometries"), one = is(&key, "geometry");
        bool null = json_scan_peek(scan) == 'n';
        typed |= is(&key, "type");
        filled |= many || one || is(&key, "coordinates");
        if (is(&key, "type"))
            read_type(scan);
        else if (is(&key, "coordinates"))
            read_coordinates(reader);
        else if (one && !null)
            read_geojson(reader);
        else if (many)
            for (size_t k = 0; json_scan_element(scan, k); k++)
                read_geojson(reader);
        else if (is(&key, "crs") && !null && !reader->file->crs)
            read_crs(reader);
        else
            json_scan_skip(scan);
    }
    if (!typed && scan->depth == 0)
        json_scan_fail(scan, "expected {\"points\": [[x, y], ...]}, or GeoJSON with a \"type\"");
    if (!typed || !filled)
        json_scan_fail(scan, "the GeoJSON object that ends here has no %s",
                       typed ? "\"coordinates\", \"geometry\" or \"features\"" : "\"type\"");
}

/* A "seed" here that was passed over would silently give another world. */
static void read_list(JsonPointReader *reader) {
    JsonScan *scan = &reader->scan;
    JsonWord key;
    for (size_t i = 0; json_scan_member(scan, i, &key); i++) {
        if (i > 0 || !is(&key, "points"))
            json_scan_fail(scan,
                           "unexpected key \"%s\"; the body holds \"points\" alone, and "
                           "parameters go in the URL",
                           key.text);
        for (size_t k = 0; json_scan_element(scan, k); k++)
            read_position(reader, 2);
    }
}

/* Stops at the first key that tells. */
static PointFormat find_format(JsonScan scan) {
    JsonWord key;
    for (size_t i = 0; json_scan_member(&scan, i, &key) && !is(&key, "type"); i++) {
        if (is(&key, "points"))
            return POINTS_LIST;
        json_scan_skip(&scan);
    }
    return POINTS_GEOJSON;
}

static bool check_points(JsonPointReader *reader) {
    const PointFile *file = reader->file;
    Error cause;
    for (size_t i = 0; i < point_file_count(file); i++) {
        const FilePoint *point = &point_file_points(file)[i];
        reader->scan.at = reader->scan.text + point->from;
        if (!coordinates_check_globe(file->crs, point->x, point->y, &cause))
            return json_scan_fail(&reader->scan, "point %zu: %s", i + 1, cause.message);
    }
    return true;
}

bool points_read_json(PointFile *file, Error *error) {
    const char *text = (const char *)file->text.data;
    JsonPointReader reader = {{text, text, 0, error}, file};
    if (json_scan_peek(&reader.scan) == '[')
        return json_scan_fail(&reader.scan, "put the array in an object: {\"points\": [...]}");
    file->format = find_format(reader.scan);
    (file->format == POINTS_LIST ? read_list : read_geojson)(&reader);
    file->units_assumed = !file->crs && file->format == POINTS_LIST;
    if (!file->crs)
        file->crs = file->format == POINTS_LIST ? CRS_METRES : CRS_DEGREES;
    if (!json_scan_end(&reader.scan) || !check_points(&reader))
        return false;
    /* The reply to a list repeats none of it. */
    if (file->format == POINTS_LIST)
        buffer_free(&file->text);
    return true;
}
