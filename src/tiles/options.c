#include "tiles/options.h"

#include "base/text.h"
#include "terrain/cover.h"

#include <stdio.h>
#include <string.h>

uint64_t options_read_seed(Params *params, const World *world) {
    const char *text = params_seed(params, world->recipe.sphere);
    if (text && !*text)
        params_reject(params, "seed", "use a number or any other text, or leave it out");
    return text ? seed_from_text(text) : world->seed;
}

int options_read_size(Params *params, int fallback) {
    const char *text = params_text(params, "size");
    uint64_t size;
    if (text && text_to_unsigned(text, &size) && is_tile_size(size))
        return (int)size;
    if (text)
        params_reject(params, "size", "use a power of two from %d to %d", MIN_TILE_SIZE,
                      MAX_TILE_SIZE);
    return fallback;
}

const char *const GRID_NAMES[] = {"center", "vertex", NULL};
const char *const DETAIL_NAMES[] = {"auto", "full", NULL};
const char *const LATTICE_NAMES[] = {"tri", "quad", NULL};
const char *const NORMALS_NAMES[] = {"exact", "edge-mean", NULL};
const char *const COMPRESSION_NAMES[] = {"fast", "small", NULL};
const char *const WATER_NAMES[] = {"default", "surface", "bed", NULL};

WaterLevel options_read_water(Params *params) {
    return params_choice(params, "water", WATER_DEFAULT, WATER_NAMES);
}

static void read_covers(Params *params, LayerOptions *options) {
    const char *text = params_text(params, "channels");
    char list[128], *rest = list;
    snprintf(list, sizeof list, "%s", text ? text : "rock,grass,forest");
    while (rest && options->cover_count < MAX_COVER_CHANNELS) {
        const char *name = strsep(&rest, ",");
        name += strspn(name, " ");
        int kind = text_find(COVER_NAMES, name);
        Suggestion suggestion;
        if (kind < 0)
            params_reject(params, "channels", "\"%.40s\" is no cover; %s", name,
                          text_suggest(&suggestion, name, COVER_NAMES));
        options->covers[options->cover_count++] = (uint8_t)MAX(kind, 0);
    }
    if (rest || options->cover_count == 2)
        params_reject(params, "channels",
                      "name one cover for a grey picture, three for RGB or four for RGBA");
}

static void read_range(Params *params, const World *world, double range[2]) {
    if (!params_numbers(params, "range", range, 2, "LOW,HIGH in metres"))
        memcpy(range, world->range, sizeof world->range);
    else if (range[0] < -MAX_MAGNITUDE || range[1] > MAX_MAGNITUDE || range[1] - range[0] < 0.001)
        params_reject(params, "range", "LOW must be below HIGH, and both within %g m",
                      MAX_MAGNITUDE);
}

LayerOptions options_read(Params *params, const World *world, OutputKind kind) {
    LayerOptions options = {0};
    options.seed = options_read_seed(params, world);
    options.size = options_read_size(params, kind == OUTPUT_MESH ? 64 : 256);
    options.grid = params_choice(params, "grid", GRID_CENTER, GRID_NAMES);
    options.buffer = (int)params_integer(params, "buffer", 0, 0, MAX_BUFFER);
    options.detail = params_choice(params, "detail", DETAIL_AUTO, DETAIL_NAMES);
    options.precision = params_choice(params, "precision", 0, DETAIL_NAMES) ? 1.0 / 256 : 0;
    read_range(params, world, options.range);
    options.compression = params_choice(params, "compression", COMPRESSION_FAST, COMPRESSION_NAMES);
    options.azimuth = params_number(params, "azimuth", 315, 0, 360);
    options.altitude = params_number(params, "altitude", 45, 0, 90);
    options.exaggeration = params_number(params, "exaggeration", 0, 0.001, 1000);
    options.interval = params_number(params, "interval", 0, 0.01, 10000);
    options.lattice = params_choice(params, "lattice", LATTICE_TRI, LATTICE_NAMES);
    options.normals = params_choice(params, "normals", NORMALS_EXACT, NORMALS_NAMES);
    options.skirt = params_number(params, "skirt", 0, 0, 100000);
    options.water = options_read_water(params);
    read_covers(params, &options);
    return options;
}

Scheme options_read_scheme(Params *params) {
    static const char *const SCHEMES[] = {"xyz", "tms", NULL};
    return params_choice(params, "scheme", SCHEME_XYZ, SCHEMES);
}

static bool read_coordinate(const char *name, const char *text, int64_t *value, Error *error) {
    return text_to_integer(text, value) ||
           FAIL(error, ERROR_INVALID,
                "%s=%.40s is not allowed: use a whole decimal number below 2^63", name, text);
}

bool tile_address_parse(const char *z, const char *x, const char *y, Scheme scheme, Tiling tiling,
                        TileAddress *tile, Error *error) {
    int64_t zoom, column, row;
    if (!read_coordinate("z", z, &zoom, error) || !read_coordinate("x", x, &column, error) ||
        !read_coordinate("y", y, &row, error))
        return false;
    if (zoom < 0 || zoom > MAX_ZOOM)
        return FAIL(error, ERROR_NOT_FOUND, "z=%.40s is outside the world: zooms run from 0 to %d",
                    z, MAX_ZOOM);
    int last = (1 << zoom) - 1;
    if (row < 0 || row > last)
        return FAIL(error, ERROR_NOT_FOUND,
                    "y=%.40s is outside the world: zoom %d has rows 0 to %d", y, (int)zoom, last);
    *tile = (TileAddress){(int)zoom, (uint32_t)(column & (tiling_columns(tiling, (int)zoom) - 1)),
                          (uint32_t)(scheme == SCHEME_TMS ? last - row : row)};
    return true;
}
