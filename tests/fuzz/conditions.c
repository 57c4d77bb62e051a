/* Range and conditional headers: a line each, in the order of Conditions. */
#include "http/conditions.h"
#include "fuzz/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const uint64_t SIZES[] = {0, 1, 4096, UINT64_MAX};
    char *text = strndup((const char *)data, size), *rest = text;
    REQUIRE(text, "out of memory");
    const char *lines[4];
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const char *line = strsep(&rest, "\n");
        lines[i] = line && *line ? line : NULL;
    }
    Conditions conditions = {"GET", lines[0], lines[1], lines[2], lines[3]};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        Selection part = conditions_select(&conditions, "\"tag\"", SIZES[i]);
        bool within =
            part.offset < SIZES[i] && part.size > 0 && part.size <= SIZES[i] - part.offset;
        REQUIRE(part.status == 206 ? within : part.offset == 0 && part.size == SIZES[i],
                "a %u selects bytes that the content lacks", part.status);
    }
    free(text);
    return 0;
}
