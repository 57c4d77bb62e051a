/* The sphere's maths against libm, and the nodes on it against formulas in ground metres. */
#include "terrain/sphere.h"
#include "support/worlds.h"
#include "terrain/portable_math.h"

#define DEGREES (M_PI / 180)

static World *sphere_of(const char *height_node) {
    return test_recipe(
        test_format("{'format': 1, 'geometry': 'sphere', 'height': %s}", height_node));
}

typedef struct {
    double longitude, latitude; /* radians */
} Place;

static Position position_of(Place place) {
    double north = CLAMP(metres_from_latitude(place.latitude / DEGREES), -2.5 * WORLD_METRES,
                         2.5 * WORLD_METRES);
    return position_from_metres(place.longitude * EARTH_RADIUS, north);
}

static double distance_between(Place a, Place b) {
    double north = sin((a.latitude - b.latitude) / 2), east = sin((a.longitude - b.longitude) / 2);
    return 2 * EARTH_RADIUS *
           asin(sqrt(north * north + cos(a.latitude) * cos(b.latitude) * east * east));
}

/* Along a great circle, which may pass over a pole. */
static Place travelled(Place from, double bearing, double metres) {
    double angle = metres / EARTH_RADIUS, north = sin(angle) * cos(bearing);
    double out = cos(from.latitude) * cos(angle) - sin(from.latitude) * north,
           east = sin(angle) * sin(bearing);
    double up = sin(from.latitude) * cos(angle) + cos(from.latitude) * north;
    return (Place){from.longitude + atan2(east, out), atan2(up, hypot(out, east))};
}

static float *heights_at(const World *world, uint64_t seed, double spacing, const Place *places,
                         size_t count) {
    Position *points = test_memory(count, sizeof *points);
    for (size_t i = 0; i < count; i++)
        points[i] = position_of(places[i]);
    return test_heights(world, seed, spacing, samples_at_points(points, count));
}

TEST(portable_maths_agrees_with_libm) {
    uint64_t random = 1;
    for (int i = 0; i < 20000; i++) {
        double x = random_between(&random, -1, 1) * (i % 2 ? 7 : 600),
               y = random_between(&random, -3, 3);
        const double pairs[][2] = {
            {portable_sin(x), sin(x)},
            {portable_cos(x), cos(x)},
            {portable_atan2(y, x), atan2(y, x)},
            {portable_exp(x) / exp(x), 1},
            {portable_log(fabs(x)), log(fabs(x))},
            {portable_pow(fabs(x), y) / pow(fabs(x), y), 1},
        };
        for (size_t f = 0; f < COUNT_OF(pairs); f++)
            EXPECT(fabs(pairs[f][0] - pairs[f][1]) < 2e-14, "function %zu of %.17g and %.17g", f, x,
                   y);
    }
}

TEST(positions_and_directions_agree_with_the_projection) {
    uint64_t random = 1;
    for (int i = 0; i < 2000; i++) {
        Place place = {random_between(&random, -3.14, 3.14),
                       random_between(&random, -89.999, 89.999) * DEGREES};
        Position position = position_of(place), back = sphere_position(sphere_direction(position));
        EXPECT(fabs(sphere_latitude(position.y) - place.latitude) < 1e-12 &&
                   fabs(sphere_longitude(position.x) - place.longitude) < 1e-12 &&
                   fabs(sphere_ground_scale(position.y) - cos(place.latitude)) < 1e-12,
               "at %g, %g", place.longitude, place.latitude);
        EXPECT(hypot(metres_from_units(back.x - position.x),
                     metres_from_units(back.y - position.y)) < 1e-4,
               "no way back");
        double metres = sphere_distance(sphere_direction(position), (Direction){1, 0, 0});
        EXPECT(fabs(metres - distance_between(place, (Place){0, 0})) < 0.01, "%g m", metres);
    }
    ck_assert_int_eq(sphere_row(M_PI_2), WORLD_UNITS / 2 - POLE_UNITS);
}

TEST(flat_nodes_are_refused_with_the_cause) {
    const char *const CASES[][2] = {
        {"'height': {'type': 'continents'}", "On a sphere, use tectonics"},
        {"'height': {'type': 'add', 'inputs': [{'type': 'erosion', 'input': 1}]}",
         "$.height.inputs[0]: erosion needs \"geometry\": \"flat\""},
        {"'height': {'type': 'islands'}", "squares of the map"},
        {"'height': 1, 'climate': {'latitude': 40}", "$.climate.latitude: is for a flat world"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error;
        const char *json =
            test_json(test_format("{'format': 1, 'geometry': 'sphere', %s}", CASES[i][0]));
        EXPECT(!world_parse(json, strlen(json), NULL, &error), "%s was accepted", json);
        EXPECT_CONTAINS(error.message, CASES[i][1]);
    }
}

typedef struct {
    double mean, deviation, slope_east, slope_north; /* the slopes are root mean squares */
} Texture;

/* Round a parallel, over many seeds, with slopes measured over `step` metres of ground. */
static Texture texture_at(const World *world, double degrees, double step, double spacing) {
    enum { PLACES = 32, SEEDS = 120, COUNT = PLACES * SEEDS };
    Place places[PLACES][3];
    for (int i = 0; i < PLACES; i++) {
        /* A scatter's rows of cells would show on one exact parallel, as in a flat world. */
        places[i][0] = travelled((Place){2 * M_PI * i / PLACES, degrees * DEGREES}, 0,
                                 (i * 13 % PLACES) * 1000.0);
        places[i][1] = travelled(places[i][0], M_PI_2, step);
        places[i][2] = travelled(places[i][0], 0, step);
    }
    double sum = 0, squares = 0, east = 0, north = 0;
    for (uint64_t seed = 0; seed < SEEDS * (fabs(degrees) > 80 ? 8 : 1); seed++) {
        const float *h = heights_at(world, seed, spacing, places[0], 3 * PLACES);
        for (int i = 0; i < PLACES; i++, h += 3) {
            sum += h[0];
            squares += (double)h[0] * h[0];
            east += pow((h[1] - h[0]) / step, 2);
            north += pow((h[2] - h[0]) / step, 2);
        }
    }
    double count = COUNT * (fabs(degrees) > 80 ? 8 : 1), mean = sum / count;
    return (Texture){mean, sqrt(fmax(squares / count - mean * mean, 0)), sqrt(east / count),
                     sqrt(north / count)};
}

static void expect_like(Texture texture, Texture flat, const char *node, double degrees) {
    const double ratios[] = {
        1 + (texture.mean - flat.mean) / flat.deviation, texture.deviation / flat.deviation,
        texture.slope_east / flat.slope_east, texture.slope_north / flat.slope_east};
    for (size_t i = 0; i < COUNT_OF(ratios); i++)
        EXPECT(fabs(ratios[i] - 1) < (i == 0 ? 0.15 : 0.1),
               "measure %zu is %.3f times the flat world's at %g degrees in %s", i, ratios[i],
               degrees, node);
}

TEST(ground_heights_and_slopes_are_the_flat_worlds_at_every_latitude) {
    const struct {
        const char *node;
        double step;
    } CASES[] = {
        {"{'type': 'perlin', 'tiling': 9000, 'octaves': 1}", 100},
        {"{'type': 'perlin', 'tiling': 2000000, 'octaves': 3, 'shape': 'ridged'}", 3000},
        {"{'type': 'perlin_product', 'alpha': {'octaves': 2}, 'beta': {'octaves': 2}}", 500},
        {"{'type': 'quev', 'scatter': {'zoom': [7000, 9000], 'spacing': 16000}}", 200},
        {"{'type': 'warp', 'x': 900, 'y': {'type': 'perlin'}, 'input': {'type': 'perlin', "
         "'tiling': 9000, 'octaves': 1}}",
         100},
    };
    const double LATITUDES[] = {0, 19, -33, 45, 60, -75, 87, -89.9, 90};
    for (size_t c = 0; c < COUNT_OF(CASES); c++) {
        Texture flat = texture_at(test_world(CASES[c].node), 0, CASES[c].step, 0);
        const World *world = sphere_of(CASES[c].node);
        for (size_t i = 0; i < COUNT_OF(LATITUDES); i++)
            expect_like(texture_at(world, LATITUDES[i], CASES[c].step, 0), flat, CASES[c].node,
                        LATITUDES[i]);
    }
}

TEST(detail_fades_by_the_spacing_on_the_ground) {
    const char *const NODES[] = {
        "{'type': 'perlin', 'tiling': 9000, 'octaves': 1, 'shape': 'billowed'}",
        "{'type': 'quev', 'scatter': {'zoom': 9000}}"};
    for (size_t i = 0; i < COUNT_OF(NODES); i++) {
        const World *world = sphere_of(NODES[i]);
        Texture faded = texture_at(world, 0, 100, 10000), shown = texture_at(world, 70, 100, 10000);
        EXPECT(faded.slope_east == 0 && shown.deviation == texture_at(world, 70, 100, 0).deviation,
               "%s", NODES[i]);
        ck_assert_double_eq_tol(faded.mean / shown.mean, 1, 0.04);
    }
}

TEST(noise_on_the_equator_is_the_flat_worlds) {
    const char *node = "{'type': 'perlin', 'shape': 'ridged'}";
    const World *flat = test_world(node), *sphere = sphere_of(node);
    for (int i = -50; i < 50; i++)
        EXPECT(fabsf(test_height_at(sphere, 3, i * 4e5, 0) - test_height_at(flat, 3, i * 4e5, 0)) <
                   0.001,
               "at %d", i);
}

/* A step or a crease shows as a second difference far above what the ground's curvature gives. The
 * way runs over both poles and the antimeridian, and so crosses every latitude twice. */
TEST(no_latitude_or_meridian_is_a_line) {
    const char *const NODES[] = {
        "{'type': 'perlin', 'tiling': 300000, 'octaves': 1}",
        "{'type': 'perlin_product', 'alpha': {'tiling': 400000, 'octaves': 1}, 'beta': {'tiling': "
        "9e6, 'octaves': 2}}",
        "{'type': 'quev', 'scatter': {'zoom': 150000, 'spacing': 300000}}",
        "{'type': 'warp', 'x': 60000, 'y': 40000, 'input': {'type': 'perlin', 'tiling': 400000, "
        "'octaves': 1}}",
    };
    enum { STEPS = 20000 };
    Place *places = test_memory(STEPS, sizeof *places);
    for (int way = 0; way < 2; way++) {
        for (int i = 0; i < STEPS; i++)
            places[i] = travelled((Place){0.5, 0}, way, WORLD_METRES * i / STEPS);
        for (size_t n = 0; n < COUNT_OF(NODES); n++) {
            const float *h = heights_at(sphere_of(NODES[n]), 5, 0, places, STEPS);
            double squares = 0, worst = 0;
            int at = 0;
            for (int i = 1; i + 1 < STEPS; i++) {
                double bend = fabs((double)h[i - 1] - 2.0 * h[i] + h[i + 1]);
                squares += bend * bend;
                at = bend > worst ? i : at;
                worst = fmax(worst, bend);
            }
            EXPECT(worst > 0 && worst < 12 * sqrt(squares / STEPS),
                   "a bend of %g against %g at %g, %g in %s", worst, sqrt(squares / STEPS),
                   places[at].longitude / DEGREES, places[at].latitude / DEGREES, NODES[n]);
        }
    }
}

TEST(a_listed_bell_follows_its_formula_along_great_circles) {
    const double CASES[][4] = {/* longitude, latitude, zoom, exponent */
                               {10, 0, 5000, 2},
                               {179.99, 75, 5000, 1},
                               {-40, -88.5, 200000, 3},
                               {0, 30, 9e6, 2},
                               {7, 60, 3, 2}};
    enum { PLACES = 500 };
    uint64_t random = 1;
    for (size_t c = 0; c < COUNT_OF(CASES); c++) {
        Place center = {CASES[c][0] * DEGREES, CASES[c][1] * DEGREES}, places[PLACES];
        double zoom = CASES[c][2], exponent = CASES[c][3];
        const World *world = sphere_of(test_format(
            "{'type': 'quev', 'centers': [{'x': %.17g, 'y': %.17g, 'zoom': %g, 'exponent': %g}]}",
            metres_from_longitude(CASES[c][0]), metres_from_latitude(CASES[c][1]), zoom, exponent));
        for (int i = 0; i < PLACES; i++) {
            double bearing = random_between(&random, 0, 2 * M_PI);
            places[i] =
                travelled(center, bearing, zoom * random_between(&random, 0, i % 2 ? 2 : 20));
        }
        const float *heights = heights_at(world, 1, 0, places, PLACES);
        for (int i = 0; i < PLACES; i++) {
            double expected =
                1000 * exp2(-pow(distance_between(center, places[i]) / zoom, exponent));
            EXPECT(fabs(heights[i] - expected) < 0.01, "case %zu: %g is not %g", c, heights[i],
                   expected);
        }
    }
}

TEST(a_warp_shifts_by_ground_metres) {
    for (int degrees = -80; degrees <= 80; degrees += 40) {
        Place peak = {1, degrees * DEGREES}, moved = travelled(peak, atan2(-3, -4), 5000);
        const World *world = sphere_of(
            test_format("{'type': 'warp', 'x': 3000, 'y': 4000, 'input': {'type': 'quev', "
                        "'centers': [{'x': %.17g, 'y': %.17g, 'zoom': 1000, 'exponent': 1}]}}",
                        EARTH_RADIUS, metres_from_latitude(degrees)));
        /* A rhumb line of 5 km ends within 10 m of the great circle, and the cone falls 0.7 a
         * metre. */
        float height = *heights_at(world, 1, 0, &moved, 1);
        EXPECT(height > 993, "%g at %d degrees", height, degrees);
    }
}
