/* Each pixel drains to its steepest neighbour, and counts the pixels that reach it within a few
 * steps, which bounds how far a plot has to look. An even slope gathers one pixel a step. Where
 * many more arrive there is a valley, and a stream runs on down from there. Its ends
 * are moved across the valley to its lowest line, so the pixels' lattice does not show. */
#include "terrain/amplify/drainage.h"

#include "base/scratch.h"
#include "terrain/amplify/kernels/ways.h"

#include <string.h>

/* A pixel has a stream if this many drain to it within so many steps. */
enum { LEAST_GATHERED = 12, GATHERING_STEPS = 7 };

/* A stream goes on for this many pixels after it has gathered too little. */
enum { COASTING_STEPS = 3 };

_Static_assert(GATHERING_STEPS + COASTING_STEPS + 4 <= DRAINAGE_RIM,
               "an end looks 4 pixels further");

/* In pixels: how far an end may move across its valley, and at random. */
static const float MOST_SHIFT = 0.6f, JITTER = 0.3f;

/* Samples blur a valley's bottom. It lies deeper by this share of the bend across it. */
static const float HIDDEN_DEPTH = 0.3f;

typedef struct {
    const Plot *plot;
    const float *heights;
    uint32_t key;
    int offsets[NO_WAY + 1]; /* to the pixel that lies each way */
    uint8_t *ways;
    uint16_t *gathered;
} GridDrainage;

/* `spare` is as large as `gathered`, and the two may change places. */
static void gather(GridDrainage *drainage, uint16_t *spare) {
    const int count = (int)rect_count(drainage->plot->rect);
    const uint8_t *ways = drainage->ways;
    memset(drainage->gathered, 0, (size_t)count * sizeof *spare);
    for (int step = 0; step < GATHERING_STEPS + COASTING_STEPS; step++) {
        uint16_t *before = drainage->gathered, *after = spare;
        if (step < GATHERING_STEPS) {
            memset(after, 0, (size_t)count * sizeof *after);
            for (int at = 0; at < count; at++)
                after[at + drainage->offsets[ways[at]]] += ways[at] == NO_WAY ? 0 : before[at] + 1;
        } else {
            memcpy(after, before, (size_t)count * sizeof *after);
            for (int at = 0; at < count; at++) {
                uint16_t *below = after + at + drainage->offsets[ways[at]];
                *below = MAX(*below, before[at]);
            }
        }
        drainage->gathered = after;
        spare = before;
    }
}

static StreamEnd end_at(const GridDrainage *drainage, int x, int y) {
    const Plot *plot = drainage->plot;
    const int at = y * plot->rect.width + x, way = drainage->ways[at];
    const int then = drainage->ways[at + drainage->offsets[way]];
    uint32_t column = (uint32_t)(plot->rect.x + x) & ((1u << plot->level) - 1);
    StreamEnd end = {
        .z = drainage->heights[at],
        .key = scrambled_key(scrambled_key((uint32_t)(plot->rect.y + y) + drainage->key) + column)};
    float east = JITTER * (key_share(end.key, 0) - 0.5f),
          south = JITTER * (key_share(end.key, 1) - 0.5f);
    if (way != NO_WAY) {
        /* A parabola through the pixel and those on either hand. */
        int aside = (way & 4) | ((way + 1) & 3);
        float right = drainage->heights[at + drainage->offsets[aside]] - end.z;
        float left = drainage->heights[at - drainage->offsets[aside]] - end.z;
        float bend = MAX(left + right, 0), shift = (left - right) / (2 * bend + 1e-6f);
        shift = CLAMP(shift, -MOST_SHIFT, MOST_SHIFT) * (way < 4 ? 1 : (float)M_SQRT1_2);
        east += shift * (float)STEP_X[aside];
        south += shift * (float)STEP_Y[aside];
        end.z = MAX(end.z - HIDDEN_DEPTH * bend * (way < 4 ? 1 : 0.5f), end.z / 2);
    }
    end.x = (float)x + 0.5f + snapped_pixels(east);
    end.y = (float)y + 0.5f + snapped_pixels(south);
    stream_end_aim(&end, (float)(2 * STEP_X[way] + STEP_X[then]),
                   (float)(2 * STEP_Y[way] + STEP_Y[then]));
    float kilometres = plot->pixels[y / CELL] / 1000;
    end.area = (float)drainage->gathered[at] * kilometres * kilometres;
    return end;
}

/* Streams run between the pixels where water leaves a square of four, which halves their number. A
 * plot's corner is even. */
static bool is_stream_end(const GridDrainage *drainage, int x, int y) {
    int way = drainage->ways[y * drainage->plot->rect.width + x];
    return way == NO_WAY || (x + STEP_X[way]) / 2 != x / 2 || (y + STEP_Y[way]) / 2 != y / 2;
}

static bool has_stream(const GridDrainage *drainage, int x, int y) {
    int at = y * drainage->plot->rect.width + x;
    return drainage->gathered[at] >= LEAST_GATHERED && drainage->ways[at] != NO_WAY &&
           is_stream_end(drainage, x, y);
}

static Stream stream_from(const GridDrainage *drainage, int x, int y) {
    const int width = drainage->plot->rect.width;
    int to_x = x, to_y = y;
    do {
        int way = drainage->ways[to_y * width + to_x];
        to_x += STEP_X[way], to_y += STEP_Y[way];
    } while (!is_stream_end(drainage, to_x, to_y));
    Stream stream = {end_at(drainage, x, y), end_at(drainage, to_x, to_y), .sag = 0.5f};
    if (drainage->ways[to_y * width + to_x] == NO_WAY)
        stream_end_aim(&stream.to, (float)(to_x - x), (float)(to_y - y));
    stream.from.z = MAX(stream.from.z, stream.to.z);
    stream.key = stream.from.key + 1;
    stream.breadth = stream_breadth(&stream, drainage->plot->pixels[y / CELL]);
    return stream;
}

bool drainage_trace(const Country *country, const float *heights, Plot *plot) {
    const size_t count = rect_count(plot->rect);
    GridDrainage drainage = {plot, heights,
                             .key = (uint32_t)hash_combine(country->key, hash_text("drainage"))};
    for (int way = 0; way <= NO_WAY; way++)
        drainage.offsets[way] = STEP_Y[way] * plot->rect.width + STEP_X[way];
    if (!(drainage.ways = scratch_take(count, sizeof *drainage.ways, country->error)) ||
        !(drainage.gathered = scratch_take(2 * count, sizeof *drainage.gathered, country->error)))
        return false;
    SIMD_CALL(ways_find)(heights, plot->rect, drainage.ways);
    gather(&drainage, drainage.gathered + count);

    plot->stream_count = plot->stream_capacity = 0;
    for (int y = 0; y < plot->rect.height; y++)
        for (int x = 0; x < plot->rect.width; x++)
            plot->stream_capacity += has_stream(&drainage, x, y);
    if (!(plot->streams = scratch_take(plot->stream_capacity, sizeof(Stream), country->error)))
        return false;
    for (int y = 0; y < plot->rect.height; y++)
        for (int x = 0; x < plot->rect.width; x++)
            if (has_stream(&drainage, x, y))
                plot->streams[plot->stream_count++] = stream_from(&drainage, x, y);
    return true;
}
