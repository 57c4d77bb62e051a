/* Each cell of the geography has a promise for each landform: its share of that landform, times
 * what makes an example striking, such as relief or a river's flow. The cells are cut into blocks,
 * and each block puts up its best cell. Those are taken in order of promise, leaving out any that
 * lies near one already taken. */
#include "terrain/places/leads.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/landscape/geography.h"
#include "terrain/landscape/volcanoes.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_BLOCKS_ACROSS = 64 };

/* Leads lie this share of their region's side apart, or this many metres if that is less. */
static const float APART_SHARE = 1 / 8.0f, FURTHEST_APART = 300000;

/* Nearer to a pole than this ground scale, which is 80 degrees, a map shows a place badly. */
static const float LEAST_GROUND_SCALE = 0.17f;

/* In metres. Hills and folds with more relief than these are lost among mountains, and a deeper
 * canyon has eaten its own rims. */
static const float FINEST_HILLS = 170, FINEST_FOLDS = 230, FINEST_CANYON = 450;

/* Metres across. A wider river fills the view, and shows no more of its plain. */
static const float FINEST_RIVER = 300;

/* A cell of the geography, by its column and row there. */
typedef struct {
    const Landscape *landscape;
    const Geography *geography;
    const float *heights;
    int x, y, index;
} Prospect;

typedef struct {
    float promise;
    int index;
} BestCell;

static float share_of(const GeoCell *cell, int kind) {
    return (float)cell->shares[kind] / UINT8_MAX;
}

static int main_kind(const GeoCell *cell) {
    int most = 0;
    for (int kind = 1; kind < MIX_COUNT; kind++)
        most = cell->shares[kind] > cell->shares[most] ? kind : most;
    return most;
}

/* Rises to 1 where the value is `best`, and falls again. */
static float peaked(float value, float best) {
    return 2 * value * best / (value * value + best * best);
}

/* From 0 inland to 1 on an islet. */
static float sea_around(const Prospect *at) {
    int sea = 0;
    for (int way = 0; way < 8; way++) {
        int beside =
            routing_cell(&at->geography->routing, at->x + STEP_X[way], at->y + STEP_Y[way]);
        sea += beside >= 0 && at->heights[beside] <= 0;
    }
    return (float)sea / 8;
}

/* Of a cell on land. */
static void find_promises(const Prospect *at, float promises[LANDFORM_END]) {
    const GeoCell *cell = &at->geography->cells[at->index];
    const int kind = main_kind(cell);
    if (kind == MIX_ICE_SHEET)
        return;
    const float share = share_of(cell, kind), height = at->heights[at->index];
    const float relief = cell->relief + 1, river = width_of_flow(cell->flow) + 0.1f;
    const float sea = sea_around(at), cliff = (float)cell->cliff / WHOLE_CLIFF;

    promises[LANDFORM_CLIFF] = MIN(sea, 0.4f) * cliff * (1.01f - share_of(cell, LANDFORM_FJORD)) *
                               sqrtf(MIN(height, 600) * MIN(relief, 400));
    promises[LANDFORM_BEACH] = MIN(sea, 0.4f) * (1.01f - cliff) * sqrtf(MIN(height, 80)) *
                               (kind == LANDFORM_DELTA || kind == LANDFORM_DUNES ? 0.1f : 1);
    promises[LANDFORM_VOLCANO] = (float)cell->volcano / sqrtf(sqrtf(relief + 100));
    if (cell->flags & (CELL_LAKE | CELL_SINK))
        return;

    const float pure = share * share * share * (1 - 0.5f * MIN(sea * 4, 1));
    switch (kind) {
    case LANDFORM_FJORD:
        promises[kind] =
            share * MIN(relief, height) * (cell->bed < 0 ? 1 : 0.05f) * (1.1f - MIN(3 * sea, 1));
        break;
    case LANDFORM_CANYON:
        /* Forest hides the beds. */
        promises[kind] = pure * share * peaked(MAX(height - cell->bed, 1), FINEST_CANYON) *
                         (0.6f + 0.4f * dryness_of(cell));
        break;
    case LANDFORM_HILLS:
    case LANDFORM_FOLDS:
        promises[kind] =
            pure * peaked(relief, kind == LANDFORM_HILLS ? FINEST_HILLS : FINEST_FOLDS);
        break;
    case LANDFORM_DUNES:
        promises[kind] = pure / sqrtf(relief + 50);
        break;
    case LANDFORM_DELTA:
        promises[kind] = river * (cell->fork != OUTLET ? 1 : 0.001f);
        break;
    case LANDFORM_FLOODPLAIN:
        promises[kind] = pure * peaked(river, FINEST_RIVER) * (1 + MIN(height, 80) / 80);
        break;
    case LANDFORM_ALPINE:
        /* A desert's mountains are lower and half buried, and wooded ones are round. */
        promises[kind] =
            pure * relief * (1 - dryness_of(cell) / 2) *
            (0.5f + ramp(height + relief - (float)cell->tree_line * TREE_LINE_STEP, -1000, 500));
        break;
    case LANDFORM_VOLCANO:
        break;
    default:
        promises[kind] = pure * relief;
    }
    /* The floors of large valleys among hills are floodplains too. */
    if (kind == LANDFORM_HILLS || kind == LANDFORM_FOLDS)
        promises[LANDFORM_FLOODPLAIN] = 0.1f * peaked(river, FINEST_RIVER);
}

static float ground_cell(const Landscape *landscape, int row) {
    return CELL * ground_pixel(landscape, landscape->top_level, landscape->cells.y + row);
}

/* Leaves each cell's class in `climates`, or 0 where any will do. */
static bool read_row_climates(const Prospect *row, ClimateSet wanted, float *climates,
                              Error *error) {
    const Landscape *landscape = row->landscape;
    const Rect cells = landscape->cells;
    memset(climates, 0, (size_t)cells.width * sizeof *climates);
    if (wanted == ANY_CLIMATE)
        return true;
    int level = landscape->top_level - CELL_LEVELS;
    Samples samples = rect_samples((Rect){cells.x, cells.y + row->y, cells.width, 1}, level);
    return climate_read(row->geography->climate, &samples, row->heights + row->y * cells.width,
                        pixel_metres(level), &(ClimateValues){.koppen = climates}, error);
}

/* `best` has LANDFORM_END runs of one candidate a block. */
static bool find_candidates(const Landscape *landscape, const Geography *geography,
                            const LandmarkQuery *query, BestCell *best, Error *error) {
    const int level = landscape->top_level - CELL_LEVELS, side = landscape->cells.width;
    const int block = (side + MOST_BLOCKS_ACROSS - 1) / MOST_BLOCKS_ACROSS;
    Prospect at = {landscape, geography, .heights = geography->means[level].heights};
    float *climates = scratch_take((size_t)side, sizeof *climates, error);
    for (at.y = 0; at.y < landscape->cells.height; at.y++) {
        float scale = ground_cell(landscape, at.y) / (float)pixel_metres(level);
        if (landscape_wraps(landscape) && scale < LEAST_GROUND_SCALE)
            continue;
        if (!climates || !budget_check(error) ||
            !read_row_climates(&at, query->climates, climates, error))
            return false;
        for (at.x = 0; at.x < side; at.x++) {
            at.index = at.y * side + at.x;
            if (at.heights[at.index] <= 0 || !climate_set_has(query->climates, climates[at.x]))
                continue;
            float promises[LANDFORM_END] = {0};
            find_promises(&at, promises);
            /* A little chance breaks ties, which would otherwise all go to the north-west. */
            float luck = 1 + 0.1f * (float)hash_to_unit(hash_mix(query->seed + (size_t)at.index));
            BestCell *own = best + at.y / block * MOST_BLOCKS_ACROSS + at.x / block;
            for (int kind = 0; kind < LANDFORM_END;
                 kind++, own += MOST_BLOCKS_ACROSS * MOST_BLOCKS_ACROSS) {
                float promise = promises[kind] * luck * sqrtf(scale);
                if (promise > own->promise)
                    *own = (BestCell){promise, at.index};
            }
        }
    }
    return true;
}

/* Most leads lie on their cell's stream, which is where a delta forks and a volcano stands. */
static Lead lead_at(const Country *country, Landform kind, BestCell candidate) {
    const Landscape *landscape = country->landscape;
    const Rect cells = landscape->cells;
    const int column = candidate.index % cells.width, row = candidate.index / cells.width;
    const int64_t side = WORLD_UNITS >> (landscape->top_level - CELL_LEVELS);
    StreamPoint point = stream_point(country->geography, (size_t)candidate.index);
    /* Sand and the highest peaks keep clear of streams. */
    if (kind == LANDFORM_DUNES || kind == LANDFORM_ALPINE)
        point = (StreamPoint){point.x + 0.5f, point.y + 0.25f};
    Lead lead = {landscape,
                 {wrap_x((cells.x + column) * side + (int64_t)(point.x * (double)side)),
                  (cells.y + row) * side + (int64_t)(point.y * (double)side)},
                 candidate.promise,
                 .cell = ground_cell(landscape, row)};
    lead.region = lead.cell * (float)cells.width;
    lead.apart = MIN(APART_SHARE * lead.region, FURTHEST_APART);
    if (kind == LANDFORM_VOLCANO) {
        Volcano volcano = volcano_at(country, cells.x + column, cells.y + row);
        lead.size = 2 * volcano.radius;
    } else if (kind == LANDFORM_DUNES || kind == LANDFORM_FOLDS) {
        lead.size = landscape->landforms.of[kind].size;
    } else if (kind == LANDFORM_DELTA || kind == LANDFORM_FLOODPLAIN) {
        lead.size = width_of_flow(country->geography->cells[candidate.index].flow);
    }
    return lead;
}

/* Takes a lead through the nodes that move its landscape, to where it shows in the world. */
static bool follow_moves(Lead *lead, const Sampling *sampling, float *shown) {
    const Sampling roughly = {sampling->seed, lead->cell / 100, sampling->error};
    for (const Node *node = &lead->landscape->node; node && *shown > 0; node = node->shows_in) {
        ScratchMark mark = scratch_mark();
        bool ok =
            !node->type->follow || node->type->follow(node, &roughly, &lead->position, 1, shown);
        scratch_release(mark);
        if (!ok)
            return false;
    }
    return true;
}

bool lie_apart(bool sphere, Position a, Position b, double metres) {
    double east = metres_from_units(wrapped_offset(a.x, b.x)), south = metres_from_units(a.y - b.y);
    double square = east * east + south * south;
    if (square < metres * metres || !sphere)
        return square >= metres * metres;
    /* The ground is never smaller than the map by more than this, where there are leads. */
    const double most_shrinking = 12;
    return square > metres * metres * most_shrinking * most_shrinking ||
           sphere_distance(sphere_direction(a), sphere_direction(b)) >= metres;
}

/* Does nothing if the list has a better lead near by, or is full of better ones. */
static void offer(Leads *leads, const Lead *lead) {
    size_t at = 0;
    for (; at < leads->count && leads->items[at].promise >= lead->promise; at++)
        if (!lie_apart(lead->landscape->node.sphere, leads->items[at].position, lead->position,
                       MIN(lead->apart, leads->items[at].apart)))
            return;
    if (at == MAX_LEADS)
        return;
    leads->count = MIN(leads->count + 1, MAX_LEADS);
    memmove(&leads->items[at + 1], &leads->items[at], (leads->count - 1 - at) * sizeof *lead);
    leads->items[at] = *lead;
}

static int by_promise(const void *first, const void *second) {
    const BestCell *a = first, *b = second;
    return a->promise != b->promise ? (a->promise < b->promise ? 1 : -1) : a->index - b->index;
}

bool leads_gather(const Landscape *landscape, const LandmarkQuery *query, Leads leads[LANDFORM_END],
                  Error *error) {
    enum { BLOCKS = MOST_BLOCKS_ACROSS * MOST_BLOCKS_ACROSS };
    const Sampling sampling = {query->seed, 0, error};
    LruEntry *entry = geography_get(landscape, &sampling);
    if (!entry)
        return false;
    const Country country = {landscape, lru_value(entry), node_key(&landscape->node, &sampling),
                             .error = error};
    ScratchMark mark = scratch_mark();
    BestCell *best = scratch_take((size_t)LANDFORM_END * BLOCKS, sizeof *best, error);
    if (best)
        memset(best, 0, sizeof *best * LANDFORM_END * BLOCKS);
    bool ok = best && find_candidates(landscape, country.geography, query, best, error);
    for (Landform kind = LANDFORM_ALPINE; ok && kind < LANDFORM_END; kind++) {
        if (query->landform && kind != query->landform)
            continue;
        BestCell *own = best + (size_t)kind * BLOCKS;
        qsort(own, BLOCKS, sizeof *own, by_promise);
        for (size_t i = 0; ok && i < BLOCKS && own[i].promise > 0; i++) {
            if (leads[kind].count == MAX_LEADS &&
                own[i].promise <= leads[kind].items[MAX_LEADS - 1].promise)
                break;
            Lead lead = lead_at(&country, kind, own[i]);
            float shown = 1;
            ok = follow_moves(&lead, &sampling, &shown);
            if (ok && shown > 0)
                offer(&leads[kind], &lead);
        }
    }
    scratch_release(mark);
    lru_release(entry);
    return ok;
}
