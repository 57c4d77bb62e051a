/* Elevation files whose samples are unlikely to be heights in metres. */
#include "support/exports.h"
#include "support/worlds.h"

static const char *warning_of(const char *file, const char *keys) {
    return test_recipe(test_format("{'format': 1, 'geometry': 'sphere', 'height': {'type': 'grid', "
                                   "'file': '%s', 'extent': [0, 0, 9000, 9000]%s}}",
                                   file, keys))
        ->recipe.warnings.messages[0];
}

static void write_ascii(const char *samples) {
    test_write_text(
        "map.asc",
        test_format("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n%s\n", samples));
}

static void write_tiff(const char *samples, const char *options) {
    write_ascii(samples);
    shell_ok("gdal_translate -q %s map.asc map.tif", options);
}

TEST(an_undeclared_mark_for_holes_is_doubted) {
    test_write_file("map.f32", (float[]){-9999, 100, 200, 1300}, 16);
    EXPECT_CONTAINS(warning_of("map.f32", ""), "set \"nodata\": -9999");
    EXPECT_CONTAINS(warning_of("map.f32", ", 'unit': 'ft'"), "set \"nodata\": -9999");
    ck_assert_str_eq(warning_of("map.f32", ", 'nodata': -9999"), "");

    write_tiff("100 -32768 200 1300", "-ot Int16");
    EXPECT_CONTAINS(warning_of("map.asc", ""), "set \"nodata\": -32768");
    EXPECT_CONTAINS(warning_of("map.tif", ""), "set \"nodata\": -32768");
    write_tiff("1000 2000 13000 65535", "-ot UInt16 -a_scale 0.1");
    EXPECT_CONTAINS(warning_of("map.tif", ""), "set \"nodata\": 65535");
    ck_assert_str_eq(warning_of("map.tif", ", 'range': [0, 100]"), "");
}

TEST(a_trench_that_reaches_a_mark_is_not_doubted) {
    write_ascii("-9999 -9500 -8000 -7000");
    ck_assert_str_eq(warning_of("map.asc", ""), "");
}

TEST(a_terrain_editor_s_tiff_is_doubted_until_it_has_a_range_or_a_unit) {
    static const char *const FILES[][2] = {{"0 0.25 0.5 0.875", "-ot Float32"},
                                           {"0 20000 40000 60000", "-ot UInt16"}};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        write_tiff(FILES[i][0], FILES[i][1]);
        EXPECT_CONTAINS(warning_of("map.tif", ""), "for a heightmap set \"range\"");
        ck_assert_str_eq(warning_of("map.tif", ", 'range': [0, 900]"), "");
        ck_assert_str_eq(warning_of("map.tif", ", 'unit': 'm'"), "");
    }
}

TEST(a_tiff_with_a_palette_is_doubted) {
    test_write_text("map.vrt", "<VRTDataset rasterXSize='2' rasterYSize='2'>"
                               "<VRTRasterBand dataType='Byte'><ColorInterp>Palette</ColorInterp>"
                               "<ColorTable><Entry c1='0' c2='90' c3='0' c4='255'/></ColorTable>"
                               "</VRTRasterBand></VRTDataset>");
    shell_ok("gdal_translate -q map.vrt map.tif");
    EXPECT_CONTAINS(warning_of("map.tif", ""), "has a palette");
}

TEST(an_empty_file_is_named_as_the_cause) {
    test_write_text("map.tif", "");
    EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'map.tif'}"), "is empty");
}
