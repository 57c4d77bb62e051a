/* The named worlds are one immutable list. A reload builds a new list beside it and swaps the two,
 * and requests that hold an old world keep it alive. */
#include "tiles/catalog.h"

#include "base/log.h"
#include "base/text.h"
#include "tiles/inline_recipe.h"

#include <assert.h>
#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { MAX_BUILTIN_WORLDS = 64, MAX_ENTRIES = MAX_BUILTIN_WORLDS + MAX_WORLDS };

typedef struct {
    char name[MAX_WORLD_NAME + 1];
    World *world;
} Entry;

typedef struct {
    size_t count;
    Entry entries[MAX_ENTRIES]; /* in order of name, once complete */
} WorldList;

struct Catalog {
    CatalogSettings settings;
    Lru *inline_worlds;

    pthread_mutex_t lock; /* guards the pointer; a list does not change once it is here */
    WorldList *list;
};

/* One pass over the built-in worlds and the folder. */
typedef struct {
    WorldList *list;
    const WorldList *previous; /* NULL at start-up, when any failure is fatal */
    size_t recipes, failures;  /* in the folder */
    Error *error;
} Loading;

static void free_list(WorldList *list) {
    for (size_t i = 0; list && i < list->count; i++)
        world_release(list->entries[i].world);
    free(list);
}

static Entry *find_entry(const WorldList *list, const char *name) {
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->entries[i].name, name) == 0)
            return (Entry *)&list->entries[i];
    return NULL;
}

/* Takes the world, or NULL for one that failed to load. It replaces any of the same name. */
static bool add_world(Loading *loading, const char *name, World *world) {
    WorldList *list = loading->list;
    if (!world) {
        if (!loading->previous)
            return false;
        const Entry *old = find_entry(loading->previous, name);
        log_line("%s%s", loading->error->message, old ? "; the old world stays" : "");
        loading->failures++;
        if (!old)
            return true;
        world = world_retain(old->world);
    }
    Entry *entry = find_entry(list, name);
    assert(list->count < MAX_ENTRIES);
    if (!entry)
        entry = &list->entries[list->count++];
    world_release(entry->world);
    entry->world = world;
    snprintf(entry->name, sizeof entry->name, "%.*s", MAX_WORLD_NAME, name);
    return true;
}

/* NAME from NAME.json. False for any other file, and for hidden ones such as editors leave. */
static bool name_from_file(const char *file, char name[NAME_MAX + 1]) {
    const char *dot = strrchr(file, '.');
    if (file[0] == '.' || !dot || strcasecmp(dot, ".json") != 0)
        return false;
    snprintf(name, NAME_MAX + 1, "%.*s", (int)(dot - file), file);
    return true;
}

const char *catalog_name_problem(const char *path) {
    char name[NAME_MAX + 1];
    if (!name_from_file(text_base_name(path), name))
        return "a world's file is named NAME.json";
    size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.");
    _Static_assert(MAX_WORLD_NAME == 64, "the message gives the limit");
    return name[length] || length > MAX_WORLD_NAME ? "a world's name has at most 64 ASCII letters, "
                                                     "digits, '-', '_' and '.'; rename the "
                                                     "file"
                                                   : NULL;
}

/* One key that only recipes have will do, even misspelt. */
static DocumentKind kind_of(json_t *document) {
    static const char *const RECIPE_KEYS[] = {"height",  "title",    "seed",    "range", "center",
                                              "palette", "geometry", "climate", "items", NULL};
    /* Of TileJSON, a map style, a JSON Schema and GeoJSON, which share some of those keys. */
    static const char *const FOREIGN_KEYS[] = {"tilejson", "sources", "properties", "features",
                                               NULL};
    if (json_object_get(document, "recipe") &&
        (json_object_get(document, "generator") || json_object_get(document, "width")))
        return DOCUMENT_OF_EXPORT;
    bool has_format = json_is_integer(json_object_get(document, "format"));
    const char *type = json_string_value(json_object_get(document, "type"));
    /* A bare node, or a recipe that lacks all but its format. */
    bool is_recipe =
        (type && islower((uint8_t)type[0])) || (has_format && json_object_size(document) == 1);
    for (void *at = json_object_iter(document); at; at = json_object_iter_next(document, at)) {
        const char *key = json_object_iter_key(at);
        if (!has_format && text_find(FOREIGN_KEYS, key) >= 0)
            return DOCUMENT_OTHER;
        /* No setting in a config is an object. */
        is_recipe |= text_nearest(key, RECIPE_KEYS) ||
                     (has_format && json_is_object(json_object_iter_value(at)));
    }
    return is_recipe ? DOCUMENT_RECIPE : DOCUMENT_OTHER;
}

bool catalog_classify_file(const char *path, DocumentKind *kind, Error *error) {
    Buffer text = {0};
    json_t *document = buffer_read_file(&text, path, MAX_RECIPE_BYTES, error)
                           ? json_read(text.data, text.size, error)
                           : NULL;
    buffer_free(&text);
    if (!document) {
        error_prefix(error, "%s", path);
        return false;
    }
    *kind = kind_of(document);
    json_decref(document);
    return true;
}

/* Why a file that did not load is no recipe at all; or NULL. */
static const char *reason_to_skip(const char *path) {
    DocumentKind kind;
    if (!catalog_classify_file(path, &kind, &(Error){0}) || kind == DOCUMENT_RECIPE)
        return NULL;
    return kind == DOCUMENT_OF_EXPORT ? "it describes an export" : "it is not a recipe";
}

static bool add_file(Loading *loading, const char *folder, const char *file, const char *name) {
    char path[PATH_MAX];
    struct stat status;
    snprintf(path, sizeof path, "%s/%s", folder, file);
    bool is_special = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    const char *problem = is_special ? "it is not an ordinary file" : catalog_name_problem(file);
    World *world = problem ? NULL : world_load(path, loading->error);
    /* A file that has been a world is a broken one, whatever it looks like now. */
    if (!problem && !world && !(loading->previous && find_entry(loading->previous, name)))
        problem = reason_to_skip(path);
    if (problem) {
        log_line("%s is skipped: %s", path, problem);
        return true;
    }
    if (++loading->recipes > MAX_WORLDS) {
        world_release(world);
        return FAIL(loading->error, ERROR_TOO_LARGE, "%s holds more than %d recipes", folder,
                    MAX_WORLDS);
    }
    if (world)
        warnings_print(&world->recipe.warnings, path);
    return add_world(loading, name, world);
}

static bool add_folder(Loading *loading, const char *folder) {
    DIR *listing = opendir(folder);
    if (!listing)
        return FAIL(loading->error, ERROR_INVALID, "cannot read the worlds folder %s: %s", folder,
                    strerror(errno));
    bool ok = true;
    char name[NAME_MAX + 1];
    for (struct dirent *file; ok && (file = readdir(listing));)
        if (name_from_file(file->d_name, name))
            ok = add_file(loading, folder, file->d_name, name);
    closedir(listing);
    return ok;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Entry *)a)->name, ((const Entry *)b)->name);
}

static bool load(Catalog *catalog, Loading *loading) {
    WorldList *list = loading->list = allocate(1, sizeof *list, loading->error);
    bool ok = list != NULL;
    char name[NAME_MAX + 1];
    for (const EmbeddedFile *file = builtin_worlds; ok && file->name; file++)
        if (name_from_file(file->name, name))
            ok = add_world(loading, name, world_builtin(name, loading->error));
    if (ok && catalog->settings.folder)
        ok = add_folder(loading, catalog->settings.folder);
    if (ok) {
        qsort(list->entries, list->count, sizeof(Entry), compare_names);
        pthread_mutex_lock(&catalog->lock);
        list = catalog->list;
        catalog->list = loading->list;
        pthread_mutex_unlock(&catalog->lock);
    }
    free_list(list);
    return ok;
}

Catalog *catalog_create(const CatalogSettings *settings, Error *error) {
    Catalog *catalog = allocate(1, sizeof *catalog, error);
    if (!catalog)
        return NULL;
    catalog->settings = *settings;
    pthread_mutex_init(&catalog->lock, NULL);
    catalog->inline_worlds = lru_create(INLINE_CACHE_BYTES, error);
    if (!catalog->inline_worlds || !load(catalog, &(Loading){.error = error})) {
        catalog_destroy(catalog);
        return NULL;
    }
    return catalog;
}

void catalog_destroy(Catalog *catalog) {
    if (!catalog)
        return;
    free_list(catalog->list);
    lru_destroy(catalog->inline_worlds);
    pthread_mutex_destroy(&catalog->lock);
    free(catalog);
}

size_t catalog_reload(Catalog *catalog) {
    Error error;
    Loading loading = {.previous = catalog->list, .error = &error};
    if (load(catalog, &loading))
        return loading.failures;
    log_line("%s; the old worlds stay", error.message);
    return loading.failures + 1;
}

static void explain_missing(const WorldList *list, const char *name, Error *error) {
    const char *names[MAX_ENTRIES + 1] = {0};
    for (size_t i = 0; i < list->count; i++)
        names[i] = list->entries[i].name;
    Suggestion suggestion;
    error_set(error, ERROR_NOT_FOUND, "unknown world \"%.64s\"; %s", name,
              text_suggest(&suggestion, name, names));
}

World *catalog_get(Catalog *catalog, const char *name, Error *error) {
    if (name[0] == '~')
        return inline_recipe_get(catalog->inline_worlds, &catalog->settings, name + 1, error);
    pthread_mutex_lock(&catalog->lock);
    const Entry *entry = find_entry(catalog->list, name);
    World *world = entry ? world_retain(entry->world) : NULL;
    if (!world)
        explain_missing(catalog->list, name, error);
    pthread_mutex_unlock(&catalog->lock);
    return world;
}

void catalog_each(Catalog *catalog, CatalogVisitor *visit, void *context) {
    pthread_mutex_lock(&catalog->lock);
    for (size_t i = 0; i < catalog->list->count; i++)
        visit(catalog->list->entries[i].name, catalog->list->entries[i].world, context);
    pthread_mutex_unlock(&catalog->lock);
}
