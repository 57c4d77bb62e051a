#include "base/buffer.h"
#include "support/worlds.h"

typedef struct {
    double x, y, height, base, exponent, zoom;
} Center;

static double formula(const Center *centers, size_t count, Position at) {
    double sum = 0;
    for (const Center *c = centers; c < centers + count; c++) {
        Position middle = position_from_metres(c->x, c->y);
        double distance = hypot(metres_from_units(wrapped_offset(at.x, middle.x)),
                                metres_from_units(at.y - middle.y));
        sum += c->height * pow(c->base, -pow(distance / c->zoom, c->exponent));
    }
    return sum;
}

static World *world_of(const Center *centers, size_t count) {
    Buffer list = {0};
    for (const Center *c = centers; c < centers + count; c++)
        buffer_printf(&list,
                      "%s{'x': %.17g, 'y': %.17g, 'height': %.17g, 'base': %.17g, "
                      "'exponent': %.17g, 'zoom': %.17g}",
                      c > centers ? "," : "", c->x, c->y, c->height, c->base, c->exponent, c->zoom);
    World *world = test_world(test_format("{'type': 'quev', 'centers': [%s]}", list.data));
    buffer_free(&list);
    return world;
}

static Samples square_around(double x, double y, double half_side, int samples) {
    int64_t step = units_from_metres(2 * half_side / (samples - 1));
    Position middle = position_from_metres(x, y);
    Position corner = {middle.x - samples / 2 * step, middle.y - samples / 2 * step};
    return samples_on_grid((Grid){corner, step, step, samples, samples});
}

static void expect_formula(const World *world, const Center *centers, size_t count, Samples samples,
                           double tolerance) {
    const float *heights = test_heights(world, 1, 0, samples);
    for (size_t i = 0; i < samples.count; i++) {
        double wanted = formula(centers, count, samples_position(&samples, i));
        EXPECT(fabs(heights[i] - wanted) <= tolerance, "%.4f is not %.4f in %.500s", heights[i],
               wanted, (char *)world->source.data);
    }
}

static double log_uniform(uint64_t *random, double low, double high) {
    return exp(random_between(random, log(low), log(high)));
}

TEST(a_bell_is_within_a_centimetre_of_its_formula) {
    static const double EXPONENTS[] = {0.5, 0.75, 1, 1.5, 2, 3, 5, 8};
    uint64_t random = 1;
    for (int i = 0; i < 240; i++) {
        Center center = {i % 3 ? random_between(&random, -2e7, 2e7) : WORLD_METRES / 2 - 5,
                         random_between(&random, -2e7, 2e7),
                         i % 5 ? 9000 : -9000,
                         1 + log_uniform(&random, 0.001, 1000),
                         EXPONENTS[i % COUNT_OF(EXPONENTS)],
                         log_uniform(&random, 1, 3e6)};
        const World *world = world_of(&center, 1);
        double halved = center.zoom * pow(log2(center.base), -1 / center.exponent);
        static const double SPANS[] = {0.01, 1.4, 8, 700};
        for (size_t s = 0; s < COUNT_OF(SPANS); s++)
            expect_formula(world, &center, 1,
                           square_around(center.x, center.y, MIN(halved * SPANS[s], 2.5e7), 33),
                           0.01);
    }
}

TEST(extreme_shapes_follow_the_formula) {
    const Center centers[] = {{0, 0, 1000, 1.001, 0.1, 1e8},
                              {0, 0, 1000, 1e9, 0.1, 0.1},
                              {0, 0, 1000, 1.001, 64, 1e8},
                              {0, 0, 1000, 1e9, 64, 1000}};
    for (size_t i = 0; i < COUNT_OF(centers); i++)
        for (int zoom = 0; zoom < 18; zoom += 3)
            expect_formula(world_of(&centers[i], 1), &centers[i], 1,
                           square_around(0, 0, 2e7 / (1 << zoom), 17), 0.02);
}

TEST(a_bell_ends_only_under_a_millimetre_and_a_millionth_of_its_height) {
    static const double HEIGHTS[] = {1, 9000, -1e6};
    for (size_t h = 0; h < COUNT_OF(HEIGHTS); h++) {
        Center center = {0, 0, HEIGHTS[h], 2, 1, 1000};
        Samples line =
            samples_on_grid((Grid){position_from_metres(0, 0), units_from_metres(5), 1, 8000, 1});
        const float *heights = test_heights(world_of(&center, 1), 1, 0, line);
        ck_assert(heights[line.count - 1] == 0);
        for (size_t i = 0; i < line.count; i++)
            EXPECT(heights[i] != 0 || fabs(formula(&center, 1, samples_position(&line, i))) <
                                          MIN(0.001, fabs(center.height) * 1e-6),
                   "a bell of %g ends at sample %zu", center.height, i);
    }
}

TEST(the_index_misses_none_of_many_bells) {
    enum { COUNT = 600, POINTS = 500 };
    Center centers[COUNT];
    Position points[POINTS];
    uint64_t random = 2;
    for (int i = 0; i < COUNT; i++)
        centers[i] = (Center){WORLD_METRES / 2 + random_between(&random, -1e5, 1e5),
                              random_between(&random, -1e5, 1e5),
                              random_between(&random, -300, 300),
                              random_between(&random, 1.5, 4),
                              i % 4 ? random_between(&random, 1.5, 4) : 2,
                              log_uniform(&random, 100, i % 50 ? 5000 : 1e7)};
    for (int i = 0; i < POINTS; i++)
        points[i] = position_from_metres(centers[i].x - i % 2 * WORLD_METRES + 70, centers[i].y);
    const World *world = world_of(centers, COUNT);
    expect_formula(world, centers, COUNT, square_around(WORLD_METRES / 2, 0, 1.2e5, 35), 0.01);
    expect_formula(world, centers, COUNT, samples_at_points(points, POINTS), 0.01);
    for (int zoom = 0; zoom < 15; zoom += 2)
        expect_one_rule(world, 1, test_tile_at(points[zoom], zoom));
}

TEST(bounds_and_cost_follow_the_bells_that_overlap) {
    enum { COUNT = 2500 };
    Center *centers = test_memory(COUNT, sizeof *centers);
    for (int i = 0; i < COUNT; i++)
        centers[i] = (Center){i % 50 * 1e5, floor(i / 50.0) * 1e5, i % 2 ? 700 : -200, 2, 2, 1000};
    const Node *apart = world_of(centers, COUNT)->height;
    ck_assert(apart->low == -200 && apart->high == 700);
    ck_assert(apart->cost < 20);
    for (int i = 0; i < COUNT; i++)
        centers[i].zoom = 1e7;
    const Node *piled = world_of(centers, COUNT)->height;
    ck_assert(piled->low == -200 * COUNT / 2.0 && piled->high == 700 * COUNT / 2.0);
    ck_assert(piled->cost > COUNT);
}

static double mean_height(const World *world, double spacing, Samples samples) {
    const float *heights = test_heights(world, 7, spacing, samples);
    double sum = 0;
    for (size_t i = 0; i < samples.count; i++)
        sum += heights[i];
    return sum / (double)samples.count;
}

/* A bell holds height * pi * zoom^2 * gamma(1 + 2 / exponent) / ln(base)^(2 / exponent). */
TEST(a_scatter_has_one_bell_a_cell_and_keeps_its_mean_as_it_fades) {
    static const double EXPONENTS[] = {1, 2, 3.5};
    for (size_t i = 0; i < COUNT_OF(EXPONENTS); i++) {
        double e = EXPONENTS[i], spacing = WORLD_METRES / 4000;
        const World *world = test_world(
            test_format("{'type': 'quev', 'scatter': {'spacing': %.17g, 'height': [-100, 500], "
                        "'base': 3, 'exponent': %g, 'zoom': [1000, 3000]}}",
                        spacing, e));
        double wanted =
            200 * M_PI * (13e6 / 3) * tgamma(1 + 2 / e) / pow(log(3), 2 / e) / (spacing * spacing);
        Samples wide = square_around(0, 0, 1e7, 201);
        ck_assert_double_eq_tol(mean_height(world, 0, wide), wanted, 0.04 * wanted);
        ck_assert_double_eq_tol(mean_height(world, 2000, wide), wanted, 0.04 * wanted);
        ck_assert_double_eq_tol(mean_height(world, 1e5, wide), wanted, 0.001 * wanted);
    }
}

TEST(a_scattered_bell_has_the_shape_of_its_formula) {
    for (int exponent = 2; exponent <= 3; exponent++) {
        const World *world = test_world(
            test_format("{'type': 'quev', 'scatter': {'spacing': 100000, 'height': 900, 'base': 5, "
                        "'exponent': %d, 'zoom': 2000}}",
                        exponent));
        /* Each pass closes in on the highest sample. A flank then gives the rest of the way. */
        Center center = {0, 0, 900, 5, exponent, 2000};
        for (int pass = 0; pass < 2; pass++) {
            Samples samples = square_around(center.x, center.y, pass ? 3000 : 1e5, 101);
            const float *heights = test_heights(world, 1, 0, samples);
            size_t top = 0;
            for (size_t i = 0; i < samples.count; i++)
                top = heights[i] > heights[top] ? i : top;
            center.x = metres_east(samples_position(&samples, top).x);
            center.y = metres_north(samples_position(&samples, top).y);
        }
        double squares[4];
        for (int i = 0; i < 4; i++) {
            double away = i % 2 ? 1500 : -1500;
            float height = test_height_at(world, 1, center.x + (i < 2 ? away : 0),
                                          center.y + (i < 2 ? 0 : away));
            squares[i] = 4e6 * pow(log(900.0 / height) / log(5), 2.0 / exponent);
        }
        center.x += (squares[0] - squares[1]) / 6000;
        center.y += (squares[2] - squares[3]) / 6000;
        expect_formula(world, &center, 1, square_around(center.x, center.y, 5000, 41), 0.01);
    }
}

/* Drawing each bell along the way would outlast the test. */
TEST(a_sparse_line_across_a_fine_scatter_visits_only_its_own_bells) {
    const World *world = test_world("{'type': 'quev', 'scatter': {'spacing': 10, 'zoom': 60}}");
    for (int row = 0; row < 200; row++) {
        Samples line = samples_on_grid((Grid){{0, WORLD_UNITS / 200 * row}, WORLD_UNITS, 1, 2, 1});
        const float *heights = test_heights(world, 1, 0, line);
        EXPECT(heights[0] > 0 && heights[0] == heights[1], "the ends differ in row %d", row);
    }
}

TEST(a_scatter_follows_the_seed_and_listed_bells_do_not) {
    const World *scattered = test_world("{'type': 'quev', 'scatter': {}}");
    const World *listed = test_world("{'type': 'quev', 'centers': [{'x': 10000}]}");
    ck_assert(test_height_at(scattered, 1, 0, 0) != test_height_at(scattered, 2, 0, 0));
    ck_assert_float_eq_tol(test_height_at(listed, 1, 0, 0), 500, 0.001);
    ck_assert_float_eq_tol(test_height_at(listed, 2, 0, 0), 500, 0.001);
}
