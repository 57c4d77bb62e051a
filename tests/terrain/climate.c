/* The climate of shapes whose answer is known from physics. */
#include "terrain/climate/climate.h"
#include "base/mercator.h"
#include "base/simd.h"
#include "support/globe.h"
#include "terrain/climate/physics.h"

enum { SIDE = 256, SEA = 32, EF = 30, ET = 31 };
static const ClimateSettings EARTH = {0, 1, 23.4, NAN};

typedef float Shape(double longitude, double latitude);

static float ocean(double longitude, double latitude) {
    return (void)longitude, (void)latitude, -3000;
}

/* Low land, 80 degrees wide, from pole to pole. */
static float strip(double longitude, double latitude) {
    return (void)latitude, fabs(longitude) < 40 ? 200 : -3000;
}

static float strip_with_ridge(double longitude, double latitude) {
    return strip(longitude, latitude) + (float)MAX(3000 - 750 * fabs(longitude + 30), 0);
}

/* 100 km across, at longitude 0 on the equator. */
static float island_with_ridge(double longitude, double latitude) {
    return MAX(fabs(longitude), fabs(latitude)) > 0.45
               ? -100
               : (float)MAX(2000 - 20000 * fabs(longitude), 50);
}

static Climate *solve_on(Shape *shape, ClimateSettings settings, Grid grid) {
    Samples samples = samples_on_grid(grid);
    float *heights = test_memory(samples.count, sizeof *heights);
    for (size_t i = 0; i < samples.count; i++) {
        Position at = samples_position(&samples, i);
        heights[i] = shape(longitude_from_metres(metres_east(at.x)),
                           latitude_from_metres(metres_north(at.y)));
    }
    Error error = {0};
    Climate *climate = climate_solve(
        &(ClimateGround){settings, isnan(settings.latitude), 1, grid, heights}, &error);
    EXPECT_OK(climate, error);
    return climate;
}

static Climate *solve(Shape *shape, ClimateSettings settings) {
    return solve_on(shape, settings, test_world_grid(SIDE));
}

typedef struct {
    float temperature, summer, rainfall, evaporation, runoff, koppen, ice, east, south;
} Local;

static Local local_at(const Climate *climate, double longitude, double latitude, float height) {
    Position place = test_place(longitude, latitude);
    Samples samples = samples_at_points(&place, 1);
    Local l;
    ClimateValues values = {&l.temperature, &l.summer, &l.rainfall, &l.evaporation, &l.runoff,
                            &l.koppen,      &l.ice,    &l.east,     &l.south};
    Error error = {0};
    EXPECT_OK(climate_read(climate, &samples, &height, 0, &values, &error), error);
    return l;
}

static Local zonal_mean(const Climate *climate, double latitude) {
    Local mean = {0};
    for (int longitude = -180; longitude < 180; longitude += 5) {
        Local l = local_at(climate, longitude, latitude, -1);
        mean.temperature += l.temperature / 72;
        mean.summer += l.summer / 72;
        mean.rainfall += l.rainfall / 72;
        mean.ice += l.ice / 72;
        mean.east += l.east / 72;
    }
    return mean;
}

static char main_class(Local l) {
    return (char)('A' + (l.koppen > 4) + (l.koppen > 8) + (l.koppen > 17) + (l.koppen > 29));
}

TEST(an_ocean_planet_has_the_belts_of_earth_north_and_south_alike) {
    ck_assert_uint_le(sizeof(Physics) / sizeof(float), 40);
    Climate *climate = solve(ocean, EARTH);
    static const float TEMPERATURES[] = {25.5f, 19, -1};
    for (int latitude = 0; latitude <= 75; latitude += 15) {
        Local north = zonal_mean(climate, latitude), south = zonal_mean(climate, -latitude);
        ck_assert_float_eq_tol(north.temperature, south.temperature, 1);
        ck_assert_float_eq_tol(north.rainfall / south.rainfall, 1, 0.25);
        ck_assert_float_eq_tol(north.east, south.east, 0.01);
        if (latitude % 30 == 0)
            ck_assert_float_eq_tol(north.temperature, TEMPERATURES[latitude / 30], 4);
    }
    Local equator = zonal_mean(climate, 0), trades = zonal_mean(climate, 20),
          storms = zonal_mean(climate, 48);
    ck_assert(equator.rainfall > 2 * trades.rainfall && storms.rainfall > 1.3 * trades.rainfall);
    ck_assert(trades.east < -1 && storms.east > 1);
    ck_assert(storms.ice == 0 && zonal_mean(climate, 85).ice > 0.9 &&
              local_at(climate, 0, 0, -1).koppen == SEA);
    climate_free(climate);
}

TEST(a_continent_has_each_climate_where_earth_has_it) {
    Climate *climate = solve(strip, EARTH);
    for (int side = -1; side <= 1; side += 2) {
        ck_assert_int_eq(main_class(local_at(climate, 10, side * 2, 200)), 'A');
        ck_assert_int_eq(main_class(local_at(climate, -30, side * 24, 200)), 'B');
        ck_assert_int_eq(main_class(local_at(climate, 38, side * 32, 200)), 'C');
        ck_assert_int_eq(main_class(local_at(climate, -38, side * 48, 200)), 'C');
        ck_assert_int_eq(main_class(local_at(climate, 20, side * 56, 200)), 'D');
        ck_assert_int_eq(main_class(local_at(climate, 0, side * 80, 200)), 'E');
        Local desert = local_at(climate, -36, side * 26, 200),
              humid = local_at(climate, 36, side * 26, 200);
        ck_assert(humid.rainfall > 3 * desert.rainfall && desert.runoff < 0.1 * desert.rainfall);
        Local coast = local_at(climate, -39, side * 50, 200),
              inland = local_at(climate, 10, side * 50, 200);
        ck_assert(inland.summer - inland.temperature > 1.5 * (coast.summer - coast.temperature));
        ck_assert(coast.runoff > coast.rainfall - coast.evaporation &&
                  coast.runoff < coast.rainfall);
    }
    climate_free(climate);
}

TEST(high_ground_is_colder_and_wetter_up_to_ice) {
    Climate *climate = solve(strip, EARTH);
    Local low = local_at(climate, 0, 0, 1), high = local_at(climate, 0, 0, 2001);
    ck_assert_float_eq_tol(low.temperature - high.temperature, 13, 0.01);
    ck_assert(high.rainfall > 1.2 * low.rainfall && high.ice == 0);
    Local summit = local_at(climate, 0, 0, 6500);
    ck_assert(local_at(climate, 0, 0, 3800).koppen == ET && summit.koppen == EF && summit.ice == 1);
    climate_free(climate);
}

TEST(a_ridge_casts_a_rain_shadow_down_the_wind) {
    Climate *open = solve(strip, EARTH), *ridged = solve(strip_with_ridge, EARTH);
    for (int side = -1; side <= 1; side += 2) {
        float lee = local_at(ridged, -25.5, side * 48, 200).rainfall /
                    local_at(open, -25.5, side * 48, 200).rainfall;
        float slope = local_at(ridged, -32, side * 48, 1700).rainfall /
                      local_at(open, -32, side * 48, 200).rainfall;
        EXPECT(lee < 0.55 && slope > 1.3, "the lee gets %.2f and the windward slope %.2f", lee,
               slope);
    }
    climate_free(open);
    climate_free(ridged);
}

TEST(a_small_island_has_its_latitude_and_a_dry_side_that_follows_the_wind) {
    int64_t step = WORLD_UNITS / 360 / 128;
    Grid grid = {{WORLD_UNITS / 2 - 64 * step, WORLD_UNITS / 2 - 64 * step}, step, step, 128, 128};
    Climate *westerlies = solve_on(island_with_ridge, (ClimateSettings){0, 1, 23.4, 48}, grid);
    Climate *trades = solve_on(island_with_ridge, (ClimateSettings){0, 1, 23.4, -15}, grid);
    Local west = local_at(westerlies, -0.12, 0, 50), east = local_at(westerlies, 0.12, 0, 50);
    ck_assert(west.rainfall > 1.8 * east.rainfall && main_class(west) == 'C' &&
              west.temperature < 14);
    west = local_at(trades, -0.12, 0, 50);
    east = local_at(trades, 0.12, 0, 50);
    ck_assert(east.rainfall > 1.8 * west.rainfall && east.temperature > 22);
    climate_free(westerlies);
    climate_free(trades);
}

TEST(warmth_wetness_and_tilt_do_what_they_say) {
    const ClimateSettings settings[] = {EARTH,          {5, 1, 23.4, NAN}, {0, 2, 23.4, NAN},
                                        {0, 1, 0, NAN}, {0, 1, 90, NAN},   {-50, 0, 45, NAN}};
    Local middle[COUNT_OF(settings)], pole[COUNT_OF(settings)];
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        Climate *climate = solve(strip, settings[i]);
        middle[i] = local_at(climate, 0, 45, 200);
        pole[i] = local_at(climate, 0, 70, 200);
        climate_free(climate);
    }
    ck_assert_float_eq_tol(middle[1].temperature, middle[0].temperature + 5, 0.01);
    ck_assert_float_eq_tol(middle[2].rainfall, 2 * middle[0].rainfall, 0.1);
    ck_assert(middle[3].summer == middle[3].temperature && pole[4].summer > middle[4].summer);
    ck_assert(middle[5].ice == 1 && middle[5].rainfall == 0 && middle[5].runoff == 0);
}

/* A seam or a lattice would bend the values sharply along one line. */
TEST(no_meridian_or_parallel_shows) {
    Climate *climate = solve(strip, EARTH);
    for (int way = 0; way < 2; way++) {
        Local before = {0}, here = {0};
        for (int step = 0; step < (way ? 7500 : 18100); step++) {
            Local next =
                local_at(climate, way ? 0 : -181 + step * 0.02, way ? -75 + step * 0.02 : 40, 200);
            EXPECT(step < 2 || (fabsf(next.temperature - 2 * here.temperature +
                                      before.temperature) < 0.003 &&
                                fabsf(next.rainfall - 2 * here.rainfall + before.rainfall) <
                                    0.001 * here.rainfall),
                   "a crease at step %d of way %d", step, way);
            before = here;
            here = next;
        }
    }
    ck_assert_float_eq_tol(local_at(climate, 0, 89.9, 1).temperature,
                           local_at(climate, 180, 89.9, 1).temperature, 0.01);
    climate_free(climate);
}

/* The grid crosses the antimeridian and the edge of the ice. */
TEST(grids_points_and_kernels_give_the_same_bits) {
    enum { COLUMNS = 37, ROWS = 41, COUNT = COLUMNS * ROWS };
    Samples grid = samples_on_grid(
        (Grid){test_place(150, 80), WORLD_UNITS / 200, WORLD_UNITS / 90, COLUMNS, ROWS});
    float heights[COUNT], channels[CHANNEL_COUNT][COUNT];
    for (size_t i = 0; i < COUNT; i++)
        heights[i] = (float)(i * 997 % 5000) - 2000;
    for (Channel channel = 0; channel < CHANNEL_COUNT; channel++)
        grid.channels[channel] = CLIMATE_CHANNELS & CHANNEL_BIT(channel) ? channels[channel] : NULL;
    Error error = {0};
    Sampling sampling = {1, 5000, &error};
    Climate *climate = solve(strip_with_ridge, EARTH);
    EXPECT_OK(climate_fill(climate, &sampling, &grid, heights), error);
    for (SimdLevel level = 0; level < SIMD_COUNT; level++) {
        if (!simd_supported(level))
            continue;
        climate_free(climate);
        simd_select(simd_name(level), &error);
        climate = solve(strip_with_ridge, EARTH);
        for (size_t i = 0; i < (size_t)COUNT * CHANNEL_COUNT; i++) {
            Position place = samples_position(&grid, i % COUNT);
            Samples point = samples_at_points(&place, 1);
            float value;
            if (!grid.channels[i / COUNT])
                continue;
            point.channels[i / COUNT] = &value;
            EXPECT_OK(climate_fill(climate, &sampling, &point, &heights[i % COUNT]), error);
            EXPECT(value == channels[i / COUNT][i % COUNT], "%s differs under %s",
                   CHANNELS[i / COUNT].name, simd_name(level));
        }
    }
    climate_free(climate);
}
