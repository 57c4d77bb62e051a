/* Reads what names a tile: its parameters and its address. */
#pragma once

#include "base/params.h"
#include "tiles/outputs.h"

typedef enum { SCHEME_XYZ, SCHEME_TMS } Scheme;

/* The values of these parameters, in the order of their enums, and then NULL. */
extern const char *const GRID_NAMES[];
extern const char *const DETAIL_NAMES[];
extern const char *const LATTICE_NAMES[];
extern const char *const NORMALS_NAMES[];
extern const char *const COMPRESSION_NAMES[];
extern const char *const WATER_NAMES[];

/* The `seed` parameter, or the world's. */
uint64_t options_read_seed(Params *params, const World *world);

/* A power of two from MIN_TILE_SIZE to MAX_TILE_SIZE. */
int options_read_size(Params *params, int fallback);

/* Every tile parameter but `scheme` and `v`. Errors stick in `params`. A caller with its own
 * meaning for a value, such as range=fit, leaves that value out of `params`. */
LayerOptions options_read(Params *params, const World *world, OutputKind kind);

WaterLevel options_read_water(Params *params);
Scheme options_read_scheme(Params *params);

/* x wraps. A zoom or a row outside the world is ERROR_NOT_FOUND. */
bool tile_address_parse(const char *z, const char *x, const char *y, Scheme scheme, Tiling tiling,
                        TileAddress *tile, Error *error);
