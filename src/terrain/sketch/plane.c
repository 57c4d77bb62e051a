#include "terrain/sketch/plane.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "terrain/tectonics/geometry.h"

#include <string.h>

bool plane_take(Plane *plane, int width, int height, Error *error) {
    size_t count = (size_t)width * (size_t)height;
    *plane = (Plane){width, height, scratch_take(count, sizeof(float), error)};
    return plane->values && memset(plane->values, 0, count * sizeof(float));
}

bool plane_copy(Plane *plane, const Plane *source, Error *error) {
    size_t count = (size_t)plane_count(source);
    *plane = (Plane){source->width, source->height, scratch_take(count, sizeof(float), error)};
    return plane->values && memcpy(plane->values, source->values, count * sizeof(float));
}

/* The first pixel whose centre lies past a coordinate, from 0 to `count`. */
static int pixel_after(float coordinate, int count) {
    return (int)CLAMP(floorf(coordinate + 0.5f), 0, (float)count);
}

void plane_fill_ring(const Plane *plane, const Plane *windings, const PlanePoint *ring, int count,
                     float value) {
    int width = plane->width, left = width, right = 0, top = plane->height, bottom = 0;
    for (int i = 0; i < count; i++) {
        PlanePoint a = ring[i], b = ring[(i + 1) % count];
        int first = pixel_after(MIN(a.y, b.y), plane->height);
        int end = pixel_after(MAX(a.y, b.y), plane->height);
        for (int row = first; row < end; row++) {
            float share = ((float)row + 0.5f - a.y) / (b.y - a.y);
            int column = pixel_after(mix(a.x, b.x, share), width - 1);
            windings->values[row * width + column] += b.y > a.y ? 1 : -1;
            left = MIN(left, column);
            right = MAX(right, column);
        }
        top = MIN(top, first);
        bottom = MAX(bottom, end);
    }
    for (int row = top; row < bottom; row++) {
        float winding = 0;
        for (int i = row * width + left; i <= row * width + right; i++) {
            winding += windings->values[i];
            windings->values[i] = 0;
            if (winding != 0)
                plane->values[i] = MAX(plane->values[i], value);
        }
    }
}

/* Passes each value on to the next, in each of the four directions in turn. */
static inline void sweep(const Plane *plane, float (*pass)(float before, float here, float rate),
                         float rate) {
    int width = plane->width, count = plane_count(plane);
    float *values = plane->values;
    for (float *row = values; row < values + count; row += width) {
        for (int x = 1; x < width; x++)
            row[x] = pass(row[x - 1], row[x], rate);
        for (int x = width - 2; x >= 0; x--)
            row[x] = pass(row[x + 1], row[x], rate);
    }
    for (int i = width; i < count; i++)
        values[i] = pass(values[i - width], values[i], rate);
    for (int i = count - width - 1; i >= 0; i--)
        values[i] = pass(values[i + width], values[i], rate);
}

/* The small term keeps a fading value from becoming a slow subnormal number. */
static float pass_mean(float before, float here, float gain) {
    return before * (1 - gain) + (here * gain + 1e-20f);
}

static float pass_peak(float before, float here, float slope) {
    return MAX(before - slope, here);
}

void plane_blur(const Plane *plane, float radius) {
    sweep(plane, pass_mean, 1 / (1 + radius));
}

void plane_spread_peaks(const Plane *plane, float slope) {
    sweep(plane, pass_peak, slope);
}

float plane_read(const Plane *plane, float x, float y) {
    x = CLAMP(x - 0.5f, 0, (float)(plane->width - 1));
    y = CLAMP(y - 0.5f, 0, (float)(plane->height - 1));
    int column = (int)x, row = (int)y, east = column + 1 < plane->width;
    const float *above = plane->values + row * plane->width + column;
    const float *below = above + (row + 1 < plane->height ? plane->width : 0);
    x -= (float)column;
    return mix(mix(above[0], above[east], x), mix(below[0], below[east], x), y - (float)row);
}

/* From a pixel to the nearest one found so far, which starts far outside any plane. */
typedef struct {
    int16_t x, y;
} Offset;

enum { FAR = 16000 };

static int square_of(Offset offset) {
    return offset.x * offset.x + offset.y * offset.y;
}

static inline void offer(Offset *here, Offset neighbour, int x, int y) {
    Offset offset = {(int16_t)(neighbour.x + x), (int16_t)(neighbour.y + y)};
    *here = square_of(offset) < square_of(*here) ? offset : *here;
}

/* Danielsson's method: offsets pass from row to row, and both ways along each. */
static void pass_offsets(Offset *offsets, int width, int height, int way) {
    for (int step = 0; step < height; step++) {
        Offset *row = offsets + (way > 0 ? step : height - 1 - step) * width;
        for (int x = 0; step > 0 && x < width; x++)
            offer(&row[x], row[x - way * width], 0, -way);
        for (int x = 1; x < width; x++)
            offer(&row[x], row[x - 1], -1, 0);
        for (int x = width - 2; x >= 0; x--)
            offer(&row[x], row[x + 1], 1, 0);
    }
}

bool plane_signed_distance(const Plane *plane, int *nearest, Error *error) {
    int width = plane->width, height = plane->height;
    float *values = plane->values;
    ScratchMark mark = scratch_mark();
    Offset *offsets = scratch_take((size_t)plane_count(plane), sizeof *offsets, error);
    if (!offsets)
        return false;
    bool any = false;
    for (int y = 0, i = 0; y < height; y++) {
        for (int x = 0; x < width; x++, i++) {
            bool edge =
                values[i] > 0 &&
                ((x > 0 && values[i - 1] <= 0) || (x + 1 < width && values[i + 1] <= 0) ||
                 (y > 0 && values[i - width] <= 0) || (y + 1 < height && values[i + width] <= 0));
            offsets[i] = edge ? (Offset){0, 0} : (Offset){FAR, FAR};
            any |= edge;
        }
    }
    pass_offsets(offsets, width, height, 1);
    pass_offsets(offsets, width, height, -1);
    for (int i = 0; i < plane_count(plane); i++) {
        float distance = sqrtf((float)square_of(offsets[i]));
        values[i] = values[i] > 0 ? distance + 0.5f : 0.5f - distance;
        if (nearest)
            nearest[i] = any ? i + offsets[i].y * width + offsets[i].x : -1;
    }
    scratch_release(mark);
    return budget_check(error);
}

int *plane_label(const Plane *plane, int *patch_count, Error *error) {
    int count = plane_count(plane), width = plane->width;
    int *labels = scratch_take((size_t)count, sizeof *labels, error);
    ScratchMark mark = scratch_mark();
    int *pending = labels ? scratch_take((size_t)count, sizeof *pending, error) : NULL;
    if (!pending)
        return NULL;
    memset(labels, -1, (size_t)count * sizeof *labels);
    *patch_count = 0;
    for (int start = 0; start < count; start++) {
        if (labels[start] >= 0 || plane->values[start] <= 0)
            continue;
        labels[pending[0] = start] = (*patch_count)++;
        for (int depth = 1; depth > 0;) {
            int at = pending[--depth], x = at % width;
            const int sides[] = {at - (x > 0), at + (x + 1 < width), at - width, at + width};
            for (const int *next = sides; next < sides + COUNT_OF(sides); next++)
                if (*next >= 0 && *next < count && labels[*next] < 0 && plane->values[*next] > 0)
                    labels[pending[depth++] = *next] = labels[start];
        }
    }
    scratch_release(mark);
    return labels;
}
