/* Stations lie at every other level, so that one serves two zooms. A seed has a few slots for them,
 * in which neighbours never share a slot, and a new station takes the place of an old one. */
#include "terrain/landscape/stations.h"

#include "base/scratch.h"
#include "terrain/landscape/geology.h"
#include "terrain/prepared.h"

#include <stdlib.h>
#include <string.h>

/* A station leads to goals this many levels below it, or one fewer. Its block is 2^BLOCK_LEVELS of
 * its pixels across, and it also leads to what lies within SLACK of the goal's pixels round that.
 */
enum { STATION_LEVELS = 5, BLOCK_LEVELS = 6, SLACK = 64 };

/* Each of this many levels in turn has its own four slots. Shading also reads a goal three levels
 * up, whose stations must not take the slots of the tile's own. */
enum { SLOT_LEVELS = 3 };

/* One allocation, with the plot's arrays after it. */
typedef struct {
    Plot plot;
    float values[];
} Station;

/* Copies a group of rasters, and returns the end of the copy. */
static float *copy_rasters(Rect rect, float **rasters, size_t count, float *to) {
    const size_t size = rasters_size(rect, count);
    memcpy(to, rasters_start(rect, rasters), size * sizeof *to);
    rasters_place(rect, to, rasters, count);
    return to + size;
}

static Station *copy_plot(const Plot *plot, bool has_bedrock, size_t *bytes, Error *error) {
    const Rect quarters = plot_quarters(plot);
    const size_t rows = (size_t)plot->cells.height + 2 * (size_t)SPARE_ROWS;
    const size_t floats = rasters_size(plot->rect, RASTER_COUNT) +
                          rasters_size(plot->cells, CELL_RASTERS) +
                          (has_bedrock ? rasters_size(quarters, BEDROCK_COUNT) : 0) + rows;
    *bytes = sizeof(Station) + floats * sizeof(float) + plot->stream_count * sizeof(Stream);
    Station *station = allocate(1, *bytes, error);
    if (!station)
        return NULL;
    Plot *copy = &station->plot;
    *copy = *plot;
    float *next = copy_rasters(plot->rect, copy->rasters, RASTER_COUNT, station->values);
    next = copy_rasters(plot->cells, copy->cell_rasters, CELL_RASTERS, next);
    if (has_bedrock)
        next = copy_rasters(quarters, copy->bedrock, BEDROCK_COUNT, next);
    copy->pixels =
        (float *)memcpy(next, plot->pixels - SPARE_ROWS, rows * sizeof *next) + SPARE_ROWS;
    copy->streams = memcpy(next + rows, plot->streams, plot->stream_count * sizeof(Stream));
    copy->stream_capacity = plot->stream_count;
    return station;
}

/* Leaves `entry` NULL if the rectangle does not fit the block round its middle. */
static bool station_at(const Country *country, const Sampling *sampling, int level, int goal,
                       Rect goal_rect, LruEntry **entry) {
    static const Preparation STATIONS = {.destroy = free};
    const Landscape *landscape = country->landscape;
    const int deepest = MIN(level + STATION_LEVELS, LAST_LEVEL);
    const int x = (goal_rect.x + goal_rect.width / 2) >> (goal - level + BLOCK_LEVELS);
    const int y = (goal_rect.y + goal_rect.height / 2) >> (goal - level + BLOCK_LEVELS);
    const int side = 1 << (deepest - level + BLOCK_LEVELS);
    const Rect block = rect_grown((Rect){x * side, y * side, side, side}, SLACK);
    const Rect cells = plot_cells_toward(landscape, level, deepest, block);
    if (!rect_holds(cells, plot_cells_toward(landscape, level, goal, goal_rect)))
        return true;

    const unsigned slot = (unsigned)(level / 2 % SLOT_LEVELS * 4 + (y & 1) * 2 + (x & 1));
    *entry = prepared_find(&STATIONS, &landscape->node, sampling, slot);
    const Plot *kept = *entry ? lru_value(*entry) : NULL;
    if (kept && kept->level == level && kept->cells.x == cells.x && kept->cells.y == cells.y)
        return true;
    lru_release(*entry);
    ScratchMark mark = scratch_mark();
    Plot plot;
    size_t bytes;
    Station *station = plot_make(country, NULL, level, deepest, block, &plot)
                           ? copy_plot(&plot, has_bedrock(country, level), &bytes, country->error)
                           : NULL;
    scratch_release(mark);
    *entry =
        station ? prepared_keep(&STATIONS, &landscape->node, sampling, slot, station, bytes) : NULL;
    return *entry != NULL;
}

/* A long band, or a rectangle across the edge of a block, may still fit a coarser station. */
bool station_get(const Country *country, const Sampling *sampling, int goal, Rect goal_rect,
                 LruEntry **entry) {
    const int finest = (goal - STATION_LEVELS + 1) & ~1;
    const int too_coarse = MAX(finest - 2 * SLOT_LEVELS, country->landscape->top_level);
    *entry = NULL;
    for (int level = finest; !*entry && level > too_coarse; level -= 2)
        if (!station_at(country, sampling, level, goal, goal_rect, entry))
            return false;
    return true;
}
