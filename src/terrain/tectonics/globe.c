#include "terrain/tectonics/globe.h"

#include "base/scratch.h"
#include "terrain/portable_math.h"

#include <assert.h>
#include <string.h>

void globe_init(Globe *globe, int columns) {
    assert(columns <= FINE_COLUMNS);
    globe->columns = columns;
    globe->rows = columns / 2;
    globe->count = (size_t)columns * (size_t)globe->rows;
    for (int column = 0; column < columns; column++) {
        double longitude = ((column + 0.5) / columns - 0.5) * 2 * M_PI;
        globe->east_cos[column] = (float)portable_cos(longitude);
        globe->east_sin[column] = (float)portable_sin(longitude);
    }
    for (int row = 0; row < globe->rows; row++) {
        double latitude = (0.5 - (row + 0.5) / globe->rows) * M_PI;
        globe->north_cos[row] = (float)portable_cos(latitude);
        globe->north_sin[row] = (float)portable_sin(latitude);
    }
}

float *globe_raster(const Globe *globe, float value, Error *error) {
    float *raster = scratch_take(globe->count, sizeof *raster, error);
    for (int column = 0; raster && column < globe->columns; column++)
        raster[column] = value;
    for (int row = 1; raster && row < globe->rows; row++)
        memcpy(raster + row * globe->columns, raster, (size_t)globe->columns * sizeof *raster);
    return raster;
}

/* Within 1e-5 radians, a six-hundredth of a fine cell, and far quicker than portable_atan2. */
static float rough_atan2(float y, float x) {
    float high = MAX(fabsf(x), fabsf(y)), t = MIN(fabsf(x), fabsf(y)) / MAX(high, 1e-20f);
    float s = t * t;
    float angle =
        t * (0.999866f + s * (-0.3302995f + s * (0.180141f + s * (-0.085133f + s * 0.0208351f))));
    angle = fabsf(y) > fabsf(x) ? (float)M_PI_2 - angle : angle;
    angle = x < 0 ? (float)M_PI - angle : angle;
    return y < 0 ? -angle : angle;
}

/* In cells from the raster's west edge, and from its north edge. */
static float column_at(const Globe *globe, Vector3 at) {
    return (rough_atan2(at.y, at.x) * (float)(0.5 / M_PI) + 0.5f) * (float)globe->columns;
}

static float row_at(const Globe *globe, Vector3 at) {
    float latitude = rough_atan2(at.z, sqrtf(at.x * at.x + at.y * at.y));
    return (0.5f - latitude * (float)(1 / M_PI)) * (float)globe->rows;
}

static void add_columns(const Globe *globe, int row, int first, int count, PointBatch *batch) {
    batch->count = count;
    for (int i = 0; i < count; i++) {
        int column = (first + i) & (globe->columns - 1);
        batch_set(batch, i, globe_point(globe, column, row));
        batch->cells[i] = row * globe->columns + column;
    }
}

void globe_row(const Globe *globe, int row, PointBatch *batch) {
    add_columns(globe, row, 0, globe->columns, batch);
}

void globe_row_near(const Globe *globe, int row, Vector3 middle, float distance,
                    PointBatch *batch) {
    /* The spherical law of cosines, solved for the difference in longitude. */
    Vector3 unit = vector_unit(middle);
    float needed =
        1 - distance * distance / (2 * PLANET_KM * PLANET_KM) - unit.z * globe->north_sin[row];
    float most = sqrtf(unit.x * unit.x + unit.y * unit.y) * globe->north_cos[row];
    batch->count = 0;
    if (needed >= most)
        return;
    float angle = rough_atan2(sqrtf(MAX(most * most - needed * needed, 0)), needed);
    int reach = (int)(angle * (float)(0.5 / M_PI) * (float)globe->columns) + 1;
    add_columns(globe, row, (int)column_at(globe, middle) - reach,
                MIN(2 * reach + 1, globe->columns), batch);
}

size_t globe_cell(const Globe *globe, Vector3 at) {
    int row = (int)row_at(globe, at), column = (int)column_at(globe, at) & (globe->columns - 1);
    return (size_t)MIN(row, globe->rows - 1) * (size_t)globe->columns + (size_t)column;
}

float globe_read(const Globe *globe, const float *raster, Vector3 at) {
    float x = column_at(globe, at) + 0.5f, y = row_at(globe, at) + 0.5f;
    int east = (int)x, south = (int)y, last = globe->columns - 1;
    const float *above = raster + MAX(south - 1, 0) * globe->columns;
    const float *below = raster + MIN(south, globe->rows - 1) * globe->columns;
    x -= (float)east;
    return mix(mix(above[(east - 1) & last], above[east & last], x),
               mix(below[(east - 1) & last], below[east & last], x), y - (float)south);
}

void globe_enlarge_row(const Globe *globe, const float *raster, int fine_row, float *out) {
    int row = fine_row / 2, other = fine_row % 2 ? MIN(row + 1, globe->rows - 1) : MAX(row - 1, 0);
    const float *near = raster + row * globe->columns, *far = raster + other * globe->columns;
    int last = globe->columns - 1;
    float west = mix(near[last], far[last], 0.25f);
    for (int column = 0; column <= last; column++) {
        float east = mix(near[column], far[column], 0.25f);
        out[(2 * column - 1) & (2 * last + 1)] = mix(west, east, 0.25f);
        out[2 * column] = mix(west, east, 0.75f);
        west = east;
    }
}

/* A running mean from one side and then the other, which together weigh both sides alike. */
void globe_blur(const Globe *globe, float *raster, float radius) {
    int columns = globe->columns;
    float cell = 2 * (float)M_PI * PLANET_KM / (float)columns;
    for (int row = 0; row < globe->rows; row++) {
        float *values = raster + row * columns, mean = 0;
        float gain = 1 / (1 + radius / (cell * globe->north_cos[row]));
        for (int column = 0; column < columns; column++)
            mean += values[column] / (float)columns;
        for (int way = -1; way <= 1; way += 2) {
            /* The first lap only settles the mean, so that the row's ends join. */
            for (int i = 0; i < columns; i++)
                mean = mix(mean, values[way * i & (columns - 1)], gain);
            for (int i = 0; i < columns; i++) {
                float *value = &values[way * i & (columns - 1)];
                *value = mean = mix(mean, *value, gain);
            }
        }
    }
    float gain = 1 / (1 + radius / cell);
    for (size_t i = (size_t)columns; i < globe->count; i++)
        raster[i] = mix(raster[i - (size_t)columns], raster[i], gain);
    for (size_t i = globe->count - (size_t)columns; i-- > 0;)
        raster[i] = mix(raster[i + (size_t)columns], raster[i], gain);
}

/* Each cell of a row, in turn, takes the landmark of the cell before it or of the cell in the row
 * before, if that is nearer than its own. */
static void spread_along(const Globe *globe, GlobeMark *cells, int row, int row_before, int way) {
    int last = globe->columns - 1;
    GlobeMark *here = cells + row * globe->columns, *before = cells + row_before * globe->columns;
    GlobeMark carried = here[way > 0 ? last : 0];
    for (int i = 0, column = way > 0 ? 0 : last; i <= last; i++, column += way) {
        /* Squared distances, since a dot product has too few digits left between near points. */
        Vector3 at = globe_point(globe, column, row);
        const GlobeMark *offers[] = {&here[column], &before[column], &carried}, *best = offers[0];
        float least = INFINITY;
        for (size_t k = 0; k < COUNT_OF(offers); k++) {
            Vector3 between = vector_plus(offers[k]->at, at, -1);
            float square = offers[k]->label < 0 ? INFINITY : vector_dot(between, between);
            best = square < least ? offers[k] : best;
            least = MIN(square, least);
        }
        here[column] = carried = *best;
    }
}

void globe_spread(const Globe *globe, GlobeMark *cells) {
    for (int row = 0; row < globe->rows; row++)
        for (int way = -1; way <= 1; way += 2)
            spread_along(globe, cells, row, MAX(row - 1, 0), way);
    for (int row = globe->rows - 1; row >= 0; row--)
        for (int way = -1; way <= 1; way += 2)
            spread_along(globe, cells, row, MIN(row + 1, globe->rows - 1), way);
}

/* The nearest place where the raster crosses 0 on the way to a neighbouring cell. */
static GlobeMark crossing_at(const Globe *globe, const float *raster, int column, int row) {
    static const int STEPS[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
    GlobeMark crossing = {.label = -1};
    float value = raster[row * globe->columns + column], least = INFINITY;
    for (size_t i = 0; i < COUNT_OF(STEPS); i++) {
        int x = (column + STEPS[i][0]) & (globe->columns - 1);
        int y = CLAMP(row + STEPS[i][1], 0, globe->rows - 1);
        float other = raster[y * globe->columns + x];
        if ((other > 0) == (value > 0) || value / (value - other) >= least)
            continue;
        least = value / (value - other);
        Vector3 from = vector_scaled(globe_point(globe, column, row), 1 - least);
        crossing = (GlobeMark){vector_plus(from, globe_point(globe, x, y), least), 0};
    }
    return crossing;
}

bool globe_signed_distance(const Globe *globe, float *raster, Error *error) {
    ScratchMark mark = scratch_mark();
    GlobeMark *cells = scratch_take(globe->count, sizeof *cells, error);
    if (!cells)
        return false;
    for (int row = 0, i = 0; row < globe->rows; row++)
        for (int column = 0; column < globe->columns; column++)
            cells[i++] = crossing_at(globe, raster, column, row);
    globe_spread(globe, cells);
    for (int row = 0, i = 0; row < globe->rows; row++) {
        for (int column = 0; column < globe->columns; column++, i++) {
            float distance = vector_distance(cells[i].at, globe_point(globe, column, row));
            raster[i] = raster[i] > 0 ? distance : -distance;
        }
    }
    scratch_release(mark);
    return true;
}

float globe_level_under(const Globe *globe, const float *raster, float share, float low,
                        float high) {
    enum { BINS = 4096 };
    double areas[BINS] = {0}, total = 0;
    float scale = BINS / (high - low);
    for (int row = 0, i = 0; row < globe->rows; row++) {
        for (int column = 0; column < globe->columns; column++, i++)
            areas[(int)CLAMP((raster[i] - low) * scale, 0, BINS - 1)] += globe->north_cos[row];
        total += (double)globe->north_cos[row] * globe->columns;
    }
    int bin = BINS;
    for (double above = 0; bin > 0 && above < share * total;)
        above += areas[--bin];
    return low + (float)bin / scale;
}
