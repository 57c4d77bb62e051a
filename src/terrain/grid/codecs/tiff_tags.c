/* GeoTIFF keeps a raster's position in tags of doubles, and its coordinate system in a directory
 * of keys, four shorts each: the key, the tag that holds its value (0 for none), a count, and the
 * value or its offset in that tag. GDAL adds nodata as text, and a band's scale, offset and unit as
 * XML. libgeotiff is not used, since it needs PROJ and its database. */
#include "terrain/grid/codecs/tiff_tags.h"

#include "base/text.h"
#include "terrain/grid/heightmap_readers.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    TAG_PIXEL_SCALE = 33550,
    TAG_TIEPOINTS = 33922,
    TAG_TRANSFORM = 34264,
    TAG_KEYS = 34735,
    TAG_KEY_TEXTS = 34737,
    TAG_GDAL_METADATA = 42112,
    TAG_GDAL_NODATA = 42113,
};

enum {
    GEO_MODEL = 1024,
    GEO_RASTER = 1025,
    GEO_CITATION = 1026,
    GEO_GEOGRAPHIC = 2048,
    GEO_GEOGRAPHIC_CITATION = 2049,
    GEO_DATUM = 2050,
    GEO_ANGLE_UNIT = 2054,
    GEO_PROJECTED = 3072,
    GEO_PROJECTED_CITATION = 3073,
    GEO_PROJECTION = 3074,
    GEO_LENGTH_UNIT = 3076,
    GEO_VERTICAL = 4096,
    GEO_VERTICAL_UNIT = 4099,
};

enum { MODEL_PROJECTED = 1, MODEL_GEOGRAPHIC = 2, RASTER_POINTS = 2, USER_DEFINED = 32767 };
enum { EPSG_METRE = 9001, EPSG_FOOT = 9002, EPSG_US_FOOT = 9003, EPSG_DEGREE = 9102 };
/* EPSG numbers a datum this far after its geographic system, and the zones from these codes on. */
enum { DATUM_AFTER_SYSTEM = 2000, NORTHERN_ZONES = 16000, SOUTHERN_ZONES = 16100, ZONES = 60 };

typedef struct {
    const void *values;
    size_t count;
} Tag;

/* How libtiff hands over a tag depends on whether anything in the process has registered it. */
static Tag tag_of(TIFF *tiff, uint32_t number, TIFFDataType type) {
    const TIFFField *field = TIFFFindField(tiff, number, TIFF_ANY);
    void *values = NULL;
    uint32_t long_count = 0;
    uint16_t short_count = 0;
    if (!field || TIFFFieldDataType(field) != type)
        return (Tag){0};
    if (!TIFFFieldPassCount(field))
        return type == TIFF_ASCII && TIFFGetField(tiff, number, &values) && values
                   ? (Tag){values, strlen(values)}
                   : (Tag){0};
    if (TIFFFieldReadCount(field) == TIFF_VARIABLE2)
        TIFFGetField(tiff, number, &long_count, &values);
    else
        TIFFGetField(tiff, number, &short_count, &values);
    return values ? (Tag){values, MAX(long_count, short_count)} : (Tag){0};
}

static void copy_text(char *text, size_t size, const char *from, size_t length) {
    snprintf(text, size, "%.*s", (int)MIN(length, size), length ? from : "");
}

static const uint16_t *find_key(TIFF *tiff, int key) {
    Tag keys = tag_of(tiff, TAG_KEYS, TIFF_SHORT);
    for (size_t at = 4; at + 4 <= keys.count; at += 4)
        if (((const uint16_t *)keys.values)[at] == key)
            return (const uint16_t *)keys.values + at;
    return NULL;
}

/* 0 where it is absent. */
static int key_value(TIFF *tiff, int key) {
    const uint16_t *entry = find_key(tiff, key);
    return entry && entry[1] == 0 ? entry[3] : 0;
}

static void name_system(TIFF *tiff, int code, Heightmap *map) {
    static const int CITATIONS[] = {GEO_PROJECTED_CITATION, GEO_CITATION, GEO_GEOGRAPHIC_CITATION};
    Tag texts = tag_of(tiff, TAG_KEY_TEXTS, TIFF_ASCII);
    snprintf(map->crs_name, sizeof map->crs_name, "EPSG:%d", code);
    if (code && code != USER_DEFINED)
        return;
    strcpy(map->crs_name, "a system of its own");
    for (size_t i = 0; i < COUNT_OF(CITATIONS); i++) {
        const uint16_t *entry = find_key(tiff, CITATIONS[i]);
        if (!entry || entry[1] != TAG_KEY_TEXTS || (size_t)entry[3] + entry[2] > texts.count)
            continue;
        char citation[sizeof map->crs_name - sizeof "the system \"\""];
        copy_text(citation, sizeof citation, (const char *)texts.values + entry[3], entry[2]);
        snprintf(map->crs_name, sizeof map->crs_name, "the system \"%.*s\"",
                 (int)strcspn(citation, "|"), citation);
        return;
    }
}

static bool has_modern_datum(TIFF *tiff) {
    int code = key_value(tiff, GEO_GEOGRAPHIC);
    if (!code || code == USER_DEFINED)
        code = key_value(tiff, GEO_DATUM) - DATUM_AFTER_SYSTEM;
    return projection_from_epsg(code).kind == PROJECTION_DEGREES;
}

static Projection projected_system(TIFF *tiff, int code) {
    int unit = key_value(tiff, GEO_LENGTH_UNIT), projection = key_value(tiff, GEO_PROJECTION);
    if (unit && unit != EPSG_METRE)
        return (Projection){0};
    if (code && code != USER_DEFINED)
        return projection_from_epsg(code);
    int northern = projection - NORTHERN_ZONES, southern = projection - SOUTHERN_ZONES;
    int zone = northern >= 1 && northern <= ZONES   ? northern
               : southern >= 1 && southern <= ZONES ? -southern
                                                    : 0;
    return zone && has_modern_datum(tiff) ? (Projection){PROJECTION_UTM, zone} : (Projection){0};
}

static void read_system(TIFF *tiff, Heightmap *map) {
    int model = key_value(tiff, GEO_MODEL), projected = key_value(tiff, GEO_PROJECTED);
    int geographic = key_value(tiff, GEO_GEOGRAPHIC), angles = key_value(tiff, GEO_ANGLE_UNIT);
    bool in_degrees = model == MODEL_GEOGRAPHIC || (!model && !projected && geographic);
    map->has_crs = in_degrees || projected || geographic || model == MODEL_PROJECTED;
    name_system(tiff, in_degrees ? geographic : projected, map);
    if (!in_degrees)
        map->place.projection = projected_system(tiff, projected);
    else if (has_modern_datum(tiff) && (!angles || angles == EPSG_DEGREE))
        map->place.projection.kind = PROJECTION_DEGREES;
}

void tiff_read_place(TIFF *tiff, Heightmap *map) {
    Tag scales = tag_of(tiff, TAG_PIXEL_SCALE, TIFF_DOUBLE);
    Tag ties = tag_of(tiff, TAG_TIEPOINTS, TIFF_DOUBLE);
    Tag transform = tag_of(tiff, TAG_TRANSFORM, TIFF_DOUBLE);
    const double *scale = scales.values, *tie = ties.values, *matrix = transform.values;
    MapPoint corner, column, row;
    read_system(tiff, map);
    map->points = key_value(tiff, GEO_RASTER) == RASTER_POINTS;
    if (scales.count >= 2 && ties.count >= 6) {
        /* GDAL takes a negative step between rows for a slip, and so does this. */
        column = (MapPoint){scale[0], 0};
        row = (MapPoint){0, -fabs(scale[1])};
        corner = (MapPoint){tie[3] - tie[0] * column.x, tie[4] - tie[1] * row.y};
    } else if (transform.count == 16) {
        column = (MapPoint){matrix[0], matrix[4]};
        row = (MapPoint){matrix[1], matrix[5]};
        corner = (MapPoint){matrix[3], matrix[7]};
    } else {
        /* Control points with no scale need warping, as another system does. */
        map->has_crs &= ties.count >= 6;
        map->place.projection.kind = PROJECTION_OTHER;
        strcpy(map->crs_name, "control points");
        return;
    }
    if (map->points)
        corner = (MapPoint){corner.x - (column.x + row.x) / 2, corner.y - (column.y + row.y) / 2};
    heightmap_set_corners(map, corner, column, row);
}

/* Finds the first band's <Item name="SCALE" sample="0" role="scale">0.1</Item> by its role. */
static bool band_item(TIFF *tiff, const char *role, char *value, size_t size) {
    Tag xml = tag_of(tiff, TAG_GDAL_METADATA, TIFF_ASCII);
    char wanted[64];
    size_t length = (size_t)snprintf(wanted, sizeof wanted, "sample=\"0\" role=\"%s\">", role);
    const char *item = xml.count ? memmem(xml.values, xml.count, wanted, length) : NULL;
    if (!item)
        return false;
    item += length;
    copy_text(value, size, item, xml.count - (size_t)(item - (const char *)xml.values));
    value[strcspn(value, "<")] = 0;
    return true;
}

static double band_number(TIFF *tiff, const char *role, double fallback) {
    char text[64];
    double number;
    return band_item(tiff, role, text, sizeof text) && text_scan_decimal(text, &number) ? number
                                                                                        : fallback;
}

/* 0 for a name that is no length. */
static double unit_named(const char *name) {
    if (strcasestr(name, "foot") || strcasestr(name, "feet") || strcasestr(name, "ft"))
        return strcasestr(name, "us") ? US_FOOT_METRES : FOOT_METRES;
    if (strcasecmp(name, "cm") == 0 || strncasecmp(name, "centimet", 8) == 0)
        return 0.01;
    return strcasecmp(name, "m") == 0 || strncasecmp(name, "met", 3) == 0 ? 1 : 0;
}

static double vertical_unit(TIFF *tiff, Warnings *warnings) {
    char name[40];
    if (band_item(tiff, "unittype", name, sizeof name) && name[0]) {
        if (unit_named(name))
            return unit_named(name);
        warnings_add(warnings, "has heights in \"%s\", which are taken as metres; set \"unit\"",
                     name);
    }
    /* GeoTIFF 1.1 leaves the unit to the vertical system's code. These are NGVD29 and NAVD88. */
    enum { NGVD29_US_FEET = 5702, NAVD88_US_FEET = 6360, NAVD88_FEET = 8228 };
    int unit = key_value(tiff, GEO_VERTICAL_UNIT),
        system = unit ? 0 : key_value(tiff, GEO_VERTICAL);
    if (unit == EPSG_US_FOOT || system == NGVD29_US_FEET || system == NAVD88_US_FEET)
        return US_FOOT_METRES;
    return unit == EPSG_FOOT || system == NAVD88_FEET ? FOOT_METRES : 1;
}

SampleMeaning tiff_sample_meaning(TIFF *tiff, Warnings *warnings) {
    SampleMeaning meaning = {band_number(tiff, "scale", 1), band_number(tiff, "offset", 0),
                             vertical_unit(tiff, warnings), NAN};
    Tag nodata = tag_of(tiff, TAG_GDAL_NODATA, TIFF_ASCII);
    char text[64];
    copy_text(text, sizeof text, nodata.values, nodata.count);
    text_scan_decimal(text + strspn(text, " "), &meaning.nodata);
    return meaning;
}
