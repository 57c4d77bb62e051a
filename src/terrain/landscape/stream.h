/* A short piece of a stream: a few pixels long at its level, and straight there. The next level
 * doubles it and splits it along a curve. A point never moves once it is made, and a new point lies
 * between its neighbours in height, so streams drain at every level. */
#pragma once

#include "terrain/landscape/landscape.h"

/* In pixels. No piece is longer than LONGEST_STREAM, and its new points stay within STREAM_STRAY of
 * its chord, once it is doubled. It shapes the ground out to VALLEY_REACH. */
enum { LONGEST_STREAM = 7, STREAM_STRAY = 5, VALLEY_REACH = 5 };

/* Basins from this many metres long to that held a glacier. */
#define SMALLEST_TROUGH 1000.0f
#define WHOLE_TROUGH 6000.0f

/* Cubic metres a second. A stream with less is a dry gully. */
#define LEAST_FLOW 0.04f

/* In square kilometres: the least basin whose dry valley has a floor. */
#define LEAST_FLOORED_AREA 0.06f

typedef struct {
    float x, y;        /* in pixels from a plot's corner, in steps that doubling keeps exact */
    float z;           /* the water's surface */
    float cover;       /* metres from there up to the ground that this level shows */
    float east, south; /* the direction of flow, of length 1 */
    float area;        /* that drains here, in square kilometres */
    float flow;        /* in cubic metres a second */
    float lake;        /* half the width of a lake here, in pixels; 0 for none */
    /* The wavelength in metres of the meanders that will start here; 0 for none. Every stream that
     * meets at a point has the same, so they all turn together and do not cross. */
    float meander;
    uint32_t key; /* likewise shared */
} StreamEnd;

enum {
    STREAM_NEW = 1,      /* born at this level */
    STREAM_MOUTH = 2,    /* it is new, and the last of its tree */
    STREAM_SOAKS = 4,    /* likewise, and it ends on a floor, short of the river */
    STREAM_JOINS = 8,    /* it is the last piece of a tributary */
    STREAM_IN_LAKE = 16, /* its surface is level */
    STREAM_SWUNG = 32,   /* it is a bend of a meander, and takes no other */

    /* Another river may join at this end, so it is still to get a level pool there. On a slope, the
     * one that joins would meet water higher than its own. */
    STREAM_POOL_ABOVE = 64,
    STREAM_POOL_BELOW = 128,
};

typedef struct {
    StreamEnd from, to;
    float sag;     /* the height of its middle, from 0 at `to` to 1 at `from` */
    float breadth; /* of its floor, as a share of LOOK_FLOOR: see stream_breadth */
    float wander;  /* see stream_wander */
    uint32_t key, flags;
    float toe; /* the metres at its lower end that cross another stream's floor, and are level */
} Stream;

/* Positions are multiples of 1/256 pixel, so that sums of them are exact in every plot. */
static inline float snapped_pixels(float pixels) {
    return rintf(pixels * 256) / 256;
}

static inline uint32_t scrambled_key(uint32_t key) {
    key = (key ^ key >> 16) * 0x7feb352du;
    key = (key ^ key >> 15) * 0x846ca68bu;
    return key ^ key >> 16;
}

/* One of a key's four bytes, from 0 to 1. */
static inline float key_share(uint32_t key, int byte) {
    return (float)(key >> 8 * byte & 255) * (1 / 255.0f);
}

/* Metres from bank to bank. Rivers on Earth are about 8 m wide for each root of their flow. */
static inline float width_of_flow(float flow) {
    return 8 * sqrtf(flow);
}

/* A dry bed is as wide as the floods of this many cubic metres a second from a square kilometre. */
static inline float channel_width(const StreamEnd *end) {
    const float flood_runoff = 0.002f;
    return width_of_flow(MAX(end->flow, end->area * flood_runoff));
}

static inline bool stream_is_wet(const Stream *stream) {
    return stream->from.flow >= LEAST_FLOW;
}

/* Whether any part of it is. */
static inline bool stream_is_river(const Stream *stream) {
    return stream->to.flow >= LEAST_FLOW;
}

/* The smallest river that a map shows, where its pixels are this many ground metres across. */
static inline float least_shown_flow(float pixel) {
    const float at_one_kilometre = 5, most = 6000;
    float kilometres = pixel / 1000;
    return CLAMP(at_one_kilometre * kilometres * sqrtf(kilometres), LEAST_FLOW, most);
}

/* Floors widen with the area to the power 3/8, from 1 at 100 square kilometres. */
static inline float gentle_breadth(const Stream *stream) {
    float root = sqrtf(sqrtf((stream->from.area + stream->to.area) / 200));
    return root * sqrtf(root);
}

/* A steep stream's is narrower: by half at a gradient of 2.5%. */
static inline float stream_breadth(const Stream *stream, float pixel) {
    float east = stream->to.x - stream->from.x, south = stream->to.y - stream->from.y;
    float even_fall = 0.025f * pixel * sqrtf(east * east + south * south);
    return gentle_breadth(stream) * even_fall / (even_fall + stream->from.z - stream->to.z + 1e-9f);
}

/* For StreamEnd.meander, from the gradient of the stream below the point. */
float meander_wavelength(const StreamEnd *end, float gradient);

/* The share of its length by which a stream's middle may move aside. It cannot move far into steep
 * walls, and ice has straightened the valleys that it filled. */
static inline float stream_wander(float gradient, float iced) {
    const float most = 0.31f, straightening = 0.7f, halving_gradient = 0.2f;
    return most * (1 - straightening * iced) / (1 + gradient / halving_gradient);
}

/* Sets the direction of an end to that of a vector. */
static inline void stream_end_aim(StreamEnd *end, float east, float south) {
    float square = east * east + south * south, scale = 1 / sqrtf(square + 1e-20f);
    end->east = square > 0 ? east * scale : 1;
    end->south = south * scale;
}

/* Aims the lower end of a tributary, which has the direction of the stream that it joins. */
void stream_aim_junction(Stream *stream);

/* What a level needs to split a stream, from where it lies. */
typedef struct {
    float pixel;       /* ground metres */
    float stray;       /* the most pixels that the new point may lie from the middle */
    float wander;      /* for the halves */
    float lake_chance; /* LOOK_LAKES */
} StreamPlace;

/* Turns the ends whose meanders start at this level. True if both did. */
bool stream_swing(Stream *stream, float pixel);

/* Leaves the upper half in place. `swung` is what stream_swing gave, at a stream's first split of a
 * level. */
void stream_split(Stream *stream, const StreamPlace *place, bool swung, Stream *lower);
