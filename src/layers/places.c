/* Each square offers one place, anywhere within it, drawn from the seed. Of two places within half
 * a square of each other, the one of lower rank gives way. That keeps things apart without the rows
 * that a narrower jitter would show.
 *
 * A flat world has as many squares in every row. On a sphere the rows are even steps of latitude,
 * and each has as many squares as fit round it, so squares have one size on the ground. */
#include "layers/places.h"

#include "ground/surface.h"
#include "terrain/portable_math.h"
#include "terrain/sphere.h"

/* A square's side, in the steps that place an item within it. */
enum { SQUARE_BITS = 24, SQUARE = 1 << SQUARE_BITS };

typedef struct {
    int64_t x, y; /* within its square */
    uint64_t rank;
} Draw;

static int64_t row_count(const Places *places) {
    return places->sphere ? places->cells / 2 : places->cells;
}

/* `rows` counts from the north pole. */
static double latitude_after(const Places *places, double rows) {
    return M_PI / 2 - rows * M_PI / (double)row_count(places);
}

static int64_t square_at(int64_t squares, int64_t units) {
    return (int64_t)((__int128)units * squares >> WORLD_BITS);
}

static int64_t row_at(const Places *places, int64_t y) {
    if (!places->sphere)
        return square_at(places->cells, y);
    return (int64_t)((0.5 - sphere_latitude(y) / M_PI) * (double)row_count(places));
}

/* Snapping may move a place over the edge of its square, so one more is tried on every side. */
SquareSpan places_rows(const Places *places, int64_t north, int64_t south) {
    return (SquareSpan){MAX(row_at(places, north) - 1, 0),
                        MIN(row_at(places, south) + 1, row_count(places) - 1)};
}

SquareSpan places_columns(const PlaceRow *row, int64_t west, int64_t east) {
    return (SquareSpan){square_at(row->columns[1], west) - 1, square_at(row->columns[1], east) + 1};
}

PlaceRow places_row(const Places *places, int64_t number) {
    PlaceRow row = {.number = number};
    for (int i = 0; i < 3; i++) {
        double scale =
            places->sphere ? portable_cos(latitude_after(places, (double)(number + i) - 0.5)) : 1;
        row.columns[i] = MAX((int64_t)rint((double)places->cells * scale), 1);
    }
    return row;
}

static int64_t wrapped(int64_t column, int64_t columns) {
    return column >= 0 && column < columns ? column : (column % columns + columns) % columns;
}

/* `down` is -1, 0 or 1 rows from this one. */
static uint64_t square_number(const Places *places, const PlaceRow *row, int down, int64_t column) {
    return (uint64_t)((row->number + down) * places->cells +
                      wrapped(column, row->columns[1 + down]));
}

static inline __attribute__((always_inline)) Draw draw_place(const Places *places,
                                                             uint64_t square) {
    uint64_t hash = hash_combine(places->key, square);
    return (Draw){(int64_t)(hash % SQUARE), (int64_t)(hash / SQUARE % SQUARE), hash};
}

/* Only the nearest two squares of a row are within reach. */
static inline __attribute__((always_inline)) bool
is_crowded_by_row(const Places *places, const PlaceRow *row, int down, int64_t column, Draw place) {
    int64_t x = column * SQUARE + place.x;
    if (row->columns[1 + down] != row->columns[1])
        x = (int64_t)((__int128)x * row->columns[1 + down] / row->columns[1]);
    int64_t nearest = x >> SQUARE_BITS, beside = (x & (SQUARE - 1)) < SQUARE / 2 ? -1 : 1;
    /* In its own row, the nearest square is the place's own. */
    for (int i = down == 0; i < 2; i++) {
        int64_t square = nearest + i * beside;
        Draw other = draw_place(places, square_number(places, row, down, square));
        int64_t dx = square * SQUARE + other.x - x, dy = (int64_t)down * SQUARE + other.y - place.y;
        if (other.rank > place.rank && dx * dx + dy * dy < (int64_t)SQUARE * SQUARE / 4)
            return true;
    }
    return false;
}

static int64_t units_at(int64_t squares, int64_t square, int64_t within) {
    __int128 steps = square * SQUARE + within;
    return snap_units((int64_t)(steps * (WORLD_UNITS >> SQUARE_BITS) / squares));
}

bool places_find(const Places *places, const PlaceRow *row, int64_t column, Position *position,
                 uint64_t *square) {
    int64_t columns = row->columns[1], own = wrapped(column, columns);
    *square = square_number(places, row, 0, own);
    Draw place = draw_place(places, *square);
    if (is_crowded_by_row(places, row, 0, own, place) ||
        is_crowded_by_row(places, row, place.y < SQUARE / 2 ? -1 : 1, own, place))
        return false;
    position->x = units_at(columns, own, place.x) +
                  (column == own ? 0 : (column - own) / columns * WORLD_UNITS);
    double rows = (double)row->number + (double)place.y / SQUARE;
    position->y = places->sphere ? snap_units(sphere_row(latitude_after(places, rows)))
                                 : units_at(places->cells, row->number, place.y);
    return true;
}
