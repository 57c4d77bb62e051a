#include "base/scratch.h"
#include "terrain/climate/kernels/local.h"
#include "terrain/noise.h"

/* What frays the edge of the ice, from gulfs in the pack down to floes. */
static const double ICE_WAVELENGTH = 3.2e6, ICE_PERSISTENCE = 0.6;
enum { ICE_OCTAVES = 14 };

/* How far east of the maps' corner a coordinate lies, in the nearest copy of the world. */
static int64_t east_of_corner(const PyramidPlacement *place, int64_t x) {
    return wrapped_offset(x, place->corner.x + place->width / 2) + place->width / 2;
}

static void read_map(const Climate *climate, ClimateMap map, const Samples *samples, float *out) {
    const PyramidPlacement *place = &climate->placement;
    PyramidView view = pyramid_view(&climate->maps[map], place, 0);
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

static bool read_local(const Climate *climate, const Samples *samples, const float *heights,
                       double spacing, const ClimateValues *values, Error *error) {
    LocalInputs inputs = {.heights = heights};
    for (ClimateMap map = 0; map <= (values->koppen ? CLIMATE_DECEMBER : CLIMATE_RAIN); map++) {
        float *room = scratch_take(samples->count, sizeof *room, error);
        if (!room)
            return false;
        read_map(climate, map, samples, room);
        inputs.maps[map] = room;
    }
    if (values->ice && SIMD_CALL(climate_near_ice_edge)(&inputs, samples->count)) {
        Noise noise = noise_make(NOISE_PLAIN, ICE_WAVELENGTH, ICE_OCTAVES, 2.1, ICE_PERSISTENCE);
        noise_sample(&noise, climate->key, spacing, 1, samples, values->ice);
        inputs.ice_noise = values->ice;
    }
    SIMD_CALL(climate_local)(&inputs, samples->count, values);
    return true;
}

bool climate_read(const Climate *climate, const Samples *samples, const float *heights,
                  double spacing, const ClimateValues *values, Error *error) {
    if (values->wind_east)
        read_map(climate, CLIMATE_EAST, samples, values->wind_east);
    if (values->wind_south)
        read_map(climate, CLIMATE_SOUTH, samples, values->wind_south);
    if (!values->temperature && !values->summer && !values->rainfall && !values->evaporation &&
        !values->runoff && !values->koppen && !values->ice)
        return true;
    ScratchMark mark = scratch_mark();
    bool ok = read_local(climate, samples, heights, spacing, values, error);
    scratch_release(mark);
    return ok;
}

bool climate_fill(const Climate *climate, const Sampling *sampling, const Samples *samples,
                  const float *heights) {
    float *const *channels = samples->channels;
    ClimateValues values = {.temperature = channels[CHANNEL_TEMPERATURE],
                            .summer = channels[CHANNEL_SUMMER],
                            .rainfall = channels[CHANNEL_RAINFALL],
                            .koppen = channels[CHANNEL_CLIMATE],
                            .ice = channels[CHANNEL_ICE]};
    return climate_read(climate, samples, heights, sampling->spacing, &values, sampling->error);
}
