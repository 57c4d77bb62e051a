/* Splitting a stream. Its ends' directions give a cubic Hermite curve, with handles as long as a
 * circular arc would need, and the new point is that curve's middle, moved a little aside at
 * random. So a stream wanders at every scale above its own width, and is smooth below it.
 *
 * A meander is made at the one level where the pieces are about a wavelength long: both ends turn
 * one way and the new middle turns the other, which leaves two bends. */
#include "terrain/landscape/stream.h"

#include "terrain/landscape/rough_math.h"

/* Real meanders repeat every 10 to 14 widths (Leopold and Wolman 1960). A wider range
 * starts those of one river at two levels, which makes them irregular. */
static const float SHORTEST_MEANDER = 9, LONGEST_MEANDER = 21;
/* A stream of 1 m3/s meanders below this gradient, and one of 100 below a tenth of it. */
static const float MEANDER_GRADIENT = 0.012f;
/* The tangent of half the turn of a meander's ends: from 28 to 93 degrees. */
static const float LEAST_SWING = 0.25f, MOST_SWING = 1.05f;

/* A piece under SMOOTH_WIDTHS widths long does not wander, and one of STRAIGHT_GRADIENT half as
 * far. */
static const float SMOOTH_WIDTHS = 6, STRAIGHT_GRADIENT = 0.25f;

/* A river wanders twice as far in pieces under this many widths long, round the spurs of its
 * valley. A dry gully wanders by a share. */
static const float SPUR_WIDTHS = 80, GULLY_WANDER = 0.6f;

/* A gully keeps this share of its fall where it crosses a floor. */
static const float LEAST_TOE_FALL = 0.15f;

/* Half of a piece becomes a pool, once the piece is under this many widths long. */
static const float POOL_WIDTHS = 20;

/* A split changes a floor's breadth at random by up to half this share, in basins of more square
 * kilometres than LEAST_BROAD_AREA. */
static const float BREADTH_UNREST = 0.7f, LEAST_BROAD_AREA = 0.005f;

/* See stream_aim_junction. The last piece of a tributary also wanders less. */
static const float GULLY_BEND = 0.35f, RIVER_BEND = 0.65f, JOINING_WANDER = 0.4f;

/* Lakes start on pieces of these lengths in metres, and no steeper than this. */
static const float SHORTEST_LAKE = 500, LONGEST_LAKE = 40000, STEEPEST_LAKE = 0.05f;
/* The chance of a lake at one split, where LOOK_LAKES is 1. */
static const float LAKE_CHANCE = 0.22f;

float meander_wavelength(const StreamEnd *end, float gradient) {
    bool gentle = end->flow >= LEAST_FLOW && gradient * sqrtf(end->flow) < MEANDER_GRADIENT;
    return gentle && end->z > 0
               ? between(SHORTEST_MEANDER, LONGEST_MEANDER, key_share(end->key, 3)) *
                     width_of_flow(end->flow)
               : 0;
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

/* `widths` is the stream's length in widths of its channel. */
static void place_middle(const Stream *stream, const StreamPlace *place, bool swung, float length,
                         float widths, StreamEnd *middle) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    float east = to->x - from->x, south = to->y - from->y;
    float cosine = ((from->east + to->east) * east + (from->south + to->south) * south) / 2;
    float handle = 2 * length * length / (length + MAX(cosine, 0));

    float aside =
        swung || stream->flags & STREAM_SWUNG ? 0 : CLAMP(widths / SMOOTH_WIDTHS - 1, 0, 1);
    aside *= stream->wander * (2 * key_share(middle->key, 1) - 1);
    aside *= stream->flags & STREAM_JOINS ? JOINING_WANDER : 1;
    aside *= stream_is_wet(stream) ? 1 + CLAMP(2 - widths / SPUR_WIDTHS, 0, 1) : GULLY_WANDER;
    /* A steep stream runs straighter. */
    float even_fall = STRAIGHT_GRADIENT * length * place->pixel;
    aside *= even_fall / (even_fall + from->z - to->z);
    /* The two bends of a meander are unequal. */
    float along = swung ? 0.3f * (key_share(middle->key, 1) - 0.5f) : 0;
    float x = east * along + (from->east - to->east) * handle / 8 - south * aside;
    float y = south * along + (from->south - to->south) * handle / 8 + east * aside;
    float scale =
        x * x + y * y > place->stray * place->stray ? place->stray / sqrtf(x * x + y * y) : 1;
    middle->x = from->x + snapped_pixels(east / 2 + x * scale);
    middle->y = from->y + snapped_pixels(south / 2 + y * scale);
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

void stream_split(Stream *stream, const StreamPlace *place, bool swung, Stream *lower) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    const float east = to->x - from->x, south = to->y - from->y, drop = from->z - to->z;
    const float length = sqrtf(east * east + south * south), metres = length * place->pixel;
    const float widths = metres / (channel_width(to) + 1e-3f);
    const uint32_t key = scrambled_key(stream->key);
    const float toe = MIN(stream->toe, 0.9f * metres),
                sloping = MAX(metres - 2 * toe, 0) / (metres - toe + 1e-9f);
    const float sag = stream->sag * between(LEAST_TOE_FALL, 1, sloping);
    StreamEnd middle = {
        .z = MIN(to->z + drop * sag, from->z),
        .area = (from->area + to->area) / 2,
        .flow = (from->flow + to->flow) / 2,
        .key = key,
    };
    /* What is seen of it lies between its ends too. */
    middle.cover = MAX(to->z + to->cover + (drop + from->cover - to->cover) * sag - middle.z, 0);
    place_middle(stream, place, swung, length, widths, &middle);

    uint32_t flags = stream->flags | (swung ? STREAM_SWUNG : 0);
    const uint32_t pools = flags & (STREAM_POOL_ABOVE | STREAM_POOL_BELOW);
    if (widths < POOL_WIDTHS && (pools == STREAM_POOL_ABOVE || pools == STREAM_POOL_BELOW)) {
        middle.z = pools == STREAM_POOL_ABOVE ? from->z : to->z;
        flags ^= pools;
    }
    uint32_t upper_flags = flags & ~(uint32_t)(STREAM_JOINS | STREAM_POOL_BELOW);
    flags &= ~(uint32_t)STREAM_POOL_ABOVE;
    if (flags & STREAM_IN_LAKE) {
        middle.lake = lake_width(stream, length, key);
    } else if (starts_lake(stream, place, metres, key)) {
        middle.z = to->z;
        flags |= STREAM_IN_LAKE;
    } else if (!(flags & STREAM_SWUNG) && middle.flow >= LEAST_FLOW) {
        float wavelength = meander_wavelength(&middle, drop / metres);
        /* Meanders whose level has passed would turn this point alone. */
        middle.meander =
            wavelength < LONGEST_STREAM * (float)M_SQRT1_2 * place->pixel ? wavelength : 0;
    }

    /* A concave profile stays so towards its lower end, and straightens above. */
    const float freedom = CLAMP(widths / SMOOTH_WIDTHS - 1, 0, 1);
    const float jitter =
        0.16f * metres / (metres + 10 * drop) * freedom * (key_share(key, 2) - 0.5f);
    const float bow = freedom * (stream->sag - 0.5f), breadth = stream->breadth;
    *lower = (Stream){middle, *to, 0.5f + 0.75f * bow - jitter / 2, breadth, place->wander, key + 2,
                      flags,  toe};
    stream->toe = MAX(toe - metres / 2, 0);
    stream->to = middle;
    stream->sag = 0.5f + 0.35f * bow + jitter;
    stream->wander = place->wander;
    stream->key = key + 1;
    stream->flags = upper_flags;
    /* A floor follows the gradient only slowly, so that a short level piece does not make a pad. */
    Stream *halves[] = {stream, lower};
    for (int i = 0; middle.area > LEAST_BROAD_AREA && i < 2; i++) {
        float own = stream_breadth(halves[i], place->pixel);
        halves[i]->breadth = CLAMP(own, 0.8f * breadth, 1.2f * breadth) *
                             (1 + BREADTH_UNREST * (key_share(scrambled_key(key), i) - 0.5f));
    }
}
