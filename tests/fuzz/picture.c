/* A JPEG or a WebP, with its EXIF data: as a picture to trace, and as a heightmap. */
#include "terrain/grid/picture.h"
#include "fuzz/support/fuzz.h"

enum { MOST_PIXELS = 1 << 16 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Picture picture;
    Error error;
    if (picture_decode(data, size, MOST_PIXELS, &picture, &error)) {
        REQUIRE(picture.width * picture.height <= MOST_PIXELS, "%d x %d", picture.width,
                picture.height);
        fuzz_grid("\"grid\": \"center\"", data, size);
    } else {
        require_clear_refusal(&error);
    }
    picture_free(&picture);
    return 0;
}
