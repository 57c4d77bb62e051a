/* Each combining node against its formula, with its inputs sampled as worlds of their own. */
#include "support/worlds.h"

enum { SIDE = 37, COUNT = SIDE * SIDE };

#define A "{'type': 'perlin', 'salt': 'a', 'scale': 1000, 'tiling': 9000, 'octaves': 2}"
#define B "{'type': 'perlin', 'salt': 'b', 'scale': 900, 'tiling': 7000, 'octaves': 2}"
#define MASK "{'type': 'perlin', 'salt': 'mask', 'scale': 1, 'tiling': 5000, 'octaves': 1}"

static Samples square(void) {
    int64_t step = units_from_metres(1100);
    return samples_on_grid((Grid){position_from_metres(0, 0), step, step, SIDE, SIDE});
}

static const float *values_of(const char *node) {
    return test_heights(test_world(node), 3, 0, square());
}

typedef struct {
    double a, b, mask;
} Inputs;

static void expect_formula(const char *node, double (*formula)(Inputs), double tolerance) {
    const float *a = values_of(A), *b = values_of(B), *mask = values_of(MASK);
    const float *values = values_of(node);
    for (int i = 0; i < COUNT; i++) {
        double wanted = formula((Inputs){a[i], b[i], mask[i]});
        EXPECT(fabs(values[i] - wanted) <= tolerance, "%.9g is not %.9g in %s", values[i], wanted,
               node);
    }
}

static double smoothstep(double t) {
    t = CLAMP(t, 0, 1);
    return t * t * (3 - 2 * t);
}

#define FORMULA_TEST(name, node, formula, tolerance)                                               \
    static double name##_formula(Inputs in) {                                                      \
        return formula;                                                                            \
    }                                                                                              \
    TEST(name) {                                                                                   \
        expect_formula(node, name##_formula, tolerance);                                           \
    }

FORMULA_TEST(add, "{'type': 'add', 'inputs': [" A ", -30.5, " B "]}", in.a - 30.5 + in.b, 2e-4)
FORMULA_TEST(add_of_one, "{'type': 'add', 'inputs': [" A "]}", in.a, 0)
FORMULA_TEST(multiply, "{'type': 'multiply', 'inputs': [-2, " A ", " MASK "]}",
             (-2 * in.a * in.mask), 2e-4)
FORMULA_TEST(min, "{'type': 'min', 'inputs': [" A ", " B ", 480]}", fmin(fmin(in.a, in.b), 480), 0)
FORMULA_TEST(max, "{'type': 'max', 'inputs': [" A ", " B ", {'type': 'constant', 'value': 480}]}",
             fmax(fmax(in.a, in.b), 480), 0)
FORMULA_TEST(clamp, "{'type': 'clamp', 'input': " A ", 'min': 450, 'max': 560}",
             CLAMP(in.a, 450, 560), 0)
FORMULA_TEST(clamp_of_one_side, "{'type': 'clamp', 'input': " A ", 'max': 500}", fmin(in.a, 500), 0)
FORMULA_TEST(blend, "{'type': 'blend', 'inputs': [" A ", " B "], 'mask': " MASK "}",
             in.a + (in.b - in.a) * in.mask, 2e-4)
FORMULA_TEST(blend_between_thresholds,
             "{'type': 'blend', 'inputs': [" A ", " B "], 'mask': " MASK
             ", 'low': 0.375, 'high': 0.5, 'smooth': true}",
             in.a + (in.b - in.a) * smoothstep((in.mask - 0.375) * 8), 2e-4)
FORMULA_TEST(curve,
             "{'type': 'curve', 'input': " A ", 'points': [[400, 5], [500, -95], [600, 205]]}",
             in.a < 500 ? 405 - fmax(in.a, 400) : 3 * (fmin(in.a, 600) - 500) - 95, 1e-4)
FORMULA_TEST(smooth_curve_of_two_points,
             "{'type': 'curve', 'input': " A ", 'points': [[400, 0], [600, 50]], 'smooth': true}",
             50 * smoothstep((in.a - 400) / 200), 1e-4)
FORMULA_TEST(terrace, "{'type': 'terrace', 'input': " A ", 'step': 64, 'sharpness': 0.75}",
             64 * (floor(in.a / 64) + smoothstep((fmod(in.a, 64) - 24) / 16)), 2e-4)
FORMULA_TEST(terrace_below_zero,
             "{'type': 'terrace', 'input': {'type': 'multiply', 'inputs': [" A
             ", -1]}, 'step': 64, 'sharpness': 0}",
             -64 * (floor(in.a / 64) + smoothstep(fmod(in.a, 64) / 64)), 2e-4)

/* The chords' slopes are 1 and 3, so the tangent between them is 1.5. */
static double hermite(double x) {
    double t = fmod(CLAMP(x, 400, 599.99999), 100) / 100;
    return x < 500 ? 100 * smoothstep(t) + 150 * t * t * (t - 1)
                   : 100 + 300 * smoothstep(t) + 150 * t * (t - 1) * (t - 1);
}

FORMULA_TEST(smooth_curve,
             "{'type': 'curve', 'input': " A
             ", 'points': [[400, 0], [500, 100], [600, 400]], 'smooth': true}",
             hermite(in.a), 2e-4)

TEST(warp_reads_its_input_further_east_and_north) {
    const float *east = values_of(A), *north = values_of(B);
    const float *warped = values_of("{'type': 'warp', 'input': " MASK ", 'x': " A ", 'y': " B "}");
    const World *input = test_world(MASK);
    Samples samples = square();
    for (size_t i = 0; i < COUNT; i++) {
        Position at = samples_position(&samples, i);
        float wanted =
            test_height_at(input, 3, metres_east(at.x) + east[i], metres_north(at.y) + north[i]);
        EXPECT(fabsf(warped[i] - wanted) < 1e-6f, "%.9g is not %.9g", warped[i], wanted);
    }
}

TEST(a_constant_warp_moves_a_grid_as_it_moves_points) {
    const World *world = test_world("{'type': 'warp', 'input': " A ", 'x': -1.4e6, 'y': 300.25}");
    ck_assert_float_eq_tol(test_height_at(world, 3, 5, 5),
                           test_height_at(test_world(A), 3, 5 - 1.4e6, 305.25), 1e-4);
    expect_one_rule(world, 3, (TileAddress){0, 0, 0});
    expect_one_rule(world, 3, (TileAddress){12, 0, 7});
}

TEST(siblings_draw_independent_noise_unless_they_share_a_salt) {
    static const char difference[] = "{'type': 'add', 'inputs': [{'type': 'perlin'%s}, "
                                     "{'type': 'multiply', 'inputs': [{'type': 'perlin'%s}, -1]}]}";
    ck_assert(values_of(test_format(difference, "", ""))[0] != 0);
    ck_assert(values_of(test_format(difference, ", 'salt': 7", ", 'salt': 8"))[0] != 0);
    ck_assert(values_of(test_format(difference, ", 'salt': 7", ", 'salt': 7"))[0] == 0);
}

TEST(a_rounding_error_cannot_be_multiplied_into_infinity) {
    static const char *const ZEROS[] = {
        "{'type': 'add', 'inputs': [900000000, 33, -900000000, -33]}",
        "{'type': 'add', 'inputs': [-900000000, {'type': 'blend', 'inputs': [900000000, "
        "900000000], 'mask': " MASK "}]}",
        "{'type': 'clamp', 'max': 0, 'input': {'type': 'curve', 'input': " A
        ", 'points': [[0, 999999999], [500, 33]]}}"};
    for (size_t z = 0; z < COUNT_OF(ZEROS); z++) {
        const float *values = values_of(test_format(
            "{'type': 'multiply', 'inputs': [%s, 1e9, 1e9, 1e9, 1e9, 1e9, 0]}", ZEROS[z]));
        for (int i = 0; i < COUNT; i++)
            EXPECT(values[i] == 0, "%g from %s", values[i], ZEROS[z]);
    }
}

TEST(the_range_follows_from_the_bounds) {
    const World *world = test_world("{'type': 'add', 'inputs': [{'type': 'multiply', 'inputs': [" A
                                    ", -2]}, " B ", 50]}");
    ck_assert(world->range[0] == -1950 && world->range[1] == 950);
}
