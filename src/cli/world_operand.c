#include "cli/world_operand.h"

#include "tiles/catalog.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_recipe_path(const char *world) {
    const char *dot = strrchr(world, '.');
    return strchr(world, '/') || (dot && strcasecmp(dot, ".json") == 0);
}

/* The daemon's tighter limits on inline recipes do not apply on the command line. */
World *world_operand_open(const char *operand, const char *folder, Error *error) {
    if (is_recipe_path(operand))
        return world_load(operand, error);
    folder = folder ? folder : getenv("RELIEFD_WORLDS");
    CatalogSettings settings = {folder && *folder ? folder : NULL, true, MAX_RECIPE_COST,
                                MAX_SEED_BYTES};
    Catalog *catalog = catalog_create(&settings, error);
    World *found = catalog ? catalog_get(catalog, operand, error) : NULL;
    catalog_destroy(catalog);
    return found;
}
