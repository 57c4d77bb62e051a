/* Every belt's curve is a walk over the sphere in equal steps. A walk either follows a smoothed
 * coast, or wanders with a curvature that drifts at random.
 *
 * A continent's leading coast overrides the sea floor. It gets a cordillera, or a row of island
 * arcs that bulge out from it, and more arcs run on from its ends. A collision gets a plateau, with
 * winding ranges to either side and more behind. Old ranges, rifts and hot spots fall where there
 * is room for them. */
#include "terrain/tectonics/belt_plan.h"

#include <assert.h>
#include <string.h>

static const float STEP_KM = 150;
static const float COAST_SMOOTHING_KM = 260;
static const float LEAST_CONTINENT = 0.015f; /* of the sphere, to have a trench */
enum { PLACES_TRIED = 60 };

typedef struct {
    Vector3 at, heading;
} Bearing;

typedef struct {
    Vector3 points[MAX_CURVE_POINTS];
    int count;
} Trail;

typedef struct {
    BeltPlan *plan;
    const Drift *drift;
    const Globe *globe;
    const float *margin; /* smoothed */
    uint64_t random;
} Planner;

static float margin_at(const Planner *planner, Vector3 at) {
    return globe_read(planner->globe, planner->margin, at);
}

static Bearing advanced(Bearing walker, float distance) {
    Vector3 at = on_surface(vector_plus(walker.at, walker.heading, distance));
    return (Bearing){at, level_direction(at, walker.heading)};
}

/* `turn` is the tangent of the angle, to the left. */
static Bearing turned(Bearing walker, float turn) {
    Vector3 left = left_of(walker.at, walker.heading);
    return (Bearing){walker.at, vector_unit(vector_plus(walker.heading, left, turn))};
}

static Bearing sidestepped(Bearing walker, float distance) {
    Vector3 at = on_surface(vector_plus(walker.at, left_of(walker.at, walker.heading), distance));
    return (Bearing){at, level_direction(at, walker.heading)};
}

static void path_add(Trail *path, Vector3 at) {
    assert(path->count < MAX_CURVE_POINTS);
    path->points[path->count++] = at;
}

static void path_reverse(Trail *path) {
    for (int a = 0, b = path->count - 1; a < b; a++, b--) {
        Vector3 kept = path->points[a];
        path->points[a] = path->points[b];
        path->points[b] = kept;
    }
}

/* Walking on from the path's last point, or back from its first. */
static Bearing path_end(const Trail *path, bool last) {
    Vector3 at = path->points[last ? path->count - 1 : 0];
    Vector3 before = path->points[last ? path->count - 2 : 1];
    return (Bearing){at, level_direction(at, vector_plus(at, before, -1))};
}

/* `curvature` is the turn to the left in each step, and `unrest` how much it can change in one. */
static Trail wander(Planner *planner, Bearing walker, float length, float curvature, float unrest) {
    Trail path = {{walker.at}, 1};
    float extra = draw(&planner->random, -unrest, unrest);
    for (int step = 0; step < MAX((int)(length / STEP_KM), 2); step++) {
        extra = 0.82f * extra + draw(&planner->random, -unrest, unrest);
        walker = advanced(turned(walker, curvature + extra), STEP_KM);
        path_add(&path, walker.at);
    }
    return path;
}

/* Each size is drawn from between its two values. */
typedef struct {
    BeltKind kind;
    float width[2], height[2], maturity[2];
} BeltSizes;

static const BeltSizes NARROW_CORDILLERA = {BELT_CORDILLERA, {430, 600}, {3400, 4300}, {1, 1}},
                       WIDE_CORDILLERA = {BELT_CORDILLERA, {850, 1200}, {1900, 2500}, {1, 1}},
                       GREAT_PLATEAU = {BELT_COLLISION, {1000, 1350}, {4900, 5400}, {1, 1}},
                       LESSER_PLATEAU = {BELT_COLLISION, {550, 850}, {2200, 3200}, {1, 1}},
                       YOUNG_RANGE = {BELT_YOUNG, {320, 560}, {1900, 3200}, {0.65f, 0.9f}},
                       OLD_RANGE = {BELT_OLD, {420, 720}, {750, 1400}, {0.5f, 0.8f}},
                       COASTAL_ARC = {BELT_ARC, {190, 280}, {900, 1500}, {0.45f, 0.95f}},
                       OCEAN_ARC = {BELT_ARC, {150, 220}, {700, 1200}, {0, 0.55f}},
                       HOT_SPOT = {BELT_CHAIN, {60, 110}, {900, 1700}, {0, 0}},
                       RIFT = {BELT_RIFT, {85, 120}, {1000, 1700}, {0, 0}},
                       GULF = {BELT_RIFT, {110, 150}, {900, 1500}, {0.4f, 0.8f}};

static void add_belt(Planner *planner, const Trail *path, const BeltSizes *sizes) {
    if (planner->plan->count == MAX_BELTS || path->count < 4)
        return;
    Belt *belt = &planner->plan->belts[planner->plan->count++];
    belt->kind = sizes->kind;
    belt->width = draw(&planner->random, sizes->width[0], sizes->width[1]);
    belt->height = draw(&planner->random, sizes->height[0], sizes->height[1]);
    belt->maturity = draw(&planner->random, sizes->maturity[0], sizes->maturity[1]);
    belt->key = random_next(&planner->random);
    belt->point_count = path->count;
    float along = 0;
    for (int i = 0; i < path->count; i++) {
        Vector3 at = path->points[i], before = path->points[MAX(i - 1, 0)];
        Vector3 chord = vector_plus(path->points[MIN(i + 1, path->count - 1)], before, -1);
        Vector3 ahead = level_direction(at, chord);
        along += vector_distance(at, before);
        belt->curve[i] = (Waypoint){at, ahead, left_of(at, ahead), along};
    }
}

/* The distance to the nearest belt planned so far. */
static float room_at(const Planner *planner, Vector3 at) {
    float least = INFINITY;
    for (const Belt *belt = planner->plan->belts;
         belt < planner->plan->belts + planner->plan->count; belt++) {
        for (int i = 0; i < belt->point_count; i += 3) {
            Vector3 between = vector_plus(belt->curve[i].at, at, -1);
            least = MIN(least, vector_dot(between, between));
        }
    }
    return sqrtf(least);
}

/* Cuts a path short where it leaves the margins from `low` to `high`, or meets a belt, after its
 * first steps. */
static void keep_between(const Planner *planner, Trail *path, float low, float high) {
    for (int i = 4; i < path->count; i++) {
        float margin = margin_at(planner, path->points[i]);
        if (margin < low || margin > high || (i > 6 && room_at(planner, path->points[i]) < 400))
            path->count = i + 1;
    }
}

/* Steers along the line `inland` km from the coast, with the land on the left if `side` is 1 and on
 * the right if -1. Stops at another belt, at a sharp corner, and before it doubles back. */
static void follow_coast(const Planner *planner, Bearing walker, float side, float inland,
                         float length, Trail *path) {
    const float sharpest = 0.17f, look_ahead = 450;
    Vector3 first_heading = walker.heading;
    for (int step = 0; step < (int)(length / STEP_KM); step++) {
        float off = margin_at(planner, advanced(walker, look_ahead).at) - inland;
        walker = turned(walker, CLAMP(-side * off * 0.55f / look_ahead, -sharpest, sharpest));
        walker = advanced(walker, STEP_KM);
        first_heading = level_direction(walker.at, first_heading);
        if (fabsf(margin_at(planner, walker.at) - inland) > 330 ||
            vector_dot(walker.heading, first_heading) < 0.25f || room_at(planner, walker.at) < 450)
            return;
        path_add(path, walker.at);
    }
}

/* The coast to both sides of a point near it, with the land on its left. */
static Trail trace_coast(const Planner *planner, Vector3 at, float inland, float length) {
    Bearing any = {at, level_direction(at, (Vector3){0.6f, 0, 0.8f})};
    float ahead =
        margin_at(planner, advanced(any, 200).at) - margin_at(planner, advanced(any, -200).at);
    float left = margin_at(planner, sidestepped(any, 200).at) -
                 margin_at(planner, sidestepped(any, -200).at);
    Vector3 heading = vector_unit(
        vector_plus(vector_scaled(any.heading, left), left_of(at, any.heading), -ahead));
    Trail path = {{at}, 1};
    follow_coast(planner, (Bearing){at, vector_scaled(heading, -1)}, -1, inland, length / 2, &path);
    path_reverse(&path);
    follow_coast(planner, (Bearing){at, heading}, 1, inland, length / 2, &path);
    return path;
}

/* An arc between two points, which bulges to the right by a share of their distance. */
static Trail arc_between(Vector3 from, Vector3 to, float bulge) {
    float chord = vector_distance(from, to);
    Vector3 left = vector_unit(vector_cross(from, to));
    int steps = (int)CLAMP(chord * 1.15f / STEP_KM, 3, MAX_CURVE_POINTS - 1);
    Trail path = {.count = 0};
    for (int step = 0; step <= steps; step++) {
        float t = (float)step / (float)steps;
        Vector3 straight = on_surface(vector_plus(vector_scaled(from, 1 - t), to, t));
        path_add(&path, on_surface(vector_plus(straight, left, -4 * t * (1 - t) * bulge * chord)));
    }
    return path;
}

/* A trench is a row of shallow arcs that meet in cusps, and not one even curve. */
static Trail with_cusps(Planner *planner, const Trail *coast) {
    Trail path = *coast;
    for (int from = 0, to; from < coast->count - 1; from = to) {
        to = from + (int)draw(&planner->random, 9, 20);
        to = to + 6 < coast->count ? to : coast->count - 1;
        float bulge = draw(&planner->random, -0.02f, 0.09f) *
                      vector_distance(coast->points[from], coast->points[to]);
        Vector3 left = vector_unit(vector_cross(coast->points[from], coast->points[to]));
        for (int i = from; i < to; i++) {
            float t = (float)(i - from) / (float)(to - from);
            Vector3 straight =
                vector_plus(vector_scaled(coast->points[from], 1 - t), coast->points[to], t);
            path.points[i] = on_surface(
                vector_plus(vector_scaled(vector_plus(straight, coast->points[i], 1), 0.5f), left,
                            -4 * t * (1 - t) * bulge));
        }
    }
    return path;
}

static void add_festoons(Planner *planner, const Trail *coast) {
    for (int from = 0, to; from + 10 < coast->count; from = to) {
        to = from + (int)draw(&planner->random, 16, 27);
        to = to + 10 < coast->count ? to : coast->count - 1;
        float bulge = draw(&planner->random, 0.18f, 0.32f);
        Trail arc = arc_between(coast->points[from], coast->points[to], bulge);
        add_belt(planner, &arc, &COASTAL_ARC);
    }
}

/* Arcs that carry a trench on across the sea from the end of a coast, until they meet land. */
static void add_outrunners(Planner *planner, const Trail *coast, bool last) {
    Bearing walker = path_end(coast, last);
    float side = last ? 1 : -1;
    for (int i = 0; i < 2 && draw_chance(&planner->random, 0.65f); i++) {
        float length = draw(&planner->random, 1800, 3600);
        float curvature = side * draw(&planner->random, 0.9f, 1.7f) * STEP_KM / length;
        Trail arc = wander(planner, turned(walker, -side * 0.7f), length, curvature, 0.025f);
        int planned = arc.count;
        keep_between(planner, &arc, -INFINITY, 150);
        walker = turned(path_end(&arc, true), -side * 0.7f);
        if (!last)
            path_reverse(&arc);
        add_belt(planner, &arc, i == 0 ? &COASTAL_ARC : &OCEAN_ARC);
        if (arc.count < planned)
            return;
    }
}

/* The longest of a few stretches of coast that face about the way the continent moves. */
static Trail leading_coast(Planner *planner, int index, Vector3 heading) {
    const Continent *continent = &planner->drift->continents[index];
    float length = MIN(5000 + 130000 * continent->area, 15000);
    Trail best = {.count = 0};
    for (int attempt = 0; attempt < 5; attempt++) {
        Vector3 aim = vector_plus(heading, draw_direction(&planner->random), 0.3f * (float)attempt);
        Bearing walker = {continent->middle, level_direction(continent->middle, aim)};
        for (int step = 0; step < 100 && margin_at(planner, walker.at) > 0; step++)
            walker = advanced(walker, STEP_KM / 2);
        if (margin_at(planner, advanced(walker, 1200).at) > -500 ||
            room_at(planner, walker.at) < 900)
            continue;
        Trail coast = trace_coast(planner, walker.at, 0, length);
        best = coast.count > best.count ? coast : best;
    }
    return best;
}

static void add_trench_coast(Planner *planner, int index, Vector3 heading, const BeltSizes *sizes) {
    Trail coast = leading_coast(planner, index, heading);
    if (coast.count < 12)
        return;
    if (sizes) {
        Trail front = with_cusps(planner, &coast);
        add_belt(planner, &front, sizes);
    } else
        add_festoons(planner, &coast);
    add_outrunners(planner, &coast, false);
    add_outrunners(planner, &coast, true);
}

static void add_trenches(Planner *planner) {
    /* By the continent's rank in size. NULL stands for island arcs. */
    static const struct {
        int continent;
        float way; /* 1 for its leading side, and -1 for the other */
        const BeltSizes *sizes;
    } COASTS[] = {{0, 1, NULL},
                  {1, 1, &NARROW_CORDILLERA},
                  {2, 1, &WIDE_CORDILLERA},
                  {1, -1, NULL},
                  {5, 1, &NARROW_CORDILLERA},
                  {7, 1, NULL},
                  {9, 1, &WIDE_CORDILLERA},
                  {12, 1, NULL}};
    for (size_t i = 0; i < COUNT_OF(COASTS); i++) {
        const Continent *continent = &planner->drift->continents[COASTS[i].continent];
        if (COASTS[i].continent < planner->drift->continent_count &&
            (i == 0 || continent->area >= LEAST_CONTINENT) &&
            (COASTS[i].way > 0 || draw_chance(&planner->random, 0.5f)))
            add_trench_coast(planner, COASTS[i].continent,
                             vector_scaled(continent->heading, COASTS[i].way), COASTS[i].sizes);
    }
}

/* Ranges that wind on from an end of a collision's front, each from a cusp in the last. */
static void add_flank(Planner *planner, const Trail *front, bool last, int count) {
    Bearing walker = path_end(front, last), straight = walker;
    float side = last ? 1 : -1;
    for (int i = 0; i < count; i++) {
        float length = draw(&planner->random, 1300, 2700);
        float swing = side * draw(&planner->random, -0.6f, 1.2f);
        Trail range =
            wander(planner, turned(walker, -swing), length, 1.6f * swing * STEP_KM / length, 0.09f);
        keep_between(planner, &range, -650, INFINITY);
        walker.at = range.points[range.count - 1];
        walker.heading = level_direction(walker.at, straight.heading);
        if (!last)
            path_reverse(&range);
        bool ashore = margin_at(planner, range.points[range.count / 2]) > 300;
        add_belt(planner, &range, i == 0 && ashore && last ? &LESSER_PLATEAU : &YOUNG_RANGE);
        if (margin_at(planner, walker.at) < -500)
            return;
    }
}

static void add_collision(Planner *planner, const Collision *collision, bool great) {
    Bearing middle = {collision->at, vector_scaled(left_of(collision->at, collision->push), -1)};
    Vector3 from = advanced(middle, -collision->length / 2).at;
    Vector3 to = advanced(middle, collision->length / 2).at;
    Trail front = arc_between(from, to, draw(&planner->random, 0.06f, 0.17f));
    add_belt(planner, &front, great ? &GREAT_PLATEAU : &LESSER_PLATEAU);
    add_flank(planner, &front, false, great ? 3 : 2);
    add_flank(planner, &front, true, great ? 3 : 2);
    for (int i = 0; i < (great ? 4 : 1); i++) {
        Bearing start = sidestepped(middle, 1300 + 450 * (float)i);
        start = advanced(start, draw(&planner->random, -2000, 500));
        start = turned(start, draw(&planner->random, -0.5f, 0.5f));
        Trail range = wander(planner, start, draw(&planner->random, 1800, 3000), 0, 0.04f);
        keep_between(planner, &range, 0, INFINITY);
        if (margin_at(planner, start.at) > 100)
            add_belt(planner, &range, &YOUNG_RANGE);
    }
}

/* A random place with a margin from `low` to `high`, and `room` km from every belt. */
static bool find_place(Planner *planner, float low, float high, float room, Bearing *walker) {
    for (int attempt = 0; attempt < PLACES_TRIED; attempt++) {
        walker->at = on_surface(draw_direction(&planner->random));
        walker->heading = level_direction(walker->at, draw_direction(&planner->random));
        float margin = margin_at(planner, walker->at);
        if (margin > low && margin < high && room_at(planner, walker->at) > room)
            return true;
    }
    return false;
}

static const struct {
    const BeltSizes *sizes;
    int count;
    float start[2], stay[2]; /* the margins where one may start, and go on */
    float length[2], unrest;
} STRAYS[] = {
    {&RIFT, 1, {500, INFINITY}, {0, INFINITY}, {2200, 4200}, 0.07f},
    {&OLD_RANGE, 9, {300, INFINITY}, {-450, INFINITY}, {1800, 3800}, 0.05f},
    {&YOUNG_RANGE, 4, {0, 500}, {-750, INFINITY}, {1200, 2400}, 0.08f},
    {&OCEAN_ARC, 1, {-2500, -900}, {-INFINITY, 0}, {2000, 3400}, 0.06f},
    {&HOT_SPOT, 8, {-INFINITY, -900}, {-INFINITY, -400}, {1200, 3800}, 0.025f},
};

/* Rifts that run in from a coast. */
static void add_gulfs(Planner *planner) {
    Bearing walker;
    for (int attempt = 0, count = 0; attempt < 30 && count < 2; attempt++) {
        if (!find_place(planner, -350, -200, 1000, &walker) ||
            margin_at(planner, advanced(walker, 900).at) < 150)
            continue;
        Trail path = wander(planner, walker, draw(&planner->random, 2400, 3800), 0, 0.04f);
        keep_between(planner, &path, 0, INFINITY);
        if (path.count > 12) {
            add_belt(planner, &path, &GULF);
            count++;
        }
    }
}

static void add_strays(Planner *planner) {
    Vector3 pole = draw_direction(&planner->random);
    Bearing walker;
    add_gulfs(planner);
    for (int i = 0; i < 6; i++) {
        if (!find_place(planner, 200, 500, 1200, &walker))
            continue;
        Trail range = trace_coast(planner, walker.at, 350, draw(&planner->random, 2000, 4000));
        add_belt(planner, &range, &OLD_RANGE);
    }
    for (size_t kind = 0; kind < COUNT_OF(STRAYS); kind++) {
        for (int i = 0; i < STRAYS[kind].count; i++) {
            if (!find_place(planner, STRAYS[kind].start[0], STRAYS[kind].start[1], 1100, &walker))
                continue;
            float length = draw(&planner->random, STRAYS[kind].length[0], STRAYS[kind].length[1]);
            float curvature = STRAYS[kind].sizes->kind == BELT_ARC ? STEP_KM / length : 0;
            if (STRAYS[kind].sizes == &HOT_SPOT) /* Neighbouring chains run the same way. */
                walker.heading = left_of(walker.at, pole);
            Trail path = wander(planner, walker, length, curvature, STRAYS[kind].unrest);
            keep_between(planner, &path, STRAYS[kind].stay[0], STRAYS[kind].stay[1]);
            add_belt(planner, &path, STRAYS[kind].sizes);
        }
    }
}

bool belts_plan(BeltPlan *plan, const Drift *drift, const Globe *coarse, uint64_t key,
                Error *error) {
    float *margin = globe_raster(coarse, 0, error);
    if (!margin)
        return false;
    memcpy(margin, drift->margin, coarse->count * sizeof *margin);
    globe_blur(coarse, margin, COAST_SMOOTHING_KM);
    Planner planner = {plan, drift, coarse, margin, key};
    plan->count = 0;
    for (int i = 0; i < drift->collision_count; i++)
        add_collision(&planner, &drift->collisions[i], i == 0);
    add_trenches(&planner);
    add_strays(&planner);
    return true;
}
