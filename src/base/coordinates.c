/* Names of coordinate systems, and the limits on the points that a user may give in each. */
#include "base/coordinates.h"

#include "base/mercator.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

int epsg_from_name(const char *name) {
    static const char *const WGS84[] = {"CRS84", "CRS84h", "WGS84", "WGS 84"};
    const char *code = name + strlen(name);
    while (code > name && !strchr(":/", code[-1]))
        code--;
    code += strspn(code, " ");
    for (size_t i = 0; i < COUNT_OF(WGS84); i++)
        if (strcasecmp(code, WGS84[i]) == 0 || strcasecmp(name, "CRS:84") == 0)
            return 4326;
    if (strncasecmp(code, "EPSG", 4) == 0)
        code += 4 + strspn(code + 4, " _-");
    uint64_t number;
    return text_to_unsigned(code, &number) && number <= INT32_MAX ? (int)number : 0;
}

Crs crs_from_epsg(int code) {
    static const int DEGREES[] = {
        4326, 4979,                   /* WGS 84 */
        4269, 4152, 4617, 4759, 6318, /* NAD83 and its revisions */
        4258, 4937, 4171,             /* ETRS89 and RGF93 */
        4283, 7844, 4167,             /* GDA94, GDA2020 and NZGD2000 */
        4674, 4612, 6668, 4490,       /* SIRGAS 2000, JGD2000, JGD2011 and CGCS2000 */
    };
    /* Web Mercator has had several numbers. */
    static const int METRES[] = {3857, 3785, 900913, 102100};
    for (size_t i = 0; i < COUNT_OF(DEGREES); i++)
        if (code == DEGREES[i])
            return CRS_DEGREES;
    for (size_t i = 0; i < COUNT_OF(METRES); i++)
        if (code == METRES[i])
            return CRS_METRES;
    return CRS_UNKNOWN;
}

/* The world's edges, rounded up as people quote them. */
static const double FARTHEST_Y = 20037508.35, FARTHEST_LATITUDE = 85.05113;
static const double FARTHEST_X = 1e9, FARTHEST_LONGITUDE = 720;

static bool check(const char *name, double value, double limit, const char *hint, Error *error) {
    return fabs(value) <= limit ||
           FAIL(error, ERROR_INVALID,
                "%s=%.15g is not allowed: use a number from -%.12g to %.12g%s", name, value, limit,
                limit, hint);
}

static bool check_within(Crs crs, double x, double y, double farthest_y, Error *error) {
    if (crs != CRS_DEGREES)
        return check("x", x, FARTHEST_X, "", error) && check("y", y, farthest_y, "", error);
    bool swapped = fabs(y) > 90 && fabs(y) <= 180 && fabs(x) <= 90;
    return check("lon", x, FARTHEST_LONGITUDE, " (is it in metres?)", error) &&
           check("lat", y, farthest_y, swapped ? " (are lon and lat swapped?)" : "", error);
}

static double edge_of_map(Crs crs) {
    return crs == CRS_DEGREES ? FARTHEST_LATITUDE : FARTHEST_Y;
}

bool coordinates_check(Crs crs, double x, double y, Error *error) {
    return check_within(crs, x, y, edge_of_map(crs), error);
}

bool coordinates_check_globe(Crs crs, double x, double y, Error *error) {
    return check_within(crs, x, y, crs == CRS_DEGREES ? 90 : FARTHEST_X, error);
}

bool coordinates_on_map(Crs crs, double y) {
    return fabs(y) <= edge_of_map(crs);
}

/* Numbers with fractions may also be longitudes up to 360, or come latitude first. */
bool coordinates_could_be_degrees(double x, double y) {
    if (x == floor(x) && y == floor(y))
        return fabs(x) <= 180 && fabs(y) <= 90;
    return (x >= -180 && x <= 360 && fabs(y) <= 90) || (fabs(x) <= 90 && fabs(y) <= 180);
}

void coordinates_to_metres(Crs crs, double *x, double *y) {
    const double pole = 5 * M_PI * EARTH_RADIUS;
    if (crs == CRS_DEGREES) {
        *x = metres_from_longitude(*x);
        *y = metres_from_latitude(*y);
    }
    *y = CLAMP(*y, -pole, pole);
}
