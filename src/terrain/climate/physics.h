/* Every constant of the climate model. None belongs to a place or to a hemisphere. They were fitted
 * together, each within its physical range, to Earth's heights and Koppen classes. */
#pragma once

typedef struct {
    /* Temperature, in degrees C, at Earth's tilt. */
    float equator;       /* the yearly mean over its sea */
    float cooling;       /* from there to a pole, with the square of the latitude's sine */
    float polar_cooling; /* and with its fourth power */
    float sea_swing;     /* from the mean to midsummer, over the sea, times the latitude's sine */
    float land_swing;    /* likewise far inland */
    float land_heating;  /* the share of that which each km of height gives, even at a coast */
    float land_warmth;   /* of the interior over the sea at the equator */
    float land_cold;     /* what the interior loses of that by a pole */
    float snow_chill;    /* what lasting snow takes from summer, for each degree of yearly frost */
    float lapse;         /* for each km of height */
    float warm_current;  /* off west coasts under the westerlies */
    float cold_current;  /* off west coasts under the trade winds */
    float current_km;    /* how far to sea those reach */
    float sea_air_km;    /* how far inland the wind carries the sea's temperature */

    /* Wind, in m/s and degrees of latitude. */
    float sea_shift;     /* how far the belts follow the sun over the sea, as a share of the tilt */
    float monsoon_reach; /* by how much a strong monsoon widens the rain belt */
    float trade_edge;    /* where the trade winds give way to the westerlies */
    float trades;        /* their speed */
    float westerlies;    /* and theirs */
    float inflow;        /* of the trades towards the rain belt, as a share of their speed */
    float pressure_km;   /* the size of the lows over warm land and of the highs over the sea */

    float monsoon; /* the wind into a low */
    float gyre;    /* the wind round it */
    float eddies;  /* the passing weather that carries air in every direction */

    /* Rain, in mm a month from saturated air at 25 C. */
    float vapour_growth; /* of the air's water with each degree, as a share */
    float drying_km;     /* over which air loses its water inland */
    float barrier_km;    /* the height of ground that would take it all in 100 km */
    float belt_rain;     /* in the tropical rain belt */
    float belt_width;    /* degrees to either side */
    float storm_rain;    /* in the storm track */
    float storm_track;   /* its latitude */
    float storm_width;   /* degrees to either side */
    float showers;       /* over land in summer */
    float ascent;        /* the gain in rain for each m/s that a gyre blows towards the pole */
    float inversion;     /* the loss of rain for each degree of cold current */
    float descent;       /* the loss of rain in the subtropics, for land to the east */
    float descent_km;    /* how far to the east that land counts */

    /* Rain on slopes. */
    float shadow_km;    /* the barrier upwind that halves it; a climb of twice this doubles it */
    float shadow_reach; /* km behind the barrier */
    float summit_rain;  /* the share by which it is greater on the highest ground */
} Physics;

extern const Physics PHYSICS;
