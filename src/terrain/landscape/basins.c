/* The great rivers. Water is routed over the cells twice (levels/routing.h). The first pass finds
 * the hollows: one whose inflow could not cover it against evaporation becomes a closed basin, and
 * some others become lakes. The second runs over ground that the first has cut, so that large
 * valleys capture their neighbours. Each stream then lies below its cell by the depth that its
 * basin earns, cuts through what stands in its way, and silts up what it cannot cut. */
#include "terrain/landscape/survey.h"

#include "terrain/landscape/rough_math.h"

#include <stdlib.h>
#include <string.h>

/* Valleys stop deepening at a basin this long, in metres. */
static const float LONGEST_CUTTING_BASIN = 220000;

/* A great valley is this deep for each metre of relief, and deeper by a power of its length, which
 * is higher in a canyon. A short one is no deeper than a share of its length times LOOK_SLOPE. */
static const float GREAT_DEPTH = 1.3f, GREAT_TAPER = 0.22f, CANYON_TAPER = 0.6f,
                   SHORT_DEPTH = 0.66f;

/* The springs of finer levels cut shallower valleys than these, and where cells are small the two
 * rules make the same sizes. So the smallest basins have a share of their depth, and all of it from
 * a length in metres, or in a region from a length in cells. */
static const float SMALL_BASIN_DEPTH = 0.21f, WHOLE_DEPTH_BASIN = 65000, WHOLE_DEPTH_CELLS = 4;

/* Ice has left them this share. */
static const float SMALL_TROUGH_DEPTH = 0.6f;

/* Likewise, they lose up to this share among a desert's mountains. */
static const float DESERT_SHALLOWING = 0.66f;

/* The share of a valley's depth that the top level leaves covered, for each unit of LOOK_GORGES and
 * at most; and the most, as a gradient over one pixel. */
static const float COVER_SHARE = 1.5f, MOST_COVER = 0.9f, STEEPEST_COVER = 0.2f;

/* A stream lies no lower than this share of its cell's height, unless it cuts through a barrier. */
static const float LOWEST_BED = 0.22f, LOWEST_GORGE = 0.12f;

/* The least gradient of a stream that drains one square kilometre. It falls with the fourth root of
 * the area, to 5 cm a kilometre for a million. */
static const float LEAST_GRADIENT = 0.0016f;

/* A hollow must be this deep, in metres, to be a closed basin, and this deep to be a lake. */
static const float SHALLOWEST_SINK = 45, SHALLOWEST_LAKE = 30;

/* A lake's outlet has cut down by this share of the relief, and by a third of the hollow's depth.
 */
static const float OUTLET_CUT = 0.5f;

/* In land of more relief, in metres, a neighbouring gorge would have drained a great lake. */
static const float STEEPEST_LAKE_LAND = 350;

/* No lake lies beside a stream that is this many metres below it. */
static const float DEEPEST_OUTLET = 300;

/* A hollow of more cells than this is less and less likely to hold a lake, and has silted up. */
static const float LIKELY_LAKE_CELLS = 14;

/* A river ends this many metres below the sea, and up to a share of the relief more on a steep
 * coast, which makes an inlet of its valley. It runs on through water shallower than the last. */
static const float MOUTH_DEPTH = 6, INLET_DEPTH = 0.15f, INSHORE_DEPTH = 60;

/* It lies at this share of such water's depth, or it would run out to sea on a spit. */
static const float DROWNED_SHARE = 0.7f;

/* The share of its valley's depth by which a cell is lower than those round it. */
static const float VALLEY_IMPRINT = 0.4f;

typedef struct {
    GeoSurvey *survey;
    GeoCell *cells;
    const Routing *routing;
    float *surface; /* what a pass routes over, and then a spare */
    float *depths;  /* of each cell's valley */
    bool *is_outlet;
    int *hollows; /* the cell by which each one's hollow spills, or -1 */
} Watershed;

/* Metres from a stream up to the mean of its basin, which is `length` metres long. */
static float valley_depth(float relief, float taper, float steepest, float length) {
    float broad = relief * rough_power(length / RELIEF_BASIN, taper);
    float narrow = SHORT_DEPTH * steepest * length;
    return broad * narrow / sqrtf(broad * broad + narrow * narrow + 1e-12f);
}

static int next_cell(const Watershed *basins, int cell) {
    int direction = basins->routing->direction[cell];
    return direction == OUTLET ? -1 : routing_neighbour(basins->routing, cell, direction);
}

static float side_of(const GeoSurvey *survey, int cell) {
    return survey->sides[cell / survey->width];
}

static bool is_inshore(const GeoSurvey *survey, int x, int y) {
    const float height = survey->heights[y * survey->width + x];
    for (int way = 0; height <= 0 && height >= -INSHORE_DEPTH && way < 8; way++)
        if (survey->heights[survey_beside(survey, x, y, STEP_X[way], STEP_Y[way])] > 0)
            return true;
    return false;
}

/* Finer levels may turn shallow water beside the land into more land, so rivers run on through it
 * to open water. Where that is not within some cells by sea, they end at the shore. */
static void find_outlets(const Watershed *basins) {
    enum { LONGEST_INSHORE = 4 };
    const GeoSurvey *survey = basins->survey;
    float *steps = basins->surface; /* from open water */
    for (int y = 0, cell = 0; y < survey->height; y++)
        for (int x = 0; x < survey->width; x++, cell++)
            steps[cell] = survey->heights[cell] > 0 ? -1 : is_inshore(survey, x, y) ? INFINITY : 0;
    for (int step = 0; step < LONGEST_INSHORE; step++)
        for (int cell = 0; cell < (int)survey->count; cell++)
            for (int way = 0; steps[cell] == INFINITY && way < 4; way++) {
                const int beside = routing_neighbour(basins->routing, cell, way);
                if (beside >= 0 && steps[beside] == (float)step)
                    steps[cell] = (float)(step + 1);
            }
    for (size_t cell = 0; cell < survey->count; cell++)
        basins->is_outlet[cell] =
            basins->cells[cell].flags & CELL_SINK || steps[cell] == 0 || steps[cell] == INFINITY;
}

/* The routing's order goes by height, and jumps about the map. This one takes the cells row by row,
 * each after the way down from it, which keeps the later passes in the processor's cache. It uses
 * up `is_outlet`. */
static void order_by_place(const Watershed *basins) {
    RoutingOrder *order = &basins->survey->order;
    bool *is_placed = basins->is_outlet;
    order->count = 0;
    for (int start = 0; start < (int)basins->survey->count; start++) {
        int *first = order->cells + order->count;
        for (int cell = start; cell >= 0 && !is_placed[cell]; cell = next_cell(basins, cell)) {
            is_placed[cell] = true;
            order->cells[order->count++] = cell;
        }
        for (int *last = order->cells + order->count - 1; first < last; first++, last--) {
            int upper = *first;
            *first = *last, *last = upper;
        }
    }
}

/* A little noise keeps streams on a smooth slope from running side by side. */
static bool route(const Watershed *basins) {
    GeoSurvey *survey = basins->survey;
    uint64_t key = hash_combine(survey->key, hash_text("routing"));
    find_outlets(basins);
    for (size_t cell = 0; cell < survey->count; cell++) {
        float height = survey->heights[cell];
        bool is_sink = basins->cells[cell].flags & CELL_SINK;
        basins->cells[cell].area = basins->cells[cell].flow = 0;
        if (is_sink || height <= 0) {
            basins->surface[cell] = is_sink ? height / 5 : basins->is_outlet[cell] ? 0 : 1e-3f;
            continue;
        }
        float noise = (float)hash_to_unit(hash_mix(key + cell));
        float roughness =
            basins->cells[cell].relief * sqrtf(side_of(survey, (int)cell) / RELIEF_BASIN);
        basins->surface[cell] = MAX(height - 0.8f * basins->depths[cell], 0.2f * height) +
                                0.3f * MIN(roughness, height) * noise;
        /* Water keeps off a volcano. */
        basins->surface[cell] += basins->cells[cell].volcano
                                     ? survey->landscape->landforms.of[LANDFORM_VOLCANO].height
                                     : 0;
    }
    if (!routing_solve(basins->routing, basins->surface, basins->is_outlet, &survey->order,
                       survey->error))
        return false;
    order_by_place(basins);
    return true;
}

/* Dry land takes back some of what flows through it. */
static float transit_loss(const GeoSurvey *survey, int cell, float flow) {
    const float wetted_widths = 12; /* of marsh and woods along a river */
    float thirst = MAX(survey->evaporation[cell] - 2 * survey->rainfall[cell], 0);
    return wetted_widths * width_of_flow(flow) * side_of(survey, cell) * 1e-6f * thirst *
           FLOW_PER_MILLIMETRE;
}

static void accumulate(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    for (size_t i = survey->order.count; i-- > 0;) {
        int cell = survey->order.cells[i], next = next_cell(basins, cell);
        GeoCell *here = &basins->cells[cell];
        float side = side_of(survey, cell) / 1000,
              gain = side * side * runoff_of(survey->landscape, here);
        here->area += side * side;
        here->flow += MAX(gain - transit_loss(survey, cell, here->flow), 0);
        if (next >= 0) {
            basins->cells[next].area += here->area;
            basins->cells[next].flow += here->flow;
        }
        float length = MIN(1000 * sqrtf(here->area), LONGEST_CUTTING_BASIN), looks[LOOK_COUNT];
        survey_looks(survey, (size_t)cell, looks);
        /* Past the basin that defines the relief, every landform's valleys deepen alike. */
        float taper = length < RELIEF_BASIN
                          ? looks[LOOK_TAPER]
                          : GREAT_TAPER + CANYON_TAPER * looks[LOOK_PLATEAU] * looks[LOOK_STRATA];
        basins->depths[cell] = valley_depth(GREAT_DEPTH * here->relief * looks[LOOK_RELIEF], taper,
                                            MAX(looks[LOOK_SLOPE], 0.1f), length);
        float whole = basins->routing->wraps ? WHOLE_DEPTH_BASIN : WHOLE_DEPTH_CELLS * 1000 * side;
        basins->depths[cell] *=
            between(between(SMALL_BASIN_DEPTH, SMALL_TROUGH_DEPTH, looks[LOOK_TROUGH]), 1,
                    ramp(length, 0, whole));
        float desert = dryness_of(here) * (float)here->shares[LANDFORM_ALPINE] / UINT8_MAX;
        basins->depths[cell] *= 1 - DESERT_SHALLOWING * desert * ramp(length, 2 * whole, 0);
    }
}

/* Fills each hollow until it spills, with the water's level in `surface`. */
static void find_hollows(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    for (size_t cell = 0; cell < survey->count; cell++) {
        basins->surface[cell] = MAX(survey->heights[cell], 0);
        basins->hollows[cell] = -1;
    }
    for (size_t i = 0; i < survey->order.count; i++) {
        int cell = survey->order.cells[i], next = next_cell(basins, cell);
        if (next >= 0 && survey->heights[cell] > 0 &&
            basins->surface[next] > survey->heights[cell]) {
            basins->surface[cell] = basins->surface[next];
            basins->hollows[cell] = basins->hollows[next] < 0 ? next : basins->hollows[next];
        }
    }
}

typedef struct {
    int deepest, count;
    float evaporation; /* cubic metres a second, if it were full */
} Hollow;

static void flood(GeoCell *cell, float level) {
    cell->flags |= CELL_LAKE;
    cell->bed = level;
}

static bool classify_hollows(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    find_hollows(basins);
    Hollow *hollows = allocate(survey->count, sizeof *hollows, survey->error);
    if (!hollows)
        return false;
    for (size_t i = 0; i < survey->order.count; i++) {
        int cell = survey->order.cells[i];
        if (basins->hollows[cell] < 0)
            continue;
        Hollow *hollow = &hollows[basins->hollows[cell]];
        if (hollow->evaporation == 0 || survey->heights[cell] < survey->heights[hollow->deepest])
            hollow->deepest = cell;
        hollow->count++;
        float side = side_of(survey, cell) / 1000;
        hollow->evaporation += side * side * FLOW_PER_MILLIMETRE *
                               MAX(survey->evaporation[cell] - survey->rainfall[cell], 1e-3f);
    }
    for (size_t i = 0; i < survey->order.count; i++) {
        int cell = survey->order.cells[i], spill = basins->hollows[cell];
        if (survey->lake_depth[cell] > 0)
            flood(&basins->cells[cell], survey->heights[cell]);
        if (spill < 0 || survey->lake_depth[cell] > 0)
            continue;
        const Hollow *hollow = &hollows[spill];
        const GeoCell *bottom = &basins->cells[hollow->deepest];
        float depth = basins->surface[cell] - survey->heights[hollow->deepest];
        bool dries = hollow->evaporation > 1.5f * basins->cells[spill].flow &&
                     survey->lake_depth[hollow->deepest] == 0;
        double chance = hash_to_unit(hash_combine(survey->key, (uint64_t)spill));
        if (dries && cell == hollow->deepest && depth > SHALLOWEST_SINK + 0.5f * bottom->relief)
            basins->cells[cell].flags |= CELL_SINK;
        else if (!dries && depth > SHALLOWEST_LAKE + OUTLET_CUT * bottom->relief &&
                 !bottom->shares[MIX_ICE_SHEET] && bottom->relief < STEEPEST_LAKE_LAND &&
                 chance * hollow->count < LIKELY_LAKE_CELLS &&
                 survey->lake_depth[hollow->deepest] == 0)
            flood(&basins->cells[cell],
                  MAX(basins->surface[cell] - OUTLET_CUT * bottom->relief - depth / 3,
                      survey->heights[hollow->deepest]));
    }
    free(hollows);
    return true;
}

static float least_drop(const Watershed *basins, int cell) {
    const GeoCell *here = &basins->cells[cell];
    return side_of(basins->survey, cell) * LEAST_GRADIENT / sqrtf(sqrtf(here->area) + 1);
}

/* Ice cut its troughs far below the sea. */
static float fjord_depth(const Watershed *basins, int cell) {
    const GeoCell *here = &basins->cells[cell];
    return ramp((float)here->shares[LANDFORM_FJORD] / UINT8_MAX, 0.15f, 0.7f) *
           basins->survey->landscape->landforms.of[LANDFORM_FJORD].height;
}

/* Water standing in a lake is at the height of its stream. */
static void lay_beds(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    GeoCell *cells = basins->cells;
    for (size_t cell = 0; cell < survey->count; cell++) {
        float height = survey->heights[cell], fjord = fjord_depth(basins, (int)cell);
        if (height <= 0)
            cells[cell].bed = -fjord - 0.3f -
                              MAX(MIN(-height, INSHORE_DEPTH) * DROWNED_SHARE,
                                  basins->routing->direction[cell] == OUTLET
                                      ? MOUTH_DEPTH + INLET_DEPTH * cells[cell].relief
                                      : 0);
        else if (!(cells[cell].flags & CELL_LAKE))
            cells[cell].bed =
                MAX(height - basins->depths[cell], LOWEST_BED * height) - 1.5f * fjord;
    }
    for (size_t i = survey->order.count; i-- > 0;) {
        int cell = survey->order.cells[i], next = next_cell(basins, cell);
        if (next < 0 || survey->heights[next] <= 0 || cells[next].flags & CELL_LAKE)
            continue;
        float lowest = MIN(LOWEST_GORGE * survey->heights[next], cells[next].bed);
        float cut = cells[cell].bed - least_drop(basins, cell);
        cells[next].bed = CLAMP(cut, lowest, cells[next].bed);
    }
    for (size_t i = 0; i < survey->order.count; i++) {
        int cell = survey->order.cells[i], next = next_cell(basins, cell);
        if (next < 0)
            continue;
        float below = cells[next].bed;
        if (survey->heights[cell] <= 0)
            cells[cell].bed = MAX(cells[cell].bed, below);
        else if (cells[cell].flags & cells[next].flags & CELL_LAKE)
            cells[cell].bed = below;
        else
            cells[cell].bed = MAX(cells[cell].bed, below + least_drop(basins, cell));
    }
}

/* Whether a lake's cell could not lie level: it is beside a gorge, or near a higher lake or a sink.
 */
static bool would_lean(const GeoSurvey *survey, int x, int y) {
    const GeoCell *cells = survey->geography->cells;
    const float level = cells[y * survey->width + x].bed;
    for (int south = -LAKE_REACH; south <= LAKE_REACH; south++)
        for (int east = -LAKE_REACH; east <= LAKE_REACH; east++) {
            const GeoCell *other = &cells[survey_beside(survey, x, y, east, south)];
            if (other->flags & CELL_SINK || (other->flags & CELL_LAKE && other->bed > level) ||
                (abs(east) < 2 && abs(south) < 2 && other->bed < level - DEEPEST_OUTLET))
                return true;
        }
    return false;
}

/* Dries those, unless the input has the lake, and marks the cells round the rest. */
static void settle_lakes(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    for (int y = 0, index = 0; y < survey->height; y++)
        for (int x = 0; x < survey->width; x++, index++) {
            GeoCell *cell = &basins->cells[index];
            if (cell->flags & CELL_LAKE && survey->lake_depth[index] == 0 &&
                would_lean(survey, x, y))
                cell->flags &= ~CELL_LAKE;
            for (int south = -LAKE_REACH;
                 cell->flags & (CELL_LAKE | CELL_SINK) && south <= LAKE_REACH; south++)
                for (int east = -LAKE_REACH; east <= LAKE_REACH; east++)
                    basins->cells[survey_beside(survey, x, y, east, south)].by_lake = true;
        }
}

/* Lowers the cells along large rivers, raises those that have silted up, and sets the caps. */
static bool shape_heights(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    float *around = basins->surface;
    for (size_t cell = 0; cell < survey->count; cell++) {
        bool land = survey->heights[cell] > 0;
        around[cell] = basins->depths[cell] =
            land ? MAX(survey->heights[cell] - MAX(basins->cells[cell].bed, 0), 0) : 0;
    }
    if (!survey_blur(survey, around, 2))
        return false;
    for (size_t i = 0; i < survey->count; i++) {
        GeoCell *cell = &basins->cells[i];
        float *height = &survey->heights[i];
        if (*height <= 0) {
            cell->cap = 2 * MAX(cell->relief, 100);
            continue;
        }
        float looks[LOOK_COUNT];
        survey_looks(survey, i, looks);
        float plateau = looks[LOOK_PLATEAU], relief = cell->relief * looks[LOOK_RELIEF];
        float top = *height;
        if (cell->flags & CELL_LAKE) {
            /* The valleys that finer levels cut are under water too. */
            float depth = cell->bed - *height + survey->lake_depth[i];
            cell->depth = (uint8_t)CLAMP(depth / DEPTH_STEP + 0.5f, 0, UINT8_MAX);
            *height = MAX(*height, cell->bed);
        } else if (cell->flags & CELL_SINK) {
            *height = cell->bed;
        } else {
            float excess = MAX(basins->depths[i] - around[i], -0.3f * around[i]);
            *height -= VALLEY_IMPRINT * (1 - 0.7f * plateau) * excess;
            *height = MAX(*height, cell->bed + 0.12f * MIN(relief, top));
        }
        float openness = (1 - plateau) * (1 - plateau);
        cell->cap = MAX(top, *height) + relief * (0.1f + 5 * openness * openness);
    }
    return true;
}

/* The top level shows a share of each valley's depth, and what it shows falls all the way. */
static void cover_streams(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    float *lowest = basins->surface;
    for (size_t cell = 0; cell < survey->count; cell++)
        lowest[cell] = INFINITY;
    for (size_t i = survey->order.count; i-- > 0;) {
        int cell = survey->order.cells[i], next = next_cell(basins, cell);
        GeoCell *here = &basins->cells[cell];
        float looks[LOOK_COUNT];
        survey_looks(survey, (size_t)cell, looks);
        float cover =
            (survey->heights[cell] - here->bed) * MIN(COVER_SHARE * looks[LOOK_GORGES], MOST_COVER);
        /* Lakes lie in troughs, and would be pits under a cover. */
        cover *= ramp((float)here->shares[LANDFORM_GLACIAL] / UINT8_MAX, 0.5f, 0);
        cover = MIN(MIN(cover, lowest[cell] - here->bed),
                    STEEPEST_COVER * side_of(survey, cell) / CELL);
        if (survey->heights[cell] > 0 && !(here->flags & (CELL_LAKE | CELL_SINK)))
            here->depth = (uint8_t)MIN(sqrtf(MAX(cover, 0)) * COVER_STEPS, UINT8_MAX);
        if (next >= 0)
            lowest[next] = MIN(lowest[next], here->bed + cover_of(here));
    }
}

/* A lake is held in by ground that is higher than it. */
static void raise_shores(const Watershed *basins) {
    const GeoSurvey *survey = basins->survey;
    for (int y = 0, index = 0; y < survey->height; y++)
        for (int x = 0; x < survey->width; x++, index++)
            for (int way = 0; basins->cells[index].flags & CELL_LAKE && way < 8; way++) {
                int beside = survey_beside(survey, x, y, STEP_X[way], STEP_Y[way]);
                GeoCell *cell = &basins->cells[beside];
                float rise = basins->cells[index].bed + cell->relief / 2 - survey->heights[beside];
                if (cell->flags & CELL_LAKE || rise < 0 || survey->heights[beside] <= 0)
                    continue;
                survey->heights[beside] += rise;
                cell->cap += rise;
            }
}

/* Waves reach no further than the cells that touch the sea. */
static void mark_shelter(const Watershed *basins) {
    const float largest_cell = 2000; /* metres; the levels below larger ones find their own */
    const GeoSurvey *survey = basins->survey;
    for (int y = 0, index = 0; y < survey->height; y++)
        for (int x = 0; x < survey->width; x++, index++) {
            bool inland = survey->sides[y] < largest_cell;
            for (int way = 0; inland && way < 4; way++)
                inland = survey->heights[survey_beside(survey, x, y, STEP_X[way], STEP_Y[way])] > 0;
            basins->cells[index].flags |= inland && survey->heights[index] > 0 ? CELL_SHELTERED : 0;
        }
}

static bool solve(const Watershed *basins) {
    GeoSurvey *survey = basins->survey;
    if (!route(basins))
        return false;
    accumulate(basins);
    if (!classify_hollows(basins))
        return false;
    survey_build_deltas(survey);
    if (!route(basins))
        return false;
    accumulate(basins);
    lay_beds(basins);
    settle_lakes(basins);
    for (size_t cell = 0; cell < survey->count; cell++)
        basins->surface[cell] = basins->cells[cell].area;
    routing_find_inflows(basins->routing, &survey->order, basins->surface);
    survey_fork_deltas(survey);
    for (size_t cell = 0; cell < survey->count; cell++)
        if (basins->routing->inflow[cell] != OUTLET || basins->cells[cell].flags)
            basins->cells[cell].volcano = 0;
    if (!shape_heights(basins))
        return false;
    raise_shores(basins);
    cover_streams(basins);
    mark_shelter(basins);
    return true;
}

bool survey_drainage(GeoSurvey *survey) {
    Watershed basins = {survey, survey->geography->cells, .routing = &survey->geography->routing};
    bool ok = (basins.surface = allocate(survey->count, sizeof(float), survey->error)) &&
              (basins.depths = allocate(survey->count, sizeof(float), survey->error)) &&
              (basins.is_outlet = allocate(survey->count, sizeof(bool), survey->error)) &&
              (basins.hollows = allocate(survey->count, sizeof(int), survey->error)) &&
              solve(&basins);
    free(basins.surface);
    free(basins.depths);
    free(basins.is_outlet);
    free(basins.hollows);
    return ok;
}
