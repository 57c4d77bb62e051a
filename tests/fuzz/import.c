/* The tracer. The first byte picks the kind and the second the width. Each other byte is a pixel,
 * with 3 bits of red, 3 of green and 2 of blue. The decoders have targets of their own. */
#include "import/import.h"
#include "fuzz/support/fuzz.h"

#include <png.h>

enum { MOST_PIXELS = 8192, LEAST_WIDTH = 16 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static uint8_t pixels[MOST_PIXELS][3], file[8 * MOST_PIXELS];
    if (size < 2 + 4 * LEAST_WIDTH + 64 || size > MOST_PIXELS)
        return 0;
    for (size_t i = 2; i < size; i++)
        memcpy(pixels[i - 2],
               (uint8_t[]){(uint8_t)((data[i] >> 5) * 255 / 7),
                           (uint8_t)((data[i] >> 2 & 7) * 255 / 7), (uint8_t)((data[i] & 3) * 85)},
               3);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = LEAST_WIDTH + data[1] % 64,
                       .format = PNG_FORMAT_RGB};
    image.height = (png_uint_32)(size - 2) / image.width;
    size_t length = sizeof file;
    REQUIRE(png_image_write_to_memory(&image, file, &length, 0, pixels, 0, NULL), "%s",
            image.message);

    static const double WIDTHS[] = {1000, 5e4, 3e6, 2e7};
    ImportOptions options = {
        data[0] % 4, {data[0] & 16 ? 180 : 0, data[0] & 32 ? -80 : 42}, WIDTHS[data[0] >> 2 & 3]};
    Buffer recipe = {0};
    Error error = {0};
    if (import_picture(file, length, &options, &recipe, &(Warnings){0}, &error)) {
        World *world = world_parse(recipe.data, recipe.size, NULL, &error);
        REQUIRE(world && recipe.size <= MAX_IMPORTED_RECIPE_BYTES, "%s: %s", error.message,
                (char *)recipe.data);
        world_release(world);
    } else {
        require_clear_refusal(&error);
    }
    buffer_free(&recipe);
    return 0;
}
