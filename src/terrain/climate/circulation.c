/* A steady state for each of three seasons, with no steps in time.
 *
 * Wind. Belts of trade winds and westerlies follow the sun. Land is warmer than the sea in summer
 * and colder in winter, which makes lows and highs. Air flows into a low, as a monsoon, and round
 * it, so that in summer one side of a continent gets tropical air and the other side cool air.
 *
 * Temperature. Sunlight sets it by latitude. Currents warm or cool the sea off west coasts. The
 * wind carries the sea's mildness inland, and where that has worn off the seasons are strong.
 *
 * Rain. The wind carries moisture from the sea, and loses it over land, above all over mountains.
 * The moisture falls where air rises: in the tropical rain belt, in the storm track, in summer
 * showers, and where the wind blows towards the pole. Cold currents hold it back, and so does
 * the air that sinks over the subtropics west of a continent's monsoon. */
#include "terrain/climate/circulation.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/climate/physics.h"
#include "terrain/portable_math.h"

#include <string.h>

enum { COLUMNS = CIRCULATION_COLUMNS, ROWS = COLUMNS / 2, SWEEPS = 16 };
static const float CELL_KM = 2 * (float)M_PI * PLANET_KM / COLUMNS;
static const double EARTH_TILT = 23.4, RADIANS = M_PI / 180;

/* The belts of rain wind north and south at random, so that none follows a parallel. */
static const SolidNoise MEANDERS = {7000, 3, 0.6f, false};
static const float MEANDER_DEGREES = 1.5f;

/* What a cell's air is made of: a fixed part, and shares of its four neighbours' air. */
typedef struct {
    float own, west, east, north, south;
} Mixture;

typedef struct {
    Circulation *out;
    const ClimateSettings *settings;
    uint64_t key;
    float latitudes[ROWS], sines[ROWS]; /* as the sun sees each row */
    float seasons;                      /* their strength, with Earth's as 1 */
    float *broad_land;                  /* the land's share over the size of a low */
    float *current;                     /* degrees that the sea's currents add to the air */
    float *interior;                    /* from 0 in sea air to 1 far from it */
    float *poleward[SEASON_COUNT];      /* the part of the wind that the lows and highs give */
    float *pull[SEASON_COUNT];          /* how strongly a low draws air northwards */
    float *land_east;     /* the land's share to the east, as far as its monsoon is felt */
    float *at_sea, *loss; /* for carry */
    Mixture *mixtures;
} Model;

/* 1 in the northern summer, and -1 in the southern. */
static float sun_of(Season season) {
    return (float)(EQUINOX - (int)season);
}

/* e to a power from about -10 to 5, roughly, and never negative. */
static float growth(float power) {
    float root = MAX(1 + power * (1.0f / 32), 0.5f);
    for (int i = 0; i < 5; i++)
        root *= root;
    return root;
}

static float *copy_of(const Globe *globe, const float *raster, Error *error) {
    float *copy = scratch_take(globe->count, sizeof *copy, error);
    return copy ? memcpy(copy, raster, globe->count * sizeof *copy) : NULL;
}

static void blow(const Model *model, Season season) {
    const Circulation *out = model->out;
    float shift = sun_of(season) * PHYSICS.sea_shift * (float)model->settings->tilt;
    for (int row = 0; row < ROWS; row++) {
        float latitude = model->latitudes[row], edge = PHYSICS.trade_edge;
        float off = (latitude - shift) / edge, belt = fabsf(off);
        float trades = PHYSICS.trades * hump(belt - 0.4f, 0.7f);
        float east = PHYSICS.westerlies * (hump(belt - 1.6f, 0.9f) - hump(belt - 2.8f, 0.6f) / 2);
        float north = -PHYSICS.inflow * trades * CLAMP(4 * off, -1, 1);
        /* Land holds a low in the summer hemisphere, and the planet's spin turns the wind round
         * it, except at the equator. Its winter high is weaker. */
        float side = CLAMP(latitude / edge * 2, -1, 1);
        float summer = sun_of(season) * side * model->seasons;
        float low = MAX(summer, 0.6f * summer) + hump(fabsf(latitude) - edge, edge) / 2;
        float spin = side * hump(fabsf(latitude) - edge, 1.5f * edge);
        const float *land = model->broad_land + row * COLUMNS;
        const float *above = land - (row > 0) * COLUMNS, *below = land + (row < ROWS - 1) * COLUMNS;
        float scale = low * PHYSICS.pressure_km / CELL_KM, across = out->globe.north_cos[row];
        for (int x = 0, i = row * COLUMNS; x < COLUMNS; x++, i++) {
            float to_east = (land[(x + 1) % COLUMNS] - land[(x + COLUMNS - 1) % COLUMNS]) * scale /
                            MAX(across, 0.2f);
            float to_north = (above[x] - below[x]) * scale;
            float turning = -PHYSICS.gyre * spin * to_east;
            out->east[season][i] =
                east - trades + PHYSICS.monsoon * to_east + PHYSICS.gyre * spin * to_north;
            out->north[season][i] = north + PHYSICS.monsoon * to_north + turning;
            model->poleward[season][i] = turning * side;
            model->pull[season][i] = to_north;
        }
    }
}

/* Finds what the wind makes of something that has the value `at_sea` over the sea, and of which
 * land takes the share `loss` in each km. Each sweep starts from another corner, so that some sweep
 * runs with the wind wherever it blows. */
static void carry(const Model *model, Season season, float *values) {
    const Circulation *out = model->out;
    for (int row = 0, i = 0; row < ROWS; row++) {
        float narrowing = 1 / MAX(out->globe.north_cos[row], 0.2f);
        for (int x = 0; x < COLUMNS; x++, i++) {
            float east = out->east[season][i], north = out->north[season][i], eddy = PHYSICS.eddies;
            Mixture from = {0, (MAX(east, 0) + eddy) * narrowing,
                            (MAX(-east, 0) + eddy) * narrowing, MAX(-north, 0) + eddy,
                            MAX(north, 0) + eddy};
            /* Air takes on the sea's qualities within about two cells. */
            float sea = (1 - out->land[i]) * PHYSICS.westerlies / 2;
            float lost = out->land[i] * model->loss[i] * CELL_KM * PHYSICS.westerlies;
            float share = 1 / (from.west + from.east + from.north + from.south + sea + lost);
            model->mixtures[i] =
                (Mixture){sea * model->at_sea[i] * share, from.west * share, from.east * share,
                          from.north * share, from.south * share};
            values[i] = model->at_sea[i] * (1 - model->broad_land[i]);
        }
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        int way = sweep % 2 ? -1 : 1, start = sweep * 101; /* no meridian is always the first */
        for (int step = 0; step < ROWS; step++) {
            int row = sweep / 2 % 2 ? ROWS - 1 - step : step;
            float *here = values + row * COLUMNS, before = here[(start - way) & (COLUMNS - 1)];
            const float *above = here - (row > 0) * COLUMNS;
            const float *below = here + (row < ROWS - 1) * COLUMNS;
            for (int k = 0; k < COLUMNS; k++) {
                int x = (start + way * k) & (COLUMNS - 1);
                const Mixture *m = &model->mixtures[row * COLUMNS + x];
                float rest = m->own + m->north * above[x] + m->south * below[x] +
                             (way > 0 ? m->east : m->west) * here[(x + way) & (COLUMNS - 1)];
                here[x] = before = rest + (way > 0 ? m->west : m->east) * before;
            }
        }
    }
}

/* The land's share of a row to the east of each cell (`way` 1) or to its west (-1), with weights
 * that fall over `reach` km. The first lap only settles the mean, so that the row's ends join. */
static void land_beside(const Circulation *out, int row, int way, float reach, float *shares) {
    float gain = 1 / (1 + reach / (CELL_KM * out->globe.north_cos[row])), mean = 0;
    for (int k = 0; k < 2 * COLUMNS; k++) {
        int x = -way * k & (COLUMNS - 1);
        shares[x] = mean = mix(mean, out->land[row * COLUMNS + x], gain);
    }
}

/* Water flows towards the equator off west coasts under the trades, and towards the pole under the
 * westerlies. Off east coasts it flows back. `at_sea` gets the degrees that this adds. */
static void find_currents(const Model *model) {
    for (int row = 0; row < ROWS; row++) {
        float belt = fabsf(model->latitudes[row]) / PHYSICS.trade_edge;
        float degrees = PHYSICS.warm_current * hump(belt - 2.1f, 0.9f) -
                        PHYSICS.cold_current * hump(belt - 0.75f, 0.75f);
        float east[COLUMNS], west[COLUMNS];
        land_beside(model->out, row, 1, PHYSICS.current_km, east);
        land_beside(model->out, row, -1, PHYSICS.current_km, west);
        for (int x = 0; x < COLUMNS; x++)
            model->at_sea[row * COLUMNS + x] = degrees * (east[x] * (1 - west[x]) - west[x] / 3);
    }
}

static void warm(const Model *model) {
    const Circulation *out = model->out;
    for (size_t i = 0; i < out->globe.count; i++)
        model->loss[i] = (1 + out->height[i]) / PHYSICS.sea_air_km;
    find_currents(model);
    carry(model, EQUINOX, model->current);
    for (size_t i = 0; i < out->globe.count; i++)
        model->at_sea[i] = 1;
    carry(model, EQUINOX, model->interior);

    /* The year's sunlight varies with latitude as the second Legendre polynomial of the tilt's
     * cosine, so past 55 degrees the poles are the warmest places. The planet's mean stays. */
    double cosine = portable_cos(model->settings->tilt * RADIANS);
    double earth = portable_cos(EARTH_TILT * RADIANS);
    float contrast = (float)((3 * cosine * cosine - 1) / (3 * earth * earth - 1));
    float mean_cooling = PHYSICS.cooling / 3 + PHYSICS.polar_cooling / 5;
    for (int row = 0, i = 0; row < ROWS; row++) {
        float sine = model->sines[row], square = sine * sine;
        float cooling = square * (PHYSICS.cooling + PHYSICS.polar_cooling * square);
        float zonal =
            PHYSICS.equator - mix(mean_cooling, cooling, contrast) + (float)model->settings->warmth;
        for (int x = 0; x < COLUMNS; x++, i++) {
            float interior = model->interior[i] = 1 - model->interior[i];
            /* Land warms in summer even in sea air, and high land more so. */
            float heating = mix(interior, 1,
                                MIN(PHYSICS.land_heating * (out->land[i] / 2 + out->height[i]), 1));
            float swing =
                model->seasons * fabsf(sine) * mix(PHYSICS.sea_swing, PHYSICS.land_swing, heating);
            float chill = MIN(PHYSICS.snow_chill * MAX(-zonal, 0) * heating, swing) / 2;
            out->temperature[i] = zonal + model->current[i] - chill +
                                  interior * (PHYSICS.land_warmth - PHYSICS.land_cold * square);
            out->swing[i] = sine < 0 ? chill - swing : swing - chill;
        }
    }
}

/* The rain that a cell would get from saturated air, in mm a month. `latitude` is where the cell
 * lies among the belts. */
static float full_rain(const Model *model, Season season, int row, int i, float latitude) {
    const Circulation *out = model->out;
    float sun = sun_of(season);
    float off = latitude - sun * (float)model->settings->tilt * PHYSICS.sea_shift;
    /* A monsoon stretches the rain belt towards the land that draws it. */
    float stretch = MAX(PHYSICS.monsoon_reach * model->pull[season][i] * (off < 0 ? -1 : 1), 0);
    float track = fabsf(off) - PHYSICS.storm_track;
    float summer = (1 + CLAMP(sun * model->seasons * model->sines[row] * 3, -1, 1)) / 2;
    float rising = PHYSICS.belt_rain * hump(off, PHYSICS.belt_width + stretch) +
                   PHYSICS.storm_rain * hump(MIN(track, track / 2), PHYSICS.storm_width) +
                   PHYSICS.showers * summer;

    float air = MIN(out->temperature[i] + sun * out->swing[i] / 4, PHYSICS.equator + 5) - 25;
    float subtropical = hump(fabsf(latitude) - PHYSICS.trade_edge, PHYSICS.trade_edge);
    return rising *
           growth(PHYSICS.vapour_growth * air +
                  MIN(PHYSICS.ascent * model->poleward[season][i], 1) +
                  PHYSICS.inversion * MIN(model->current[i], 0) * (1 - model->interior[i]) -
                  PHYSICS.descent * subtropical * (model->land_east[i] - model->broad_land[i] / 2));
}

static void rain(const Model *model) {
    const Circulation *out = model->out;
    for (size_t i = 0; i < out->globe.count; i++) {
        float barrier = out->height[i] / PHYSICS.barrier_km;
        model->loss[i] = 1 / PHYSICS.drying_km + barrier * barrier / 100;
        /* An enclosed sea gives less moisture than an ocean. */
        model->at_sea[i] = 1 - model->broad_land[i] * model->broad_land[i];
    }
    for (Season season = 0; season < SEASON_COUNT; season++)
        carry(model, season, out->rain[season]);
    PointBatch batch;
    float meanders[BATCH_POINTS];
    for (int row = 0; row < ROWS; row++) {
        globe_row(&out->globe, row, &batch);
        SIMD_CALL(batch_noise)(&batch, &MEANDERS, model->key, meanders);
        for (int x = 0, i = row * COLUMNS; x < COLUMNS; x++, i++)
            for (Season season = 0; season < SEASON_COUNT; season++)
                out->rain[season][i] *= full_rain(
                    model, season, row, i, model->latitudes[row] + MEANDER_DEGREES * meanders[x]);
    }
}

static bool take_rasters(const Globe *globe, float **const *rasters, size_t count, Error *error) {
    for (size_t i = 0; i < count; i++)
        if (!(*rasters[i] = globe_raster(globe, 0, error)))
            return false;
    return true;
}

bool circulation_create(Circulation *circulation, Error *error) {
    Circulation *c = circulation;
    globe_init(&c->globe, COLUMNS);
    float **const rasters[] = {&c->land,    &c->height,  &c->temperature, &c->swing,
                               &c->rain[0], &c->rain[1], &c->rain[2],     &c->east[0],
                               &c->east[1], &c->east[2], &c->north[0],    &c->north[1],
                               &c->north[2]};
    return take_rasters(&c->globe, rasters, COUNT_OF(rasters), error);
}

bool circulation_solve(Circulation *circulation, const ClimateSettings *settings, uint64_t key,
                       Error *error) {
    const Globe *globe = &circulation->globe;
    Model model = {circulation, settings, key,
                   .seasons = (float)(portable_sin(settings->tilt * RADIANS) /
                                      portable_sin(EARTH_TILT * RADIANS))};
    float **const rasters[] = {&model.current,     &model.interior,    &model.at_sea,
                               &model.loss,        &model.poleward[0], &model.poleward[1],
                               &model.poleward[2], &model.pull[0],     &model.pull[1],
                               &model.pull[2],     &model.land_east};
    if (!take_rasters(globe, rasters, COUNT_OF(rasters), error) ||
        !(model.broad_land = copy_of(globe, circulation->land, error)) ||
        !(model.mixtures = scratch_take(globe->count, sizeof *model.mixtures, error)))
        return false;
    for (int row = 0; row < ROWS; row++) {
        double latitude =
            isnan(settings->latitude) ? 90 - (row + 0.5) * 180 / ROWS : settings->latitude;
        model.latitudes[row] = (float)latitude;
        model.sines[row] = (float)portable_sin(latitude * RADIANS);
    }
    /* Twice, so that the slopes that drive the wind are smooth too. */
    globe_blur(globe, model.broad_land, PHYSICS.pressure_km / 2);
    globe_blur(globe, model.broad_land, PHYSICS.pressure_km / 2);
    for (int row = 0; row < ROWS; row++)
        land_beside(circulation, row, 1, PHYSICS.descent_km, model.land_east + row * COLUMNS);
    globe_blur(globe, model.land_east, PHYSICS.pressure_km / 3);
    for (Season season = 0; season < SEASON_COUNT; season++)
        blow(&model, season);
    warm(&model);
    rain(&model);
    return budget_check(error);
}
