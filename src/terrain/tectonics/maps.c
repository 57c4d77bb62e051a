/* A spline through heights would let the deep sea drag every narrow coastal plain and small island
 * under. So heights are stored as about their square roots, where a shelf weighs as much as the
 * slope beside it. They are also sharpened by nearly as much as the spline blurs. */
#include "terrain/tectonics/maps.h"

#include "base/scratch.h"
#include "terrain/kernels/resample.h"
#include "terrain/sphere.h"
#include "terrain/sphere_noise.h"

static const float SHARPENING = 0.19f;
/* Codes well below this are in proportion to heights, so that a shore has a slope. */
static const float LINEAR_CODES = 10;
/* High ground is rough, and the sea floor is smooth: the detail's reach for each metre of height.
 */
static const float LAND_ROUGHNESS = 0.4f, SEA_ROUGHNESS = 0.1f;
static const double DETAIL_PERSISTENCE = 0.56;

static float code_of(float height) {
    const float half = LINEAR_CODES / 2;
    float code = sqrtf(fabsf(height) + half * half) - half;
    return height < 0 ? -code : code;
}

static float sharpened(float before, float value, float after) {
    return value + SHARPENING * (2 * value - before - after);
}

/* The border's rows repeat the outer ones, so they come out right too. */
static void encode_level(const PyramidLevel *level, float *codes) {
    int columns = level->columns;
    for (int row = 0; row < level->rows; row++) {
        const float *values = level->values + row * level->stride;
        float before = code_of(values[-1]), here = code_of(values[0]);
        for (int column = 0; column < columns; column++) {
            float after = code_of(values[column + 1]);
            codes[row * columns + column] = sharpened(before, here, after);
            before = here;
            here = after;
        }
    }
    for (int row = -PYRAMID_BORDER; row < level->rows + PYRAMID_BORDER; row++) {
        int source = CLAMP(row, 0, level->rows - 1);
        const float *above = codes + MAX(source - 1, 0) * columns, *here = codes + source * columns;
        const float *below = codes + MIN(source + 1, level->rows - 1) * columns;
        float *values = level->values + row * level->stride;
        for (int column = -PYRAMID_BORDER; column < columns + PYRAMID_BORDER; column++) {
            int i = column & (columns - 1);
            values[column] = sharpened(above[i], here[i], below[i]);
        }
    }
}

bool map_encode_heights(Pyramid *map, Error *error) {
    ScratchMark mark = scratch_mark();
    size_t count = (size_t)map->levels[0].columns * (size_t)map->levels[0].rows;
    float *codes = scratch_take(count, sizeof *codes, error);
    for (int i = 0; codes && i < map->level_count; i++)
        encode_level(&map->levels[i], codes);
    scratch_release(mark);
    return codes;
}

/* How far south of the map's top a Mercator row lies. */
static int64_t map_row(int64_t y) {
    return (int64_t)((0.5 - sphere_latitude(y) / M_PI) * ((double)WORLD_UNITS / 2));
}

/* The same sums in the same order as pyramid_at, but each shared along a row or a column. */
static bool read_grid(const PyramidView *view, const Grid *grid, float *out, Error *error) {
    const PyramidLevel *level = view->level;
    Taps *columns = scratch_take((size_t)grid->columns, sizeof *columns, error);
    float *line = columns ? scratch_take((size_t)level->stride, sizeof *line, error) : NULL;
    if (!line)
        return false;
    line += PYRAMID_BORDER;
    int first = level->columns, last = 0;
    for (int column = 0; column < grid->columns; column++) {
        columns[column] =
            taps_at(&view->x, FILTER_SPLINE, wrap_x(grid_position(grid, column, 0).x));
        first = MIN(first, columns[column].first);
        last = MAX(last, columns[column].first + FILTER_SPLINE - 1);
    }
    for (int row = 0; row < grid->rows; row++) {
        Taps y = taps_at(&view->y, FILTER_SPLINE, map_row(grid_position(grid, 0, row).y));
        ptrdiff_t stride = level->stride;
        const float *source = level->values + y.first * stride;
        for (int i = first; i <= last; i++)
            line[i] = source[i] * y.weights[0] + source[stride + i] * y.weights[1] +
                      source[2 * stride + i] * y.weights[2] + source[3 * stride + i] * y.weights[3];
        for (const Taps *x = columns; x < columns + grid->columns; x++)
            *out++ = line[x->first] * x->weights[0] + line[x->first + 1] * x->weights[1] +
                     line[x->first + 2] * x->weights[2] + line[x->first + 3] * x->weights[3];
    }
    return true;
}

static bool is_in_cap(int64_t y) {
    return y < 0 || y > WORLD_UNITS;
}

/* Towards a pole a world metre shrinks to nothing, so past the square's edge the spacing is held to
 * what it would be on the ground at the edge. */
static PyramidView globe_view(const Pyramid *map, double spacing, int64_t y) {
    static const PyramidPlacement SPHERE = {
        .width = WORLD_UNITS, .height = WORLD_UNITS / 2, .filter = FILTER_SPLINE};
    return pyramid_view(map, &SPHERE,
                        is_in_cap(y) ? spacing * sphere_ground_scale(y) / sphere_ground_scale(0)
                                     : spacing);
}

bool map_read_globe(const Pyramid *map, double spacing, const Samples *samples, float *out,
                    Error *error) {
    for (size_t i = 0; samples->points && i < samples->count; i++) {
        Position at = samples->points[i];
        PyramidView view = globe_view(map, spacing, at.y);
        out[i] = pyramid_at(&view, (Position){wrap_x(at.x), map_row(at.y)});
    }
    const Grid *grid = &samples->grid;
    for (int row = 0, end; !samples->points && row < grid->rows; row = end) {
        PyramidView view = globe_view(map, spacing, grid_position(grid, 0, row).y);
        for (end = row + 1;
             end < grid->rows &&
             globe_view(map, spacing, grid_position(grid, 0, end).y).level == view.level;)
            end++;
        Grid band = grid_window(grid, 0, row, grid->columns, end - row);
        if (!read_grid(&view, &band, out + (size_t)row * (size_t)grid->columns, error))
            return false;
    }
    return true;
}

/* How far east of a map's corner a coordinate lies, in the nearest copy of the world. */
static int64_t east_of_corner(const PyramidPlacement *place, int64_t x) {
    return wrapped_offset(x, place->corner.x + place->width / 2) + place->width / 2;
}

void map_read_placed(const Pyramid *map, const PyramidPlacement *place, double spacing,
                     const Samples *samples, float *out) {
    PyramidView view = pyramid_view(map, place, spacing);
    for (size_t i = 0; samples->points && i < samples->count; i++)
        out[i] = pyramid_at(&view, (Position){east_of_corner(place, samples->points[i].x),
                                              samples->points[i].y - place->corner.y});
    const Grid *grid = &samples->grid;
    for (int column = 0; !samples->points && column < grid->columns;) {
        Grid run = grid_window(grid, column, 0, 0, grid->rows);
        run.origin =
            (Position){east_of_corner(place, run.origin.x), run.origin.y - place->corner.y};
        int64_t before_wrap =
            (place->width / 2 + WORLD_UNITS / 2 - 1 - run.origin.x) / run.step_x + 1;
        run.columns = (int)MIN(before_wrap, grid->columns - column);
        pyramid_on_grid(&view, &run, false, (size_t)grid->columns, out + column);
        column += run.columns;
    }
}

bool map_decode_heights(const MapDetail *detail, const Node *node, const Sampling *sampling,
                        const Samples *samples, const float *shores, float *heights) {
    float *noises = scratch_take(samples->count, sizeof *noises, sampling->error);
    if (!noises)
        return false;
    Noise noise =
        noise_make(NOISE_PLAIN, detail->wavelength, MAP_DETAIL_OCTAVES, 2, DETAIL_PERSISTENCE);
    uint64_t key = node_key(node, sampling);
    if (!node->sphere)
        noise_sample(&noise, key, sampling->spacing, 2, samples, noises);
    else if (!sphere_noise_sample(&noise, key, sampling->spacing, 2, samples, noises,
                                  sampling->error))
        return false;
    float low = (float)node->low, high = (float)node->high;
    for (size_t i = 0; i < samples->count; i++) {
        float height = heights[i] * (fabsf(heights[i]) + LINEAR_CODES);
        float reach = height * (height > 0 ? LAND_ROUGHNESS : -SEA_ROUGHNESS);
        reach = detail->least + MIN(reach, detail->most);
        if (shores)
            reach = MIN(reach, fabsf(height - shores[i]));
        height += reach * (noises[i] - 1);
        heights[i] = CLAMP(height, low, high);
    }
    return true;
}
