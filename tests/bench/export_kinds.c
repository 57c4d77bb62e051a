/* Two workers against one, for each kind of export. The world needs no preparation. */
#include "bench/support/processes.h"
#include "bench/support/report.h"

#define SQUARE(width) "--center 0,0 --spacing 4 --width " #width
#define TILES "--layer terrarium --center 0,0 --spacing 4 --width 2200"

static const struct {
    const char *name, *file, *flags;
} KINDS[] = {
    {"PNG", "region.png", SQUARE(3500)},
    {"r16", "region.r16", SQUARE(3500)},
    {"f32", "region.f32", SQUARE(3500)},
    {"GeoTIFF", "region.tif", SQUARE(3500)},
    {"COG", "region.tif", SQUARE(3500) " --layout cog"},
    {"tar", "tiles.tar", TILES},
    {"MBTiles", "tiles.mbtiles", TILES},
    {"PMTiles", "tiles.pmtiles", TILES},
    {"a folder", "tiles/", TILES},
    {"a site", "site/", "--site --center 0,0 --spacing 4 --width 1500"},
    {"a kit", "kit.zip", "--engine unity " SQUARE(2049)},
    {"WebP", "region.webp", "--layer relief " SQUARE(1000)},
    {"GeoJSON", "region.geojson", "--layer contours " SQUARE(1000)},
    {"GLB", "region.glb", "--layer mesh " SQUARE(1000)},
    {"OBJ", "region.obj", "--layer mesh " SQUARE(1000)},
};

TEST(export_kinds) {
    for (size_t kind = 0; kind < COUNT_OF(KINDS); kind++) {
        const char *file = KINDS[kind].file, *flags = KINDS[kind].flags;
        double gains[3];
        for (size_t i = 0; i < COUNT_OF(gains); i++)
            gains[i] = export_world("volcano", file, flags, 1).seconds /
                       export_world("volcano", file, flags, 2).seconds;
        report_rounds(test_format("%s: rate of two workers against one", KINDS[kind].name), gains,
                      COUNT_OF(gains), AT_LEAST, 1.8, "of `volcano`");
    }
}
