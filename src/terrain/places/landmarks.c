/* The geography of each landscape in the recipe gives leads (leads.c). The most promising are each
 * visited in the world's own heights (visit.c) and scored there (judges.c), so whatever other nodes
 * bury or reshape is not offered. Leads are visited in rounds, until there are enough examples. */
#include "terrain/places/landmarks.h"

#include "base/parallel.h"
#include "terrain/places/visit.h"

#include <assert.h>
#include <stdlib.h>

extern const NodeType landscape_node;

/* A round visits this many leads of each landform, or half as many again as the places wanted. */
enum { LEAST_ROUND = 10, MOST_ROUNDS = 3 };

/* The examples of one landform, best first. */
typedef struct {
    Landmark items[MAX_LEADS];
    size_t count;
} Ranking;

typedef struct {
    const World *world;
    const LandmarkQuery *query;
    Leads leads[LANDFORM_END];
    Ranking rankings[LANDFORM_END];
    Landmark visited[MAX_LEADS]; /* by lead, of the landform in hand */
    Landform kind;
    size_t first; /* the lead that starts this round */
} Search;

static bool is_landscape(const Node *node) {
    return node->type == &landscape_node;
}

bool landmarks_check_world(const World *world, Error *error) {
    for (size_t i = 0; i < world->recipe.node_count; i++)
        if (is_landscape(world->recipe.nodes[i]) &&
            world->height->channels & CHANNEL_BIT(CHANNEL_LANDFORM))
            return true;
    return FAIL(error, ERROR_INVALID,
                "this world has no landforms to find, since no \"landscape\" node makes its "
                "ground; try the world planet");
}

static bool visit_step(void *context, size_t index, Error *error) {
    Search *search = context;
    index += search->first;
    return visit_lead(search->world, search->query, search->kind,
                      &search->leads[search->kind].items[index], &search->visited[index], error);
}

/* Visits move, so two leads may have ended near each other. The better one stays. */
static void rank_visited(Search *search, size_t count) {
    Ranking *ranking = &search->rankings[search->kind];
    bool taken[MAX_LEADS] = {0};
    ranking->count = 0;
    for (;;) {
        size_t best = count;
        for (size_t i = 0; i < count; i++)
            if (!taken[i] &&
                search->visited[i].score > (best < count ? search->visited[best].score : 0))
                best = i;
        if (best == count)
            return;
        taken[best] = true;
        bool apart = true;
        for (size_t i = 0; apart && i < ranking->count; i++)
            apart = lie_apart(search->world->recipe.sphere, ranking->items[i].position,
                              search->visited[best].position,
                              search->leads[search->kind].items[best].apart / 2);
        if (apart)
            ranking->items[ranking->count++] = search->visited[best];
    }
}

static bool rank_landform(Search *search, Landform kind, size_t wanted, Error *error) {
    const size_t round = MAX(LEAST_ROUND, wanted + wanted / 2);
    const size_t most = MIN(search->leads[kind].count, MOST_ROUNDS * round);
    search->kind = kind;
    for (search->first = 0; search->first < most && search->rankings[kind].count < wanted;
         search->first += round) {
        size_t end = MIN(search->first + round, most);
        if (!parallel_for(end - search->first, visit_step, search, error))
            return false;
        rank_visited(search, end);
    }
    return true;
}

/* The best of each landform, in order of score; then the second best of each; and so on. */
static void collect(const Search *search, Landmarks *found) {
    const size_t count = search->query->count ? search->query->count : LANDFORM_END;
    const size_t ranks = search->query->count ? search->query->count : 1;
    for (size_t rank = 0; rank < ranks; rank++) {
        Landmark peers[LANDFORM_END];
        size_t peer_count = 0;
        for (const Ranking *own = search->rankings; own < search->rankings + LANDFORM_END; own++) {
            if (rank >= own->count)
                continue;
            size_t at = peer_count++;
            for (; at > 0 && peers[at - 1].score < own->items[rank].score; at--)
                peers[at] = peers[at - 1];
            peers[at] = own->items[rank];
        }
        for (size_t i = 0; i < peer_count && found->count < count; i++)
            found->items[found->count++] = peers[i];
    }
}

bool landmarks_find(const World *world, const LandmarkQuery *query, Landmarks *found,
                    Error *error) {
    assert(query->count <= MAX_LANDMARKS);
    found->count = 0;
    Search *search =
        landmarks_check_world(world, error) ? allocate(1, sizeof *search, error) : NULL;
    if (!search)
        return false;
    search->world = world;
    search->query = query;
    bool ok = true;
    for (size_t i = 0; ok && i < world->recipe.node_count; i++)
        if (is_landscape(world->recipe.nodes[i]))
            ok = leads_gather((const Landscape *)world->recipe.nodes[i], query, search->leads,
                              error);
    size_t kinds = 0;
    for (Landform kind = LANDFORM_ALPINE; kind < LANDFORM_END; kind++)
        kinds += search->leads[kind].count > 0;
    for (Landform kind = LANDFORM_ALPINE; ok && kinds && kind < LANDFORM_END; kind++)
        ok = rank_landform(search, kind, MAX((query->count + kinds - 1) / kinds, 1), error);
    if (ok)
        collect(search, found);
    free(search);
    return ok;
}
