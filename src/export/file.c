#include "export/file.h"

#include "export/describe.h"
#include "export/staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const uint64_t WRITE_BACK_BYTES = 8 * MEGABYTE;

typedef struct {
    char text[PATH_MAX + sizeof ".json"];
} SidecarPath;

static SidecarPath sidecar_path(const char *path) {
    SidecarPath sidecar;
    snprintf(sidecar.text, sizeof sidecar.text, "%s.json", path);
    return sidecar;
}

/* Archives and kits describe themselves. */
static bool has_sidecar(const Plan *plan) {
    return !plan->container && !plan->engine;
}

static bool blame(const char *path, Error *error) {
    if (error->kind != ERROR_CANCELLED)
        error_prefix(error, "%s", path);
    return false;
}

static bool check_path(const char *path, bool replace, Error *error) {
    struct stat status;
    if (lstat(path, &status) != 0)
        return errno == ENOENT ||
               FAIL(error, ERROR_INVALID, "%s: cannot create: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode))
        return FAIL(error, ERROR_INVALID, "%s exists and is not a plain file", path);
    return replace || FAIL(error, ERROR_INVALID, "%s exists; --force replaces it", path);
}

bool export_file_check(const Plan *plan, const char *path, bool replace, Error *error) {
    if (!check_path(path, replace, error) ||
        (has_sidecar(plan) && !check_path(sidecar_path(path).text, replace, error)))
        return false;
    StagedFile trial;
    bool ok = staged_open(&trial, AT_FDCWD, path, error) || blame(path, error);
    staged_close(&trial);
    return ok;
}

/* The disk works while the threads do, so that the last sync has little to wait for. */
static bool start_write_back(Sink *sink, uint64_t size, Error *error) {
    (void)error;
    uint64_t block = sink->size / WRITE_BACK_BYTES;
    if (block > 0 && size / WRITE_BACK_BYTES > block)
        sync_file_range(sink->descriptor, 0, (off_t)(block * WRITE_BACK_BYTES),
                        SYNC_FILE_RANGE_WRITE);
    return true;
}

static bool stage_sidecar(const Plan *plan, StagedFile *file, const char *path, Error *error) {
    json_t *description = describe_region(plan);
    bool ok = staged_open(file, AT_FDCWD, path, error) &&
              sink_append_json(&file->sink, description, error) && staged_sync(file, error);
    json_decref(description);
    return ok;
}

/* The description comes first, so that a region is never there without it. */
static bool publish_region(const Plan *plan, StagedFile *region, bool replace, Error *error) {
    SidecarPath path = sidecar_path(region->path);
    StagedFile sidecar = {0};
    bool ok =
        stage_sidecar(plan, &sidecar, path.text, error) && staged_publish(&sidecar, replace, error);
    staged_close(&sidecar);
    if (!ok)
        error_prefix(error, "its .json");
    else if (!(ok = staged_publish(region, replace, error)))
        unlink(path.text);
    return ok;
}

bool export_file(Plan *plan, Control *control, const char *path, bool replace, uint64_t *size,
                 Error *error) {
    StagedFile file;
    bool ok = staged_open(&file, AT_FDCWD, path, error);
    file.sink.may_grow = start_write_back;
    ok = ok && export_write(plan, control, &file.sink, error) && staged_sync(&file, error) &&
         control_checkpoint(control, error) &&
         (has_sidecar(plan) ? publish_region(plan, &file, replace, error)
                            : staged_publish(&file, replace, error));
    *size = file.sink.size;
    staged_close(&file);
    return ok || blame(path, error);
}
