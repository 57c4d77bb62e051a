/* `reliefd find`, which prints what /find gives. */
#include "find/find.h"
#include "base/budget.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/world_operand.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char HELP[] =
    "usage: reliefd find WORLD|RECIPE.json [FLAGS]\n\n"
    "Prints fine examples of a world's landforms as GeoJSON points, best first.\n"
    "It needs no daemon.\n\n"
    "  --landform L    alpine, glacial, fjord, hills, folds, canyon, dunes, volcano, floodplain,\n"
    "                  delta, beach or cliff; the default is the best of each\n"
    "  --climate C     a Koppen class such as Cfb, or its start, such as C or BW\n"
    "  --count N       the most places, up to 50; the default is 5 of one landform\n"
    "  --seed S        the default is the recipe's\n"
    "  --worlds DIR    look for WORLD there too, as RELIEFD_WORLDS does";

static bool print_places(const World *world, const LandmarkQuery *query, Error *error) {
    Buffer text = {0};
    Budget budget = {0}; /* it holds what is prepared */
    budget_enter(&budget);
    bool ok = find_write(world, query, &text, error) && buffer_ok(&text, error);
    budget_leave();
    if (ok && (fwrite(text.data, 1, text.size, stdout) != text.size || fflush(stdout) != 0))
        ok = FAIL(error, ERROR_SYSTEM, "cannot write to standard output: %s", strerror(errno));
    buffer_free(&text);
    return ok;
}

int command_find(int argc, char **argv, Error *error) {
    if (arguments_ask_for_help(argc, argv)) {
        puts(HELP);
        return EXIT_SUCCESS;
    }
    Params flags = {.error = error};
    int count = arguments_parse(argc, argv, (const char *const[]){NULL}, &flags);
    if (count == 0)
        error_set(error, ERROR_INVALID, "find needs a world or a recipe, such as planet");
    if (count > 1)
        error_set(error, ERROR_INVALID, "unexpected argument \"%.100s\"; see --help", argv[1]);
    if (count != 1)
        return EXIT_USAGE;
    World *world = world_operand_open(argv[0], params_text(&flags, "worlds"), error);
    if (!world)
        return EXIT_FAILURE;
    LandmarkQuery query;
    int status = EXIT_USAGE;
    if (find_read_query(&flags, world, &query)) {
        warnings_print(&world->recipe.warnings, argv[0]);
        warnings_print(&flags.warnings, NULL);
        status = print_places(world, &query, error) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    world_release(world);
    return status;
}
