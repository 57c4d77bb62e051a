/* A floor is laid when a level first shows it, and again at each finer level near its stream. Each
 * pixel takes the water's level from the nearest channel, so a river's surface is level across.
 * Once a lake or a channel is a few pixels wide it is left alone, and doubling keeps it smooth. */
#include "terrain/landscape/kernels/floors.h"

#include "terrain/landscape/kernels/segments.h"

/* In pixels. */
static const float WET_PRECEDENCE = 3; /* of a river over a dry gully */

/* A floor lies at least this many metres above its channel, for each unit of RASTER_SIZE. */
static const float BANK_HEIGHT = 0.5f;

/* A river has no banks from this many metres below the sea, or they would close its mouth. */
static const float BANKLESS_DEPTH = 2.5f;

/* A floor may stand above the ground that was there by this gradient over one pixel. */
static const float FLOOR_RISE = 0.02f;

/* In pixels: the floor round a lake is its level, fading over the second to end at the first. */
static const float LAKE_FLAT = 3.1f, LAKE_FLAT_FADE = 1.6f;

/* A dry bed is this many metres deep for each unit of RASTER_SIZE, and less where that is small. */
static const float DRY_BED_DEPTH = 0.25f;

/* A floor has terraces if half of it is this many metres, and this many times half its river. */
static const float TERRACED_WIDTH = 100, TERRACED_FLOOR = 4;

typedef struct {
    Segment segment;
    float half_width, widening; /* in pixels, at its start and from there to its end */
    float precedence;
} Bed;

VECTOR_INLINE bool bed_of(const Plot *plot, const Floor *floor, Bed *bed) {
    const Stream *stream = floor->stream;
    float from = channel_width(&stream->from) / (2 * floor->pixel);
    float to = channel_width(&stream->to) / (2 * floor->pixel);
    *bed = (Bed){segment_of(plot, stream, VALLEY_REACH), from, to - from,
                 stream_is_wet(stream) ? WET_PRECEDENCE : 0};
    return from <= WIDEST_CHANNEL + 0.5f;
}

/* The lowest claim on a pixel wins. */
VECTOR_INLINE Floats claim_of(const Bed *bed, Floats distance, Floats bank) {

    return floats_select(distance < VALLEY_REACH, bank - bed->precedence, floats_all(INFINITY));
}

/* Wide rivers were laid at a coarser level, and keep their ground. */
static void claim_wide_rivers(const Plot *plot, float *claims) {
    FOR_EACH_VECTOR (plot, x, y, at) {
        float pixel = plot->pixels[y / CELL];
        Ints wide = load(plot->rasters[RASTER_SIZE] + at) > sqrtf(WIDEST_CHANNEL * pixel);
        Floats bank = load(plot->rasters[RASTER_BANK] + at) * (1 / pixel);
        store(claims + at, floats_select(wide, bank - (WET_PRECEDENCE + 0.5f), floats_all(1e30f)));
    }
}

VECTOR_INLINE void blend_into(float *raster, size_t left, Ints where, Floats value, Floats weight) {
    Floats old = load(raster);
    floats_store(raster, left, floats_select(where, value + (old - value) * (1.0f - weight), old));
}

static void lay_lake(const Plot *plot, const Stream *stream) {
    float from = stream->from.lake, to = stream->to.lake;
    if (from + to == 0 || MAX(from, to) > WIDEST_FLOOR + 0.5f)
        return;
    Segment segment = segment_of(plot, stream, VALLEY_REACH);
    FOR_EACH_PIXEL (segment, column, row) {
        int at = row * plot->rect.width + column;
        size_t left = (size_t)(plot->rect.width - column);
        Floats along, distance = distance_to(&segment, column, row, &along);
        Floats shore = distance - (from + (to - from) * saturate(along));
        Floats old = load(plot->rasters[RASTER_SHORE] + at);
        Ints nearer = (distance < VALLEY_REACH) & (shore < old);
        blend_into(plot->rasters[RASTER_SHORE] + at, left, nearer, shore, fade_of(distance));
        Ints near = (distance < VALLEY_REACH) & (shore < old + 1.0f);
        blend_into(plot->rasters[RASTER_FLOOR] + at, left, near, floats_all(segment.z),
                   fade_of(distance) * ease((LAKE_FLAT - shore) * (1 / LAKE_FLAT_FADE)));
    }
}

/* At the one level where half of a floor is from one pixel to two. */
static void mark_terraces(const Plot *plot, const Floor *floor, const Bed *bed) {
    float half = floor->half_width;
    if (half < 1 || half >= 2 || floor->stream->from.z <= 0 ||
        half * floor->pixel < TERRACED_WIDTH || half < TERRACED_FLOOR * bed->half_width ||
        floor->stream->flags & STREAM_IN_LAKE)
        return;
    FOR_EACH_PIXEL (bed->segment, column, row) {
        float *at = plot->rasters[RASTER_TERRACE] + row * plot->rect.width + column;
        Floats along, distance = distance_to(&bed->segment, column, row, &along);
        floats_store(at, (size_t)(plot->rect.width - column),
                     floats_max(1.0f - distance * (1.0f / VALLEY_REACH), load(at)));
    }
}

static void stake_claims(const Plot *plot, const Bed *bed, float *claims) {
    FOR_EACH_PIXEL (bed->segment, column, row) {
        float *at = claims + row * plot->rect.width + column;
        Floats along, distance = distance_to(&bed->segment, column, row, &along);
        Floats bank = distance - (bed->half_width + bed->widening * saturate(along));
        floats_store(at, (size_t)(plot->rect.width - column),
                     floats_min(claim_of(bed, distance, bank), load(at)));
    }
}

static void lay_channel(const Plot *plot, const Bed *bed, float pixel, const float *uncut,
                        float *claims) {
    float *const *rasters = plot->rasters;
    FOR_EACH_PIXEL (bed->segment, column, row) {
        int at = row * plot->rect.width + column;
        size_t left = (size_t)(plot->rect.width - column);
        Floats along, distance = distance_to(&bed->segment, column, row, &along);
        along = saturate(along);
        Floats half_width = bed->half_width + bed->widening * along, bank = distance - half_width;
        Ints won = claim_of(bed, distance, bank) == load(claims + at);
        if (!ints_any(won))
            continue;
        floats_store(claims + at, left, floats_select(won, floats_all(-1e30f), load(claims + at)));

        /* Ground is built up under a river, which must not climb, but not under a dry bed or the
         * sea. */
        Floats water = bed->segment.z + bed->segment.rise * along,
               size = floats_sqrt(half_width * pixel);
        Floats old = load(rasters[RASTER_FLOOR] + at), rock = load(uncut + at);
        water = floats_select((water < 0) | -(bed->precedence == 0),
                              floats_min(water, floats_max(rock, old)), water);
        /* A river that crosses an older floor cuts only a slot in it, and a dry bed lies on it. */
        Floats floor =
            floats_max(water + BANK_HEIGHT * size * saturate(1.0f + water * (1 / BANKLESS_DEPTH)),
                       old - 2.0f * at_least(rock - old, 0));
        if (bed->precedence == 0)
            water = floor - size * size * DRY_BED_DEPTH / (1.0f + size);

        /* Away from the channel, a floor fills only what is hollow, and does not stand on lower
         * ground. It dives under the rock before its reach ends, or that would show as a step. */
        Floats dive = (2 * FLOOR_RISE * pixel - bed->segment.rise / 4 + MOST_APRON * size) *
                      ease((distance - WIDEST_FLOOR) * 0.6f);
        floor -= at_least(floor - floats_max(rock - dive, old) - FLOOR_RISE * pixel, 0) *
                 saturate(bank - 1.0f);

        Floats weight = fade_of(distance);
        Floats beyond_lakes = saturate(load(rasters[RASTER_SHORE] + at) - LAKE_MARGIN);
        blend_into(rasters[RASTER_FLOOR] + at, left, won & (beyond_lakes > 0), floor,
                   weight * beyond_lakes);
        blend_into(rasters[RASTER_WATER] + at, left, won, water, weight);
        blend_into(rasters[RASTER_SIZE] + at, left, won, size, weight);
        blend_into(rasters[RASTER_BANK] + at, left, won, bank * pixel, weight);
        blend_into(rasters[RASTER_WET] + at, left, won, floats_all(bed->precedence > 0), weight);
    }
}

void KERNEL(floors_lay)(const Plot *plot, const FloorList *floors, const float *uncut,
                        float *claims) {
    const Floor *end = floors->floors + floors->count;
    Bed bed;
    if (floors->count)
        claim_wide_rivers(plot, claims);
    for (const Floor *floor = floors->floors; floor < end; floor++) {
        lay_lake(plot, floor->stream);
        if (bed_of(plot, floor, &bed)) {
            mark_terraces(plot, floor, &bed);
            stake_claims(plot, &bed, claims);
        }
    }
    for (const Floor *floor = floors->floors; floor < end; floor++)
        if (bed_of(plot, floor, &bed))
            lay_channel(plot, &bed, floor->pixel, uncut, claims);
}

void KERNEL(floors_draw_rivers)(const Plot *plot, float *shore) {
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
            /* An estuary that is too narrow for the level is drawn too, as far as the coast. */
            const Ints ashore =
                (load(plot->rasters[RASTER_GROUND] + row * width + column) > 0) | -(segment.z > 0);
            floats_store(at, (size_t)(width - column),
                         floats_select((distance < 2) & ashore,
                                       floats_min(distance - drawn, load(at)), load(at)));
        }
    }
}
