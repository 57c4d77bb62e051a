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
    return gradient_of(glimpse, MAX(near.mean, 0), 4) / 0.6f *
           gradient_of(glimpse, far.mean + far.least / 2, 16) / 0.6f;
}

/* A U: at a third of the way to its walls, a V would have a third of their height. */
static float judge_glacial(const Glimpse *glimpse, int at) {
    float best = 0;
    for (int ray = 0; ray < AXES && glimpse->heights[at] > 0; ray++)
        for (int steps = 9; steps <= 21; steps += 6) {
            float wall = lesser_rise(glimpse, at, ray, steps);
            if (wall <= 0)
                continue;
            float floor = MAX(greater_rise(glimpse, at, ray, steps / 3),
                              -lesser_rise(glimpse, at, ray, steps / 3));
            float ends = MAX(greater_rise(glimpse, at, ray + AXES / 2, steps),
                             -lesser_rise(glimpse, at, ray + AXES / 2, steps));
            best = MAX(best, gradient_of(glimpse, wall, steps) / 0.35f * sqrtf(wall / 500) *
                                 ramp(floor / wall, 0.33f, 0.03f) * ramp(ends / wall, 0.8f, 0.1f));
        }
    /* A lake is level whatever lies under it. */
    return best * (1 - 0.7f * glimpse->water[at]);
}

/* Deep water that runs on both ways, between high land on both sides. */
static float judge_fjord(const Glimpse *glimpse, int at) {
    const float depth = -glimpse->heights[at];
    float best = 0;
    for (int ray = 0; ray < AXES && depth > 0; ray++) {
        int wet = 0;
        for (int steps = 4; steps <= JUDGE_REACH; steps += 4)
            wet += greater_rise(glimpse, at, ray + AXES / 2, steps) < depth;
        for (int steps = 6; wet && steps <= JUDGE_REACH; steps += 6) {
            float wall = lesser_rise(glimpse, at, ray, steps) - depth;
            if (wall > 0)
                best = MAX(best, sqrtf(gradient_of(glimpse, wall, steps) / 0.4f * wall / 800) *
                                     (float)wet / 6 * depth / (depth + 40));
        }
    }
    return best;
}

/* A dome: at a third of the way out, a cone would have made a third of its fall. */
static float judge_hills(const Glimpse *glimpse, int at) {
    if (!is_summit(glimpse, at))
        return 0;
    Falls near = falls_on_ring(glimpse, at, 2), far = falls_on_ring(glimpse, at, 6);
    if (far.least <= 0)
        return 0;
    return MIN(gradient_of(glimpse, far.mean + far.least, 6) / 0.35f, 1.2f) *
           ramp(near.mean / far.mean, 0.36f, 0.12f) * (1 - sea_on_ring(glimpse, at, JUDGE_REACH));
}

/* A ridge that keeps its height for a long way, with a valley and another ridge on either side. The
 * spacing is a sixteenth of the way from ridge to ridge. */
static float judge_folds(const Glimpse *glimpse, int at) {
    enum { TO_VALLEY = 7, TO_RIDGE = 16, HALF_LENGTH = 16, STRIDE = 4 };
    float best = 0;
    for (int ray = 0; ray < AXES; ray++) {
        if (greater_rise(glimpse, at, ray, 1) > 0)
            continue;
        float least = INFINITY, sum = 0, beyond = 0;
        for (int steps = -HALF_LENGTH; steps <= HALF_LENGTH; steps += STRIDE) {
            int crest = along(glimpse, at, ray + AXES / 2, steps);
            float height = -greater_rise(glimpse, crest, ray, TO_VALLEY);
            least = MIN(least, height);
            sum += height;
            for (int side = -1; side <= 1; side += 2)
                beyond += rise(glimpse, crest, ray, side * TO_RIDGE) -
                          rise(glimpse, crest, ray, side * TO_VALLEY);
        }
        const int count = 2 * HALF_LENGTH / STRIDE + 1;
        if (sum > 0)
            best = MAX(best, gradient_of(glimpse, sum / count + least / 2, TO_VALLEY) / 0.1f *
                                 ramp(beyond / (2 * sum), -0.3f, 0.8f));
    }
    return best;
}

/* The bottom of a deep cut, with level ground beyond both of its rims. */
static float judge_canyon(const Glimpse *glimpse, int at) {
    enum { RIM = 6 };
    float best = 0;
    for (int ray = 0; ray < AXES && glimpse->heights[at] > 0; ray++) {
        if (lesser_rise(glimpse, at, ray, 1) < 0)
            continue;
        for (int steps = 6; steps + RIM <= JUDGE_REACH; steps += 4) {
            float depth = lesser_rise(glimpse, at, ray, steps), uneven = 0;
            if (depth <= 0)
                continue;
            for (int side = -1; side <= 1; side += 2)
                for (int beyond = RIM / 2; beyond <= RIM; beyond += RIM / 2)
                    uneven += fabsf(rise(glimpse, at, ray, side * (steps + beyond)) -
                                    rise(glimpse, at, ray, side * steps));
            best = MAX(best, sqrtf(gradient_of(glimpse, depth, steps) / 0.4f) * depth / 500 *
                                 ramp(uneven / depth, 0.6f, 0));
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
    /* Its neighbours should be as tall. */
    Falls field = falls_on_ring(glimpse, at, JUDGE_REACH);
    return best * MIN(gradient_of(glimpse, field.most - field.least, JUDGE_REACH) / 0.1f, 1);
}

/* A cone, which falls far and evenly on every side. */
static float judge_volcano(const Glimpse *glimpse, int at) {
    if (!is_summit(glimpse, at))
        return 0;
    Falls falls = falls_on_ring(glimpse, at, 12);
    if (falls.least <= 0)
        return 0;
    return gradient_of(glimpse, falls.least, 12) / 0.25f * falls.least / falls.most *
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
    return bank * 0.01f / (0.005f + tilt) * (0.2f + ramp(water, 0, 0.15f)) *
           ramp(water, 0.5f, 0.25f) * (1 - sea_on_ring(glimpse, at, JUDGE_REACH));
}

/* The channels that cross the edge of a square round a sample. */
static int channels_around(const Glimpse *glimpse, int at, int steps) {
    const int turns[] = {1, glimpse->side, -1, -glimpse->side};
    int count = 0;
    at -= steps * glimpse->side + steps;
    for (int i = 0; i < 8 * steps; i++) {
        int next = at + turns[i / (2 * steps)];
        count += glimpse->water[at] < 0.5f && glimpse->water[next] >= 0.5f;
        at = next;
    }
    return count;
}

/* A river where three channels meet, with land all round. */
static float judge_delta(const Glimpse *glimpse, int at) {
    if (glimpse->heights[at] <= 0)
        return 0;
    float score = 0.01f + glimpse->water[at];
    for (int steps = 8; steps <= JUDGE_REACH; steps += 8)
        score *= channels_around(glimpse, at, steps) >= 3 ? 1 : 0.3f;
    return score * sqrtf(sqrtf(glimpse->spacing / 100)) *
           (1 - 0.9f * sea_on_ring(glimpse, at, JUDGE_REACH / 2));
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
           share_around(glimpse, at, LANDFORM_BEACH, 6) * 2 * ramp(gradient, 0.15f, 0.05f) *
           (0.3f + ramp(gradient, 0.005f, 0.025f)) *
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

const Criteria CRITERIA[LANDFORM_END] = {
    [LANDFORM_ALPINE] = {judge_alpine, 120, 120, 24, SETTLE_HIGHEST},
    [LANDFORM_GLACIAL] = {judge_glacial, 100, 160, 24, SETTLE_NOT, .needs_water = true},
    [LANDFORM_FJORD] = {judge_fjord, 170, 200, 24, SETTLE_LOWEST},
    [LANDFORM_HILLS] = {judge_hills, 35, 160, 24, SETTLE_HIGHEST},
    [LANDFORM_FOLDS] = {judge_folds, 1 / 16.0f, 160, 24, SETTLE_HIGHEST},
    [LANDFORM_CANYON] = {judge_canyon, 140, 110, 24, SETTLE_LOWEST},
    [LANDFORM_DUNES] = {judge_dunes, 1 / 24.0f, 200, 16, SETTLE_HIGHEST},
    [LANDFORM_VOLCANO] = {judge_volcano, 1 / 48.0f, 64, 4, SETTLE_HIGHEST},
    [LANDFORM_FLOODPLAIN] = {judge_floodplain, 1 / 4.0f, 220, 20, SETTLE_NOT, .needs_water = true},
    [LANDFORM_DELTA] = {judge_delta, 1 / 4.0f, 500, 2, SETTLE_NOT, .needs_water = true},
    [LANDFORM_BEACH] = {judge_beach, 6, 200, 12, SETTLE_NOT, .approach = approach_beach},
    [LANDFORM_CLIFF] = {judge_cliff, 5, 240, 14, SETTLE_NOT, .approach = approach_cliff},
};
