/* Stands in for src/terrain/grid/codecs, so that a static cross build needs none of their
 * libraries. */
#include "terrain/grid/heightmap_readers.h"
#include "terrain/grid/picture_codecs.h"

bool picture_read_jpeg(PictureReading *reading) {
    return FAIL(reading->error, ERROR_SYSTEM, "this build has no libjpeg");
}

bool picture_read_webp(PictureReading *reading) {
    return FAIL(reading->error, ERROR_SYSTEM, "this build has no libwebp");
}

bool heightmap_read_tiff(const HeightmapReading *reading) {
    return FAIL(reading->error, ERROR_SYSTEM, "this build has no libtiff");
}
