/* The geography of each landscape in the recipe gives leads (leads.c). The most promising are each
 * visited in the world's own heights (visit.c) and scored there (judges.c), so whatever other nodes
 * bury or reshape is not offered. Leads are visited in rounds, until there are enough examples. */
#include "terrain/places/landmarks.h"

#include "base/parallel.h"
#include "base/scratch.h"
#include "terrain/places/visit.h"

#include <assert.h>
#include <stdlib.h>

extern const NodeType landscape_node;

/* A round visits this many leads of a landform, or half as many again as the places wanted. */
enum { LEAST_ROUND = 8, MOST_ROUNDS = 3 };

/* If the first round's best is no better than this, there is a second before any is taken. */
static const float POOR_SCORE = 0.45f;

/* The search for one landform. */
typedef struct {
    Quest quest;
    const Leads *leads;
    size_t round, visited;         /* how many leads a round visits, and how many all have */
    Sighting sightings[MAX_LEADS]; /* by lead; the score of one that has been taken is 0 */
    Landmarks found;
} Hunt;

typedef struct {
    Leads leads[LANDFORM_END];
    Hunt hunts[LANDFORM_END];
} Hunts;

/* Not one that only steers another node, or that belongs to an item's density. */
static bool is_shown_landscape(const World *world, const Node *node) {
    if (node->type != &landscape_node)
        return false;
    while (node->shows_in)
        node = node->shows_in;
    return node == world->height;
}

bool landmarks_check_world(const World *world, Error *error) {
    for (size_t i = 0; i < world->recipe.node_count; i++)
        if (is_shown_landscape(world, world->recipe.nodes[i]))
            return true;
    return FAIL(error, ERROR_INVALID,
                "this world has no landforms to find, since no \"landscape\" node makes its "
                "ground; try the world planet");
}

static bool visit_step(void *context, size_t index, Error *error) {
    Hunt *hunt = context;
    index += hunt->visited;
    return visit_lead(&hunt->quest, &hunt->leads->items[index], &hunt->sightings[index], error);
}

/* Keeps the list in order of score. */
static void insert(Landmarks *list, const Landmark *landmark) {
    assert(list->count < MAX_LANDMARKS);
    size_t at = list->count++;
    for (; at > 0 && list->items[at - 1].score < landmark->score; at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = *landmark;
}

/* Confirms a sighting, unless it has ended near a better one. */
static bool take_sighting(Hunt *hunt, size_t index, Error *error) {
    const Lead *lead = &hunt->leads->items[index];
    const Sighting sighting = hunt->sightings[index];
    hunt->sightings[index].score = 0;
    for (size_t i = 0; i < hunt->found.count; i++)
        if (!lie_apart(hunt->quest.world->recipe.sphere, hunt->found.items[i].position,
                       sighting.position, lead->apart / 2))
            return true;
    Landmark landmark;
    ScratchMark mark = scratch_mark();
    bool ok = visit_confirm(&hunt->quest, lead, &sighting, &landmark, error);
    scratch_release(mark);
    if (ok && landmark.score > 0)
        insert(&hunt->found, &landmark);
    return ok;
}

/* Finds one more example, if there is one. */
static bool hunt_on(Hunt *hunt, Error *error) {
    const size_t before = hunt->found.count;
    const size_t most = MIN(hunt->leads->count, MOST_ROUNDS * hunt->round);
    while (hunt->found.count == before) {
        size_t best = 0, more = MIN(hunt->round, most - hunt->visited);
        for (size_t i = 1; i < hunt->visited; i++)
            best = hunt->sightings[i].score > hunt->sightings[best].score ? i : best;
        bool looks_on = more && hunt->found.count == 0 && hunt->visited == hunt->round;
        if (hunt->sightings[best].score > (looks_on ? POOR_SCORE : 0)) {
            if (!take_sighting(hunt, best, error))
                return false;
            continue;
        }
        if (more == 0)
            return true;
        if (!parallel_for(more, visit_step, hunt, error))
            return false;
        hunt->visited += more;
    }
    return true;
}

/* Takes one more of each landform in turn, until there are enough or no more. */
static bool hunt_all(Hunts *all, const World *world, const LandmarkQuery *query, Error *error) {
    size_t kinds = 0, total = 0, before;
    for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++)
        kinds += all->leads[kind].count > 0;
    const size_t each = query->count / MAX(kinds, 1);
    for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++) {
        Hunt *hunt = &all->hunts[kind];
        hunt->quest = (Quest){world, query, kind};
        hunt->leads = &all->leads[kind];
        hunt->round = MAX(LEAST_ROUND, each + each / 2);
    }
    do {
        before = total;
        total = 0;
        for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++) {
            if (!hunt_on(&all->hunts[kind], error))
                return false;
            total += all->hunts[kind].found.count;
        }
    } while (total > before && total < query->count);
    return true;
}

/* The best of each landform, in order of score; then the second best of each; and so on. */
static void collect(const Hunts *all, size_t most, Landmarks *found) {
    for (size_t rank = 0; rank < most; rank++) {
        Landmarks peers = {0};
        for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++)
            if (rank < all->hunts[kind].found.count)
                insert(&peers, &all->hunts[kind].found.items[rank]);
        for (size_t i = 0; i < peers.count && found->count < most; i++)
            found->items[found->count++] = peers.items[i];
    }
}

bool landmarks_find(const World *world, const LandmarkQuery *query, Landmarks *found,
                    Error *error) {
    assert(query->count <= MAX_LANDMARKS);
    found->count = 0;
    Hunts *all = landmarks_check_world(world, error) ? allocate(1, sizeof *all, error) : NULL;
    bool ok = all != NULL;
    for (size_t i = 0; ok && i < world->recipe.node_count; i++)
        if (is_shown_landscape(world, world->recipe.nodes[i]))
            ok = leads_gather((const Landscape *)world->recipe.nodes[i], query, all->leads, error);
    ok = ok && hunt_all(all, world, query, error);
    if (ok)
        collect(all, query->count ? query->count : LANDFORM_END, found);
    free(all);
    return ok;
}
