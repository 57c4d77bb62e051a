/* Reads its input at a position moved east by the node `x` and north by the node `y`, in metres.
 * The input's features move the other way, to the places that read them. */
#include "base/scratch.h"
#include "terrain/combining/carrier.h"
#include "terrain/combining/preimage.h"
#include "terrain/node_types.h"
#include "terrain/sphere.h"

#include <inttypes.h>

/* Nested as deep as nodes go, this moves a position by less than one world. */
static const double MAX_SHIFT = 1.5e6;

/* Of moving a sample, in octaves of noise. */
static const double SHIFT_COST = 20;

/* East and north have no meaning at a pole, so on a sphere the shift fades out towards it, over
 * this many times the furthest shift. Then no place is moved across the pole. */
static const double POLAR_FADE = 2;

/* A feature is placed to within this share of a sample, or as well as a float can give a shift. */
static const double FEATURE_TOLERANCE = 0.02, SHIFT_PRECISION = 4e-7;

/* The warp's slopes are measured over this many tolerances. */
static const double PROBE_LENGTH = 16;

/* What an extent reads is found from a square of this many samples a side. */
enum { SURVEY_SIDE = 65 };

typedef struct {
    Node node;
    const Node *input, *east, *north;
    double furthest; /* that either can shift, in metres */
} Warp;

static const Key KEYS[] = {
    {"input", KEY_NODE, "The ground to move.", .required = true},
    {"x", KEY_NODE, "How many metres further east the input is read.", .required = true},
    {"y", KEY_NODE, "How many metres further north the input is read.", .required = true},
    {0},
};

static const Node *parse_shift(Warp *self, Fields *fields, const char *key, Recipe *recipe) {
    const Node *shift = node_parse_control(&self->node, fields, key, recipe);
    double furthest = shift ? MAX(-shift->low, shift->high) : 0;
    if (furthest > MAX_SHIFT)
        fields_reject(fields, key, "could shift by %g m; the limit is %g m", furthest, MAX_SHIFT);
    self->furthest = MAX(self->furthest, furthest);
    return shift;
}

/* A grid that is moved as a whole is still a grid, and as quick to sample. */
static bool is_rigid(const Warp *self) {
    return self->east->type == &constant_node && self->north->type == &constant_node &&
           !self->node.sphere;
}

static Position shifted(Position position, float east, float north) {
    const double units_per_metre = 1 / METRES_PER_UNIT;
    return (Position){wrap_x(position.x + (int64_t)(east * units_per_metre)),
                      position.y - (int64_t)(north * units_per_metre)};
}

/* How the shifts of one row become units on a sphere. */
typedef struct {
    int64_t y;
    double units_per_metre;
    double growth; /* of that factor, for each metre north */
} RowScale;

static RowScale row_scale(const Warp *self, int64_t y) {
    double cosine = sphere_ground_scale(y);
    double t = MIN(cosine * SPHERE_RADIUS / (POLAR_FADE * self->furthest + 1), 1);
    double stretch = t * t * (3 - 2 * t) / cosine;
    return (RowScale){y, stretch / METRES_PER_UNIT, stretch * sphere_sine(y) / SPHERE_RADIUS};
}

/* Along a rhumb line, at the scale of the latitude half-way. */
static Position shifted_on_sphere(Position position, const RowScale *row, float east, float north) {
    double scale = row->units_per_metre * (1 + row->growth * north / 2);
    int64_t y = position.y - (int64_t)(north * scale);
    return (Position){wrap_x(position.x + (int64_t)(east * scale)),
                      CLAMP(y, WORLD_UNITS / 2 - POLE_UNITS, WORLD_UNITS / 2 + POLE_UNITS)};
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Warp *self = (Warp *)node;
    self->input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    self->east = parse_shift(self, fields, "x", recipe);
    self->north = parse_shift(self, fields, "y", recipe);
    if (!fields_ok(fields))
        return;
    node->low = self->input->low;
    node->high = self->input->high;
    node->cost += is_rigid(self) ? 1 : SHIFT_COST + (POINT_COST_FACTOR - 1) * self->input->cost;

    Footprint *footprint = &node->footprint;
    if (is_rigid(self)) {
        footprint->corner =
            shifted(footprint->corner, (float)-self->east->low, (float)-self->north->low);
    } else {
        double scale =
            node->sphere ? sphere_ground_scale(footprint->corner.y + footprint->size / 2) : 1;
        *footprint = footprint_grown(*footprint,
                                     units_from_metres(MIN(self->furthest / scale, WORLD_METRES)));
    }
}

/* Where each sample reads the input. */
static bool displace(const Warp *self, const Sampling *sampling, const Samples *samples,
                     Position *points) {
    Samples places = samples_heights_only(samples);
    const float *north = node_sample_scratch(self->north, sampling, &places);
    const float *east = north ? node_sample_scratch(self->east, sampling, &places) : NULL;
    if (!east)
        return false;
    const Position *from = samples->points;
    if (self->node.sphere) {
        RowScale row = {.y = INT64_MIN};
        for (size_t first = 0, length = samples_row_length(samples); first < samples->count;
             first += length) {
            Position at = samples_position(samples, first);
            row = at.y == row.y ? row : row_scale(self, at.y);
            for (size_t i = first; i < first + length; i++, at.x += samples->grid.step_x)
                points[i] = shifted_on_sphere(at, &row, east[i], north[i]);
        }
    } else if (from) {
        for (size_t i = 0; i < samples->count; i++)
            points[i] = shifted(from[i], east[i], north[i]);
    } else {
        const Grid grid = samples->grid;
        size_t i = 0;
        for (int row = 0; row < grid.rows; row++)
            for (int column = 0; column < grid.columns; column++, i++)
                points[i] = shifted(grid_position(&grid, column, row), east[i], north[i]);
    }
    return true;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Warp *self = (const Warp *)node;
    Samples moved = *samples;
    if (is_rigid(self) && !samples->points) {
        Position *origin = &moved.grid.origin;
        *origin = shifted(*origin, (float)self->east->low, (float)self->north->low);
        return node_sample(self->input, sampling, &moved, out);
    }
    Position *points = scratch_take(samples->count, sizeof *points, sampling->error);
    ScratchMark mark = scratch_mark();
    if (!points || !displace(self, sampling, samples, points))
        return false;
    scratch_release(mark);
    moved.points = points;
    return node_sample(self->input, sampling, &moved, out);
}

typedef struct {
    PlaceMap map;
    const Warp *warp;
    const Sampling *sampling;
} WarpMap;

static bool apply_map(const PlaceMap *map, const Samples *samples, Position *images) {
    const WarpMap *own = (const WarpMap *)map;
    return displace(own->warp, own->sampling, samples, images);
}

static bool follow(const Node *node, const Sampling *sampling, Position *points, size_t count,
                   float *shown) {
    const Warp *self = (const Warp *)node;
    double tolerance =
        MAX(FEATURE_TOLERANCE * sampling->spacing, SHIFT_PRECISION * (self->furthest + 1));
    WarpMap map = {
        {apply_map, PROBE_LENGTH * tolerance, tolerance, sampling->error}, self, sampling};
    return preimages_find(&map.map, points, count, shown);
}

static bool carry(const Passage *passage, const Sampling *sampling, const Anchors *anchors) {
    return follow(passage->node, sampling, anchors->points, anchors->count, anchors->shown);
}

/* The part of the input that an extent reads. Between the survey's samples, the shift is taken to
 * stray by no more than it differs between neighbours. */
static bool find_read_extent(const Warp *self, const Sampling *sampling, const Extent *extent,
                             Extent *read) {
    Samples survey = samples_on_grid(
        (Grid){position_from_metres(extent->west, extent->north),
               MAX(units_from_metres(extent->east - extent->west) / (SURVEY_SIDE - 1), 1),
               MAX(units_from_metres(extent->north - extent->south) / (SURVEY_SIDE - 1), 1),
               SURVEY_SIDE, SURVEY_SIDE});
    Position *images = scratch_take(survey.count, sizeof *images, sampling->error);
    if (!images || !displace(self, sampling, &survey, images))
        return false;
    *read = (Extent){INFINITY, INFINITY, -INFINITY, -INFINITY};
    int64_t stray = 0;
    for (size_t i = 0; i < survey.count; i++) {
        int64_t x = samples_position(&survey, i).x;
        images[i].x = x + wrapped_offset(images[i].x, x);
        extent_include(read, metres_east(images[i].x), metres_north(images[i].y));
        if (i % SURVEY_SIDE > 0)
            stray = MAX(stray, MAX(imaxabs(images[i].x - images[i - 1].x - survey.grid.step_x),
                                   imaxabs(images[i].y - images[i - 1].y)));
    }
    double margin = metres_from_units(stray);
    *read = (Extent){read->west - margin, read->south - margin, read->east + margin,
                     read->north + margin};
    return true;
}

static bool features(const Node *node, const Sampling *sampling, FeatureKind kind,
                     const Extent *extent, FeatureSink *sink) {
    const Warp *self = (const Warp *)node;
    Passage passage = {node, self->input, .moves = true, .carry = carry};
    Extent read;
    return find_read_extent(self, sampling, extent, &read) &&
           features_carry(&passage, sampling, kind, &read, sink);
}

const NodeType warp_node = {
    .name = "warp",
    .description = "Reads its input x metres east and y metres north.",
    .size = sizeof(Warp),
    .keys = KEYS,
    .parse = parse,
    .sample = sample,
    .features = features,
    .only_carries = true,
    .follow = follow,
};
