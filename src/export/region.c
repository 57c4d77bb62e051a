/* A region is an even grid on the map. On a sphere, a `spacing` in ground metres becomes a step of
 * spacing / cos(latitude) on the map, at the latitude of the region's centre. Mercator keeps
 * shapes, so the cells are square on the ground, and their size drifts only slowly to the north and
 * south. */
#include "export/region.h"

#include "base/coordinates.h"
#include "base/mercator.h"
#include "ground/geographic.h"
#include "terrain/sphere.h"

#include <inttypes.h>

/* A region's cells are no finer and no coarser than those of some tile. */
static const int64_t FINEST_STEP = (WORLD_UNITS >> MAX_ZOOM) / MAX_TILE_SIZE;
static const int64_t COARSEST_STEP = WORLD_UNITS / MIN_TILE_SIZE;

/* A spacing that is off by more than this share at a region's edge earns a warning. */
static const double TOLERATED_DRIFT = 0.01;
enum { MAX_SHIFT = 1000 };

static void read_zooms(Params *params, int zooms[2]) {
    const char *text = params_text(params, "zoom");
    int64_t first = NO_ZOOM, last = NO_ZOOM;
    if (text && (!span_parse(&text, &first, &last) || *text || first > last || last > MAX_ZOOM))
        params_reject(params, "zoom", "use Z or LOW-HIGH, from 0 to %d", MAX_ZOOM);
    zooms[0] = (int)MIN(first, MAX_ZOOM);
    zooms[1] = (int)MIN(last, MAX_ZOOM);
}

/* The cells between the samples that a parameter asks for; 0 where it is absent. */
static int64_t read_cells(Params *params, const char *name, const LayerOptions *options) {
    int shared = options->grid == GRID_VERTEX;
    return params_integer(params, name, shared, 1 + shared, INT32_MAX) - shared;
}

static bool read_geographic(Params *params) {
    const char *name = params_text(params, "crs");
    Crs crs = name ? crs_from_name(name) : CRS_METRES;
    if (crs == CRS_UNKNOWN)
        params_reject(params, "crs", "use EPSG:3857 or EPSG:4326");
    return crs == CRS_DEGREES;
}

Placement placement_read(Params *params, const World *world, const LayerOptions *options,
                         bool is_pyramid) {
    Placement placement = {.world = world, .options = options};
    placement.scheme = options_read_scheme(params);
    placement.area_count = area_declare(params);
    read_zooms(params, placement.zooms);
    placement.spacing = params_number(params, "spacing", 0, metres_from_units(FINEST_STEP),
                                      metres_from_units(COARSEST_STEP));
    placement.geographic = read_geographic(params);
    params_text(params, "shift");
    /* In a pyramid, they only give the size of the area round a centre. */
    if (!is_pyramid || placement.spacing > 0 || params_text(params, "center")) {
        placement.columns = read_cells(params, "width", options);
        placement.rows = read_cells(params, "height", options);
    }
    return placement;
}

static bool has_size(const Placement *placement) {
    return placement->columns || placement->rows;
}

static bool has_center(const Placement *placement, Params *params) {
    return params_text(params, "center") ||
           (placement->area_count == 0 && placement->spacing > 0 && has_size(placement));
}

static bool check_area_count(const Placement *placement, Params *params) {
    bool centered = has_center(placement, params);
    if (placement->area_count > 1 || (placement->area_count == 0 && !centered))
        return FAIL(params->error, ERROR_INVALID,
                    "an export needs exactly one of bbox (WEST,SOUTH,EAST,NORTH in degrees), "
                    "extent (in metres), tiles (Z/X0-X1/Y0-Y1; 0/0/0 is the whole world) and "
                    "center (LON,LAT, with spacing and width)");
    return centered || !params_text(params, "shift") ||
           FAIL(params->error, ERROR_INVALID, "shift needs center, spacing and width");
}

static bool check_steps(const ExportRegion *region, Error *error) {
    return (MIN(region->step_x, region->step_y) >= FINEST_STEP &&
            MAX(region->step_x, region->step_y) <= COARSEST_STEP) ||
           FAIL(error, ERROR_INVALID,
                "that puts samples %.4g by %.4g m apart on the map; the spacing must be from %.4f "
                "to %.0f m",
                metres_from_units(region->step_x), metres_from_units(region->step_y),
                metres_from_units(FINEST_STEP), metres_from_units(COARSEST_STEP));
}

static bool set_cells(ExportRegion *region, const Placement *placement, int64_t columns,
                      int64_t rows, Error *error) {
    int extra = (placement->options->grid == GRID_VERTEX) + 2 * placement->options->buffer;
    if (MAX(columns, rows) + extra > MAX_REGION_SIDE)
        return FAIL(error, ERROR_TOO_LARGE,
                    "the region has %" PRId64 " x %" PRId64 " samples; the limit is %d a side",
                    columns + extra, rows + extra, MAX_REGION_SIDE);
    region->columns = (int)columns;
    region->rows = (int)rows;
    return true;
}

/* The Mercator row of one of the region's own rows. */
static int64_t map_row(const ExportRegion *region, int64_t y) {
    return region->geographic ? sphere_row(geographic_degrees(WORLD_UNITS / 2 - y) * (M_PI / 180))
                              : y;
}

static void set_ground_scale(ExportRegion *region, const Placement *placement, int64_t y) {
    bool sphere = placement->world->recipe.sphere;
    region->ground_scale = sphere ? sphere_ground_scale(map_row(region, y)) : 1;
}

/* Makes the cells square on the ground at the row `y`, and `spacing` metres wide there. */
static bool set_spacing(ExportRegion *region, const Placement *placement, int64_t y, Error *error) {
    set_ground_scale(region, placement, y);
    double metres = MIN(placement->spacing / region->ground_scale, WORLD_METRES);
    region->step_x = region->step_y = units_from_metres(metres);
    if (region->geographic)
        region->step_y = units_from_metres(metres * sphere_ground_scale(map_row(region, y)));
    return check_steps(region, error);
}

static void warn_of_drift(const ExportRegion *region, const Placement *placement, Params *params) {
    if (!placement->world->recipe.sphere)
        return;
    int64_t north = region->corner.y, south = north + region->rows * region->step_y;
    double at_north = sphere_ground_scale(map_row(region, north)) / region->ground_scale;
    double at_south = sphere_ground_scale(map_row(region, south)) / region->ground_scale;
    if (MAX(fabs(at_north - 1), fabs(at_south - 1)) > TOLERATED_DRIFT)
        warnings_add(&params->warnings,
                     "a flat grid cannot keep one spacing over so much of a sphere: its columns "
                     "are %.4g m apart at the north edge and %.4g m at the south edge",
                     placement->spacing * at_north, placement->spacing * at_south);
}

static bool read_center(const World *world, Params *params, double degrees[2]) {
    degrees[0] = world->center[0];
    degrees[1] = world->center[1];
    params_numbers(params, "center", degrees, 2, "LON,LAT in degrees");
    if (fabs(degrees[0]) > 360 || fabs(degrees[1]) > 90)
        params_reject(
            params, "center",
            "use LON,LAT in degrees, with the longitude first and the latitude within 90");
    return params->error->kind == ERROR_NONE;
}

static bool read_shift(Params *params, double shift[2]) {
    shift[0] = shift[1] = 0;
    params_numbers(params, "shift", shift, 2, "EAST,SOUTH in whole regions");
    for (int axis = 0; axis < 2; axis++)
        if (shift[axis] != floor(shift[axis]) || fabs(shift[axis]) > MAX_SHIFT)
            params_reject(params, "shift", "use EAST,SOUTH as whole numbers within %d", MAX_SHIFT);
    return params->error->kind == ERROR_NONE;
}

/* `reach` is how far the north and the south edge lie north of the centre, in the metres of
 * `spacing`. */
static bool check_reach(const Placement *placement, double latitude, const double reach[2],
                        Error *error) {
    if (!placement->world->recipe.sphere) {
        double y = metres_from_latitude(latitude);
        return (y + reach[0] <= WORLD_METRES / 2 && y + reach[1] >= -WORLD_METRES / 2) ||
               FAIL(error, ERROR_INVALID,
                    "the region reaches past latitude 85.05, where a flat world ends");
    }
    const double degrees_a_metre = 360 / WORLD_METRES;
    return (latitude + reach[0] * degrees_a_metre < 90 &&
            latitude + reach[1] * degrees_a_metre > -90 && fabs(latitude) < 90) ||
           FAIL(error, ERROR_INVALID,
                "the region reaches over a pole, where rows cannot run from west to east; for a "
                "polar cap, use crs=EPSG:4326 with a bbox such as -180,85,180,90");
}

/* `shift` moves the region by its own size in whole steps, so that neighbours share their edges. */
static bool place_round_center(const Placement *placement, Params *params, ExportRegion *region) {
    Error *error = params->error;
    if (placement->spacing == 0 || !has_size(placement))
        return FAIL(error, ERROR_INVALID,
                    "center needs spacing, in metres, and width, in samples across");
    double degrees[2], shift[2];
    if (!read_center(placement->world, params, degrees) || !read_shift(params, shift) ||
        !set_cells(region, placement, placement->columns ? placement->columns : placement->rows,
                   placement->rows ? placement->rows : placement->columns, error))
        return false;
    Position center = geographic_position(degrees[0], degrees[1]);
    if (!region->geographic)
        center.y = sphere_row(degrees[1] * (M_PI / 180));
    double tall = region->rows * placement->spacing;
    const double reach[2] = {(0.5 - shift[1]) * tall, (-0.5 - shift[1]) * tall};
    if (!check_reach(placement, degrees[1], reach, error) ||
        !set_spacing(region, placement, center.y, error))
        return false;
    if ((double)region->step_x * region->columns * (1 + 2 * fabs(shift[0])) > WORLD_UNITS ||
        (double)region->step_y * region->rows * (1 + 2 * fabs(shift[1])) > WORLD_UNITS)
        return FAIL(error, ERROR_INVALID,
                    "the region reaches more than half-way round the world from its center");
    int64_t width = region->step_x * region->columns, height = region->step_y * region->rows;
    region->corner = (Position){center.x - width / 2 + (int64_t)shift[0] * width,
                                center.y - height / 2 + (int64_t)shift[1] * height};
    warn_of_drift(region, placement, params);
    return true;
}

/* The area in the region's own rows. */
static bool read_area(const Placement *placement, Params *params, Area *area, int *zoom) {
    Extent degrees;
    *zoom = NO_ZOOM;
    if (placement->geographic && params_text(params, "bbox")) {
        if (!area_read_bbox(params, &degrees))
            return false;
    } else {
        if (!area_read(params, placement->world, placement->scheme, area, zoom))
            return false;
        if (!placement->geographic)
            return true;
        degrees = area_in_degrees(*area);
    }
    Position north_west = geographic_position(degrees.west, degrees.north);
    Position south_east = geographic_position(degrees.east, degrees.south);
    *area = (Area){north_west.x, north_west.y, south_east.x, south_east.y};
    return (area->west < area->east && area->north < area->south) ||
           FAIL(params->error, ERROR_INVALID, "the area is too small to hold a sample");
}

/* The samples are those of the zoom's tiles, so that the region equals their mosaic. */
static bool place_at_zoom(const Placement *placement, Area area, int zoom, ExportRegion *region,
                          Error *error) {
    int64_t step = vertex_step(zoom, placement->options->size);
    Area cells = area_cells(area, step);
    region->corner = (Position){cells.west * step, cells.north * step};
    region->step_x = region->step_y = step;
    return set_cells(region, placement, cells.east - cells.west, cells.south - cells.north, error);
}

static int64_t cells_in(int64_t length, int64_t step) {
    return MAX((length + step / 2) / step, 1);
}

/* A side with no count of cells follows from the step, and its far edge moves by up to half a cell.
 */
static bool fill_area(const Placement *placement, Area area, ExportRegion *region, Error *error) {
    int64_t width = area.east - area.west, height = area.south - area.north;
    int64_t columns = placement->columns, rows = placement->rows;
    region->corner = (Position){area.west, area.north};
    if (has_size(placement)) {
        region->step_x = columns ? width / columns : height / rows;
        region->step_y = rows ? height / rows : region->step_x;
    } else if (!set_spacing(region, placement, area.north + height / 2, error)) {
        return false;
    }
    return check_steps(region, error) &&
           set_cells(region, placement, columns ? columns : cells_in(width, region->step_x),
                     rows ? rows : cells_in(height, region->step_y), error);
}

bool place_region(const Placement *placement, Params *params, ExportRegion *region) {
    Error *error = params->error;
    *region = (ExportRegion){.geographic = placement->geographic};
    if (!check_area_count(placement, params))
        return false;
    bool zoomed = placement->zooms[0] != NO_ZOOM, spaced = placement->spacing > 0;
    if (zoomed && (spaced || has_size(placement)))
        return FAIL(error, ERROR_INVALID, "give zoom, or %s, but not both",
                    spaced ? "spacing" : "width and height");
    if (has_center(placement, params))
        return place_round_center(placement, params, region);
    if (spaced && has_size(placement))
        return FAIL(error, ERROR_INVALID,
                    "an area takes spacing, or width and height, but not both; center takes all");
    Area area;
    int zoom;
    if (!read_area(placement, params, &area, &zoom))
        return false;
    set_ground_scale(region, placement, area.north + (area.south - area.north) / 2);
    if (spaced || has_size(placement)) {
        bool ok = fill_area(placement, area, region, error);
        if (ok && spaced)
            warn_of_drift(region, placement, params);
        return ok;
    }
    if (!zoomed && zoom == NO_ZOOM)
        return FAIL(error, ERROR_INVALID,
                    "a region needs a resolution: zoom, spacing, width or height");
    if (placement->zooms[0] != placement->zooms[1]) {
        params_reject(params, "zoom", "a region has one zoom; tar, pmtiles and mbtiles hold more");
        return false;
    }
    return place_at_zoom(placement, area, zoomed ? placement->zooms[0] : zoom, region, error);
}

static bool area_round_center(const Placement *placement, Params *params, ExportRegion *region,
                              Area *area) {
    if (!place_round_center(placement, params, region))
        return false;
    Position corner = region->corner;
    *area = (Area){corner.x, MAX(corner.y, 0), corner.x + region->step_x * region->columns,
                   MIN(corner.y + region->step_y * region->rows, WORLD_UNITS)};
    return area->north < area->south ||
           FAIL(params->error, ERROR_INVALID, "there are no tiles past latitude 85.05");
}

bool place_pyramid(const Placement *placement, Params *params, Area *area, int zooms[2]) {
    Error *error = params->error;
    if (placement->geographic)
        return FAIL(error, ERROR_INVALID,
                    "tiles are in EPSG:3857; only a region takes another crs");
    if (!check_area_count(placement, params))
        return false;
    ExportRegion region = {0};
    int zoom = NO_ZOOM;
    if (has_center(placement, params)) {
        if (!area_round_center(placement, params, &region, area))
            return false;
    } else if (has_size(placement)) {
        return FAIL(error, ERROR_INVALID, "a pyramid takes width and height only with center");
    } else if (placement->spacing > 0 && placement->zooms[0] != NO_ZOOM) {
        return FAIL(error, ERROR_INVALID, "give zoom, or spacing, but not both");
    } else if (!read_area(placement, params, area, &zoom) ||
               (placement->spacing > 0 &&
                !set_spacing(&region, placement, (area->north + area->south) / 2, error))) {
        return false;
    }
    /* A spacing stands for the first zoom that is at least as fine. */
    if (region.step_x)
        for (zoom = 0;
             zoom < MAX_ZOOM && vertex_step(zoom, placement->options->size) > region.step_x;)
            zoom++;
    for (int end = 0; end < 2; end++)
        zooms[end] = placement->zooms[end] == NO_ZOOM ? zoom : placement->zooms[end];
    return zooms[0] != NO_ZOOM ||
           FAIL(error, ERROR_INVALID, "a pyramid of tiles needs zoom, as Z or LOW-HIGH");
}

/* A step is a whole number of units, so a spacing of 4 m would read 3.99999999999 m. */
static double metres_as_typed(double metres) {
    double micrometres = rint(metres * 1e6) / 1e6;
    return fabs(micrometres - metres) < METRES_PER_UNIT ? micrometres : metres;
}

void region_spacing(const ExportRegion *region, double spacing[2]) {
    const int64_t steps[2] = {region->step_x, region->step_y};
    for (int axis = 0; axis < 2; axis++)
        spacing[axis] =
            region->geographic
                ? geographic_degrees(steps[axis])
                : metres_as_typed(metres_from_units(steps[axis]) * region->ground_scale);
}
