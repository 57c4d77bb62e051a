/* The recipe's keys come first, then the sidecar of one of our exports, then what the file says of
 * itself, and last the defaults. */
#include "terrain/grid/source.h"

#include "base/coordinates.h"
#include "base/json.h"
#include "base/text.h"
#include "terrain/grid/picture.h"
#include "terrain/node.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_FILE_BYTES (512 * MEGABYTE)
#define MAX_COMPANION_BYTES (32 * MEGABYTE) /* a sidecar holds a whole recipe */

static const double DEFAULT_SIZE = 100000; /* metres on the longer side of an unplaced picture */
/* Cells finer than this many units are degrees if nothing says: as metres they would be too fine.
 */
static const double FINEST_METRES = 0.1;

static bool read_ordinary_file(Buffer *file, const char *path, size_t limit, Error *error) {
    struct stat status;
    /* Opening a pipe would wait for ever. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(error, ERROR_INVALID, "is not an ordinary file");
    return buffer_read_file(file, path, limit, error);
}

/* NULL unless FILE.json describes an exported region. The cause is ERROR_NOT_FOUND if it is absent
 * or is some other document. */
static json_t *load_sidecar(const char *path, Buffer *text, Error *error) {
    char sidecar_path[PATH_MAX + sizeof ".json"];
    snprintf(sidecar_path, sizeof sidecar_path, "%s.json", path);
    json_t *sidecar = read_ordinary_file(text, sidecar_path, MAX_COMPANION_BYTES, error)
                          ? json_read(text->data, text->size, error)
                          : NULL;
    if (json_object_get(sidecar, "generator") && json_object_get(sidecar, "extent"))
        return sidecar;
    if (sidecar)
        error_set(error, ERROR_NOT_FOUND, "was not written by the export of a region");
    json_decref(sidecar);
    return NULL;
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* -1 for a layer that holds no heights. */
static int exported_encoding(const json_t *sidecar) {
    const char *layer = text_at(sidecar, "layer");
    int raw = text_find(HEIGHT_ENCODING_NAMES, text_at(sidecar, "format"));
    if (strcmp(layer, "height") == 0)
        return raw >= 0                                         ? raw
               : strcmp(text_at(sidecar, "format"), "raw") == 0 ? ENCODING_R16
                                                                : ENCODING_GREY;
    return text_find(HEIGHT_ENCODING_NAMES, layer);
}

bool source_is_export(const char *path) {
    Buffer text = {0};
    json_t *sidecar = load_sidecar(path, &text, &(Error){0});
    bool is_export = sidecar && exported_encoding(sidecar) >= 0;
    json_decref(sidecar);
    buffer_free(&text);
    return is_export;
}

static bool apply_sidecar(GridSource *source, json_t *sidecar, Error *error) {
    HeightmapFormat *format = &source->format;
    int encoding = exported_encoding(sidecar);
    if (encoding < 0)
        return FAIL(error, ERROR_INVALID,
                    "says that the file is the layer \"%.40s\", which holds no heights",
                    text_at(sidecar, "layer"));
    if (!format->encoding_stated)
        format->encoding = (HeightEncoding)encoding;
    format->encoding_stated = true;
    if (heightmap_kind(&source->file, format->encoding) == HEIGHTMAP_TIFF)
        return true;

    Fields fields;
    *error = (Error){0};
    fields_open_root(&fields, sidecar, error);
    if (!format->range_stated && encoding_has_range(format->encoding))
        format->range_stated =
            fields_numbers(&fields, "range", format->range, 2, -MAX_MAGNITUDE, MAX_MAGNITUDE);
    if (!format->columns && !format->rows)
        format->columns = (int)fields_integer(&fields, "width", 0, 1, INT32_MAX);
    if (source->vertices == UNSTATED)
        source->vertices =
            strcmp(text_at(json_object_get(sidecar, "parameters"), "grid"), "vertex") == 0;
    if (!source->has_extent) {
        source->has_extent = source->has_crs = fields_numbers(&fields, "extent", source->extent, 4,
                                                              -2 * WORLD_METRES, 2 * WORLD_METRES);
        source->projection = projection_from_epsg(epsg_from_name(text_at(sidecar, "crs")));
        if (!source->projection.kind)
            fields_reject(&fields, "crs", "must be EPSG:3857 or EPSG:4326");
    }
    return fields_ok(&fields);
}

/* A flat world reads a PNG or raw file as it did before there were sidecars, unless it asks. */
static bool consult_sidecar(GridSource *source, Warnings *warnings, Error *error) {
    const HeightmapFormat *format = &source->format;
    bool keeps_reading = source->sidecar == UNSTATED && !format->strict &&
                         (encoding_is_raw(format->encoding) ||
                          picture_format(source->file.data, source->file.size) == PICTURE_PNG);
    Buffer text = {0};
    Error cause = {0};
    json_t *sidecar = load_sidecar(source->path, &text, &cause);
    bool ok = sidecar || (source->sidecar == UNSTATED && cause.kind != ERROR_SYSTEM);
    if (sidecar && !keeps_reading) {
        digest_add(source->digest, text.data, text.size);
        ok = apply_sidecar(source, sidecar, &cause);
    } else if (sidecar && (!source->has_extent || source->vertices == UNSTATED ||
                           (encoding_has_range(format->encoding) && !format->range_stated))) {
        warnings_add(warnings, "is an export; set \"sidecar\": true to take its range, extent and "
                               "grid from the .json beside it, or false to ignore that");
    } else if (!sidecar && ok && cause.kind != ERROR_NOT_FOUND) {
        warnings_add(warnings, "the .json beside it is ignored: %s", cause.message);
    }
    if (!ok)
        error_set(error, cause.kind, "its sidecar, %.200s.json: %s", format->name, cause.message);
    json_decref(sidecar);
    buffer_free(&text);
    return ok;
}

bool source_open(GridSource *source, Warnings *warnings, Error *error) {
    HeightmapFormat *format = &source->format;
    format->path = source->path;
    if (snprintf(source->path, PATH_MAX, "%s/%s", source->folder, format->name) >= PATH_MAX)
        return FAIL(error, ERROR_INVALID, "has too long a path");
    if (!read_ordinary_file(&source->file, source->path, MAX_FILE_BYTES, error))
        return false;
    digest_add(source->digest, source->file.data, source->file.size);
    if (!format->encoding_stated)
        format->encoding = heightmap_default_encoding(format->name, &source->file);
    if (source->sidecar != STATED_FALSE && !consult_sidecar(source, warnings, error))
        return false;
    source->kind = heightmap_kind(&source->file, format->encoding);
    return true;
}

static int length_before_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return (int)(dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path));
}

bool source_find_prj(const char *path, char prj_path[PATH_MAX]) {
    static const char *const EXTENSIONS[] = {"prj", "PRJ"};
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++)
        if (snprintf(prj_path, PATH_MAX, "%.*s.%s", length_before_extension(path), path,
                     EXTENSIONS[i]) < PATH_MAX &&
            access(prj_path, F_OK) == 0)
            return true;
    return false;
}

static bool read_prj(GridSource *source, Heightmap *map, Error *error) {
    char path[PATH_MAX];
    if (!source_find_prj(source->path, path))
        return true;
    Buffer bytes = {0}, text = {0};
    map->has_crs = read_ordinary_file(&bytes, path, MAX_COMPANION_BYTES, error) &&
                   text_decode(bytes.data, bytes.size, &text, error);
    if (map->has_crs) {
        digest_add(source->digest, bytes.data, bytes.size);
        map->place.projection = projection_from_prj(text.data ? (const char *)text.data : "");
        strcpy(map->crs_name, "the system of its .prj");
    } else {
        error_prefix(error, "its .prj");
    }
    buffer_free(&bytes);
    buffer_free(&text);
    return map->has_crs;
}

static bool refuse_system(const GridSource *source, const Heightmap *map, Error *error) {
    char warped[PATH_MAX + sizeof "-4326.tif"];
    snprintf(warped, sizeof warped, "%.*s-4326.tif", length_before_extension(source->path),
             source->path);
    ShellWord from, to;
    return FAIL(error, ERROR_INVALID,
                "is placed by %s, and only EPSG:4326, EPSG:3857 and UTM are read. Convert it with: "
                "gdalwarp -t_srs EPSG:4326 -r bilinear -ot Float32 -dstnodata nan %s %s",
                map->crs_name, text_shell_word(&from, source->path), text_shell_word(&to, warped));
}

static void place_box(Georeference *place, Projection projection, const double box[4],
                      bool vertices) {
    *place = (Georeference){projection,       {box[0], box[3]}, {box[2], box[3]},
                            {box[0], box[1]}, vertices,         false};
}

static void place_at_origin(Georeference *place, double half_width, double half_height,
                            bool vertices) {
    place_box(place, (Projection){.kind = PROJECTION_MERCATOR},
              (double[]){-half_width, -half_height, half_width, half_height}, vertices);
}

/* For a file that has coordinates, and does not say of what. */
static void guess_system(Heightmap *map) {
    Georeference *place = &map->place;
    double width = fabs(place->top_right.x - place->top_left.x);
    double height = fabs(place->top_left.y - place->bottom_left.y);
    double cell = width / map->pyramid.levels[0].columns;
    if (MAX(-place->top_left.x, place->top_right.x) <= 360 + cell &&
        MAX(place->top_left.y, -place->bottom_left.y) <= 90 + cell &&
        (cell < FINEST_METRES || (fabs(width - 360) <= cell && place->bottom_left.y < 0))) {
        place->projection.kind = PROJECTION_DEGREES;
        warnings_add(&map->warnings, "names no coordinate system, and is taken to be in degrees; "
                                     "set \"crs\": \"EPSG:4326\" if it is");
        return;
    }
    place_at_origin(place, width / 2, height / 2, false);
    warnings_add(&map->warnings,
                 "names no coordinate system, so it lies at the origin with samples %.6g m apart; "
                 "to place it, set \"crs\", such as \"EPSG:32632\" for UTM zone 32N",
                 cell);
}

static bool place_by_file(GridSource *source, Heightmap *map, Error *error) {
    if (source->has_crs) {
        map->place.projection = source->projection;
        return true;
    }
    if (source->kind == HEIGHTMAP_ASCII && !read_prj(source, map, error))
        return false;
    if (!map->has_crs)
        guess_system(map);
    return map->place.projection.kind || refuse_system(source, map, error);
}

bool source_decode(GridSource *source, Heightmap *map, Error *error) {
    if (!heightmap_decode(&source->file, &source->format, map, error))
        return false;
    if (map->has_corners && !source->has_extent)
        return place_by_file(source, map, error);
    if (map->has_crs && !source->has_extent)
        return refuse_system(source, map, error);

    const PyramidLevel *level = &map->pyramid.levels[0];
    bool vertices =
        source->vertices == UNSTATED ? map->points || !map->has_corners : source->vertices;
    if (vertices && MIN(level->columns, level->rows) < 2)
        return FAIL(error, ERROR_INVALID, "has %d x %d samples, and a vertex grid needs 2 each way",
                    level->columns, level->rows);
    if (source->has_extent) {
        place_box(&map->place, source->projection, source->extent, vertices);
        return true;
    }
    if (source->has_crs)
        return FAIL(error, ERROR_INVALID, "has no coordinates, so \"crs\" needs an \"extent\"");
    double across = level->columns - vertices, down = level->rows - vertices;
    double half_pixel = DEFAULT_SIZE / 2 / MAX(across, down);
    place_at_origin(&map->place, across * half_pixel, down * half_pixel, vertices);
    if (source->kind == HEIGHTMAP_TIFF || source->format.encoding == ENCODING_I16_BIG)
        warnings_add(&map->warnings,
                     "does not say where it lies%s, so it is %.0f km across, at the origin; set "
                     "\"extent\"",
                     source->kind == HEIGHTMAP_TIFF ? "" : ", as the name N46E007.hgt would",
                     DEFAULT_SIZE / 1000);
    return true;
}
