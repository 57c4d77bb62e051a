/* /find and `reliefd find`. terrain/landform_shapes.c measures the places themselves. */
#include "base/mercator.h"
#include "support/daemon.h"
#include "support/worlds.h"

typedef struct {
    double longitude, latitude, height;
    const char *landform, *climate;
    int zoom;
} Found;

static json_t *features_of(Response response) {
    ck_assert_str_eq(response_header(response, "Content-Type"), "application/geo+json");
    json_t *collection = response_json(response);
    ck_assert_str_eq(json_string_value(json_object_get(collection, "type")), "FeatureCollection");
    EXPECT(json_is_array(json_object_get(collection, "features")), "%s", response.body);
    return json_object_get(collection, "features");
}

static Found found_at(json_t *features, size_t index) {
    Found found;
    const char *type, *shape;
    json_error_t error;
    EXPECT(json_unpack_ex(json_array_get(features, index), &error, JSON_STRICT,
                          "{s:s, s:{s:s, s:[ff]}, s:{s:s, s:i, s:f, s:s}}", "type", &type,
                          "geometry", "type", &shape, "coordinates", &found.longitude,
                          &found.latitude, "properties", "landform", &found.landform, "zoom",
                          &found.zoom, "height", &found.height, "climate", &found.climate) == 0,
           "feature %zu: %s", index, error.text);
    ck_assert_str_eq(type, "Feature");
    ck_assert_str_eq(shape, "Point");
    return found;
}

static void expect_height_agrees(const Daemon *daemon, const char *world, Found found) {
    json_t *ground = response_json(
        http_get(daemon, "/height/%s?lon=%.8f&lat=%.8f", world, found.longitude, found.latitude));
    ck_assert_str_eq(json_string_value(json_object_get(ground, "landform")), found.landform);
    ck_assert_double_eq_tol(json_number_value(json_object_get(ground, "height")), found.height,
                            0.1);
    if (found.height > 0)
        ck_assert_str_eq(json_string_value(json_object_get(ground, "climate")), found.climate);
}

static double kilometres_between(Found a, Found b) {
    const double radians = M_PI / 180, north = a.latitude * radians, south = b.latitude * radians;
    return EARTH_RADIUS / 1000 *
           acos(sin(north) * sin(south) +
                cos(north) * cos(south) * cos((a.longitude - b.longitude) * radians));
}

/* One test, since the planet takes a second to prepare. */
TEST(places_on_the_planet_are_as_asked) {
    Daemon daemon = daemon_start("");
    json_t *each = features_of(http_get(&daemon, "/find/planet"));
    ck_assert_uint_eq(json_array_size(each), 12);
    for (size_t i = 0; i < 12; i++) {
        Found found = found_at(each, i);
        expect_height_agrees(&daemon, "planet", found);
        bool is_small = !strcmp(found.landform, "beach") || !strcmp(found.landform, "cliff");
        EXPECT(is_small ? found.zoom >= 14 && found.zoom <= 17
                        : found.zoom >= 6 && found.zoom <= 15,
               "%s has zoom %d", found.landform, found.zoom);
    }

    json_t *canyons = features_of(http_get(&daemon, "/find/planet?landform=canyon&count=12"));
    ck_assert_uint_eq(json_array_size(canyons), 12);
    for (size_t i = 0; i < 12; i++) {
        ck_assert_str_eq(found_at(canyons, i).landform, "canyon");
        for (size_t j = 0; j < i; j++)
            ck_assert_double_ge(kilometres_between(found_at(canyons, i), found_at(canyons, j)),
                                149);
    }

    static const char *const CLIMATES[][3] = {
        {"hills", "Cfb", "Cfb"}, {"beach", "a", "A"}, {"dunes", "BW", "BW"}, {"fjord", "E", "E"}};
    for (size_t i = 0; i < COUNT_OF(CLIMATES); i++) {
        json_t *some = features_of(http_get(&daemon, "/find/planet?count=2&landform=%s&climate=%s",
                                            CLIMATES[i][0], CLIMATES[i][1]));
        ck_assert_uint_eq(json_array_size(some), 2);
        for (size_t j = 0; j < 2; j++) {
            Found found = found_at(some, j);
            EXPECT(strstr(found.climate, CLIMATES[i][2]) == found.climate, "%s", found.climate);
            expect_height_agrees(&daemon, "planet", found);
        }
    }
    ck_assert_uint_eq(
        json_array_size(features_of(http_get(&daemon, "/find/planet?landform=dunes&climate=Af"))),
        0);
    daemon_stop(&daemon);
}

TEST(the_command_prints_what_the_route_gives_with_any_kernel) {
    Daemon daemon = daemon_start("--threads 3");
    Response response = http_get(&daemon, "/find/isle?seed=7&count=9");
    json_t *features = features_of(response);
    ck_assert_uint_eq(json_array_size(features), 9);
    /* Each landform comes once before any comes again. */
    ck_assert_str_ne(found_at(features, 0).landform, found_at(features, 1).landform);
    CommandResult printed = test_command(
        "RELIEFD_SIMD=scalar %s find conf/worlds/isle.json --seed 7 --count 9", reliefd_path());
    ck_assert_int_eq(printed.status, 0);
    ck_assert_str_eq(printed.output, response.body);
    ck_assert_str_ne(http_get_ok(&daemon, "/find/isle?seed=8&count=9").body, response.body);
    ck_assert_uint_eq(json_array_size(features_of(http_get(&daemon, "/find/isle?landform=fjord"))),
                      0);
    daemon_stop(&daemon);
}

static const char ISLAND[] =
    "{'type': 'landscape', 'size': 9000, 'cells': 32, 'only': 'alpine', 'input': {'type': 'add', "
    "'inputs': [-90, {'type': 'quev', 'centers': [{'height': 1500, 'zoom': 2000}]}]}}";

TEST(places_follow_the_nodes_above_a_landscape) {
    Daemon daemon = daemon_start(ALLOW_COSTLY);
    const struct {
        const char *before, *after;
        double x; /* where the island then is; NAN if it is buried */
    } CASES[] = {
        {"", "", 0},
        {"{'type': 'add', 'inputs': [20, ", "]}", 0},
        {"{'type': 'warp', 'x': -500000, 'y': 0, 'input': ", "}", 500000},
        {"{'type': 'warp', 'y': 0, 'x': {'type': 'add', 'inputs': [90000, {'type': 'perlin', "
         "'scale': 900, 'tiling': 9000, 'octaves': 1}]}, 'input': ",
         "}", -90450},
        {"{'type': 'max', 'inputs': [9000, ", "]}", NAN},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *world =
            inline_world(test_format("%s%s%s", CASES[i].before, ISLAND, CASES[i].after));
        json_t *peaks = features_of(http_get(&daemon, "/find/%s?landform=alpine&count=1", world));
        ck_assert_uint_eq(json_array_size(peaks), !isnan(CASES[i].x));
        if (isnan(CASES[i].x))
            continue;
        expect_height_agrees(&daemon, world, found_at(peaks, 0));
        ck_assert_double_eq_tol(metres_from_longitude(found_at(peaks, 0).longitude), CASES[i].x,
                                4000);
    }
    daemon_stop(&daemon);
}

TEST(bad_queries_name_their_cause) {
    static const char *const REFUSALS[][3] = {
        {"isle", "landform=fiord", "fjord"},
        {"isle", "climate=Cx", "Koppen class"},
        {"isle", "climate=", "Koppen class"},
        {"isle", "climate=sea", "Koppen class"},
        {"isle", "count=0", "50"},
        {"isle", "count=51", "50"},
        {"isle", "landfrom=hills", "landform"},
        {"hills", "count=1", "no landforms"},
    };
    Daemon daemon = daemon_start("");
    for (size_t i = 0; i < COUNT_OF(REFUSALS); i++) {
        const char *const *refusal = REFUSALS[i];
        expect_http_error(http_get(&daemon, "/find/%s?%s", refusal[0], refusal[1]), 400,
                          refusal[2]);
        CommandResult printed =
            test_command("%s find %s --%s", reliefd_path(), refusal[0], refusal[1]);
        ck_assert_int_eq(printed.status, 2);
        EXPECT_CONTAINS(printed.output, refusal[2]);
    }
    /* A landscape that only steers another node makes none of the ground. */
    const char *masked =
        inline_world(test_format("{'type': 'blend', 'inputs': [0, 1], 'mask': %s}", ISLAND));
    expect_http_error(http_get(&daemon, "/find/%s", masked), 400, "no landforms");
    expect_http_error(http_get(&daemon, "/find/nowhere"), 404, "nowhere");
    EXPECT_CONTAINS(test_command("%s find", reliefd_path()).output, "needs a world");
    EXPECT_CONTAINS(test_command("%s find isle >/dev/full; true", reliefd_path()).output,
                    "cannot write");
    daemon_stop(&daemon);
}
