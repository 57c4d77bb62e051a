/* The keys of a `sketch` node, after its type. */
#include "fuzz/support/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Buffer text = {0};
    buffer_printf(&text,
                  "{\"format\": 1, \"geometry\": \"%s\", \"height\": {\"type\": \"sketch\", ",
                  size % 2 ? "flat" : "sphere");
    buffer_append(&text, data, size);
    buffer_append_text(&text, "}}");
    REQUIRE(!text.failed, "out of memory");
    Error error = {0};
    World *world = world_parse(text.data, text.size, NULL, &error);
    /* Making the land takes far longer than parsing, so only some inputs get that far. */
    uint64_t choice = hash_bytes(data, size);
    if (!world)
        require_clear_refusal(&error);
    else if (choice % 16 == 0)
        require_sound_heights(world, choice);
    world_release(world);
    buffer_free(&text);
    return 0;
}
