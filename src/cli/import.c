/* `reliefd import`: writes a recipe for a picture of a map or an elevation file. */
#include "import/import.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/import_elevation.h"
#include "export/staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char HELP[] =
    "usage: reliefd import FILE [-o NAME.json] [flags]\n\n"
    "Writes a recipe for a picture of a map (PNG, JPEG or WebP) or for an elevation file.\n\n"
    "  -o, --output NAME.json   default: standard output\n"
    "  --force                  replace what exists\n"
    "For a picture:\n"
    "  --kind KIND              auto (default), outline, colour or heightmap\n"
    "  --center LON,LAT         of the land; default 0,42\n"
    "  --width METRES           of the land's longer side; default 3000000";

static bool import_map(const char *path, const ImportOptions *options, Buffer *recipe,
                       Warnings *warnings, Error *error) {
    Buffer picture = {0};
    bool ok = buffer_read_file(&picture, path, MAX_IMPORT_BYTES, error) &&
              import_picture(picture.data, picture.size, options, recipe, warnings, error);
    buffer_free(&picture);
    buffer_append_text(recipe, "\n");
    if (!ok)
        error_prefix(error, "%s", path);
    return ok && buffer_ok(recipe, error);
}

static bool write_recipe(const Buffer *recipe, const char *path, bool replace, Error *error) {
    if (!path)
        return (fwrite(recipe->data, recipe->size, 1, stdout) == 1 && fflush(stdout) == 0) ||
               FAIL(error, ERROR_SYSTEM, "standard output: %s", strerror(errno));
    StagedFile file;
    bool ok = staged_open(&file, AT_FDCWD, path, error) &&
              sink_append(&file.sink, recipe->data, recipe->size, error) &&
              staged_sync(&file, error) && staged_publish(&file, replace, error);
    staged_close(&file);
    if (!ok)
        error_prefix(error, "%s", path);
    return ok;
}

int command_import(int argc, char **argv, Error *error) {
    if (arguments_ask_for_help(argc, argv)) {
        puts(HELP);
        return EXIT_SUCCESS;
    }
    Params flags = {.error = error};
    int count = arguments_parse(argc, argv, (const char *const[]){"force", NULL}, &flags);
    if (count == 0 || count > 1)
        error_set(error, ERROR_INVALID, "import needs one picture or elevation file");
    const char *output = params_text(&flags, "output");
    bool force = params_switch(&flags, "force");
    ImportOptions options = import_options(&flags);
    bool elevation = count == 1 && is_elevation_file(argv[0]);
    for (const char *const *name = (const char *const[]){"kind", "center", "width", NULL}; *name;
         name++)
        if (elevation && params_text(&flags, *name))
            params_reject(&flags, *name,
                          "it is for a picture of a map, and this is an elevation file");
    if (!params_close(&flags))
        return EXIT_USAGE;
    if (output && !force && access(output, F_OK) == 0) {
        error_set(error, ERROR_INVALID, "%s exists; --force replaces it", output);
        return EXIT_FAILURE;
    }

    Buffer recipe = {0};
    bool ok = (elevation ? import_elevation(argv[0], output, &recipe, &flags.warnings, error)
                         : import_map(argv[0], &options, &recipe, &flags.warnings, error)) &&
              write_recipe(&recipe, output, force, error);
    warnings_print(&flags.warnings, argv[0]);
    buffer_free(&recipe);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
