/* Keys to the colours of a layer, as JSON. */
#pragma once

#include "base/json.h"

typedef struct {
    const char *name, *title;
    uint32_t rgb;
} LegendClass;

static inline json_t *legend_colour(uint32_t rgb) {
    return json_sprintf("#%06x", rgb);
}

/* A new object. The classes are numbered from `first`. NULL without memory. */
static inline json_t *legend_of_classes(const LegendClass *classes, int count, int first) {
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        if (json_array_append_new(list, json_pack("{si ss ss so}", "value", first + i, "name",
                                                  classes[i].name, "title", classes[i].title,
                                                  "color", legend_colour(classes[i].rgb))) != 0) {
            json_decref(list);
            return NULL;
        }
    return json_pack("{so}", "classes", list);
}
