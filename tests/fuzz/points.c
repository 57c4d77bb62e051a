/* A file of points: CSV, GeoJSON, GPX or a JSON list. With heights written into it, it must still
 * hold the same points. */
#include "formats/points/points.h"
#include "fuzz/support/fuzz.h"

static Buffer with_heights(const PointFile *file) {
    float *heights = calloc(point_file_count(file) + 1, sizeof *heights);
    REQUIRE(heights, "out of memory");
    for (size_t i = 0; i < point_file_count(file); i++)
        heights[i] = -1234.5625f;
    Buffer written = {0};
    point_file_write(file, heights, &written);
    free(heights);
    return written;
}

/* A profile's points are computed, and then rounded as they are written. */
static bool same_number(double a, double b) {
    return isnan(a) ? isnan(b) : fabs(a - b) <= 1e-13 * fabs(a);
}

static void require_same_points(const PointFile *file, const Buffer *written) {
    PointFile again;
    Error error;
    Warnings warnings = {0};
    PointOptions options = {file->crs, false, &warnings};
    REQUIRE(point_file_read(&again, written->data, written->size, options, &error), "%s in %s",
            error.message, (char *)written->data);
    REQUIRE(point_file_count(&again) == point_file_count(file), "%s", (char *)written->data);
    for (size_t i = 0; i < point_file_count(file); i++) {
        FilePoint old = point_file_points(file)[i], new = point_file_points(&again)[i];
        REQUIRE(same_number(old.x, new.x) && (isnan(old.x) || same_number(old.y, new.y)),
                "point %zu of %s", i, (char *)written->data);
    }
    point_file_free(&again);
}

/* In a table without any coordinates, a row that has been filled up may pass for the header. */
static bool keeps_its_header(const PointFile *file) {
    bool has_place = false;
    for (size_t i = 0; i < point_file_count(file); i++)
        has_place |= !isnan(point_file_points(file)[i].x);
    return has_place || (file->format != POINTS_CSV && point_file_count(file) > 0);
}

static void require_sound_reply(const PointFile *file, bool from_json) {
    Error error;
    for (size_t i = 0; i < point_file_count(file); i++) {
        FilePoint point = point_file_points(file)[i];
        REQUIRE(isnan(point.x) || coordinates_check_globe(file->crs, point.x, point.y, &error),
                "%s", error.message);
    }
    Buffer written = with_heights(file);
    REQUIRE(!from_json || is_json(&written), "%s", (char *)written.data);
    if (file->format != POINTS_LIST && keeps_its_header(file))
        require_same_points(file, &written);
    buffer_free(&written);
}

static void try_in_world(const uint8_t *data, size_t size, bool sphere) {
    PointFile file;
    Warnings warnings = {0};
    Error error;
    bool ok =
        point_file_read(&file, data, size, (PointOptions){CRS_UNKNOWN, sphere, &warnings}, &error);
    if (ok) {
        bool from_json = file.format != POINTS_CSV && is_json(&file.text);
        require_sound_reply(&file, from_json);
        if ((ok = point_file_resample(&file, 3, &error)))
            require_sound_reply(&file, from_json);
    }
    if (!ok)
        require_clear_refusal(&error);
    point_file_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    try_in_world(data, size, false);
    try_in_world(data, size, true);
    return 0;
}
