/* What must be sharp at every zoom is made last, pixel by pixel, from the plot's smooth rasters:
 * bare rock (rocks.h), mounds and boulders (lumps.h), coasts (coasts.h), the edges of floors, and
 * banks. Each gives way near a stream, which so keeps its height. */
#include "terrain/landscape/kernels/finish.h"

#include "terrain/landscape/kernels/coasts.h"
#include "terrain/landscape/kernels/floors.h"
#include "terrain/landscape/kernels/lumps.h"
#include "terrain/landscape/kernels/rocks.h"

/* An apron is whole at this many times its height from a channel. */
static const float APRON_REACH = 8;

/* The gradient of a bank, and the least pixels across it. */
static const float BANK_FACE = 0.45f, BANK_PIXELS = 2.2f;

/* The grit moves a bank outwards by up to this share of half the channel's width, and these metres.
 * Inwards, it would plug the mouths of brooks. */
static const float BANK_SWAY = 0.4f, MOST_BANK_SWAY = 3;

/* All dry ground undulates by this share of the grit, for each unit of LOOK_ROUGHNESS. That and the
 * lumps are whole from these metres off a channel or a lake, and above the sea. */
static const float UNDULATION = 0.02f, CLEAR_OF_WATER = 15, CLEAR_OF_SEA = 5;

/* A boulder is bare from this many metres up. */
static const float BARE_BOULDER = 0.3f;

/* A river's bank is this wide, and its bed this deep, for each unit of RASTER_SIZE. */
static const float BANK_WIDTH = 1.2f, BED_DEPTH = 0.3f;

/* Ground water reaches this many half widths from a river's bank. */
static const float MOIST_WIDTHS = 14;

/* The floor with its banks, and scree against the rock. */
VECTOR_INLINE Floats lay_floor(Pixels *pixels) {
    Floats bank_width = at_least(BANK_WIDTH * pixels->size, BANK_PIXELS * pixels->pixel);
    Floats ashore = ease(pixels->bank / bank_width), plain = pixels->floor;
    plain = floats_min(plain,
                       pixels->water + BANK_FACE * at_least(pixels->bank, 0) + bank_width / 4.0f);
    Floats apron = floats_min(look_of(pixels, LOOK_APRON), at_least(pixels->floor, 0));
    apron = floats_min(apron, MOST_APRON * pixels->size);
    apron *= ease(pixels->bank / (APRON_REACH * apron + 1e-3f));
    return mix(pixels->water,
               filleted_max(pixels->rock, plain, apron * ease(pixels->lake * (1 / NO_SHORE))),
               ashore);
}

VECTOR_INLINE Floats undulation_of(Pixels *pixels, Floats ground, Floats craggy) {
    Floats clear = floats_min(pixels->bank * (1 / CLEAR_OF_WATER), ground * (1 / CLEAR_OF_SEA));
    clear =
        ease(floats_min(clear, pixels->lake * MAX(pixels->pixel / CLEAR_OF_WATER, 1 / NO_SHORE)));
    const Floats boulders = boulders_of(pixels, craggy);
    pixels->bare += saturate(boulders * clear * (1 / BARE_BOULDER));
    return (UNDULATION * look_of(pixels, LOOK_ROUGHNESS) * pixels->grit + mounds_of(pixels) +
            boulders) *
           clear;
}

VECTOR_INLINE Floats depth_of(const Pixels *pixels, Floats river) {
    const float least_bed = 0.15f, lake_side = 0.3f;
    Floats shelf = floats_min(pixels->half_width, 3.0f * pixels->size) + 1e-3f;
    Floats edge = 1.0f - saturate(-pixels->bank / shelf);
    Floats channel = (least_bed + BED_DEPTH * pixels->size) * (1.0f - edge * edge);
    Floats basin =
        floats_min(least_bed - pixels->above, -pixels->lake * (lake_side * pixels->pixel));
    return floats_max(floats_select(river < 0, channel, (Floats){0}),
                      floats_select(pixels->lake < 0, basin, (Floats){0}));
}

VECTOR_INLINE Floats main_landform(const Pixels *pixels, Floats ground) {
    Floats most = {0}, landform = {0};
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        Floats share = trait_of(pixels, kind);
        float name = (float)(kind == MIX_ICE_SHEET ? LANDFORM_GLACIAL : kind);
        landform = floats_select(share > most, floats_all(name), landform);
        most = floats_max(share, most);
    }
    return floats_select((ground > 0) | (landform == LANDFORM_FJORD), landform, (Floats){0});
}

VECTOR_INLINE void store_channels(const Pixels *pixels, Floats ground, Floats river, Floats shore) {
    float *const *channels = pixels->finish->channels;
    const int at = pixels->at;
    if (channels[CHANNEL_DEPTH])
        store(channels[CHANNEL_DEPTH] + at,
              floats_select(shore < 0, depth_of(pixels, river), (Floats){0}));
    if (channels[CHANNEL_SAND])
        store(channels[CHANNEL_SAND] + at,
              floats_max(ease(trait_of(pixels, LANDFORM_DUNES) * 1.5f - 0.2f), pixels->sand));
    if (channels[CHANNEL_ROCK])
        store(channels[CHANNEL_ROCK] + at, saturate(pixels->bare + pixels->cliff));
    if (channels[CHANNEL_MOISTURE]) {
        Floats watered =
            saturate(1.0f - pixels->above / (2.0f + pixels->size)) * raster_of(pixels, RASTER_WET) *
            saturate(1.5f - pixels->bank / (MOIST_WIDTHS * pixels->half_width + 1.0f)) *
            saturate(pixels->half_width * (MOIST_WIDTHS / pixels->pixel));
        store(channels[CHANNEL_MOISTURE] + at,
              floats_max(watered, trait_of(pixels, LANDFORM_DELTA)));
    }
    if (channels[CHANNEL_LANDFORM]) {
        Floats landform = main_landform(pixels, ground);
        Ints fluvial = (landform == LANDFORM_HILLS) | (landform == LANDFORM_FOLDS);
        landform = floats_select(fluvial & (pixels->above < 0) & (pixels->half_width > 5),
                                 floats_all(LANDFORM_FLOODPLAIN), landform);
        landform = floats_select((pixels->sand > 0.5f) & (ground > 0), floats_all(LANDFORM_BEACH),
                                 landform);
        store(channels[CHANNEL_LANDFORM] + at,
              floats_select(pixels->cliff > 0.5f, floats_all(LANDFORM_CLIFF), landform));
    }
}

void KERNEL(finish_ground)(const Plot *plot, const Finish *finish) {
    FOR_EACH_VECTOR (plot, x, y, at) {
        Pixels pixels = {plot, finish, x, y, at, .pixel = plot->pixels[y / CELL]};
        const float *const others[] = {plot->open, finish->wobble, finish->ground, finish->shore,
                                       finish->water};
        UNROLLED for (size_t i = 0; i < COUNT_OF(others); i++) fetch_ahead(others[i] + at);
        UNROLLED for (PlotRaster raster = 0; raster < RASTER_TERRACE; raster++)
            fetch_ahead(plot->rasters[raster] + at);
        pixels.floor = raster_of(&pixels, RASTER_FLOOR);
        pixels.gradient = cell_value(&pixels, plot->gradient);
        pixels.wobble = load(finish->wobble + at) - 0.5f;
        pixels.grit = raster_of(&pixels, RASTER_GRIT);
        pixels.rock = rock_under_cap(&pixels);
        pixels.above = pixels.rock - pixels.floor;
        pixels.bank = raster_of(&pixels, RASTER_BANK);
        pixels.size = raster_of(&pixels, RASTER_SIZE);
        pixels.half_width = pixels.size * pixels.size;
        pixels.bank -= saturate(0.5f + pixels.grit * (0.5f / USUAL_GRIT)) *
                       at_most(BANK_SWAY * pixels.half_width, MOST_BANK_SWAY);
        pixels.water = raster_of(&pixels, RASTER_WATER);
        pixels.lake = floats_max(raster_of(&pixels, RASTER_SHORE),
                                 pixels.above / (pixels.gradient * pixels.pixel + 1e-3f));
        pixels.lake =
            floats_select(pixels.floor > 0, at_most(pixels.lake, NO_SHORE), floats_all(NO_SHORE));

        const Floats craggy = cragginess(&pixels);
        raise_crags(&pixels, craggy);
        raise_strata(&pixels, craggy);
        Floats ground = lay_floor(&pixels);
        ground = spread_beaches(
            &pixels, cut_cliffs(&pixels, ground + undulation_of(&pixels, ground, craggy)));
        if (finish->dunes) {
            Floats clear =
                floats_min(floats_min(pixels.bank * 0.005f, pixels.lake * 0.25f), ground * 0.1f);
            ground += load(finish->dunes + at) * saturate(1.1f + 4.0f * pixels.wobble) *
                      ease(trait_of(&pixels, LANDFORM_DUNES) * 1.6f - 0.3f) * ease(clear);
        }
        store(finish->ground + at, floats_select(pixels.lake < 0, pixels.floor, ground));

        Ints wet = (raster_of(&pixels, RASTER_WET) > 0.5f) & (pixels.water > 0);
        Floats river = floats_select(wet, pixels.bank * (1 / pixels.pixel), floats_all(NO_SHORE));
        Floats shore = floats_min(river, pixels.lake);
        store(finish->shore + at, shore);
        Ints on_lake = (pixels.lake < 0) | (pixels.lake < river - 1.5f);
        store(finish->water + at, floats_select(on_lake, pixels.floor, pixels.water));
        if (finish->lakes)
            store(finish->lakes + at, pixels.lake);
        store_channels(&pixels, ground, river, shore);
    }
}

void KERNEL(finish_overview)(const Plot *plot, const Finish *finish) {
    float *const *channels = finish->channels;
    FOR_EACH_VECTOR (plot, x, y, at) {
        Pixels pixels = {plot, finish, x, y, .at = at};
        Floats ground = raster_of(&pixels, RASTER_GROUND);
        if (channels[CHANNEL_DEPTH])
            store(channels[CHANNEL_DEPTH] + at, ground - raster_of(&pixels, RASTER_ROCK));
        if (channels[CHANNEL_SAND])
            store(channels[CHANNEL_SAND] + at,
                  ease(trait_of(&pixels, LANDFORM_DUNES) * 1.5f - 0.2f));
        if (channels[CHANNEL_ROCK])
            store(channels[CHANNEL_ROCK] + at, (Floats){0});
        if (channels[CHANNEL_MOISTURE])
            store(channels[CHANNEL_MOISTURE] + at, trait_of(&pixels, LANDFORM_DELTA));
        if (channels[CHANNEL_LANDFORM])
            store(channels[CHANNEL_LANDFORM] + at, main_landform(&pixels, ground));
    }
}

void KERNEL(finish_water)(float *heights, const float *surface, const float *shore, size_t count) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats ashore = saturate(floats_load(shore + i, count - i) * 2.0f);
        Floats ground = floats_load(heights + i, count - i),
               water = floats_load(surface + i, count - i);
        floats_store(heights + i, count - i,
                     floats_select(ashore < 1, mix(water, ground, ashore), ground));
    }
}
