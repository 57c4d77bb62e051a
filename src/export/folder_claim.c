/* Under a lock on the folder, its metadata is compared with the plan's. Then the folder is marked
 * as unfinished, tiles of other settings are deleted if that is asked for, and the metadata is
 * written. */
#include "export/folder_claim.h"

#include "base/json.h"
#include "export/staged_file.h"
#include "formats/archive/tar.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MARKER "UNFINISHED"
static const size_t MAX_METADATA_BYTES = 4 * MAX_RECIPE_BYTES;

typedef bool Visitor(int folder, const char *name, void *context, Error *error);

static bool each_entry(int parent, const char *path, Visitor *visit, void *context, Error *error) {
    int folder = openat(parent, path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *entries = folder < 0 ? NULL : fdopendir(folder);
    if (!entries) {
        error_set(error, ERROR_SYSTEM, "cannot list %s: %s", path, strerror(errno));
        if (folder >= 0)
            close(folder);
        return false;
    }
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(entries));)
        ok = visit(folder, entry->d_name, context, error);
    closedir(entries);
    return ok;
}

/* What follows the digits that a name starts with; NULL without any. */
static const char *after_number(const char *name) {
    size_t digits = strspn(name, "0123456789");
    return digits ? name + digits : NULL;
}

static bool is_number(const char *name) {
    const char *rest = after_number(name);
    return rest && !*rest;
}

static bool note_zoom(int folder, const char *name, void *found, Error *error) {
    (void)folder, (void)error;
    *(bool *)found |= is_number(name);
    return true;
}

static bool delete_file(int folder, const char *name, Error *error) {
    return unlinkat(folder, name, 0) == 0 || errno == ENOENT ||
           FAIL(error, ERROR_SYSTEM, "cannot delete %s: %s", name, strerror(errno));
}

typedef struct {
    const char *extension;
    int depth; /* 0 among the zooms, 1 the columns, 2 the tiles */
} TileDeletion;

/* Whatever is not named like a tile stays, and so does its folder. */
static bool delete_tiles(int folder, const char *name, void *context, Error *error) {
    const TileDeletion *deletion = context;
    const char *rest = after_number(name);
    if (deletion->depth == 2)
        return !rest || *rest != '.' || strcmp(rest + 1, deletion->extension) != 0 ||
               delete_file(folder, name, error);
    if (!is_number(name))
        return true;
    TileDeletion inner = {deletion->extension, deletion->depth + 1};
    if (!each_entry(folder, name, delete_tiles, &inner, error))
        return false;
    unlinkat(folder, name, AT_REMOVEDIR);
    return true;
}

static bool delete_marker(int folder, const char *name, void *context, Error *error) {
    (void)context;
    bool marker = strcmp(name, MARKER) == 0 || strncmp(name, MARKER "-", sizeof MARKER) == 0;
    return !marker || delete_file(folder, name, error);
}

typedef struct {
    char text[64];
} MarkerName;

static MarkerName marker_name(const Plan *plan) {
    MarkerName name = {MARKER};
    if (plan->shard_count > 1)
        snprintf(name.text, sizeof name.text, MARKER "-%" PRIu64 "-of-%" PRIu64, plan->shard,
                 plan->shard_count);
    return name;
}

static bool mark_unfinished(int folder, const Plan *plan, Error *error) {
    int marker = openat(folder, marker_name(plan).text, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (marker < 0)
        return FAIL(error, ERROR_SYSTEM, "cannot write: %s", strerror(errno));
    close(marker);
    return true;
}

/* A run of the whole job also finishes what its shards left. */
bool folder_mark_finished(int folder, const Plan *plan, Error *error) {
    return plan->shard_count > 1 ? delete_file(folder, marker_name(plan).text, error)
                                 : each_entry(folder, ".", delete_marker, NULL, error);
}

static bool is_ours(const json_t *metadata) {
    const char *generator = json_string_value(json_object_get(metadata, "generator"));
    return generator && strncmp(generator, "reliefd ", 8) == 0 &&
           json_is_string(json_object_get(metadata, "format"));
}

static json_t *parse_metadata(int descriptor, Error *error) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode) ||
        (size_t)status.st_size > MAX_METADATA_BYTES) {
        error_set(error, ERROR_INVALID, "it is not a plain file of at most %zu bytes",
                  MAX_METADATA_BYTES);
        return NULL;
    }
    Buffer text = {0};
    size_t size = (size_t)status.st_size;
    uint8_t *room = buffer_reserve(&text, size);
    bool ok = buffer_ok(&text, error) &&
              sink_read_at(&(Sink){.descriptor = descriptor}, 0, room, size, error);
    json_t *metadata = ok ? json_read(room, size, error) : NULL;
    buffer_free(&text);
    return metadata;
}

/* Sets `*metadata` to NULL for a folder with no tiles yet. Tiles are looked for first, as another
 * shard may be starting, and it writes them after its metadata. */
static bool read_metadata(int folder, json_t **metadata, Error *error) {
    bool has_tiles = false;
    *metadata = NULL;
    if (!each_entry(folder, ".", note_zoom, &has_tiles, error))
        return false;
    int descriptor = openat(folder, METADATA_FILE, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0 && errno != ENOENT)
        return FAIL(error, ERROR_SYSTEM, "cannot read " METADATA_FILE ": %s", strerror(errno));
    if (descriptor < 0)
        return !has_tiles || FAIL(error, ERROR_INVALID,
                                  "it has numbered folders, but no " METADATA_FILE
                                  " that says what they hold; choose another folder");
    *metadata = parse_metadata(descriptor, error);
    close(descriptor);
    if (!*metadata) {
        error_prefix(error, METADATA_FILE);
        return false;
    }
    return is_ours(*metadata) ||
           FAIL(error, ERROR_INVALID,
                "its " METADATA_FILE " is not from reliefd; choose another folder");
}

/* A tool that rewrites JSON may turn 45.0 into 45. */
static bool same_value(const json_t *a, const json_t *b) {
    if (json_is_number(a) && json_is_number(b))
        return json_number_value(a) == json_number_value(b);
    if (!json_is_array(a) || json_array_size(a) != json_array_size(b))
        return json_equal(a, b);
    for (size_t i = 0; i < json_array_size(a); i++)
        if (json_number_value(json_array_get(a, i)) != json_number_value(json_array_get(b, i)))
            return false;
    return true;
}

static bool check_key(const json_t *old, const json_t *new, const char *key, Error *error) {
    const json_t *before = json_object_get(old, key), *now = json_object_get(new, key);
    if (same_value(before, now) || (!before && !now))
        return true;
    /* Release 1.0 had no `water`, and its folders hold the default. */
    if (!before && strcmp(key, "water") == 0 && strcmp(json_string_value(now), "default") == 0)
        return true;
    Buffer values = {0};
    json_write_exact(&values, before ? before : json_null());
    buffer_append_text(&values, ", not ");
    json_write_exact(&values, now ? now : json_null());
    error_set(error, ERROR_INVALID,
              "it was begun with %s %.200s; repeat its settings to resume it, or --force deletes "
              "its tiles",
              strcmp(key, "fingerprint") == 0 ? "another recipe, of fingerprint" : key,
              values.failed ? "different" : (const char *)values.data);
    buffer_free(&values);
    return false;
}

static bool check_settings(const json_t *old, json_t *new, Error *error) {
    static const char *const KEYS[] = {"fingerprint", "seed",   "layer",
                                       "format",      "scheme", "channels"};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++)
        if (!check_key(old, new, KEYS[i], error))
            return false;
    json_t *options = json_object_get(new, "parameters");
    for (void *at = json_object_iter(options); at; at = json_object_iter_next(options, at))
        if (!check_key(json_object_get(old, "parameters"), options, json_object_iter_key(at),
                       error))
            return false;
    return true;
}

static void widen_number(json_t *number, const json_t *old, bool upwards) {
    double value = json_number_value(old);
    if (!json_is_number(old) || fabs(value) > 180 || (value > json_number_value(number)) != upwards)
        return;
    if (json_is_integer(number))
        json_integer_set(number, (json_int_t)value);
    else
        json_real_set(number, value);
}

static void widen(json_t *new, const json_t *old) {
    widen_number(json_object_get(new, "minzoom"), json_object_get(old, "minzoom"), false);
    widen_number(json_object_get(new, "maxzoom"), json_object_get(old, "maxzoom"), true);
    for (size_t i = 0; i < 4; i++)
        widen_number(json_array_get(json_object_get(new, "bounds"), i),
                     json_array_get(json_object_get(old, "bounds"), i), i >= 2);
}

static bool write_metadata(int folder, json_t *metadata, Error *error) {
    StagedFile file;
    bool ok = staged_open(&file, folder, METADATA_FILE, error) &&
              sink_append_json(&file.sink, metadata, error) && staged_sync(&file, error) &&
              staged_publish(&file, true, error);
    staged_close(&file);
    return ok;
}

/* Heights are the same in every release, but other layers may be drawn differently. The folder
 * keeps its old `v` for as long as it may hold old tiles. */
static bool note_old_drawing(Plan *plan, const json_t *old, json_t *new) {
    json_t *version = json_object_get(old, "v");
    version = version ? version : json_object_get(old, "fingerprint");
    if (json_equal(version, json_object_get(new, "v")))
        return true;
    warnings_add(&plan->warnings,
                 "another release drew the folder's %s tiles, so new ones may not match them; "
                 "--force draws them again",
                 plan->output->layer);
    return json_object_set(new, "v", version) == 0;
}

/* The old metadata is replaced last, so a kill on the way leaves no tile under the wrong settings.
 */
static bool take_over(int folder, Plan *plan, const json_t *old, json_t *new, bool replace,
                      Error *error) {
    Error conflict;
    bool compatible = !old || check_settings(old, new, &conflict);
    if (!compatible && !replace) {
        *error = conflict;
        return false;
    }
    if (!compatible && !each_entry(folder, ".", delete_marker, NULL, error))
        return false;
    if (!mark_unfinished(folder, plan, error))
        return false;
    if (old && !replace && !note_old_drawing(plan, old, new))
        return FAIL_NO_MEMORY(error);
    TileDeletion deletion = {json_string_value(json_object_get(old, "format")), 0};
    if (compatible)
        widen(new, old);
    else if (!each_entry(folder, ".", delete_tiles, &deletion, error))
        return false;
    return json_equal(old, new) || write_metadata(folder, new, error);
}

bool folder_claim(int folder, Plan *plan, json_t *metadata, bool replace, Error *error) {
    /* Shards take turns here. Without locks, as on NFS, they can still share a folder that has
     * their settings or none. */
    flock(folder, LOCK_EX);
    json_t *old;
    bool ok = read_metadata(folder, &old, error) &&
              take_over(folder, plan, old, metadata, replace, error);
    json_decref(old);
    flock(folder, LOCK_UN);
    return ok;
}
