#include "formats/decimal.h"

#include "base/hash.h"
#include "support/test.h"

#include <inttypes.h>

static void expect_integer(uint64_t value) {
    char ours[DECIMAL_ROOM], theirs[DECIMAL_ROOM];
    *decimal_integer(ours, value) = 0;
    snprintf(theirs, sizeof theirs, "%" PRIu64, value);
    EXPECT(strcmp(ours, theirs) == 0, "%s came out as %s", theirs, ours);
}

TEST(integers_are_as_printf_writes_them) {
    uint64_t random = 1, power = 1;
    for (int digits = 1; digits <= 20; digits++, power *= 10)
        for (int offset = -1; offset <= 1; offset++)
            expect_integer(power + (uint64_t)offset);
    for (uint64_t value = 0; value < 10000; value++)
        expect_integer(value * 10001);
    for (int i = 0; i < 20000; i++)
        expect_integer(random_next(&random) >> i % 64);
    expect_integer(UINT64_MAX);
}

static const char *fixed(double value, int decimals) {
    static char text[DECIMAL_ROOM];
    *decimal_fixed(text, value, decimals) = 0;
    return text;
}

TEST(fixed_numbers_are_short_and_within_half_a_unit) {
    ck_assert_str_eq(fixed(-0.0000004, 6), "0");
    ck_assert_str_eq(fixed(-0.0000006, 6), "-0.000001");
    ck_assert_str_eq(fixed(99.9999999, 6), "100");
    ck_assert_str_eq(fixed(-179.0000000001, 10), "-179.0000000001");
    ck_assert_str_eq(fixed(1200.5, 6), "1200.5");
    ck_assert_str_eq(fixed(-1e300, 6), "-1.0000000000000001e+300");
    uint64_t random = 2;
    for (int i = 0; i < 20000; i++) {
        int decimals = i % (MAX_DECIMALS + 1);
        double value = random_between(&random, -1, 1) * pow(10, i % 23 - 11);
        double error = fabs(strtod(fixed(value, decimals), NULL) - value);
        EXPECT(error <= 0.5 * pow(10, -decimals) + fabs(value) * 0x1p-51, "%.17g came out as %s",
               value, fixed(value, decimals));
    }
}
