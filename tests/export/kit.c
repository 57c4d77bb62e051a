/* Kits, as unzip and libpng read them. */
#include "base/mercator.h"
#include "support/exports.h"
#include "support/images.h"
#include "support/worlds.h"

#define RIVER_VALLEY "continents --center 73.998,4.24 --spacing 8 --width 257"

static const char *const COVERS[] = {"rock", "soil", "grass", "forest", "sand", "snow", "water"};

typedef struct {
    const char *folder, *printed;
    json_t *json;
    int width, height;
    double spacing, low, high;
    Image heights, water;
} Kit;

static Image read_png(const char *folder, const char *name) {
    Bytes file = read_output(test_format("%s/%s.png", folder, name));
    return decode_png(file.bytes, file.size);
}

static double number_at(const json_t *object, const char *key) {
    const json_t *number = json_object_get(object, key);
    EXPECT(json_is_number(number), "%s is no number", key);
    return json_number_value(number);
}

/* `heights` stays empty where the engine takes height.r16. */
static Kit open_kit(const char *folder) {
    Kit kit = {.folder = folder};
    shell_ok("unzip -q %s.zip -d %s", folder, folder);
    kit.json = read_output_json(test_format("%s/kit.json", folder));
    kit.width = (int)number_at(kit.json, "width");
    kit.height = (int)number_at(kit.json, "height");
    kit.spacing = number_at(kit.json, "spacing");
    kit.low = json_element(kit.json, "range", 0);
    kit.high = json_element(kit.json, "range", 1);
    kit.water = read_png(folder, "water");
    if (shell("test -e %s/height.png", folder).status == 0)
        kit.heights = read_png(folder, "height");
    return kit;
}

static Kit make_kit(const char *folder, const char *arguments) {
    const char *printed = shell_ok("reliefd export %s -o %s.zip", arguments, folder);
    Kit kit = open_kit(folder);
    kit.printed = printed;
    return kit;
}

static double metres_at(const Kit *kit, const Image *image, int column, int row) {
    ck_assert(column >= 0 && row >= 0 && column < kit->width && row < kit->height);
    uint32_t code = image_code(image, (size_t)row * kit->width + column);
    return kit->low + code * (kit->high - kit->low) / 65535;
}

static double bilinear_at(const Kit *kit, const Image *image, double x, double z) {
    int column = MIN((int)(x / kit->spacing), kit->width - 2);
    int row = MIN((int)(z / kit->spacing), kit->height - 2);
    double east = x / kit->spacing - column, south = z / kit->spacing - row, sum = 0;
    for (int corner = 0; corner < 4; corner++)
        sum += metres_at(kit, image, column + corner % 2, row + corner / 2) *
               (corner % 2 ? east : 1 - east) * (corner / 2 ? south : 1 - south);
    return sum;
}

/* Returns the number of items. */
static size_t expect_items_on_dry_ground(const Kit *kit) {
    char *rest = (char *)read_output(test_format("%s/items.csv", kit->folder)).bytes;
    ck_assert_str_eq(strsep(&rest, "\n"), "kind,x,y,z,rotation,scale");
    size_t count = 0;
    for (char *line; *(line = strsep(&rest, "\n")); count++) {
        char *at = strchr(line, ',');
        double x = strtod(at + 1, &at), y = strtod(at + 1, &at), z = strtod(at + 1, &at);
        EXPECT(fabs(y - bilinear_at(kit, &kit->heights, x, z)) < 0.002, "%s is off the ground",
               line);
        EXPECT(bilinear_at(kit, &kit->water, x, z) < kit->low + 1e-6, "%s is by water", line);
    }
    ck_assert_uint_eq(count, (size_t)number_at(kit->json, "items"));
    return count;
}

static void expect_weights_sum_to_255(const Kit *kit) {
    Image weights[COUNT_OF(COVERS)];
    for (size_t i = 0; i < COUNT_OF(COVERS); i++) {
        weights[i] = read_png(kit->folder, test_format("cover_%s", COVERS[i]));
        ck_assert(weights[i].width == kit->width && weights[i].height == kit->height &&
                  weights[i].channels == 1 && weights[i].depth == 8);
    }
    for (size_t at = 0; at < (size_t)kit->width * kit->height; at++) {
        uint32_t sum = 0;
        for (size_t i = 0; i < COUNT_OF(COVERS); i++)
            sum += weights[i].bytes[at];
        EXPECT(sum == 255, "the weights of sample %zu add up to %u", at, sum);
    }
}

static void expect_same_pixels(Image actual, Image expected, const char *what) {
    size_t size = (size_t)actual.width * actual.height * actual.channels * actual.depth / 8;
    ck_assert(actual.width == expected.width && actual.height == expected.height);
    expect_same_bytes((Bytes){actual.bytes, size}, (Bytes){expected.bytes, size}, what);
}

TEST(a_kits_rasters_are_the_layers_of_its_region) {
    /* 600 x 200 samples are two bands, each painted in two steps. */
    const char *region = "continents --center 73.998,4.24 --spacing 8 --width 600 --height 200";
    Kit kit = make_kit("kit", region);
    shell_ok("set -e; export='reliefd export %s --grid vertex'\n"
             "$export -o height.png --water bed --range %.17g,%.17g; $export -o depth.f32 --layer "
             "depth\n"
             "$export -o imagery.png --layer imagery\n"
             "$export -o cover_forest.png --layer cover --channels forest",
             region, kit.low, kit.high);
    static const char *const NAMES[] = {"height", "imagery", "cover_forest"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        expect_same_pixels(read_png("kit", NAMES[i]), read_png(".", NAMES[i]), NAMES[i]);
    expect_weights_sum_to_255(&kit);

    const float *depths = (const float *)read_output("depth.f32").bytes;
    uint32_t least = UINT16_MAX, most = 0;
    size_t wet = 0;
    for (int at = 0; at < 600 * 200; at++) {
        uint32_t ground = image_code(&kit.heights, at), water = image_code(&kit.water, at);
        double step = (kit.high - kit.low) / 65535;
        EXPECT(depths[at] > 0 ? fabs(((double)water - ground) * step - depths[at]) < 1.1 * step
                              : !water,
               "the water of sample %d is wrong", at);
        wet += depths[at] > 0;
        least = MIN(least, ground);
        most = MAX(most, MAX(ground, water));
    }
    ck_assert(wet > 100 && least == 0 && most == UINT16_MAX);
}

TEST(a_kit_of_open_sea_has_room_for_its_surface) {
    test_write_text("sea.json", test_json("{'format': 1, 'height': -40}"));
    Kit kit = make_kit("kit", "sea.json --width 9");
    ck_assert(kit.low == -40 && kit.high == 0);
    ck_assert(image_code(&kit.heights, 40) == 0 && image_code(&kit.water, 40) == UINT16_MAX);
    ck_assert_uint_eq(image_code((Image[]){read_png("kit", "cover_water")}, 40), 255);
}

TEST(items_stand_on_the_kits_own_heightmap_and_out_of_the_water) {
    Kit valley = make_kit("valley", RIVER_VALLEY);
    ck_assert_uint_gt(expect_items_on_dry_ground(&valley), 1000);
    /* Here one step of the 16 bits is 30 cm. */
    Kit coarse = make_kit("coarse", RIVER_VALLEY " --range -11000,9000");
    ck_assert_uint_gt(expect_items_on_dry_ground(&coarse), 1000);
}

/* The items of dry, level ground are exactly the layer's. */
TEST(items_are_those_of_the_layer_and_their_kind_stays_text) {
    test_write_text("plain.json", test_json("{'format': 1, 'height': 50, 'items': [{'kind': "
                                            "'=a,\\'b\\'', 'spacing': 40, 'scale': [1, 2]}]}"));
    const char *region = "plain.json --extent 1000,2000,2200,2300 --width 601";
    Kit kit = make_kit("kit", region);
    shell_ok("reliefd export %s -o items.geojson --layer items", region);
    json_t *features = json_object_get(read_output_json("items.geojson"), "features"), *feature;
    ck_assert_uint_gt(json_array_size(features), 100);
    ck_assert_uint_eq(json_array_size(features), (size_t)number_at(kit.json, "items"));
    const char *csv = (const char *)read_output("kit/items.csv").bytes,
               *cell = "\n\"'=a,\"\"b\"\"\",";
    size_t i;
    json_array_foreach(features, i, feature) {
        json_t *place = json_object_get(feature, "geometry");
        json_t *properties = json_object_get(feature, "properties");
        const double expected[] = {
            metres_from_longitude(json_element(place, "coordinates", 0)) - 1000, 50,
            2300 - metres_from_latitude(json_element(place, "coordinates", 1)),
            number_at(properties, "rotation"), number_at(properties, "scale")};
        bool found = false;
        for (char *at = strstr(csv, cell); at && !found; at = strstr(at, cell)) {
            at += strlen(cell) - 1;
            found = true;
            for (size_t k = 0; k < COUNT_OF(expected); k++)
                found &= fabs(strtod(at + 1, &at) - expected[k]) < 0.02;
        }
        EXPECT(found, "the kit lacks item %zu", i);
    }
}

TEST(items_fill_a_kit_across_the_antimeridian_and_near_a_pole) {
    test_write_text("ball.json", test_json("{'format': 1, 'geometry': 'sphere', 'height': 50, "
                                           "'items': [{'kind': 'a', 'spacing': 10}]}"));
    static const char *const CENTERS[] = {"0,0", "180,0", "-180,70", "20,-88"};
    double counts[COUNT_OF(CENTERS)];
    for (size_t i = 0; i < COUNT_OF(CENTERS); i++) {
        Kit kit = make_kit(test_format("%zu", i),
                           test_format("ball.json --width 127 --center %s", CENTERS[i]));
        counts[i] = (double)expect_items_on_dry_ground(&kit);
        ck_assert_double_gt(counts[i], 1000);
        ck_assert_double_eq_tol(counts[i] / counts[0], 1, 0.05);
    }
}

static size_t expect_points_inside(const Kit *kit, const json_t *points, double *off_ground) {
    size_t i;
    json_t *point;
    json_array_foreach(points, i, point) {
        double x = json_number_value(json_array_get(point, 0));
        double z = json_number_value(json_array_get(point, 2));
        ck_assert(x >= 0 && z >= 0 && MAX(x, z) <= (kit->width - 1) * kit->spacing);
        *off_ground += fabs(json_number_value(json_array_get(point, 1)) -
                            bilinear_at(kit, &kit->heights, x, z));
    }
    return json_array_size(points);
}

TEST(rivers_and_lakes_lie_on_the_kits_ground) {
    Kit kit = make_kit("kit", RIVER_VALLEY);
    json_t *water = read_output_json("kit/rivers.json"), *entry;
    static const char *const LISTS[][3] = {{"rivers", "points", "width"},
                                           {"lakes", "outline", "level"}};
    for (size_t list = 0; list < COUNT_OF(LISTS); list++) {
        size_t i, count = 0;
        double off_ground = 0;
        json_array_foreach(json_object_get(water, LISTS[list][0]), i, entry) {
            ck_assert_double_gt(number_at(entry, LISTS[list][2]), 0);
            count +=
                expect_points_inside(&kit, json_object_get(entry, LISTS[list][1]), &off_ground);
        }
        EXPECT(count > 20 && off_ground / count < 10, "%zu points of %s are %g m off on average",
               count, LISTS[list][0], off_ground / count);
    }
}

static double ring_area(const json_t *ring) {
    json_t *point;
    double twice = 0;
    size_t i;
    json_array_foreach(ring, i, point) {
        json_t *next = json_array_get(ring, (i + 1) % json_array_size(ring));
        twice += json_number_value(json_array_get(point, 0)) *
                     json_number_value(json_array_get(next, 2)) -
                 json_number_value(json_array_get(point, 2)) *
                     json_number_value(json_array_get(next, 0));
    }
    return fabs(twice) / 2;
}

/* Without its islands, since one that is cut becomes part of an outline. */
static double lake_area(const char *folder) {
    json_t *lakes =
               json_object_get(read_output_json(test_format("%s/rivers.json", folder)), "lakes"),
           *lake, *island;
    double area = 0;
    size_t i, k;
    json_array_foreach(lakes, i, lake) {
        area += ring_area(json_object_get(lake, "outline"));
        json_array_foreach(json_object_get(lake, "islands"), k, island) {
            area -= ring_area(island);
        }
    }
    return area;
}

/* The wider kit is traced in blocks, and their edges run through the lake. */
TEST(a_lake_that_is_cut_into_blocks_keeps_its_area) {
    const char *region = "continents --center 73.998,4.24 --spacing 2 --height 500 --width";
    make_kit("whole", test_format("%s 1025", region));
    make_kit("cut", test_format("%s 1027", region));
    ck_assert_double_gt(lake_area("whole"), 100000);
    ck_assert_double_eq_tol(lake_area("cut"), lake_area("whole"), 10);
    ck_assert_str_eq(shell_ok("grep -c outline whole/rivers.json cut/rivers.json"),
                     "whole/rivers.json:1\ncut/rivers.json:4\n");
}

static void expect_shared_edge(const Kit *first, const Kit *second, bool to_the_south) {
    static const char *const NAMES[] = {"height", "water", "imagery", "cover_rock", "cover_grass"};
    size_t side = (size_t)first->width;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Image a = read_png(first->folder, NAMES[i]), b = read_png(second->folder, NAMES[i]);
        for (size_t at = 0; at < side; at++)
            EXPECT(to_the_south ? image_code(&a, (side - 1) * side + at) == image_code(&b, at)
                                : image_code(&a, at * side + side - 1) == image_code(&b, at * side),
                   "%s of %s differs at %zu", NAMES[i], second->folder, at);
    }
    ck_assert_double_eq(first->spacing, second->spacing);
}

TEST(kits_side_by_side_share_their_edge_samples) {
    test_write_text("sphere.json",
                    test_json("{'format': 1, 'geometry': 'sphere', 'height': {'type': 'perlin', "
                              "'scale': 400, 'tiling': 3000}}"));
    const char *sphere = "sphere.json --center 179.99,70 --spacing 10 --width 127 --range -500,500";
    Kit first = make_kit("first", sphere);
    Kit east = make_kit("east", test_format("%s --shift 1,0", sphere));
    Kit south = make_kit("south", test_format("%s --shift 0,1", sphere));
    expect_shared_edge(&first, &east, false);
    expect_shared_edge(&first, &south, true);
    ck_assert_uint_ne(image_code(&first.heights, 0), image_code(&east.heights, 0));

    /* By their centres, 1260 m apart. */
    const char *flat = "peaks --spacing 10 --width 127 --range -6000,6000 --center";
    Kit west = make_kit("flat", test_format("%s 3.5,46.5", flat));
    east = make_kit("next", test_format("%s %.13f,46.5", flat, 3.5 + longitude_from_metres(1260)));
    expect_shared_edge(&west, &east, false);
}

/* The longitude of the highest ground on a parallel, whatever the planet's heights are. */
static double highest_longitude(const Daemon *daemon, int latitude) {
    Response row =
        http_get_ok(daemon, "/export/planet/height.f32?crs=4326&bbox=-180,%g,180,%g&width=360",
                    latitude - 0.5, latitude + 0.5);
    float heights[360];
    ck_assert_uint_eq(row.size, sizeof heights);
    memcpy(heights, row.body, sizeof heights);
    int best = 0;
    for (int i = 0; i < 360; i++)
        best = heights[i] > heights[best] ? i : best;
    return best - 179.5;
}

/* Rise over run, a sample to each side. */
static double steepness_at(const Kit *kit, int column, int row) {
    const Image *heights = &kit->heights;
    return hypot(metres_at(kit, heights, column + 1, row) -
                     metres_at(kit, heights, column - 1, row),
                 metres_at(kit, heights, column, row + 1) -
                     metres_at(kit, heights, column, row - 1)) /
           (2 * kit->spacing);
}

/* /height takes its slope a metre to each side, at full detail. A kit of that detail must agree at
 * each point. The usual kit fades the finest bumps, and must agree at the median. */
TEST(on_the_planet_a_kits_slopes_are_those_of_points) {
    enum { MIDDLE = 64, APART = 20, ACROSS = 7 };
    static const double ROUNDING = 0.0005; /* of a slope between float heights */
    static const char *const DETAILS[] = {"full", "auto"};
    Daemon daemon = daemon_start("");
    for (int latitude = 0; latitude <= 70; latitude += 70) {
        double longitude = highest_longitude(&daemon, latitude), degree = WORLD_METRES / 360;
        Kit kits[COUNT_OF(DETAILS)];
        for (size_t i = 0; i < COUNT_OF(DETAILS); i++) {
            const char *folder = test_format("%s%d", DETAILS[i], latitude);
            save_response(
                test_format("%s.zip", folder),
                http_get_ok(&daemon,
                            "/export/planet/kit.zip?center=%g,%d&spacing=1&width=129&detail=%s",
                            longitude, latitude, DETAILS[i]));
            kits[i] = open_kit(folder);
        }
        double of_points = 0, difference = 0;
        int too_steep = 0, too_gentle = 0;
        for (int i = 0; i < ACROSS * ACROSS; i++) {
            int east = (i % ACROSS - ACROSS / 2) * APART, south = (i / ACROSS - ACROSS / 2) * APART;
            json_t *point =
                response_json(http_get_ok(&daemon, "/height/planet?water=bed&lon=%.10f&lat=%.10f",
                                          longitude + east / (degree * cos(latitude * M_PI / 180)),
                                          latitude - south / degree));
            double expected = tan(number_at(point, "slope") * M_PI / 180);
            of_points += expected;
            difference += fabs(steepness_at(&kits[0], MIDDLE + east, MIDDLE + south) - expected);
            double usual = steepness_at(&kits[1], MIDDLE + east, MIDDLE + south);
            too_steep += usual > 1.15 * expected + ROUNDING;
            too_gentle += usual < 0.85 * expected - ROUNDING;
        }
        EXPECT(difference < 0.02 * of_points + ACROSS * ACROSS * ROUNDING,
               "at latitude %d, slopes that add up to %g are off by %g", latitude, of_points,
               difference);
        EXPECT(MAX(too_steep, too_gentle) < ACROSS * ACROSS / 2,
               "at latitude %d, %d slopes are too steep and %d too gentle", latitude, too_steep,
               too_gentle);
    }
    daemon_stop(&daemon);
}

static double import_number(const Kit *kit, const char *key, size_t index) {
    return json_element(json_object_get(kit->json, "import"), key, index);
}

TEST(each_engines_numbers_give_back_the_heights) {
    const char *region = "peaks --spacing 5 --range 200,3272 --seed 7 --engine";
    Kit unreal = make_kit("unreal", test_format("%s unreal --width 253", region));
    /* A height in centimetres is Z + (value - 32768) / 128 x Scale Z. */
    double z = import_number(&unreal, "location", 2), scale = import_number(&unreal, "scale", 2);
    ck_assert_double_eq_tol(z - 32768.0 / 128 * scale, 20000, 1e-6);
    ck_assert_double_eq_tol(z + 32767.0 / 128 * scale, 327200, 1e-6);
    ck_assert_double_eq(import_number(&unreal, "scale", 0), 500);
    json_t *numbers = json_object_get(unreal.json, "import");
    ck_assert_double_eq(number_at(numbers, "section_size") *
                            sqrt(number_at(numbers, "sections_per_component")) *
                            import_number(&unreal, "number_of_components", 0),
                        252);

    Kit unity = make_kit("unity", test_format("%s unity --width 65", region));
    const double size[] = {320, 3072, 320}, position[] = {0, 200, -320};
    for (size_t axis = 0; axis < 3; axis++)
        ck_assert(import_number(&unity, "terrain_size", axis) == size[axis] &&
                  import_number(&unity, "position", axis) == position[axis]);
    shell_ok("reliefd export peaks --spacing 5 --range 200,3272 --seed 7 --width 65 --grid vertex "
             "--water bed "
             "-o a.r16 && cmp a.r16 unity/height.r16");

    Kit godot = make_kit("godot", test_format("%s godot --width 256", region));
    ck_assert(import_number(&godot, "r16_range", 1) == 3272 &&
              import_number(&godot, "r16_size", 0) == 256);
    ck_assert_double_eq(number_at(json_object_get(godot.json, "import"), "vertex_spacing"), 5);
    ck_assert_uint_eq(read_output("godot/height.r16").size, 256 * 256 * 2);
    ck_assert_str_eq(json_string_value(json_object_get(godot.json, "seed")), "7");
    ck_assert(json_is_object(json_object_get(godot.json, "recipe")));
}

TEST(a_kit_warns_of_what_its_engine_will_not_take) {
    static const char *const CASES[][2] = {
        {"--engine unreal --width 100", "Unreal will pad or crop 100 x 100"},
        {"--engine unity --width 64", "Unity does not take 64 x 64"},
        {"--engine unity --width 33 --spacing 4000", "clamps a terrain's side to 100000 m"},
        {"--engine unity --width 33 --range -6000,6000", "clamps a terrain's height to 10000 m"},
        {"--engine godot --width 65", "pad 65 x 65"},
        {"--engine godot --width 64 --spacing 0.2", "spacing to 0.25-100 m"},
        {"--engine godot --width 64 --spacing 101", "spacing to 0.25-100 m"},
        {"--width 33 --range -2,-1", "cut off at the range"},
        {"--width 33 --spacing 1000", "items of the kind \"tree\" are left out"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Kit kit = make_kit(test_format("%zu", i), test_format("peaks %s", CASES[i][0]));
        EXPECT_CONTAINS(kit.printed, CASES[i][1]);
        json_t *first = json_array_get(json_object_get(kit.json, "warnings"), 0);
        EXPECT(first && strstr(kit.printed, json_string_value(first)), "case %zu", i);
    }
    static const char *const FITTING[] = {"unreal", "unreal --width 8129 --height 255 --spacing 1",
                                          "unity", "godot", "blender"};
    test_write_text("plain.json", test_json("{'format': 1, 'height': 50}"));
    for (size_t i = 0; i < COUNT_OF(FITTING); i++) {
        const char *printed =
            shell_ok("reliefd export plain.json -o a.zip --dry-run --engine %s", FITTING[i]);
        EXPECT(!strstr(printed, "warning") && strstr(printed, "about"), "%s", printed);
    }
}

TEST(the_daemon_gives_the_same_kit_and_its_warnings) {
    make_kit("kit", "peaks --engine unity --width 34 --range -6000,6000");
    Daemon daemon = daemon_start("");
    Response response =
        http_get_ok(&daemon, "/export/peaks/kit.zip?engine=unity&width=34&range=-6000,6000");
    expect_same_bytes(bytes_of(response), read_output("kit.zip"), "the daemon's kit");
    ck_assert_str_eq(response_header(response, "Content-Type"), "application/zip");
    EXPECT_CONTAINS(response_header(response, "Content-Disposition"), "peaks-kit.zip");
    EXPECT_CONTAINS(response.headers, "X-Warning: Unity does not take 34 x 34");
    EXPECT_CONTAINS(response.headers, "X-Warning: Unity clamps a terrain's height");

    static const struct {
        const char *target;
        int status;
        const char *part;
    } CASES[] = {
        {"kit.zip?engine=unreel", 400, "did you mean \"unreal\""},
        {"kit.zip?grid=center", 400, "vertex grid"},
        {"kit.zip?buffer=1", 400, "share its edge"},
        {"kit.zip?shard=0/2", 400, "made whole"},
        {"kit.zip?water=surface", 400, "beds"},
        {"kit.zip?crs=4326", 400, "in metres"},
        {"kit.zip?bbox=0,0,1,2&width=9&height=9", 400, "square cells"},
        {"kit.zip?width=16386&height=2", 413, "16385 a side"},
        {"kit.tar", 404, "ask for kit.zip"},
        {"height.png?tiles=0/0/0&engine=unity", 400, "unknown parameter \"engine\""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_http_error(http_get(&daemon, "/export/peaks/%s", CASES[i].target), CASES[i].status,
                          CASES[i].part);
    daemon_stop(&daemon);
}
