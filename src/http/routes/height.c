/* Heights at points. The handlers only read parameters; a worker does the rest. */
#include "base/budget.h"
#include "base/text.h"
#include "formats/points/angle.h"
#include "formats/points/points.h"
#include "formats/upload.h"
#include "ground/surface.h"
#include "http/computation.h"
#include "http/routes/routes.h"
#include "layers/climate_maps.h"
#include "terrain/landscape/landforms.h"
#include "tiles/options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The points of a round share the coarser levels of eroded ground. What they prepare is held only
 * until the round ends. */
enum { POINTS_A_ROUND = 4096 };

typedef struct {
    Surface surface;
    Position point;
} PointQuery;

typedef struct {
    Surface surface;
    Crs crs;
    size_t samples; /* 0 for no profile */
    size_t most_bytes;
} BatchQuery;

static void reject_if_given(Params *params, const char *name, const char *reason) {
    if (params_text(params, name))
        params_reject(params, name, "%s", reason);
}

static Surface read_surface(Params *params, const World *world) {
    static const char *const KINDS[] = {"exact", "bilinear", "mesh", NULL};
    Surface surface = {.world = world, .seed = options_read_seed(params, world)};
    int zoom = (int)params_integer(params, "zoom", -1, 0, MAX_ZOOM);
    surface.kind =
        params_choice(params, "surface", zoom < 0 ? SURFACE_EXACT : SURFACE_BILINEAR, KINDS);
    if ((zoom < 0) != (surface.kind == SURFACE_EXACT))
        params_reject(params, "surface", zoom < 0 ? "it needs a zoom" : "it takes no zoom");
    int size = options_read_size(params, surface.kind == SURFACE_MESH ? 64 : 256);
    surface.step = vertex_step(MAX(zoom, 0), size);
    surface.detail =
        params_choice(params, "detail", zoom < 0 ? DETAIL_FULL : DETAIL_AUTO, DETAIL_NAMES);
    surface.lattice = params_choice(params, "lattice", LATTICE_TRI, LATTICE_NAMES);
    surface.water = options_read_water(params);
    if (zoom < 0)
        reject_if_given(params, "size", "it needs a zoom");
    if (zoom < 0 && surface.detail == DETAIL_AUTO)
        params_reject(params, "detail", "it needs a zoom");
    if (surface.kind != SURFACE_MESH)
        reject_if_given(params, "lattice", "it needs surface=mesh");
    params_text(params, "v");
    return surface;
}

static Crs read_crs(Params *params) {
    const char *name = params_text(params, "crs");
    Crs crs = name ? crs_from_name(name) : CRS_UNKNOWN;
    if (name && !crs && strcasecmp(name, "auto") != 0)
        params_reject(params, "crs", "use EPSG:4326 for degrees, EPSG:3857 for metres, or auto");
    return crs;
}

static Position position_of(Crs crs, double x, double y) {
    coordinates_to_metres(crs, &x, &y);
    return surface_position(x, y);
}

static const Channel REPORTED[] = {CHANNEL_LANDFORM, CHANNEL_CLIMATE, CHANNEL_TEMPERATURE,
                                   CHANNEL_RAINFALL, CHANNEL_DEPTH};

/* NULL for none. */
static const char *class_name(Channel channel, int number) {
    if (channel == CHANNEL_CLIMATE)
        return climate_code(number);
    return number > 0 ? LANDFORM_NAMES[number - 1] : NULL;
}

static void append_channel(Buffer *out, Channel channel, const Ground *ground) {
    float value = channel == CHANNEL_DEPTH ? ground->depth : ground->channels[channel];
    buffer_printf(out, ",\"%s\":", CHANNELS[channel].name);
    if (CHANNELS[channel].merge != MERGE_CLASS)
        buffer_printf(out, "%.9g", value);
    else if (class_name(channel, (int)value))
        buffer_printf(out, "\"%s\"", class_name(channel, (int)value));
    else
        buffer_append_text(out, "null");
}

static bool compute_point(Computation *computation, Error *error) {
    const PointQuery *query = computation->arguments;
    Ground ground;
    double normal[3];
    if (!surface_ground(&query->surface, &query->point, 1, &ground, error))
        return false;
    ground_normal(&ground, normal);
    Buffer *out = &computation->result;
    buffer_printf(out, "{\"height\":%.17g,\"normal\":[%.9g,%.9g,%.9g],\"slope\":%.9g",
                  ground.height, normal[0], normal[1], normal[2], ground_slope(&ground));
    for (size_t i = 0; i < COUNT_OF(REPORTED); i++)
        if (query->surface.channels & CHANNEL_BIT(REPORTED[i]))
            append_channel(out, REPORTED[i], &ground);
    buffer_append_text(out, "}\n");
    return true;
}

/* The coordinates that a query gives, by axis. */
typedef struct {
    double values[2];
    int times_given[2], angles;
} GivenPoint;

static GivenPoint read_coordinates(Params *params) {
    static const struct {
        const char *name;
        int axis;
        bool is_angle;
    } NAMES[] = {{"x", 0, false},        {"y", 1, false},      {"lon", 0, true},
                 {"lat", 1, true},       {"lng", 0, true},     {"long", 0, true},
                 {"longitude", 0, true}, {"latitude", 1, true}};
    GivenPoint point = {0};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        const char *text = params_text(params, NAMES[i].name);
        int axis = NAMES[i].axis;
        Angle angle;
        if (!text)
            continue;
        point.times_given[axis]++;
        point.angles += NAMES[i].is_angle;
        if (text_to_number(text, &point.values[axis]))
            continue;
        if (NAMES[i].is_angle && angle_read(text, strchr(text, 0), &angle) &&
            angle_suits(angle, axis))
            point.values[axis] = angle.degrees;
        else
            params_reject(params, NAMES[i].name, "use a decimal number");
    }
    return point;
}

bool route_height_get(Request *request, Reply *reply) {
    (void)reply;
    Params *params = &request->params;
    bool sphere = request->world->recipe.sphere;
    GivenPoint point = read_coordinates(params);
    PointQuery query = {.surface = read_surface(params, request->world)};
    Crs stated = read_crs(params);
    if (point.angles && stated == CRS_METRES)
        params_reject(params, "crs", "lon and lat are degrees; give metres as x and y");
    if (!params_close(params))
        return false;
    if (point.times_given[0] != 1 || point.times_given[1] != 1 || point.angles == 1)
        return FAIL(&request->error, ERROR_INVALID,
                    "give either x and y in EPSG:3857 metres, or lon and lat in degrees");

    double x = point.values[0], y = point.values[1];
    Crs crs = point.angles ? CRS_DEGREES : stated ? stated : CRS_METRES;
    if (!(sphere ? coordinates_check_globe : coordinates_check)(crs, x, y, &request->error))
        return false;
    if (!point.angles && !stated && (x != 0 || y != 0) && coordinates_could_be_degrees(x, y))
        params_doubt(params, sphere, "x and y are metres, but look like degrees; %s", CRS_REMEDY);
    query.point = position_of(crs, x, y);
    for (size_t i = 0; i < COUNT_OF(REPORTED); i++)
        query.surface.channels |= request->world->height->channels & CHANNEL_BIT(REPORTED[i]);
    return params_close(params) && computation_defer(request, compute_point, &query, sizeof query);
}

/* Gives NaN for a point that has no ground. */
static bool sample_round(const Surface *surface, const PointFile *file, size_t first, size_t count,
                         float *heights, Error *error) {
    const FilePoint *points = point_file_points(file) + first;
    Position positions[POINTS_A_ROUND];
    float found[POINTS_A_ROUND];
    size_t placed = 0;
    for (size_t i = 0; i < count; i++)
        if (point_file_has_ground(file, &points[i]))
            positions[placed++] = position_of(file->crs, points[i].x, points[i].y);
    Budget round = {.parent = budget_current(), .holds_apart = true};
    budget_enter(&round);
    bool ok = surface_heights(surface, positions, placed, found, error);
    budget_leave();
    for (size_t i = 0, next = 0; ok && i < count; i++)
        heights[first + i] = point_file_has_ground(file, &points[i]) ? found[next++] : NAN;
    return ok;
}

static bool sample_file(const Surface *surface, const PointFile *file, float *heights,
                        Error *error) {
    size_t count = point_file_count(file);
    for (size_t done = 0; done < count; done += POINTS_A_ROUND) {
        if (sample_round(surface, file, done, MIN(count - done, POINTS_A_ROUND), heights, error))
            continue;
        if (error->kind == ERROR_TOO_LARGE)
            error_prefix(error, "only %zu of %zu points were done", done, count);
        return false;
    }
    return true;
}

static bool read_points(Computation *computation, PointFile *file, Error *error) {
    const BatchQuery *query = computation->arguments;
    PointOptions options = {query->crs, computation->world->recipe.sphere, &computation->warnings};
    Upload upload;
    bool ok = upload_open(&upload, computation->body.data, computation->body.size,
                          query->most_bytes, options.sphere, options.warnings, error) &&
              point_file_read(file, upload.bytes, upload.size, options, error);
    buffer_free(&upload.unpacked);
    buffer_free(&computation->body);
    return ok && (!query->samples || point_file_resample(file, query->samples, error));
}

static bool compute_batch(Computation *computation, Error *error) {
    const BatchQuery *query = computation->arguments;
    PointFile file = {0};
    float *heights = read_points(computation, &file, error)
                         ? allocate(point_file_count(&file), sizeof *heights, error)
                         : NULL;
    bool ok = heights && sample_file(&query->surface, &file, heights, error);
    if (ok) {
        point_file_write(&file, heights, &computation->result);
        computation->content_type = point_file_content_type(&file);
    }
    free(heights);
    point_file_free(&file);
    return ok;
}

bool route_height_post(Request *request, Reply *reply) {
    (void)reply;
    Params *params = &request->params;
    BatchQuery query = {.surface = read_surface(params, request->world)};
    query.crs = read_crs(params);
    query.samples = (size_t)params_integer(params, "samples", 0, 2, MAX_POINTS);
    query.most_bytes = (size_t)request->service->settings->max_body_mb * MEGABYTE;
    return params_close(params) && computation_defer(request, compute_batch, &query, sizeof query);
}
