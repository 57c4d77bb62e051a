/* Springs (kernels/springs.c) that run into each other form small trees. A tree counts if it
 * reaches an older stream or an outlet within LONGEST_CHAIN springs, which bounds how far a plot
 * has to look. Each of its streams then cuts a valley that is deeper the more it drains, as the
 * stream-power law gives for a landscape in balance, but always keeps some of its fall. A stream
 * that would cross another stays dry, with all above it. */
#include "terrain/landscape/tributaries.h"

#include "base/scratch.h"
#include "terrain/landscape/kernels/springs.h"
#include "terrain/landscape/rough_math.h"

#include <string.h>

enum { LONGEST_CHAIN = 4 };

/* Two courses that cross start within this many cells of each other. */
enum { CROSSING_CELLS = 2 };

/* A valley fades out at its head, where it has this share of its depth. The share grows with the
 * root of the cells that it drains, which makes the main stem of each tree stand out. */
static const float HEAD_DEPTH = 0.49f, GROWTH = 1.2f, MOST_GROWTH = 3;

/* The most that its sides allow grows likewise, as it has more room. */
static const float ROOM_GROWTH = 0.42f, MOST_ROOM = 1.6f;

/* Trees differ in depth at random, over this span of shares. */
static const float DEPTH_SPAN = 0.8f;

/* A stream that drains one cell keeps at least this share of its fall, and a larger one less. */
static const float KEPT_FALL = 0.31f;

/* A new stream's cover is at most this gradient over one pixel. */
static const float STEEPEST_COVER = 0.12f;

/* A stream's middle keeps this share of the ground's height there, above its lower end. */
static const float MIDDLE_HEIGHT = 0.9f;

/* A gully's head swings this share of the way to the fall line. */
static const float ALIGNMENT = 0.6f;

/* A tree's toe is this many pixels long where a floor swallows it, and else this share of half the
 * floor that it crosses. */
static const float SOAKING_TOE = 1.2f, JOINING_TOE = 1.2f;

/* The share of its cell that drains to a spring, and not to the stream below it. */
static const float HEAD_SHARE = 0.25f;

/* No stream is born in a cell under this share of the least LOOK_SPACING. */
static const float SMALLEST_CELL = 0.25f;

int spring_zone(const Landscape *landscape, int level) {
    const double cell = pixel_metres(level - CELL_LEVELS);
    return level > LAST_SPRING_LEVEL || cell < SMALLEST_CELL * landscape->landforms.least_spacing
               ? 0
               : GROWING_ZONE + LONGEST_CHAIN +
                     (level <= landscape->last_river_level ? CROSSING_CELLS : 0);
}

/* A spring's place in its tree. */
typedef struct {
    int next;                         /* the spring that it runs to, or -1 */
    uint8_t above[LONGEST_CHAIN - 1]; /* the springs one step above it, two, and so on */
    uint8_t has_start;                /* whether `start` is set */
    float east, south;                /* the sum of its way down and half of those that reach it */
} Link;

/* The start of a spring's stream. */
typedef struct {
    StreamEnd end;
    float area, flow; /* at its other end */
    bool joins;       /* it runs straight to an older stream */
    bool exists;
} Start;

typedef struct {
    const Plot *parent;
    Plot *plot;
    Nursery nursery;
    Springs springs;
    Link *links;
    Start *starts;
    uint32_t key;
    bool has_rivers;
    float fjord_depth;
} Grower;

typedef struct {
    int x, y, index;
} Spring;

static inline int course_of(const Grower *grower, int spring) {
    return (int)grower->springs.course[spring];
}

static inline Spring spring_below(const Grower *grower, Spring spring) {
    int course = course_of(grower, spring.index);
    return (Spring){spring.x + STEP_X[course], spring.y + STEP_Y[course],
                    grower->links[spring.index].next};
}

static inline const StreamEnd *junction_of(const Grower *grower, int spring) {
    int junction = (int)grower->springs.junction[spring];
    const Stream *stream = &grower->plot->streams[junction / 2];
    return junction % 2 ? &stream->to : &stream->from;
}

static void link_springs(const Grower *grower) {
    const Springs *springs = &grower->springs;
    const int width = springs->cells.width, height = springs->cells.height;
    Link *links = grower->links;
    memset(links, 0, rect_count(springs->cells) * sizeof *links);
    for (int y = 0, at = 0; y < height; y++)
        for (int x = 0; x < width; x++, at++) {
            if (x == 0 || y == 0 || x == width - 1 || y == height - 1)
                springs->course[at] = MAX(springs->kind[at], SPRING_STAYS);
            int course = course_of(grower, at), way = MIN(course, SPRING_JOINS);
            int next = at + STEP_X[way] + STEP_Y[way] * width;
            links[at].next = course < SPRING_JOINS ? next : -1;
            float east = springs->to_x[at] - springs->x[at],
                  south = springs->to_y[at] - springs->y[at];
            float scale = 1 / sqrtf(east * east + south * south + 1e-9f);
            links[at].east += east * scale, links[at].south += south * scale;
            links[next].east += east * scale / 2, links[next].south += south * scale / 2;
        }
    for (const Link *from = links; from < links + width * height; from++)
        for (int step = 0, next = from->next; next >= 0 && step < LONGEST_CHAIN - 1; step++) {
            links[next].above[step]++;
            next = links[next].next;
        }
}

static inline uint32_t spring_key(const Grower *grower, Spring spring) {
    const Rect cells = grower->springs.cells;
    uint32_t column =
        (uint32_t)(cells.x + spring.x) & ((1u << (grower->plot->level - CELL_LEVELS)) - 1);
    return scrambled_key(scrambled_key((uint32_t)(cells.y + spring.y) + grower->key) + column);
}

static inline int parent_row(const Grower *grower, Spring spring) {
    return ((grower->springs.cells.y + spring.y) >> 1) - grower->parent->cells.y;
}

static inline int parent_cell(const Grower *grower, Spring spring) {
    const Rect cells = grower->parent->cells;
    return parent_row(grower, spring) * cells.width + ((grower->springs.cells.x + spring.x) >> 1) -
           cells.x;
}

/* Where a tree ends. Its streams read all that they share at its last spring, so that one is never
 * shallower than those above it, and none climbs. */
typedef struct {
    Spring last;
    int steps;  /* down to it */
    int outlet; /* the spring after it, or -1 if an older stream is */
    bool is_stray, is_dry;
    float lowest; /* that the floors on the way allow */
} Root;

/* A spring that reaches no stream in time joins the nearest, or else cuts a dry valley on its way
 * down. Without those, the gap round it would be twice as wide at each level. */
static inline Root root_of(const Grower *grower, Spring spring) {
    const Springs *springs = &grower->springs;
    Root root = {spring, .is_dry = !grower->has_rivers, .lowest = -INFINITY};
    for (; root.steps < LONGEST_CHAIN; root.steps++) {
        root.is_dry = root.is_dry || springs->crosses[root.last.index] > 0;
        root.lowest = MAX(root.lowest, springs->lowest[root.last.index]);
        root.outlet = grower->links[root.last.index].next;
        if (root.outlet < 0 || springs->kind[root.outlet] > 0)
            return root;
        if (course_of(grower, root.outlet) == SPRING_STAYS)
            break;
        root.last = spring_below(grower, root.last);
    }
    bool is_stray = springs->junction[spring.index] < 0;
    return (Root){spring,   0,    is_stray ? grower->links[spring.index].next : -1,
                  is_stray, true, springs->lowest[spring.index]};
}

/* Metres by which ice has deepened a tree's valleys below the sea. */
static inline float overdeepening(const Grower *grower, int cell, float length) {
    float share = grower->parent->traits[LANDFORM_FJORD][cell];
    return share > 0 ? share * grower->fjord_depth * ramp(length, SMALLEST_TROUGH, WHOLE_TROUGH)
                     : 0;
}

/* The end of a tree that runs to no older stream. */
static inline StreamEnd outlet_end(const Grower *grower, Spring last, int outlet) {
    const Springs *springs = &grower->springs;
    const Plot *parent = grower->parent;
    StreamEnd end = {springs->x[outlet], springs->y[outlet], springs->z[outlet],
                     .flow = springs->kind[outlet] == SPRING_OUTLET ? INFINITY : 0};
    if (end.z < 0 && springs->kind[outlet] > 0) {
        int cell = parent_cell(grower, last);
        /* The sea has flooded the valleys in hard rock, and silted up those in soft. */
        float hardness = parent->traits[TRAIT_HARDNESS][cell] + parent->looks[LOOK_TROUGH][cell];
        end.z =
            end.z * between(0.08f, 1, ramp(hardness, 0, 1)) -
            overdeepening(grower, cell, parent->pixels[parent_row(grower, last)] * (CELL / 2.0f));
    }
    return end;
}

static void set_start(const Grower *grower, Spring spring, Start *start) {
    const Springs *springs = &grower->springs;
    const Link *link = &grower->links[spring.index];
    const Root root = root_of(grower, spring);
    const StreamEnd outlet =
        root.outlet < 0 ? (StreamEnd){0} : outlet_end(grower, root.last, root.outlet);
    const StreamEnd *mouth = root.outlet < 0 ? junction_of(grower, root.last.index) : &outlet;
    const int cell = parent_cell(grower, root.last);
    const float pixel = grower->parent->pixels[parent_row(grower, root.last)] / 2;
    int count = 1;
    for (int step = 0; step < LONGEST_CHAIN - 1; step++)
        count += step + root.steps < LONGEST_CHAIN - 1 && (step == 0 || !root.is_stray)
                     ? link->above[step]
                     : 0;

    const float size = sqrtf((float)count), length = size * CELL * pixel;
    const float grown = size / grower->nursery.spacing[cell];
    float depth = grower->nursery.depth[cell] * MIN(HEAD_DEPTH + GROWTH * (size - 1), MOST_GROWTH) *
                  (1 + DEPTH_SPAN * (key_share(spring_key(grower, root.last), 3) - 0.5f));
    const float deepest =
        grower->nursery.deepest[cell] * MIN(1 + ROOM_GROWTH * (size - 1), MOST_ROOM);
    depth = depth * deepest / sqrtf(depth * depth + deepest * deepest + 1e-12f) *
            ramp(grown, 0.7f, 1.6f);
    depth += root.is_stray ? 0 : overdeepening(grower, cell, length);
    const float ground = springs->z[spring.index], fall = ground - mouth->z;
    StreamEnd *end = &start->end;
    *end = (StreamEnd){springs->x[spring.index], springs->y[spring.index],
                       MAX(mouth->z + MAX(fall - depth, fall * KEPT_FALL / size), root.lowest),
                       .key = spring_key(grower, spring)};
    end->cover = MIN((ground - end->z) * grower->nursery.covered[cell], STEEPEST_COVER * pixel);
    end->cover = MAX(end->cover, mouth->z + mouth->cover - end->z);
    stream_end_aim(end, link->east, link->south);

    const float side = pixel * (CELL / 1000.0f);
    const float runoff = root.is_dry ? 0 : grower->parent->traits[TRAIT_RUNOFF][cell];
    /* No tree drains more than the stream that it joins, so it never outlasts it. */
    const float most_area = root.is_stray ? 0 : root.outlet < 0 ? mouth->area : INFINITY;
    start->area = MIN((float)count * side * side, most_area);
    start->flow = MIN(start->area * runoff, mouth->flow);
    end->area = MIN(((float)count - (1 - HEAD_SHARE)) * side * side, most_area);
    end->flow = MIN(end->area * runoff, mouth->flow);
    if (end->flow >= LEAST_FLOW)
        end->meander = meander_wavelength(end, (end->z - mouth->z) / length);
    start->joins = root.steps == 0 && root.outlet < 0;
    start->exists = grown > 0.8f;
}

static inline const Start *start_of(const Grower *grower, Spring spring) {
    Link *link = &grower->links[spring.index];
    if (!link->has_start)
        set_start(grower, spring, &grower->starts[spring.index]);
    link->has_start = true;
    return &grower->starts[spring.index];
}

/* Of the level above, at a point of the plot. */
static float ground_at(const Grower *grower, float x, float y) {
    const Plot *parent = grower->parent;
    const StreamPoint point = point_in_parent(parent, grower->plot, x, y);
    x = point.x - 0.5f, y = point.y - 0.5f;
    const float column = floorf(x), row = floorf(y);
    const float *north =
        parent->rasters[RASTER_GROUND] + (int)row * parent->rect.width + (int)column;
    const float *south = north + parent->rect.width;
    return between(between(north[0], north[1], x - column), between(south[0], south[1], x - column),
                   y - row);
}

/* Where a stream runs on an even slope or across a floor, its middle follows the ground. */
static float sag_of(const Grower *grower, const Stream *stream, int spring) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    float ground = ground_at(grower, (from->x + to->x) / 2, (from->y + to->y) / 2);
    float share = (ground - to->z) / (grower->springs.z[spring] - to->z + 1e-6f);
    return CLAMP(MIDDLE_HEIGHT * share, 0.1f, 0.5f);
}

/* Nothing runs into a gully's head, so it is free to swing round towards the steepest way up. */
static void align_head(const Grower *grower, int spring, Stream *stream) {
    StreamEnd *from = &stream->from;
    const StreamEnd *to = &stream->to;
    const float east = from->x - to->x, south = from->y - to->y,
                length = sqrtf(east * east + south * south);
    const float x =
        to->x + snapped_pixels(between(east, -grower->springs.east[spring] * length, ALIGNMENT));
    const float y =
        to->y + snapped_pixels(between(south, -grower->springs.south[spring] * length, ALIGNMENT));
    const float rise = ground_at(grower, x, y) - ground_at(grower, from->x, from->y);
    if (rise > 0)
        from->x = x, from->y = y, from->z += rise;
}

/* For the last stream of a tree. Without one it would come down to the middle of a floor on a spur.
 */
static float toe_of(const Grower *grower, Spring spring, float pixel) {
    const int next = grower->links[spring.index].next;
    if (next >= 0)
        return grower->springs.kind[next] == SPRING_SOAKS ? SOAKING_TOE * pixel : 0;
    const Stream *joined =
        &grower->plot->streams[(int)MAX(grower->springs.junction[spring.index], 0) / 2];
    return joined->to.area < LEAST_FLOORED_AREA
               ? 0
               : grower->parent->looks[LOOK_FLOOR][parent_cell(grower, spring)] / 2 *
                     joined->breadth * JOINING_TOE;
}

static void grow(const Grower *grower, Spring spring) {
    Plot *plot = grower->plot;
    const Springs *springs = &grower->springs;
    const Link *link = &grower->links[spring.index];
    /* Far from the plot, a spring's start would not be the same in every plot. */
    const float x = springs->x[spring.index], y = springs->y[spring.index];
    const float reach = LONGEST_STREAM + VALLEY_REACH;
    if (x < -reach || y < -reach || x > (float)plot->rect.width + reach ||
        y > (float)plot->rect.height + reach)
        return;
    const Start *start = start_of(grower, spring);
    if (!start->exists)
        return;
    assert(plot->stream_count < plot->stream_capacity);
    Stream *stream = &plot->streams[plot->stream_count];
    stream->from = start->end;
    stream->to = start->joins ? *junction_of(grower, spring.index)
                              : (StreamEnd){springs->to_x[spring.index],
                                            springs->to_y[spring.index], .z = 0};
    if (link->above[0] == 0 && start->flow < LEAST_FLOW)
        align_head(grower, spring.index, stream);
    if (!plot_is_near(plot, stream, VALLEY_REACH))
        return;
    bool goes_on = !start->joins && springs->kind[link->next] == 0 &&
                   course_of(grower, link->next) != SPRING_STAYS;
    if (!start->joins)
        stream->to = goes_on ? start_of(grower, spring_below(grower, spring))->end
                             : outlet_end(grower, spring, link->next);
    stream->to.area = start->area, stream->to.flow = start->flow, stream->to.lake = 0;
    stream->key = stream->from.key + 1;
    stream->flags = STREAM_NEW | (goes_on ? 0 : STREAM_MOUTH) |
                    (!start->joins && springs->kind[link->next] == SPRING_SOAKS ? STREAM_SOAKS : 0);
    const float pixel = grower->parent->pixels[parent_row(grower, spring)] / 2;
    stream->breadth = stream_breadth(stream, pixel);
    plot->stream_count++;
    /* The rest is only for splitting it. */
    if (plot->is_goal)
        return;
    if (link->above[0] == 0 || start->joins)
        stream_end_aim(&stream->from,
                       stream->to.x - stream->from.x + (link->above[0] ? link->east : 0),
                       stream->to.y - stream->from.y + (link->above[0] ? link->south : 0));
    if (!goes_on || grower->links[link->next].above[0] > 1)
        stream_aim_junction(stream);
    stream->toe = goes_on ? 0 : toe_of(grower, spring, pixel);
    stream->sag = sag_of(grower, stream, spring.index);
    stream->wander = plot_wander(grower->parent, parent_cell(grower, spring), pixel);
}

bool tributaries_add(const Country *country, const Plot *parent, Plot *plot) {
    const Landscape *landscape = country->landscape;
    const int zone = spring_zone(landscape, plot->level);
    /* The springs' shift saves a cell in the east and the south. */
    Rect cells = rect_grown(plot->cells, zone);
    cells.width--, cells.height--;
    float *arrays[SPRING_ARRAYS], *nursery[4];
    Grower grower = {parent, plot,
                     .key = (uint32_t)hash_combine(country->key, (uint64_t)plot->level),
                     .has_rivers = plot->level <= landscape->last_river_level,
                     .fjord_depth = landscape->landforms.of[LANDFORM_FJORD].height};
    if (!rasters_take(cells, arrays, SPRING_ARRAYS, country->error) ||
        !rasters_take(parent->cells, nursery, COUNT_OF(nursery), country->error) ||
        !(grower.links = scratch_take(rect_count(cells), sizeof(Link), country->error)) ||
        !(grower.starts = scratch_take(rect_count(cells), sizeof(Start), country->error)))
        return false;
    grower.nursery = (Nursery){nursery[0], nursery[1], nursery[2], nursery[3]};
    grower.springs = (Springs){cells,     arrays[0],  arrays[1],  arrays[2],  arrays[3],
                               arrays[4], arrays[5],  arrays[6],  arrays[7],  arrays[8],
                               arrays[9], arrays[10], arrays[11], arrays[12], arrays[13]};
    if (!SIMD_CALL(springs_prepare)(parent, &grower.nursery))
        return true;
    SIMD_CALL(springs_find)
    (parent, plot, &grower.nursery, scrambled_key(grower.key), &grower.springs);
    if (grower.has_rivers)
        SIMD_CALL(springs_find_crossings)(plot, &grower.springs);
    link_springs(&grower);
    const int margin = zone - GROWING_ZONE;
    for (int y = margin; y < cells.height - margin; y++)
        for (int x = margin; x < cells.width - margin; x++)
            if (course_of(&grower, y * cells.width + x) <= SPRING_JOINS)
                grow(&grower, (Spring){x, y, y * cells.width + x});
    return true;
}
