/* UTM is the transverse Mercator projection of an ellipsoid, computed with Krueger's series: the
 * ellipsoid is mapped conformally onto a sphere, the sphere is projected, and four terms in the
 * flattening correct the result to well under a millimetre. The inverse repeats the sphere's
 * inverse, each time aiming off by what the last one missed. */
#include "terrain/grid/projection.h"

#include "base/coordinates.h"
#include "terrain/portable_math.h"
#include "terrain/sphere.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const double FLATTENING = 1 / 298.257223563; /* WGS 84 */
static const double UTM_SCALE = 0.9996, FALSE_EASTING = 500000, SOUTHERN_FALSE_NORTHING = 1e7;
enum { UTM_ZONES = 60 };

/* Limits of projection_covers: metres from a zone's meridian and from the equator, and degrees. */
static const double FARTHEST_EASTING = 2e6, FARTHEST_NORTHING = 9.45e6, FARTHEST_LATITUDE = 85.06;

Projection projection_from_epsg(int code) {
    static const struct {
        int first_code, first_zone, last_zone;
    } ZONES[] = {
        {32601, 1, 60},    {32701, -1, -60},                                /* WGS 84 */
        {26901, 1, 23},    {3740, 10, 19},    {3708, 1, 19}, {6330, 1, 19}, /* NAD83 */
        {25828, 28, 37},   {3040, 28, 37},                                  /* ETRS89 */
        {28348, -48, -58}, {7846, -46, -59},                                /* GDA94, GDA2020 */
        {31965, 11, 22},   {31977, -17, -25},                               /* SIRGAS 2000 */
    };
    Crs crs = crs_from_epsg(code);
    if (crs != CRS_UNKNOWN)
        return (Projection){.kind = crs == CRS_DEGREES ? PROJECTION_DEGREES : PROJECTION_MERCATOR};
    for (size_t i = 0; i < COUNT_OF(ZONES); i++) {
        int first = ZONES[i].first_zone, later = code - ZONES[i].first_code;
        if (later >= 0 && later <= abs(ZONES[i].last_zone - first))
            return (Projection){PROJECTION_UTM, first < 0 ? first - later : first + later};
    }
    return (Projection){0};
}

static bool has_any(const char *text, const char *const *words) {
    while (*words && !strstr(text, *words))
        words++;
    return *words;
}

static Projection zone_named(const char *words) {
    const char *zone = strstr(words, "zone");

    long number = zone ? strtol(zone + strlen("zone"), NULL, 10) : 0;
    if (number < 1 || number > UTM_ZONES || !(strstr(words, "utm") || strstr(words, "mgazone")))
        return (Projection){0};
    bool southern = strstr(words, "northing10000000") || strstr(words, "yshift10000000");
    return (Projection){PROJECTION_UTM, (int)(southern ? -number : number)};
}

/* Writers spell names in many ways, so only letters and digits count. */
Projection projection_from_prj(const char *text) {
    static const char *const DATUMS[] = {
        "datumwgs84", "datumwgs1984",      "datumdwgs1984", "worldgeodeticsystem1984",
        "nad83",      "northamerican1983", "nad1983",       "etrs",
        "gda94",      "gda1994",           "gda2020",       "sirgas2000",
        NULL};
    static const char *const WEB_MERCATOR[] = {"pseudomercator", "webmercator", NULL};
    static const char *const DEGREES[] = {"geogcs", "geogcrs", "projectiongeographic", NULL};
    static const char *const PROJECTED[] = {"projcs", "projcrs", NULL};
    static const char *const FEET[] = {"foot", "feet", NULL};
    char words[2048];
    size_t length = 0;
    for (const char *at = text; *at && length + 1 < sizeof words; at++)
        if (isalnum((uint8_t)*at))
            words[length++] = (char)tolower((uint8_t)*at);
    words[length] = 0;
    if (!has_any(words, DATUMS) || has_any(words, FEET))
        return (Projection){0};
    if (has_any(words, WEB_MERCATOR))
        return (Projection){.kind = PROJECTION_MERCATOR};
    if (has_any(words, DEGREES) && !has_any(words, PROJECTED))
        return (Projection){.kind = PROJECTION_DEGREES};
    Projection utm = zone_named(words);
    /* ArcInfo numbers the southern zones from -1. */
    const char *zone = strcasestr(text, "\nzone");
    if (zone && zone[strlen("\nzone") + strspn(zone + strlen("\nzone"), " \t")] == '-')
        utm.zone = -abs(utm.zone);
    return utm;
}

static double sinh_of(double value) {
    return (portable_exp(value) - portable_exp(-value)) / 2;
}

static double cosh_of(double value) {
    return (portable_exp(value) + portable_exp(-value)) / 2;
}

static double atanh_of(double value) {
    const double largest = 1 - 0x1p-50;
    value = CLAMP(value, -largest, largest);
    return portable_log((1 + value) / (1 - value)) / 2;
}

static double central_meridian(Projection utm) {
    return (abs(utm.zone) - 0.5) * (2 * M_PI / UTM_ZONES) - M_PI;
}

static double false_northing(Projection utm) {
    return utm.zone < 0 ? SOUTHERN_FALSE_NORTHING : 0;
}

static MapPoint utm_from_world(Projection utm, MapPoint world) {
    const double n = FLATTENING / (2 - FLATTENING), n2 = n * n;
    const double eccentricity = sqrt(FLATTENING * (2 - FLATTENING));
    const double radius = UTM_SCALE * SPHERE_RADIUS / (1 + n) * (1 + n2 / 4 + n2 * n2 / 64);
    const double terms[] = {n * (1. / 2 + n * (-2. / 3 + n * (5. / 16 + n * 41 / 180))),
                            n2 * (13. / 48 + n * (-3. / 5 + n * 557 / 1440)),
                            n2 * n * (61. / 240 - n * 103 / 140), n2 * n2 * 49561 / 161280};
    double longitude = world.x / SPHERE_RADIUS - central_meridian(utm);
    double north = world.y / SPHERE_RADIUS, sine = sinh_of(north) / cosh_of(north);
    double isometric = north - eccentricity * atanh_of(eccentricity * sine);
    double along = portable_atan2(sinh_of(isometric), portable_cos(longitude));
    double across = atanh_of(portable_sin(longitude) / cosh_of(isometric));
    MapPoint sum = {across, along};
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        double order = 2 * ((double)i + 1);
        sum.x += terms[i] * portable_cos(order * along) * sinh_of(order * across);
        sum.y += terms[i] * portable_sin(order * along) * cosh_of(order * across);
    }
    return (MapPoint){FALSE_EASTING + radius * sum.x, false_northing(utm) + radius * sum.y};
}

static MapPoint utm_to_world(Projection utm, MapPoint point) {
    enum { ROUNDS = 7 }; /* each leaves about a hundredth of the error */
    MapPoint aim = point, world = {0};
    for (int round = 0; round < ROUNDS; round++) {
        double across = (aim.x - FALSE_EASTING) / SPHERE_RADIUS;
        double along = (aim.y - false_northing(utm)) / SPHERE_RADIUS;
        double longitude = portable_atan2(sinh_of(across), portable_cos(along));
        world = (MapPoint){(central_meridian(utm) + longitude) * SPHERE_RADIUS,
                           atanh_of(portable_sin(along) / cosh_of(across)) * SPHERE_RADIUS};
        MapPoint hit = utm_from_world(utm, world);
        aim = (MapPoint){aim.x + point.x - hit.x, aim.y + point.y - hit.y};
    }
    return world;
}

bool projection_covers(Projection projection, MapPoint point) {
    if (projection.kind == PROJECTION_UTM)
        return fabs(point.x - FALSE_EASTING) <= FARTHEST_EASTING &&
               fabs(point.y - false_northing(projection)) <= FARTHEST_NORTHING;
    if (projection.kind == PROJECTION_DEGREES)
        return fabs(point.x) <= 2 * 360 && fabs(point.y) <= FARTHEST_LATITUDE;
    return fabs(point.x) <= 2 * WORLD_METRES && fabs(point.y) <= WORLD_METRES;
}

MapPoint projection_to_world(Projection projection, MapPoint point) {
    if (projection.kind == PROJECTION_UTM)
        return utm_to_world(projection, point);
    if (projection.kind == PROJECTION_DEGREES)
        return (MapPoint){point.x / 360 * WORLD_METRES,
                          metres_north(sphere_row(point.y * (M_PI / 180)))};
    return point;
}

MapPoint projection_from_world(Projection projection, MapPoint world) {
    if (projection.kind == PROJECTION_UTM)
        return utm_from_world(projection, world);
    if (projection.kind == PROJECTION_DEGREES)
        return (MapPoint){world.x / WORLD_METRES * 360,
                          portable_atan2(sinh_of(world.y / SPHERE_RADIUS), 1) * (180 / M_PI)};
    return world;
}
