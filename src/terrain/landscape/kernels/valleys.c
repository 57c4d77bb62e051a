/* A stream pulls the rock towards its own height: all the way on its line, and less with distance,
 * down to nothing at the valley's edge. The deepest pull counts, so ridges are left where valleys
 * meet. An old stream's valley is there already, and its narrow pull only sharpens the bottom that
 * doubling has blurred. Within the width of a flat floor the rock is pulled below the stream, where
 * the floor raster covers it. */
#include "terrain/landscape/kernels/valleys.h"

#include "terrain/landscape/kernels/maths.h"

/* In pixels. */
static const float OLD_VALLEY = 2.6f; /* how far an old stream pulls */
static const float WIDEST_FLOOR = 2;  /* half of it; a wider one was cut at a coarser level */
static const float NARROWEST_FLOOR = 0.45f;
static const float FLOOR_FADE = 1.5f;  /* the floor raster blends with the old one over this */
static const float WIDEST_CHANNEL = 4; /* half of it; a wider one is left as it was laid */
static const float WET_PRECEDENCE = 3; /* over a dry gully */
static const float LAKE_MARGIN = 2;    /* round a lake, the floor is its level */

static const float SHORE_WANDER = 3.5f; /* from the least to the most that a level moves a shore */

/* A valley's floor is half as wide where its stream has this gradient. */
static const float FLOOR_GRADIENT = 0.025f;

/* Half the metres across a trough that drains one square kilometre. */
static const float TROUGH_WIDTH = 330;

typedef struct {
    float x, y, east, south, inverse; /* the start, the way to the end, and 1 / its square */
    float z, rise;
    int first, last, first_row, last_row; /* the pixels that it can reach */
} Segment;

VECTOR_INLINE Segment segment_of(const Plot *plot, const Stream *stream, float reach) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    float east = to->x - from->x, south = to->y - from->y;
    reach += 0.5f;
    return (Segment){
        from->x - 0.5f,
        from->y - 0.5f,
        east,
        south,
        1 / (east * east + south * south + 1e-6f),
        from->z,
        to->z - from->z,
        .first = MAX((int)floorf(MIN(from->x, to->x) - reach) + 1, 0),
        .last = MIN((int)floorf(MAX(from->x, to->x) + reach) - 1, plot->rect.width - 1),
        .first_row = MAX((int)floorf(MIN(from->y, to->y) - reach) + 1, 0),
        .last_row = MIN((int)floorf(MAX(from->y, to->y) + reach) - 1, plot->rect.height - 1),
    };
}

/* The distance of pixels from a segment. `along` is 0 at its start and 1 at its end. */
VECTOR_INLINE Floats distance_to(const Segment *segment, int column, int row, Floats *along) {
    Floats x = counting_from(column) - segment->x;
    float y = (float)row - segment->y;
    *along = (x * segment->east + y * segment->south) * segment->inverse;
    Floats t = saturate(*along);
    return length_of(x - t * segment->east, y - t * segment->south);
}

#define FOR_EACH_PIXEL(segment, column, row)                                                       \
    for (int row = (segment).first_row; row <= (segment).last_row; row++)                          \
        for (int column = (segment).first; column <= (segment).last; column += LANES)

/* In pixels. */
typedef struct {
    float pixel;   /* in ground metres */
    float floor;   /* half its width; 0 if this level cannot show it */
    float trough;  /* half its width */
    float plateau; /* LOOK_PLATEAU */
} Valley;

/* A stream's middle may lie outside its plot, so its looks come from the parent, which is wider. */
VECTOR_INLINE Valley valley_of(const Plot *parent, const Plot *plot, const Stream *stream) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    int shift = plot->level - parent->level;
    float scale = shift ? 0.5f : 1;
    int cell = plot_cell_at(
        parent, (from->x + to->x) / 2 * scale + (float)((plot->rect.x >> shift) - parent->rect.x),
        (from->y + to->y) / 2 * scale + (float)((plot->rect.y >> shift) - parent->rect.y));
    float pixel = parent->pixels[cell / parent->cells.width] * scale;
    float east = to->x - from->x, south = to->y - from->y;
    float gradient = (from->z - to->z) / (sqrtf(east * east + south * south) * pixel + 1e-6f);
    float area = (from->area + to->area) / 2, root = sqrtf(sqrtf(area));
    /* Floors widen with the area to the power 3/8, which is 5.62 for 100 square kilometres. */
    float floor = parent->looks[LOOK_FLOOR][cell] / (2 * 5.62f) * root * sqrtf(root) /
                  (1 + gradient / FLOOR_GRADIENT);
    floor = MAX(floor, 0.7f * channel_width(to)) / pixel;
    floor = MAX(floor, MAX(from->lake, to->lake));
    bool shows = floor >= NARROWEST_FLOOR && from->z > 0;
    return (Valley){pixel, shows ? floor : 0,
                    parent->looks[LOOK_TROUGH][cell] * TROUGH_WIDTH * root * MIN(area, 1) / pixel,
                    parent->looks[LOOK_PLATEAU][cell]};
}

void KERNEL(valleys_cut)(const Plot *parent, const Plot *plot, const float *uncut, float *open) {
    float *rock = plot->rasters[RASTER_ROCK];
    const int width = plot->rect.width;
    for (int i = 0; i < width * plot->rect.height; i += LANES) {
        store(rock + i, load(uncut + i));
        store(open + i, floats_all(1));
    }
    for (const Stream *stream = plot->streams; stream < plot->streams + plot->stream_count;
         stream++) {
        if (!plot_is_near(plot, stream, VALLEY_REACH))
            continue;
        Valley valley = valley_of(parent, plot, stream);
        float floor = MIN(valley.floor, WIDEST_FLOOR);
        /* A trough is cut while it is a few pixels wide. */
        float trough = CLAMP(MIN(valley.trough - 1, 4 - valley.trough / 3), 0, 1);
        float reach = stream->flags & STREAM_NEW ? VALLEY_REACH - 2 * valley.plateau : OLD_VALLEY;
        reach = MIN(MAX(reach + floor, trough * VALLEY_REACH), VALLEY_REACH);
        float per_reach = 1 / (reach - floor), per_open = 1 / (VALLEY_REACH - floor);
        Segment segment = segment_of(plot, stream, VALLEY_REACH);
        FOR_EACH_PIXEL (segment, column, row) {
            int at = row * width + column;
            size_t left = (size_t)(width - column);
            Floats along, distance = distance_to(&segment, column, row, &along) - floor;
            Floats z = segment.z + segment.rise * floats_clamp(along, -1, 2);
            Floats out = at_most(distance * per_reach, 1);
            Floats pull = (1.0f - out) * (1.0f + trough * at_least(out, 0));
            Floats height = load(uncut + at);
            floats_store(
                rock + at, left,
                floats_min(height - at_least(height - z, 0) * (pull * pull), load(rock + at)));
            Floats away = saturate(distance * per_open);
            floats_store(open + at, left,
                         floats_min(away + trough * away * (away - 1.0f), load(open + at)));
        }
    }
}

typedef struct {
    Segment segment;
    float pixel;
    float half_width, widening; /* of the channel or the lake, in pixels */
    float precedence;
    bool is_lake;
} Bed;

VECTOR_INLINE bool bed_of(const Plot *parent, const Plot *plot, const Stream *stream, Bed *bed) {
    if (!plot_is_near(plot, stream, VALLEY_REACH))
        return false;
    Valley valley = valley_of(parent, plot, stream);
    if (valley.floor == 0)
        return false;
    bool is_lake = stream->from.lake + stream->to.lake > 0;
    float from = is_lake ? stream->from.lake : channel_width(&stream->from) / (2 * valley.pixel);
    float to = is_lake ? stream->to.lake : channel_width(&stream->to) / (2 * valley.pixel);
    *bed = (Bed){segment_of(plot, stream, VALLEY_REACH),     valley.pixel, from, to - from,
                 stream_is_wet(stream) ? WET_PRECEDENCE : 0, is_lake};
    return is_lake ? MAX(from, to) <= WIDEST_FLOOR + 0.5f : MIN(from, to) <= WIDEST_CHANNEL + 0.5f;
}

/* The lowest claim on a pixel wins. */
VECTOR_INLINE Floats claim_of(const Bed *bed, Floats distance, Floats bank) {
    Floats claim = bank - bed->precedence;
    if (bed->is_lake)
        claim = floats_select(bank < LAKE_MARGIN, claim - 100.0f, claim);
    return floats_select(distance < VALLEY_REACH, claim, floats_all(INFINITY));
}

/* Lakes and wide rivers were laid at a coarser level, and keep their ground. */
static void claim_old_water(const Plot *plot, float *claims) {
    const int width = plot->rect.width;
    for (int y = 0; y < plot->rect.height; y++) {
        float pixel = plot->pixels[y / CELL];
        for (int at = y * width; at < (y + 1) * width; at += LANES) {
            Ints wide = load(plot->rasters[RASTER_HALF_WIDTH] + at) > WIDEST_CHANNEL * pixel;
            Floats bank = load(plot->rasters[RASTER_BANK] + at) * (1 / pixel);
            Floats claim = floats_select(wide, bank - (WET_PRECEDENCE + 0.5f), floats_all(1e30f));
            Ints lake = load(plot->rasters[RASTER_SHORE] + at) < LAKE_MARGIN;
            store(claims + at, floats_select(lake, floats_all(-50), claim));
        }
    }
}

VECTOR_INLINE void blend_into(float *raster, size_t left, Ints won, Floats value, Floats weight) {
    Floats old = load(raster);
    floats_store(raster, left, floats_select(won, value + (old - value) * (1.0f - weight), old));
}

void KERNEL(valleys_floor)(const Plot *parent, const Plot *plot, float *claims) {
    const int width = plot->rect.width;
    const Stream *end = plot->streams + plot->stream_count;
    float *const *rasters = plot->rasters;
    Bed bed;
    claim_old_water(plot, claims);
    for (const Stream *stream = plot->streams; stream < end; stream++) {
        if (!bed_of(parent, plot, stream, &bed))
            continue;
        FOR_EACH_PIXEL (bed.segment, column, row) {
            float *at = claims + row * width + column;
            Floats along, distance = distance_to(&bed.segment, column, row, &along);
            Floats bank = distance - (bed.half_width + bed.widening * saturate(along));
            floats_store(at, (size_t)(width - column),
                         floats_min(claim_of(&bed, distance, bank), load(at)));
        }
    }
    for (const Stream *stream = plot->streams; stream < end; stream++) {
        if (!bed_of(parent, plot, stream, &bed))
            continue;
        FOR_EACH_PIXEL (bed.segment, column, row) {
            int at = row * width + column;
            size_t left = (size_t)(width - column);
            Floats along, distance = distance_to(&bed.segment, column, row, &along);
            along = saturate(along);
            Floats half_width = bed.half_width + bed.widening * along, bank = distance - half_width;
            Ints won = claim_of(&bed, distance, bank) == load(claims + at);
            if (!ints_any(won))
                continue;
            floats_store(claims + at, left,
                         floats_select(won, floats_all(-1e30f), load(claims + at)));
            Floats weight = ease(((float)VALLEY_REACH - distance) * (1 / FLOOR_FADE));
            blend_into(rasters[RASTER_FLOOR] + at, left, won,
                       bed.segment.z + bed.segment.rise * along, weight);
            if (bed.is_lake) {
                blend_into(rasters[RASTER_SHORE] + at, left, won,
                           floats_min(bank, load(rasters[RASTER_SHORE] + at) + 1.0f), weight);
                continue;
            }
            blend_into(rasters[RASTER_BANK] + at, left, won, bank * bed.pixel, weight);
            blend_into(rasters[RASTER_HALF_WIDTH] + at, left, won, half_width * bed.pixel, weight);
            blend_into(rasters[RASTER_WET] + at, left, won, floats_all(bed.precedence > 0), weight);
        }
    }
}

void KERNEL(valleys_draw_rivers)(const Plot *plot, float *shore) {
    const int width = plot->rect.width;
    for (const Stream *stream = plot->streams; stream < plot->streams + plot->stream_count;
         stream++) {
        float pixel = plot->pixels[plot_cell_at(plot, 0, stream->from.y) / plot->cells.width];
        float least = least_shown_flow(pixel), flow = stream->from.flow;
        float half_width = width_of_flow(flow) / (2 * pixel);
        if (!stream_shows(plot, stream) || half_width > 1 || !plot_is_near(plot, stream, 2))
            continue;
        float drawn = MAX(0.6f - 0.85f * sqrtf(sqrtf(least / flow)), 1.5f * half_width - 0.5f);
        Segment segment = segment_of(plot, stream, 2);
        FOR_EACH_PIXEL (segment, column, row) {
            float *at = shore + row * width + column;
            Floats along, distance = distance_to(&segment, column, row, &along);
            floats_store(
                at, (size_t)(width - column),
                floats_select(distance < 2, floats_min(distance - drawn, load(at)), load(at)));
        }
    }
}

void KERNEL(valleys_widen_lakes)(const Plot *plot, const float *uncut, const float *noise) {
    float *shore = plot->rasters[RASTER_SHORE];
    const int width = plot->rect.width;
    for (int y = 0; y < plot->rect.height; y++)
        for (int x = 0, at = y * width; x < width; x += LANES, at += LANES) {
            Floats distance = 2.0f * load(shore + at);
            if (ints_any(distance < 2 * NO_SHORE)) {
                Floats rise =
                    spread(plot->gradient, plot->cells.width, x, y) * plot->pixels[y / CELL];
                Floats dry =
                    (load(uncut + at) - load(plot->rasters[RASTER_FLOOR] + at)) / (rise + 0.01f);
                Floats moved = distance + SHORE_WANDER * (load(noise + at) - 0.5f);
                distance = floats_select(distance < 2 * NO_SHORE,
                                         floats_max(moved, dry - LAKE_MARGIN), distance);
            }
            floats_store(shore + at, (size_t)(width - x),
                         floats_clamp(distance, -NO_SHORE, NO_SHORE));
        }
}
