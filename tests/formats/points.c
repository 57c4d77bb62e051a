/* Files of points that look like a table with other columns than they have. */
#include "formats/points/points.h"
#include "support/worlds.h"

static bool read_text(PointFile *file, const char *text, Error *error) {
    static Warnings warnings;
    text = test_json(text);
    return point_file_read(file, text, strlen(text), (PointOptions){.warnings = &warnings}, error);
}

static void expect_refusal(const char *text, const char *cause) {
    PointFile file;
    Error error;
    EXPECT(!read_text(&file, text, &error), "%s is read", text);
    EXPECT_CONTAINS(error.message, cause);
    point_file_free(&file);
}

TEST(a_header_of_spaced_columns_may_be_a_comment) {
    static const char *const FILES[] = {"# lon lat z\n7.5 46 12\n", "% lon lat\n7.5 46\n",
                                        "# made by a script\n## z lon lat \n12 7.5 46\n"};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        PointFile file;
        Error error;
        EXPECT_OK(read_text(&file, FILES[i], &error), error);
        ck_assert_uint_eq(point_file_count(&file), 1);
        ck_assert_double_eq(point_file_points(&file)->x, 7.5);
        ck_assert_double_eq(point_file_points(&file)->y, 46);
        point_file_free(&file);
    }
}

TEST(spaced_columns_whose_names_have_spaces_are_refused) {
    expect_refusal("site name lon lat z\nhut 7.5 46 12\n",
                   "row 2: it has 4 cells, but the header has 5 words");
}

TEST(json_after_other_text_is_no_table) {
    static const char FEATURE[] =
        "{'type':'Feature','id':1,'geometry':{'type':'Point','coordinates':[7.5,46]}}";
    expect_refusal(test_format("var huts = %s", FEATURE), "JSON, but starts with \"var huts = \"");
    expect_refusal(test_format("// huts\n%s\n", FEATURE), "JSON, but starts with \"// huts\"");
    expect_refusal("```json\n{\n'geometry': {\n'coordinates': [7.5, 46]}}\n```\n",
                   "JSON, but starts with \"```json\"");
}

TEST(words_in_the_rows_of_a_wkt_table_make_no_header) {
    static const char *const FILES[] = {"WKT,side,facing\nPOINT (7.5 46),east,north\n",
                                        "from;to;geometry\nx;y;POINT (7.5 46)\n"};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        PointFile file;
        Error error;
        EXPECT_OK(read_text(&file, FILES[i], &error), error);
        ck_assert_uint_eq(point_file_count(&file), 1);
        ck_assert_double_eq(point_file_points(&file)->x, 7.5);
        ck_assert_double_eq(point_file_points(&file)->y, 46);
        point_file_free(&file);
    }
}
