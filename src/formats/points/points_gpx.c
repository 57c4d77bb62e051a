/* Reads the waypoints, route points and track points of a GPX file with expat, and notes where in
 * the text each one's <ele> is or belongs: the schema puts it first among a point's children. */
#include "base/text.h"
#include "formats/points/readers.h"

#include <expat.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_XML_DEPTH = 64 };

typedef struct {
    PointFile *file;
    XML_Parser parser;
    size_t start; /* of the XML in the text */
    int depth;
    int point_depth; /* of the open point; 0 if there is none */
    FilePoint point;
    bool in_elevation;
    Error *error;
} GpxReader;

static const char *local_name(const char *name) {
    return strchr(name, ':') ? strchr(name, ':') + 1 : name;
}

/* Of the tag that expat has just read. */
static uint32_t tag_start(const GpxReader *reader) {
    return (uint32_t)(reader->start + (size_t)XML_GetCurrentByteIndex(reader->parser));
}

static uint32_t tag_end(const GpxReader *reader) {
    return tag_start(reader) + (uint32_t)XML_GetCurrentByteCount(reader->parser);
}

static void stop_unless(GpxReader *reader, bool ok) {
    if (!ok)
        XML_StopParser(reader->parser, XML_FALSE);
}

static bool check_root(const char *name, Error *error) {
    if (strcasecmp(name, "kml") == 0)
        return FAIL(error, ERROR_INVALID,
                    "the body is KML, which is not read; convert it with: ogr2ogr points.geojson "
                    "points.kml");
    return strcmp(name, "gpx") == 0 ||
           FAIL(error, ERROR_INVALID,
                "the body is XML or HTML that starts with <%.40s>; send CSV, GeoJSON, GPX or JSON",
                name);
}

static bool read_attribute(const XML_Char **attributes, const char *name, double *value,
                           Error *error) {
    while (*attributes && strcmp(*attributes, name) != 0)
        attributes += 2;
    if (!*attributes)
        return FAIL(error, ERROR_INVALID, "the point has no %s", name);
    char text[80];
    const char *start = attributes[1] + strspn(attributes[1], " ");
    size_t length = strcspn(start, " ");
    snprintf(text, sizeof text, "%.*s", (int)length, start);
    return (length < sizeof text && !start[length + strspn(start + length, " ")] &&
            text_to_number(text, value)) ||
           FAIL(error, ERROR_INVALID, "%s is \"%.60s\", which is not a decimal number", name,
                attributes[1]);
}

static bool open_point(GpxReader *reader, GpxKind kind, const XML_Char **attributes) {
    uint32_t end = tag_end(reader);
    bool childless = reader->file->text.data[end - 2] == '/';
    FilePoint *point = &reader->point;
    *point = (FilePoint){.from = childless ? end - 2 : end,
                         .to = end,
                         .gpx = {tag_start(reader) + 1, (uint8_t)kind, childless}};
    reader->point_depth = reader->depth;
    return read_attribute(attributes, "lon", &point->x, reader->error) &&
           read_attribute(attributes, "lat", &point->y, reader->error) &&
           coordinates_check_globe(reader->file->crs, point->x, point->y, reader->error);
}

static void on_start(void *context, const XML_Char *qualified_name, const XML_Char **attributes) {
    static const char *const KINDS[] = {
        [GPX_WAYPOINT] = "wpt", [GPX_ROUTE] = "rtept", [GPX_TRACK] = "trkpt", NULL};
    GpxReader *reader = context;
    const char *name = local_name(qualified_name);
    int kind = text_find(KINDS, name);
    if (++reader->depth == 1) {
        stop_unless(reader, check_root(name, reader->error));
    } else if (reader->depth > MAX_XML_DEPTH) {
        stop_unless(reader, FAIL(reader->error, ERROR_INVALID, "elements may nest at most %d deep",
                                 MAX_XML_DEPTH));
    } else if (!reader->point_depth && kind >= 0) {
        stop_unless(reader, open_point(reader, (GpxKind)kind, attributes));
    } else if (reader->depth == reader->point_depth + 1 && reader->point_depth &&
               strcmp(name, "ele") == 0) {
        reader->point.from = tag_start(reader);
        reader->point.to = tag_end(reader);
        reader->in_elevation = true;
    } else if (reader->depth == 2) {
        reader->file->gpx_lines[GPX_ROUTE] += strcmp(name, "rte") == 0;
        reader->file->gpx_lines[GPX_TRACK] += strcmp(name, "trk") == 0;
    }
}

static void on_end(void *context, const XML_Char *name) {
    (void)name;
    GpxReader *reader = context;
    if (reader->error->kind != ERROR_NONE)
        return;
    if (reader->in_elevation && reader->depth == reader->point_depth + 1) {
        reader->point.to = MAX(reader->point.to, tag_end(reader));
        reader->in_elevation = false;
    }
    if (reader->depth-- == reader->point_depth) {
        reader->point_depth = 0;
        stop_unless(reader, point_file_add(reader->file, reader->point, reader->error));
    }
}

/* GPX has no use for entities, and a point inside one would have no place in the text. */
static void on_doctype(void *context, const XML_Char *name, const XML_Char *system_id,
                       const XML_Char *public_id, int has_internal_subset) {
    (void)system_id, (void)public_id;
    GpxReader *reader = context;
    stop_unless(reader, check_root(local_name(name), reader->error) &&
                            (!has_internal_subset ||
                             FAIL(reader->error, ERROR_INVALID,
                                  "a DOCTYPE with declarations is not read; remove it")));
}

/* The text is UTF-8 by now, and so will the reply be. */
static void correct_declaration(char *xml) {
    char *end = strncmp(xml, "<?xml", 5) == 0 ? strstr(xml, "?>") : NULL;
    for (char *at = xml + 1; end && at + strlen("UTF-16") < end; at++) {
        size_t length = strcspn(at, "\"'");
        if ((strncasecmp(at, "UTF-16", 6) != 0 && strncasecmp(at, "UTF-32", 6) != 0) ||
            at + length >= end)
            continue;
        char quote = at[length];
        memset(at, ' ', length + 1);
        *(char *)mempcpy(at, "UTF-8", 5) = quote;
        return;
    }
}

bool points_read_gpx(PointFile *file, Error *error) {
    char *text = (char *)file->text.data;
    GpxReader reader = {.file = file, .start = strspn(text, " \t\r\n"), .error = error};
    file->format = POINTS_GPX;
    if (file->crs == CRS_METRES)
        return FAIL(error, ERROR_INVALID, "GPX is always in degrees; leave out crs");
    file->crs = CRS_DEGREES;
    correct_declaration(text + reader.start);
    /* Only ASCII matters here, and any bytes are valid Latin-1. */
    if (!(reader.parser = XML_ParserCreate(text_is_utf8(text) ? "UTF-8" : "ISO-8859-1")))
        return FAIL_NO_MEMORY(error);
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_doctype);
    bool ok = XML_Parse(reader.parser, text + reader.start, (int)(file->text.size - reader.start),
                        XML_TRUE) == XML_STATUS_OK;
    enum XML_Error code = XML_GetErrorCode(reader.parser);
    if (code == XML_ERROR_NO_MEMORY)
        error_set(error, ERROR_SYSTEM, "out of memory");
    else if (!ok && error->kind == ERROR_NONE)
        error_set(error, ERROR_INVALID, "the XML is broken: %s", XML_ErrorString(code));
    if (!ok && error->kind != ERROR_SYSTEM)
        error_prefix(error, "line %lu", (unsigned long)XML_GetCurrentLineNumber(reader.parser));
    XML_ParserFree(reader.parser);
    return ok;
}

void points_write_gpx_height(const PointFile *file, const FilePoint *point, float height,
                             Buffer *out) {
    const char *name = (const char *)file->text.data + point->gpx.name_at;
    int length = (int)strcspn(name, " \t\r\n");
    const char *colon = memchr(name, ':', (size_t)length);
    int prefix = colon ? (int)(colon + 1 - name) : 0;
    buffer_append_text(out, point->gpx.childless ? ">" : "");
    /* An XML decimal has no exponent. */
    if (!isnan(height))
        buffer_printf(out, "<%.*sele>%.4f</%.*sele>", prefix, name, height, prefix, name);
    if (point->gpx.childless)
        buffer_printf(out, "</%.*s>", length, name);
}
