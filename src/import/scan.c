#include "import/scan.h"

#include "base/scratch.h"
#include "import/import.h"
#include "terrain/grid/picture.h"

#include <math.h>
#include <string.h>

/* Each of the scan's pixels is the mean of a square of the picture's. */
typedef struct {
    PictureSink sink;
    MapScan *scan;
    int step;
} Reducer;

static bool start(PictureSink *sink, const PictureHeader *header, Error *error) {
    Reducer *reducer = (Reducer *)sink;
    if ((double)header->width * (double)header->height > MAX_IMPORT_PIXELS)
        return FAIL(error, ERROR_TOO_LARGE, "is %zu x %zu pixels; the limit is %d in all",
                    header->width, header->height, MAX_IMPORT_PIXELS);
    int step = reducer->step = (int)((MAX(header->width, header->height) - 1) / SCAN_SIDE + 1);
    int width = ((int)header->width + step - 1) / step,
        height = ((int)header->height + step - 1) / step;
    if (MIN(width, height) < LEAST_SCAN_SIDE)
        return FAIL(error, ERROR_INVALID,
                    "is %zu x %zu pixels, which is too small or too narrow to trace", header->width,
                    header->height);
    MapScan *scan = reducer->scan;
    Plane *planes[] = {&scan->red, &scan->green, &scan->blue, &scan->grey};
    for (size_t i = 0; i < COUNT_OF(planes); i++) {
        planes[i]->width = width;
        planes[i]->height = height;
    }
    return true;
}

/* Until the end, `grey` counts the pixels. */
static void take(PictureSink *sink, const PixelRun *run) {
    const Reducer *reducer = (const Reducer *)sink;
    const MapScan *scan = reducer->scan;
    for (int i = 0; i < run->count; i++) {
        const uint16_t *rgba = run->rgba + 4 * i;
        int at = (run->row + i * run->row_step) / reducer->step * scan->grey.width +
                 (run->column + i * run->column_step) / reducer->step;
        float alpha = rgba[3] * (1.0f / UINT16_MAX), gain = alpha * (1.0f / UINT16_MAX);
        scan->red.values[at] += rgba[0] * gain + (1 - alpha);
        scan->green.values[at] += rgba[1] * gain + (1 - alpha);
        scan->blue.values[at] += rgba[2] * gain + (1 - alpha);
        scan->grey.values[at]++;
    }
}

bool scan_read(MapScan *scan, const void *bytes, size_t size, Error *error) {
    if (picture_format(bytes, size) == PICTURE_NONE)
        return FAIL(error, ERROR_INVALID,
                    size ? "the picture is not a PNG, a JPEG or a WebP" : "the picture is empty");
    Plane *planes[] = {&scan->red, &scan->green, &scan->blue, &scan->grey};
    for (size_t i = 0; i < COUNT_OF(planes); i++)
        if (!plane_take(planes[i], SCAN_SIDE, SCAN_SIDE, error))
            return false;
    Reducer reducer = {{start, take}, scan, 0};
    Error cause;
    if (!picture_read(bytes, size, &reducer.sink, &cause))
        return FAIL(error, cause.kind, "%s%s",
                    cause.kind == ERROR_SYSTEM || cause.kind == ERROR_CANCELLED ? ""
                                                                                : "the picture ",
                    cause.message);
    for (int i = 0; i < plane_count(&scan->grey); i++) {
        float count = MAX(scan->grey.values[i], 1);
        float red = scan->red.values[i] /= count, green = scan->green.values[i] /= count;
        float blue = scan->blue.values[i] /= count;
        scan->grey.values[i] = 0.3f * red + 0.59f * green + 0.11f * blue;
    }
    return true;
}

float plane_quantile(const Plane *plane, float share, bool border) {
    enum { BINS = 1024 };
    int counts[BINS + 1] = {0}, total = 0, bin = 0;
    for (int i = 0; i < plane_count(plane); i++) {
        if (plane->values[i] >= 0 && (!border || on_border(plane, i))) {
            counts[(int)(MIN(plane->values[i], 1) * BINS + 0.5f)]++;
            total++;
        }
    }
    for (int below = counts[0]; bin < BINS && (float)below < share * (float)total;)
        below += counts[++bin];
    return (float)bin / BINS;
}

float plane_cover(const Plane *plane) {
    int count = 0;
    for (int i = 0; i < plane_count(plane); i++)
        count += plane->values[i] > 0;
    return (float)count / (float)plane_count(plane);
}

bool plane_grow(const Plane *plane, float radius, Error *error) {
    if (!plane_signed_distance(plane, NULL, error))
        return false;
    for (int i = 0; i < plane_count(plane); i++)
        plane->values[i] = plane->values[i] + radius > 0;
    return true;
}

enum { RANKS = 4 * SCAN_SIDE };

static int rank_of(float value) {
    return (int)CLAMP(4 * value, 0, RANKS - 1);
}

int *plane_order(const Plane *plane, Error *error) {
    int *order = scratch_take((size_t)plane_count(plane), sizeof *order, error);
    int starts[RANKS + 1] = {0};
    for (int i = 0; i < plane_count(plane); i++)
        starts[rank_of(plane->values[i]) + 1]++;
    for (int rank = 0; rank < RANKS; rank++)
        starts[rank + 1] += starts[rank];
    for (int i = 0; order && i < plane_count(plane); i++)
        order[starts[rank_of(plane->values[i])]++] = i;
    return order;
}
