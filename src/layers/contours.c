/* Marching squares on the vertex grid. Neighbouring tiles share the samples along their border, so
 * they find the same crossings there.
 *
 * A search finds where each line starts, and marks the edges that it crosses so that it is found
 * once. A tile emits its lines during the search. An export only notes their starts, and then its
 * threads follow the lines again to emit them. */
#include "layers/contours.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/cover/survey.h"

#include <stdlib.h>
#include <string.h>

enum { INDEX_EVERY = 5 };
static const double LEAST_INTERVAL = 0.01;           /* metres */
static const double MIDDLE_GROUND_SCALE = M_SQRT1_2; /* that of latitude 45 */
/* The default interval is the rise of this many pixels on a slope that looks like 45 degrees. It is
 * at most this part of the world's range, so that low zooms have some lines. */
enum { PIXELS_BETWEEN_LINES = 3, FEWEST_LEVELS = 12 };
/* A part ends with the line that brings it to this many vertices: about a millisecond of work. */
enum { PART_VERTICES = 8192 };

/* Corners and edges run clockwise from the north-west: edge n joins corner n to corner n + 1. */
enum { NORTH, EAST, SOUTH, WEST };
static const int CORNER_X[4] = {0, 1, 1, 0}, CORNER_Y[4] = {0, 0, 1, 1};
static const int BEYOND_X[4] = {0, 1, 0, -1}, BEYOND_Y[4] = {-1, 0, 1, 0};

/* An edge of the cell whose north-west corner is sample (x, y). */
typedef struct {
    int x, y, edge;
} Gate;

typedef struct {
    Gate gate;
    int64_t level;
} LineStart;

typedef struct {
    double crossings; /* of the edges that run east and north from the row's samples */
    uint32_t mark_count, first_mark;
} RowTally;

/* The heights, and where the lines cross them. Following a line only reads it. */
typedef struct {
    Grid grid;
    const float *heights;
    double interval;
    int64_t *levels; /* for each sample, the number of the highest contour below it */
    RowTally *tallies;
    size_t crossings;

    /* A search has a mark for each crossing of an edge that runs east from a sample. No loop avoids
     * those. These are the numbers of each sample's first, within its row. */
    uint32_t *first_mark;
} Tracer;

/* The first member of a struct that says what becomes of the lines. */
typedef struct LineSearch {
    /* It must follow the line with the marks. */
    bool (*found)(struct LineSearch *search, LineStart start, Error *error);
    const Tracer *tracer;
    bool *marks;
} LineSearch;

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

static int64_t level_below(float height, double interval) {
    double steps = height / interval;
    return (int64_t)steps - ((double)(int64_t)steps >= steps);
}

/* The levels of the row above the first are another step's, so they are worked out again. */
static bool level_rows(void *context, RowSpan rows, Error *error) {
    const Tracer *tracer = context;
    size_t columns = (size_t)tracer->grid.columns;
    double interval = tracer->interval;
    int64_t *first_above = scratch_take(columns, sizeof *first_above, error);
    if (!first_above)
        return false;
    const float *heights = tracer->heights + (size_t)MAX(rows.first - 1, 0) * columns;
    for (size_t x = 0; x < columns; x++)
        first_above[x] = level_below(heights[x], interval);
    const int64_t *above = first_above;
    for (int y = rows.first; y < rows.first + rows.count; y++) {
        heights = tracer->heights + (size_t)y * columns;
        int64_t *levels = tracer->levels + (size_t)y * columns, across = 0, down = 0;
        uint32_t *first_mark = tracer->first_mark + (size_t)y * columns;
        for (size_t x = 0; x < columns; x++) {
            levels[x] = level_below(heights[x], interval);
            across += x > 0 ? llabs(levels[x] - levels[x - 1]) : 0;
            down += llabs(levels[x] - above[x]);
            first_mark[x] = (uint32_t)across;
        }
        tracer->tallies[y] = (RowTally){(double)(across + down), .mark_count = (uint32_t)across};
        above = levels;
    }
    return true;
}

/* Counts the crossings in a type that no interval can overflow. The marks' numbers are right only
 * if those are within the limit. */
static bool find_levels(Tracer *tracer, const RowLoop *loop, double *crossings, Error *error) {
    RowTask task = {"counting lines", tracer->grid.columns, tracer->grid.rows, level_rows, tracer};
    if (!row_loop_run(loop, &task, error))
        return false;
    *crossings = 0;
    uint32_t marks = 0;
    for (RowTally *row = tracer->tallies; row < tracer->tallies + tracer->grid.rows; row++) {
        *crossings += row->crossings;
        row->first_mark = marks;
        marks += row->mark_count;
    }
    return true;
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
static size_t mark_of(const Tracer *tracer, Gate gate, int64_t level) {
    size_t west = corner_index(tracer, gate, gate.edge == NORTH ? 0 : 3);
    int64_t lowest = MIN(tracer->levels[west], tracer->levels[west + 1]) + 1;
    return tracer->tallies[gate.y + (gate.edge == SOUTH)].first_mark + tracer->first_mark[west] +
           (size_t)(level - lowest);
}

static bool is_in_grid(const Tracer *tracer, Gate gate) {
    return gate.x >= 0 && gate.x < tracer->grid.columns - 1 && gate.y >= 0 &&
           gate.y < tracer->grid.rows - 1;
}

static bool same_gate(Gate a, Gate b) {
    return a.x == b.x && a.y == b.y && a.edge == b.edge;
}

/* Follows a line until it leaves the grid or closes, and returns the number of its vertices. It
 * sets the line's `marks` and writes its `vertices`; either may be NULL. */
static size_t follow(const Tracer *tracer, LineStart start, bool *marks, Vertex *vertices) {
    double height = level_height(tracer, start.level);
    Gate gate = start.gate;
    size_t count = 1;
    if (vertices)
        vertices[0] = crossing(tracer, gate, gate.edge + 1, gate.edge, height);
    do {
        if (marks && (gate.edge == NORTH || gate.edge == SOUTH))
            marks[mark_of(tracer, gate, start.level)] = true;
        int out = exit_edge(tracer, gate, start.level, height);
        if (vertices)
            vertices[count] = crossing(tracer, gate, out, out + 1, height);
        count++;
        gate = (Gate){gate.x + BEYOND_X[out], gate.y + BEYOND_Y[out], (out + 2) & 3};
    } while (is_in_grid(tracer, gate) && !same_gate(gate, start.gate));
    return count;
}

static bool emit_line(const Tracer *tracer, int64_t level, Path path, FeatureSink *sink,
                      Error *error) {
    const Property properties[] = {{"height", .number = level_height(tracer, level)},
                                   {"index", .number = level % INDEX_EVERY == 0}};
    Feature feature = {GEOMETRY_LINE, .paths = &path, .path_count = 1, .properties = properties,
                       .property_count = COUNT_OF(properties)};
    return sink->add(sink, &feature, error);
}

/* Finds the lines that come in through a gate and have not been followed yet. */
static bool search_gate(LineSearch *search, Gate gate, Error *error) {
    const Tracer *tracer = search->tracer;
    int64_t high = tracer->levels[corner_index(tracer, gate, gate.edge)];
    int64_t low = tracer->levels[corner_index(tracer, gate, gate.edge + 1)];
    for (int64_t level = low + 1; level <= high; level++) {
        bool followed = gate.edge == NORTH && search->marks[mark_of(tracer, gate, level)];
        if (!followed && !search->found(search, (LineStart){gate, level}, error))
            return false;
    }
    return true;
}

/* Open lines go first, from where they enter, so that whatever is left over is a loop. */
static bool search_all(LineSearch *search, Error *error) {
    const Tracer *tracer = search->tracer;
    if (!(search->marks = scratch_take(tracer->crossings, sizeof *search->marks, error)))
        return false;
    memset(search->marks, 0, tracer->crossings);
    int columns = tracer->grid.columns - 1, rows = tracer->grid.rows - 1;
    bool ok = true;
    for (int y = 0; ok && y < rows; y++)
        ok = search_gate(search, (Gate){0, y, WEST}, error) &&
             search_gate(search, (Gate){columns - 1, y, EAST}, error);
    for (int x = 0; ok && x < columns; x++)
        ok = search_gate(search, (Gate){x, rows - 1, SOUTH}, error);
    for (int y = 0; ok && y < rows; y++) {
        ok = budget_check(error);
        const int64_t *levels = tracer->levels + (size_t)y * (size_t)tracer->grid.columns;
        for (int x = 0; ok && x < columns; x++)
            if (levels[x] > levels[x + 1])
                ok = search_gate(search, (Gate){x, y, NORTH}, error);
    }
    return ok;
}

static bool choose_interval(Tracer *tracer, const Scene *scene, const RowLoop *loop, Error *error) {
    bool chosen = scene->options.interval > 0;
    tracer->interval = chosen ? scene->options.interval : fitting_interval(scene);
    for (double crossings; find_levels(tracer, loop, &crossings, error);) {
        if (crossings <= MAX_CONTOUR_VERTICES) {
            tracer->crossings = (size_t)crossings;
            return true;
        }
        if (chosen)
            return FAIL(error, ERROR_TOO_LARGE,
                        "interval=%g gives this tile %.0f vertices; the limit is %d. Try %g, or "
                        "leave it out",
                        tracer->interval, crossings, MAX_CONTOUR_VERTICES,
                        round_interval(3 * tracer->interval * crossings / MAX_CONTOUR_VERTICES));
        /* The lines that are left still meet those of the tiles around. */
        tracer->interval *= INDEX_EVERY;
    }
    return false;
}

static bool start_tracer(Tracer *tracer, const Scene *scene, const RowLoop *loop, Error *error) {
    Grid vertices = {scene->corner, scene->grid.step_x, scene->grid.step_y, scene->columns + 1,
                     scene->rows + 1};
    int margin = (MAX(scene->columns, scene->rows) - 1) / VECTOR_BUFFER_PARTS + 1;
    *tracer = (Tracer){.grid = grid_grown(&vertices, margin)};
    size_t count = grid_count(&tracer->grid);
    return (tracer->heights = row_loop_heights(loop, scene, &tracer->grid, error)) &&
           (tracer->levels = scratch_take(count, sizeof *tracer->levels, error)) &&
           (tracer->first_mark = scratch_take(count, sizeof *tracer->first_mark, error)) &&
           (tracer->tallies = scratch_take((size_t)tracer->grid.rows, sizeof(RowTally), error)) &&
           choose_interval(tracer, scene, loop, error);
}

typedef struct {
    LineSearch search;
    Vertex *vertices;
    FeatureSink *sink;
} LineEmitter;

static bool emit_at_once(LineSearch *search, LineStart start, Error *error) {
    const LineEmitter *self = (const LineEmitter *)search;
    Path path = {self->vertices, follow(search->tracer, start, search->marks, self->vertices)};
    return emit_line(search->tracer, start.level, path, self->sink, error);
}

bool contour_features(const Scene *scene, FeatureSink *sink, Error *error) {
    Tracer tracer;
    LineEmitter emitter = {{emit_at_once, .tracer = &tracer}, .sink = sink};
    return start_tracer(&tracer, scene, NULL, error) &&
           (emitter.vertices = scratch_take(tracer.crossings + 1, sizeof(Vertex), error)) &&
           search_all(&emitter.search, error);
}

typedef struct {
    const LineStart *starts;
    size_t line_count, vertex_count;
} LineGroup;

typedef struct {
    FeatureParts parts;
    Tracer tracer;
    LineGroup *groups; /* one for each part */
} ContourParts;

typedef struct {
    LineSearch search;
    ContourParts *result;
    LineStart *next;
} LineGrouper;

static bool note_start(LineSearch *search, LineStart start, Error *error) {
    (void)error;
    LineGrouper *self = (LineGrouper *)search;
    LineGroup *groups = self->result->groups;
    size_t *count = &self->result->parts.count;
    if (*count == 0 || groups[*count - 1].vertex_count >= PART_VERTICES)
        groups[(*count)++] = (LineGroup){.starts = self->next};
    *self->next++ = start;
    groups[*count - 1].line_count++;
    groups[*count - 1].vertex_count += follow(search->tracer, start, search->marks, NULL);
    return true;
}

static bool emit_group(const FeatureParts *parts, size_t index, FeatureSink *sink, Error *error) {
    const ContourParts *self = (const ContourParts *)parts;
    const LineGroup *group = &self->groups[index];
    Vertex *vertices = scratch_take(group->vertex_count, sizeof *vertices, error);
    bool ok = vertices != NULL;
    for (size_t i = 0; ok && i < group->line_count; i++) {
        Path path = {vertices, follow(&self->tracer, group->starts[i], NULL, vertices)};
        ok = emit_line(&self->tracer, group->starts[i].level, path, sink, error);
    }
    return ok;
}

const FeatureParts *contour_parts(const Scene *scene, const RowLoop *loop, Error *error) {
    ContourParts *self = scratch_take(1, sizeof *self, error);
    if (!self || !start_tracer(&self->tracer, scene, loop, error))
        return NULL;
    self->parts = (FeatureParts){emit_group, 0};
    /* A line has at least two crossings, and at most one vertex more than it has crossings. */
    size_t most_lines = self->tracer.crossings / 2;
    size_t most_groups = (self->tracer.crossings + most_lines) / PART_VERTICES + 1;
    LineGrouper grouper = {{note_start, .tracer = &self->tracer}, .result = self};
    bool ok = (self->groups = scratch_take(most_groups, sizeof(LineGroup), error)) &&
              (grouper.next = scratch_take(most_lines, sizeof(LineStart), error)) &&
              search_all(&grouper.search, error);
    return ok ? &self->parts : NULL;
}
