#include "base/params.h"
#include "base/text.h"
#include "support/test.h"

TEST(a_warning_can_be_a_header) {
    Warnings warnings = {0};
    warnings_add(&warnings, "%s", "a\r\nb: \xc3\xb6");
    ck_assert_str_eq(warnings.messages[0], "a\\x0D\\x0Ab: \\xC3\\xB6");
    warnings_add(&warnings, "%1000s", "long");
    ck_assert_uint_lt(strlen(warnings.messages[1]), WARNING_SIZE);
}

TEST(the_list_drops_repeats_and_says_when_it_is_full) {
    Warnings warnings = {0};
    for (int i = 0; i < 2 * MAX_WARNINGS; i++)
        warnings_add(&warnings, "number %d", i / 2);
    ck_assert_str_eq(warnings.messages[MAX_WARNINGS - 1], "number 5");
    warnings_add(&warnings, "one more");
    ck_assert_uint_eq(warnings.count, MAX_WARNINGS);
    EXPECT_CONTAINS(warnings.messages[MAX_WARNINGS - 1], "more warnings");
}

TEST(a_seed_that_seems_a_slip_is_doubted) {
    static const char *const SLIPS[][2] = {
        {"42 ", "space"},
        {"42\r", "line end"},
        {"\xc2\xa0"
         "42",
         "space"},
        {"42.0", "digits alone"},
        {"1e3", "digits alone"},
        {"42?size=512", "parameter"},
        {"42&amp;size=512", "parameter"},
        {"\"42\"", "quotes"},
        {"42/", "punctuation"},
        {"undefined", "not set"},
        {"18446744073709551616", "past"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(SLIPS); i++) {
        Error error = {0};
        Params params = {.error = &error};
        bool strict = i % 2;
        params_add(&params, "seed", SLIPS[i / 2][0]);
        ck_assert_str_eq(params_seed(&params, strict), SLIPS[i / 2][0]);
        ck_assert_int_eq(params_close(&params), !strict);
        EXPECT_CONTAINS(strict ? error.message : params.warnings.messages[0], SLIPS[i / 2][1]);
    }
    static const char *const FINE[] = {"42", "007", "-5", "0.37", "middle earth", "why?", "4e"};
    for (size_t i = 0; i < COUNT_OF(FINE); i++)
        EXPECT(!text_seed_slip(FINE[i]), "%s", FINE[i]);
}

TEST(a_list_of_numbers_may_have_spaces_at_its_commas) {
    double box[4];
    ck_assert(text_to_numbers("3.3, 46.4 ,3.7 , 46.6", box, 4));
    ck_assert(box[0] == 3.3 && box[1] == 46.4 && box[2] == 3.7 && box[3] == 46.6);
    ck_assert(!text_to_numbers("1 2,3", box, 2) && !text_to_numbers("1, 2,", box, 2));
}
