/* Midpoint displacement with headings. Each end of a reach has a heading, so a new point can lie on
 * the smooth curve between them. It is then turned aside at random, more on plains than in
 * mountains. Once a reach is about 20 river widths long, it becomes one whole meander, and after
 * that is only smoothed. */
#include "terrain/erosion/reach.h"

#include <string.h>

/* The most that a half turns from its chord, in radians. */
static const float SHARPEST_TURN = 0.58f;

/* In square kilometres. A map shows a river from SHOWN_CATCHMENT times the pixel's side in
 * kilometres to the power 1.5, which keeps about as many rivers on a tile at every zoom. The limits
 * keep the smallest brooks off the map, and the largest rivers always on it. */
static const float SHOWN_CATCHMENT = 500, SMALLEST_SHOWN = 3, ALWAYS_SHOWN = 8e5f;

/* With `lakes` at 1, one split in this many makes a lake, if the reach suits one. */
static const float SPLITS_PER_LAKE = 150;

/* It suits one if a pixel is within these metres, which gives lakes from ponds to 20 km wide; if a
 * pixel is within these many river widths; and if the river is no steeper than this. */
static const float SMALLEST_LAKE_PIXEL = 60, LARGEST_LAKE_PIXEL = 6000;
static const float FEWEST_WIDTHS = 3, MOST_WIDTHS = 60, STEEPEST_LAKE = 0.015f;

/* A stream's freedom to wander is 1 on level ground, and a half at a slope of 1 in this. */
static const float HALF_FREEDOM_RUN = 60;

/* In radians: the most random turn of the chords at a new point, and of the heading there. Freedom
 * adds the second number of each. */
static const float TURN = 0.24f, FREE_TURN = 0.2f, VEER = 0.25f, FREE_VEER = 0.25f;

/* In river widths: a reach shorter than this becomes a meander. */
static const Spread MEANDER_LENGTH = {22, 9};

/* In radians: how far a meander swings from its chord. The ends and the middle vary by a factor. */
static const float MEANDER_SWING = 1.15f;
static const Spread END_SWING = {0.85f, 0.6f}, MIDDLE_SWING = {0.9f, 0.6f};

/* The share of a reach's drop that is left below its middle. A tributary is steepest near its
 * spring. */
static const Spread LOWER_DROP = {0.5f, 0.06f}, TRIBUTARY_LOWER_DROP = {0.42f, 0.06f};

float least_shown_catchment(int level) {
    float kilometres = (float)(pixel_metres(level) / METRES_PER_KILOMETRE);
    return CLAMP(SHOWN_CATCHMENT * kilometres * sqrtf(kilometres), SMALLEST_SHOWN, ALWAYS_SHOWN);
}

/* Now and then, the lower half of a gentle reach is a lake. */
static bool forms_lake(const Erosion *erosion, const Reach *reach, float pixel, float length) {
    if (scramble(reach->key + 3) >> 8 >= (uint32_t)(erosion->lakes * (0x1p24f / SPLITS_PER_LAKE)))
        return false;
    float width = river_width(erosion, reach->from.catchment);
    return pixel > SMALLEST_LAKE_PIXEL && pixel < LARGEST_LAKE_PIXEL &&
           width < pixel / FEWEST_WIDTHS && width > pixel / MOST_WIDTHS &&
           reach->to.z > LOWEST_INLAND && reach->from.z - reach->to.z < STEEPEST_LAKE * length &&
           !(reach->flags & (REACH_WHOLE | REACH_LAKE));
}

/* Random, yet the same for both reaches that meet at a point, since they share its height. */
static float swing_at(const ReachEnd *end) {
    uint32_t bits;
    memcpy(&bits, &end->z, sizeof bits);
    return draw_byte(END_SWING, scramble(bits), 0);
}

void reach_split(const Erosion *erosion, float pixel, const Reach *reach, Reach halves[2]) {
    ReachEnd from = reach->from, to = reach->to;
    uint32_t key = reach->key, flags = reach->flags & ~(uint32_t)REACH_WHOLE;
    float east = to.x - from.x, south = to.y - from.y, drop = from.z - to.z;
    float length = sqrtf(east * east + south * south) * pixel;
    /* The turn from the chord to the new point, and the heading there, on a smooth curve. */
    float turn = (from.heading - to.heading) / 4, heading = -(from.heading + to.heading) / 4;

    if (!(flags & REACH_MEANDERED)) {
        float freedom = length / (length + HALF_FREEDOM_RUN * drop);
        turn += (TURN + FREE_TURN * freedom) * signed_byte(key, 0);
        heading += (VEER + FREE_VEER * freedom) * signed_byte(key, 1);
        if (length < draw_byte(MEANDER_LENGTH, key, 2) * river_width(erosion, from.catchment)) {
            /* Swinging both ends one way and the middle the other makes one whole meander. */
            float swing = MEANDER_SWING * erosion->meanders * freedom;
            from.heading -= swing * swing_at(&from);
            to.heading -= swing * swing_at(&to);
            heading += swing * draw_byte(MIDDLE_SWING, key, 3);
            flags |= REACH_MEANDERED;
        }
    }
    turn = CLAMP(turn, -SHARPEST_TURN, SHARPEST_TURN);
    float aside = (turn + turn * turn * turn / 3) / 2; /* half its tangent */
    float share = draw_byte(reach->flags & REACH_WHOLE ? TRIBUTARY_LOWER_DROP : LOWER_DROP, key, 2);
    bool lake = forms_lake(erosion, reach, pixel, length);
    ReachEnd middle = {
        from.x + snapped(east / 2 - aside * south), from.y + snapped(south / 2 + aside * east),
        lake ? to.z : to.z + share * drop, (from.catchment + to.catchment) / 2, heading - turn};
    from.heading -= turn;
    to.heading += turn;
    halves[0] = (Reach){from, middle, scramble(key + 1), flags};
    middle.heading = heading + turn;
    flags = (flags & ~(uint32_t)REACH_HEAD) | REACH_FREE | (lake ? REACH_LAKE | REACH_FLOODS : 0);
    halves[1] = (Reach){middle, to, scramble(key + 2), flags};
}
