/* The sphere is divided into a few hundred blocks, the cells of a Voronoi diagram bent by noise.
 * Those round one point form a supercontinent. Rifts cut it into continents along the blocks'
 * edges, and chip a few single blocks off its coasts as large islands.
 *
 * Each fragment then moves by a rotation of its own, the best of many random ones: most look for
 * open sea, and one or two run into a larger neighbour. The noise is read where a fragment came
 * from, so the two sides of a rift keep matching coasts. */
#include "terrain/tectonics/drift.h"

#include "terrain/portable_math.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 300, OCEAN = -1, MOVES_TRIED = 96, POLES_TRIED = 24 };
static const float BLOCK_KM = 1300; /* between neighbouring blocks */

static const float ISLAND_TRIM_KM = 190; /* off every side of a block, which is too large for one */

/* What bends the blocks' edges, and by how many km. */
static const SolidNoise BENDING = {4400, 4, 0.42f, false};
static const float BEND_KM = 210;

/* The shares of Earth's land within 23 degrees of the equator, and beyond 60. */
static const float TROPICAL_SHARE = 0.36f, POLAR_SHARE = 0.18f;

typedef struct {
    Vector3 rows[3];
} Rotation;

typedef struct {
    int size;      /* in blocks */
    int parent;    /* for an island, the fragment that it broke from; else OCEAN */
    Vector3 start; /* its middle in the supercontinent */
    Rotation move;
} Fragment;

typedef struct {
    Vector3 starts[BLOCKS], ends[BLOCKS];
    int owners[BLOCKS];
    Fragment fragments[MAX_CONTINENTS];
    int fragment_count;
    Vector3 heart; /* of the supercontinent */
    uint64_t random;
} Breakup;

static const Rotation STILL = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

static Vector3 rotated(const Rotation *rotation, Vector3 v) {
    return (Vector3){vector_dot(rotation->rows[0], v), vector_dot(rotation->rows[1], v),
                     vector_dot(rotation->rows[2], v)};
}

static Vector3 rotated_back(const Rotation *rotation, Vector3 v) {
    Vector3 sum = vector_plus(vector_scaled(rotation->rows[0], v.x), rotation->rows[1], v.y);
    return vector_plus(sum, rotation->rows[2], v.z);
}

static Rotation followed_by(const Rotation *first, const Rotation *second) {
    return (Rotation){{rotated_back(first, second->rows[0]), rotated_back(first, second->rows[1]),
                       rotated_back(first, second->rows[2])}};
}

/* Rodrigues' formula. */
static Rotation rotation_about(Vector3 axis, float angle) {
    float cosine = (float)portable_cos(angle), sine = (float)portable_sin(angle);
    Rotation rotation;
    axis = vector_unit(axis);
    for (int i = 0; i < 3; i++) {
        Vector3 unit = STILL.rows[i];
        Vector3 swung = vector_plus(vector_scaled(unit, cosine), vector_cross(unit, axis), sine);
        rotation.rows[i] = vector_plus(swung, axis, vector_dot(axis, unit) * (1 - cosine));
    }
    return rotation;
}

static float nearest_of(const Vector3 *sites, int count, Vector3 at) {
    float least = INFINITY;
    for (int i = 0; i < count; i++) {
        Vector3 between = vector_plus(sites[i], at, -1);
        least = MIN(least, vector_dot(between, between));
    }
    return sqrtf(least);
}

/* Each block takes the emptier of two places, so that they vary in size but none is a sliver. */
static void scatter_blocks(Breakup *breakup) {
    for (int i = 0; i < BLOCKS; i++) {
        Vector3 a = on_surface(draw_direction(&breakup->random));
        Vector3 b = on_surface(draw_direction(&breakup->random));
        bool first = nearest_of(breakup->starts, i, a) > nearest_of(breakup->starts, i, b);
        breakup->starts[i] = first ? a : b;
        breakup->owners[i] = OCEAN;
    }
}

/* Gives the `count` blocks of an owner that score highest to a new fragment. */
static void split_off(Breakup *breakup, int owner, const float *scores, int count) {
    assert(breakup->fragment_count < MAX_CONTINENTS);
    for (int taken = 0; taken < count; taken++) {
        int best = -1;
        for (int i = 0; i < BLOCKS; i++)
            if (breakup->owners[i] == owner && (best < 0 || scores[i] > scores[best]))
                best = i;
        assert(best >= 0);
        breakup->owners[best] = breakup->fragment_count;
    }
    if (owner != OCEAN)
        breakup->fragments[owner].size -= count;
    breakup->fragments[breakup->fragment_count++] = (Fragment){count, OCEAN, .move = STILL};
}

/* A rough oval, with a wedge of ocean in one side as Pangaea had. */
static void gather_supercontinent(Breakup *breakup, float crust) {
    Vector3 heart = draw_direction(&breakup->random);
    Vector3 side = level_direction(heart, draw_direction(&breakup->random));
    Vector3 gulf = vector_unit(vector_plus(heart, side, 1.6f));
    float scores[BLOCKS];
    for (int i = 0; i < BLOCKS; i++) {
        Vector3 at = vector_unit(breakup->starts[i]);
        float sideways = vector_dot(at, side), jitter = draw(&breakup->random, 0, 0.07f);
        scores[i] = vector_dot(at, heart) - 0.5f * sideways * sideways -
                    0.7f * hump(vector_distance(at, gulf), 0.6f) + jitter;
    }
    breakup->heart = heart;
    split_off(breakup, OCEAN, scores, (int)CLAMP(crust * BLOCKS, 4, BLOCKS));
}

static Vector3 middle_of(const Breakup *breakup, const Vector3 *places, int fragment) {
    Vector3 sum = {0};
    for (int i = 0; i < BLOCKS; i++)
        if (breakup->owners[i] == fragment)
            sum = vector_plus(sum, places[i], 1);
    return on_surface(sum);
}

/* Cuts a large fragment in two, along a line with one bend. */
static void open_rift(Breakup *breakup) {
    int fragment = 0;
    float most = 0, scores[BLOCKS];
    for (int i = 0; i < breakup->fragment_count; i++) {
        float claim = (float)(breakup->fragments[i].size - 1) * draw(&breakup->random, 0.6f, 1);
        fragment = claim > most ? i : fragment;
        most = MAX(claim, most);
    }
    int size = breakup->fragments[fragment].size;
    if (size < 2)
        return;
    Vector3 middle = middle_of(breakup, breakup->starts, fragment);
    Vector3 across = level_direction(middle, draw_direction(&breakup->random));
    float bend = draw(&breakup->random, -0.6f, 0.6f);
    for (int i = 0; i < BLOCKS; i++)
        scores[i] = vector_dot(breakup->starts[i], across) +
                    bend * fabsf(vector_dot(breakup->starts[i], left_of(middle, across)));
    int count = (int)((float)size * draw(&breakup->random, 0.25f, 0.5f));
    split_off(breakup, fragment, scores, MAX(count, 1));
}

/* Takes the block that lies furthest out in some direction, from one of the first fragments. */
static void chip_island(Breakup *breakup, int fragment_count) {
    int fragment = (int)(random_next(&breakup->random) % (uint64_t)fragment_count);
    if (breakup->fragments[fragment].size < 6)
        return;
    Vector3 middle = middle_of(breakup, breakup->starts, fragment);
    Vector3 outward = level_direction(middle, draw_direction(&breakup->random));
    float scores[BLOCKS];
    for (int i = 0; i < BLOCKS; i++)
        scores[i] = vector_dot(breakup->starts[i], outward);
    split_off(breakup, fragment, scores, draw_chance(&breakup->random, 0.5f) ? 2 : 1);
    breakup->fragments[breakup->fragment_count - 1].parent = fragment;
}

/* Renumbers the fragments, the largest first. */
static void sort_fragments(Breakup *breakup) {
    for (int a = 0; a < breakup->fragment_count; a++) {
        for (int b = a + 1; b < breakup->fragment_count; b++) {
            if (breakup->fragments[b].size <= breakup->fragments[a].size)
                continue;
            Fragment kept = breakup->fragments[a];
            breakup->fragments[a] = breakup->fragments[b];
            breakup->fragments[b] = kept;
            for (int *owner = breakup->owners; owner < breakup->owners + BLOCKS; owner++)
                *owner = *owner == a ? b : *owner == b ? a : *owner;
        }
    }
}

/* Spins a fragment where it lies, and then carries it some km in a direction. */
static Rotation journey(Vector3 start, Vector3 heading, float distance, float spin) {
    Rotation turn = rotation_about(start, spin);
    Rotation travel = rotation_about(vector_cross(start, heading), distance / PLANET_KM);
    return followed_by(&turn, &travel);
}

static Rotation draw_move(Breakup *breakup, const Fragment *fragment, bool collides) {
    uint64_t *random = &breakup->random;
    bool island = fragment->parent != OCEAN;
    const Fragment *parent = island ? &breakup->fragments[fragment->parent] : NULL;
    Vector3 from = island ? parent->start : breakup->heart;
    Vector3 outward = level_direction(fragment->start, vector_scaled(from, -1));
    Vector3 heading = vector_plus(outward, draw_direction(random), collides ? 3 : 1.2f);
    float distance = island ? draw(random, 350, 1000) : draw(random, 1500, 11000);
    float spin = draw(random, -0.6f, 0.6f);
    Rotation move = journey(fragment->start, heading, distance, spin);
    return island ? followed_by(&move, &parent->move) : move;
}

/* How a fragment would lie against the blocks that have moved already. */
typedef struct {
    float overlap, crowding; /* in blocks */
    Vector3 contact;         /* the sum of the places that overlap, each by its share */
} Encounter;

static Encounter encounter_of(const Breakup *breakup, int fragment, const Rotation *move) {
    Vector3 placed[BLOCKS];
    int count = 0;
    PointBatch batch;
    batch.count = 0;
    for (int i = 0; i < BLOCKS; i++) {
        if (breakup->owners[i] == fragment)
            batch_set(&batch, batch.count++, rotated(move, breakup->starts[i]));
        else if (breakup->owners[i] != OCEAN && breakup->owners[i] < fragment)
            placed[count++] = breakup->ends[i];
    }
    float gaps[BLOCKS];
    SIMD_CALL(batch_nearest)(&batch, placed, count, gaps);
    Encounter encounter = {0};
    for (int i = 0; i < batch.count; i++) {
        float overlap = ease(gaps[i], 1.3f * BLOCK_KM, 0.5f * BLOCK_KM);
        encounter.overlap += overlap;
        encounter.crowding += ease(gaps[i], 3 * BLOCK_KM, BLOCK_KM);
        encounter.contact = vector_plus(encounter.contact, batch_point(&batch, i), overlap);
    }
    return encounter;
}

static void move_fragment(Breakup *breakup, int index, bool collides, Drift *drift) {
    Fragment *fragment = &breakup->fragments[index];
    fragment->start = middle_of(breakup, breakup->starts, index);
    float wanted = MIN(draw(&breakup->random, 3, 4.5f), 0.3f * (float)fragment->size);
    float least = INFINITY;
    Encounter best = {0};
    for (int attempt = 0; attempt < (fragment->parent == OCEAN ? MOVES_TRIED : 4); attempt++) {
        Rotation move = draw_move(breakup, fragment, collides);
        Encounter encounter = encounter_of(breakup, index, &move);
        /* Some crowding is welcome, or the continents would lie evenly spaced. */
        float cost = collides
                         ? fabsf(encounter.overlap - wanted)
                         : 2 * encounter.overlap + 0.3f * fabsf(encounter.crowding - 0.3f * wanted);
        if (cost < least) {
            least = cost;
            best = encounter;
            fragment->move = move;
        }
    }
    for (int i = 0; i < BLOCKS; i++)
        if (breakup->owners[i] == index)
            breakup->ends[i] = rotated(&fragment->move, breakup->starts[i]);
    if (best.overlap > 1 && fragment->parent == OCEAN && drift->collision_count < MAX_COLLISIONS) {
        Vector3 at = on_surface(best.contact), behind = rotated(&fragment->move, fragment->start);
        drift->collisions[drift->collision_count++] =
            (Collision){at, level_direction(at, vector_scaled(behind, -1)),
                        MIN(1900 + 0.5f * best.overlap * BLOCK_KM, 3900)};
    }
}

/* Turns the whole planet so that its land spreads over the latitudes about as Earth's does. */
static Rotation choose_pole(Breakup *breakup) {
    Rotation best = STILL;
    float least = INFINITY;
    for (int attempt = 0; attempt < POLES_TRIED; attempt++) {
        Vector3 pole = draw_direction(&breakup->random);
        Vector3 side = level_direction(pole, draw_direction(&breakup->random));
        float tropical = 0, polar = 0, lopsided = 0, total = 0;
        for (int i = 0; i < BLOCKS; i++) {
            if (breakup->owners[i] == OCEAN)
                continue;
            float sine = fabsf(vector_dot(breakup->ends[i], pole)) / PLANET_KM;
            tropical += ease(sine, 0.45f, 0.35f);
            polar += ease(sine, 0.82f, 0.9f);
            lopsided += vector_dot(breakup->ends[i], pole) / PLANET_KM;
            total++;
        }
        float cost = fabsf(tropical / total - TROPICAL_SHARE) + fabsf(polar / total - POLAR_SHARE) +
                     MAX(fabsf(lopsided / total) - 0.2f, 0);
        if (cost < least) {
            least = cost;
            best = (Rotation){{side, vector_cross(pole, side), pole}};
        }
    }
    return best;
}

/* Raises the margin to how far each cell lies inside the fragment's blocks. */
static void draw_fragment(const Breakup *breakup, int index, const Globe *coarse, uint64_t key,
                          Drift *drift) {
    Continent *continent = &drift->continents[index];
    Vector3 own[BLOCKS], others[BLOCKS], start = breakup->fragments[index].start;
    int own_count = 0, other_count = 0;
    bool island = breakup->fragments[index].parent != OCEAN;
    for (int i = 0; i < BLOCKS; i++) {
        if (breakup->owners[i] == index) {
            own[own_count++] = breakup->starts[i];
            float reach = vector_distance(breakup->starts[i], start) + 1.5f * BLOCK_KM;
            continent->radius = MAX(continent->radius, reach);
        }
    }
    for (int i = 0; i < BLOCKS; i++)
        if (breakup->owners[i] != index &&
            nearest_of(own, own_count, breakup->starts[i]) < 3 * BLOCK_KM)
            others[other_count++] = breakup->starts[i];

    PointBatch batch;
    float bends[3][BATCH_POINTS], to_own[BATCH_POINTS], to_other[BATCH_POINTS];
    for (int row = 0; row < coarse->rows; row++) {
        globe_row_near(coarse, row, continent->middle, continent->radius, &batch);
        for (int i = 0; i < batch.count; i++)
            batch_set(&batch, i,
                      rotated_back(&breakup->fragments[index].move, batch_point(&batch, i)));
        for (int axis = 0; axis < 3; axis++)
            SIMD_CALL(batch_noise)(&batch, &BENDING, hash_combine(key, axis), bends[axis]);
        for (int i = 0; i < batch.count; i++) {
            Vector3 bend = {bends[0][i], bends[1][i], bends[2][i]};
            batch_set(&batch, i, vector_plus(batch_point(&batch, i), bend, BEND_KM));
        }
        SIMD_CALL(batch_nearest)(&batch, own, own_count, to_own);
        SIMD_CALL(batch_nearest)(&batch, others, other_count, to_other);
        for (int i = 0; i < batch.count; i++) {
            float inside =
                (MIN(to_other[i], 2 * BLOCK_KM) - to_own[i]) / 2 - (island ? ISLAND_TRIM_KM : 0);
            if (inside > drift->margin[batch.cells[i]]) {
                drift->margin[batch.cells[i]] = inside;
                drift->owner[batch.cells[i]] = inside > 0 ? (float)index : OCEAN;
            }
        }
    }
}

static void break_up(Breakup *breakup, float crust, int plates, Drift *drift) {
    scatter_blocks(breakup);
    gather_supercontinent(breakup, crust);
    for (int i = 1; i < plates / 2; i++)
        open_rift(breakup);
    sort_fragments(breakup);
    int large_count = breakup->fragment_count;
    for (int i = 0; i < plates / 3; i++)
        chip_island(breakup, large_count);
    for (int i = 0; i < breakup->fragment_count; i++) {
        bool collides = i < large_count && i % 6 == 3;
        move_fragment(breakup, i, collides, drift);
    }
}

bool drift_continents(Drift *drift, const Globe *coarse, uint64_t key, float crust, int plates,
                      Error *error) {
    *drift = (Drift){.margin = globe_raster(coarse, -BLOCK_KM, error)};
    drift->owner = drift->margin ? globe_raster(coarse, OCEAN, error) : NULL;
    if (!drift->owner)
        return false;
    Breakup breakup = {.random = key};
    break_up(&breakup, crust, plates, drift);

    Rotation tilt = choose_pole(&breakup);
    for (Collision *hit = drift->collisions; hit < drift->collisions + drift->collision_count;
         hit++)
        *hit = (Collision){rotated(&tilt, hit->at), rotated(&tilt, hit->push), hit->length};
    drift->continent_count = breakup.fragment_count;
    for (int i = 0; i < breakup.fragment_count; i++) {
        Fragment *fragment = &breakup.fragments[i];
        fragment->move = followed_by(&fragment->move, &tilt);
        Vector3 middle = rotated(&fragment->move, fragment->start);
        Vector3 origin = vector_scaled(rotated(&tilt, fragment->start), -1);
        drift->continents[i] =
            (Continent){middle, level_direction(middle, origin), (float)fragment->size / BLOCKS, 0};
        draw_fragment(&breakup, i, coarse, key, drift);
    }

    if (!globe_signed_distance(coarse, drift->margin, error))
        return false;
    float level = globe_level_under(coarse, drift->margin, crust, -PLANET_KM, PLANET_KM);
    for (size_t i = 0; i < coarse->count; i++)
        drift->margin[i] -= level;
    return true;
}
