/* Files that GDAL wrote, against GDAL's own reading of them. */
#include "base/mercator.h"
#include "support/exports.h"
#include "support/worlds.h"
#include "terrain/grid/facts.h"
#include "terrain/grid/projection.h"
#include "terrain/sphere.h"

enum { SIDE = 40, PROBES = 9, HOLE = 77, OUTSIDE = -500 };

/* Rough, so that a reading a hundredth of a pixel off is wrong. The first probe is the hole. */
static int sample_at(int column, int row) {
    return column + row == 0 ? HOLE : 100 + (int)(hash_combine(column, row) % 150);
}

static void write_source(void) {
    Buffer text = {0};
    buffer_printf(&text, "ncols %d\nnrows %d\nxllcorner 7\nyllcorner 46\ncellsize 0.025\n", SIDE,
                  SIDE);
    for (int i = 0; i < SIDE * SIDE; i++)
        buffer_printf(&text, "%d%c", sample_at(i % SIDE, i / SIDE), (i + 1) % SIDE ? ' ' : '\n');
    test_write_text("source.asc", (char *)text.data);
    buffer_free(&text);
}

static World *sphere_of(const char *file, const char *keys) {
    return test_recipe(test_format("{'format': 1, 'geometry': 'sphere', 'height': {'type': 'grid', "
                                   "'file': '%s', 'outside': %d%s}}",
                                   file, OUTSIDE, keys));
}

static float height_at(const World *world, double longitude, double latitude) {
    return test_height_at(world, 1, metres_from_longitude(longitude),
                          metres_from_latitude(latitude));
}

/* The middles of the corner pixels, of those half-way between them, and of one in the centre. */
static MapPoint probe(int index) {
    static const double PLACES[] = {0.5, 17.5, SIDE - 0.5};
    return (MapPoint){PLACES[index % 3], PLACES[index / 3]};
}

/* Lines of longitude and latitude, where GDAL says that the probes lie. */
static const char *locate_probes(const char *file) {
    const char *pixels = "";
    for (int i = 0; i < PROBES; i++)
        pixels = test_format("%s%g %g\n", pixels, probe(i).x, probe(i).y);
    test_write_text("pixels", pixels);
    return shell_ok("gdaltransform -t_srs EPSG:4326 -output_xy %s <pixels", file);
}

typedef struct {
    const char *file, *options;
    double scale, offset; /* from GDAL's value to metres; a scale of 0 is 1 */
    bool has_hole;
    const char *keys;
} Variety;

static const World *expect_as_gdal_reads(Variety variety, const char *places) {
    test_write_text("places", places);
    char *values =
        (char *)shell_ok("gdallocationinfo -wgs84 -valonly -b 1 %s <places", variety.file);
    const World *world = sphere_of(variety.file, variety.keys ? variety.keys : "");
    char *next = (char *)places;
    for (int i = 0; i < PROBES; i++) {
        double longitude = strtod(next, &next), latitude = strtod(next, &next);
        double value = strtod(values, &values);
        EXPECT(value != 0, "GDAL read nothing from %s", variety.options);
        double expected = i == 0 && variety.has_hole
                              ? OUTSIDE
                              : value * (variety.scale ? variety.scale : 1) + variety.offset;
        float height = height_at(world, longitude, latitude);
        EXPECT(fabs(height - expected) < 0.15, "%s gives %g at %.7f, %.7f, and not %g",
               variety.options, height, longitude, latitude, expected);
    }
    return world;
}

static void translate(Variety variety) {
    const char *source = strstr(variety.options, "mask") ? "holed.asc" : "source.asc";
    shell_ok("gdal_translate -q -a_srs EPSG:4326 %s %s %s", variety.options, source, variety.file);
}

#define TILES "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=32"

TEST(every_way_to_store_samples_in_a_geotiff) {
    static const Variety VARIETIES[] = {
        {.options = "-ot Byte -co COMPRESS=PACKBITS -co BLOCKYSIZE=7"},
        {.options =
             "-ot Int16 -scale 0 1 -300 -299 -co ENDIANNESS=BIG -co COMPRESS=LZW -co PREDICTOR=2"},
        {.options = "-ot UInt16 -co NBITS=11 " TILES},
        {.options = "-ot UInt16 -a_scale 0.5 -a_offset -20 -co COMPRESS=LZMA",
         .scale = 0.5,
         .offset = -20},
        {.options = "-ot Int32 -a_nodata 77 -co COMPRESS=ZSTD -co BIGTIFF=YES", .has_hole = true},
        {.options = "-ot UInt32 -co COMPRESS=LERC -b 1 -b 1 -co INTERLEAVE=PIXEL"},
        {.options = "-ot Int64 -b 1 -b 1 -co INTERLEAVE=BAND " TILES},
        {.options = "-ot Float32 -scale 0 10 0 1 -a_nodata 7.7 -co COMPRESS=DEFLATE -co "
                    "PREDICTOR=3 " TILES,
         .has_hole = true},
        {.options = "-ot Float32 -co NBITS=16", .has_hole = true, .keys = ", 'nodata': 77"},
        {.options = "-ot Float64 -of COG -co BLOCKSIZE=16"},
        {.options = "-ot Byte -a_nodata none -mask mask,1 --config GDAL_TIFF_INTERNAL_MASK YES",
         .has_hole = true},
        {.options = "-ot Byte -a_nodata none -b 1 -b mask -co ALPHA=YES", .has_hole = true},
        {.options = "-ot Byte -b 1 -b 1 -b 1 -co COMPRESS=JPEG -co PHOTOMETRIC=YCBCR",
         .scale = 1000.0 / 255},
        {.options = "-ot Byte", .scale = 2, .offset = 10, .keys = ", 'range': [10, 520]"},
        {.options = "-a_srs EPSG:4269+6360", .scale = 1200.0 / 3937},
        {.options = "-a_srs EPSG:4269+8228 -co GEOTIFF_VERSION=1.0", .scale = 0.3048},
        {.options = "", .scale = 0.3048, .keys = ", 'unit': 'ft'"},
    };
    write_source();
    translate((Variety){"plain.tif", .options = ""});
    shell_ok("sed '5a NODATA_value %d' source.asc >holed.asc", HOLE);
    const char *places = locate_probes("plain.tif");
    for (size_t i = 0; i < COUNT_OF(VARIETIES); i++) {
        Variety variety = VARIETIES[i];
        variety.file = test_format("%zu.tif", i);
        translate(variety);
        expect_as_gdal_reads(variety, places);
    }
}

TEST(every_way_to_place_a_file) {
    static const Variety VARIETIES[] = {
        {"point.tif", .options = "-mo AREA_OR_POINT=Point"},
        {"southern_row_first.tif", .options = "-a_ullr -72 -29 -71 -28"},
        {"dateline.tif", .options = "-a_ullr 179.5 61 180.5 60"},
        {"mercator.tif", .options = "-a_srs EPSG:3857 -a_ullr -900000 8000000 -800000 7950000"},
        {"utm.tif", .options = "-a_srs EPSG:32632 -a_ullr 300000 5200000 300400 5199600"},
        {"wide.tif",
         .options =
             "-a_srs EPSG:25833 -a_ullr -100000 7950000 1100000 6450000 -mo AREA_OR_POINT=Point"},
        {"south.tif", .options = "-a_srs EPSG:32760 -a_ullr 700000 8200000 900000 8000000"},
        {"degrees.asc", .options = "-of AAIGrid -ot Float32 -a_nodata 77", .has_hole = true},
        {"utm.asc",
         .options = "-of AAIGrid -a_srs EPSG:32719 -a_ullr 300000 6800000 312000 6792000"},
        {"mercator.asc", .options = "-of AAIGrid -a_srs EPSG:3857 -a_ullr 0 4000 4000 0"},
    };
    write_source();
    for (size_t i = 0; i < COUNT_OF(VARIETIES); i++) {
        translate(VARIETIES[i]);
        const World *world = expect_as_gdal_reads(VARIETIES[i], locate_probes(VARIETIES[i].file));
        EXPECT(world->recipe.warnings.count == 0, "%s", world->recipe.warnings.messages[0]);
        GridFacts facts = grid_facts(world->height);
        Position corner = {facts.east, CLAMP(facts.north, 0, WORLD_UNITS - 1)};
        for (int zoom = 1; zoom < 18; zoom += 4) {
            expect_one_rule(world, 1, test_tile_at(facts.middle, zoom));
            expect_one_rule(world, 1, test_tile_at((Position){wrap_x(corner.x), corner.y}, zoom));
        }
        ck_assert_float_eq(
            test_height_at(world, 1, metres_east(facts.east) + 10, metres_north(facts.middle.y)),
            OUTSIDE);
    }
}

/* A virtual raster gives what gdal_translate has no option for. */
static void translate_described(const char *file, const char *place, const char *band) {
    test_write_text(
        "source.vrt",
        test_format("<VRTDataset rasterXSize='40' rasterYSize='40'>%s"
                    "<VRTRasterBand dataType='Int16'>%s<SimpleSource><SourceFilename>"
                    "source.asc</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>",
                    place, band));
    shell_ok("gdal_translate -q source.vrt %s", file);
}

TEST(a_rotated_geotiff_whose_band_is_in_feet) {
    write_source();
    translate_described(
        "turned.tif", "<SRS>EPSG:26910</SRS><GeoTransform>5e5, 24, 18, 5e6, 18, -24</GeoTransform>",
        "<UnitType>ft</UnitType>");
    expect_as_gdal_reads((Variety){"turned.tif", "turned", .scale = 0.3048},
                         locate_probes("turned.tif"));
}

TEST(an_srtm_tile_is_placed_by_its_name) {
    write_source();
    shell_ok(
        "gdal_translate -q -of SRTMHGT -ot Int16 -outsize 1201 1201 -scale 0 1 -300 -299 -a_srs "
        "EPSG:4326 -a_ullr -72.000416666667 -27.999583333333 -70.999583333333 -29.000416666667 "
        "source.asc S29W072.hgt");
    const World *world = expect_as_gdal_reads(
        (Variety){"S29W072.hgt", .options = "hgt"},
        "-72 -28\n-71 -28\n-72 -29\n-71 -29\n-71.5 -28.5\n-71.975 -28\n-71.9758333333 -28\n"
        "-71.3 -28.025\n-71.3 -28.0241666667\n");
    double spacing[2];
    GridFacts facts = grid_facts(world->height);
    grid_sample_spacing(world->height, facts.middle.y, spacing);
    ck_assert_double_eq_tol(spacing[0], WORLD_METRES / 360 / 1200, 1e-6);
    ck_assert_double_eq_tol(spacing[1], spacing[0] / cos(28.5 * M_PI / 180), 1e-6);
    ck_assert_double_eq(facts.step, 1);
}

TEST(a_jpeg_and_a_webp_are_grey_heightmaps) {
    static const Variety VARIETIES[] = {
        {"map.jpg", .options = "-ot Byte -of JPEG"},
        {"map.webp", .options = "-ot Byte -of WEBP -b 1 -b 1 -b 1 -co LOSSLESS=YES"}};
    write_source();
    for (size_t i = 0; i < COUNT_OF(VARIETIES); i++) {
        Variety variety = VARIETIES[i];
        variety.keys =
            ", 'range': [0, 510], 'crs': 'EPSG:4326', 'extent': [7, 46, 8, 47], 'grid': 'center'";
        variety.scale = 2;
        translate(variety);
        const World *world = expect_as_gdal_reads(variety, locate_probes(variety.file));
        ck_assert_double_eq_tol(grid_facts(world->height).step, 2, 1e-3);
    }
}

TEST(another_system_gets_a_command_that_works) {
    write_source();
    translate((Variety){"\"it's.tif\"",
                        .options = "-a_srs EPSG:2056 -a_ullr 2600000 1204000 2604000 1200000"});
    CommandResult refusal =
        shell("reliefd check %s",
              test_write_text(
                  "world.json",
                  "{\"format\": 1, \"height\": {\"type\": \"grid\", \"file\": \"it's.tif\"}}"));
    expect_failure(refusal, 1, "is placed by EPSG:2056");
    shell_ok("%s", strstr(refusal.output, "gdalwarp"));
    shell_ok("mv it*-4326.tif warped.tif");
    float height = height_at(sphere_of("warped.tif", ""), 7.465, 46.969);
    ck_assert(height >= 100 && height <= 250);

    translate((Variety){"old.asc",
                        .options = "-of AAIGrid -a_srs EPSG:26710 -a_ullr 5e5 5004000 504000 5e6"});
    EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'old.asc'}"), "gdalwarp");
}

TEST(each_utm_code_has_the_zone_that_gdal_gives_it) {
    int known = 0;
    for (int code = 2000; code < 33000; code++) {
        Projection projection = projection_from_epsg(code);
        if (projection.kind != PROJECTION_UTM)
            continue;
        known++;
        /* The first and the last of each run of codes. */
        if (projection_from_epsg(code - 1).kind && projection_from_epsg(code + 1).kind &&
            abs(projection_from_epsg(code + 1).zone - projection_from_epsg(code - 1).zone) == 2)
            continue;
        EXPECT_CONTAINS(shell_ok("gdalsrsinfo -o proj4 EPSG:%d", code),
                        test_format("+proj=utm +zone=%d %s", abs(projection.zone),
                                    projection.zone < 0 ? "+south" : "+"));
    }
    ck_assert_int_gt(known, 120);
}

TEST(a_grid_of_the_whole_globe_has_its_poles_and_joins_at_the_antimeridian) {
    write_source();
    translate((Variety){"globe.tif", .options = "-a_ullr -180 90 179.99999999 -90"});
    const World *world = sphere_of("globe.tif", "");
    ck_assert_float_eq_tol(height_at(world, 180, 2.25),
                           (sample_at(0, 19) + sample_at(39, 19)) / 2.0, 1e-3);
    for (int pole = 0; pole < 2; pole++) {
        Position position = {position_from_metres(metres_from_longitude(4.5), 0).x,
                             sphere_row(pole ? -M_PI / 2 : M_PI / 2)};
        /* Near a pole, even samples far apart on the map are close together on the ground. */
        float height = *test_heights(world, 1, 1e7, samples_at_points(&position, 1));
        ck_assert_float_eq_tol(height, sample_at(20, pole ? SIDE - 1 : 0), 1e-3);
    }
    for (int zoom = 0; zoom < 4; zoom++)
        expect_one_rule(world, 1, (TileAddress){zoom, 0, 0});
}

TEST(a_claim_of_a_huge_size_is_refused) {
    shell_ok("gdal_create -q -outsize 16000 16000 -ot Float32 -co SPARSE_OK=YES -co TILED=YES "
             "large.tif");
    shell_ok("gdal_create -q -outsize 9 9 -ot Float32 -co SPARSE_OK=YES -co TILED=YES -co "
             "BLOCKXSIZE=8192 -co BLOCKYSIZE=8192 tile.tif");
    test_write_text("large.asc", "ncols 9000 nrows 9000 xllcorner 0 yllcorner 0 cellsize 1 5 5 5");
    EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'large.tif'}"), "512 MB left");
    EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'tile.tif'}"), "huge tiles");
    EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'large.asc'}"), "cut short");
}

TEST(a_geotiff_cut_short_is_refused) {
    write_source();
    translate((Variety){"whole.tif", .options = "-ot Byte -co COMPRESS=DEFLATE " TILES});
    Bytes whole = read_output("whole.tif");
    for (size_t size = 8; size < whole.size; size += 37) {
        test_write_file("cut.tif", whole.bytes, size);
        EXPECT_CONTAINS(test_world_error("{'type': 'grid', 'file': 'cut.tif'}"),
                        "is a damaged TIFF");
    }
}
