/* A belt is a profile across its curve, whose width and height swell and shrink along it. Noise
 * that is stretched along the curve divides it into parallel ranges and basins. Where a belt is
 * wide, the ground between its ranges fills up into a plateau. Behind it lies a swell with ranges
 * of its own, and before it a foreland basin or a trench. */
#include "terrain/tectonics/belts.h"

typedef enum { ROUGH, RIDGES, BASINS, WIDTHS, HEIGHTS, NOISE_COUNT } BeltNoise;

/* Each but ROUGH is read in the curve's own coordinates, with lengths along it divided by `stretch`
 * and those across it multiplied by `across`. */
static const struct {
    SolidNoise noise;
    float stretch, across;
} NOISES[NOISE_COUNT] = {
    [ROUGH] = {{560, 4, 0.66f, false}, 1, 1},    [RIDGES] = {{420, 3, 0.6f, true}, 3.6f, 1},
    [BASINS] = {{1050, 2, 0.4f, false}, 2, 1},   [WIDTHS] = {{4600, 2, 0.5f, false}, 1, 0},
    [HEIGHTS] = {{3100, 3, 0.55f, false}, 1, 0},
};

typedef struct {
    float middle;     /* where the curve runs, as a share of the width from the front */
    float plateau;    /* the height between ranges where the belt is widest, as a share */
    float hinterland; /* the reach of the swell behind, in widths */
    float basins;     /* the share of the height that a basin within the belt takes away */
    float orogeny, folding, volcanism;
} RangeStyle;

static const RangeStyle RANGE_STYLES[] = {
    [BELT_CORDILLERA] = {0, 0.8f, 0.9f, 0.45f, 0.9f, 0.55f, 0.9f},
    [BELT_COLLISION] = {0, 0.92f, 1.1f, 0.7f, 1, 0.8f, 0},
    [BELT_YOUNG] = {0.5f, 0.45f, 0.6f, 0.4f, 0.85f, 0.7f, 0},
    [BELT_OLD] = {0.5f, 0.5f, 0.8f, 0.3f, 0.15f, 1, 0},
};

static const float WOBBLE_KM = 24;       /* of every line, by ROUGH */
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
} Site;

static void raise_to(float *value, float least) {
    *value = MAX(*value, least);
}

/* Belts that overlap add up to less than their sum. */
static void add_uplift(float *uplift, float metres) {
    *uplift = MAX(*uplift, metres) + 0.2f * MIN(*uplift, metres);
}

static void dig_trench(const Site *site, float offset, const Crust *crust) {
    float depth = TRENCH_METRES * (0.85f - 0.15f * site->noise[HEIGHTS]);
    crust->floor[site->cell] -=
        depth * hump(site->left + offset, TRENCH_KM) * ease(site->inside, -100, 500);
}

static void raise_range(const Belt *belt, const Site *site, const Crust *crust) {
    const RangeStyle *style = &RANGE_STYLES[belt->kind];
    const float *noise = site->noise;
    int cell = site->cell;
    float taper_km = MIN(1.3f * belt->width, 0.4f * belt_length(belt));
    float taper = ease(site->inside, -0.3f * taper_km, taper_km);
    float swelling = CLAMP(1 + 0.36f * noise[WIDTHS], 0.45f, WIDEST) * (0.4f + 0.6f * taper);
    float width = belt->width * swelling, behind = site->left + style->middle * width;
    float before_back = width - behind + width * (0.1f * noise[BASINS] + 0.04f * noise[ROUGH]);
    float flank = MIN(0.5f * width, 190);
    float body =
        ease(behind, -0.1f * flank, flank) * ease(before_back, -0.3f * flank, 1.2f * flank);

    float ridge = ease(noise[RIDGES], 1.5f, -1.9f);
    float interior = ease(MIN(behind, before_back), 0.7f * flank, 1.7f * flank);
    float basin = ease(noise[BASINS], -0.75f, -1.15f) * interior;
    float fill = mix(0.3f, style->plateau, ease(swelling, 0.6f, 1.25f) * (0.6f + 0.4f * interior));
    float range = body * mix(fill, 1.12f, ridge * (1 - basin)) * (1 - style->basins * basin);

    float away = -before_back / (style->hinterland * belt->width);
    float hinterland = ease(away, 1, -0.3f) * ease(behind, 0, 2 * flank) * (1 - body);
    float outlier = ease(noise[BASINS], 0, 1.1f) * ridge * ridge;
    float height = belt->height * CLAMP(0.92f + 0.16f * noise[HEIGHTS], 0.5f, 1.15f) * site->near *
                   ease(site->inside, -0.3f * taper_km, 0.7f * taper_km);
    add_uplift(&crust->uplift[cell], height * (range * (1 + 0.07f * noise[ROUGH]) +
                                               hinterland * (0.2f + 0.6f * outlier)));

    float presence = ease(site->inside, -0.3f * taper_km, 0.3f * taper_km) * site->near;
    float mountains = MAX(body * (1 - basin) * (1 - 0.5f * interior * fill * (1 - ridge)),
                          ease(hinterland * outlier, 0, 0.4f));
    float flanks = MAX(hump(behind, 1.3f * flank), hump(before_back, 1.5f * flank));
    raise_to(&crust->orogeny[cell], presence * style->orogeny * mountains);
    raise_to(&crust->folding[cell],
             presence * style->folding * MAX(flanks, belt->kind == BELT_OLD ? body : 0));
    raise_to(&crust->volcanism[cell],
             presence * style->volcanism * hump(behind - 200, 150) * ease(noise[HEIGHTS], -1, 0));

    float within = MIN(MIN(behind - 0.25f * flank, before_back), site->inside);
    raise_to(&crust->firm[cell], MIN(within, 90) + 130 * (belt->maturity - 1) +
                                     90 * (ridge - 0.5f) + 22 * noise[ROUGH] -
                                     300 * (1 - site->near));
    if (belt->kind != BELT_OLD) {
        float front = belt->kind == BELT_CORDILLERA ? before_back : behind;
        raise_to(&crust->sunk[cell], presence * hump(front + 0.3f * FORELAND_KM, FORELAND_KM));
    }
}

/* The coast takes the line of the trench. */
static void straighten_coast(const Site *site, const Crust *crust) {
    float hold = ease(fabsf(site->left), 700, 300) * ease(site->inside, -200, 500) * site->near;
    crust->margin[site->cell] = mix(crust->margin[site->cell], site->left + 30, hold);
    raise_to(&crust->calm[site->cell], hold);
    dig_trench(site, 130, crust);
}

static void raise_arc(const Belt *belt, const Site *site, const Crust *crust) {
    const float *noise = site->noise;
    int cell = site->cell;
    float presence = ease(site->inside, -150, 250), ridge = ease(noise[RIDGES], 1.5f, -1.9f);
    float grown = CLAMP(belt->maturity + 0.3f * noise[WIDTHS], 0, 1.2f);
    float off = fabsf(site->left - 35 * grown * noise[BASINS]) + MAX(-site->inside, 0);
    float half = belt->width * (0.62f * grown - 0.1f + 0.2f * grown * noise[HEIGHTS]) +
                 24 * noise[ROUGH] + 70 * grown * (ridge - 0.5f);
    float core = hump(off, 60 + 0.6f * belt->width * grown);
    raise_to(&crust->firm[cell], half - off);
    raise_to(&crust->margin[cell], MIN(half, 0) * 0.8f + 20 + 40 * grown - 0.8f * off);
    add_uplift(&crust->uplift[cell], belt->height * core * (0.35f + 0.85f * ridge) * presence);
    raise_to(&crust->orogeny[cell], 0.75f * core * presence);
    raise_to(&crust->volcanism[cell], hump(off, 150) * presence);
    crust->floor[cell] += 1100 * presence * site->near * ease(site->left, -200, 0) *
                          ease(site->left, BACK_ARC_KM, 200);
    dig_trench(site, 190 + 0.3f * belt->width * grown, crust);
}

/* The hot spot lies under the curve's start. */
static void raise_chain(const Belt *belt, const Site *site, const Crust *crust) {
    const float *noise = site->noise;
    int cell = site->cell;
    float youth = ease(site->along, 0.6f * belt_length(belt), -0.3f * belt_length(belt));
    float beyond = MAX(-site->inside, 0), off = sqrtf(site->left * site->left + beyond * beyond);
    /* The volcanoes stand about 170 km apart. */
    float phase = site->along * (1 / 170.0f) + 0.5f * noise[HEIGHTS];
    float bead = 1 - 4 * fabsf(phase - floorf(phase + 0.5f));
    float half = belt->width * (1.1f * youth - 0.55f) + 32 * bead + 12 * noise[ROUGH];
    raise_to(&crust->firm[cell], half - off);
    raise_to(&crust->margin[cell], half - off - 30);
    add_uplift(&crust->uplift[cell], belt->height * youth * hump(off, 1.2f * belt->width));
    raise_to(&crust->volcanism[cell], ease(youth, 0, 0.5f) * hump(off, 200));
    crust->floor[cell] += 900 * (0.2f + youth) * hump(off, 450) * site->near;
}

static void open_rift(const Belt *belt, const Site *site, const Crust *crust) {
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

static void keep_within(Batch *batch, CurvePlaces *places, float reach) {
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

void belt_raise(const Belt *belt, Batch *batch, const Crust *crust) {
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
        Site site = {batch->cells[i], places.left[i], places.along[i],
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
