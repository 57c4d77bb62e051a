/* Splitting a stream. Its ends' directions give a cubic Hermite curve, with handles as long as a
 * circular arc would need, and the new point is that curve's middle, moved a little aside at
 * random. So a stream wanders at every scale above its own width, and is smooth below it.
 *
 * A meander is made at the one level where the pieces are about a wavelength long: both ends turn
 * one way and the new middle turns the other, which leaves two bends. */
#include "terrain/landscape/stream.h"

/* Real meanders repeat every 10 to 14 widths (Leopold and Wolman 1960). */
static const float MEANDER_WIDTHS = 13;
/* A stream of 1 m3/s meanders below this gradient, and one of 100 below a tenth of it. */
static const float MEANDER_GRADIENT = 0.012f;
/* The tangent of half the turn of a meander's ends: from 28 to 93 degrees. */
static const float LEAST_SWING = 0.25f, MOST_SWING = 1.05f;

/* A new point moves aside by up to this share of the piece's length, unless the piece is under
 * SMOOTH_WIDTHS widths long. */
static const float WANDER = 0.14f, SMOOTH_WIDTHS = 6, STRAIGHT_GRADIENT = 0.3f;

/* See stream_aim_junction. The last piece of a tributary also wanders less. */
static const float GULLY_BEND = 0.35f, RIVER_BEND = 0.65f, JOINING_WANDER = 0.3f;

/* Lakes start on pieces of these lengths in metres, and no steeper than this. */
static const float SHORTEST_LAKE = 500, LONGEST_LAKE = 40000, STEEPEST_LAKE = 0.05f;
/* The chance of a lake at one split, where LOOK_LAKES is 1. */
static const float LAKE_CHANCE = 0.22f;

float meander_wavelength(const StreamEnd *end, float gradient) {
    bool gentle = end->flow >= LEAST_FLOW && gradient * sqrtf(end->flow) < MEANDER_GRADIENT;
    return gentle && end->z > 0 ? MEANDER_WIDTHS * width_of_flow(end->flow) : 0;
}

void stream_end_aim(StreamEnd *end, float east, float south) {
    float length = sqrtf(east * east + south * south);
    end->east = length > 0 ? east / length : 1;
    end->south = length > 0 ? south / length : 0;
}

/* A gully bends towards the stream that it joins. A river turns in more squarely, which keeps the
 * two apart however they wander. */
void stream_aim_junction(Stream *stream) {
    StreamEnd *to = &stream->to;
    float east = to->x - stream->from.x, south = to->y - stream->from.y;
    float along = east * to->east + south * to->south;
    float pull = to->flow < LEAST_FLOW ? GULLY_BEND * sqrtf(east * east + south * south)
                                       : -RIVER_BEND * MAX(along, 0);
    stream_end_aim(to, east + pull * to->east, south + pull * to->south);
    stream->flags |= STREAM_JOINS;
}

/* By twice the angle whose tangent is given. */
static void turn(StreamEnd *end, float tangent) {
    float cosine = 1 - tangent * tangent, sine = 2 * tangent;
    stream_end_aim(end, end->east * cosine - end->south * sine,
                   end->east * sine + end->south * cosine);
}

static float swing_of(uint32_t key) {
    return LEAST_SWING + (MOST_SWING - LEAST_SWING) * key_share(key, 0);
}

static bool swing_end(StreamEnd *end, float pixel) {
    /* A doubled piece is about 7 pixels long. */
    if (end->meander < LONGEST_STREAM * M_SQRT1_2 * pixel)
        return false;
    turn(end, swing_of(end->key));
    end->meander = 0;
    return true;
}

bool stream_swing(Stream *stream, float pixel) {
    bool from = swing_end(&stream->from, pixel), to = swing_end(&stream->to, pixel);
    return from && to;
}

/* 0 for a piece so short that it must be smooth, and 1 for one that is free to wander. */
static float freedom_of(const Stream *stream, float metres) {
    return CLAMP(metres / (SMOOTH_WIDTHS * channel_width(&stream->to)) - 1, 0, 1);
}

static void place_middle(const Stream *stream, float pixel, bool swung, StreamEnd *middle) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    float east = to->x - from->x, south = to->y - from->y;
    float length = sqrtf(east * east + south * south);
    float cosine = ((from->east + to->east) * east + (from->south + to->south) * south) / 2;
    float handle = 2 * length * length / (length + MAX(cosine, 0));

    float freedom = swung || stream->flags & STREAM_SWUNG ? 0 : freedom_of(stream, length * pixel);
    freedom *= stream->flags & STREAM_JOINS ? JOINING_WANDER : 1;
    /* A steep stream runs straighter. */
    float gradient = (from->z - to->z) / (length * pixel);
    float aside =
        WANDER / (1 + gradient / STRAIGHT_GRADIENT) * freedom * (2 * key_share(middle->key, 1) - 1);
    /* The two bends of a meander are unequal. */
    float along = 0.5f + (swung ? 0.3f * (key_share(middle->key, 1) - 0.5f) : 0);
    float x = east * along + (from->east - to->east) * handle / 8 - south * aside;
    float y = south * along + (from->south - to->south) * handle / 8 + east * aside;
    middle->x = from->x + snapped_pixels(x);
    middle->y = from->y + snapped_pixels(y);
    if (swung) {
        stream_end_aim(middle, east, south);
        turn(middle, -swing_of(middle->key));
    } else {
        stream_end_aim(middle, 1.5f * east - (from->east + to->east) * handle / 4,
                       1.5f * south - (from->south + to->south) * handle / 4);
    }
}

/* A lake is widest between its ends, and its width wanders. */
static float lake_width(const Stream *stream, float length, uint32_t key) {
    float from = stream->from.lake, to = stream->to.lake;
    if (from == 0 && to == 0)
        return length * (0.08f + 0.16f * key_share(key, 2));
    float mean = sqrtf((from * from + to * to) / 2);
    return mean + MIN(mean, length / 4) * (key_share(key, 2) - 0.5f);
}

static bool starts_lake(const Stream *stream, const StreamPlace *place, float metres,
                        uint32_t key) {
    return key_share(key, 3) < LAKE_CHANCE * place->lake_chance && stream_is_wet(stream) &&
           stream->to.z > 2 && metres > SHORTEST_LAKE && metres < LONGEST_LAKE &&
           metres > 40 * channel_width(&stream->to) &&
           stream->from.z - stream->to.z < STEEPEST_LAKE * metres;
}

void stream_split(const Stream *stream, const StreamPlace *place, bool swung, Stream halves[2]) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    float east = to->x - from->x, south = to->y - from->y, drop = from->z - to->z;
    float length = sqrtf(east * east + south * south), metres = length * place->pixel;
    uint32_t key = scrambled_key(stream->key);
    StreamEnd middle = {
        .z = MIN(to->z + drop * stream->sag, from->z),
        .area = (from->area + to->area) / 2,
        .flow = (from->flow + to->flow) / 2,
        .key = key,
    };
    place_middle(stream, place->pixel, swung, &middle);

    uint32_t flags = stream->flags | (swung ? STREAM_SWUNG : 0),
             upper_flags = flags & ~(uint32_t)STREAM_JOINS;
    if (flags & STREAM_IN_LAKE) {
        middle.lake = lake_width(stream, length, key);
    } else if (starts_lake(stream, place, metres, key)) {
        middle.z = from->z;
        upper_flags |= STREAM_IN_LAKE;
    } else if (!(flags & STREAM_SWUNG)) {
        float wavelength = meander_wavelength(&middle, drop / metres);
        /* Meanders whose level has passed would turn this point alone. */
        middle.meander = wavelength < LONGEST_STREAM * M_SQRT1_2 * place->pixel ? wavelength : 0;
    }

    /* A concave profile stays so towards its lower end, and straightens above. */
    float freedom = freedom_of(stream, metres);
    float jitter = 0.16f / (1 + 3 * drop / metres / STRAIGHT_GRADIENT) * freedom *
                   (key_share(key, 2) - 0.5f),
          bow = freedom * (stream->sag - 0.5f);
    halves[0] = (Stream){*from,   middle,     0.5f + 0.35f * bow + jitter, stream->gentleness,
                         key + 1, upper_flags};
    halves[1] =
        (Stream){middle, *to, 0.5f + 0.75f * bow - jitter / 2, stream->gentleness, key + 2, flags};
    /* A floor follows the gradient only slowly, so that a short level piece does not make a pad. */
    for (int i = 0; i < 2; i++) {
        float own = stream_gentleness(&halves[i], place->pixel);
        halves[i].gentleness = CLAMP(own, 0.75f * stream->gentleness, 1.25f * stream->gentleness);
    }
}
