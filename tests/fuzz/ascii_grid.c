/* An ESRI ASCII grid, as it places itself and in a stated system. The same text is tried as a .prj.
 */
#include "fuzz/support/fuzz.h"
#include "terrain/grid/projection.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    REQUIRE(text, "out of memory");
    Projection projection = projection_from_prj(text);
    REQUIRE((projection.kind == PROJECTION_UTM) == (projection.zone != 0) &&
                abs(projection.zone) <= 60,
            "zone %d", projection.zone);
    free(text);
    if (is_slow_heightmap(data, size))
        return 0;
    fuzz_grid("\"holes\": \"fill\"", data, size);
    fuzz_grid("\"crs\": \"EPSG:32760\"", data, size);
    fuzz_grid("\"crs\": \"EPSG:4326\", \"unit\": \"ft\"", data, size);
    return 0;
}
