/* The seasons' temperatures, winds and rain over the whole globe, in cells of 1.4 degrees. */
#pragma once

#include "terrain/node.h"
#include "terrain/tectonics/globe.h"

enum { CIRCULATION_COLUMNS = 256 };

typedef enum { JUNE, EQUINOX, DECEMBER, SEASON_COUNT } Season;

/* The share of the year that a season stands for. */
static inline float season_share(Season season) {
    return season == EQUINOX ? 0.5f : 0.25f;
}

typedef struct {
    Globe globe;
    /* Given. */
    float *land;   /* the share of each cell */
    float *height; /* its mean in km, with the sea as 0 */
    /* Found. */
    float *temperature;        /* the yearly mean, brought down to sea level */
    float *swing;              /* by how much midsummer in the north is warmer than that */
    float *rain[SEASON_COUNT]; /* mm a month */
    float *east[SEASON_COUNT], *north[SEASON_COUNT]; /* the wind, in m/s */
} Circulation;

/* Takes every raster from scratch memory, as zeros. */
bool circulation_create(Circulation *circulation, Error *error);

bool circulation_solve(Circulation *circulation, const ClimateSettings *settings, uint64_t key,
                       Error *error);
