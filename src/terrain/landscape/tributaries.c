/* Springs (kernels/springs.c) that run into each other form small trees. A tree counts if it
 * reaches an older stream or an outlet within LONGEST_CHAIN springs, which bounds how far a plot
 * has to look. Each of its streams then cuts a valley whose depth is a power of its basin's length,
 * as the stream-power law gives for a landscape in balance, but always keeps some of its fall. */
#include "terrain/landscape/tributaries.h"

#include "base/scratch.h"
#include "terrain/landscape/kernels/springs.h"
#include "terrain/landscape/rough_math.h"

enum { LONGEST_CHAIN = 4 };

/* The smallest valleys are this deep for each metre of their length and unit of LOOK_SLOPE. */
static const float GULLY_DEPTH = 0.42f;

/* Hillsides as steep as their landform allows are still notched by this share of the full depth,
 * and by more where the notches are gullies. */
static const float LEAST_NOTCH = 0.12f, LEAST_GULLY_NOTCH = 0.22f;

/* On gentle ground a valley has this share of its depth, which fades with the square of the
 * steepness. */
static const float FULL_NOTCH = 1.25f, NOTCH_FADE = 1.25f;

/* A valley fades out at its head, where it has this share of its depth. The share grows with the
 * root of the cells that it drains, which makes the main stem of each tree stand out. */
static const float HEAD_DEPTH = 0.57f, GROWTH = 0.5f, MOST_GROWTH = 1.5f;

/* A stream that drains one cell keeps at least this share of its fall, and a larger one less. */
static const float KEPT_FALL = 0.5f;

/* Basins from this many metres long to that held a glacier. It left the smaller ones shallower by
 * this share. */
static const float SMALLEST_TROUGH = 1000, WHOLE_TROUGH = 6000, TROUGH_SMOOTHING = 0.8f;

/* The share of its cell that drains to a spring, and not to the stream below it. */
static const float HEAD_SHARE = 0.25f;

float valley_depth(float relief, float taper, float steepest, float length) {
    float broad = relief * rough_power(length / RELIEF_BASIN, taper);
    float narrow = GULLY_DEPTH * steepest * length;
    return broad * narrow / sqrtf(broad * broad + narrow * narrow + 1e-12f);
}

/* What gathers at a spring from those that run into it. */
typedef struct {
    int next;                         /* the spring that it runs to, or -1 */
    uint8_t above[LONGEST_CHAIN - 1]; /* the springs one step above it, two, and so on */
    float east, south;                /* the way down from it, and from those one step above */
    float own_east, own_south;
    uint32_t joined; /* the key of an older point in its cell that a new river joins */
} Gathering;

typedef struct {
    const Plot *parent;
    Plot *plot;
    Springs springs;
    Gathering *gatherings;
    uint32_t key;
    float fjord_depth;
} Grower;

static const StreamEnd *junction_of(const Grower *grower, int spring) {
    int junction = (int)grower->springs.junction[spring];
    const Stream *stream = &grower->plot->streams[junction / 2];
    return junction % 2 ? &stream->to : &stream->from;
}

/* That of the cell which holds a point, or of the nearest cell. */
static Gathering *gathering_at(const Grower *grower, const StreamEnd *end) {
    const Rect cells = grower->springs.cells;
    int x = CLAMP((int)floorf(end->x / CELL) + SPRING_ZONE, 0, cells.width - 1);
    return &grower
                ->gatherings[CLAMP((int)floorf(end->y / CELL) + SPRING_ZONE, 0, cells.height - 1) *
                                 cells.width +
                             x];
}

static void mark_junctions(const Grower *grower, size_t older) {
    for (Stream *stream = grower->plot->streams; stream < grower->plot->streams + older; stream++) {
        if (stream->to.flow < LEAST_FLOW)
            continue;
        if (gathering_at(grower, &stream->from)->joined == stream->from.key)
            stream->from.crowded = 1;
        if (gathering_at(grower, &stream->to)->joined == stream->to.key)
            stream->to.crowded = 1;
    }
}

static void gather(const Grower *grower) {
    const Springs *springs = &grower->springs;
    const int width = springs->cells.width, height = springs->cells.height;
    for (int y = 0, at = 0; y < height; y++)
        for (int x = 0; x < width; x++, at++) {
            bool inner = x > 0 && y > 0 && x < width - 1 && y < height - 1;
            int course = inner ? (int)springs->course[at] : SPRING_STAYS;
            Gathering *gathering = &grower->gatherings[at];
            *gathering = (Gathering){.next = -1};
            if (course > SPRING_JOINS) {
                springs->course[at] = inner ? (float)course : MAX(springs->kind[at], SPRING_STAYS);
                continue;
            }
            if (course < SPRING_JOINS)
                gathering->next = at + STEP_X[course] + STEP_Y[course] * width;
            const StreamEnd *junction = course == SPRING_JOINS ? junction_of(grower, at) : NULL;
            float east = (junction ? junction->x : springs->x[gathering->next]) - springs->x[at];
            float south = (junction ? junction->y : springs->y[gathering->next]) - springs->y[at];
            float scale = 1 / sqrtf(east * east + south * south);
            gathering->east = gathering->own_east = east * scale;
            gathering->south = gathering->own_south = south * scale;
        }
    for (const Gathering *from = grower->gatherings; from < grower->gatherings + width * height;
         from++) {
        if (from->next < 0)
            continue;
        Gathering *to = &grower->gatherings[from->next];

        to->east += from->own_east / 2;
        to->south += from->own_south / 2;
        for (int step = 0, next = from->next; next >= 0 && step < LONGEST_CHAIN - 1; step++) {
            grower->gatherings[next].above[step]++;
            next = grower->gatherings[next].next;
        }
    }
}

/* What the streams of one tree share. They read it all at the tree's last spring, so that a stream
 * is never shallower than those above it, and none climbs. */
typedef struct {
    StreamEnd root;
    float pixel, trough, overdeepening, drowning, relief, taper, steepest, notch, spacing, runoff;
} Tree;

static uint32_t spring_key(const Grower *grower, int x, int y) {
    const Rect cells = grower->springs.cells;
    uint32_t column = (uint32_t)(cells.x + x) & ((1u << (grower->plot->level - CELL_LEVELS)) - 1);
    return scrambled_key(scrambled_key((uint32_t)(cells.y + y) + grower->key) + column);
}

static Tree tree_at(const Grower *grower, int x, int y, StreamEnd root) {
    const Plot *parent = grower->parent;
    const Rect cells = grower->springs.cells;
    int row = ((cells.y + y) >> 1) - parent->cells.y;
    int cell = row * parent->cells.width + ((cells.x + x) >> 1) - parent->cells.x;
    float steepest = parent->looks[LOOK_SLOPE][cell],
          steepness = parent->steepness[cell] / steepest;
    float chance = key_share(spring_key(grower, x, y), 3);

    return (Tree){
        .root = root,
        .pixel = parent->pixels[row] / 2,

        .trough = parent->looks[LOOK_TROUGH][cell],
        .overdeepening = parent->traits[LANDFORM_FJORD][cell] * grower->fjord_depth,
        /* The sea has flooded the valleys in hard rock, and silted up those in soft. */
        .drowning = between(
            0.08f, 1,
            ramp(parent->traits[TRAIT_HARDNESS][cell] + parent->looks[LOOK_TROUGH][cell], 0, 1)),
        .relief = parent->traits[TRAIT_RELIEF][cell] * parent->looks[LOOK_RELIEF][cell],
        .taper = parent->looks[LOOK_TAPER][cell],
        .steepest = steepest,
        .notch = FULL_NOTCH *
                 MAX(1 - NOTCH_FADE * steepness * steepness,
                     between(LEAST_NOTCH, LEAST_GULLY_NOTCH, ramp(parent->pixels[row], 60, 10))) *
                 (0.6f + 0.8f * chance),
        /* Water needs less ground to start a gully where it runs faster. */
        .spacing = parent->looks[LOOK_SPACING][cell] / (0.55f + 0.6f * MIN(steepness, 1.5f)),
        .runoff = parent->traits[TRAIT_RUNOFF][cell],
    };
}

static void drain(const Tree *tree, float cells, StreamEnd *end) {
    float side = tree->pixel * (CELL / 1000.0f);
    end->area = MIN(cells * side * side, tree->root.area);
    end->flow = MIN(end->area * tree->runoff, tree->root.flow);
}

/* A spring that drains `count` cells, as the start of its stream. */
static StreamEnd spring_end(const Grower *grower, const Tree *tree, int spring, int x, int y,
                            int count) {
    const Springs *springs = &grower->springs;
    StreamEnd end = {springs->x[spring], springs->y[spring], .key = spring_key(grower, x, y)};
    float size = sqrtf((float)count), length = size * CELL * tree->pixel;
    float depth = valley_depth(tree->relief, tree->taper, tree->steepest, length) * tree->notch *
                  ramp(length / tree->spacing, 0.7f, 1.6f);
    depth *= MIN(HEAD_DEPTH + GROWTH * (size - 1), MOST_GROWTH);
    /* Ice deepened the valleys that were large enough to hold it, and wore the others away. */
    float iced = ramp(length, SMALLEST_TROUGH, WHOLE_TROUGH);
    depth = depth * (1 - TROUGH_SMOOTHING * tree->trough * (1 - iced)) + tree->overdeepening * iced;
    float fall = springs->z[spring] - tree->root.z;
    end.z =
        tree->root.z + MAX(fall - depth, fall * KEPT_FALL / size * (1 - tree->trough * iced / 2));
    drain(tree, (float)count - 1 + HEAD_SHARE, &end);
    const Gathering *gathering = &grower->gatherings[spring];
    end.crowded = gathering->above[0] > 1 && count > 1;
    if (count > 1)
        stream_end_aim(&end, gathering->east, gathering->south);
    else
        end.east = gathering->own_east, end.south = gathering->own_south;
    end.meander = meander_wavelength(&end, (end.z - tree->root.z) / length);
    return end;
}

/* Where a stream runs on an even slope or across a floor, its middle follows the ground. */
static float sag_of(const Grower *grower, const StreamEnd *from, const StreamEnd *to, int spring) {
    const Plot *parent = grower->parent, *plot = grower->plot;
    int x = plot->rect.x / 2 - parent->rect.x + (int)floorf((from->x + to->x) / 4);
    int y = plot->rect.y / 2 - parent->rect.y + (int)floorf((from->y + to->y) / 4);
    float ground = parent->rasters[RASTER_GROUND][y * parent->rect.width + x];
    float share = (ground - to->z) / (grower->springs.z[spring] - to->z + 1e-6f);
    return CLAMP(0.9f * share, 0.1f, 0.5f);
}

static int count_at(const Gathering *gathering, int steps_from_root) {
    int count = 1;
    for (int step = 0; step + steps_from_root < LONGEST_CHAIN - 1; step++)
        count += gathering->above[step];
    return count;
}

/* A spring that reaches no stream still cuts a dry valley on its way down. Without those, the gap
 * round it would be twice as wide at each level. */
static StreamEnd stray_end(const Grower *grower, int spring, int x, int y, Tree *tree) {
    const Springs *springs = &grower->springs;
    *tree = tree_at(grower, x, y, (StreamEnd){.area = INFINITY});
    int next = grower->gatherings[spring].next;
    bool stays = next < 0;
    /* It cuts no deeper than the ground that it runs to, so it leaves no pit of its own. */
    tree->root.z = springs->z[stays ? spring : next];
    tree->trough = tree->overdeepening = 0;
    return spring_end(grower, tree, spring, x, y,
                      1 + (stays ? 0 : grower->gatherings[spring].above[0]));
}

static void add_stray(const Grower *grower, int x, int y, int course) {
    const int spring = y * grower->springs.cells.width + x;
    Tree tree, below;
    Stream stream = {stray_end(grower, spring, x, y, &tree),
                     stray_end(grower, grower->gatherings[spring].next, x + STEP_X[course],
                               y + STEP_Y[course], &below),
                     0.5f, .flags = STREAM_NEW};
    if (CELL * tree.pixel < tree.spacing || !plot_is_near(grower->plot, &stream, VALLEY_REACH))
        return;
    stream.from.z = MAX(stream.from.z, stream.to.z);
    stream_end_aim(&stream.to, stream.to.x - stream.from.x, stream.to.y - stream.from.y);
    stream.to.area = MAX(stream.to.area, stream.from.area);
    stream.key = stream.from.key + 1;
    stream.gentleness = stream_gentleness(&stream, tree.pixel);
    plot_add_stream(grower->plot, &stream);
}

static void grow(const Grower *grower, int x, int y) {
    const Springs *springs = &grower->springs;
    const int width = springs->cells.width, spring = y * width + x;
    int last = spring, last_x = x, last_y = y, steps = 0, course = (int)springs->course[spring];
    if (course > SPRING_JOINS)
        return;
    const int first_course = course;
    for (; course < SPRING_JOINS && steps < LONGEST_CHAIN; steps++) {
        int next = grower->gatherings[last].next;
        if (springs->course[next] >= SPRING_STAYS)
            break;
        last = next, last_x += STEP_X[course], last_y += STEP_Y[course];
        if (steps + 1 < LONGEST_CHAIN)
            course = (int)springs->course[last];
    }
    int outlet = course < SPRING_JOINS ? grower->gatherings[last].next : -1;
    bool stranded = steps == LONGEST_CHAIN || (outlet >= 0 && springs->kind[outlet] == 0);
    if (stranded) {
        if (springs->junction[spring] < 0) {
            add_stray(grower, x, y, first_course);
            return;
        }
        last = spring, last_x = x, last_y = y, steps = 0, outlet = -1;
    }
    StreamEnd root =
        outlet < 0 ? *junction_of(grower, last)
                   : (StreamEnd){springs->x[outlet], springs->y[outlet], springs->z[outlet],
                                 .area = INFINITY,
                                 .flow = springs->kind[outlet] == SPRING_OUTLET ? INFINITY : 0};
    Tree tree = tree_at(grower, last_x, last_y, root);
    if (outlet >= 0 && root.z < 0)
        tree.root.z = root.z =
            root.z * tree.drowning -
            tree.overdeepening * ramp(CELL * tree.pixel, SMALLEST_TROUGH, WHOLE_TROUGH);
    const Gathering *gathering = &grower->gatherings[spring];
    int count = stranded ? 1 : count_at(gathering, steps);
    float length = sqrtf((float)count) * CELL * tree.pixel;
    if (length < 0.8f * tree.spacing)
        return;

    Stream stream = {spring_end(grower, &tree, spring, x, y, count), root, .flags = STREAM_NEW};
    int siblings = 2;
    if (steps > 0) {
        const Gathering *next = &grower->gatherings[gathering->next];
        stream.to = spring_end(grower, &tree, gathering->next, x + STEP_X[first_course],
                               y + STEP_Y[first_course], count_at(next, steps - 1));
        siblings = next->above[0];
    }
    float east = stream.to.x - stream.from.x, south = stream.to.y - stream.from.y;
    if (stranded)
        stream_end_aim(&stream.from, east, south);

    stream.to.lake = 0;
    drain(&tree, (float)count, &stream.to);
    if (siblings > 1)
        stream_aim_junction(&stream);
    if (steps == 0 && outlet < 0 && stream.to.flow >= LEAST_FLOW) {
        stream.to.crowded = 1;
        gathering_at(grower, &root)->joined = root.key;
    }
    stream.sag = sag_of(grower, &stream.from, &stream.to, spring);
    stream.key = stream.from.key + 1;
    stream.gentleness = stream_gentleness(&stream, tree.pixel);

    if (plot_is_near(grower->plot, &stream, VALLEY_REACH))
        plot_add_stream(grower->plot, &stream);
}

_Static_assert(SPRING_ZONE == GROWING_ZONE + LONGEST_CHAIN, "a chain's end must be known");

bool tributaries_add(const Country *country, const Plot *parent, Plot *plot) {
    Grower grower = {parent,
                     plot,
                     {.cells = rect_grown(plot->cells, SPRING_ZONE)},
                     .key = (uint32_t)hash_combine(country->key, (uint64_t)plot->level),
                     .fjord_depth = country->landscape->landforms.of[LANDFORM_FJORD].height};
    const Rect cells = grower.springs.cells;
    float *arrays[SPRING_ARRAYS];
    if (!rasters_take(cells, arrays, SPRING_ARRAYS, country->error) ||
        !(grower.gatherings = scratch_take((size_t)cells.width * (size_t)cells.height,
                                           sizeof(Gathering), country->error)))
        return false;
    grower.springs =
        (Springs){cells,     arrays[0], arrays[1], arrays[2], arrays[3],  arrays[4], arrays[5],
                  arrays[6], arrays[7], arrays[8], arrays[9], arrays[10], arrays[11]};
    SIMD_CALL(springs_find)(parent, plot, scrambled_key(grower.key), &grower.springs);
    gather(&grower);
    size_t older = plot->stream_count;
    for (int y = LONGEST_CHAIN; y < cells.height - LONGEST_CHAIN; y++)
        for (int x = LONGEST_CHAIN; x < cells.width - LONGEST_CHAIN; x++)
            grow(&grower, x, y);
    mark_junctions(&grower, older);
    return true;
}
