/* Each cell has one spring, in one of the four pixels of the level above that it covers: most often
 * the one where the contours bend most into the slope. A spring runs by the steepest way down, to a
 * neighbour's or to an end of the nearest older stream. Most ways that would cross another stream
 * are ruled out: a way must stay within the clearance of its two ends from the older streams, and a
 * square of four springs allows only one of its diagonals. */
#include "terrain/landscape/kernels/springs.h"

#include "terrain/landscape/kernels/maths.h"

/* A valley is this deep for each metre of relief, where its basin is RELIEF_BASIN long. */
static const float VALLEY_DEPTH = 1.8f;

/* It is at least this share of the ground's fall across its cell. */
static const float LEAST_INCISION = 0.21f;

/* On level ground it is no deeper than this share of its length times LOOK_SLOPE. That fades with
 * the square of the steepness, to a least share, which is higher by another for gullies in soil, in
 * cells between two sizes. */
static const float DEEPEST = 0.75f, NOTCH_FADE = 1.7f, LEAST_NOTCH = 0.072f, SOIL_NOTCH = 0.33f,
                   WIDEST_GULLY = 400, NARROWEST_GULLY = 100;

/* Ice has worn this share off the valleys of cells under these metres, and none off the larger. */
static const float ICE_WEAR = 0.93f, WORN_CELL = 450, UNWORN_CELL = 1900;

/* Rain has since cut this share of the gullies again, in cells from these metres down. */
static const float RECUT_SHARE = 0.8f, RECUT_CELL = 300;

/* The share of a new valley's depth that stays covered, for each unit of LOOK_GORGES and at most.
 * It fades with the steepness. */
static const float COVER_SHARE = 1, MOST_COVER = 0.9f, COVER_FADE = 3;

/* No stream is born where its basin would have to be more cells long than this. It would be a stub.
 */
static const float LONGEST_BASIN = 2;

/* LOOK_SPACING is divided by the first, and by the second more where the slope is at its limit. */
static const float LEVEL_DENSITY = 0.6f, STEEP_DENSITY = 0.45f;

/* Chance counts beside a pixel's hollowness, by these shares of its cell's bends and of its rise.
 */
static const float CHANCE_BENDS = 1.2f, CHANCE_RISE = 0.2f;

/* Each way down is made steeper or gentler at random by up to half of WHIM, which keeps streams on
 * an even slope from running side by side. Diagonal ways are longer and more often ruled out, so
 * they need some favour to leave no grain. */
static const float WHIM = 0.45f, FALL_LINE_FAVOUR = 5, DIAGONAL_FAVOUR = 1.04f;

/* An older stream lies deeper than the ground beside it, so it would draw every spring near it.
 * Its pull counts for this much, which lets springs gather into longer streams first. */
static const float JOINING_PULL = 0.33f;

/* A spring joins a stream's lower end if that is at most this many times as far as the upper, and
 * the angle between the two streams has at least this sine. */
static const float LOWER_END_FAVOUR = 1.15f, LEAST_JOINING_SINE = 0.7f;

/* In pixels. */
static const float LEAST_CLEARANCE = 1.7f;

/* A new stream runs at most these metres below a floor. It would be a trench with no tributaries.
 */
static const float FLOOR_SLOT = 3;

/* Below cells of this many metres, a valley's floor swallows the gullies that reach it. */
static const float SWALLOWING_CELL = 500;

bool KERNEL(springs_prepare)(const Plot *parent, const Nursery *nursery) {
    Ints any = {0};
    const int width = parent->cells.width;
    for (int y = 0; y < parent->cells.height; y++) {
        const float cell = parent->pixels[y] * (CELL / 2.0f),
                    size = rough_log2(cell / RELIEF_BASIN);
        const float gully = ramp(cell, WIDEST_GULLY, NARROWEST_GULLY);
        const float unglaciated = ramp(cell, UNWORN_CELL, WORN_CELL) *
                                  (1 - RECUT_SHARE * ramp(cell, RECUT_CELL, RECUT_CELL / 2));
        for (int at = y * width; at < (y + 1) * width; at += LANES) {
            Floats steepest = load(parent->looks[LOOK_SLOPE] + at);
            Floats steepness = load(parent->steepness + at) / steepest;
            Floats broad = VALLEY_DEPTH * load(parent->traits[TRAIT_RELIEF] + at) *
                           load(parent->looks[LOOK_RELIEF] + at) *
                           rough_exp2s(load(parent->looks[LOOK_TAPER] + at) * size);
            /* Streams cut into any slope, however soft its rock, but for a young cone. */
            broad =
                floats_max(broad, load(parent->steepness + at) * (LEAST_INCISION * cell) *
                                      (1.0f - 0.8f * load(parent->traits[LANDFORM_VOLCANO] + at)));
            /* Ice wore away the valleys that were too small to hold it. */
            store(nursery->depth + at,
                  broad * (1.0f - load(parent->looks[LOOK_TROUGH] + at) *
                                      (1.0f - load(parent->traits[TRAIT_DRYNESS] + at)) *
                                      (ICE_WEAR * unglaciated)));
            store(nursery->deepest + at,
                  steepest * (DEEPEST * cell) *
                      floats_max(1.0f - NOTCH_FADE * steepness * steepness,
                                 LEAST_NOTCH +
                                     gully * SOIL_NOTCH * load(parent->looks[LOOK_ROUNDING] + at)));
            /* Water needs less ground to start a gully where it runs faster. */
            Floats spacing = load(parent->looks[LOOK_SPACING] + at) /
                             ((LEVEL_DENSITY + STEEP_DENSITY * at_most(steepness, 1.5f)) * cell);
            any |= spacing <= LONGEST_BASIN;
            store(nursery->spacing + at,
                  floats_select(load(parent->traits[TRAIT_UNFORMED] + at) > 0, floats_all(INFINITY),
                                spacing));
            store(nursery->covered + at,
                  at_most(COVER_SHARE * load(parent->looks[LOOK_GORGES] + at), MOST_COVER) *
                      at_least(1.0f - COVER_FADE * steepness, 0));
        }
    }
    return ints_any(any);
}

/* The values of the parent's cells, for the springs from column `x` of a row on. */
VECTOR_INLINE Floats from_parent(const Plot *parent, const float *values, const Springs *springs,
                                 int x, int y) {
    Floats pairs =
        load(values + (((springs->cells.y + y) >> 1) - parent->cells.y) * parent->cells.width +
             ((springs->cells.x + x) >> 1) - parent->cells.x);
    return VECTOR_SHUFFLE(pairs, pairs, FIRST_HALVES);
}

/* Of each spring's four pixels, the value at the one that it chose. */
VECTOR_INLINE Floats chosen_of(const float *first, int stride, Ints is_east, Ints is_south) {
    return floats_select(
        is_south,
        floats_select(is_east, every_other(first + stride + 1), every_other(first + stride)),
        floats_select(is_east, every_other(first + 1), every_other(first)));
}

/* How far the ground bends up on either hand of the way down. `around` is four rows of four. */
VECTOR_INLINE Floats hollow_at(const Floats *around, int at) {
    Floats west = around[at - 1] - around[at], east = around[at + 1] - around[at];
    Floats north = around[at - 4] - around[at], south = around[at + 4] - around[at];
    Floats twist = (around[at + 5] - around[at + 3]) - (around[at - 3] - around[at - 5]);
    Floats x = east - west, y = south - north;
    return ((west + east) * y * y + (north + south) * x * x - 0.5f * twist * x * y) /
           (x * x + y * y + 1e-12f);
}

static void place_springs(const Plot *parent, const Plot *plot, const Nursery *nursery,
                          uint32_t key, const Springs *springs) {
    const Rect cells = springs->cells;
    const int stride = parent->rect.width;
    float *const *rasters = parent->rasters;
    for (int y = 0; y < cells.height; y++) {
        int row = 2 * (cells.y + y) + SPRING_SHIFT / 2 - parent->rect.y;
        float pixel = parent->pixels[row / CELL] / 2;
        for (int x = 0, at = y * cells.width; x < cells.width; x += LANES, at += LANES) {
            int first = row * stride + 2 * (cells.x + x) + SPRING_SHIFT / 2 - parent->rect.x;
            Floats around[16], hollows[4], size = floats_all(1e-9f);
            UNROLLED for (int i = 0; i < 16; i++) around[i] =
                every_other(rasters[RASTER_GROUND] + first + (i / 4 - 1) * stride + i % 4 - 1);
            UNROLLED for (int i = 0; i < 4; i++) {
                hollows[i] = hollow_at(around, 5 + i % 2 + i / 2 * 4);
                size += floats_abs(hollows[i]);
            }
            Floats east = (around[6] - around[5] + (around[10] - around[9])) * 0.25f;
            Floats south = (around[9] - around[5] + (around[10] - around[6])) * 0.25f;
            Floats rise = length_of(east, south);

            Uints keys = cell_keys(key, plot->level - CELL_LEVELS, cells.x + x, cells.y + y);
            Floats best = floats_all(-INFINITY), ground = {0};
            Ints chosen = {0};
            UNROLLED for (int i = 0; i < 4; i++) {
                Floats score =
                    hollows[i] + (CHANCE_BENDS * size + CHANCE_RISE * rise) * key_shares(keys, i);
                Ints better = score > best;
                best = floats_max(score, best);
                ground = floats_select(better, around[5 + i % 2 + i / 2 * 4], ground);
                chosen = (better & i) | (~better & chosen);
            }
            keys = scrambled(keys);
            Floats aside = (key_shares(keys, 0) - 0.5f) * 2.0f;
            Floats down = (key_shares(keys, 1) - 0.5f) * 2.0f;
            Floats z = ground + (east * aside + south * down);
            Floats left = counting_from(cells.x - plot->cells.x + x) * (float)CELL;
            float top = (float)((cells.y - plot->cells.y + y) * CELL);
            store(springs->x + at,
                  left + floats_from_ints((chosen & 1) * 2 + 1 + SPRING_SHIFT) + aside);
            store(springs->y + at, top + floats_from_ints((chosen & 2) + 1 + SPRING_SHIFT) + down);

            Ints is_east = (chosen & 1) != 0, is_south = chosen > 1;
            Floats floor = chosen_of(rasters[RASTER_FLOOR] + first, stride, is_east, is_south);
            Ints on_floor = ground <= floor, in_lake = on_floor;
            if (ints_any(on_floor))
                in_lake &=
                    chosen_of(rasters[RASTER_SHORE] + first, stride, is_east, is_south) < -1.5f;
            Ints in_river =
                chosen_of(rasters[RASTER_BANK] + first, stride, is_east, is_south) < -pixel;
            if (ints_any(in_river))
                floor = floats_select(
                    in_river, chosen_of(rasters[RASTER_WATER] + first, stride, is_east, is_south),
                    floor);
            Ints swallowed = on_floor & -(pixel * CELL < SWALLOWING_CELL);
            store(springs->z + at, floats_select(in_lake | in_river | swallowed, floor, z));
            store(springs->lowest + at,
                  floats_select(on_floor, z - FLOOR_SLOT, floats_all(-INFINITY)));
            Floats scale = -1.0f / (rise + 1e-9f);
            store(springs->east + at, east * scale);
            store(springs->south + at, south * scale);
            Floats kind =
                floats_select(from_parent(parent, nursery->spacing, springs, x, y) > LONGEST_BASIN,
                              floats_all(SPRING_NONE), (Floats){0});
            kind = floats_select(swallowed, floats_all(SPRING_SOAKS), kind);
            store(springs->kind + at, floats_select(in_lake | in_river | (z < -rise - 0.1f),
                                                    floats_all(SPRING_OUTLET), kind));
            store(springs->clearance + at, floats_all(LONGEST_STREAM * LONGEST_STREAM));
            store(springs->nearest + at, floats_all(-1));
        }
    }
}

/* The springs whose cells come within LONGEST_STREAM of a stream's box. */
VECTOR_INLINE Rect springs_near(const Plot *plot, const Springs *springs, const Stream *stream) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    const int left = (plot->cells.x - springs->cells.x) * CELL - SPRING_SHIFT;
    const int top = (plot->cells.y - springs->cells.y) * CELL - SPRING_SHIFT;
    int x = (left + (int)floorf(MIN(from->x, to->x)) - LONGEST_STREAM) >> CELL_LEVELS;
    int y = (top + (int)floorf(MIN(from->y, to->y)) - LONGEST_STREAM) >> CELL_LEVELS;
    int last_x = (left + (int)floorf(MAX(from->x, to->x)) + LONGEST_STREAM) >> CELL_LEVELS;
    int last_y = (top + (int)floorf(MAX(from->y, to->y)) + LONGEST_STREAM) >> CELL_LEVELS;
    return rect_within((Rect){x, y, last_x - x + 1, last_y - y + 1},
                       (Rect){0, 0, springs->cells.width, springs->cells.height});
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments name variables
#define FOR_EACH_SPRING(near, stride, at)                                                          \
    for (int row = (near).y; row < (near).y + (near).height; row++)                                \
        for (int at = row * (stride) + (near).x; at < row * (stride) + (near).x + (near).width;    \
             at += LANES)
// NOLINTEND(bugprone-macro-parentheses)

/* `clearance` holds its square until the end. */
static void find_nearest(const Plot *plot, const Springs *shared) {
    const Springs springs = *shared;
    for (size_t i = 0; i < plot->stream_count; i++) {
        const Stream *stream = &plot->streams[i];
        const float from_x = stream->from.x, from_y = stream->from.y;
        float east = stream->to.x - from_x, south = stream->to.y - from_y;
        float inverse = 1 / (east * east + south * south + 1e-6f);
        const Rect near = springs_near(plot, &springs, stream);
        FOR_EACH_SPRING(near, springs.cells.width, at) {
            Floats x = load(springs.x + at) - from_x, y = load(springs.y + at) - from_y;
            Floats t = saturate((x * east + y * south) * inverse);
            x -= t * east, y -= t * south;
            Floats square = x * x + y * y;
            Ints nearer = square < load(springs.clearance + at);
            floats_store_where(springs.clearance + at, nearer, square);
            floats_store_where(springs.nearest + at, nearer, floats_all((float)i));
        }
    }
    for (size_t at = 0; at < rect_count(springs.cells); at += LANES) {
        Floats clearance = floats_sqrt(load(springs.clearance + at));
        store(springs.clearance + at, clearance);
        floats_store_where(springs.kind + at, clearance < LEAST_CLEARANCE, floats_all(SPRING_NONE));
    }
}

/* A vector of springs, and the best way down that each has found so far. */
typedef struct {
    int at;
    Floats x, y, z, clearance, east, south, grain_east, grain_south;
    Floats best, course, to_x, to_y;
} Choice;

/* A way's fall, counted for more if it runs straight down the slope, and if it follows the grain of
 * the rock. */
VECTOR_INLINE Floats appeal(const Choice *choice, Floats east, Floats south, Floats length,
                            Floats drop) {
    Floats scale = 1.0f / at_least(length, 0.5f);
    east *= scale, south *= scale;
    Floats down = at_least(east * choice->east + south * choice->south, 0);
    Floats along = (east * east - south * south) * choice->grain_east +
                   2.0f * east * south * choice->grain_south;
    down *= down;
    return drop * at_most(scale, 0.5f) * (1.0f + FALL_LINE_FAVOUR * down * down) *
           (1.0f + floats_clamp(1.3f * along, -0.85f, 0.85f));
}

VECTOR_INLINE void consider(Choice *choice, Ints open, Floats value, int course, Floats east,
                            Floats south) {
    Ints better = open & (value > choice->best);
    choice->best = floats_select(better, value, choice->best);
    choice->course = floats_select(better, floats_all((float)course), choice->course);
    choice->to_x = floats_select(better, choice->x + east, choice->to_x);
    choice->to_y = floats_select(better, choice->y + south, choice->to_y);
}

VECTOR_INLINE Floats member(const Plot *plot, Ints streams, size_t offset) {
    return floats_gather((const float *)(const void *)plot->streams + offset / sizeof(float),
                         streams * (int)(sizeof(Stream) / sizeof(float)));
}

/* Picks an end of the nearest stream: the lower, which makes the sharp angles of real junctions,
 * unless it is much further or the two would run side by side. */
VECTOR_INLINE Floats consider_joining(const Plot *plot, Floats nearest, Ints found,
                                      Choice *choice) {
    Ints streams = ints_from_floats(nearest) & found;
    Floats up_x = member(plot, streams, offsetof(Stream, from.x)) - choice->x;
    Floats up_y = member(plot, streams, offsetof(Stream, from.y)) - choice->y;
    Floats down_x = member(plot, streams, offsetof(Stream, to.x)) - choice->x;
    Floats down_y = member(plot, streams, offsetof(Stream, to.y)) - choice->y;
    Floats up = length_of(up_x, up_y), down = length_of(down_x, down_y);
    Ints lower = (down < LOWER_END_FAVOUR * up) & (down < LONGEST_STREAM) &
                 ((choice->clearance > LEAST_JOINING_SINE * down) | (down < up));
    Floats east = floats_select(lower, down_x, up_x), south = floats_select(lower, down_y, up_y);
    Floats length = floats_select(lower, down, up);
    Floats drop = choice->z - floats_gather(&plot->streams->from.z,
                                            streams * (int)(sizeof(Stream) / sizeof(float)) +
                                                (lower & (int)(sizeof(StreamEnd) / sizeof(float))));
    found &= (length < LONGEST_STREAM) & (drop > 0);
    consider(choice, found, JOINING_PULL * appeal(choice, east, south, length, drop), SPRING_JOINS,
             east, south);
    return floats_select(found, 2.0f * nearest - floats_from_ints(lower), floats_all(-1));
}

/* Whether a diagonal way is the one that its square of four springs allows: it passes between the
 * other two, and falls further than the way between them would. */
VECTOR_INLINE Ints is_open_diagonal(const Springs *springs, const Choice *choice, int across,
                                    int down, Floats east, Floats south, Floats drop) {
    const int at = choice->at;
    Floats sides[2];
    Ints absent = {0};
    UNROLLED for (int i = 0; i < 2; i++) {
        int other = at + (i ? down : across);
        sides[i] = (load(springs->x + other) - choice->x) * south -
                   (load(springs->y + other) - choice->y) * east;
        absent |= load(springs->kind + other) == SPRING_NONE;
    }
    return (sides[0] * sides[1] < 0) &
           (absent |
            (drop > floats_abs(load(springs->z + at + across) - load(springs->z + at + down))));
}

VECTOR_INLINE void consider_neighbours(const Springs *springs, Uints keys, Choice *choice) {
    UNROLLED for (int way = 0; way < 8; way++) {
        int across = STEP_X[way], down = STEP_Y[way] * springs->cells.width;
        int next = choice->at + across + down;
        keys = way == 4 ? scrambled(keys) : keys;
        Floats east = load(springs->x + next) - choice->x,
               south = load(springs->y + next) - choice->y;
        Floats length = length_of(east, south), drop = choice->z - load(springs->z + next);
        Ints open =
            (load(springs->kind + next) != SPRING_NONE) & (length > 0.5f) &
            (length < at_most(choice->clearance + load(springs->clearance + next), LONGEST_STREAM));
        if (way >= 4)
            open &= is_open_diagonal(springs, choice, across, down, east, south, drop);
        Floats favour =
            (1.0f + WHIM * (key_shares(keys, way % 4) - 0.5f)) * (way >= 4 ? DIAGONAL_FAVOUR : 1);
        consider(choice, open, appeal(choice, east, south, length, drop) * favour, way, east,
                 south);
    }
}

static void choose_courses(const Plot *parent, const Plot *plot, uint32_t key,
                           const Springs *springs) {
    const Rect cells = springs->cells;
    for (int y = 0; y < cells.height; y++)
        for (int x = 0, at = y * cells.width; x < cells.width; x += LANES, at += LANES) {
            Floats kind = load(springs->kind + at), junction = floats_all(-1);
            Choice choice = {at,
                             load(springs->x + at),
                             load(springs->y + at),
                             load(springs->z + at),
                             load(springs->clearance + at),
                             load(springs->east + at),
                             load(springs->south + at),
                             from_parent(parent, parent->traits[TRAIT_GRAIN_EAST], springs, x, y),
                             from_parent(parent, parent->traits[TRAIT_GRAIN_SOUTH], springs, x, y),
                             floats_select(kind == 0, (Floats){0}, floats_all(INFINITY)),
                             floats_max(kind, floats_all(SPRING_STAYS)),
                             load(springs->x + at),
                             load(springs->y + at)};
            Ints runs = (kind == 0) & (ints_sequence() + x < cells.width);
            if (ints_any(runs)) {
                Floats nearest = load(springs->nearest + at);
                if (ints_any(runs & (nearest >= 0)))
                    junction = consider_joining(plot, nearest, runs & (nearest >= 0), &choice);
                consider_neighbours(
                    springs,
                    cell_keys(key + 1, plot->level - CELL_LEVELS, cells.x + x, cells.y + y),
                    &choice);
            }
            store(springs->junction + at, junction);
            store(springs->course + at, choice.course);
            store(springs->to_x + at, choice.to_x);
            store(springs->to_y + at, choice.to_y);
        }
}

void KERNEL(springs_find)(const Plot *parent, const Plot *plot, const Nursery *nursery,
                          uint32_t key, const Springs *springs) {
    place_springs(parent, plot, nursery, key, springs);
    find_nearest(plot, springs);
    choose_courses(parent, plot, key, springs);
}

/* Whether the courses from `at` on cross other segments. Sharing an end is no crossing. */
VECTOR_INLINE Ints cross(const Springs *springs, int at, Floats from_x, Floats from_y, Floats to_x,
                         Floats to_y) {
    Floats x = load(springs->x + at), y = load(springs->y + at);
    Floats east = load(springs->to_x + at) - x, south = load(springs->to_y + at) - y;
    from_x -= x, from_y -= y, to_x -= x, to_y -= y;
    Floats across = to_x - from_x, down = to_y - from_y;
    return ((east * from_y - south * from_x) * (east * to_y - south * to_x) < 0) &
           ((down * from_x - across * from_y) *
                (across * (south - from_y) - down * (east - from_x)) <
            0);
}

void KERNEL(springs_find_crossings)(const Plot *plot, const Springs *springs) {
    const int width = springs->cells.width;
    for (int at = 2 * width + 2; at < (springs->cells.height - 2) * width - 2; at += LANES) {
        Ints crosses = {0};
        for (int y = -2; y <= 2; y++)
            for (int other = at + y * width - 2; other <= at + y * width + 2; other++)
                crosses |= cross(springs, at, load(springs->x + other), load(springs->y + other),
                                 load(springs->to_x + other), load(springs->to_y + other));
        store(springs->crosses + at, floats_from_ints(crosses & 1));
    }
    for (const Stream *stream = plot->streams; stream < plot->streams + plot->stream_count;
         stream++) {
        if (!stream_is_river(stream))
            continue;
        const Rect near = springs_near(plot, springs, stream);
        FOR_EACH_SPRING(near, width, at) {
            Ints crosses =
                cross(springs, at, floats_all(stream->from.x), floats_all(stream->from.y),
                      floats_all(stream->to.x), floats_all(stream->to.y));
            if (ints_any(crosses))
                floats_store_where(springs->crosses + at, crosses, floats_all(1));
        }
    }
}
