/* Points in the forms that people bring, and points on a sphere. */
#include "base/mercator.h"
#include "support/daemon.h"
#include "support/worlds.h"

static const char GROUND[] = "{'type': 'perlin', 'scale': 3000, 'tiling': 40000, 'octaves': 3}";

static const char *sphere_world(void) {
    return inline_recipe(test_format("{'format': 1, 'geometry': 'sphere', 'height': %s}", GROUND));
}

static Response post(const Daemon *daemon, const char *world, const char *query, const char *body) {
    body = test_json(body);
    return http_request(daemon, "POST", test_format("/height/%s?%s", world, query), "", body,
                        strlen(body));
}

static double height_at(const Daemon *daemon, const char *world, const char *query) {
    return json_number_value(
        json_object_get(response_json(http_get(daemon, "/height/%s?%s", world, query)), "height"));
}

static double number_at(json_t *reply, const char *key, size_t index) {
    return json_number_value(json_array_get(json_object_get(reply, key), index));
}

/* The last cell of a CSV reply. */
static double last_height(const char *csv) {
    const char *cell = csv + strlen(csv);
    while (cell > csv && !strchr(",;\t ", cell[-1]))
        cell--;
    return strtod(cell, NULL);
}

TEST(every_form_of_csv_gives_the_same_point) {
    double x = metres_from_longitude(-73.77), y = metres_from_latitude(-4.25);
    const char *const forms[] = {
        "X (deg),Y (deg)\n-73.77,-4.25",
        "x [\xc2\xb0],y [\xc2\xb0]\n-73.77,-4.25",
        test_format("x (km),y (km)\n%.7f,%.7f", x / 1000, y / 1000),
        test_format("X_KM\tY_KM\n%.7f\t%.7f", x / 1000, y / 1000),
        test_format("Easting,Northing\n%.4f,%.4f", x, y),
        test_format("X Y Z\n%.4f %.4f 0", x, y),
        "Longitude (W),Latitude (S)\n73.77,4.25",
        "Lat \xc2\xb0S,Long \xc2\xb0W\n4.25,73.77",
        "lon_west,lat_south\n73.77,4.25",
        "Longitude (E/W),Latitude (N+ S-)\n-73.77,-4.25",
        "Longitude (west is negative),Latitude (-S)\n-73.77,-4.25",
        test_format("lon (rad),lat (rad)\n%.12f,%.12f", -73.77 * M_PI / 180, -4.25 * M_PI / 180),
        "stop_id,route_long_name,stop_lat,stop_lon\n1,a,-4.25,-73.77",
        "shape_pt_lat;shape_pt_lon\n-4.25;-73.77",
        "GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef\n4.25,South,73.77,West",
        "lat_deg,lat_min,lon_deg,lon_min,lon_sec\n-4,15,-73,46,12",
        "lon,lat,stop_lon,stop_lat\n-73.77,-4.25,1,2",
        "lon,lat,lon_ref,lat_min,ns\n-73.77,-4.25,-70,-5,1200",
        "lon,lat\n73.77 W,4.25\xc2\xb0S",
        "lon,lat\n'73\u00b046\u203212''W',4\xc2\xb0 15\xe2\x80\x99 S",
        "lon,lat\nW 73 46.2,S4d15m0s",
        "x,y\n-73:46:12,-4:15",
        "WKT,name\n'POINT (-73.77 -4.25)',a",
        "name;geometry\na;MultiPoint Z ((-73.77 -4.25 9))",
        test_format("location,the_geom\nhere,SRID=3857;POINT(%.4f %.4f)", x, y),
    };
    Daemon daemon = daemon_start("");
    for (int sphere = 0; sphere < 2; sphere++) {
        const char *world = sphere ? sphere_world() : inline_world(GROUND);
        double expected = height_at(&daemon, world, "lon=-73.77&lat=-4.25");
        for (size_t i = 0; i < COUNT_OF(forms); i++) {
            Response reply = post(&daemon, world, "", forms[i]);
            EXPECT(reply.status == 200 && fabs(last_height(reply.body) - expected) < 0.001,
                   "%s gives %s", forms[i], reply.body);
            ck_assert_str_eq(response_header(reply, "X-Warning"), "");
        }
        static const char *const QUERIES[] = {
            "lng=-73.77&lat=-4.25", "Longitude=73.77W&Latitude=4:15S", "x=-73.77&y=-4.25&crs=4326"};
        for (size_t i = 0; i < COUNT_OF(QUERIES); i++)
            ck_assert_double_eq(height_at(&daemon, world, QUERIES[i]), expected);
    }
    daemon_stop(&daemon);
}

TEST(what_could_be_meant_two_ways_is_warned_of_when_flat_and_refused_on_a_sphere) {
    static const char *const CASES[][3] = {
        {"X,Y\n73.77,4.25", "crs=EPSG:4326", "x=73.77&y=4.25"},
        {"Longitude (W),lat\n-73.77,4.25", "counts west", "lon=-73.77&lat=4.25"},
        {"X (UTM 32N),Y (UTM 32N)\n500000,5100000", "ogr2ogr", "x=500000&y=5100000"},
    };
    Daemon daemon = daemon_start("");
    const char *flat = inline_world(GROUND);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Response reply = post(&daemon, flat, "", CASES[i][0]);
        EXPECT_CONTAINS(response_header(reply, "X-Warning"), CASES[i][1]);
        ck_assert_float_eq((float)last_height(reply.body),
                           (float)height_at(&daemon, flat, CASES[i][2]));
        expect_http_error(post(&daemon, sphere_world(), "", CASES[i][0]), 400, CASES[i][1]);
    }
    static const char LIST[] = "{'points': [[73.77, 4.25]]}";
    json_t *warnings = json_object_get(response_json(post(&daemon, flat, "", LIST)), "warnings");
    EXPECT_CONTAINS(json_string_value(json_array_get(warnings, 0)), "crs=");
    expect_http_error(post(&daemon, sphere_world(), "", LIST), 400, "crs=");
    expect_http_error(http_get(&daemon, "/height/%s?x=73.77&y=4.25", sphere_world()), 400, "crs=");
    static const char *const NAMES[] = {"4326", "epsg:4326", "EPSG:4258",
                                        "urn:ogc:def:crs:OGC:1.3:CRS84"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        ck_assert_double_eq(number_at(response_json(post(&daemon, sphere_world(),
                                                         test_format("crs=%s", NAMES[i]), LIST)),
                                      "heights", 0),
                            height_at(&daemon, sphere_world(), "lon=73.77&lat=4.25"));
    ck_assert_int_eq(post(&daemon, sphere_world(), "crs=3857", LIST).status, 200);
    expect_http_error(post(&daemon, flat, "crs=EPSG:27700", LIST), 400, "use EPSG:4326");
    EXPECT_CONTAINS(response_header(post(&daemon, flat, "", "lon,lat\n"), "X-Warning"),
                    "no points");
    daemon_stop(&daemon);
}

TEST(geojson_may_name_a_national_system_in_degrees) {
    static const char FORM[] = "{'type':'Point','crs':{'properties':{'name':'urn:ogc:def:crs:EPSG::"
                               "%d'}},'coordinates':[7,46]}";
    Daemon daemon = daemon_start("");
    for (int i = 0; i < 2; i++)
        ck_assert_double_eq(
            number_at(response_json(post(&daemon, "hills", "", test_format(FORM, i ? 4269 : 4258))),
                      "coordinates", 2),
            height_at(&daemon, "hills", "lon=7&lat=46"));
    expect_http_error(post(&daemon, "hills", "", test_format(FORM, 4267)), 400, "ogr2ogr");
    daemon_stop(&daemon);
}

TEST(a_file_may_come_in_a_form_or_compressed) {
    static const char *const WAYS[] = {
        "curl -sS -F f=@p.csv", "curl -sS -F 'f=<p.csv' -F send=1", "curl -sS -F f=@p.csv.gz",
        "curl -sS -H 'Content-Encoding: gzip' --data-binary @p.csv.gz"};
    Daemon daemon = daemon_start("--max-body-mb 1");
    const char *url = test_format("%s/height/%s", daemon.url, inline_world("12"));
    test_write_text("p.csv", "name,lon,lat,note\r\na,73.77,4.25,x\r\n");
    for (size_t i = 0; i < COUNT_OF(WAYS); i++)
        ck_assert_str_eq(
            test_command("cd %s && gzip -kf p.csv && %s %s", test_folder(), WAYS[i], url).output,
            "name,lon,lat,note,height\r\na,73.77,4.25,x,12\r\n");
    EXPECT_CONTAINS(test_command("cd %s && curl -sS -d @p.csv %s", test_folder(), url).output,
                    "--data-binary");
    EXPECT_CONTAINS(
        test_command("cd %s && curl -sS -F a=@p.csv -F b=@p.csv %s", test_folder(), url).output,
        "several files");
    EXPECT_CONTAINS(
        test_command("head -c 2000000 /dev/zero | gzip | curl -sS --data-binary @- %s", url).output,
        "limit of 1 MB");
    daemon_stop(&daemon);
}

TEST(gpx_gains_elevations_that_gdal_reads) {
    static const char GPX[] =
        "<?xml version='1.0' encoding='%s'?>\n<gpx version='1.1' creator='me' "
        "xmlns='http://www.topografix.com/GPX/1/1'>"
        "<wpt lat='4.25' lon='73.77'%s<wpt lat='1' lon='2'>%s<name>H\xc3\xbctte</name></wpt>"
        "<trk><trkseg><trkpt lat='0' lon='0'> %s </trkpt><trkpt lat='0' "
        "lon='1'>%s</trkpt></trkseg></trk></gpx>\n";
    static const char ELE[] = "<ele>12.5000</ele>";
    Daemon daemon = daemon_start("");
    const char *world = inline_world("12.5");
    const char *expected =
        test_json(test_format(GPX, "UTF-8", test_format(">%s</wpt>", ELE), ELE, ELE, ELE));
    const char *given = test_format(GPX, "UTF-8", "/>", "", "<ele>9</ele>", "<ele/>");
    ck_assert_str_eq(post(&daemon, world, "", given).body, expected);

    test_write_text("in.gpx", test_format(GPX, "UTF-16", "/>", "", "", ""));
    const char *read =
        test_command("cd %s && iconv -f UTF-8 -t UTF-16 in.gpx | curl -sS --data-binary @- "
                     "%s/height/%s >out.gpx && ogrinfo -q out.gpx waypoints",
                     test_folder(), daemon.url, world)
            .output;
    EXPECT_CONTAINS(read, "ele (Real) = 12.5");
    EXPECT_CONTAINS(read, "H\xc3\xbctte");
    EXPECT_CONTAINS(post(&daemon, world, "samples=3", given).body, "\r\n0.5,0,55659.74539");
    daemon_stop(&daemon);
}

TEST(past_the_map_a_flat_world_has_no_height_and_a_sphere_has) {
    Daemon daemon = daemon_start("");
    const char *flat = inline_world("5");
    Response reply = post(&daemon, flat, "", "lon,lat\n1,89\n1,2\n");
    ck_assert_str_eq(reply.body, "lon,lat,height\n1,89,\n1,2,5\n");
    EXPECT_CONTAINS(response_header(reply, "X-Warning"), "no height for 1 of the 2 points");
    EXPECT_CONTAINS(post(&daemon, flat, "crs=4326", "{'points': [[1, -90], [1, 2]]}").body,
                    "[null,5]");
    EXPECT_CONTAINS(
        post(&daemon, flat, "", "{'type':'MultiPoint','coordinates':[[1,89,7],[1,2,7]]}").body,
        "[[1,89],[1,2,5]]");
    expect_http_error(http_get(&daemon, "/height/%s?lon=1&lat=89", flat), 400, "lat=89");

    /* All meridians meet at a pole, and the ground there is like that beside it. */
    const char *sphere = sphere_world();
    for (int pole = -90; pole <= 90; pole += 180) {
        double height =
            last_height(post(&daemon, sphere, "", test_format("lon,lat\n0,%d", pole)).body);
        ck_assert_double_gt(height, 0);
        ck_assert_double_eq_tol(height_at(&daemon, sphere, test_format("lon=123&lat=%d", pole)),
                                height, 2);
        ck_assert_double_eq_tol(
            height_at(&daemon, sphere, test_format("lon=-60&lat=%.4f", pole * 0.999999)), height,
            5);
    }
    daemon_stop(&daemon);
}

TEST(a_profile_on_a_sphere_follows_great_circles_in_ground_metres) {
    static const char DATELINE[] = "{'points': [[179.9, 0], [-179.9, 0]]}";
    const double degree = M_PI * EARTH_RADIUS / 180;
    Daemon daemon = daemon_start("");
    const char *sphere = sphere_world(), *flat = inline_world(GROUND);
    json_t *profile = response_json(post(&daemon, sphere, "crs=4326&samples=3", DATELINE));
    ck_assert_double_eq_tol(number_at(profile, "distances", 2), 0.2 * degree, 1e-4);
    ck_assert_double_eq_tol(number_at(profile, "heights", 1),
                            height_at(&daemon, sphere, "lon=180&lat=0"), 1e-3);
    Response long_way = post(&daemon, flat, "crs=4326&samples=3", DATELINE);
    ck_assert_double_eq_tol(number_at(response_json(long_way), "distances", 2), 359.8 * degree,
                            1e-4);
    EXPECT_CONTAINS(response_header(long_way, "X-Warning"), "write 180.1");

    /* A quarter turn along latitude 45 is an arc of 60 degrees, which peaks where tan is root 2. */
    profile = response_json(
        post(&daemon, sphere, "crs=4326&samples=3", "{'points': [[0, 45], [90, 45]]}"));
    json_t *middle = json_array_get(json_object_get(profile, "points"), 1);
    ck_assert_double_eq_tol(number_at(profile, "distances", 2), 60 * degree, 1e-4);
    ck_assert_double_eq_tol(json_number_value(json_array_get(middle, 1)),
                            atan(M_SQRT2) * 180 / M_PI, 1e-9);
    profile = response_json(
        post(&daemon, sphere, "crs=4326&samples=3", "{'points': [[10, 80], [-170, 80]]}"));
    ck_assert_double_eq_tol(number_at(profile, "heights", 1),
                            height_at(&daemon, sphere, "lon=0&lat=90"), 2);
    expect_http_error(post(&daemon, sphere, "samples=3", "lon,lat\n0,0\n180,0"), 400, "opposite");
    daemon_stop(&daemon);
}

TEST(a_point_reports_the_channels_of_its_world_and_takes_a_water_level) {
    Daemon daemon = daemon_start("");
    const char *sea =
        inline_recipe("{'format': 1, 'climate': {'latitude': 0}, 'height': {'type': 'landscape', "
                      "'x': 0, 'y': 0, 'size': 8000, 'cells': 64, 'input': -300}}");
    json_t *point = response_json(http_get(&daemon, "/height/%s?lon=0&lat=0", sea));
    double height = json_number_value(json_object_get(point, "height"));
    ck_assert_double_lt(height, 0);
    ck_assert_float_eq((float)json_number_value(json_object_get(point, "depth")), (float)-height);
    ck_assert_str_eq(json_string_value(json_object_get(point, "climate")), "sea");
    ck_assert(json_is_null(json_object_get(point, "landform")));
    ck_assert_double_gt(json_number_value(json_object_get(point, "temperature")), 18);
    ck_assert(json_is_number(json_object_get(point, "rainfall")));
    ck_assert_double_eq(height_at(&daemon, sea, "lon=0&lat=0&water=surface"), 0);
    ck_assert_str_eq(post(&daemon, sea, "water=surface", "lon,lat\n0,0").body,
                     "lon,lat,height\n0,0,0");
    ck_assert_uint_eq(
        json_object_size(response_json(http_get(&daemon, "/height/hills?lon=0&lat=0"))), 3);
    daemon_stop(&daemon);
}
