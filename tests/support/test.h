/* TEST(name) { ... } defines a Check test and registers it. A file's tests form a suite named after
 * it, with its folder: base/lru. Each runs in a process of its own, from the project's root. */
#pragma once

#include "base/error.h"

#include <check.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void test_register(const char *file, const TTest *test);

#define TEST(name)                                                                                 \
    static void name(int iteration);                                                               \
    __attribute__((constructor)) static void register_##name(void) {                               \
        static const TTest test = {#name, name, __FILE__, __LINE__};                               \
        test_register(__FILE__, &test);                                                            \
    }                                                                                              \
    static void name(__attribute__((unused)) int iteration)

/* Like ck_assert_msg, but free when it holds: Check writes to a file for each assertion. */
#define EXPECT(condition, ...)                                                                     \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            ck_abort_msg(__VA_ARGS__);                                                             \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define EXPECT_OK(call, error) EXPECT(call, "%s: %s", #call, (error).message)

#define EXPECT_CONTAINS(text, part)                                                                \
    EXPECT(strstr(text, part), "\"%.900s\" lacks \"%s\"", text, part)

/* A sanitizer makes code about three times as slow, and needs to reach each path only once. So a
 * long sweep takes one case in this many. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { TEST_STRIDE = 3 };
#else
enum { TEST_STRIDE = 1 };
#endif

/* Zeroed memory that lasts until the test ends. */
void *test_memory(size_t count, size_t size);
PRINTF_LIKE(1) char *test_format(const char *format, ...);
__attribute__((format(printf, 1, 0))) char *test_format_list(const char *format, va_list arguments);

/* An empty folder of this test's own, removed after the run. */
const char *test_folder(void);

/* Writes a file in test_folder, and returns its path. */
const char *test_write_file(const char *name, const void *bytes, size_t size);
const char *test_write_text(const char *name, const char *text);

/* Runs a shell command, and gives its exit status and what it printed to both streams. */
typedef struct {
    int status;
    const char *output;
} CommandResult;
PRINTF_LIKE(1) CommandResult test_command(const char *format, ...);
