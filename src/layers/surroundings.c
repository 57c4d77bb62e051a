/* The world is sampled on a lattice about eight times as coarse as the pixels, and at that
 * coarser detail. Two of its rows at a time are spread over the window's columns, and the
 * kernels blend between them. */
#include "layers/surroundings.h"

#include "base/scratch.h"
#include "layers/shading.h"

/* A power of two, so that the lattice closes round the world. */
static int64_t lattice_step(int64_t pixel_step) {
    int64_t step = 1;
    while (step < WORLD_UNITS / 32 && step / SURROUNDING_PIXELS < pixel_step)
        step *= 2;
    return step;
}

static Grid lattice_round(const Grid *window) {
    int64_t step_x = lattice_step(window->step_x), step_y = lattice_step(window->step_y);
    Position first = {window->origin.x & -step_x, window->origin.y & -step_y};
    Position last = grid_position(window, window->columns - 1, window->rows - 1);
    return (Grid){first, step_x, step_y, (int)((last.x - first.x) / step_x) + 2,
                  (int)((last.y - first.y) / step_y) + 2};
}

bool surroundings_sample(Surroundings *surroundings, const Scene *scene, const Grid *window,
                         Error *error) {
    Grid lattice = lattice_round(window);
    *surroundings = (Surroundings){
        .sun = shading_sun(scene), .window = *window, .lattice = lattice, .spread_row = -1};
    for (int i = 0; i < SURROUNDING_COUNT; i++)
        if (!(surroundings->at_lattice[i] =
                  scratch_take(grid_count(&lattice), sizeof(float), error)) ||
            !(surroundings->north[i] =
                  scratch_take((size_t)window->columns, sizeof(float), error)) ||
            !(surroundings->south[i] = scratch_take((size_t)window->columns, sizeof(float), error)))
            return false;

    Sampling sampling = {scene->options.seed,
                         metres_from_units(MAX(lattice.step_x, lattice.step_y)), error};
    Samples samples = samples_on_grid(grid_grown(&lattice, HILLSHADE_MARGIN));
    float *heights = scratch_take(samples.count, sizeof *heights, error);
    if (!heights || !world_sample(scene->world, &sampling, &samples, heights))
        return false;
    size_t columns = (size_t)lattice.columns;
    for (int y = 0; y < lattice.rows; y++) {
        Lighting broad = lighting_of_row(scene, &surroundings->sun, &lattice,
                                         grid_position(&lattice, 0, y).y, samples.grid.columns);
        const float *row = heights + (y + HILLSHADE_MARGIN) * broad.stride + HILLSHADE_MARGIN;
        float *mean = surroundings->at_lattice[SURROUNDING_HEIGHT] + y * columns;
        float *light = surroundings->at_lattice[SURROUNDING_LIGHT] + y * columns;
        SIMD_CALL(shade_broadly)(&broad, row, columns, mean, light);
    }

    Samples vertices = samples_on_grid(lattice);
    texture_sample(scene->world, TEXTURE_REGIONS, sampling.seed,
                   sampling.spacing / SURROUNDING_PIXELS, &vertices,
                   surroundings->at_lattice[SURROUNDING_REGIONS]);
    return true;
}

static void spread(const Surroundings *surroundings, int row, float *const out[SURROUNDING_COUNT]) {
    const Grid *window = &surroundings->window, *lattice = &surroundings->lattice;
    int shift = __builtin_ctzll((uint64_t)lattice->step_x);
    float per_unit = 1 / (float)lattice->step_x;
    int64_t offset = window->origin.x - lattice->origin.x;
    for (int x = 0; x < window->columns; x++, offset += window->step_x) {
        int64_t west = (int64_t)row * lattice->columns + (offset >> shift);
        float share = (float)(offset & (lattice->step_x - 1)) * per_unit;
        for (int i = 0; i < SURROUNDING_COUNT; i++) {
            const float *pair = surroundings->at_lattice[i] + west;
            out[i][x] = pair[0] + (pair[1] - pair[0]) * share;
        }
    }
}

SurroundingRows surroundings_of_row(Surroundings *surroundings, int y) {
    const Grid *lattice = &surroundings->lattice;
    int64_t offset = grid_position(&surroundings->window, 0, y).y - lattice->origin.y;
    /* `spread_row` is the lattice row that `south` holds. */
    while (surroundings->spread_row <= offset / lattice->step_y) {
        for (int i = 0; i < SURROUNDING_COUNT; i++) {
            float *spare = surroundings->north[i];
            surroundings->north[i] = surroundings->south[i];
            surroundings->south[i] = spare;
        }
        spread(surroundings, ++surroundings->spread_row, surroundings->south);
    }
    SurroundingRows rows = {.southward =
                                (float)(offset % lattice->step_y) / (float)lattice->step_y};
    for (int i = 0; i < SURROUNDING_COUNT; i++) {
        rows.north[i] = surroundings->north[i];
        rows.south[i] = surroundings->south[i];
    }
    return rows;
}
