/* A recipe's rules for scattering things on the ground. */
#pragma once

#include "terrain/cover/kinds.h"
#include "terrain/node.h"

enum { MAX_ITEM_RULES = 16, MAX_TILE_ITEMS = 100000 };

typedef struct {
    const char *kind; /* borrowed from the recipe's JSON */
    double height[2], slope[2], scale[2];
    const Node *density; /* the chance, 0 to 1, that a place is taken; NULL for always */
    int min_zoom;

    bool follows_climate, follows_cover; /* whether it has the next two members, and the third */
    double temperature[2], rainfall[2];
    float cover[COVER_COUNT]; /* the chance that a place is taken where each cover is alone */

    /* The equator is cut into this many squares, each with at most one item. The world has at most
     * as many rows of them. */
    int64_t cells;
    uint64_t first_id; /* of the north-west square; the others follow row by row */
    uint64_t salt;     /* from the kind, so that adding a rule for another kind moves nothing */
} ItemRule;

typedef struct {
    size_t count;
    ItemRule rules[MAX_ITEM_RULES];
} ItemRules;

/* Reads the recipe's optional `items`, after its `height`. */
void item_rules_parse(ItemRules *items, Fields *recipe_fields, Recipe *recipe);
