#include "base/text.h"
#include "base/json.h"
#include "support/test.h"

TEST(every_unicode_encoding_decodes_alike) {
    static const char TEXT[] = "{\"a\": \"h\xc3\xb6he \xe2\x82\xac \xf0\x9f\x97\xbb\"}\r\n";
    static const char *const ENCODINGS[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    for (size_t i = 0; i < 2 * COUNT_OF(ENCODINGS); i++) {
        const char *path =
            test_write_text("text", test_format("%s%s", i % 2 ? "\xef\xbb\xbf" : "", TEXT));
        ck_assert_int_eq(
            test_command("iconv -f UTF-8 -t %s %s >%s.out", ENCODINGS[i / 2], path, path).status,
            0);
        Buffer encoded = {0}, decoded = {0};
        Error error;
        EXPECT_OK(buffer_read_file(&encoded, test_format("%s.out", path), MEGABYTE, &error), error);
        EXPECT_OK(text_decode(encoded.data, encoded.size, &decoded, &error), error);
        ck_assert_str_eq((char *)decoded.data, TEXT);
        buffer_free(&encoded);
        buffer_free(&decoded);
    }
}

TEST(json_errors_name_the_place_and_the_cause) {
    static const char *const CASES[][2] = {
        {"{\n  \"a\": 1,\n}", "line 3, column 1"},
        {"{\"a\": 1,\r\n}", "no trailing comma"},
        {"[1, 2, ]", "no trailing comma"},
        {"{ // note\n}", "no comments"},
        {"/* note */ {}", "no comments"},
        {"{'a': 1}", "double quotes"},
        {"{\"seed\": 18446744073709551615}", "in quotes"},
        {"{\"a\": \"h\xf6he\"}", "UTF-8"},
        {"{\"a\": 1, \"a\": 2}", "duplicate"},
        {"", "line 1"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error;
        ck_assert_ptr_null(json_read(CASES[i][0], strlen(CASES[i][0]), &error));
        EXPECT_CONTAINS(error.message, CASES[i][1]);
    }
}

TEST(numbers_are_plain_decimals) {
    int64_t integer;
    uint64_t natural;
    double number;
    ck_assert(text_to_integer("-008", &integer) && integer == -8);
    ck_assert(text_to_unsigned("18446744073709551615", &natural) && natural == UINT64_MAX);
    ck_assert(!text_to_unsigned("18446744073709551616", &natural));
    ck_assert(text_to_number("-1.5e3", &number) && number == -1500);
    static const char *const BAD[] = {"",    "-",   " 1",    "1 ",  "0x10",
                                      "inf", "nan", "1e999", "1,5", "1-2"};
    for (size_t i = 0; i < COUNT_OF(BAD); i++)
        EXPECT(!text_to_number(BAD[i], &number) && !text_to_integer(BAD[i], &integer), "%s",
               BAD[i]);
}

TEST(an_error_is_one_line_of_valid_text) {
    Error error;
    error_set(&error, ERROR_INVALID, "%s", "a\r\nb\x1b\xff\xc3\xb6\xed\xa0\x80\xc3");
    ck_assert_str_eq(error.message, "a??b??\xc3\xb6????");
}

TEST(a_typo_gets_the_nearest_name) {
    static const char *const NAMES[] = {"scale", "seed", "persistence", NULL};
    Suggestion suggestion;
    EXPECT_CONTAINS(text_suggest(&suggestion, "scael", NAMES), "did you mean \"scale\"");
    EXPECT_CONTAINS(text_suggest(&suggestion, "Persistance", NAMES),
                    "did you mean \"persistence\"");
    ck_assert_str_eq(text_suggest(&suggestion, "colour", NAMES),
                     "allowed: scale, seed, persistence");
}
