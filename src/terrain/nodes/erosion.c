/* Valleys, rivers and lakes on top of any input. The work is in terrain/erosion/. */
#include "base/scratch.h"
#include "terrain/erosion/features.h"
#include "terrain/erosion/read.h"
#include "terrain/erosion/style.h"

#include <string.h>

/* A region's erosion fades in over this share of its side. */
static const double RIM = 1 / 32.0;

/* The finest base level that leaves the region within BASE_SIDE cells, and three levels for
 * streams.
 */
static void choose_base(Erosion *self) {
    for (int level = LAST_STREAM_LEVEL - 3;; level--) {
        int x = pixel_of(self->corner.x, level), y = pixel_of(self->corner.y, level);
        self->base_level = level;
        self->base = (Rect){x, y, pixel_of(self->corner.x + self->size, level) - x + 1,
                            pixel_of(self->corner.y + self->size, level) - y + 1};
        if (MAX(self->base.width, self->base.height) <= self->cells || level == WORLD_BASE_LEVEL)
            return;
    }
}

static void parse_region(Erosion *self, Fields *fields) {
    const double half = WORLD_METRES / 2;
    double x = fields_number(fields, "x", 0, -half, half);
    double y = fields_number(fields, "y", 0, -half, half);
    double size = fields_number(fields, "size", 0, 10000, half);
    self->cells = (int)fields_integer(fields, "cells", 128, 16, BASE_SIDE);
    self->regional = size > 0;
    self->base_level = WORLD_BASE_LEVEL;
    self->base = (Rect){0, 0, BASE_SIDE, BASE_SIDE};
    if (MAX(fabs(x), fabs(y)) + size / 2 > half) {
        fields_reject(fields, "size", "takes the region past the world's edge, at %.0f m", half);
    } else if (self->regional) {
        self->corner = position_from_metres(x - size / 2, y + size / 2);
        self->size = units_from_metres(size);
        choose_base(self);
    } else if (fields_get(fields, "x") || fields_get(fields, "y") || fields_get(fields, "cells")) {
        fields_reject(fields, "size", "is needed with x, y or cells, to give the region's side");
    }
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Erosion *self = (Erosion *)node;
    self->input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    self->incision = (float)fields_number(fields, "incision", 1, 0, 4);
    self->ruggedness = (float)fields_number(fields, "ruggedness", 1, 0.25, 2);
    self->lakes = (float)fields_number(fields, "lakes", 0.5, 0, 1);
    self->meanders = (float)fields_number(fields, "meanders", 1, 0, 1.5);
    self->river_width = (float)fields_number(fields, "river_width", 1, 0.25, 4);
    parse_region(self, fields);
    if (!self->input)
        return;
    node->low = self->input->low - 300;
    node->high = self->input->high + 0.35 * MAX(self->input->high, 0) + 200;
    node->channels |= CHANNEL_BIT(CHANNEL_WATER);
    node->cost += 400;
    node->seed_bytes += (size_t)self->base.width * (size_t)self->base.height * BASINS_CELL_BYTES;
}

/* 0 outside the region, rising to 1 inside its rim. */
static float share_at(const Erosion *self, Position at) {
    int64_t east = wrap_x(at.x - self->corner.x), south = at.y - self->corner.y;
    int64_t inside = MIN(MIN(east, self->size - east), MIN(south, self->size - south));
    double t = CLAMP((double)inside / ((double)self->size * RIM), 0, 1);
    return (float)(t * t * (3 - 2 * t));
}

/* Reads the land only at the samples within the region, and the input only if some are not. */
static bool sample_region(const ErodedLand *land, const Sampling *sampling, const Samples *samples,
                          float *out) {
    const Erosion *self = land->erosion;
    size_t count = 0, whole = 0;
    float *shares = scratch_take(3 * samples->count, sizeof *shares, land->error);
    Position *points = shares ? scratch_take(samples->count, sizeof *points, land->error) : NULL;
    if (!points)
        return false;
    for (size_t i = 0; i < samples->count; i++) {
        points[count] = samples_position(samples, i);
        shares[i] = share_at(self, points[count]);
        count += shares[i] > 0;
        whole += shares[i] == 1;
    }
    if (whole == samples->count)
        return land_sample(land, sampling->spacing, samples, out);

    float *eroded = shares + samples->count, *water = eroded + samples->count;
    Samples inner = samples_at_points(points, count), dry = *samples;
    inner.channels[CHANNEL_WATER] =
        samples->channels[CHANNEL_WATER] ? memset(water, 0, count * sizeof *water) : NULL;
    dry.channels[CHANNEL_WATER] = NULL;
    if (!node_sample(self->input, sampling, &dry, out) ||
        (count && !land_sample(land, sampling->spacing, &inner, eroded)))
        return false;
    for (size_t i = 0, next = 0; i < samples->count; i++) {
        if (shares[i] == 0)
            continue;
        out[i] = shares[i] == 1 ? eroded[next] : out[i] + (eroded[next] - out[i]) * shares[i];
        if (samples->channels[CHANNEL_WATER])
            samples->channels[CHANNEL_WATER][i] =
                MAX(samples->channels[CHANNEL_WATER][i], water[next] * shares[i]);
        next++;
    }
    return true;
}

/* Returns the held entry that keeps `land` valid. */
static LruEntry *open_land(const Node *node, const Sampling *sampling, bool wants_streams,
                           ErodedLand *land) {
    LruEntry *entry = basins_get((const Erosion *)node, sampling);
    if (entry)
        *land = (ErodedLand){(const Erosion *)node, lru_value(entry), node_key(node, sampling),
                             sampling->error, wants_streams};
    return entry;
}

static bool sample(const Node *node, const Sampling *sampling, const Samples *samples, float *out) {
    ErodedLand land;
    LruEntry *entry = open_land(node, sampling, false, &land);
    bool ok =
        entry && (land.erosion->regional ? sample_region(&land, sampling, samples, out)
                                         : land_sample(&land, sampling->spacing, samples, out));
    lru_release(entry);
    return ok;
}

static bool features(const Node *node, const Sampling *sampling, FeatureKind kind,
                     const Extent *extent, FeatureSink *sink) {
    if (kind != FEATURES_RIVERS)
        return true;
    ErodedLand land;
    LruEntry *entry = open_land(node, sampling, true, &land);
    bool ok = entry && land_features(&land, sampling->spacing, extent, sink);
    lru_release(entry);
    return ok;
}

const NodeType erosion_node = {.name = "erosion",
                               .size = sizeof(Erosion),
                               .parse = parse,
                               .sample = sample,
                               .features = features};
