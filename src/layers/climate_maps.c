#include "layers/climate_maps.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "layers/legend.h"

#include <pthread.h>

typedef struct {
    float value;
    uint32_t rgb;
} Stop;

/* Colours blend between the stops, and hold beyond the ends. */
typedef struct {
    Channel channel;
    const Stop *stops;
    size_t count;
} Scale;

/* Palest at freezing, so that the line between frost and thaw stands out. */
static const Stop TEMPERATURE_STOPS[] = {
    {-50, 0x2a1548}, {-35, 0x46348f}, {-20, 0x3b69b8}, {-10, 0x7fb2db}, {0, 0xe9f3f2},
    {8, 0xf4e8a4},   {16, 0xf7bd65},  {22, 0xec8343},  {27, 0xcc4030},  {35, 0x7a1028},
};
/* Each stop is about twice the last: a little rain matters most where there is little. */
static const Stop RAINFALL_STOPS[] = {
    {0, 0x8a5526},    {100, 0xc7985a},  {250, 0xecd9a0},  {500, 0xd3e6ab},
    {1000, 0x7cc49c}, {2000, 0x2f93ad}, {3000, 0x235fa5}, {5000, 0x1d2a70},
};
static const Scale TEMPERATURE_SCALE = {CHANNEL_TEMPERATURE, TEMPERATURE_STOPS,
                                        COUNT_OF(TEMPERATURE_STOPS)};
static const Scale RAINFALL_SCALE = {CHANNEL_RAINFALL, RAINFALL_STOPS, COUNT_OF(RAINFALL_STOPS)};

/* In the order of CHANNEL_CLIMATE. The hues are those that climate atlases use: blue for the
 * tropics, red for deserts, yellow and green for mild lands, teal and violet for cold ones. */
static const LegendClass CLIMATES[] = {
    {"", "Unknown", 0x000000},
    {"Af", "Tropical rainforest", 0x1732c8},
    {"Am", "Tropical monsoon", 0x1f72ea},
    {"As", "Savanna, dry summer", 0x86c3f5},
    {"Aw", "Savanna, dry winter", 0x50a5f0},
    {"BSh", "Hot steppe", 0xefa022},
    {"BSk", "Cold steppe", 0xf8d873},
    {"BWh", "Hot desert", 0xe5352b},
    {"BWk", "Cold desert", 0xf59a96},
    {"Cfa", "Humid subtropical", 0xc3ee5c},
    {"Cfb", "Oceanic", 0x6fe05a},
    {"Cfc", "Subpolar oceanic", 0x3cb520},
    {"Csa", "Mediterranean, hot summer", 0xf7f032},
    {"Csb", "Mediterranean, warm summer", 0xc6c322},
    {"Csc", "Mediterranean, cool summer", 0x94921c},
    {"Cwa", "Subtropical, dry winter", 0x9df0a2},
    {"Cwb", "Subtropical highland", 0x66c26e},
    {"Cwc", "Cool subtropical highland", 0x37903f},
    {"Dfa", "Continental, hot summer", 0x35e8e8},
    {"Dfb", "Continental, warm summer", 0x45c0ee},
    {"Dfc", "Subarctic", 0x147c80},
    {"Dfd", "Subarctic, severe winter", 0x0d4a60},
    {"Dsa", "Continental, hot dry summer", 0xf03ae8},
    {"Dsb", "Continental, warm dry summer", 0xc026c0},
    {"Dsc", "Subarctic, dry summer", 0x943896},
    {"Dsd", "Subarctic, dry summer, severe winter", 0x936894},
    {"Dwa", "Continental, hot summer, dry winter", 0xadb2f7},
    {"Dwb", "Continental, warm summer, dry winter", 0x6079d8},
    {"Dwc", "Subarctic, dry winter", 0x4f52b0},
    {"Dwd", "Subarctic, severe dry winter", 0x361484},
    {"EF", "Ice cap", 0x6c6f73},
    {"ET", "Tundra", 0xb2b4b6},
    {"sea", "Sea", 0xe4edf4},
};

const char *climate_code(int climate) {
    return climate > 0 && climate < (int)COUNT_OF(CLIMATES) ? CLIMATES[climate].name : NULL;
}

static bool sample_channel(const Scene *scene, const Grid *window, Channel channel, float *out,
                           Error *error) {
    Sampling sampling = scene_sampling(scene, error);
    Samples samples = samples_on_grid(*window);
    samples.channels[channel] = out;
    float *heights = scratch_take(samples.count, sizeof *heights, error);
    return heights && world_sample(scene->world, &sampling, &samples, heights);
}

static bool paint_channel(const Scene *scene, const Grid *window, Channel channel, Raster *raster,
                          Error *error) {
    if (!scene_start_raster(scene, window, PIXEL_FLOAT32, raster, error))
        return false;
    raster->exact = true;
    return sample_channel(scene, window, channel, raster->pixels, error);
}

bool paint_temperature(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    return paint_channel(scene, window, CHANNEL_TEMPERATURE, raster, error);
}

bool paint_rainfall(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    return paint_channel(scene, window, CHANNEL_RAINFALL, raster, error);
}

static uint8_t component(uint32_t rgb, int index) {
    return (uint8_t)(rgb >> (16 - 8 * index));
}

static void colour_row(const Scale *scale, const float *values, size_t count, uint8_t *rgb) {
    /* Neighbours mostly lie between the same stops, so the search starts from the last. */
    const Stop *low = scale->stops, *last = low + scale->count - 1;
    for (size_t i = 0; i < count; i++) {
        float value = CLAMP(values[i], scale->stops->value, last->value);
        while (value < low->value)
            low--;
        while (low + 1 < last && value >= low[1].value)
            low++;
        float share = (value - low->value) / (low[1].value - low->value);
        for (int c = 0; c < 3; c++) {
            float from = component(low->rgb, c), to = component(low[1].rgb, c);
            *rgb++ = (uint8_t)(from + (to - from) * share + 0.5f);
        }
    }
}

static bool paint_scale(const Scale *scale, const Scene *scene, const Grid *window, Raster *raster,
                        Error *error) {
    float *values = scratch_take(grid_count(window), sizeof *values, error);
    if (!values || !scene_start_raster(scene, window, PIXEL_RGB8, raster, error) ||
        !sample_channel(scene, window, scale->channel, values, error))
        return false;
    size_t columns = (size_t)window->columns;
    for (size_t first = 0; first < grid_count(window); first += columns) {
        if (!budget_check(error))
            return false;
        colour_row(scale, values + first, columns, (uint8_t *)raster->pixels + 3 * first);
    }
    return true;
}

bool paint_temperature_map(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    return paint_scale(&TEMPERATURE_SCALE, scene, window, raster, error);
}

bool paint_rainfall_map(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    return paint_scale(&RAINFALL_SCALE, scene, window, raster, error);
}

static ColourTable climate_colours = {.count = COUNT_OF(CLIMATES)};

static void fill_climate_colours(void) {
    for (size_t i = 0; i < COUNT_OF(CLIMATES); i++)
        for (int c = 0; c < 3; c++)
            climate_colours.rgb[i][c] = component(CLIMATES[i].rgb, c);
}

bool paint_climate(const Scene *scene, const Grid *window, Raster *raster, Error *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_climate_colours);
    float *classes = scratch_take(grid_count(window), sizeof *classes, error);
    if (!classes || !scene_start_raster(scene, window, PIXEL_INDEX8, raster, error) ||
        !sample_channel(scene, window, CHANNEL_CLIMATE, classes, error))
        return false;
    raster->exact = true;
    raster->colours = &climate_colours;
    for (size_t i = 0; i < grid_count(window); i++)
        ((uint8_t *)raster->pixels)[i] = (uint8_t)classes[i];
    return true;
}

static json_t *legend_of_scale(const Scale *scale) {
    json_t *stops = json_array();
    for (const Stop *stop = scale->stops; stop < scale->stops + scale->count; stop++)
        if (json_array_append_new(
                stops, json_pack("[io]", (int)stop->value, legend_colour(stop->rgb))) != 0) {
            json_decref(stops);
            return NULL;
        }
    return json_pack("{ss so}", "unit", CHANNELS[scale->channel].unit, "stops", stops);
}

json_t *temperature_legend(void) {
    return legend_of_scale(&TEMPERATURE_SCALE);
}

json_t *rainfall_legend(void) {
    return legend_of_scale(&RAINFALL_SCALE);
}

json_t *climate_legend(void) {
    return legend_of_classes(CLIMATES + 1, COUNT_OF(CLIMATES) - 1, 1);
}
