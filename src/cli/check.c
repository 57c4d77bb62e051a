/* `reliefd check` loads files with the code that `serve` uses, so that the two agree. */
#include "base/log.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/config.h"
#include "tiles/catalog.h"

#include <stdlib.h>
#include <sys/stat.h>

static const char HELP[] =
    "usage: reliefd check FILE...\n\n"
    "Validates recipes, config files and folders of worlds, and exits 1 with the cause if any is\n"
    "bad. A config's folder of worlds is checked with it. What is accepted but is probably a slip\n"
    "gets a warning.";

static bool check_recipe(const char *path, Error *error) {
    World *world = world_load(path, error);
    if (!world)
        return false;
    Warnings warnings = world->recipe.warnings;
    const char *problem = catalog_name_problem(path);
    if (problem)
        warnings_add(&warnings, "serve would skip it: %s", problem);
    warnings_print(&warnings, path);
    printf("%s: a valid recipe, fingerprint %s, cost %.0f, heights within %.0f to %.0f m\n", path,
           world->fingerprint, world->cost, world->height->low, world->height->high);
    world_release(world);
    return true;
}

static bool check_config(const char *path, Error *error) {
    Settings settings;
    config_set_defaults(&settings, resources_available(CGROUP_ROOT, CGROUP_MEMBERSHIP));
    Catalog *catalog =
        config_apply_file(&settings, path, error) ? settings_open_catalog(&settings, error) : NULL;
    if (!catalog)
        return false;
    catalog_destroy(catalog);
    printf("%s: a valid config\n", path);
    return true;
}

static bool check_folder(const char *path, Error *error) {
    Catalog *catalog = catalog_create(&(CatalogSettings){.folder = path}, error);
    if (!catalog)
        return false;
    catalog_destroy(catalog);
    printf("%s: a valid folder of worlds\n", path);
    return true;
}

static bool check_path(const char *path, Error *error) {
    struct stat status;
    DocumentKind kind;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return check_folder(path, error);
    if (!catalog_classify_file(path, &kind, error))
        return false;
    if (kind != DOCUMENT_OF_EXPORT)
        return (kind == DOCUMENT_RECIPE ? check_recipe : check_config)(path, error);
    printf("%s: describes an export; serve would skip it\n", path);
    return true;
}

int command_check(int argc, char **argv, Error *error) {
    if (arguments_ask_for_help(argc, argv)) {
        puts(HELP);
        return EXIT_SUCCESS;
    }
    Params flags = {.error = error};
    int count = arguments_parse(argc, argv, (const char *const[]){NULL}, &flags);
    if (count == 0)
        error_set(error, ERROR_INVALID, "check needs a recipe or a config file");
    if (!params_close(&flags))
        return EXIT_USAGE;

    int status = EXIT_SUCCESS;
    for (int i = 0; i < count; i++) {
        Error cause;
        if (!check_path(argv[i], &cause)) {
            log_line("%s", cause.message);
            status = EXIT_FAILURE;
        }
    }
    return status;
}
