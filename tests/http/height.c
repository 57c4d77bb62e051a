#include "base/buffer.h"
#include "support/daemon.h"
#include "support/worlds.h"

static Response post(const Daemon *daemon, const char *target, const char *body) {
    return http_request(daemon, "POST", target, "", body, strlen(body));
}

static double number_at(json_t *object, const char *key, size_t index) {
    json_t *value = json_object_get(object, key);
    value = json_is_array(value) ? json_array_get(value, index) : value;
    EXPECT(json_is_number(value), "no number at %s", key);
    return json_number_value(value);
}

static double get_height(const Daemon *daemon, const char *query) {
    return number_at(response_json(http_get(daemon, "/height/hills?%s", query)), "height", 0);
}

TEST(a_point_is_given_in_metres_or_degrees) {
    Daemon daemon = daemon_start("");
    ck_assert_double_eq(get_height(&daemon, "x=-1024&y=2048&seed=4"),
                        test_height_at(test_builtin("hills"), 4, -1024, 2048));
    ck_assert_double_eq_tol(get_height(&daemon, "lon=90&lat=45"),
                            get_height(&daemon, "x=10018754.171394622&y=5621521.486192066"), 0.001);
    const float *vertices =
        (const float *)http_get_ok(&daemon, "/tiles/hills/height/3/4/4.f32?grid=vertex").body;
    ck_assert_double_eq(get_height(&daemon, "x=0&y=0&zoom=3"), vertices[0]);

    json_t *point = response_json(http_get(&daemon, "/height/hills?x=5&y=5&zoom=12&surface=mesh"));
    ck_assert_double_eq_tol(number_at(point, "normal", 1),
                            cos(number_at(point, "slope", 0) * M_PI / 180), 1e-6);
    expect_http_error(http_get(&daemon, "/height/hills?x=1&lat=2"), 400, "either x and y");
    expect_http_error(http_get(&daemon, "/height/hills?lon=46&lat=120"), 400, "swapped");
    expect_http_error(http_get(&daemon, "/height/hills?x=1&y=2&surface=mesh"), 400, "needs a zoom");
    daemon_stop(&daemon);
}

TEST(a_batch_takes_a_hundred_thousand_points) {
    enum { COUNT = 100000 };
    Daemon daemon = daemon_start("");
    Buffer body = {0};
    for (int i = 0; i < COUNT; i++)
        buffer_printf(&body, "%s[%d,%d]", i ? "," : "{\"points\":[", 37 * i, -11 * i);
    buffer_append_text(&body, "]}");
    json_t *reply = response_json(post(&daemon, "/height/hills", (char *)body.data));
    buffer_free(&body);
    ck_assert_uint_eq(json_array_size(json_object_get(reply, "heights")), COUNT);
    for (int i = 0; i < COUNT; i += 33333)
        ck_assert_double_eq(number_at(reply, "heights", (size_t)i),
                            get_height(&daemon, test_format("x=%d&y=%d", 37 * i, -11 * i)));
    daemon_stop(&daemon);
}

TEST(geojson_gains_a_third_coordinate_and_keeps_the_rest) {
    Daemon daemon = daemon_start("");
    static const char FORM[] =
        "{'type':'Feature','id':12345678901234567890,'properties':{'coordinates':[1,2]},"
        "'geometry':{'coordinates':[[7.5,46%s],[-8,1,%s]],'type':'LineString'}}";
    const char *first = test_format(",%.17g", get_height(&daemon, "lon=7.5&lat=46"));
    const char *second = test_format("%.17g", get_height(&daemon, "lon=-8&lat=1"));
    ck_assert_str_eq(post(&daemon, "/height/hills", test_json(test_format(FORM, "", "99"))).body,
                     test_json(test_format(FORM, first, second)));
    daemon_stop(&daemon);
}

TEST(csv_is_read_as_spreadsheets_save_it) {
    Daemon daemon = daemon_start("");
    char *point = test_format("%.9g", get_height(&daemon, "lon=7.5&lat=46.25")),
         *comma = test_format("%s", point);
    *strchrnul(comma, '.') = ',';
    const char *const cases[][2] = {
        {"lon,lat\n7.5,46.25\n", test_format("lon,lat,height\n7.5,46.25,%s\n", point)},
        {"\xef\xbb\xbfName;Latitude;LNG\r\n\"a;b\";46,25;7,5\r\n",
         test_format("\xef\xbb\xbfName;Latitude;LNG;height\r\n\"a;b\";46,25;7,5;%s\r\n", comma)},
        {"My huts\n\nlat\tlon\theight\n\n46.25\t7.5\t=1+1",
         test_format("My huts\n\nlat\tlon\theight\theight_2\n\n46.25\t7.5\t=1+1\t%s", point)},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        ck_assert_str_eq(post(&daemon, "/height/hills", cases[i][0]).body, cases[i][1]);
    const char *wide = test_command("printf 'lon,lat\\n7.5,46.25\\n' | iconv -t UTF-16 | curl -sS "
                                    "--data-binary @- %s/height/hills",
                                    daemon.url)
                           .output;
    ck_assert_str_eq(wide, test_format("\xef\xbb\xbf%s", cases[0][1]));
    daemon_stop(&daemon);
}

TEST(a_bad_body_is_named_by_row_or_place) {
    static const char *const CASES[][2] = {
        {"", "empty"},
        {"a,b\n1,2\n", "no header names"},
        {"lon,lat\n1,2\n3,north\n", "row 3: lat is \"north\""},
        {"lon,lat\n1,91\n", "row 2: lat=91"},
        {"lon,lat,name73.77,4.25,a73.9,4.4,b", "--data-binary"},
        {"lon,lat73.77,4.25", "--data-binary"},
        {"lon,lat\n4 15 N,73 46 E\n", "swapped"},
        {"lon,lat\n7 61 00,46\n", "minutes and seconds"},
        {"WKT\n'LINESTRING (1 2,3 4)'\n", "as GeoJSON"},
        {"geom,id\nSRID=27700;POINT(1 2),1\n", "SRID=27700"},
        {"from_lon,from_lat,to_lon,to_lat\n1,2,3,4\n", "2 columns could be lon"},
        {"<?xml version='1.0'?><kml><Document/></kml>", "KML"},
        {"<gpx>\n<wpt lat='1'/></gpx>", "line 2: the point has no lon"},
        {"<gpx><wpt lat='1' lon='2'></gpx>", "mismatched tag"},
        {"<!DOCTYPE gpx [<!ENTITY a 'b'>]><gpx/>", "DOCTYPE"},
        {"PK\3\4", "zip archive"},
        {"\x1f\x8b\x08", "gzip body is cut short"},
        {"--b\r\nContent-Type: text/csv\r\n\r\nlon,lat\n1,2\n", "form is cut short"},
        {"lon,lat\n7,5,46,2\n", "row 2: it has 4 cells"},
        {"x;y\n1.234;5\n", "could be 1.234 or 1234"},
        {"{'points': [[1]]}", "two numbers"},
        {"{'points': [[1, 2]], 'seed': 3}", "parameters go in the URL"},
        {"{'type': 'Pont', 'coordinates': [1, 2]}", "did you mean \"Point\""},
    };
    Daemon daemon = daemon_start("");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_http_error(post(&daemon, "/height/hills", test_json(CASES[i][0])), 400, CASES[i][1]);
    daemon_stop(&daemon);
}

TEST(a_csv_reply_never_looks_like_grouped_thousands) {
    Daemon daemon = daemon_start("");
    const char *target = test_format("/height/%s", inline_world("1.125"));
    ck_assert_str_eq(post(&daemon, target, "x;y\n1,5;2\n").body, "x;y;height\n1,5;2;1,1250\n");
    daemon_stop(&daemon);
}

TEST(a_profile_samples_a_line_evenly) {
    Daemon daemon = daemon_start("");
    json_t *profile = response_json(post(&daemon, "/height/hills?samples=8",
                                         test_json("{'points': [[0, 0], [300, 0], [300, 400]]}")));
    for (int i = 0; i < 8; i++) {
        ck_assert_double_eq_tol(number_at(profile, "distances", (size_t)i), 100 * i, 1e-9);
        ck_assert_double_eq_tol(
            number_at(profile, "heights", (size_t)i),
            get_height(&daemon, test_format("x=%d&y=%d", 100 * MIN(i, 3), 100 * MAX(i - 3, 0))),
            0.001);
    }
    daemon_stop(&daemon);
}
