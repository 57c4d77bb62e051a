/* A TIFF as an elevation file, with whatever tags place it. */
#include "fuzz/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (!is_slow_heightmap(data, size))
        fuzz_grid("\"holes\": \"fill\", \"feather\": 100", data, size);
    return 0;
}
