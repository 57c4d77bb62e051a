#include "faults/sweep.h"

#include <glob.h>
#include <limits.h>

static bool same(const Buffer *a, const Buffer *b) {
    return a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

void sweep(Faults *steered, const char *name, Attempt *attempt, const void *context) {
    sweep_some(steered, name, attempt, context, LONG_MAX);
}

void sweep_some(Faults *steered, const char *name, Attempt *attempt, const void *context,
                long most) {
    Error error = {0};
    Buffer wanted = {0};
    steered->count = 0;
    EXPECT(attempt(context, &wanted, &error) && wanted.size, "%s: %s", name, error.message);

    long stride = 1 + steered->count / most;
    size_t errors = 0;
    for (int lasting = 0; lasting < 2; lasting++) {
        for (long n = 1 + lasting * stride / 2, reached = 1; reached; n += stride) {
            Buffer result = {0};
            error = (Error){0};
            steered->count = 0;
            steered->first = n;
            steered->last = lasting ? LONG_MAX : n;
            bool ok = attempt(context, &result, &error) && buffer_ok(&result, &error);
            steered->last = 0;
            reached = steered->count >= n;

            const char *how = lasting ? " and all after it" : "";
            EXPECT(!ok || same(&result, &wanted),
                   "%s: a wrong result without allocation %ld%s: %.900s", name, n, how,
                   (char *)result.data);
            EXPECT(ok || (reached && error.kind == ERROR_SYSTEM && error.message[0]),
                   "%s: a wrong error without allocation %ld%s: %s", name, n, how, error.message);
            errors += !ok;
            buffer_free(&result);
        }
    }
    EXPECT(errors > 0, "%s: no allocation was made to fail", name);
    buffer_free(&wanted);
}

Faults *faults_of_children(void) {
    const char *path = test_write_file("faults", &(Faults){0}, sizeof(Faults));
    setenv(FAULTS_VARIABLE, path, 1);
    return faults_map(path);
}

size_t open_descriptors(pid_t process) {
    glob_t found;
    EXPECT(glob(test_format("/proc/%d/fd/*", process), 0, NULL, &found) == 0, "no descriptors");
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}
