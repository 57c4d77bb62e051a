/* Marching squares on the vertex grid. Neighbouring tiles share the samples along their border, so
 * they find the same crossings there. */
#include "layers/contours.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "layers/vectors.h"
#include "terrain/cover/survey.h"

#include <stdlib.h>
#include <string.h>

enum { INDEX_EVERY = 5 };
static const double LEAST_INTERVAL = 0.01;           /* metres */
static const double MIDDLE_GROUND_SCALE = M_SQRT1_2; /* that of latitude 45 */
/* The default interval is the rise of this many pixels on a slope that looks like 45 degrees. It is
 * at most this part of the world's range, so that low zooms have some lines. */
enum { PIXELS_BETWEEN_LINES = 3, FEWEST_LEVELS = 12 };

/* Corners and edges run clockwise from the north-west: edge n joins corner n to corner n + 1. */
enum { NORTH, EAST, SOUTH, WEST };
static const int CORNER_X[4] = {0, 1, 1, 0}, CORNER_Y[4] = {0, 0, 1, 1};
static const int BEYOND_X[4] = {0, 1, 0, -1}, BEYOND_Y[4] = {-1, 0, 1, 0};

/* An edge of the cell whose north-west corner is sample (x, y). */
typedef struct {
    int x, y, edge;
} Gate;

typedef struct {
    Grid grid;
    const float *heights;
    double interval;
    int64_t *levels; /* for each sample, the number of the highest contour below it */

    /* A mark for each crossing of an edge that runs east from a sample. No loop avoids those. */
    uint32_t *first_mark;
    bool *marks;

    Vertex *line;
    FeatureSink *sink;
    Error *error;
} Tracer;

/* The largest of 1, 2, 5, 10, 20, ... times the least interval that is at most `metres`. */
static double round_interval(double metres) {
    double decade = 1, most = metres / LEAST_INTERVAL;
    while (decade * 10 <= most)
        decade *= 10;
    return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1) * LEAST_INTERVAL;
}

/* Lines some pixels apart on a hillside, in a tile drawn at 512 pixels, whatever its `size`. On a
 * sphere the pixel is measured on the ground at one latitude for all, since lines would break off
 * between tiles that chose differently. */
static double fitting_interval(const Scene *scene) {
    double pixel = scene->spacing * scene->options.size / 512 *
                   (scene->world->recipe.sphere ? MIDDLE_GROUND_SCALE : 1);
    const double *range = scene->world->range;
    return round_interval(MIN(PIXELS_BETWEEN_LINES * pixel / steepening(pixel),
                              (range[1] - range[0]) / FEWEST_LEVELS));
}

/* Rounded, so that three tenths are 0.3. */
static double level_height(const Tracer *tracer, int64_t level) {
    return rint((double)level * tracer->interval * 1e6) / 1e6;
}

/* Returns how many crossings there are, in a type that no interval can overflow. */
static double find_levels(Tracer *tracer) {
    size_t columns = (size_t)tracer->grid.columns;
    int64_t *levels = tracer->levels;
    double crossings = 0;
    for (size_t i = 0; i < grid_count(&tracer->grid); i += columns) {
        int64_t in_row = 0;
        for (size_t at = i; at < i + columns; at++) {
            double steps = tracer->heights[at] / tracer->interval;
            levels[at] = (int64_t)steps - ((double)(int64_t)steps >= steps);
            in_row += (at > i ? llabs(levels[at] - levels[at - 1]) : 0) +
                      (i > 0 ? llabs(levels[at] - levels[at - columns]) : 0);
        }
        crossings += (double)in_row;
    }
    return crossings;
}

static size_t corner_index(const Tracer *tracer, Gate gate, int corner) {
    return (size_t)(gate.y + CORNER_Y[corner & 3]) * (size_t)tracer->grid.columns +
           (size_t)(gate.x + CORNER_X[corner & 3]);
}

/* From the low corner to the high one, so that both cells of an edge get the same bits. */
static Vertex crossing(const Tracer *tracer, Gate gate, int low, int high, double height) {
    double from = tracer->heights[corner_index(tracer, gate, low)];
    double to = tracer->heights[corner_index(tracer, gate, high)];
    double t = CLAMP((height - from) / (to - from), 0, 1);
    Position a =
        grid_position(&tracer->grid, gate.x + CORNER_X[low & 3], gate.y + CORNER_Y[low & 3]);
    Position b =
        grid_position(&tracer->grid, gate.x + CORNER_X[high & 3], gate.y + CORNER_Y[high & 3]);
    return (Vertex){metres_east(a.x + (int64_t)((double)(b.x - a.x) * t)),
                    metres_north(a.y + (int64_t)((double)(b.y - a.y) * t)), height};
}

/* For a line that came in with corner `edge` high and the next one low. */
static int exit_edge(const Tracer *tracer, Gate gate, int64_t level, double height) {
    bool opposite_high = tracer->levels[corner_index(tracer, gate, gate.edge + 2)] >= level;
    bool last_high = tracer->levels[corner_index(tracer, gate, gate.edge + 3)] >= level;
    int turn = opposite_high ? 1 : last_high ? 2 : 3;
    if (opposite_high && !last_high) {
        /* A saddle: the height in the middle says which corners are joined. */
        double sum = 0;
        for (int corner = 0; corner < 4; corner++)
            sum += tracer->heights[corner_index(tracer, gate, corner)];
        turn = sum / 4 > height ? 1 : 3;
    }
    return (gate.edge + turn) & 3;
}

/* For a north or south edge. */
static bool *mark_of(const Tracer *tracer, Gate gate, int64_t level) {
    size_t west = corner_index(tracer, gate, gate.edge == NORTH ? 0 : 3);
    int64_t lowest = MIN(tracer->levels[west], tracer->levels[west + 1]) + 1;
    return &tracer->marks[tracer->first_mark[west] + (level - lowest)];
}

/* Follows a line until it leaves the grid or closes. Returns the number of its vertices. */
static size_t follow(Tracer *tracer, Gate gate, int64_t level, double height) {
    size_t count = 0;
    tracer->line[count++] = crossing(tracer, gate, gate.edge + 1, gate.edge, height);
    while (gate.x >= 0 && gate.x < tracer->grid.columns - 1 && gate.y >= 0 &&
           gate.y < tracer->grid.rows - 1) {
        if (gate.edge == NORTH || gate.edge == SOUTH) {
            bool *mark = mark_of(tracer, gate, level);
            if (*mark)
                break;
            *mark = true;
        }
        int out = exit_edge(tracer, gate, level, height);
        tracer->line[count++] = crossing(tracer, gate, out, out + 1, height);
        gate = (Gate){gate.x + BEYOND_X[out], gate.y + BEYOND_Y[out], (out + 2) & 3};
    }
    return count;
}

/* Emits the lines that come in through a gate and have not been followed yet. */
static bool trace_from(Tracer *tracer, Gate gate) {
    int64_t high = tracer->levels[corner_index(tracer, gate, gate.edge)];
    int64_t low = tracer->levels[corner_index(tracer, gate, gate.edge + 1)];
    for (int64_t level = low + 1; level <= high; level++) {
        if (gate.edge == NORTH && *mark_of(tracer, gate, level))
            continue;
        double height = level_height(tracer, level);
        Path path = {tracer->line, follow(tracer, gate, level, height)};
        const Property properties[] = {{"height", .number = height},
                                       {"index", .number = level % INDEX_EVERY == 0}};
        Feature feature = {GEOMETRY_LINE, .paths = &path, .path_count = 1, .properties = properties,
                           .property_count = COUNT_OF(properties)};
        if (!tracer->sink->add(tracer->sink, &feature, tracer->error))
            return false;
    }
    return true;
}

/* Open lines go first, from where they enter, so that whatever is left over is a loop. */
static bool trace_all(Tracer *tracer) {
    int columns = tracer->grid.columns - 1, rows = tracer->grid.rows - 1;
    bool ok = true;
    for (int y = 0; ok && y < rows; y++)
        ok = trace_from(tracer, (Gate){0, y, WEST}) &&
             trace_from(tracer, (Gate){columns - 1, y, EAST});
    for (int x = 0; ok && x < columns; x++)
        ok = trace_from(tracer, (Gate){x, rows - 1, SOUTH});
    for (int y = 0; ok && y < rows; y++) {
        ok = budget_check(tracer->error);
        const int64_t *levels = tracer->levels + (size_t)y * (size_t)tracer->grid.columns;
        for (int x = 0; ok && x < columns; x++)
            if (levels[x] > levels[x + 1])
                ok = trace_from(tracer, (Gate){x, y, NORTH});
    }
    return ok;
}

static void clear_marks(Tracer *tracer) {
    uint32_t count = 0;
    const int64_t *level = tracer->levels;
    uint32_t *first = tracer->first_mark;
    for (int y = 0; y < tracer->grid.rows; y++, level++, first++)
        for (int x = 1; x < tracer->grid.columns; x++, level++, first++) {
            *first = count;
            count += (uint32_t)llabs(level[1] - level[0]);
        }
    memset(tracer->marks, 0, count);
}

bool contour_features(const Scene *scene, FeatureSink *sink, Error *error) {
    Grid vertices = {scene->corner, scene->grid.step_x, scene->grid.step_y, scene->columns + 1,
                     scene->rows + 1};
    int margin = (MAX(scene->columns, scene->rows) - 1) / VECTOR_BUFFER_PARTS + 1;
    Tracer tracer = {.grid = grid_grown(&vertices, margin), .sink = sink, .error = error};
    size_t count = grid_count(&tracer.grid);
    if (!(tracer.heights = scene_heights(scene, &tracer.grid, error)) ||
        !(tracer.levels = scratch_take(count, sizeof *tracer.levels, error)))
        return false;

    bool chosen = scene->options.interval > 0;
    tracer.interval = chosen ? scene->options.interval : fitting_interval(scene);
    double crossings;
    while ((crossings = find_levels(&tracer)) > MAX_CONTOUR_VERTICES) {
        if (chosen)
            return FAIL(error, ERROR_TOO_LARGE,
                        "interval=%g gives this tile %.0f vertices; the limit is %d. Try %g, or "
                        "leave it out",
                        tracer.interval, crossings, MAX_CONTOUR_VERTICES,
                        round_interval(3 * tracer.interval * crossings / MAX_CONTOUR_VERTICES));
        /* The lines that are left still meet those of the tiles around. */
        tracer.interval *= INDEX_EVERY;
    }

    if (!(tracer.first_mark = scratch_take(count, sizeof *tracer.first_mark, error)) ||
        !(tracer.marks = scratch_take((size_t)crossings, sizeof *tracer.marks, error)) ||
        !(tracer.line = scratch_take((size_t)crossings + 1, sizeof *tracer.line, error)))
        return false;
    clear_marks(&tracer);
    return trace_all(&tracer);
}
