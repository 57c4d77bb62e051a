/* The sidecar of an export, beside a small raw file. */
#include "fuzz/support/fuzz.h"

#include <unistd.h>

static void write_file(const char *name, const void *bytes, size_t size) {
    FILE *file = fopen(name, "wb");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write %s",
            name);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char RECIPE[] = "{\"format\": 1, \"geometry\": \"sphere\", \"height\": "
                                 "{\"type\": \"grid\", \"file\": \"map\", \"sidecar\": true}}";
    char folder[] = "/tmp/reliefd-fuzz-XXXXXX", map[64], sidecar[64];
    REQUIRE(mkdtemp(folder), "cannot make a folder");
    snprintf(map, sizeof map, "%s/map", folder);
    snprintf(sidecar, sizeof sidecar, "%s/map.json", folder);
    write_file(map, "thirty-two bytes of raw samples.", 32);
    write_file(sidecar, data, size);
    Error error;
    World *world = world_parse(RECIPE, strlen(RECIPE), folder, &error);
    unlink(map);
    unlink(sidecar);
    rmdir(folder);
    if (world)
        require_sound_heights(world, hash_bytes(data, size));
    else
        require_clear_refusal(&error);
    world_release(world);
    return 0;
}
