/* A raster is never resampled to fit the world. Each position is taken into the raster's own
 * coordinates and read there, in one of three ways:
 *
 * - A Mercator raster is a rectangle of the world, so a grid of positions is a grid in it too.
 * - A raster in degrees has even columns, and rows that spread towards the poles. It is read a row
 *   at a time. The pyramid level that suits the spacing changes with latitude, so each level fades
 *   into the next.
 * - For UTM, and for a rotated raster, the exact projection is computed once on a mesh over its
 *   bounding box, and interpolated from there. */
#include "terrain/grid/drape.h"

#include "base/scratch.h"
#include "terrain/coverage.h"
#include "terrain/sphere.h"

#include <stdlib.h>

/* A sample this far outside still reads the edge, so that rounding cannot lose an outer row. */
static const double EDGE_METRES = 0.001;

/* Files round their pixel size, so an edge this many pixels from a pole or a full turn is on it. */
static const double ROUNDING_PIXELS = 0.05;

/* In degrees, a level fades into the next while its pixels between samples go from one to the
 * other. The second is where pyramid_view changes level. */
static const double FADE_FROM = 1.2, FADE_TO = 1.5;

/* The mesh is made fine enough to misplace a sample by about this many pixels at most. */
static const double MESH_ERROR_PIXELS = 0.0005;
enum { FEWEST_CELLS = 4, MOST_CELLS = 256, OUTLINE_STEPS = 32 };

static const double UNITS_PER_RADIAN = (double)WORLD_UNITS / (2 * M_PI);
/* As far north and south as positions go. */
static const int64_t FAR_NORTH = WORLD_UNITS / 2 - 3 * WORLD_UNITS;
static const int64_t FAR_SOUTH = WORLD_UNITS / 2 + 3 * WORLD_UNITS;

static bool misplaced(const Georeference *place, Error *error) {
    return FAIL(error, ERROR_INVALID,
                "its corners (%.10g, %.10g) and (%.10g, %.10g) are no area of the world in %s; "
                "set \"crs\" or \"extent\"",
                place->bottom_left.x, place->bottom_left.y, place->top_right.x, place->top_right.y,
                place->projection.kind == PROJECTION_UTM       ? "UTM"
                : place->projection.kind == PROJECTION_DEGREES ? "degrees"
                                                               : "EPSG:3857");
}

/* A raster wider than the world loses the same from each side. */
static void span_columns(Drape *drape, const Georeference *place, double west, double east) {
    PyramidPlacement *placement = &drape->placement;
    placement->vertices = place->vertices;
    placement->corner.x = position_from_metres(west, 0).x;
    placement->width = position_from_metres(east, 0).x - placement->corner.x;
    double excess = (double)(placement->width - WORLD_UNITS);
    double pixel = (double)placement->width / drape->pyramid->levels[0].columns;
    if ((excess > 0 || place->rounded) && fabs(excess) < ROUNDING_PIXELS * pixel)
        placement->width = WORLD_UNITS;
    drape->wraps = placement->width >= WORLD_UNITS;
    int64_t edge = MIN(units_from_metres(EDGE_METRES), (WORLD_UNITS - placement->width) / 2);
    drape->west = placement->corner.x - edge;
    drape->east = placement->corner.x + MIN(placement->width + edge, WORLD_UNITS - 1 - edge);
    drape->middle.x = wrap_x(placement->corner.x + placement->width / 2);
    drape->sides[0] = metres_from_units(placement->width);
}

static bool lay_mercator(Drape *drape, const Georeference *place, bool sphere, Error *error) {
    MapPoint low = place->bottom_left, high = place->top_right;
    if (!projection_covers(place->projection, low) || !projection_covers(place->projection, high) ||
        high.x - low.x < EDGE_METRES || high.y - low.y < EDGE_METRES ||
        high.x - low.x > 2 * WORLD_METRES)
        return misplaced(place, error);
    span_columns(drape, place, low.x, high.x);
    int64_t top = position_from_metres(0, high.y).y, bottom = position_from_metres(0, low.y).y;
    int64_t edge = units_from_metres(EDGE_METRES);
    drape->placement.corner.y = top;
    drape->placement.height = bottom - top;
    drape->north = sphere && top <= edge ? FAR_NORTH : top - edge;
    drape->south = sphere && bottom >= WORLD_UNITS - edge ? FAR_SOUTH : bottom + edge;
    drape->middle.y = top + (bottom - top) / 2;
    drape->sides[1] = metres_from_units(bottom - top);
    return true;
}

/* The placement's height counts latitude in the units that x has for longitude. */
static bool lay_latitudes(Drape *drape, const Georeference *place, Error *error) {
    const double radians = M_PI / 180, smallest = EDGE_METRES / WORLD_METRES * 360;
    MapPoint low = place->bottom_left, high = place->top_right;
    double pixel = (high.y - low.y) / drape->pyramid->levels[0].rows, middle = (low.y + high.y) / 2;
    if (MAX(-low.x, high.x) > 2 * 360 || MAX(-low.y, high.y) > 90 + MIN(pixel, 45) ||
        fabs(middle) >= 90 || high.x - low.x < smallest || high.y - low.y < smallest ||
        high.x - low.x > 2 * 360)
        return misplaced(place, error);
    span_columns(drape, place, low.x / 360 * WORLD_METRES, high.x / 360 * WORLD_METRES);
    drape->top_latitude = high.y * radians;
    drape->placement.height = (int64_t)((high.y - low.y) * radians * UNITS_PER_RADIAN);
    double polar = 90 - ROUNDING_PIXELS * pixel;
    int64_t edge = units_from_metres(EDGE_METRES);
    drape->north = high.y >= polar ? FAR_NORTH : sphere_row(high.y * radians) - edge;
    drape->south = low.y <= -polar ? FAR_SOUTH : sphere_row(low.y * radians) + edge;
    drape->middle.y = sphere_row(middle * radians);
    drape->sides[1] =
        metres_from_units(drape->placement.height) / sphere_ground_scale(drape->middle.y);
    return true;
}

static MapPoint minus(MapPoint a, MapPoint b) {
    return (MapPoint){a.x - b.x, a.y - b.y};
}

static double cross(MapPoint a, MapPoint b) {
    return a.x * b.y - a.y * b.x;
}

static double length_of(MapPoint a) {
    return sqrt(a.x * a.x + a.y * a.y);
}

/* The point at a share of the way across and down the raster. */
static MapPoint point_within(const Georeference *place, double across, double down) {
    MapPoint corner = place->top_left;
    MapPoint top = minus(place->top_right, corner), side = minus(place->bottom_left, corner);
    return (MapPoint){corner.x + top.x * across + side.x * down,
                      corner.y + top.y * across + side.y * down};
}

static MapPoint world_within(const Georeference *place, double across, double down) {
    return projection_to_world(place->projection, point_within(place, across, down));
}

static void bound_outline(Drape *drape, const Georeference *place) {
    drape->west = drape->north = INT64_MAX;
    drape->east = drape->south = INT64_MIN;
    for (int i = 0; i < 4 * (OUTLINE_STEPS + 1); i++) {
        int step = i / 4;
        double along = (double)step / OUTLINE_STEPS, side = i % 2;
        MapPoint world =
            i % 4 < 2 ? world_within(place, along, side) : world_within(place, side, along);
        Position position = position_from_metres(world.x, world.y);
        drape->west = MIN(drape->west, position.x);
        drape->east = MAX(drape->east, position.x);
        drape->north = MIN(drape->north, position.y);
        drape->south = MAX(drape->south, position.y);
    }
    /* The outline may bulge between the points that were tried. */
    int64_t margin = MAX(drape->east - drape->west, drape->south - drape->north) / 1024 +
                     units_from_metres(EDGE_METRES);
    drape->west -= margin;
    drape->east += margin;
    drape->north -= margin;
    drape->south += margin;
}

static bool fill_mesh(Drape *drape, const Georeference *place, Error *error) {
    /* Interpolating across a cell of side h errs by about h^2 / 8R. */
    const PyramidLevel *level = &drape->pyramid->levels[0];
    double side = metres_from_units(MAX(drape->east - drape->west, drape->south - drape->north));
    double pixel = MIN(drape->sides[0] / level->columns, drape->sides[1] / level->rows);
    double wanted = ceil(side / sqrt(8 * SPHERE_RADIUS * MESH_ERROR_PIXELS * pixel));
    int cells = drape->cells = (int)CLAMP(wanted, FEWEST_CELLS, MOST_CELLS);
    MapPoint *next = drape->mesh = allocate((size_t)(cells + 1) * (cells + 1), sizeof *next, error);
    MapPoint top = minus(place->top_right, place->top_left);
    MapPoint left = minus(place->bottom_left, place->top_left);
    double west = metres_east(drape->west), width = metres_east(drape->east) - west;
    double north = metres_north(drape->north), height = north - metres_north(drape->south);
    for (int row = 0; next && row <= cells; row++) {
        for (int column = 0; column <= cells; column++) {
            MapPoint world = {west + width * column / cells, north - height * row / cells};
            MapPoint from = minus(projection_from_world(place->projection, world), place->top_left);
            *next++ =
                (MapPoint){cross(from, left) / cross(top, left) * (double)drape->placement.width,
                           cross(top, from) / cross(top, left) * (double)drape->placement.height};
        }
    }
    return drape->mesh;
}

static bool lay_mesh(Drape *drape, const Georeference *place, Error *error) {
    for (int i = 0; i < 4; i++)
        if (!projection_covers(place->projection, point_within(place, i % 2, i >= 2)))
            return misplaced(place, error);
    MapPoint across = minus(world_within(place, 1, 0.5), world_within(place, 0, 0.5));
    MapPoint down = minus(world_within(place, 0.5, 1), world_within(place, 0.5, 0));
    drape->sides[0] = length_of(across);
    drape->sides[1] = length_of(down);
    double longer = MAX(drape->sides[0], drape->sides[1]);
    bool has_area = cross(minus(place->top_right, place->top_left),
                          minus(place->bottom_left, place->top_left)) != 0;
    if (!has_area || longer > WORLD_METRES / 2 || fabs(cross(across, down)) <= EDGE_METRES * longer)
        return misplaced(place, error);
    MapPoint middle = world_within(place, 0.5, 0.5);
    drape->middle = position_from_metres(middle.x, middle.y);
    drape->middle.x = wrap_x(drape->middle.x);
    drape->placement.vertices = place->vertices;
    drape->placement.width = units_from_metres(drape->sides[0]);
    drape->placement.height = units_from_metres(drape->sides[1]);
    bound_outline(drape, place);
    if (drape->east - drape->west >= WORLD_UNITS)
        return misplaced(place, error);
    drape->placement.corner = (Position){drape->west, drape->north};
    return fill_mesh(drape, place, error);
}

bool drape_create(Drape *drape, const Pyramid *pyramid, const Georeference *place, bool sphere,
                  Error *error) {
    *drape = (Drape){.pyramid = pyramid, .placement.filter = FILTER_BILINEAR};
    MapPoint corner = place->top_left, right = place->top_right, below = place->bottom_left;
    if (!isfinite(corner.x + corner.y + right.x + right.y + below.x + below.y))
        return misplaced(place, error);
    bool upright =
        right.y == corner.y && below.x == corner.x && right.x > corner.x && below.y < corner.y;
    if (upright && place->projection.kind == PROJECTION_MERCATOR)
        return lay_mercator(drape, place, sphere, error);
    bool latitudes = upright && place->projection.kind == PROJECTION_DEGREES;
    drape->kind = latitudes ? DRAPE_LATITUDES : DRAPE_MESH;
    return latitudes ? lay_latitudes(drape, place, error) : lay_mesh(drape, place, error);
}

void drape_free(Drape *drape) {
    free(drape->mesh);
}

void drape_spacing(const Drape *drape, int64_t y, double spacing[2]) {
    const PyramidLevel *level = &drape->pyramid->levels[0];
    spacing[0] = drape->sides[0] / (level->columns - drape->placement.vertices);
    spacing[1] = drape->sides[1] / (level->rows - drape->placement.vertices);
    double stretch = sphere_ground_scale(drape->middle.y) / sphere_ground_scale(y);
    spacing[0] *= drape->kind == DRAPE_MESH ? stretch : 1;
    spacing[1] *= drape->kind == DRAPE_MERCATOR ? 1 : stretch;
}

/* How one row of the world reads a raster in degrees. */
typedef struct {
    int64_t y, offset;
    PyramidView fine, coarse;
    float coarse_share;
} Parallel;

static Parallel parallel_at(const Drape *drape, double spacing, int64_t y) {
    const Pyramid *pyramid = drape->pyramid;
    const PyramidPlacement *placement = &drape->placement;
    double across = pyramid->levels[0].columns / metres_from_units(placement->width);
    double down = pyramid->levels[0].rows / metres_from_units(placement->height);
    double pixels = spacing > 0 ? spacing * MIN(across, down * sphere_ground_scale(y)) : 0;
    int level = 0, last = pyramid->level_count - 1;
    for (; level < last && pixels > FADE_TO; level++)
        pixels /= 2;
    bool fades = level < last && pixels > FADE_FROM;
    return (Parallel){y, (int64_t)((drape->top_latitude - sphere_latitude(y)) * UNITS_PER_RADIAN),
                      pyramid_level_view(pyramid, placement, level),
                      pyramid_level_view(pyramid, placement, level + fades),
                      fades ? (float)((pixels - FADE_FROM) / (FADE_TO - FADE_FROM)) : 0};
}

static float faded(float fine, float coarse, float coarse_share) {
    return fine + (coarse - fine) * coarse_share;
}

static void read_parallel(const Parallel *parallel, Grid row, float *spare, float *out) {
    row.origin.y = parallel->offset;
    pyramid_on_grid(&parallel->fine, &row, false, 0, out);
    if (parallel->coarse_share == 0)
        return;
    pyramid_on_grid(&parallel->coarse, &row, false, 0, spare);
    for (int i = 0; i < row.columns; i++)
        out[i] = faded(out[i], spare[i], parallel->coarse_share);
}

static float read_parallel_at(const Parallel *parallel, int64_t x) {
    Position offset = {x, parallel->offset};
    float fine = pyramid_at(&parallel->fine, offset);
    return parallel->coarse_share == 0
               ? fine
               : faded(fine, pyramid_at(&parallel->coarse, offset), parallel->coarse_share);
}

static MapPoint between(MapPoint a, MapPoint b, double share) {
    return (MapPoint){a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share};
}

/* What reading the mesh needs, worked out once. */
typedef struct {
    PyramidView view;
    MapPoint cells_per_unit;
} MeshView;

static MapPoint mesh_cells_per_unit(const Drape *drape) {
    return (MapPoint){drape->cells / (double)(drape->east - drape->west),
                      drape->cells / (double)(drape->south - drape->north)};
}

/* From an offset in the box to one in the placement. The outer cells go on beyond the box. */
static inline MapPoint through_mesh(const Drape *drape, MapPoint cells_per_unit, Position offset) {
    int cells = drape->cells;
    double across = (double)offset.x * cells_per_unit.x, down = (double)offset.y * cells_per_unit.y;
    int column = (int)CLAMP(across, 0, cells - 1), row = (int)CLAMP(down, 0, cells - 1);
    const MapPoint *above = drape->mesh + row * (cells + 1) + column, *below = above + cells + 1;
    return between(between(above[0], below[0], down - row), between(above[1], below[1], down - row),
                   across - column);
}

static void read_mesh_at(const Drape *drape, const MeshView *view, Position offset, float *out) {
    MapPoint at = through_mesh(drape, view->cells_per_unit, offset);
    const double edge = EDGE_METRES / METRES_PER_UNIT;
    if (at.x >= -edge && at.x <= (double)drape->placement.width + edge && at.y >= -edge &&
        at.y <= (double)drape->placement.height + edge)
        *out = pyramid_at(&view->view, (Position){(int64_t)at.x, (int64_t)at.y});
}

typedef struct {
    const Drape *drape;
    double spacing;
    MeshView mesh; /* its view serves a Mercator raster too */
    float *spare;  /* a row */
} Reading;

/* `offsets` count from the placement's corner. */
static void read_part(const Reading *reading, const Grid *offsets, size_t stride, float *out) {
    const Drape *drape = reading->drape;
    if (drape->kind == DRAPE_MERCATOR) {
        pyramid_on_grid(&reading->mesh.view, offsets, false, stride, out);
        return;
    }
    for (int row = 0; row < offsets->rows; row++, out += stride) {
        Grid line = grid_window(offsets, 0, row, offsets->columns, 1);
        if (drape->kind == DRAPE_LATITUDES) {
            Parallel parallel = parallel_at(drape, reading->spacing, line.origin.y);
            read_parallel(&parallel, line, reading->spare, out);
        } else {
            for (int i = 0; i < line.columns; i++)
                read_mesh_at(drape, &reading->mesh, grid_position(&line, i, 0), out + i);
        }
    }
}

static void read_grid(const Reading *reading, const Grid *grid, float *out) {
    const Drape *drape = reading->drape;
    Position corner = drape->placement.corner;
    Run rows = rows_between(grid, drape->north, drape->south);
    size_t stride = (size_t)grid->columns;
    for (int64_t west = first_copy(grid, drape->west); west <= grid_last(grid).x;
         west += WORLD_UNITS) {
        Run columns = columns_between(grid, west, west + (drape->east - drape->west));
        Grid offsets;
        if (grid_part(grid, columns, rows, (Position){west + (corner.x - drape->west), corner.y},
                      &offsets))
            read_part(reading, &offsets, stride, out + (size_t)rows.first * stride + columns.first);
    }
}

static void read_points(const Reading *reading, const Samples *samples, float *out) {
    const Drape *drape = reading->drape;
    Position corner = drape->placement.corner;
    Parallel parallel = {.y = INT64_MIN};
    for (size_t i = 0; i < samples->count; i++) {
        Position point = samples->points[i];
        point.x = drape->west + wrap_x(point.x - drape->west);
        if (point.x > drape->east || point.y < drape->north || point.y > drape->south)
            continue;
        Position offset = {point.x - corner.x, point.y - corner.y};
        if (drape->kind == DRAPE_MERCATOR) {
            out[i] = pyramid_at(&reading->mesh.view, offset);
        } else if (drape->kind == DRAPE_MESH) {
            read_mesh_at(drape, &reading->mesh, offset, out + i);
        } else {
            if (parallel.y != point.y)
                parallel = parallel_at(drape, reading->spacing, point.y);
            out[i] = read_parallel_at(&parallel, offset.x);
        }
    }
}

bool drape_sample(const Drape *drape, double spacing, const Samples *samples, float *out,
                  Error *error) {
    Reading reading = {
        drape,
        spacing,
        {pyramid_view(drape->pyramid, &drape->placement, spacing), mesh_cells_per_unit(drape)},
        NULL};
    if (samples->points) {
        read_points(&reading, samples, out);
        return true;
    }
    if (!(reading.spare = scratch_take((size_t)samples->grid.columns, sizeof(float), error)))
        return false;
    read_grid(&reading, &samples->grid, out);
    return true;
}

void drape_locate(const Drape *drape, const Samples *samples, RasterPlace *places) {
    const PyramidView view = pyramid_level_view(drape->pyramid, &drape->placement, 0);
    const MapPoint cells_per_unit = mesh_cells_per_unit(drape);
    const Position corner = drape->placement.corner;
    const int64_t middle = (drape->east - drape->west) / 2 + (drape->west - corner.x);
    const size_t length = samples_row_length(samples);
    for (size_t first = 0; first < samples->count; first += length) {
        Position at = samples_position(samples, first);
        double down = drape->kind == DRAPE_LATITUDES
                          ? (drape->top_latitude - sphere_latitude(at.y)) * UNITS_PER_RADIAN
                          : (double)(at.y - corner.y);
        for (size_t i = 0; i < length; i++) {
            int64_t east = middle + wrapped_offset(at.x + (int64_t)i * samples->grid.step_x,
                                                   corner.x + middle);
            MapPoint offset = {(double)east, down};
            if (drape->kind == DRAPE_MESH)
                offset = through_mesh(drape, cells_per_unit, (Position){east, at.y - corner.y});
            places[first + i] = (RasterPlace){offset.x * view.x.scale + view.x.shift,
                                              offset.y * view.y.scale + view.y.shift};
        }
    }
}
