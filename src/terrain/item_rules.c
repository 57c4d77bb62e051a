#include "terrain/item_rules.h"

#include <string.h>

static const uint64_t ID_LIMIT = (uint64_t)1 << 53;

/* The most squares in any one tile, if the last of the rules were first shown at `last_zoom`. */
static double busiest_tile(const ItemRule *rules, size_t count, int last_zoom) {
    double most = 0;
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom++) {
        double squares = 0;
        for (size_t i = 0; i < count; i++) {
            double across = (double)rules[i].cells / (1 << zoom);
            squares +=
                zoom >= (i + 1 < count ? rules[i].min_zoom : last_zoom) ? across * across : 0;
        }
        most = MAX(most, squares);
    }
    return most;
}

static void check_last_rule(const ItemRule *rules, size_t count, Fields *fields) {
    const ItemRule *rule = &rules[count - 1];
    int fitting = rule->min_zoom;
    while (fitting < MAX_ZOOM && busiest_tile(rules, count, fitting) > MAX_TILE_ITEMS)
        fitting++;
    if (fitting > rule->min_zoom)
        fields_reject(fields, "min_zoom",
                      "at %d, a tile could hold %.0f items, and the limit is %d; use %d or more, "
                      "or a wider spacing",
                      rule->min_zoom, busiest_tile(rules, count, rule->min_zoom), MAX_TILE_ITEMS,
                      fitting);
    if (rule->first_id + (uint64_t)(rule->cells * rule->cells) > ID_LIMIT)
        fields_reject(fields, "spacing",
                      "the rules together have more places than ids below 2^53; use a wider one");
}

static void read_cover(ItemRule *rule, Fields *rule_fields) {
    if (!(rule->follows_cover = key_is_given(rule_fields, "cover")))
        return;
    Fields fields;
    keys_open(&fields, rule_fields, "cover", NO_INDEX);
    keys_store(&fields, rule);
    float sum = 0;
    for (int kind = 0; kind < COVER_COUNT; kind++)
        sum += rule->cover[kind];
    if (fields_close(&fields) && sum == 0)
        fields_reject(rule_fields, "cover",
                      "gives no cover a chance, so the rule would place nothing");
}

static void read_climate(ItemRule *rule, Fields *fields, const Recipe *recipe) {
    const char *key = key_is_given(fields, "temperature") ? "temperature"
                      : key_is_given(fields, "rainfall")  ? "rainfall"
                                                          : NULL;
    rule->follows_climate = key != NULL;
    const Node *height = recipe->node_count ? recipe->nodes[0] : NULL;
    if (key && height && !(height->channels & CHANNEL_BIT(CHANNEL_TEMPERATURE)))
        fields_reject(fields, key, "needs a world with a climate, which a `landscape` node gives");
}

static void read_rule(ItemRule *rule, Fields *fields, const Recipe *recipe) {
    *rule = (ItemRule){.kind = key_text(fields, "kind")};
    rule->cells = (int64_t)rint(WORLD_METRES / key_number(fields, "spacing"));
    keys_store(fields, rule);
    read_cover(rule, fields);
    read_climate(rule, fields, recipe);
}

void item_rules_parse(ItemRules *items, Fields *recipe_fields, Recipe *recipe) {
    items->count = key_length(recipe_fields, "items");
    uint64_t next_id = 1;
    for (size_t i = 0; i < items->count; i++) {
        ItemRule *rule = &items->rules[i];
        Fields fields;
        keys_open(&fields, recipe_fields, "items", i);
        read_rule(rule, &fields, recipe);
        rule->first_id = next_id;
        next_id += (uint64_t)(rule->cells * rule->cells);
        rule->salt = hash_text(rule->kind);
        for (const ItemRule *earlier = items->rules; earlier < rule; earlier++)
            rule->salt += strcmp(earlier->kind, rule->kind) == 0;
        /* A stand-in for a parent gives each rule's mask noise of its own. */
        if (key_is_given(&fields, "density"))
            rule->density =
                node_parse_child(&(Node){.salt = rule->salt}, &fields, "density", NO_INDEX, recipe);
        if (fields_close(&fields))
            check_last_rule(items->rules, i + 1, &fields);
    }
}
