/* A belt is a profile across its curve, whose width and height swell and shrink along it. Noise
 * that is stretched along the curve divides it into parallel ranges and basins. Where a belt is
 * wide, the ground between its ranges fills up into a plateau. Behind it lies a swell with ranges
 * of its own, and before it a foreland basin or a trench. */
#include "terrain/tectonics/belts.h"

typedef enum { ROUGH, RIDGES, MASSIFS, BASINS, WIDTHS, HEIGHTS, NOISE_COUNT } BeltNoise;

/* Each but ROUGH is read in the curve's own coordinates, with lengths along it divided by `stretch`
 * and those across it multiplied by `across`. */
static const struct {
    SolidNoise noise;
    float stretch, across;
} NOISES[NOISE_COUNT] = {
    [ROUGH] = {{560, 4, 0.76f, false}, 1, 1},  [RIDGES] = {{420, 3, 0.65f, true}, 4, 1},
    [MASSIFS] = {{720, 3, 0.5f, false}, 2, 1}, [BASINS] = {{1250, 2, 0.25f, false}, 2.6f, 1},
    [WIDTHS] = {{4600, 2, 0.5f, false}, 1, 0}, [HEIGHTS] = {{3100, 3, 0.55f, false}, 1, 0},
};

typedef struct {
    float middle;     /* where the curve runs, as a share of the width from the front */
    float plateau;    /* the height between ranges where the belt is widest, as a share */
    float hinterland; /* the reach of the swell behind, in widths */
    float basins;     /* the share of the height that a basin within the belt takes away */
    float massifs;    /* how much the height varies from one massif to the next */
    float orogeny, folding, volcanism;
} RangeStyle;

static const RangeStyle RANGE_STYLES[] = {
    [BELT_CORDILLERA] = {0, 0.8f, 0.9f, 0.45f, 0.16f, 0.9f, 0.55f, 0.9f},
    [BELT_COLLISION] = {0, 0.88f, 1.3f, 0.72f, 0.12f, 1, 0.8f, 0},
    [BELT_YOUNG] = {0.5f, 0.3f, 0.9f, 0.5f, 0.2f, 0.85f, 0.7f, 0},
    [BELT_DRAWN] = {0.5f, 0.4f, 0.6f, 0.2f, 0.1f, 0.9f, 0.6f, 0},
    [BELT_OLD] = {0.5f, 0.35f, 0.8f, 0.3f, 0.22f, 0.15f, 1, 0},
};

static const float WOBBLE_KM = 20;       /* of every line, by ROUGH */
static const float WIDEST = 1.7f;        /* times the mean width */
static const float FORELAND_KM = 600;    /* the basin that a range's weight presses down */
static const float TRENCH_KM = 110;      /* half its width */
static const float TRENCH_METRES = 3300; /* below the floor round it */
static const float BACK_ARC_KM = 800;    /* of young, shallow floor behind an arc */
static const float RIFT_SWELL_KM = 700;

/* One cell, as the belt sees it. */
typedef struct {
    int cell;
    float left, along; /* km */
    float inside;      /* km from the nearer end; negative beyond it */
    float near;        /* 1, falling to 0 at the belt's reach */
    float noise[NOISE_COUNT];
} BeltCell;

static void raise_to(float *value, float least) {
    *value = MAX(*value, least);
}

/* Belts that overlap add up to less than their sum. */
static void add_uplift(float *uplift, float metres) {
    *uplift = MAX(*uplift, metres) + 0.2f * MIN(*uplift, metres);
}

static void dig_trench(const BeltCell *site, float offset, const Crust *crust) {
    float depth = TRENCH_METRES * (0.85f - 0.15f * site->noise[HEIGHTS]);
    crust->floor[site->cell] -=
        depth * hump(site->left + offset, TRENCH_KM) * ease(site->inside, -100, 500);
}

static void raise_range(const Belt *belt, const BeltCell *site, const Crust *crust) {
    const RangeStyle *style = &RANGE_STYLES[belt->kind];
    const float *noise = site->noise;
    int cell = site->cell;
    float taper_km = MIN(1.1f * belt->width, 0.3f * belt_length(belt));
    float taper = ease(site->inside, -0.3f * taper_km, taper_km);
    float whim = belt->kind == BELT_DRAWN ? 0.4f : 1;
    float swelling = CLAMP(1 + 0.36f * whim * noise[WIDTHS], 0.45f, WIDEST) * (0.4f + 0.6f * taper);
    float width = belt->width * swelling, behind = site->left + style->middle * width;
    float before_back = width - behind + width * (0.1f * noise[BASINS] + 0.035f * noise[MASSIFS]);
    behind += style->middle * width * (0.14f * noise[MASSIFS] - 0.14f * noise[BASINS]);
    float flank = MIN(0.4f * width, 170);
    float body =
        ease(behind, -0.1f * flank, flank) * ease(before_back, -0.3f * flank, 1.2f * flank);

    /* One unbroken crest runs behind the front, and a lower one along the back. */
    float crest = MAX(hump(behind - flank, 0.9f * flank),
                      0.7f * hump(before_back - 1.1f * flank, 0.8f * flank));
    float ridge =
        mix(ease(noise[RIDGES], 1.1f, -1.5f), 1,
            crest * (belt->kind == BELT_COLLISION ? 0.9f : 0.6f) * ease(noise[MASSIFS], -2, 0.5f));
    float interior = ease(MIN(behind, before_back), 0.7f * flank, 1.7f * flank);
    float basin = ease(noise[BASINS], -0.7f, -1) * interior;
    float fill = mix(0.3f, style->plateau, ease(swelling, 0.6f, 1.25f) * (0.6f + 0.4f * interior));
    float massif = 1 + style->massifs * (1 - interior * fill) * CLAMP(noise[MASSIFS], -2.2f, 1.2f);
    float range =
        body * massif * mix(fill, 1.12f, ridge * (1 - basin)) * (1 - style->basins * basin);

    float away = -before_back / (style->hinterland * belt->width);
    float hinterland = ease(away, 1, -0.3f) * ease(behind, 0, 2 * flank) * (1 - body);
    float outlier = ease(noise[BASINS], -0.5f, 0.8f) * ridge * ridge;
    float height = belt->height * CLAMP(0.92f + 0.16f * whim * noise[HEIGHTS], 0.5f, 1.15f) *
                   site->near * ease(site->inside, -0.3f * taper_km, 0.7f * taper_km);
    add_uplift(&crust->uplift[cell],
               height * (range * (1 + mix(0.13f, 0.04f, interior * fill) * noise[ROUGH]) +
                         hinterland * (0.27f + 0.75f * outlier)));

    float presence = ease(site->inside, -0.3f * taper_km, 0.3f * taper_km) * site->near;
    float mountains = MAX(body * (1 - basin) * (1 - 0.5f * interior * fill * (1 - ridge)),
                          ease(hinterland * outlier, 0, 0.4f));
    float flanks = MAX(hump(behind, 1.3f * flank), hump(before_back, 1.5f * flank));
    raise_to(&crust->orogeny[cell], presence * style->orogeny * mountains);
    raise_to(&crust->folding[cell],
             presence * style->folding * MAX(flanks, belt->kind == BELT_OLD ? body : 0));
    raise_to(&crust->volcanism[cell],
             presence * style->volcanism * hump(behind - 200, 150) * ease(noise[HEIGHTS], -1, 0));

    float within = MIN(MIN(behind - 0.4f * flank, before_back), site->inside);
    raise_to(&crust->firm[cell],
             MIN(within, 110) + (belt->maturity - 1) * (220 - 150 * noise[MASSIFS]) +
                 70 * (ridge - 0.4f) + 14 * noise[ROUGH] - 300 * (1 - site->near));
    /* A collision sweeps up crust, so lowland lies round its plateau. */
    if (belt->kind == BELT_COLLISION) {
        float swept = MIN(MIN(behind + 500, before_back + belt->width), site->inside + 400);
        raise_to(&crust->margin[cell], swept + 110 * noise[BASINS] - 1500 * (1 - site->near));
    }
    if (belt->kind != BELT_OLD) {
        float front = belt->kind == BELT_CORDILLERA ? before_back : behind;
        raise_to(&crust->sunk[cell], presence * hump(front + 0.3f * FORELAND_KM, FORELAND_KM));
    }
}

/* The coast takes the line of the trench. */
static void straighten_coast(const BeltCell *site, const Crust *crust) {
    float capes = 26 * site->noise[MASSIFS] - 16 * site->noise[RIDGES];
    float hold = ease(fabsf(site->left), 700, 300) * ease(site->inside, -200, 500) * site->near;
    crust->margin[site->cell] = mix(crust->margin[site->cell], site->left + 40 + capes, hold);
    raise_to(&crust->calm[site->cell], hold);
    dig_trench(site, 150, crust);
}

/* From -1 to 1, at its highest on volcanoes that stand about `apart` km from each other. */
static float bead_at(const BeltCell *site, float apart) {
    float phase = site->along / apart + 0.9f * site->noise[HEIGHTS] + 0.15f * site->noise[MASSIFS];
    return 1 - 4 * fabsf(phase - floorf(phase + 0.5f));
}

static void raise_arc(const Belt *belt, const BeltCell *site, const Crust *crust) {
    const float *noise = site->noise;
    int cell = site->cell;
    float presence = ease(site->inside, -150, 250), ridge = ease(noise[RIDGES], 1.5f, -1.9f);
    /* Along one arc, large islands alternate with rows of single volcanoes. */
    float grown =
        ease(2.4f * belt->maturity + 0.8f * noise[HEIGHTS] + 0.4f * noise[WIDTHS], 0.9f, 2.9f);
    float beyond = MAX(-site->inside, 0), body = belt->width * grown;
    float off = fabsf(site->left - 0.35f * body * (1 + noise[BASINS])) + beyond;
    float islands =
        body * (0.7f + 0.36f * noise[MASSIFS] + 0.1f * noise[ROUGH] + 0.5f * (ridge - 0.5f));
    float line = fabsf(site->left) + beyond;
    float volcanoes = 8 + 16 * bead_at(site, 150) + 9 * noise[MASSIFS] - line;
    float land = MAX(islands - off - 25, volcanoes), core = hump(off, 70 + body);
    raise_to(&crust->firm[cell], land);
    raise_to(&crust->margin[cell], MAX(land - 10, 0.4f * body - 45 - 0.6f * off));
    add_uplift(&crust->uplift[cell], belt->height * core * (0.25f + 0.95f * ridge) * presence);
    raise_to(&crust->orogeny[cell], 0.75f * core * presence);
    raise_to(&crust->volcanism[cell], hump(line, 150) * presence);

    /* Splinters of continent lie in the young sea behind a mature arc. */
    float back_arc =
        presence * site->near * ease(site->left, -200, 0) * ease(site->left, BACK_ARC_KM, 400);
    float splinter = 60 * noise[BASINS] + 60 * noise[HEIGHTS] + 35 * noise[MASSIFS] +
                     18 * noise[ROUGH] + 200 * belt->maturity - 225 -
                     400 * (1 - back_arc * ease(site->left, 0, 200));
    raise_to(&crust->firm[cell], splinter);
    raise_to(&crust->margin[cell], splinter + 10);
    add_uplift(&crust->uplift[cell], 0.7f * belt->height * ridge * ease(splinter, 0, 90));
    crust->floor[cell] += back_arc * (900 + 350 * noise[MASSIFS]);
    dig_trench(site, 170 + 0.3f * body, crust);
}

/* The hot spot lies under the curve's start. */
static void raise_chain(const Belt *belt, const BeltCell *site, const Crust *crust) {
    const float *noise = site->noise;
    int cell = site->cell;
    float youth = ease(site->along, 0.6f * belt_length(belt), -0.3f * belt_length(belt));
    float beyond = MAX(-site->inside, 0), left = site->left + 25 * noise[MASSIFS];
    float off = sqrtf(left * left + beyond * beyond);
    float half = belt->width * (1.7f * youth - 1.05f) + 30 * bead_at(site, 210) + 20 * noise[ROUGH];
    raise_to(&crust->firm[cell], half - off);
    raise_to(&crust->margin[cell], half - off - 45);
    add_uplift(&crust->uplift[cell], belt->height * youth * hump(off, 1.2f * belt->width));
    raise_to(&crust->volcanism[cell], ease(youth, 0, 0.5f) * hump(off, 200));
    crust->floor[cell] += 900 * (0.2f + youth) * hump(off, 450) * site->near;
}

static void open_rift(const Belt *belt, const BeltCell *site, const Crust *crust) {
    const float *noise = site->noise;
    int cell = site->cell;
    float off = fabsf(site->left + 25 * noise[HEIGHTS]), presence = ease(site->inside, -100, 400);
    float swell = hump(off, RIFT_SWELL_KM * CLAMP(0.75f + 0.15f * noise[WIDTHS], 0.3f, 1));
    float shoulder = hump(off - 0.8f * belt->width, belt->width) * ease(noise[BASINS], -1.5f, 1);
    float trough = ease(off, 0.7f * belt->width, 0.2f * belt->width) * presence;
    float height = belt->height * ease(site->inside, -300, 700) * site->near *
                   (0.6f * swell + 0.6f * shoulder) * (1 + 0.14f * noise[ROUGH]);
    add_uplift(&crust->uplift[cell], height * (1 - 0.7f * trough));
    raise_to(&crust->sunk[cell], 0.6f * trough);
    /* From its start, a mature rift has widened into a narrow sea. */
    float opening = belt->maturity - site->along / belt_length(belt);
    float gulf =
        ease(opening, -0.12f, 0) * ease(site->along, -400, -100) * ease(off, 450, 220) * site->near;
    float half = 150 * MIN(3 * opening, 1) * (1 + 0.15f * noise[WIDTHS]);
    if (belt->maturity > 0) {
        crust->margin[cell] = mix(crust->margin[cell], MIN(crust->margin[cell], off - half), gulf);
        raise_to(&crust->calm[cell], gulf);
    }
    raise_to(&crust->orogeny[cell], 0.4f * shoulder * presence);
    raise_to(&crust->volcanism[cell], 0.7f * hump(off, 2 * belt->width) * presence);
}

float belt_reach(const Belt *belt) {
    switch (belt->kind) {
    case BELT_ARC:
        return BACK_ARC_KM + 100;
    case BELT_CHAIN:
        return 500;
    case BELT_RIFT:
        return RIFT_SWELL_KM + 100;
    default: {
        const RangeStyle *style = &RANGE_STYLES[belt->kind];
        return MAX(belt->width * (WIDEST * (1 - style->middle) + style->hinterland), 900);
    }
    }
}

static void keep_within(PointBatch *batch, CurvePlaces *places, float reach) {
    int kept = 0;
    for (int i = 0; i < batch->count; i++) {
        batch_set(batch, kept, batch_point(batch, i));
        batch->cells[kept] = batch->cells[i];
        places->along[kept] = places->along[i];
        places->left[kept] = places->left[i];
        places->nearest[kept] = places->nearest[i];
        kept += places->nearest[i] < reach;
    }
    batch->count = kept;
}

void belt_raise(const Belt *belt, PointBatch *batch, const Crust *crust) {
    CurvePlaces places;
    float length = belt_length(belt), reach = belt_reach(belt);
    SIMD_CALL(batch_beside_curve)
    (batch, belt->curve, belt->point_count, length / (float)(belt->point_count - 1), &places);
    keep_within(batch, &places, reach);

    float noises[NOISE_COUNT][BATCH_POINTS];
    for (BeltNoise n = 0; n < NOISE_COUNT; n++) {
        float along = 1 / NOISES[n].stretch, across = NOISES[n].across;
        for (int i = 0; n != ROUGH && i < batch->count; i++)
            batch_set(batch, i, (Vector3){places.along[i] * along, places.left[i] * across, 0});
        SIMD_CALL(batch_noise)(batch, &NOISES[n].noise, hash_combine(belt->key, n), noises[n]);
        for (int i = 0; n == ROUGH && i < batch->count; i++)
            places.left[i] += WOBBLE_KM * noises[ROUGH][i];
    }

    for (int i = 0; i < batch->count; i++) {
        BeltCell site = {batch->cells[i], places.left[i], places.along[i],
                         MIN(places.along[i], length - places.along[i]),
                         .near = ease(places.nearest[i], reach, 0.8f * reach)};
        /* Far from a winding curve, `left` passes through 0 on the way from one side's value to the
         * other's. Nothing may be raised there. */
        site.inside -= 4 * MAX(places.nearest[i] - 1.3f * fabsf(site.left) - 250, 0);
        for (BeltNoise n = 0; n < NOISE_COUNT; n++)
            site.noise[n] = noises[n][i];
        if (belt->kind == BELT_CORDILLERA)
            straighten_coast(&site, crust);
        if (belt->kind == BELT_ARC)
            raise_arc(belt, &site, crust);
        else if (belt->kind == BELT_CHAIN)
            raise_chain(belt, &site, crust);
        else if (belt->kind == BELT_RIFT)
            open_rift(belt, &site, crust);
        else
            raise_range(belt, &site, crust);
    }
}
