/* A large river builds a lobe of low land where it meets a shallow sea. The lobe is raised between
 * the two passes of the routing, and slopes gently outwards, so the second pass gives it streams
 * that fan out. Some of those are then fed from the river, and become its distributaries. */
#include "terrain/landscape/survey.h"

#include <stdlib.h>

/* In cubic metres a second: the least river that has a delta, and one that has the largest. */
static const float LEAST_DELTA_FLOW = 1500, LARGEST_DELTA_FLOW = 30000;

/* No delta is built into water deeper than this, or by a river that comes down from higher. */
static const float DEEPEST_WATER = 1200, HIGHEST_SHORE = 260;

/* A delta's surface falls by 10 cm a kilometre. */
static const float DELTA_GRADIENT = 1e-4f;

static void build_lobe(const GeoSurvey *survey, int x, int y, float radius) {
    float side = survey->sides[y];
    int reach = (int)(radius / side) + 1;
    for (int south = -reach; south <= reach; south++)
        for (int east = -reach; east <= reach; east++) {
            int index = routing_cell(&survey->geography->routing, x + east, y + south);
            float inside = radius - side * sqrtf((float)(east * east + south * south));
            if (index < 0 || inside < 0 || survey->heights[index] > HIGHEST_SHORE)
                continue;
            float *height = &survey->heights[index];
            GeoCell *cell = &survey->geography->cells[index];
            if (*height < -DEEPEST_WATER)
                continue;
            /* Only the shore itself is worn down, and not the land behind it. */
            if (*height > 0 && abs(east) + abs(south) > 1)
                continue;
            *height = 1.5f + DELTA_GRADIENT * inside;
            cell->flags = CELL_DELTA;
            cell->relief = MIN(cell->relief, 15);
            cell->cliff = 0;
            for (int kind = 0; kind < MIX_COUNT; kind++)
                cell->shares[kind] = kind == LANDFORM_DELTA ? UINT8_MAX : 0;
        }
}

/* The sea in front of a delta is shallow, or the coast would lie far back from the lobe's edge. */
static void build_fronts(const GeoSurvey *survey) {
    const float front_depth = 15;
    for (int y = 0, index = 0; y < survey->height; y++)
        for (int x = 0; x < survey->width; x++, index++)
            for (int way = 0; survey->geography->cells[index].flags & CELL_DELTA && way < 8;
                 way++) {
                float *height =
                    &survey->heights[survey_beside(survey, x, y, STEP_X[way], STEP_Y[way])];
                *height = MAX(*height, -front_depth);
            }
}

void survey_build_deltas(const GeoSurvey *survey) {
    const LandformRecipe *recipe = &survey->landscape->landforms.of[LANDFORM_DELTA];
    const Routing *routing = &survey->geography->routing;
    /* The order runs upstream, so the mouths come before any lobe can cover them. */
    for (size_t i = 0; recipe->weight > 0 && i < survey->order.count; i++) {
        int index = survey->order.cells[i], direction = routing->direction[index];
        const GeoCell *cell = &survey->geography->cells[index];
        float flow = cell->flow * recipe->weight;
        if (direction == OUTLET || survey->heights[index] <= 0 || flow < LEAST_DELTA_FLOW ||
            cell->flags & CELL_DELTA || cell->shares[MIX_ICE_SHEET] || cell->shares[LANDFORM_FJORD])
            continue;
        float sea = survey->heights[routing_neighbour(routing, index, direction)];
        if (sea > 0 || sea < -DEEPEST_WATER || survey->heights[index] > HIGHEST_SHORE)
            continue;
        float size = sqrtf(sqrtf(MIN(flow / LARGEST_DELTA_FLOW, 1)));
        build_lobe(survey, index % survey->width, index / survey->width, recipe->size * size);
    }
    build_fronts(survey);
}

/* Whether a cell is the head of a stream that reaches the sea without meeting a large river. */
static bool leads_to_own_mouth(const GeoSurvey *survey, int index, float large) {
    const Routing *routing = &survey->geography->routing;
    for (; survey->heights[index] > 0;
         index = routing_neighbour(routing, index, routing->direction[index]))
        if (routing->direction[index] == OUTLET || survey->geography->cells[index].flow >= large)
            return false;
    return true;
}

static void feed(const GeoSurvey *survey, int index, const GeoCell *source) {
    float bed = source->bed;
    const Routing *routing = &survey->geography->routing;
    for (; survey->heights[index] > 0;
         index = routing_neighbour(routing, index, routing->direction[index])) {
        GeoCell *cell = &survey->geography->cells[index];
        cell->flow += FORK_SHARE * source->flow;
        cell->area += FORK_SHARE * source->area;
        cell->bed = bed = MIN(cell->bed, bed * 0.8f);
    }
}

void survey_fork_deltas(const GeoSurvey *survey) {
    const Routing *routing = &survey->geography->routing;
    GeoCell *cells = survey->geography->cells;
    float least =
        FORK_SHARE * LEAST_DELTA_FLOW / survey->landscape->landforms.of[LANDFORM_DELTA].weight;
    for (size_t i = survey->order.count; i-- > 0;) {
        int index = survey->order.cells[i];
        GeoCell *cell = &cells[index];
        if (!(cell->flags & CELL_DELTA) || cell->flow < least)
            continue;
        /* A fork to a side neighbour can cross no other stream. */
        for (int way = 0; way < 4 && cell->fork == OUTLET; way++) {
            int next = routing_neighbour(routing, index, way);
            if (next < 0 || way == routing->direction[index] || survey->heights[next] <= 0 ||
                cell->bed <= 0 ||
                !leads_to_own_mouth(survey, next, FORK_SHARE * FORK_SHARE * cell->flow))
                continue;
            cell->fork = (uint8_t)way;
            feed(survey, next, cell);
        }
    }
}
