/* Newton's method, for all the points at once, starting from the target itself. A step that leaves
 * the image further off is halved and tried again. Each point's search depends on nothing but the
 * point, so neighbouring tiles agree on the result. */
#include "terrain/combining/preimage.h"

#include "base/scratch.h"

/* A gentle map needs three or four rounds. */
enum { MOST_ROUNDS = 24 };

/* Each round maps a trial point, and one a probe's length east and south of it. */
enum { PROBES = 3 };

/* A smaller determinant of the map's slopes means that it is about to fold. Newton's step would
 * fly off there, so the step is that of a map that only slides. */
static const double FLATTEST = 0.02;

/* In world metres, east and south. */
typedef struct {
    double x, y;
} Displacement;

typedef struct {
    size_t index;
    Position target, best;
    double best_miss;  /* squared */
    Displacement step; /* from the best point to the next trial */
} Search;

static Displacement offset_between(Position from, Position to) {
    return (Displacement){metres_from_units(wrapped_offset(to.x, from.x)),
                          metres_from_units(to.y - from.y)};
}

/* Searches stay within the range of a Position. */
static Position moved(Position from, double east, double south) {
    const double furthest = WORLD_METRES / 2;
    int64_t y = from.y + units_from_metres(CLAMP(south, -furthest, furthest));
    return (Position){wrap_x(from.x + units_from_metres(CLAMP(east, -furthest, furthest))),
                      CLAMP(y, -2 * WORLD_UNITS, 3 * WORLD_UNITS)};
}

static void advance(Search *search, Position trial, const Position images[PROBES], double probe) {
    Displacement miss = offset_between(images[0], search->target);
    if (miss.x * miss.x + miss.y * miss.y >= search->best_miss) {
        search->step = (Displacement){search->step.x / 2, search->step.y / 2};
        return;
    }
    search->best = trial;
    search->best_miss = miss.x * miss.x + miss.y * miss.y;
    Displacement east = offset_between(images[0], images[1]),
                 south = offset_between(images[0], images[2]);
    double determinant = (east.x * south.y - east.y * south.x) / probe;
    search->step = miss;
    if (fabs(determinant) > FLATTEST * probe)
        search->step = (Displacement){(miss.x * south.y - miss.y * south.x) / determinant,
                                      (miss.y * east.x - miss.x * east.y) / determinant};
}

bool preimages_find(const PlaceMap *map, Position *points, size_t count, float *found) {
    Search *searches = scratch_take(count, sizeof *searches, map->error);
    Position *trials =
        searches ? scratch_take(2 * count * PROBES, sizeof *trials, map->error) : NULL;
    if (!trials)
        return false;
    Position *images = trials + count * PROBES;
    for (size_t i = 0; i < count; i++)
        searches[i] = (Search){i, points[i], points[i], .best_miss = INFINITY};

    for (int round = 0; round < MOST_ROUNDS && count > 0; round++) {
        for (size_t i = 0; i < count; i++) {
            Position *trial = trials + i * PROBES;
            trial[0] = moved(searches[i].best, searches[i].step.x, searches[i].step.y);
            trial[1] = moved(trial[0], map->probe, 0);
            trial[2] = moved(trial[0], 0, map->probe);
        }
        Samples samples = samples_at_points(trials, count * PROBES);
        ScratchMark mark = scratch_mark();
        bool ok = map->apply(map, &samples, images);
        scratch_release(mark);
        if (!ok)
            return false;
        size_t open = 0;
        for (size_t i = 0; i < count; i++) {
            advance(&searches[i], trials[i * PROBES], images + i * PROBES, map->probe);
            if (searches[i].best_miss <= map->tolerance * map->tolerance)
                points[searches[i].index] = searches[i].best;
            else
                searches[open++] = searches[i];
        }
        count = open;
    }
    for (size_t i = 0; i < count; i++)
        found[searches[i].index] = 0;
    return true;
}
