#include "base/buffer.h"
#include "support/globe.h"

#define SQUARE "[[-10, -10], [10, -10], [10, 10], [-10, 10]]"
#define HEIGHT CHANNEL_COUNT

static World *sketch(const char *keys) {
    return test_sphere(test_format("{'type': 'sketch', %s}", keys));
}

/* Along a parallel, between two longitudes. */
static double mean_along(const World *world, Channel channel, double west, double east,
                         double latitude) {
    double sum = 0;
    for (int i = 0; i < 50; i++)
        sum += test_value_at(world, channel, west + (east - west) * i / 49, latitude);
    return sum / 50;
}

/* The latitude at which the square's north coast crosses a meridian. */
static double north_coast(const World *world, double longitude) {
    int hundredths = 700;
    while (test_value_at(world, HEIGHT, longitude, hundredths / 100.0) > 0)
        hundredths += 2;
    return hundredths / 100.0;
}

TEST(a_straight_stroke_becomes_a_natural_coast_near_it_with_a_shelf) {
    const World *rough = sketch("'coasts': [" SQUARE "]"),
                *exact = sketch("'roughness': 0, 'coasts': [" SQUARE "]");
    double squares = 0;
    for (int longitude = -8; longitude <= 8; longitude++) {
        squares += pow(north_coast(rough, longitude) - 10, 2) / 17;
        ck_assert_double_eq_tol(north_coast(exact, longitude), 10, 0.12);
    }
    EXPECT(sqrt(squares) > 0.1 && sqrt(squares) < 0.7, "the coast strays by %.2f degrees",
           sqrt(squares));
    double shelf = mean_along(exact, HEIGHT, -8, 8, 10.12),
           slope = mean_along(exact, HEIGHT, -8, 8, 13);
    EXPECT(shelf < 0 && shelf > -200 && slope < -2000, "shelf %.0f, slope %.0f", shelf, slope);
    ck_assert(mean_along(exact, HEIGHT, -3, 3, 0) > 2 * mean_along(exact, HEIGHT, -3, 3, 9.7));
    ck_assert_float_eq_tol(test_value_at(exact, HEIGHT, 180, 70), -4000, 600);
}

TEST(ranges_uplands_and_lakes_are_where_and_as_high_as_drawn) {
    const World *world =
        sketch("'coasts': [" SQUARE "], 'lakes': [[[-8, -8], [-3, -8], [-3, -4], [-8, -4]]],"
               "'uplands': [{'path': [[2, -8], [8, -8], [8, -3], [2, -3]], 'height': 1500}],"
               "'ranges': [{'path': [[-7, 5], [7, 5]], 'height': 4000, 'width': 300000}]");
    double crest = 0, foothills = mean_along(world, HEIGHT, -5, 5, 3.3),
           plain = mean_along(world, HEIGHT, -5, 5, -0.5);
    for (int west = -5; west < 5; west += 2)
        for (int row = 0; row <= 10; row++)
            crest = MAX(crest, mean_along(world, HEIGHT, west, west + 1, 4 + row * 0.2));
    EXPECT(crest > 3000 && crest < 5000 && foothills > 1.3 * plain && foothills < 1500 &&
               plain < 500,
           "crest %.0f, foothills %.0f, plain %.0f", crest, foothills, plain);
    ck_assert(mean_along(world, CHANNEL_OROGENY, -5, 5, 5) > 0.5 &&
              mean_along(world, CHANNEL_OROGENY, -5, 5, -1) < 0.01);
    ck_assert_double_eq_tol(mean_along(world, HEIGHT, 4, 6, -5.5), 1500, 300);

    float level = test_value_at(world, HEIGHT, -5.5, -6);
    ck_assert(level > 0 && test_value_at(world, CHANNEL_DEPTH, -5.5, -6) > 20);
    int wet = 0;
    for (int step = 0; step < 400; step++) {
        double longitude = -5.5 + step * 0.01;
        float height = test_value_at(world, HEIGHT, longitude, -6);
        bool in_lake = test_value_at(world, CHANNEL_WATER, longitude, -6) > 0;
        EXPECT(in_lake ? fabsf(height - level) < 0.01 : height > level - 0.01 || step > wet + 8,
               "%.2f m at %.2f by a lake at %.2f m", height, longitude, level);
        wet += in_lake;
    }
    ck_assert(wet > 170 && wet < 330);
    for (int zoom = 0; zoom <= MAX_ZOOM; zoom += 2)
        expect_one_rule(world, 1,
                        test_tile_at(zoom % 4 ? test_place(-3, -6) : test_place(0.1, 5), zoom));
}

/* The example of the Encoded Polyline Algorithm Format. */
TEST(a_polyline_means_the_same_as_its_pairs) {
    const World *text = sketch("'coasts': ['_p~iF~ps|U_ulLnnqC_mqNvxq`@']");
    const World *pairs =
        sketch("'coasts': [[[-120.2, 38.5], [-120.95, 40.7], [-126.453, 43.252]]]");
    ck_assert(test_value_at(text, HEIGHT, -121.7, 40.4) > 0);
    ck_assert(mean_along(text, HEIGHT, -127, -119, 41) ==
              mean_along(pairs, HEIGHT, -127, -119, 41));
}

TEST(it_works_across_the_antimeridian_for_a_line_alone_and_for_a_flat_islet) {
    const World *across = sketch(
        "'coasts': [[[170, 0], [185, 0], [185, 9], [170, 9]], [[-172, 0], [-168, 0], [-170, 5]]]");
    ck_assert(test_value_at(across, HEIGHT, -178, 4) > 0 &&
              test_value_at(across, HEIGHT, 175, 4) > 0 &&
              test_value_at(across, HEIGHT, -170, 1.5) > 0);
    ck_assert(across->height->footprint.size > 0 &&
              across->height->footprint.size < WORLD_UNITS / 6);
    expect_one_rule(across, 1, test_tile_at(test_place(179.9, 4), 5));

    ck_assert(mean_along(sketch("'ranges': [{'path': [[0, 60], [20, 60]]}]"), HEIGHT, 3, 17, 60) >
              800);

    const World *islet =
        test_world("{'type': 'sketch', 'coasts': [[[0, 0], [0.06, 0], [0.06, 0.06], [0, 0.06]]], "
                   "'ranges': [{'path': [[0.015, 0.03], [0.045, 0.03]]}]}");
    double hills = mean_along(islet, HEIGHT, 0.02, 0.04, 0.03),
           sea = test_value_at(islet, HEIGHT, 1, 1);
    EXPECT(hills > 50 && hills < 250 && sea < -20 && sea > -400, "hills %.0f, sea %.0f", hills,
           sea);
}

static const char *zigzag(int points) {
    Buffer text = {0};
    for (int i = 0; i < points; i++)
        buffer_printf(&text, "%s[%d, %d]", i ? "," : "", i % 2 * 20, i % 3);
    const char *path = test_format("[%s]", (char *)text.data);
    buffer_free(&text);
    return path;
}

TEST(bad_shapes_are_refused_with_the_cause) {
    const char *const cases[][2] = {
        {"'lakes': [" SQUARE "]", "needs an entry"},
        {"'coast': [" SQUARE "]", "coasts"},
        {"'coasts': " SQUARE, "each point is"},
        {"'coasts': [[[0, 0], [1, 1]]]", "needs 3 points"},
        {"'coasts': [" SQUARE ", 5]", "entry 1: a path is"},
        {"'coasts': [[[40, 100], [41, 100], [41, 101]]]", "[longitude, latitude]"},
        {"'coasts': ['_p~iF~ps|U_ulL']", "cut short"},
        {"'coasts': ['0 0, 1 1, 2 0']", "not an encoded polyline"},
        {"'precision': 2, 'coasts': ['_p~iF~ps|U_ulLnnqC_mqNvxq`@']", "precision"},
        {"'coasts': [[[0, 0], [0.001, 0], [0, 0.001]]]", "the least is 500 m"},
        {"'coasts': [[[-175, 0], [175, 0], [0, 50]]]", "340 degrees"},
        {"'ranges': [{'height': 5}]", "path"},
        {test_format("'coasts': [%s]", zigzag(8001)), "8000 points"},
        {test_format("'ranges': [{'path': %s}]", zigzag(500)), "the limits are"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        EXPECT_CONTAINS(test_world_error(test_format("{'type': 'sketch', %s}", cases[i][0])),
                        cases[i][1]);
}
