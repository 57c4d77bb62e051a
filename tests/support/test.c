#include "support/test.h"

#include "base/json.h"

#include "base/buffer.h"

#include <ftw.h>
#include <pthread.h>
#include <stdarg.h>
#include <sys/wait.h>

enum { MAX_SUITES = 256, TIMEOUT_SECONDS = 180 };

static struct {
    const char *file;
    char name[128];
    TCase *tests;
} suites[MAX_SUITES];

static char run_folder[512];

void test_register(const char *file, const TTest *test) {
    size_t i = 0;
    while (suites[i].file && strcmp(suites[i].file, file) != 0)
        i++;
    if (!suites[i].file) {
        const char *name = file + strlen("tests/");
        suites[i].file = file;
        snprintf(suites[i].name, sizeof suites[i].name, "%.*s", (int)strcspn(name, "."), name);
        suites[i].tests = tcase_create(suites[i].name);
        tcase_set_timeout(suites[i].tests, TIMEOUT_SECONDS);
    }
    tcase_add_test(suites[i].tests, test);
}

/* Blocks stay on a list, so that the leak checker reports the product's leaks alone. */
void *test_memory(size_t count, size_t size) {
    typedef struct Block {
        struct Block *next;
        max_align_t memory[];
    } Block;
    static Block *volatile blocks;
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    Block *block = calloc(1, sizeof *block + count * size);
    EXPECT(block, "out of memory");
    pthread_mutex_lock(&lock);
    block->next = blocks;
    blocks = block;
    pthread_mutex_unlock(&lock);
    return block->memory;
}

char *test_format_list(const char *format, va_list arguments) {
    char *text;
    int length = vasprintf(&text, format, arguments);
    EXPECT(length >= 0, "out of memory");
    char *kept = memcpy(test_memory((size_t)length + 1, 1), text, (size_t)length);
    free(text);
    return kept;
}

char *test_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = test_format_list(format, arguments);
    va_end(arguments);
    return text;
}

const char *test_folder(void) {
    static const char *folder;
    if (!folder)
        folder = mkdtemp(test_format("%s/XXXXXX", run_folder));
    EXPECT(folder, "cannot make a folder in %s", run_folder);
    return folder;
}

const char *test_write_file(const char *name, const void *bytes, size_t size) {
    const char *path = test_format("%s/%s", test_folder(), name);
    FILE *file = fopen(path, "wb");
    EXPECT(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write %s",
           path);
    return path;
}

const char *test_write_text(const char *name, const char *text) {
    return test_write_file(name, text, strlen(text));
}

CommandResult test_command(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *command = test_format_list(format, arguments);
    va_end(arguments);

    FILE *pipe = popen(test_format("exec 2>&1; %s", command), "r");
    EXPECT(pipe, "cannot run %s", command);
    Buffer output = {0};
    char block[4096];
    buffer_append_text(&output, "");
    for (size_t count; (count = fread(block, 1, sizeof block, pipe));)
        buffer_append(&output, block, count);
    int status = pclose(pipe);
    CommandResult result = {WIFEXITED(status) ? WEXITSTATUS(status) : -1,
                            test_format("%s", (char *)output.data)};
    buffer_free(&output);
    return result;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int main(void) {
    json_guard_allocations();
    const char *temporary = getenv("TMPDIR");
    snprintf(run_folder, sizeof run_folder, "%s/reliefd-test-XXXXXX",
             temporary ? temporary : "/tmp");
    if (!mkdtemp(run_folder)) {
        perror(run_folder);
        return 1;
    }
    SRunner *runner = srunner_create(NULL);
    for (size_t i = 0; suites[i].file; i++) {
        Suite *suite = suite_create(suites[i].name);
        suite_add_tcase(suite, suites[i].tests);
        srunner_add_suite(runner, suite);
    }
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    nftw(run_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return passed ? 0 : 1;
}
