/* Each stream claims the pixels that lie further inside its valley than inside any other. A new
 * valley is as wide as the gap between streams. An older one is narrower, since it only deepens and
 * sharpens the bottom of what the levels above have cut. Most are plain Vs. The few that are large
 * enough also have a flat floor, or the U of a glacier. */
#include "terrain/landscape/kernels/valleys.h"

#include "terrain/landscape/kernels/segments.h"

/* In pixels, from a stream to its valley's rim. */
static const float NEW_VALLEY = 4.5f, OLD_VALLEY = 4;

/* In pixels: half of the least floor that a level shows. It shows none under a cover of more than
 * THINNEST_COVER pixels. */
static const float NARROWEST_FLOOR = 0.45f, THINNEST_COVER = 0.01f;

/* A large stream's valley is level for a part of a pixel to each side, so that the pixels along it
 * fall without a sill. That part is LEVEL_PER_AREA for each square kilometre of its basin over the
 * pixel's square metres, and at most LEAST_LEVEL and LEVEL_PER_METRE of the pixel, or MOST_LEVEL.
 */
static const float LEVEL_PER_AREA = 2000, LEAST_LEVEL = 0.25f, LEVEL_PER_METRE = 0.01f,
                   MOST_LEVEL = 0.6f;

/* A valley's bottom goes on at its gradient for these shares of its length past its two ends. */
static const float PAST_START = 0.3f, PAST_END = 0.5f;

/* Heads are blunted once LOOK_SPACING is this many pixels, up to basins of a share of its square,
 * and by at most this much of `out`. */
static const float BLUNTING_PIXELS = 6, BLUNT_BASIN = 0.7f, MOST_BLUNTING = 0.1f;

/* In square kilometres: the least basin whose dry valley has a floor, and how much more it takes
 * for each metre of the beds' steps. Half of such a floor is wider by a share of the steps. */
static const float SLOTTING_AREA = 0.2f, SLOT_FLOOR = 0.05f;

/* A slot is deep among steps of these metres. Its floor usually has a share of a gentle one's. */
static const float DEEP_SLOT = 40, USUAL_BREADTH = 0.7f;

/* Dunes of this share bury the floor of a dry valley that drains fewer square kilometres than the
 * second. They keep off every floor, and a narrow one would be a trench through them. */
static const float BURYING_DUNES = 0.15f, BURIED_AREA = 30;

/* Half the metres across a trough that drains one square kilometre, and across the widest; and the
 * share of that which is a fjord's floor. */
static const float TROUGH_WIDTH = 400, WIDEST_TROUGH = 1300, FJORD_FLOOR = 0.5f;

/* A smaller basin, in square kilometres, held less ice and has a narrower trough. */
static const float GLACIER_AREA = 8;

/* In metres. A river keeps its channel and its banks until it is this far below the sea. */
static const float ESTUARY_DEPTH = 5;
static const float SHALLOWEST_FJORD = 120; /* that has its full width */

/* In metres. A stream that lies further below an older floor cuts a valley in it, not a slot. */
static const float DEEPEST_SLOT = 7;

/* A plot, and the one whose looks its streams read. A stream's middle may lie outside its own plot,
 * but not outside the parent, which is wider. */
typedef struct {
    const Plot *parent, *plot;
    const Valleys *valleys;
    float scale, east, south; /* from the plot's pixels to the parent's */
} Canvas;

/* Half the metres across a stream's floor, in a cell of the parent. */
VECTOR_INLINE float floor_of(const Plot *parent, int cell, const Stream *stream, float trough,
                             float pixel) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    /* Beyond an estuary, only a fjord has a floor. */
    if (from->z <= -ESTUARY_DEPTH)
        return FJORD_FLOOR * trough * MIN(from->z / -SHALLOWEST_FJORD, 1);
    /* A stream with a floor runs through the hard beds in a slot. The smallest run over them. */
    float steps = parent->looks[LOOK_STRATA][cell] * parent->looks[LOOK_BEDS][cell];
    float least = LEAST_FLOORED_AREA + SLOTTING_AREA * steps;
    if (parent->traits[LANDFORM_DUNES][cell] > BURYING_DUNES)
        least = MAX(least, BURIED_AREA);
    if (to->area < least && !stream_is_wet(stream))
        return 0;
    const float half = parent->looks[LOOK_FLOOR][cell] / 2,
                narrowest = 1.01f * NARROWEST_FLOOR * pixel;
    float floor = half * stream->breadth + SLOT_FLOOR * steps;
    /* A slot that showed only where it is broad would be a row of pits. So its basin decides. */
    if (steps * parent->looks[LOOK_PLATEAU][cell] > DEEP_SLOT)
        floor = half * USUAL_BREADTH * gentle_breadth(stream) + SLOT_FLOOR * steps < narrowest
                    ? 0
                    : MAX(floor, narrowest);
    return MAX(floor, 0.7f * channel_width(to));
}

VECTOR_INLINE void claim(const Valleys *valleys, int at, Floats out, Floats bottom) {
    Ints nearer = out < load(valleys->out + at);
    floats_store_where(valleys->out + at, nearer, out);
    floats_store_where(valleys->bottom + at, nearer, bottom);
}

/* Lanes beyond the plot's east edge would fall in the next row, so they are put far away. */
VECTOR_INLINE Floats columns_from(const Plot *plot, int column) {
    return floats_select(ints_sequence() + column < plot->rect.width, counting_from(column),
                         floats_all(1e6f));
}

VECTOR_INLINE void draw_plain(const Canvas *canvas, const Segment *segment, float rim, float level,
                              float blunt) {
    const int width = canvas->plot->rect.width;
    const Valleys valleys = *canvas->valleys;
    /* Rounding must not let a valley reach past its box. */
    const float scale = 1.001f / (rim * rim - level * level), flat = level * level * scale - blunt;
    for (int column = segment->first; column <= segment->last; column += LANES) {
        const Floats x = columns_from(canvas->plot, column) - segment->x;
        const Floats eastward = x * (segment->east * segment->inverse);
        Floats y = floats_all((float)segment->first_row - segment->y);
        for (int at = segment->first_row * width + column; at <= segment->last_row * width + column;
             at += width, y += 1.0f) {
            Floats along = eastward + y * (segment->south * segment->inverse), t = saturate(along);
            Floats east = x - t * segment->east, south = y - t * segment->south;
            claim(&valleys, at, at_least((east * east + south * south) * scale - flat, 0),
                  segment->z + segment->rise * floats_clamp(along, -PAST_START, 1 + PAST_END));
        }
    }
}

/* `floor` is half its width in pixels, and `trough` is from 0 for a V to 1 for a U. */
static void draw_shaped(const Canvas *canvas, const Segment *segment, float rim, float floor,
                        float trough) {
    const int width = canvas->plot->rect.width;
    const float scale = 1.001f / (rim - floor);
    FOR_EACH_PIXEL (*segment, column, row) {
        Floats along, out = (distance_to(segment, column, row, &along) - floor) * scale;
        out -= trough * at_least(out, 0) * at_least(1.0f - out, 0);
        out = floats_select(ints_sequence() + column < width, out * floats_abs(out), floats_all(1));
        claim(canvas->valleys, row * width + column, out, segment->z + segment->rise * along);
    }
}

/* Lowers an older floor along a stream that lies far below it. */
static void breach_floor(const Plot *plot, const Stream *stream, float floor) {
    const int width = plot->rect.width;
    const Segment segment = segment_of(plot, stream, VALLEY_REACH);
    FOR_EACH_PIXEL (segment, column, row) {
        int at = row * width + column;
        Floats along, distance = distance_to(&segment, column, row, &along) - floor;
        Floats z = segment.z + segment.rise * saturate(along);
        Floats pull = saturate(1.0f - distance * (1 / (VALLEY_REACH - 0.5f - floor)));
        Floats old = load(plot->rasters[RASTER_FLOOR] + at);
        floats_store(plot->rasters[RASTER_FLOOR] + at, (size_t)(width - column),
                     old - at_least(old - z - DEEPEST_SLOT / 2, 0) * pull * pull *
                               saturate(load(plot->rasters[RASTER_SHORE] + at) - LAKE_MARGIN));
    }
}

static bool lies_under_floor(const Canvas *canvas, const StreamEnd *end) {
    const Plot *parent = canvas->parent;
    int x = (int)floorf(end->x * canvas->scale + canvas->east);
    int y = (int)floorf(end->y * canvas->scale + canvas->south);
    return parent == canvas->plot ||
           parent->rasters[RASTER_FLOOR][y * parent->rect.width + x] > end->z + DEEPEST_SLOT;
}

/* Where a gully drains little, soil creeps in and leaves a smooth hollow. This moves it out from
 * its own bottom, so that it is rounded as crests are. */
VECTOR_INLINE float bluntness(const Plot *parent, int cell, const Stream *stream, float pixel) {
    const float spacing = parent->looks[LOOK_SPACING][cell];
    if (pixel * BLUNTING_PIXELS > spacing)
        return 0;
    const float drained = stream->from.area * 1e6f / (spacing * spacing);
    return MOST_BLUNTING * MAX(1 - drained * (1 / BLUNT_BASIN), 0);
}

VECTOR_INLINE void draw(const Canvas *canvas, const Stream *stream, FloorList *floors) {
    const Plot *parent = canvas->parent, *plot = canvas->plot;
    const StreamEnd *from = &stream->from, *to = &stream->to;
    int column = (int)((from->x + to->x) / 2 * canvas->scale + canvas->east) >> CELL_LEVELS;
    int row = (int)((from->y + to->y) / 2 * canvas->scale + canvas->south) >> CELL_LEVELS;
    column = CLAMP(column, 0, parent->cells.width - 1),
    row = CLAMP(row, 0, parent->cells.height - 1);
    int cell = row * parent->cells.width + column;
    float pixel = parent->pixels[row] * canvas->scale, per_metre = 1 / pixel;
    float trough = parent->looks[LOOK_TROUGH][cell];
    if (trough > 0)
        trough *= MIN(TROUGH_WIDTH * sqrtf(sqrtf(to->area)), WIDEST_TROUGH) *
                  MIN(to->area * (1 / GLACIER_AREA), 1);
    float floor = floor_of(parent, cell, stream, trough, pixel) * per_metre;
    trough *= per_metre;
    /* A lake or a trough is no gorge, and a floor does not show while its gorge does not. */
    const float lake = MAX(from->lake, to->lake);
    const float covered = lake < NARROWEST_FLOOR ? CLAMP(1.5f - trough, 0, 1) : 0;
    floor = MAX((from->cover + to->cover) * covered > THINNEST_COVER * pixel ? 0 : floor, lake);
    /* A trough is cut while it is a few pixels wide. */
    trough = CLAMP(MIN(trough - 1, 4 - trough / 3), 0, 1);

    if (floor >= NARROWEST_FLOOR)
        floors->floors[floors->count++] = (Floor){stream, pixel, floor};
    floor = floor >= NARROWEST_FLOOR ? MIN(floor, WIDEST_FLOOR) : 0;
    if (floor > 0 && lies_under_floor(canvas, from))
        breach_floor(plot, stream, floor);
    float rim = stream->flags & STREAM_NEW ? NEW_VALLEY : OLD_VALLEY;
    rim = MIN(rim + floor + trough * (VALLEY_REACH - OLD_VALLEY), VALLEY_REACH);
    Segment segment = segment_of(plot, stream, rim);
    segment.z += from->cover * covered;
    segment.rise += (to->cover - from->cover) * covered;
    if (floor + trough > 0)
        draw_shaped(canvas, &segment, rim, floor, trough);
    else
        draw_plain(canvas, &segment, rim,
                   MIN(to->area * per_metre * per_metre * LEVEL_PER_AREA,
                       MIN(LEAST_LEVEL + LEVEL_PER_METRE * pixel, MOST_LEVEL)),
                   bluntness(parent, cell, stream, pixel));
}

void KERNEL(valleys_draw)(const Plot *parent, const Plot *plot, const float *uncut,
                          const Valleys *valleys, FloorList *floors) {
    const int shift = plot->level - parent->level;
    const Canvas canvas = {parent,
                           plot,
                           valleys,
                           shift ? 0.5f : 1,
                           (float)((plot->rect.x >> shift) - parent->rect.x),
                           (float)((plot->rect.y >> shift) - parent->rect.y)};
    for (size_t at = 0; at < rect_count(plot->rect); at += LANES) {
        store(valleys->out + at, floats_all(1));
        store(valleys->bottom + at, load(uncut + at));
    }
    const Stream *stream = plot->streams, *end = stream + plot->stream_count;
    for (uint32_t age = 0; age <= STREAM_NEW; age += STREAM_NEW) {
        if (age == STREAM_NEW)
            memcpy(valleys->older, valleys->out, rect_count(plot->rect) * sizeof(float));
        for (; stream < end && (stream->flags & STREAM_NEW) == age; stream++)
            if (plot_is_near(plot, stream, VALLEY_REACH))
                draw(&canvas, stream, floors);
    }
}
