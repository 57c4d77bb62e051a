/* Reads its input at a position moved east by the node `x` and north by the node `y`, in metres. */
#include "base/scratch.h"
#include "terrain/node_types.h"

#include <string.h>

/* Nested as deep as nodes go, this moves a position by less than one world. */
static const double MAX_SHIFT = 1.5e6;

typedef struct {
    Node node;
    const Node *input, *east, *north;
} Warp;

static const Node *parse_shift(Node *node, Fields *fields, const char *key, Recipe *recipe) {
    const Node *shift = node_parse_control(node, fields, key, recipe);
    if (shift && MAX(-shift->low, shift->high) > MAX_SHIFT)
        fields_reject(fields, key, "could shift by %g m; the limit is %g m",
                      MAX(-shift->low, shift->high), MAX_SHIFT);
    return shift;
}

/* A grid that is moved as a whole is still a grid, and as quick to sample. */
static bool is_rigid(const Warp *self) {
    return self->east->type == &constant_node && self->north->type == &constant_node;
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Warp *self = (Warp *)node;
    self->input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    self->east = parse_shift(node, fields, "x", recipe);
    self->north = parse_shift(node, fields, "y", recipe);
    if (!fields_ok(fields))
        return;
    node->low = self->input->low;
    node->high = self->input->high;
    node->cost += is_rigid(self) ? 1 : 20 + (POINT_COST_FACTOR - 1) * self->input->cost;
}

static Position shifted(Position position, float east, float north) {
    const double units_per_metre = 1 / METRES_PER_UNIT;
    return (Position){wrap_x(position.x + (int64_t)(east * units_per_metre)),
                      position.y - (int64_t)(north * units_per_metre)};
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    const Warp *self = (const Warp *)node;
    if (is_rigid(self) && !samples->points) {
        Samples moved = *samples;
        Position *origin = &moved.grid.origin;
        *origin = shifted(*origin, (float)self->east->low, (float)self->north->low);
        return node_sample(self->input, sampling, &moved, out);
    }
    Samples dry = samples_heights_only(samples);
    Position *points = scratch_take(samples->count, sizeof *points, sampling->error);
    const float *north = points ? node_sample_scratch(self->north, sampling, &dry) : NULL;
    if (!north || !node_sample(self->east, sampling, &dry, out))
        return false;

    if (samples->points) {
        for (size_t i = 0; i < samples->count; i++)
            points[i] = shifted(samples->points[i], out[i], north[i]);
    } else {
        const Grid grid = samples->grid;
        size_t i = 0;
        for (int row = 0; row < grid.rows; row++)
            for (int column = 0; column < grid.columns; column++, i++)
                points[i] = shifted(grid_position(&grid, column, row), out[i], north[i]);
    }
    Samples moved = samples_at_points(points, samples->count);
    memcpy(moved.channels, samples->channels, sizeof moved.channels);
    return node_sample(self->input, sampling, &moved, out);
}

const NodeType warp_node = {.name = "warp", .size = sizeof(Warp), .parse = parse, .sample = sample};
