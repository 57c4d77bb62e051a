/* Each cell has one spring, in the most hollow of the four pixels of the level above that it
 * covers. A spring runs by the steepest way down, to a neighbour's or to an end of the nearest
 * older stream. Ways that could cross another stream are ruled out: a way must stay within the
 * clearance of its two ends from the older streams, and a square of four springs allows only one of
 * its diagonals. */
#include "terrain/landscape/kernels/springs.h"

#include "terrain/landscape/kernels/maths.h"

/* In pixels. */
static const float LEAST_CLEARANCE = 1.7f;

/* Each way down is made steeper or gentler at random by up to half of this share, which keeps
 * streams on an even slope from running side by side. */
static const float WHIM = 0.6f;

static const float FALL_LINE_FAVOUR = 3;

/* Diagonal ways are longer and more often ruled out. This much favour leaves no grain. */
static const float DIAGONAL_FAVOUR = 1.15f;

/* An older stream lies deeper than the ground beside it, so it would draw every spring near it.
 * Its pull counts for this much, which lets springs gather into longer streams first. */
static const float JOINING_PULL = 0.38f;

/* Below cells of this many metres, a valley's floor swallows the gullies that reach it. */
static const float SWALLOWING_CELL = 500;

/* Streams that are born at a finer level are nearly all dry. */
enum { LAST_RIVER_LEVEL = 18 };

static void place_springs(const Plot *parent, const Plot *plot, uint32_t key,
                          const Springs *springs) {
    const Rect cells = springs->cells;
    const int stride = parent->rect.width;
    const float *ground = parent->rasters[RASTER_GROUND];
    for (int y = 0; y < cells.height; y++) {
        int row = 2 * (cells.y + y) - parent->rect.y;
        float pixel = parent->pixels[row / CELL] / 2;
        for (int x = 0; x < cells.width; x += LANES) {
            int first = row * stride + 2 * (cells.x + x) - parent->rect.x, at = y * cells.width + x;
            Floats hollows[4], heights[4], size = floats_all(1e-9f);
            UNROLLED for (int i = 0; i < 4; i++) {
                const float *middle = ground + first + i % 2 + i / 2 * stride;
                heights[i] = every_other(middle);
                hollows[i] = (every_other(middle - 1) - heights[i]) +
                             (every_other(middle + 1) - heights[i]) +
                             (every_other(middle - stride) - heights[i]) +
                             (every_other(middle + stride) - heights[i]);
                size += floats_abs(hollows[i]);
            }
            Floats east = (heights[1] - heights[0] + (heights[3] - heights[2])) * 0.25f;
            Floats south = (heights[2] - heights[0] + (heights[3] - heights[1])) * 0.25f;
            Floats rise = length_of(east, south);

            Uints keys = cell_keys(key, plot->level - CELL_LEVELS, cells.x + x, cells.y + y);
            Floats best = floats_all(-INFINITY), z = {0};
            Ints chosen = {0};
            UNROLLED for (int i = 0; i < 4; i++) {
                Floats score = hollows[i] + (0.3f * size + 0.2f * rise) * key_shares(keys, i);
                Ints better = score > best;
                best = floats_max(score, best);
                z = floats_select(better, heights[i], z);
                chosen = (better & i) | (~better & chosen);
            }
            keys = scrambled(keys);
            Floats aside = (key_shares(keys, 0) - 0.5f) * 2.0f;
            Floats down = (key_shares(keys, 1) - 0.5f) * 2.0f;
            z += east * aside + south * down;
            Floats left = counting_from(cells.x - plot->cells.x + x) * (float)CELL;
            float top = (float)((cells.y - plot->cells.y + y) * CELL);
            store(springs->x + at, left + floats_from_ints((chosen & 1) * 2 + 1) + aside);
            store(springs->y + at, top + floats_from_ints((chosen & 2) + 1) + down);

            Ints inside = ints_sequence() + x < cells.width;
            Ints from =
                (first + 2 * ints_sequence() + (chosen & 1) + (chosen >> 1) * stride) & inside;
            Floats floor = floats_gather(parent->rasters[RASTER_FLOOR], from);
            Ints on_floor = floats_gather(ground, from) <= floor;
            Ints in_lake = on_floor & (floats_gather(parent->rasters[RASTER_SHORE], from) < -1.5f);
            Ints in_river = floats_gather(parent->rasters[RASTER_BANK], from) < -pixel;
            Ints swallowed = on_floor & -(pixel * CELL < SWALLOWING_CELL);
            Ints ends = in_lake | in_river | swallowed;
            floor =
                floats_select(in_river, floats_gather(parent->rasters[RASTER_WATER], from), floor);
            store(springs->z + at, floats_select(ends, floor, z));
            Ints parent_cell = (row / CELL * parent->cells.width - parent->cells.x +
                                ((ints_sequence() + (cells.x + x)) >> 1)) &
                               inside;
            store(springs->east + at, east / -(rise + 1e-9f));
            store(springs->south + at, south / -(rise + 1e-9f));
            store(springs->grain_east + at,
                  floats_gather(parent->traits[TRAIT_GRAIN_EAST], parent_cell));
            store(springs->grain_south + at,
                  floats_gather(parent->traits[TRAIT_GRAIN_SOUTH], parent_cell));
            Floats kind = floats_select(floats_gather(parent->traits[TRAIT_CONE], parent_cell) > 0,
                                        floats_all(SPRING_NONE), (Floats){0});
            kind = floats_select(swallowed, floats_all(SPRING_SOAKS), kind);
            store(springs->kind + at, floats_select(in_lake | in_river | (z < -rise - 0.1f),
                                                    floats_all(SPRING_OUTLET), kind));
            store(springs->clearance + at, floats_all(LONGEST_STREAM * LONGEST_STREAM));
            store(springs->nearest + at, floats_all(-1));
        }
    }
}

/* `clearance` holds its square until the end. */
static void find_nearest(const Plot *plot, const Springs *springs) {
    const Rect cells = springs->cells;
    const int left = plot->cells.x - cells.x, top = plot->cells.y - cells.y;
    for (size_t i = 0; i < plot->stream_count; i++) {
        const StreamEnd *from = &plot->streams[i].from, *to = &plot->streams[i].to;
        float east = to->x - from->x, south = to->y - from->y;
        float inverse = 1 / (east * east + south * south + 1e-6f);
        int first = MAX(left + (int)floorf((MIN(from->x, to->x) - LONGEST_STREAM) / CELL), 0);
        int last =
            MIN(left + (int)floorf((MAX(from->x, to->x) + LONGEST_STREAM) / CELL), cells.width - 1);
        int first_row = MAX(top + (int)floorf((MIN(from->y, to->y) - LONGEST_STREAM) / CELL), 0);
        int last_row =
            MIN(top + (int)floorf((MAX(from->y, to->y) + LONGEST_STREAM) / CELL), cells.height - 1);
        for (int row = first_row; row <= last_row; row++)
            for (int at = row * cells.width + first; at <= row * cells.width + last; at += LANES) {
                Floats x = load(springs->x + at) - from->x, y = load(springs->y + at) - from->y;
                Floats t = saturate((x * east + y * south) * inverse);
                x -= t * east, y -= t * south;
                Floats square = x * x + y * y, least = load(springs->clearance + at);
                store(springs->clearance + at, floats_min(square, least));
                store(springs->nearest + at, floats_select(square < least, floats_all((float)i),
                                                           load(springs->nearest + at)));
            }
    }
    for (int at = 0; at < cells.width * cells.height; at += LANES) {
        Floats clearance = floats_sqrt(load(springs->clearance + at));
        store(springs->clearance + at, clearance);
        store(springs->kind + at, floats_select(clearance < LEAST_CLEARANCE,
                                                floats_all(SPRING_NONE), load(springs->kind + at)));
    }
}

/* How much a spring likes a way, apart from its fall: more if it runs straight down the slope, and
 * if it follows the grain of the rock. */
VECTOR_INLINE Floats liking(const Springs *springs, int at, Floats east, Floats south,
                            Floats length) {
    Floats scale = 1.0f / at_least(length, 0.5f);
    east *= scale, south *= scale;
    Floats down = at_least(east * load(springs->east + at) + south * load(springs->south + at), 0);
    Floats along = (east * east - south * south) * load(springs->grain_east + at) +
                   2.0f * east * south * load(springs->grain_south + at);
    return (1.0f + FALL_LINE_FAVOUR * down * down * down * down) *
           (1.0f + floats_clamp(1.3f * along, -0.85f, 0.85f));
}

VECTOR_INLINE Floats member(const Plot *plot, Ints streams, size_t offset) {
    return floats_gather((const float *)(const void *)plot->streams + offset / sizeof(float),
                         streams * (int)(sizeof(Stream) / sizeof(float)));
}

/* Whether the spring at an offset from `at` lies beside a way from there, where its own would be
 * nearly parallel. */
VECTOR_INLINE Ints is_in_the_way(const Springs *springs, int at, int offset, Floats east,
                                 Floats south) {
    Floats x = load(springs->x + at + offset) - load(springs->x + at),
           y = load(springs->y + at + offset) - load(springs->y + at);
    return (x * (x - east) + y * (y - south) < 0) & (load(springs->kind + at + offset) == 0);
}

/* Picks an end of the nearest stream: the lower, which makes the sharp angles of real junctions,
 * unless it is much further. Leaves the gradient down to it in `course`, or 0 if there is none. */
static void find_junctions(const Plot *plot, const Springs *springs) {
    int count = springs->cells.width * springs->cells.height;
    /* Rivers that met at a sharper angle than this would cross as they wander. */
    const bool has_rivers = plot->level <= LAST_RIVER_LEVEL;
    const float least_sine = has_rivers ? 0.5f : 0, least_crowding = has_rivers ? 0 : 1;
    for (int at = 0; at < count; at += LANES) {
        Floats nearest = load(springs->nearest + at);
        Floats clearance = load(springs->clearance + at);
        Ints found = (nearest >= 0) & (ints_sequence() + at < count);
        Floats slope = {0}, junction = floats_all(-1);
        if (ints_any(found)) {
            Ints streams = ints_from_floats(nearest) & found;
            Floats x = load(springs->x + at), y = load(springs->y + at);
            Floats up_x = member(plot, streams, offsetof(Stream, from.x)) - x;
            Floats up_y = member(plot, streams, offsetof(Stream, from.y)) - y;
            Floats down_x = member(plot, streams, offsetof(Stream, to.x)) - x;
            Floats down_y = member(plot, streams, offsetof(Stream, to.y)) - y;
            Floats up = length_of(up_x, up_y), down = length_of(down_x, down_y);
            Ints lower = (down < 1.35f * up) & (down < LONGEST_STREAM) &
                         ((clearance > least_sine * down) | (down < up));
            Ints up_crowded =
                member(plot, streams, offsetof(Stream, from.crowded)) > least_crowding;
            Ints down_crowded =
                member(plot, streams, offsetof(Stream, to.crowded)) > least_crowding;
            lower = (lower | up_crowded) & ~down_crowded;
            found &= lower | ~up_crowded;
            Floats east = floats_select(lower, down_x, up_x),
                   south = floats_select(lower, down_y, up_y);
            for (int way = 0; has_rivers && way < 8; way++)
                found &= ~is_in_the_way(
                    springs, at, STEP_X[way] + STEP_Y[way] * springs->cells.width, east, south);
            Floats z = floats_select(lower, member(plot, streams, offsetof(Stream, to.z)),
                                     member(plot, streams, offsetof(Stream, from.z)));
            Floats distance = floats_select(lower, down, up), drop = load(springs->z + at) - z;
            found &= (distance < LONGEST_STREAM) & (drop > 0);
            slope = floats_select(
                found, drop / at_least(distance, 1) * liking(springs, at, east, south, distance),
                slope);
            junction = floats_select(found, 2.0f * nearest - floats_from_ints(lower), junction);
        }

        store(springs->junction + at, junction);
        store(springs->course + at, slope);
    }
}

/* Whether a diagonal way from `at` is the one that its square of four springs allows: it passes
 * between the other two, and falls further than the way between them would. */
VECTOR_INLINE Ints is_open_diagonal(const Springs *springs, int at, int across, int down,
                                    Floats east, Floats south, Floats drop) {
    Floats x = load(springs->x + at), y = load(springs->y + at), sides[2];
    Ints absent = {0};
    UNROLLED for (int i = 0; i < 2; i++) {
        int other = at + (i ? down : across);
        sides[i] = (load(springs->x + other) - x) * south - (load(springs->y + other) - y) * east;
        absent |= load(springs->kind + other) == SPRING_NONE;
    }
    return (sides[0] * sides[1] < 0) &
           (absent |
            (drop > floats_abs(load(springs->z + at + across) - load(springs->z + at + down))));
}

static void choose_courses(const Plot *plot, uint32_t key, const Springs *springs) {
    const Rect cells = springs->cells;
    for (int row = 0; row < cells.height; row++)
        for (int column = 0; column < cells.width; column += LANES) {
            int at = row * cells.width + column;
            Floats kind = load(springs->kind + at), course = kind;
            if (ints_any(kind == 0)) {
                Floats x = load(springs->x + at), y = load(springs->y + at);
                Floats z = load(springs->z + at), clearance = load(springs->clearance + at);
                Floats best = load(springs->course + at) * JOINING_PULL;
                course =
                    floats_select(best > 0, floats_all(SPRING_JOINS), floats_all(SPRING_STAYS));
                Uints keys =
                    cell_keys(key + 1, plot->level - CELL_LEVELS, cells.x + column, cells.y + row);

                UNROLLED for (int way = 0; way < 8; way++) {
                    int across = STEP_X[way], down = STEP_Y[way] * cells.width;
                    int next = at + across + down;
                    keys = way == 4 ? scrambled(keys) : keys;
                    Floats east = load(springs->x + next) - x, south = load(springs->y + next) - y;
                    Floats length = length_of(east, south);
                    Floats slope = (z - load(springs->z + next)) / at_least(length, 2) *
                                   (1.0f + WHIM * (key_shares(keys, way % 4) - 0.5f));
                    Ints open = (load(springs->kind + next) != SPRING_NONE) & (length > 0.5f) &
                                (length < LONGEST_STREAM) &
                                (length < clearance + load(springs->clearance + next));
                    slope *=
                        liking(springs, at, east, south, length) * (way >= 4 ? DIAGONAL_FAVOUR : 1);
                    if (way >= 4)
                        open &= is_open_diagonal(springs, at, across, down, east, south,
                                                 z - load(springs->z + next));
                    Ints better = open & (slope > best);
                    best = floats_select(better, slope, best);
                    course = floats_select(better, floats_all((float)way), course);
                }
                course = floats_select(kind == 0, course, kind);
            }
            floats_store(springs->course + at, (size_t)(cells.width - column), course);
        }
}

void KERNEL(springs_find)(const Plot *parent, const Plot *plot, uint32_t key,
                          const Springs *springs) {
    place_springs(parent, plot, key, springs);
    find_nearest(plot, springs);
    find_junctions(plot, springs);
    choose_courses(plot, key, springs);
}
