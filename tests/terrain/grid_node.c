#include "support/worlds.h"

#include <png.h>
#include <sys/stat.h>

enum { COLUMNS = 11, ROWS = 7 };

/* One sample a metre, with the first at the origin. */
static World *world_of(const char *file, const char *keys) {
    return test_world(test_format("{'type': 'grid', 'file': '%s', 'extent': [0, %d, %d, 0]%s}",
                                  file, 1 - ROWS, COLUMNS - 1, keys));
}

static const char *error_of(const char *file, const char *keys) {
    return test_world_error(test_format("{'type': 'grid', 'file': '%s'%s}", file, keys));
}

typedef struct {
    int type, depth;
    bool interlaced, transparency;
} PngKind;

static unsigned sample_of(PngKind kind, int column, int row, int channel) {
    return (unsigned)hash_combine(column * 100 + row, channel) % (1u << kind.depth);
}

static png_color palette_entry(unsigned index) {
    return (png_color){index * 7 % 256, 255 - index, index * 31 % 256};
}

/* With transparency, the colour of the first pixel is clear, or each index has its own alpha. */
static void describe_png(png_structp png, png_infop info, PngKind kind) {
    png_color palette[256];
    png_byte alphas[256];
    for (unsigned i = 0; i < 256; i++) {
        palette[i] = palette_entry(i);
        alphas[i] = i * 85 % 256;
    }
    png_color_16 clear = {0, sample_of(kind, 0, 0, 0), sample_of(kind, 0, 0, 1),
                          sample_of(kind, 0, 0, 2), sample_of(kind, 0, 0, 0)};
    bool indexed = kind.type == PNG_COLOR_TYPE_PALETTE;
    if (indexed)
        png_set_PLTE(png, info, palette, 1 << kind.depth);
    if (kind.transparency)
        png_set_tRNS(png, info, indexed ? alphas : NULL, indexed ? 1 << kind.depth : 0, &clear);
    png_set_gAMA(png, info, 0.7);
}

/* With more than COLUMNS or ROWS, the pixels stop early. */
static void write_png(const char *name, PngKind kind, uint32_t columns, uint32_t rows) {
    FILE *file = fopen(test_format("%s/%s", test_folder(), name), "wb");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, columns, rows, kind.depth, kind.type, kind.interlaced, 0, 0);
    describe_png(png, info, kind);
    png_write_info(png, info);
    png_set_packing(png);
    png_byte pixels[ROWS][COLUMNS * 8], *starts[ROWS];
    for (int row = 0; row < ROWS; row++) {
        png_byte *next = starts[row] = pixels[row];
        for (int i = 0, channels = png_get_channels(png, info); i < COLUMNS * channels; i++) {
            unsigned sample = sample_of(kind, i / channels, row, i % channels);
            if (kind.depth == 16)
                *next++ = sample >> 8;
            *next++ = sample & 255;
        }
    }
    if (columns <= COLUMNS && rows <= ROWS) {
        png_write_image(png, starts);
        png_write_end(png, info);
    } else {
        png_write_chunk(png, (png_const_bytep) "IDAT", pixels[0], 8);
    }
    png_destroy_write_struct(&png, &info);
    fclose(file);
}

/* For a range of 100 to 900, and -50 outside. */
static double height_of(PngKind kind, int column, int row) {
    double most = (1 << kind.depth) - 1, rgb[3], alpha = 1;
    bool coloured = kind.type & PNG_COLOR_MASK_COLOR, like_first = true;
    for (int i = 0; i < 3; i++) {
        rgb[i] = sample_of(kind, column, row, coloured ? i : 0) / most;
        like_first &= rgb[i] == sample_of(kind, 0, 0, coloured ? i : 0) / most;
    }
    if (kind.type == PNG_COLOR_TYPE_PALETTE) {
        unsigned index = sample_of(kind, column, row, 0);
        png_color colour = palette_entry(index);
        rgb[0] = colour.red / 255.0, rgb[1] = colour.green / 255.0, rgb[2] = colour.blue / 255.0;
        alpha = kind.transparency ? index * 85 % 256 / 255.0 : 1;
    } else if (kind.type & PNG_COLOR_MASK_ALPHA) {
        alpha = sample_of(kind, column, row, coloured ? 3 : 1) / most;
    } else if (kind.transparency && like_first) {
        alpha = 0;
    }
    double luma = 0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2];
    return (100 + 800 * luma) * alpha - 50 * (1 - alpha);
}

TEST(every_kind_of_png_is_read) {
    static const PngKind KINDS[] = {
        {PNG_COLOR_TYPE_GRAY, .depth = 1},        {PNG_COLOR_TYPE_GRAY, .depth = 2},
        {PNG_COLOR_TYPE_GRAY, .depth = 4},        {PNG_COLOR_TYPE_GRAY, .depth = 8},
        {PNG_COLOR_TYPE_GRAY, .depth = 16},       {PNG_COLOR_TYPE_PALETTE, .depth = 1},
        {PNG_COLOR_TYPE_PALETTE, .depth = 2},     {PNG_COLOR_TYPE_PALETTE, .depth = 4},
        {PNG_COLOR_TYPE_PALETTE, .depth = 8},     {PNG_COLOR_TYPE_RGB, .depth = 8},
        {PNG_COLOR_TYPE_RGB, .depth = 16},        {PNG_COLOR_TYPE_GRAY_ALPHA, .depth = 8},
        {PNG_COLOR_TYPE_GRAY_ALPHA, .depth = 16}, {PNG_COLOR_TYPE_RGB_ALPHA, .depth = 8},
        {PNG_COLOR_TYPE_RGB_ALPHA, .depth = 16}};
    for (size_t k = 0; k < 4 * COUNT_OF(KINDS); k++) {
        PngKind kind = KINDS[k / 4];
        kind.interlaced = k & 1;
        kind.transparency = k & 2 && !(kind.type & PNG_COLOR_MASK_ALPHA);
        write_png("map.png", kind, COLUMNS, ROWS);
        const World *world = world_of("map.png", ", 'range': [100, 900], 'outside': -50");
        for (int i = 0; i < COLUMNS * ROWS; i++) {
            int column = i % COLUMNS, row = i / COLUMNS;
            float height = test_height_at(world, 1, column, -row);
            EXPECT(fabs(height - height_of(kind, column, row)) < 2e-4,
                   "kind %zu has %g at %d, %d, not %g", k, height, column, row,
                   height_of(kind, column, row));
        }
    }
}

TEST(an_interlaced_png_may_be_too_small_for_some_passes) {
    PngKind kind = {PNG_COLOR_TYPE_GRAY, 8, true, false};
    write_png("map.png", kind, 2, 3);
    const World *world = world_of("map.png", ", 'range': [100, 900]");
    for (int row = 0; row < 3; row++)
        ck_assert_float_eq_tol(test_height_at(world, 1, COLUMNS - 1, -3 * row),
                               height_of(kind, 1, row), 2e-4);
}

TEST(terrarium_and_terrain_rgb_are_decoded) {
    PngKind kind = {PNG_COLOR_TYPE_RGB, .depth = 8};
    write_png("map.png", kind, COLUMNS, ROWS);
    const World *terrarium = world_of("map.png", ", 'encoding': 'terrarium'");
    const World *terrain_rgb = world_of("map.png", ", 'encoding': 'terrain-rgb'");
    for (int i = 0; i < ROWS; i++) {
        double r = sample_of(kind, i, i, 0), g = sample_of(kind, i, i, 1);
        double b = sample_of(kind, i, i, 2);
        ck_assert_float_eq_tol(test_height_at(terrarium, 1, i, -i), 256 * r + g + b / 256 - 32768,
                               0.002);
        ck_assert_float_eq_tol(test_height_at(terrain_rgb, 1, i, -i),
                               (65536 * r + 256 * g + b) / 10 - 10000, 0.1);
    }
}

TEST(raw_files_are_little_endian_with_holes_filled) {
    test_write_file("map.r16", (uint8_t[]){0, 0, 255, 255, 1, 2, 9, 0}, 8);
    const World *r16 = world_of("map.r16", ", 'range': [0, 65535], 'nodata': 9, 'outside': 4");
    ck_assert_float_eq(test_height_at(r16, 1, COLUMNS - 1, 0), 65535);
    ck_assert_float_eq(test_height_at(r16, 1, 0, 1 - ROWS), 513);
    ck_assert_float_eq(test_height_at(r16, 1, COLUMNS - 1, 1 - ROWS), 4);

    test_write_file("map.bin", (float[]){NAN, -INFINITY, -3.4e38f, -9999, 12.5f, 1}, 24);
    const World *f32 =
        world_of("map.bin", ", 'encoding': 'f32', 'rows': 2, 'nodata': -9999, 'outside': 4");
    for (int i = 0; i < 3; i++)
        ck_assert_float_eq(test_height_at(f32, 1, 5 * i, 0), 4);
    ck_assert_float_eq(test_height_at(f32, 1, 0, 1 - ROWS), 4);
    ck_assert_float_eq(test_height_at(f32, 1, 5, 1 - ROWS), 12.5f);
    ck_assert(f32->range[0] == 1 && f32->range[1] == 13);
}

static const float *write_noise(int columns, int rows) {
    uint64_t random = 3;
    float *values = test_memory((size_t)columns * rows, sizeof *values);
    for (int i = 0; i < columns * rows; i++)
        values[i] = (float)random_between(&random, -100, 300);
    test_write_file("map.f32", values, (size_t)columns * rows * sizeof *values);
    return values;
}

TEST(heights_between_samples_follow_the_bilinear_rule) {
    const float *h = write_noise(COLUMNS, ROWS);
    const World *vertices = world_of("map.f32", ", 'columns': 11, 'outside': 7");
    const World *centres = test_world("{'type': 'grid', 'file': 'map.f32', 'columns': 11, "
                                      "'grid': 'center', 'extent': [-0.5, -6.5, 10.5, 0.5]}");
    uint64_t random = 1;
    for (int n = 0; n < 500; n++) {
        double x = random_between(&random, 0, COLUMNS - 1),
               y = random_between(&random, 0, ROWS - 1);
        double fx = x - floor(x), fy = y - floor(y);
        const float *corner = h + (int)y * COLUMNS + (int)x;
        double a = corner[0] * (1 - fy) + corner[COLUMNS] * fy;
        double b = corner[1] * (1 - fy) + corner[COLUMNS + 1] * fy;
        EXPECT(fabs(test_height_at(vertices, 1, x, -y) - (a * (1 - fx) + b * fx)) < 1e-4 &&
                   fabs(test_height_at(centres, 1, x, -y) - (a * (1 - fx) + b * fx)) < 1e-4,
               "another height at %g, %g", x, y);
    }
    ck_assert_float_eq(test_height_at(vertices, 1, -0.01, -1), 7);
    ck_assert_float_eq(test_height_at(vertices, 1, 1, -6.01), 7);
    ck_assert_float_eq_tol(test_height_at(centres, 1, -0.4, 0.4), h[0], 1e-4);
}

TEST(a_map_of_the_whole_world_joins_at_the_antimeridian) {
    const float *h = write_noise(8, 8);
    const World *world =
        test_world("{'type': 'grid', 'file': 'map.f32', 'grid': 'center', "
                   "'extent': [-20037508.34, -20037508.34, 20037508.34, 20037508.34]}");
    ck_assert_float_eq_tol(test_height_at(world, 1, WORLD_METRES / 2, WORLD_METRES / 2),
                           (h[0] + h[7]) / 2, 1e-4);
    for (int zoom = 0; zoom < 4; zoom++)
        expect_one_rule(world, 1, (TileAddress){zoom, 0, 0});
}

TEST(fine_detail_fades_into_the_mean) {
    enum { SIDE = 301 };
    const float *h = write_noise(SIDE, SIDE);
    double mean = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        mean += h[i] / (double)(SIDE * SIDE);
    const World *world = test_world("{'type': 'grid', 'file': 'map.f32'}");
    Position middle = position_from_metres(0, 0);
    Samples point = samples_at_points(&middle, 1);
    ck_assert_float_eq_tol(*test_heights(world, 1, 1e5 / 300, point), h[SIDE * SIDE / 2], 1e-4);
    ck_assert_float_eq_tol(*test_heights(world, 1, 1e4, point), mean, 15);
    ck_assert_float_eq_tol(*test_heights(world, 1, 1e6, point), mean, 0.001);
    for (int zoom = 4; zoom < 18; zoom++)
        expect_one_rule(world, 1, test_tile_at(middle, zoom));
}

TEST(feather_takes_the_edges_to_the_height_outside) {
    const float *h = write_noise(COLUMNS, ROWS);
    const World *world = world_of("map.f32", ", 'columns': 11, 'outside': 7, 'feather': 2");
    ck_assert_float_eq_tol(test_height_at(world, 1, 0, -3), 7, 1e-4);
    ck_assert_float_eq_tol(test_height_at(world, 1, 1, -3), (7 + h[3 * COLUMNS + 1]) / 2, 1e-4);
    ck_assert_float_eq_tol(test_height_at(world, 1, 2, -3), h[3 * COLUMNS + 2], 1e-4);
}

TEST(the_fingerprint_follows_the_content_of_the_file) {
    test_write_text("map.r16", "aabbccdd");
    const World *first = world_of("map.r16", ""), *same = world_of("map.r16", "");
    test_write_text("map.r16", "aabbccde");
    ck_assert_str_eq(first->fingerprint, same->fingerprint);
    ck_assert_str_ne(first->fingerprint, world_of("map.r16", "")->fingerprint);
}

TEST(a_file_is_found_only_under_the_folder_of_its_recipe) {
    ck_assert_int_eq(mkdir(test_format("%s/maps", test_folder()), 0700), 0);
    const char *path = test_write_text("maps/a.r16", "aabbccdd");
    const char *recipe = test_json("{'format': 1, 'height': {'type': 'grid', 'file': 'a.r16'}}");
    Error error;
    World *world = world_load(test_write_text("maps/world.json", recipe), &error);
    EXPECT_OK(world, error);
    world_release(world);
    ck_assert(!world_parse(recipe, strlen(recipe), NULL, &error));
    EXPECT_CONTAINS(error.message, "$.height.file: this recipe may read no files");
    EXPECT_CONTAINS(error_of(path, ""), "in or under the recipe's folder");
    EXPECT_CONTAINS(error_of("maps/../maps/a.r16", ""), "in or under the recipe's folder");
    EXPECT_CONTAINS(error_of("maps", ""), "is not an ordinary file");
    EXPECT_CONTAINS(error_of("b.png", ""), "$.height.file: \"b.png\": cannot be opened");
}

TEST(a_wrong_file_is_refused_with_the_cause) {
    write_png("grey.png", (PngKind){PNG_COLOR_TYPE_GRAY, .depth = 8}, COLUMNS, ROWS);
    write_png("line.png", (PngKind){PNG_COLOR_TYPE_GRAY, .depth = 8}, COLUMNS, 1);
    test_write_text("odd.r16", "aabbcc");
    test_write_text("empty.r16", "");
    test_write_text("photo.jpg", "\xff\xd8\xff\xe0 and so on");
    EXPECT_CONTAINS(error_of("odd.r16", ""), "6 bytes are not 1 x 1 samples of 2 bytes");
    EXPECT_CONTAINS(error_of("odd.r16", ", 'rows': 9"), "set columns and rows");
    EXPECT_CONTAINS(error_of("empty.r16", ""), "its 0 bytes");
    EXPECT_CONTAINS(error_of("photo.jpg", ""), "is a damaged JPEG");
    test_write_text("dem.nc", "CDF and so on");
    test_write_text("N46E007.hgt", "PK\3\4 and so on");
    EXPECT_CONTAINS(error_of("dem.nc", ""), "gdal_translate");
    EXPECT_CONTAINS(error_of("N46E007.hgt", ""), "unpack it");
    EXPECT_CONTAINS(error_of("line.png", ""), "needs 2 each way");
    EXPECT_CONTAINS(error_of("grey.png", ", 'encoding': 'r16'"), "is a PNG");
    EXPECT_CONTAINS(error_of("grey.png", ", 'encoding': 'terrarium'"), "needs RGB");
    EXPECT_CONTAINS(error_of("grey.png", ", 'columns': 4"), "$.height.columns: does not apply");
    EXPECT_CONTAINS(error_of("grey.png", ", 'extent': [5, 0, 1, 9]"), "[west, south, east, north]");
}

TEST(a_png_cut_short_or_damaged_is_refused) {
    write_png("whole.png", (PngKind){PNG_COLOR_TYPE_PALETTE, 4, true, true}, COLUMNS, ROWS);
    Error error;
    Buffer file = {0};
    EXPECT_OK(buffer_read_file(&file, test_format("%s/whole.png", test_folder()), 9999, &error),
              error);
    enum { SIGNATURE = 8, END_CHUNK = 12 };
    for (size_t size = SIGNATURE; size < file.size - END_CHUNK; size++) {
        test_write_file("cut.png", file.data, size);
        EXPECT_CONTAINS(error_of("cut.png", ""), "is a damaged PNG: the file is cut short");
    }
    file.data[file.size - END_CHUNK - 12] ^= 1;
    test_write_file("cut.png", file.data, file.size);
    EXPECT_CONTAINS(error_of("cut.png", ""), "is a damaged PNG");
    buffer_free(&file);
}

TEST(sizes_are_limited_before_decoding_and_across_a_recipe) {
    PngKind kind = {PNG_COLOR_TYPE_GRAY, .depth = 1};
    write_png("wide.png", kind, 900000, 2);
    write_png("large.png", kind, 16000, 16000);
    EXPECT_CONTAINS(error_of("wide.png", ""), "900000 x 2 samples; the limit is 16385 a side");
    EXPECT_CONTAINS(error_of("large.png", ""), "this recipe has 512 MB left");
    write_noise(600, 600);
    EXPECT_CONTAINS(test_world_error("{'type': 'add', 'inputs': [{'type': 'grid', 'file': "
                                     "'map.f32'}, {'type': 'grid', 'file': 'large.png'}]}"),
                    "this recipe has 510 MB left");
}
