/* The file is opened with O_TMPFILE, and later linked to its name through /proc. */
#include "export/staged_file.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool proc_is_mounted;

static void look_for_proc(void) {
    proc_is_mounted = access("/proc/self/fd", X_OK) == 0;
}

static bool fail_with_errno(const char *action, Error *error) {
    return FAIL(error, ERROR_SYSTEM, "cannot %s: %s", action, strerror(errno));
}

/* Without /proc, such a file could never be given a name. */
static int open_unnamed(int folder, const char *path, int parent_length) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, look_for_proc);
    char parent[PATH_MAX];
    snprintf(parent, sizeof parent, "%.*s.", parent_length, path);
    return proc_is_mounted ? openat(folder, parent, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666) : -1;
}

/* The lock tells a part that is being written from one that was left behind. */
static bool open_part(StagedFile *file, Error *error) {
    int part =
        openat(file->folder, file->part_path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (part < 0)
        return fail_with_errno("create", error);
    file->sink.descriptor = part;
    file->is_open = true;
    struct stat opened, named;
    if ((flock(part, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
        fstat(part, &opened) != 0 || fstatat(file->folder, file->part_path, &named, 0) != 0 ||
        opened.st_ino != named.st_ino)
        return FAIL(error, ERROR_BUSY, "another export is writing it");
    file->has_part = true;
    return ftruncate(part, 0) == 0 || fail_with_errno("create", error);
}

bool staged_open(StagedFile *file, int folder, const char *path, Error *error) {
    *file = (StagedFile){.folder = folder, .path = path};
    const char *name = text_base_name(path);
    int parent_length = (int)(name - path);
    if (snprintf(file->part_path, PATH_MAX, "%.*s.%s.part", parent_length, path, name) >= PATH_MAX)
        return FAIL(error, ERROR_INVALID, "the path is too long");
    file->sink.descriptor = open_unnamed(folder, path, parent_length);
    file->is_open = file->sink.descriptor >= 0;
    return file->is_open || open_part(file, error);
}

bool staged_sync(StagedFile *file, Error *error) {
    return fdatasync(file->sink.descriptor) == 0 || errno == EINVAL ||
           fail_with_errno("write", error);
}

static bool link_unnamed(const StagedFile *file, const char *path) {
    char source[32];
    snprintf(source, sizeof source, "/proc/self/fd/%d", file->sink.descriptor);
    return linkat(AT_FDCWD, source, file->folder, path, AT_SYMLINK_FOLLOW) == 0;
}

static bool rename_part(StagedFile *file, bool replace) {
    int folder = file->folder;
    if (!replace) {
        if (renameat2(folder, file->part_path, folder, file->path, RENAME_NOREPLACE) == 0)
            return true;
        /* Network file systems lack that flag, and leave a moment between looking and renaming. */
        if (errno == EEXIST || faccessat(folder, file->path, F_OK, AT_SYMLINK_NOFOLLOW) == 0) {
            errno = EEXIST;
            return false;
        }
    }
    return renameat(folder, file->part_path, folder, file->path) == 0;
}

/* A link cannot replace a file, so that goes by way of the part's name. */
static bool give_name(StagedFile *file, bool replace) {
    if (!file->has_part) {
        if (link_unnamed(file, file->path))
            return true;
        if (errno != EEXIST || !replace)
            return false;
        unlinkat(file->folder, file->part_path, 0);
        if (!(file->has_part = link_unnamed(file, file->part_path)))
            return false;
    }
    file->has_part = !rename_part(file, replace);
    return !file->has_part;
}

bool staged_publish(StagedFile *file, bool replace, Error *error) {
    /* NFS reports a failed write when any descriptor of the file is closed. */
    int copy = file->has_part ? dup(file->sink.descriptor) : -1;
    if (copy >= 0 && close(copy) != 0)
        return fail_with_errno("write", error);
    return give_name(file, replace) || fail_with_errno("create", error);
}

void staged_close(StagedFile *file) {
    if (file->has_part)
        unlinkat(file->folder, file->part_path, 0);
    if (file->is_open)
        close(file->sink.descriptor);
    file->is_open = file->has_part = false;
}
