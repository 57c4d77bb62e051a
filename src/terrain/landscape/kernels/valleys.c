/* A stream pulls the rock towards its own height: all the way on its line, and less with distance,
 * down to nothing at the valley's edge. The deepest pull counts, so ridges are left where valleys
 * meet. An old stream's valley is there already, and its narrow pull only sharpens the bottom that
 * doubling has blurred. Within the width of a flat floor the rock is pulled below the stream, where
 * the floor raster covers it. */
#include "terrain/landscape/kernels/valleys.h"

#include "terrain/landscape/kernels/maths.h"

/* In pixels. */
static const float OLD_VALLEY = 3.8f; /* how far an old stream pulls */
static const float WIDEST_FLOOR = 2;  /* half of it; a wider one was cut at a coarser level */
static const float NARROWEST_FLOOR = 0.45f;
static const float FLOOR_FADE = 1.5f;  /* the floor raster blends with the old one over this */
static const float WIDEST_CHANNEL = 4; /* half of it; a wider one is left as it was laid */
static const float WET_PRECEDENCE = 3; /* over a dry gully */
static const float LAKE_MARGIN = 2;    /* round a lake, the floor is its level */

static const float SHORE_WANDER = 6; /* from the least to the most that a level moves a shore */

static const float OPEN_RISE =
    4; /* of the ceiling where no stream is near, at the spare gradient */

/* A floor lies at least this many metres above its channel, for each unit of RASTER_SIZE. */
static const float BANK_HEIGHT = 0.35f;

/* In square kilometres: the least basin whose dry valley has a floor, and how much more it takes
 * for each metre of the beds' steps. Half of such a floor is wider by a share of the steps. */
static const float LEAST_FLOORED_AREA = 0.03f, SLOTTING_AREA = 0.06f, SLOT_FLOOR = 0.07f;

/* Half the metres across a trough that drains one square kilometre. */
static const float TROUGH_WIDTH = 400;
static const float FJORD_FLOOR = 0.5f; /* as a share of that */

/* In metres. A river keeps its channel and its banks until it is this far below the sea. */
static const float ESTUARY_DEPTH = 5;

/* In metres. A stream that lies further below an older floor cuts a valley in it, not a slot. */
static const float DEEPEST_SLOT = 7;

/* A floor has terraces if half of it is this many metres, and this many times half its river. */
static const float TERRACED_WIDTH = 300, TERRACED_FLOOR = 8;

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
    float pixel;     /* in ground metres */
    float floor;     /* half its width; 0 if this level cannot show it */
    float trough;    /* half its width */
    float plateau;   /* LOOK_PLATEAU */
    float old_floor; /* the floor raster of the level above, at its start */
    float bulge;     /* how convex its sides are, from 0 for straight to 1 for level at the top */
    float wall;      /* the steepest that its sides may be, in metres a pixel */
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
    float floor =
        parent->looks[LOOK_FLOOR][cell] / (2 * 5.62f) * root * sqrtf(root) * stream->gentleness;
    /* A stream with a floor runs through the hard beds in a slot. The smallest run over them. */
    float steps = parent->looks[LOOK_STRATA][cell] * parent->looks[LOOK_BEDS][cell];
    bool slots = stream_is_wet(stream) || area > LEAST_FLOORED_AREA + SLOTTING_AREA * steps;
    floor = slots ? MAX(floor + SLOT_FLOOR * steps, 0.7f * channel_width(to)) / pixel : 0;
    floor = MAX(floor, MAX(from->lake, to->lake));
    float trough = parent->looks[LOOK_TROUGH][cell] * TROUGH_WIDTH * root * MIN(area, 1) / pixel;
    /* Beyond an estuary, only a fjord has a floor. */
    if (from->z <= -ESTUARY_DEPTH)
        floor = FJORD_FLOOR * trough * parent->traits[LANDFORM_FJORD][cell];
    bool shows = floor >= NARROWEST_FLOOR;
    int x = (int)floorf(from->x * scale) + (plot->rect.x >> shift) - parent->rect.x;
    int y = (int)floorf(from->y * scale) + (plot->rect.y >> shift) - parent->rect.y;
    bool may_breach =
        shift && parent->rasters[RASTER_SHORE][y * parent->rect.width + x] > LAKE_MARGIN;
    float old_floor =
        may_breach ? parent->rasters[RASTER_FLOOR][y * parent->rect.width + x] : -INFINITY;
    /* A steep stream leaves less of the gradient for its sides. */
    float steepest = parent->looks[LOOK_SLOPE][cell];
    float wall = sqrtf(MAX(steepest * steepest - gradient * gradient, 0.1f * steepest * steepest));
    return (Valley){pixel,       shows ? floor : 0,
                    trough,      parent->looks[LOOK_PLATEAU][cell],
                    old_floor,   0.5f + 0.4f * parent->looks[LOOK_ROUNDING][cell],
                    wall * pixel};
}

void KERNEL(valleys_cut)(const Plot *parent, const Plot *plot, const float *uncut, float *open,
                         float *ceiling) {
    float *rock = plot->rasters[RASTER_ROCK];
    const int width = plot->rect.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        store(rock + at, load(uncut + at));
        store(open + at, floats_all(1));
        Floats spare = spread(plot->looks[LOOK_SLOPE], plot->cells.width, x, y);
        spare = at_least(spare - 0.8f * spread(plot->gradient, plot->cells.width, x, y), 0.05f);
        store(ceiling + at, load(uncut + at) + spare * (OPEN_RISE * plot->pixels[y / CELL]));
    }
    for (const Stream *stream = plot->streams; stream < plot->streams + plot->stream_count;
         stream++) {
        if (!plot_is_near(plot, stream, VALLEY_REACH))
            continue;
        Valley valley = valley_of(parent, plot, stream);
        float floor = MIN(valley.floor, WIDEST_FLOOR);
        /* A trough is cut while it is a few pixels wide. */
        float trough = CLAMP(MIN(valley.trough - 1, 4 - valley.trough / 3), 0, 1);
        float reach = stream->flags & STREAM_NEW ? 3.8f * (1 - 0.25f * valley.plateau) : OLD_VALLEY;
        reach = MIN(MAX(reach + floor, trough * VALLEY_REACH), VALLEY_REACH);
        float narrow = stream->flags & STREAM_NEW ? 0 : 1 - trough;
        bool breaches = valley.old_floor > stream->from.z + DEEPEST_SLOT;
        float per_reach = 1 / (reach - floor), per_open = 1 / (VALLEY_REACH - floor);
        Segment segment = segment_of(plot, stream, VALLEY_REACH);
        FOR_EACH_PIXEL (segment, column, row) {
            int at = row * width + column;
            size_t left = (size_t)(width - column);
            Floats along, distance = distance_to(&segment, column, row, &along) - floor;
            Floats z = segment.z + segment.rise * floats_clamp(along, -1, 2);
            Floats out = at_most(distance * per_reach, 1);
            Floats pull = (1.0f - out) * (1.0f + trough * at_least(out, 0));
            pull *= pull * (1.0f - narrow * at_least(out, 0));
            Floats height = load(uncut + at);
            floats_store(rock + at, left,
                         floats_min(height - at_least(height - z, 0) * pull, load(rock + at)));
            if (breaches) {
                Floats old = load(plot->rasters[RASTER_FLOOR] + at);
                floats_store(plot->rasters[RASTER_FLOOR] + at, left,
                             old - at_least(old - z - DEEPEST_SLOT / 2, 0) * at_most(pull, 1));
            }
            Floats away = saturate(distance * per_open), fade = away * away;
            Floats side = away + (trough - valley.bulge * (1 - trough)) * (fade - away);
            floats_store(open + at, left, floats_min(side, load(open + at)));
            Floats highest = load(ceiling + at);
            Floats lowering =
                at_least(highest - (z + side * (valley.wall * (VALLEY_REACH - floor))), 0);
            floats_store(ceiling + at, left, highest - lowering * (1.0f - fade * fade));
        }
    }
}

typedef struct {
    Segment segment;
    float pixel, floor;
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
    *bed = (Bed){
        segment_of(plot, stream, VALLEY_REACH),     valley.pixel, valley.floor, from, to - from,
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
            Ints wide = load(plot->rasters[RASTER_SIZE] + at) > sqrtf(WIDEST_CHANNEL * pixel);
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

/* At the one level where half of a floor is from one pixel to two. */
VECTOR_INLINE void mark_terraces(const Plot *plot, const Stream *stream, const Bed *bed) {
    if (bed->is_lake || bed->floor < 1 || bed->floor >= 2 || stream->from.z <= 0 ||
        bed->floor * bed->pixel < TERRACED_WIDTH || bed->floor < TERRACED_FLOOR * bed->half_width)
        return;
    FOR_EACH_PIXEL (bed->segment, column, row) {
        float *at = plot->rasters[RASTER_TERRACE] + row * plot->rect.width + column;
        Floats along, distance = distance_to(&bed->segment, column, row, &along);
        floats_store(at, (size_t)(plot->rect.width - column),
                     floats_max(1.0f - distance / (2.5f * bed->floor), load(at)));
    }
}

void KERNEL(valleys_floor)(const Plot *parent, const Plot *plot, const float *uncut,
                           float *claims) {
    const int width = plot->rect.width;
    const Stream *end = plot->streams + plot->stream_count;
    float *const *rasters = plot->rasters;
    Bed bed;
    claim_old_water(plot, claims);
    for (const Stream *stream = plot->streams; stream < end; stream++) {
        if (!bed_of(parent, plot, stream, &bed))
            continue;
        mark_terraces(plot, stream, &bed);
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
            Floats size = bed.is_lake ? (Floats){0} : floats_sqrt(half_width * bed.pixel);
            Floats water = bed.segment.z + bed.segment.rise * along;
            Floats old = load(rasters[RASTER_FLOOR] + at);
            /* Ground is built up under water, which must not climb, but not under a dry bed. */
            if (bed.precedence == 0)
                water = floats_min(water, floats_max(load(uncut + at), old));
            Floats floor = water + BANK_HEIGHT * size;
            /* A stream that crosses an older floor cuts only a slot in it. */
            if (!bed.is_lake)
                floor = floats_max(floor, old - 2.0f * at_least(load(uncut + at) - old, 0));
            blend_into(rasters[RASTER_FLOOR] + at, left, won, floor, weight);
            blend_into(rasters[RASTER_WATER] + at, left, won, water, weight);
            blend_into(rasters[RASTER_SIZE] + at, left, won, size, weight);
            if (bed.is_lake) {
                blend_into(rasters[RASTER_SHORE] + at, left, won,
                           floats_min(bank, load(rasters[RASTER_SHORE] + at) + 1.0f), weight);
                continue;
            }
            blend_into(rasters[RASTER_BANK] + at, left, won, bank * bed.pixel, weight);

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
