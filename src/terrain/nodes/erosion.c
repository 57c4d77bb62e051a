/* Valleys, rivers and lakes on top of any input, over the whole world or a square region of it. The
 * work is in terrain/erosion/. Towards a region's edge, the eroded ground is blended into the
 * input. */
#include "base/scratch.h"
#include "terrain/combining/carrier.h"
#include "terrain/combining/merge.h"
#include "terrain/erosion/features.h"
#include "terrain/erosion/read.h"
#include "terrain/erosion/style.h"

#include <string.h>

/* A region's erosion fades in over this share of its side. */
static const double RIM = 1 / 32.0;

/* The base level is at least this many above the last with streams, so that some are added. */
enum { LEVELS_FOR_STREAMS = 3 };

/* Heights are held within these margins round the input's bounds: metres below for the sea bed's
 * bumps, and a share plus metres above for ridges. */
static const double MARGIN_BELOW = 300, SHARE_ABOVE = 0.35, MARGIN_ABOVE = 200;

/* In octaves of noise. */
static const double EROSION_COST = 400;

static const ChannelSet OWN_CHANNELS = CHANNEL_BIT(CHANNEL_WATER) | CHANNEL_BIT(CHANNEL_DEPTH);

static const Key KEYS[] = {
    {"input", KEY_NODE, "The ground to erode. What is at or below 0 is sea.", .required = true},
    {"incision", KEY_NUMBER, "Scales the depth of valleys.", .fallback = 1, .high = 4,
     KEY_INTO(Erosion, incision)},
    {"ruggedness", KEY_NUMBER, "Scales the relief between rivers.", .fallback = 1, .low = 0.25,
     .high = 2, KEY_INTO(Erosion, ruggedness)},
    {"lakes", KEY_NUMBER, "How readily hollows stay as lakes.", .fallback = 0.5, .high = 1,
     KEY_INTO(Erosion, lakes)},
    {"meanders", KEY_NUMBER, "Scales the bends of rivers.", .fallback = 1, .high = 1.5,
     KEY_INTO(Erosion, meanders)},
    {"river_width", KEY_NUMBER, "Scales the width of rivers.", .fallback = 1, .low = 0.25,
     .high = 4, KEY_INTO(Erosion, river_width)},
    {"x", KEY_NUMBER, "The region's middle, in metres east.", .low = -WORLD_METRES / 2,
     .high = WORLD_METRES / 2},
    {"y", KEY_NUMBER, "The region's middle, in metres north.", .low = -WORLD_METRES / 2,
     .high = WORLD_METRES / 2},
    {"size", KEY_NUMBER, "The region's side in metres. Default: the whole world.",
     .fallback = NO_DEFAULT, .low = 10000, .high = WORLD_METRES / 2},
    {"cells", KEY_INTEGER, "The most drainage cells across the region.", .fallback = 128, .low = 16,
     .high = BASE_SIDE, KEY_INTO(Erosion, cells)},
    {0},
};

/* The finest base level that covers the region with no more than `cells` a side. */
static void choose_base(Erosion *self) {
    for (int level = LAST_STREAM_LEVEL - LEVELS_FOR_STREAMS;; level--) {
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
    double x = key_number(fields, "x"), y = key_number(fields, "y");
    double size = key_number_or(fields, "size", 0);
    self->regional = size > 0;
    self->base_level = WORLD_BASE_LEVEL;
    self->base = (Rect){0, 0, BASE_SIDE, BASE_SIDE};
    if (MAX(fabs(x), fabs(y)) + size / 2 > half) {
        fields_reject(fields, "size", "takes the region past the world's edge, at %.0f m", half);
    } else if (self->regional) {
        self->corner = position_from_metres(x - size / 2, y + size / 2);
        self->size = units_from_metres(size);
        choose_base(self);
    } else if (key_is_given(fields, "x") || key_is_given(fields, "y") ||
               key_is_given(fields, "cells")) {
        fields_reject(fields, "size", "is needed with x, y or cells, to give the region's side");
    }
}

static void parse(Node *node, Fields *fields, Recipe *recipe) {
    Erosion *self = (Erosion *)node;
    self->input = node_parse_child(node, fields, "input", NO_INDEX, recipe);
    parse_region(self, fields);
    if (!self->input)
        return;
    node->low = self->input->low - MARGIN_BELOW;
    node->high = self->input->high + SHARE_ABOVE * MAX(self->input->high, 0) + MARGIN_ABOVE;
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        if (!self->regional && !CHANNELS[channel].of_the_air)
            node->channels &= ~CHANNEL_BIT(channel);
    node->channels |= OWN_CHANNELS;
    node->cost += EROSION_COST;
    node->seed_bytes += rect_count(self->base) * BASINS_CELL_BYTES;
}

/* How much of the eroded ground shows: 0 outside the region, rising to 1 inside its rim. */
static float share_at(const Erosion *self, Position at) {
    int64_t east = wrap_x(at.x - self->corner.x), south = at.y - self->corner.y;
    int64_t inside = MIN(MIN(east, self->size - east), MIN(south, self->size - south));
    double t = CLAMP((double)inside / ((double)self->size * RIM), 0, 1);
    return (float)(t * t * (3 - 2 * t));
}

static float blended(float input, float eroded, float share) {
    return share == 1 ? eroded : input + (eroded - input) * share;
}

/* Where the eroded ground covers all, only the input's air is left of it. */
static bool sample_eroded(const ErodedLand *land, const Sampling *sampling, const Samples *samples,
                          float *out) {
    Samples air = samples_heights_only(samples);
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        air.channels[channel] = CHANNELS[channel].of_the_air ? samples->channels[channel] : NULL;
    return (!samples_channels(&air) || node_sample(land->erosion->input, sampling, &air, out)) &&
           land_sample(land, sampling->spacing, samples, out);
}

/* Reads the land only at the samples within the region, and the input only if some are not. */
static bool sample_region(const ErodedLand *land, const Sampling *sampling, const Samples *samples,
                          float *out) {
    const Erosion *self = land->erosion;
    size_t count = 0, whole = 0;
    float *shares = scratch_take(2 * samples->count, sizeof *shares, land->error);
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
        return sample_eroded(land, sampling, samples, out);

    float *eroded = shares + samples->count;
    Samples own, inner = samples_at_points(points, count);
    if (!merge_take(&own, samples, OWN_CHANNELS, land->error))
        return false;
    memcpy(inner.channels, own.channels, sizeof inner.channels);
    if (!node_sample(self->input, sampling, samples, out) ||
        (count && !land_sample(land, sampling->spacing, &inner, eroded)))
        return false;

    /* Backwards, so that each channel's values spread out to their places in the same array. */
    for (size_t i = samples->count; i-- > 0;) {
        bool inside = shares[i] > 0;
        count -= inside;
        out[i] = inside ? blended(out[i], eroded[count], shares[i]) : out[i];
        for (int channel = CHANNEL_WATER; channel <= CHANNEL_DEPTH; channel++)
            if (own.channels[channel])
                own.channels[channel][i] = inside ? own.channels[channel][count] : 0;
    }
    merge_mix(samples, self->input->channels, &own, shares);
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
    bool ok = entry && (land.erosion->regional ? sample_region : sample_eroded)(&land, sampling,
                                                                                samples, out);
    lru_release(entry);
    return ok;
}

static bool own_rivers(const Node *node, const Sampling *sampling, FeatureKind kind,
                       const Extent *extent, FeatureSink *sink) {
    (void)kind;
    ErodedLand land;
    LruEntry *entry = open_land(node, sampling, true, &land);
    bool ok = entry && land_features(&land, sampling->spacing, extent, sink);
    lru_release(entry);
    return ok;
}

/* In the rim, a region's own rivers follow the blend with the input. */
static bool carry_own(const Passage *passage, const Sampling *sampling, const Anchors *anchors) {
    const Erosion *self = (const Erosion *)passage->node;
    bool in_rim = false;
    for (size_t i = 0; i < anchors->count; i++) {
        anchors->shown[i] = share_at(self, anchors->points[i]);
        in_rim |= anchors->shown[i] < 1;
    }
    const float *input = in_rim ? anchors_sample(anchors, self->input, sampling) : NULL;
    for (size_t i = 0; input && i < anchors->count; i++)
        anchors->heights[i] = blended(input[i], anchors->heights[i], anchors->shown[i]);
    return input || !in_rim;
}

/* The input's rivers show outside the region, and rise and fall with the blend in its rim. */
static bool carry_input(const Passage *passage, const Sampling *sampling, const Anchors *anchors) {
    const Erosion *self = (const Erosion *)passage->node;
    const float *ground = anchors_sample(anchors, passage->node, sampling);
    for (size_t i = 0; ground && i < anchors->count; i++) {
        anchors->shown[i] = 1 - share_at(self, anchors->points[i]);
        anchors->heights[i] = anchors->shown[i] < 1 ? ground[i] : anchors->heights[i];
    }
    return ground != NULL;
}

/* Erosion makes rivers anew, but the input's cells still lie under its ground. */
static bool features(const Node *node, const Sampling *sampling, FeatureKind kind,
                     const Extent *extent, FeatureSink *sink) {
    const Erosion *self = (const Erosion *)node;
    if (kind != FEATURES_RIVERS)
        return node_features(self->input, sampling, kind, extent, sink);
    if (!self->regional)
        return own_rivers(node, sampling, kind, extent, sink);
    Passage own = {node, node, .buries = true, .carry = carry_own, .source = own_rivers};
    Passage input = {node, self->input, .buries = true, .carry = carry_input};
    return features_carry(&own, sampling, kind, extent, sink) &&
           features_carry(&input, sampling, kind, extent, sink);
}

const NodeType erosion_node = {
    .name = "erosion",
    .description = "Carves valleys, rivers and lakes into its input.",
    .size = sizeof(Erosion),
    .keys = KEYS,
    .schema = "{\"dependencies\": {\"x\": [\"size\"], \"y\": [\"size\"], \"cells\": [\"size\"]}}",
    .flat_only = "its valleys are sized in world metres. On a sphere, use landscape",
    .parse = parse,
    .sample = sample,
    .features = features,
};
