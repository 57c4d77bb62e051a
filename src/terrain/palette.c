#include "terrain/palette.h"

#include "terrain/node.h"

#include <stdlib.h>
#include <string.h>

static bool read_colour(const char *text, uint8_t rgb[3]) {
    if (text[0] != '#' || strlen(text) != 7 || strspn(text + 1, "0123456789abcdefABCDEF") != 6)
        return false;
    unsigned long colour = strtoul(text + 1, NULL, 16);
    for (int i = 0; i < 3; i++)
        rgb[i] = (uint8_t)(colour >> (16 - 8 * i));
    return true;
}

void palette_parse(Palette *palette, Fields *recipe_fields) {
    json_t *stops = fields_get(recipe_fields, "palette");
    palette->stop_count = key_length(recipe_fields, "palette");
    for (size_t i = 0; i < palette->stop_count; i++) {
        double height = 0;
        const char *colour;
        if (json_unpack(json_array_get(stops, i), "[Fs!]", &height, &colour) != 0 ||
            fabs(height) > MAX_MAGNITUDE || !read_colour(colour, palette->stops[i].rgb))
            fields_reject(recipe_fields, "palette", "entry %zu must be [height, \"#rrggbb\"]", i);
        else if (i > 0 && (float)height < palette->stops[i - 1].height)
            fields_reject(recipe_fields, "palette", "heights must not fall, but entry %zu does", i);
        else
            palette->stops[i].height = (float)height;
    }
}
