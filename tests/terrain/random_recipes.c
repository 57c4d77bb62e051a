/* The one rule, and finite heights within the bounds, for seeded random trees of every node. */
#include "support/recipe_author.h"
#include "terrain/node_types.h"

static void try_recipes(Author author, const char *type, int count) {
    for (int i = 0; i < count; i += TEST_STRIDE) {
        int zoom = author_below(&author, MAX_ZOOM + 1);
        author_move(&author, zoom);
        World *world = author_write(&author, type);
        Position place = position_from_metres(author.x, author.y);
        uint64_t seed = random_next(&author.random);
        expect_one_rule(world, seed, test_tile_at(place, zoom));
        expect_one_rule(world, seed, test_tile_at(place, author_below(&author, zoom + 1)));
        world_release(world);
    }
}

/* Most recipes go to the types with the most cases, and fewest to those that are slow to prepare.
 */
static int recipes_for(const char *type, bool sphere) {
    const char *word = test_format(" %s ", type);
    if (!author_knows(type) || strstr(" continents erosion ", word))
        return author_knows(type) ? 3 : 1;
    return (strstr(" quev islands grid ", word) ? 60 : 10) / (sphere ? 3 : 1);
}

static void try_every_type(bool extreme, bool sphere) {
    for (size_t i = 0; i < NODE_TYPE_COUNT; i++) {
        const char *type = NODE_TYPES[i]->name;
        if (author_knows(type) ? !(sphere && NODE_TYPES[i]->flat_only) : !extreme && !sphere)
            try_recipes((Author){.random = hash_text(type), extreme, sphere}, type,
                        recipes_for(type, sphere));
    }
}

TEST(ordinary_recipes_keep_the_rule) {
    try_every_type(false, false);
}

TEST(extreme_recipes_keep_the_rule_and_stay_finite) {
    try_every_type(true, false);
}

TEST(ordinary_spheres_keep_the_rule) {
    try_every_type(false, true);
}

TEST(extreme_spheres_keep_the_rule_and_stay_finite) {
    try_every_type(true, true);
}
