/* The climate as numbers and as coloured maps, with the keys to their colours. */
#pragma once

#include "layers/scene.h"

/* Floats, in degrees C and in millimetres a year. */
Painter paint_temperature, paint_rainfall;

Painter paint_temperature_map, paint_rainfall_map;

/* Each pixel's index is its Koppen class. */
Painter paint_climate;

/* New objects, as docs/layers.md describes `key`; NULL without memory. */
json_t *temperature_legend(void), *rainfall_legend(void), *climate_legend(void);

/* Such as "Cfb", or "sea", for a value of CHANNEL_CLIMATE; NULL where it is unknown. */
const char *climate_code(int climate);
