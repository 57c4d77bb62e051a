#include "base/scratch.h"
#include "terrain/climate/kernels/local.h"
#include "terrain/sphere_noise.h"
#include "terrain/tectonics/maps.h"

/* What frays the edge of the ice, from gulfs in the pack down to floes. */
static const double ICE_WAVELENGTH = 3e6, ICE_PERSISTENCE = 0.62;
enum { ICE_OCTAVES = 14 };

static void read_map(const Climate *climate, ClimateMap map, const Samples *samples, float *out) {
    map_read_placed(&climate->maps[map], &climate->placement, 0, samples, out);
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
        if (!climate->sphere)
            noise_sample(&noise, climate->key, spacing, 1, samples, values->ice);
        else if (!sphere_noise_sample(&noise, climate->key, spacing, 1, samples, values->ice,
                                      error))
            return false;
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
