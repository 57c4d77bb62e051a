#include "find/find.h"

#include "layers/climate_maps.h"
#include "terrain/sphere.h"
#include "tiles/options.h"

#include <string.h>
#include <strings.h>

/* For a query that names a landform. */
enum { USUAL_COUNT = 5 };

/* The classes on land. The sea comes after them. */
enum { LAST_LAND_CLIMATE = 31 };

static ClimateSet read_climates(Params *params) {
    const char *prefix = params_text(params, "climate");
    if (!prefix)
        return ANY_CLIMATE;
    ClimateSet climates = 0;
    for (int climate = 1; *prefix && climate <= LAST_LAND_CLIMATE; climate++)
        if (strncasecmp(climate_code(climate), prefix, strlen(prefix)) == 0)
            climates |= (ClimateSet)1 << climate;
    if (!climates)
        params_reject(params, "climate",
                      "use a Koppen class such as Cfb, or its start: A, B, C, D, E, BW, Cs");
    return climates;
}

bool find_read_query(Params *params, const World *world, LandmarkQuery *query) {
    query->landform = (Landform)(params_choice(params, "landform", -1, LANDFORM_NAMES) + 1);
    query->climates = read_climates(params);
    query->count = (size_t)params_integer(params, "count", query->landform ? USUAL_COUNT : 0, 1,
                                          MAX_LANDMARKS);
    query->seed = options_read_seed(params, world);
    return params_close(params) && landmarks_check_world(world, params->error);
}

static void append_feature(Buffer *out, const Landmark *landmark) {
    const double degrees = 180 / M_PI;
    buffer_printf(out,
                  "{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":"
                  "[%.8f,%.8f]},\"properties\":{\"landform\":\"%s\",\"zoom\":%d,\"height\":%.1f,"
                  "\"climate\":",
                  sphere_longitude(landmark->position.x) * degrees,
                  sphere_latitude(landmark->position.y) * degrees,
                  LANDFORM_NAMES[landmark->landform - 1], landmark->zoom, landmark->height);
    const char *climate = climate_code(landmark->climate);
    if (climate)
        buffer_printf(out, "\"%s\"}}", climate);
    else
        buffer_append_text(out, "null}}");
}

bool find_write(const World *world, const LandmarkQuery *query, Buffer *out, Error *error) {
    Landmarks found;
    if (!landmarks_find(world, query, &found, error))
        return false;
    buffer_append_text(out, "{\"type\":\"FeatureCollection\",\"features\":[");
    for (size_t i = 0; i < found.count; i++) {
        buffer_append_text(out, i ? ",\n" : "\n");
        append_feature(out, &found.items[i]);
    }
    buffer_append_text(out, "]}\n");
    return true;
}
