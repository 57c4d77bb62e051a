#include "export/area.h"

#include "base/mercator.h"

#include <ctype.h>
#include <stdlib.h>

#define WRONG_ORDER "the order is WEST,SOUTH,EAST,NORTH, with south below north"

/* The error of degrees rounded to six decimals stays below this, up to latitude 83. */
static const double SLIGHT_METRES = 0.5;
/* From the middle to the world's edge, and a metre more, so that users may round it up. */
static const double EDGE_METRES = WORLD_METRES / 2 + 1;

static bool number_parse(const char **text, int64_t *value) {
    char *end;
    if (!isdigit((unsigned char)**text))
        return false;
    *value = strtoll(*text, &end, 10);
    *text = end;
    return true;
}

static bool skip(const char **text, char separator) {
    return **text == separator && ++*text;
}

bool span_parse(const char **text, int64_t *first, int64_t *last) {
    if (!number_parse(text, first))
        return false;
    *last = *first;
    return !skip(text, '-') || number_parse(text, last);
}

static void area_from_metres(Params *params, const char *name, const double edges[4], Area *area) {
    Position north_west = position_from_metres(edges[0], edges[3]);
    Position south_east = position_from_metres(edges[2], edges[1]);
    *area = (Area){north_west.x, CLAMP(north_west.y, 0, WORLD_UNITS), south_east.x,
                   CLAMP(south_east.y, 0, WORLD_UNITS)};
    if (area->west > area->east)
        area->east += WORLD_UNITS;
    if (edges[1] >= edges[3])
        params_reject(params, name, WRONG_ORDER);
    else if (area->north >= area->south)
        params_reject(params, name, "it lies outside the world, which ends at latitude 85.05");
    else if (area->east <= area->west)
        params_reject(params, name, "it has no width");
    else if (metres_from_units(area->east - area->west) > 2 * EDGE_METRES)
        params_reject(params, name, "it is wider than the world");
    /* An area whose edges were rounded outwards is trimmed to one world. */
    int64_t excess = area->east - area->west - WORLD_UNITS;
    if (excess > 0) {
        area->west += excess / 2;
        area->east = area->west + WORLD_UNITS;
    }
}

/* The poles lie infinitely far off. Anything past the world's edge is cut there later. */
static double metres_from_any_latitude(double degrees) {
    return metres_from_latitude(CLAMP(degrees, -89.99, 89.99));
}

static bool read_degrees(Params *params, double box[4]) {
    if (!params_numbers(params, "bbox", box, 4, "WEST,SOUTH,EAST,NORTH in degrees"))
        return false;
    if (fabs(box[0]) > 360 || fabs(box[2]) > 360 || fabs(box[1]) > 90 || fabs(box[3]) > 90)
        params_reject(params, "bbox",
                      "use WEST,SOUTH,EAST,NORTH with longitudes within 360 degrees and latitudes "
                      "within 90; extent takes metres");
    return params->error->kind == ERROR_NONE;
}

static void read_bbox(Params *params, Area *area) {
    double box[4];
    if (!read_degrees(params, box))
        return;
    const double edges[4] = {metres_from_longitude(box[0]), metres_from_any_latitude(box[1]),
                             metres_from_longitude(box[2]), metres_from_any_latitude(box[3])};
    area_from_metres(params, "bbox", edges, area);
}

bool area_read_bbox(Params *params, Extent *degrees) {
    double box[4];
    if (!read_degrees(params, box))
        return false;
    *degrees = (Extent){box[0], box[1], box[2] + (box[0] > box[2] ? 360 : 0), box[3]};
    if (degrees->south >= degrees->north)
        params_reject(params, "bbox", WRONG_ORDER);
    else if (degrees->east <= degrees->west)
        params_reject(params, "bbox", "it has no width");
    else if (degrees->east - degrees->west > 360)
        params_reject(params, "bbox", "it is wider than the world");
    return params->error->kind == ERROR_NONE;
}

static void read_extent(Params *params, const World *world, Area *area) {
    double edges[4];
    if (!params_numbers(params, "extent", edges, 4, "WEST,SOUTH,EAST,NORTH in metres"))
        return;
    if (fabs(edges[0]) > WORLD_METRES || fabs(edges[2]) > WORLD_METRES ||
        fabs(edges[1]) > EDGE_METRES || fabs(edges[3]) > EDGE_METRES)
        params_reject(params, "extent", "use x within %.0f m of the middle and y within %.0f m",
                      floor(WORLD_METRES), floor(EDGE_METRES));
    else
        area_from_metres(params, "extent", edges, area);
    if (MAX(fabs(edges[0]), fabs(edges[2])) <= 360 && MAX(fabs(edges[1]), fabs(edges[3])) <= 90)
        params_doubt(params, world->recipe.sphere,
                     "extent=%.60s looks like degrees, but extent takes metres; use bbox for "
                     "degrees, or center and spacing for a small region at 0,0",
                     params_text(params, "extent"));
}

static void read_tiles(Params *params, Scheme scheme, Area *area, int *zoom) {
    const char *text = params_text(params, "tiles");
    int64_t z, west, east, first, last;
    if (!number_parse(&text, &z) || !skip(&text, '/') || !span_parse(&text, &west, &east) ||
        !skip(&text, '/') || !span_parse(&text, &first, &last) || *text || z > MAX_ZOOM) {
        params_reject(params, "tiles", "use Z/X0-X1/Y0-Y1 or Z/X/Y, with a zoom from 0 to %d",
                      MAX_ZOOM);
        return;
    }
    int64_t across = (int64_t)1 << z, side = WORLD_UNITS >> z;
    int64_t past_west = east >= west ? east - west : (east - west) & (across - 1);
    if (first > last || last >= across || past_west >= across) {
        params_reject(params, "tiles", "zoom %d has columns and rows 0 to %d, and Y0 comes first",
                      (int)z, (int)across - 1);
        return;
    }
    int64_t north = scheme == SCHEME_TMS ? across - 1 - last : first;
    west &= across - 1;
    *area = (Area){west * side, north * side, (west + past_west + 1) * side,
                   (north + last - first + 1) * side};
    *zoom = (int)z;
}

int area_declare(Params *params) {
    return !!params_text(params, "bbox") + !!params_text(params, "extent") +
           !!params_text(params, "tiles") + !!params_text(params, "center");
}

bool area_read(Params *params, const World *world, Scheme scheme, Area *area, int *zoom) {
    *zoom = NO_ZOOM;
    if (params_text(params, "bbox"))
        read_bbox(params, area);
    else if (params_text(params, "extent"))
        read_extent(params, world, area);
    else
        read_tiles(params, scheme, area, zoom);
    return params->error->kind == ERROR_NONE;
}

static void round_out_to_cells(int64_t *from, int64_t *to, int64_t step) {
    int64_t slight = MIN(units_from_metres(SLIGHT_METRES), MIN(step, *to - *from) / 4);
    int bits = __builtin_ctzll((uint64_t)step);
    *from = (*from + slight) >> bits;
    *to = ((*to - slight - 1) >> bits) + 1;
}

Area area_cells(Area area, int64_t step) {
    round_out_to_cells(&area.west, &area.east, step);
    round_out_to_cells(&area.north, &area.south, step);
    area.east = MIN(area.east, area.west + WORLD_UNITS / step);
    return area;
}

static double longitude_at(int64_t x) {
    return (double)x / (double)WORLD_UNITS * 360 - 180;
}

Extent area_in_degrees(Area area) {
    return (Extent){longitude_at(area.west), latitude_from_metres(metres_north(area.south)),
                    longitude_at(area.east), latitude_from_metres(metres_north(area.north))};
}

/* Rounds to nine decimals. Machines that share a folder must write equal metadata, and their maths
 * libraries may differ in the last bits. */
static double tidy(double degrees) {
    return rint(degrees * 1e9) / 1e9 + 0;
}

void area_bounds(Area area, double degrees[4]) {
    int64_t west = wrap_x(area.west), east = west + (area.east - area.west);
    bool crosses = east > WORLD_UNITS;
    degrees[0] = tidy(longitude_at(crosses ? 0 : west));
    degrees[1] = tidy(latitude_from_metres(metres_north(area.south)));
    degrees[2] = tidy(longitude_at(crosses ? WORLD_UNITS : east));
    degrees[3] = tidy(latitude_from_metres(metres_north(area.north)));
}

void area_center(Area area, double degrees[2]) {
    degrees[0] = tidy(longitude_at(wrap_x((area.west + area.east) / 2)));
    degrees[1] = tidy(latitude_from_metres(metres_north((area.north + area.south) / 2)));
}
