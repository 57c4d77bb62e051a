/* The file is first loaded where it is, as a world of one `grid`. That checks it before anything is
 * written, and tells where it lies. */
#include "cli/import_elevation.h"

#include "base/log.h"
#include "base/mercator.h"
#include "base/text.h"
#include "terrain/grid/facts.h"
#include "terrain/grid/source.h"
#include "terrain/world.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_TITLE = 200, SNIFFED_BYTES = 256 };

bool is_elevation_file(const char *path) {
    uint8_t start[SNIFFED_BYTES];
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    ssize_t size = file < 0 ? 0 : pread(file, start, sizeof start, 0);
    if (file >= 0)
        close(file);
    Buffer bytes = {.data = start, .size = (size_t)MAX(size, 0)};
    HeightmapKind kind = heightmap_kind(&bytes, heightmap_default_encoding(path, &bytes));
    /* Of a file that is neither, `grid` has the more useful things to say. */
    return kind == HEIGHTMAP_PICTURE ? source_is_export(path) : size > 0;
}

/* A path as a real folder, and a name in it. */
typedef struct {
    char folder[PATH_MAX];
    const char *name;
} Location;

static bool locate(const char *path, Location *location, Error *error) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    location->name = text_base_name(path);
    const char *folder = dirname(copy);
    return realpath(folder, location->folder) ||
           FAIL(error, ERROR_INVALID, "%s: %s", folder, strerror(errno));
}

static json_t *grid_of(const char *file) {
    return json_pack("{ss ss ss}", "type", "grid", "file", file, "holes", "fill");
}

static World *load_in_place(const Location *file, Error *error) {
    json_t *recipe = json_pack("{si ss so}", "format", RECIPE_FORMAT, "geometry", "sphere",
                               "height", grid_of(file->name));
    Buffer text = {0};
    json_write(&text, recipe, JSON_COMPACT);
    json_decref(recipe);
    World *world =
        buffer_ok(&text, error) ? world_parse(text.data, text.size, file->folder, error) : NULL;
    buffer_free(&text);
    return world;
}

/* Never replaces a file. One with the same content is as good as a copy. */
static bool copy_into(const char *folder, const char *path, Error *error) {
    char target[2 * PATH_MAX];
    snprintf(target, sizeof target, "%s/%s", folder, text_base_name(path));
    Buffer content = {0}, present = {0};
    bool ok = buffer_read_file(&content, path, SIZE_MAX / 2, error);
    FILE *copy = ok ? fopen(target, "wbxe") : NULL;
    if (copy) {
        ok = fwrite(content.data, 1, content.size, copy) == content.size;
        ok = (fclose(copy) == 0 && ok) || FAIL(error, ERROR_SYSTEM, "%s", strerror(errno));
        if (ok)
            log_line("copied %s to %s, where the recipe can read it", path, target);
        else
            unlink(target);
    } else if (ok) {
        ok = (errno == EEXIST || FAIL(error, ERROR_SYSTEM, "%s", strerror(errno))) &&
             buffer_read_file(&present, target, SIZE_MAX / 2, error) &&
             ((present.size == content.size &&
               memcmp(present.data, content.data, content.size) == 0) ||
              FAIL(error, ERROR_INVALID, "another file has that name; rename one of them"));
    }
    if (!ok)
        error_prefix(error, "cannot copy %s to %s", path, target);
    buffer_free(&content);
    buffer_free(&present);
    return ok;
}

static bool copy_with_companions(const char *folder, const char *path, Error *error) {
    char sidecar[PATH_MAX + sizeof ".json"], prj[PATH_MAX];
    snprintf(sidecar, sizeof sidecar, "%s.json", path);
    return copy_into(folder, path, error) &&
           (!source_is_export(path) || copy_into(folder, sidecar, error)) &&
           (!source_find_prj(path, prj) || copy_into(folder, prj, error));
}

/* The rest of a real folder's path below another, without a slash at its start; or NULL. */
static const char *below(const char *folder, const char *parent) {
    size_t length = strcmp(parent, "/") == 0 ? 0 : strlen(parent);
    if (strncmp(folder, parent, length) != 0 || (folder[length] && folder[length] != '/'))
        return NULL;
    return folder + length + (folder[length] == '/');
}

static double rounded(double value, double unit) {
    return rint(value / unit) / rint(1 / unit);
}

/* At this zoom the grid is about one tile across. */
static json_t *center_of(const Node *grid) {
    GridFacts facts = grid_facts(grid);
    int64_t side =
        MAX(facts.east - facts.west, MIN(facts.south, WORLD_UNITS) - MAX(facts.north, 0));
    double zoom = log2((double)WORLD_UNITS / (double)side);
    double latitude = latitude_from_metres(metres_north(facts.middle.y));
    return json_pack("[fff]", rounded(longitude_from_metres(metres_east(facts.middle.x)), 1e-6),
                     rounded(CLAMP(latitude, -85, 85), 1e-6),
                     rounded(CLAMP(zoom + 0.5, 1, MAX_ZOOM), 0.1));
}

static bool write_recipe(const World *world, const char *file, Buffer *out, Error *error) {
    char title[LONGEST_TITLE];
    const char *name = text_base_name(file), *dot = strrchr(name, '.');
    snprintf(title, sizeof title, "%.*s", (int)(dot ? (size_t)(dot - name) : strlen(name)), name);
    text_make_printable(title);
    json_t *recipe = json_pack("{si ss ss so so}", "format", RECIPE_FORMAT, "title", title,
                               "geometry", "sphere", "center", center_of(world->height), "height",
                               json_pack("{ss so}", "type", "amplify", "input", grid_of(file)));
    json_write(out, recipe, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
    json_decref(recipe);
    buffer_append_text(out, "\n");
    return buffer_ok(out, error);
}

bool import_elevation(const char *path, const char *recipe_path, Buffer *recipe, Warnings *warnings,
                      Error *error) {
    Location file, home;
    if (!locate(path, &file, error) || !locate(recipe_path ? recipe_path : "./-", &home, error))
        return false;
    const char *subfolder = below(file.folder, home.folder);
    char relative[2 * PATH_MAX];
    snprintf(relative, sizeof relative, "%s%s%s", subfolder ? subfolder : "",
             subfolder && *subfolder ? "/" : "", file.name);
    if (!text_is_utf8(relative))
        return FAIL(error, ERROR_INVALID, "%s: a recipe can name only files in UTF-8; rename it",
                    path);

    World *world = load_in_place(&file, error);
    bool ok = world && (subfolder || copy_with_companions(home.folder, path, error)) &&
              write_recipe(world, relative, recipe, error);
    if (world)
        warnings_add_all(warnings, &world->recipe.warnings);
    world_release(world);
    return ok;
}
