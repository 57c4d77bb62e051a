/* Each judge reads heights along sixteen rays from its sample, and looks for the shape that defines
 * its landform: walls on two opposite rays and none between them for a valley, a fall on every ray
 * for a summit. A score is a product of factors, each near 1 for a fine example. */
#include "terrain/places/judges.h"

#include "terrain/landscape/rough_math.h"

/* Opposite rays are AXES apart, and square ones half of that. */
enum { RAYS = 16, AXES = RAYS / 2 };

/* The cosine of each ray's angle, in 256ths. */
static const int RAY_COSINES[RAYS] = {256,  237,  181,  98,  0, -98, -181, -237,
                                      -256, -237, -181, -98, 0, 98,  181,  237};

/* The index of the sample `steps` along a ray, which may be negative. */
static int along(const Glimpse *glimpse, int at, int ray, int steps) {
    int east = RAY_COSINES[ray % RAYS] * steps, south = RAY_COSINES[(ray + 12) % RAYS] * steps;
    return at + ((south + 128) >> 8) * glimpse->side + ((east + 128) >> 8);
}

static float rise(const Glimpse *glimpse, int at, int ray, int steps) {
    return glimpse->heights[along(glimpse, at, ray, steps)] - glimpse->heights[at];
}

/* The lesser and the greater of the rises on a ray and on its opposite. */
static float lesser_rise(const Glimpse *glimpse, int at, int ray, int steps) {
    return MIN(rise(glimpse, at, ray, steps), rise(glimpse, at, ray, -steps));
}

static float greater_rise(const Glimpse *glimpse, int at, int ray, int steps) {
    return MAX(rise(glimpse, at, ray, steps), rise(glimpse, at, ray, -steps));
}

/* The height of the lower of the two walls that stand within `reach` on a ray and its opposite. */
static float lesser_wall(const Glimpse *glimpse, int at, int ray, int reach) {
    float ahead = 0, behind = 0;
    for (int steps = reach / 4; steps <= reach; steps += reach / 4) {
        ahead = MAX(ahead, glimpse->heights[along(glimpse, at, ray, steps)]);
        behind = MAX(behind, glimpse->heights[along(glimpse, at, ray, -steps)]);
    }
    return MIN(ahead, behind);
}

static float gradient_of(const Glimpse *glimpse, float height, int steps) {
    return height / ((float)steps * glimpse->spacing);
}

/* How far the ground has fallen on a ring. */
typedef struct {
    float least, mean, most;
} Falls;

static Falls falls_on_ring(const Glimpse *glimpse, int at, int steps) {
    Falls falls = {INFINITY, 0, -INFINITY};
    for (int ray = 0; ray < RAYS; ray++) {
        float fall = -rise(glimpse, at, ray, steps);
        falls = (Falls){MIN(falls.least, fall), falls.mean + fall / RAYS, MAX(falls.most, fall)};
    }
    return falls;
}

static bool is_summit(const Glimpse *glimpse, int at) {
    for (int ray = 0; ray < RAYS; ray += 2)
        if (rise(glimpse, at, ray, 1) > 0)
            return false;
    return true;
}

static float sea_on_ring(const Glimpse *glimpse, int at, int steps) {
    int count = 0;
    for (int ray = 0; ray < RAYS; ray++)
        count += glimpse->heights[along(glimpse, at, ray, steps)] <= 0;
    return (float)count / RAYS;
}

/* The share of the samples within `steps` each way that are of a landform. */
static float share_around(const Glimpse *glimpse, int at, Landform kind, int steps) {
    int count = 0;
    for (int y = -steps; y <= steps; y++)
        for (int x = -steps; x <= steps; x++)
            count += glimpse->landforms[at + y * glimpse->side + x] == (float)kind;
    return (float)count / (float)((2 * steps + 1) * (2 * steps + 1));
}

/* A pyramid: steep all round, far down, and with nothing higher near it. */
static float judge_alpine(const Glimpse *glimpse, int at) {
    if (!is_summit(glimpse, at))
        return 0;
    Falls near = falls_on_ring(glimpse, at, 4), far = falls_on_ring(glimpse, at, 16);
    float steepness = gradient_of(glimpse, MAX(near.mean, 0), 4);
    float sharpness = gradient_of(glimpse, falls_on_ring(glimpse, at, 1).mean, 1);
    /* What is much steeper than scree is a crag, and no mountain. */
    return MIN(steepness / 0.45f, 1) * ramp(sharpness, 0.1f, 0.4f) *
           (0.2f + ramp(steepness, 0.9f, 0.6f)) * gradient_of(glimpse, far.mean + far.least, 16) /
           0.45f;
}

/* A U: at a third of the way to its walls, a V would have a third of their height. */
static float judge_glacial(const Glimpse *glimpse, int at) {
    float best = 0;
    for (int ray = 0; ray < AXES && glimpse->heights[at] > 0; ray++)
        for (int steps = 9; steps <= 21; steps += 6) {
            float wall = lesser_rise(glimpse, at, ray, steps);
            if (wall <= 0)
                continue;
            Falls near = falls_on_ring(glimpse, at, steps / 3);
            float floor = MAX(near.most, -near.least);
            float ends = MAX(greater_rise(glimpse, at, ray + AXES / 2, steps),
                             -lesser_rise(glimpse, at, ray + AXES / 2, steps));
            best = MAX(best, gradient_of(glimpse, wall, steps) / 0.35f * sqrtf(wall / 500) *
                                 ramp(floor / wall, 0.25f, 0) * ramp(ends / wall, 0.8f, 0.1f));
        }
    /* A lake is level whatever lies under it. */
    return best * (1 - 0.7f * glimpse->water[at]);
}

/* Deep water that runs on both ways, with high land on both sides all along it. */
static float judge_fjord(const Glimpse *glimpse, int at) {
    enum { HALF_LENGTH = 16, STRIDE = 8, HALF_WIDTH = 16 };
    const float depth = -glimpse->heights[at];
    /* A hole beside the shore is not its floor. */
    const float shallowest = depth > 0 ? depth + MIN(falls_on_ring(glimpse, at, 1).least, 0) : 0;
    float best = 0;
    for (int ray = 0; ray < AXES && shallowest > 0; ray++) {
        int wet = 0;
        for (int steps = 4; steps <= JUDGE_REACH; steps += 4)
            wet += greater_rise(glimpse, at, ray + AXES / 2, steps) < depth;
        float walls = 0, own = 0;
        for (int steps = -HALF_LENGTH; wet && steps <= HALF_LENGTH; steps += STRIDE) {
            int middle = along(glimpse, at, ray + AXES / 2, steps);
            float wall = lesser_wall(glimpse, middle, ray, HALF_WIDTH);
            walls += sqrtf(wall / 600) / 5;
            own = steps == 0 ? wall : own;
        }
        best = MAX(best, walls * walls * sqrtf(own / 600) * (float)wet / 6 * shallowest /
                             (shallowest + 100));
    }
    return best;
}

/* A dome, among others: at a third of the way out, a cone would have made a third of its fall. */
static float judge_hills(const Glimpse *glimpse, int at) {
    if (!is_summit(glimpse, at))
        return 0;
    Falls near = falls_on_ring(glimpse, at, 2), far = falls_on_ring(glimpse, at, 6);
    Falls country = falls_on_ring(glimpse, at, JUDGE_REACH);
    if (far.least <= 0)
        return 0;
    /* A knob on a plain has level ground round it, and a spur has a mountainside. */
    float rolling = gradient_of(glimpse, country.most - country.least, JUDGE_REACH);
    return MIN(gradient_of(glimpse, far.mean + far.least, 6) / 0.25f, 1.2f) *
           ramp(near.mean / far.mean, 0.3f, 0.1f) * (0.1f + ramp(rolling, 0.02f, 0.08f)) *
           (0.2f + ramp(rolling, 0.3f, 0.1f)) *
           share_around(glimpse, at, LANDFORM_HILLS, JUDGE_REACH);
}

/* A ridge that keeps its height for a long way, with a valley and another ridge on either side, on
 * ground that varies more across than along. The spacing is a sixteenth of the way from ridge to
 * ridge. */
static float judge_folds(const Glimpse *glimpse, int at) {
    enum { TO_VALLEY = 7, TO_RIDGE = 16, HALF_LENGTH = 16, STRIDE = 4 };
    float best = 0;
    for (int ray = 0; ray < AXES; ray++) {
        if (greater_rise(glimpse, at, ray, 1) > 0)
            continue;
        float least = INFINITY, sum = 0, beyond = 0, across = 0, lengthwise = 0;
        for (int steps = -HALF_LENGTH; steps <= HALF_LENGTH; steps += STRIDE) {
            int crest = along(glimpse, at, ray + AXES / 2, steps);
            float height = -greater_rise(glimpse, crest, ray, TO_VALLEY);
            least = MIN(least, height);
            sum += height;
            for (int side = -1; side <= 1; side += 2)
                beyond += rise(glimpse, crest, ray, side * TO_RIDGE) -
                          rise(glimpse, crest, ray, side * TO_VALLEY);
            for (int out = -TO_RIDGE; out <= TO_RIDGE; out += TO_RIDGE / 2) {
                const int from = along(glimpse, crest, ray, out);
                across += fabsf(rise(glimpse, from, ray, out > 0 ? -TO_VALLEY : TO_VALLEY));
                lengthwise +=
                    fabsf(rise(glimpse, from, ray + AXES / 2, steps > 0 ? -TO_VALLEY : TO_VALLEY));
            }
        }
        const int count = 2 * HALF_LENGTH / STRIDE + 1;
        if (sum > 0)
            best = MAX(best, gradient_of(glimpse, sum / count + least / 2, TO_VALLEY) / 0.1f *
                                 ramp(beyond / (2 * sum), -0.3f, 0.8f) *
                                 ramp(across / (lengthwise + 1), 1, 3));
    }
    return best;
}

/* The bottom of a deep cut, with level ground beyond both of its rims. */
static float judge_canyon(const Glimpse *glimpse, int at) {
    enum { TOP = 3 }; /* the radius of the ground that must be level */
    float best = 0;
    for (int ray = 0; ray < AXES && glimpse->heights[at] > 0; ray++) {
        if (lesser_rise(glimpse, at, ray, 1) < 0)
            continue;
        for (int steps = 6; steps + TOP <= JUDGE_REACH; steps += 5) {
            float depth = lesser_rise(glimpse, at, ray, steps), uneven = 0;
            if (depth <= 0)
                continue;
            float size = sqrtf(gradient_of(glimpse, depth, steps - TOP) / 0.4f * depth / 400);
            for (int side = -1; side <= 1 && size > best; side += 2) {
                Falls top = falls_on_ring(glimpse, along(glimpse, at, ray, side * steps), TOP);
                uneven += top.most - top.least;
            }
            float level = ramp(uneven / depth, 0.9f, 0);
            best = MAX(best, size * (0.02f + 0.98f * level * level));
        }
    }
    return best;
}

/* A crest with a short, steep face on one side and a long, gentle one on the other. */
static float judge_dunes(const Glimpse *glimpse, int at) {
    float best = 0;
    for (int ray = 0; ray < RAYS; ray++) {
        if (greater_rise(glimpse, at, ray, 1) > 0)
            continue;
        float lee = gradient_of(glimpse, -rise(glimpse, at, ray, 4), 4);
        float windward = gradient_of(glimpse, -rise(glimpse, at, ray, -12), 12);
        if (lee > 0 && windward > 0)
            best = MAX(best, lee / 0.6f * MIN(windward / 0.2f, 1));
    }
    if (best == 0)
        return 0;
    /* Its neighbours should have such faces too. */
    int steep = 0;
    for (int ray = 0; ray < RAYS; ray++)
        for (int steps = 8; steps < JUDGE_REACH; steps += 5) {
            int there = along(glimpse, at, ray, steps);
            float east = rise(glimpse, there, 0, 1), south = rise(glimpse, there, AXES / 2, 1);
            steep += gradient_of(glimpse, sqrtf(east * east + south * south), 1) > 0.35f;
        }
    return best * (0.05f + (float)steep / RAYS);
}

/* A cone, which falls far and evenly on every side. */
static float judge_volcano(const Glimpse *glimpse, int at) {
    if (!is_summit(glimpse, at))
        return 0;
    Falls falls = falls_on_ring(glimpse, at, 12);
    if (falls.least <= 0)
        return 0;
    return gradient_of(glimpse, falls.least, 12) / 0.15f * falls.least / falls.most *
           sqrtf(falls.least / 1500);
}

/* Dry, level ground beside a river. A winding one crosses the rings more often. */
static float judge_floodplain(const Glimpse *glimpse, int at) {
    if (glimpse->heights[at] <= 0)
        return 0;
    float bank = 0, water = 0;
    for (int ray = 0; ray < RAYS; ray++) {
        if (glimpse->water[along(glimpse, at, ray, 1)] > 0)
            return 0;
        bank = MAX(bank, glimpse->water[along(glimpse, at, ray, 4)]);
        for (int steps = 8; steps <= JUDGE_REACH; steps += 8)
            water += glimpse->water[along(glimpse, at, ray, steps)] / (3 * RAYS);
    }
    Falls near = falls_on_ring(glimpse, at, 3), far = falls_on_ring(glimpse, at, 10);
    float tilt = gradient_of(glimpse, near.most - near.least, 6) +
                 gradient_of(glimpse, far.most - far.least, 20);
    return bank * 0.005f / (0.005f + tilt) * (0.2f + ramp(water, 0, 0.15f)) *
           ramp(water, 0.5f, 0.25f) * (1 - sea_on_ring(glimpse, at, JUDGE_REACH));
}

/* The channels that leave a square round a sample, no higher than it. A tributary is higher. */
static int channels_leaving(const Glimpse *glimpse, int middle, int steps) {
    const int turns[] = {1, glimpse->side, -1, -glimpse->side};
    int count = 0, at = middle - steps * glimpse->side - steps;
    bool counted = false;
    /* The first lap only finds out whether the corner is within a channel. */
    for (int i = 0; i < 16 * steps; at += turns[i / (2 * steps) % 4], i++) {
        bool wet = glimpse->water[at] >= 0.5f;
        bool leaves = wet && glimpse->heights[at] <= glimpse->heights[middle];
        count += leaves && !counted && i >= 8 * steps;
        counted = leaves || (wet && counted);
    }
    return count;
}

/* A river where it forks, with land all round. */
static float judge_delta(const Glimpse *glimpse, int at) {
    if (glimpse->heights[at] <= 0)
        return 0;
    float score = 0.01f + glimpse->water[at];
    for (int steps = 6; steps <= JUDGE_REACH; steps += 6)
        score *= channels_leaving(glimpse, at, steps) >= 2 ? 1 : 0.4f;
    return score * sqrtf(sqrtf(glimpse->spacing / 200)) *
           (1 - 0.9f * sea_on_ring(glimpse, at, JUDGE_REACH));
}

/* From 0 to 1: how far a sample is on a shore that faces open water. */
static float open_shore(const Glimpse *glimpse, int at) {
    if (glimpse->heights[at] <= 0 || sea_on_ring(glimpse, at, 1) == 0)
        return 0;
    float sea = (sea_on_ring(glimpse, at, 6) + sea_on_ring(glimpse, at, 18)) / 2;
    return 0.01f + ramp(sea, 0.1f, 0.45f) * ramp(sea, 0.9f, 0.6f);
}

static float approach_beach(const Glimpse *glimpse, int at) {
    float shore = open_shore(glimpse, at);
    return shore == 0 ? 0 : shore * (0.05f + share_around(glimpse, at, LANDFORM_BEACH, 3));
}

static float approach_cliff(const Glimpse *glimpse, int at) {
    float shore = open_shore(glimpse, at);
    if (shore == 0)
        return 0;
    float behind = glimpse->heights[at] - falls_on_ring(glimpse, at, 1).least;
    return shore * behind * (0.05f + share_around(glimpse, at, LANDFORM_CLIFF, 3));
}

/* Wide, gentle sand, near the water. */
static float judge_beach(const Glimpse *glimpse, int at) {
    if (glimpse->heights[at] <= 0 || sea_on_ring(glimpse, at, 4) == 0)
        return 0;
    Falls falls = falls_on_ring(glimpse, at, 3);
    float gradient = gradient_of(glimpse, falls.most - falls.least, 6);
    return share_around(glimpse, at, LANDFORM_BEACH, 1) *
           share_around(glimpse, at, LANDFORM_BEACH, 6) * ramp(gradient, 0.15f, 0.05f) *
           (0.3f + ramp(gradient, 0.005f, 0.025f)) *
           ramp(sea_on_ring(glimpse, at, 7), 0.05f, 0.3f) *
           ramp(sea_on_ring(glimpse, at, JUDGE_REACH), 0, 0.4f);
}

/* The middle of a tall face, with the sea at its foot. */
static float judge_cliff(const Glimpse *glimpse, int at) {
    if (glimpse->heights[at] <= 0 || sea_on_ring(glimpse, at, 5) == 0)
        return 0;
    Falls falls = falls_on_ring(glimpse, at, 3);
    return MIN(MIN(falls.most, glimpse->heights[at]), -falls.least) / 25 *
           share_around(glimpse, at, LANDFORM_CLIFF, 1) *
           ramp(sea_on_ring(glimpse, at, JUDGE_REACH), 0, 0.4f);
}

// clang-format off
const Criteria CRITERIA[LANDFORM_END] = {
    /*                                         spacing steps span choice */
    [LANDFORM_ALPINE] =     {judge_alpine,     120,    0,    120, 20, .settling = SETTLE_HIGHEST},
    [LANDFORM_GLACIAL] =    {judge_glacial,    100,    0,    160, 20, .needs_water = true},
    [LANDFORM_FJORD] =      {judge_fjord,      200,    0,    200, 24, .settling = SETTLE_LOWEST},
    [LANDFORM_HILLS] =      {judge_hills,      35,     0,    160, 20, .settling = SETTLE_HIGHEST},
    [LANDFORM_FOLDS] =      {judge_folds,      0,      16,   160, 24, .settling = SETTLE_HIGHEST},
    [LANDFORM_CANYON] =     {judge_canyon,     140,    0,    110, 20, .settling = SETTLE_LOWEST},
    [LANDFORM_DUNES] =      {judge_dunes,      0,      24,   200, 16, .settling = SETTLE_HIGHEST},
    [LANDFORM_VOLCANO] =    {judge_volcano,    0,      48,   64,  4,  .settling = SETTLE_HIGHEST},
    [LANDFORM_FLOODPLAIN] = {judge_floodplain, 0,      4,    220, 12, .needs_water = true},
    [LANDFORM_DELTA] =      {judge_delta,      0,      3,    450, 1,   .needs_water = true},
    [LANDFORM_BEACH] =      {judge_beach,      6,      0,    200, 10, .approach = approach_beach},
    [LANDFORM_CLIFF] =      {judge_cliff,      6,      0,    200, 10, .settling = SETTLE_STEEPEST, .approach = approach_cliff},
};
// clang-format on
