/* The items of a kit: the places of the `items` layer, judged by the kit's own samples and stood on
 * its heightmap. */
#pragma once

#include "export/kit/glb_scene.h"
#include "export/plan.h"
#include "layers/landcover.h"

#define ITEMS_HEADER "kind,x,y,z,rotation,scale\n"

typedef struct {
    uint32_t rule; /* the recipe's first rule of this kind */
    GlbInstance instance;
} KitItem;

/* Samples of the kit, and what is known of them, row by row. */
typedef struct {
    Grid window;
    const uint16_t *heights; /* as in the heightmap */
    const KitBlock *block;
} ItemGround;

/* The kit has the rules whose min_zoom is at most this. Any others would make too many items;
 * they are named in `warnings`, which may be NULL. */
int kit_item_zoom(const Plan *plan, Warnings *warnings);

/* Appends the items between the window's outermost samples as lines of CSV, and also as KitItems
 * unless `instances` is NULL. Adds their number to `count`. */
bool kit_items(const Plan *plan, const ItemGround *ground, Buffer *csv, Buffer *instances,
               uint64_t *count, Error *error);
