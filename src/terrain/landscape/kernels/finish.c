/* What must be sharp at every zoom is made last, pixel by pixel, from the plot's smooth rasters:
 * the edges of plateaus and floors, the steps of hard beds, cliffs, beaches, terraces and banks.
 * Each is a rising function of the rock's height, so the ground drains as the rock does, and each
 * gives way near a stream, which so keeps its height and runs through it in a slot. */
#include "terrain/landscape/kernels/finish.h"

#include "terrain/landscape/kernels/maths.h"
#include "terrain/landscape/strata.h"

/* A cliff is at least this many pixels wide, so steps that are too close to show fade out. */
static const float CLIFF_PIXELS = 3;

/* A rim is rounded within this many pixels' worth of the gradient. More than a height in metres
 * would lower the mean of coarse levels. */
static const float RIM_PIXELS = 2, TALLEST_RIM = 40;

/* An apron is whole at this many times its height from a channel. */
static const float APRON_REACH = 8;

/* The grit moves the edge of a broken bed by up to about half this many metres. */
static const float CRAG_WARP = 130;

/* Broken beds are tilted: the wobble moves them by this many metres. */
static const float BROKEN_TILT = 6000;

/* A valley's bottom reaches this share of the way to its rim, in pixels of more metres than this.
 */
static const float BOTTOM_SHARE = 0.07f, FLOORLESS_PIXEL = 70;

/* A slot's walls are this many times as steep as the rock's. */
static const float SLOT_STEEPNESS = 3;

/* The gradients of a sea cliff, of a beach, and of a bank. */
static const float SEA_CLIFF = 2.5f, BEACH = 0.045f, BANK_FACE = 0.45f;

/* Terraces fade in pixels of more metres than this. */
static const float WIDEST_TERRACE_PIXEL = 80;

/* Likewise cliffs, since coarser levels do not know an open coast from an inlet. */
static const float WIDEST_COAST_PIXEL = 110;

/* A river's bank is this wide, and its bed this deep, for each unit of RASTER_SIZE. */
static const float BANK_WIDTH = 1.2f, BED_DEPTH = 0.3f;

/* Ground water reaches this many half widths from a river's bank. */
static const float MOIST_WIDTHS = 14;

/* A vector of pixels, and what is known of them so far. */
typedef struct {
    const Plot *plot;
    const Finish *finish;
    int x, y, at;
    float pixel;

    Floats rock, floor, above;     /* the last is the rock's height above the floor */
    Floats water;                  /* the level of the nearest */
    Floats gradient, wobble, grit; /* the noises have a mean of 0 here */
    Floats bank, half_width, size; /* the last is the root of the half width */
    Floats lake;                   /* pixels from the nearest */
    Floats bare, sand, cliff;      /* shares */
} Pixels;

VECTOR_INLINE Floats cell_value(const Pixels *pixels, const float *cells) {
    return spread(cells, pixels->plot->cells.width, pixels->x, pixels->y);
}

VECTOR_INLINE Floats trait_of(const Pixels *pixels, int trait) {
    return cell_value(pixels, pixels->plot->traits[trait]);
}

VECTOR_INLINE Floats raster_of(const Pixels *pixels, PlotRaster raster) {
    return load(pixels->plot->rasters[raster] + pixels->at);
}

/* A rim is rounded over a pixel or two, or it would be jagged. */
VECTOR_INLINE Floats rock_under_cap(const Pixels *pixels) {
    Floats rock = raster_of(pixels, RASTER_ROCK),
           top = under_cap(rock, trait_of(pixels, TRAIT_CAP));
    return -filleted_max(-rock, -top,
                         at_most(pixels->gradient * (RIM_PIXELS * pixels->pixel), TALLEST_RIM));
}

/* How far steps `thickness` metres high raise a height. `rise` is the ground's in a pixel: steps
 * that are too close to show give way to their mean. */
VECTOR_INLINE Floats stepped(Floats height, float thickness, float mean, Floats rise,
                             Floats *cliff) {
    Floats within = fraction_of(height * (1 / thickness));
    Floats run = floats_clamp(rise * (CLIFF_PIXELS / thickness), CLIFF_RUN, CLIFF_RISE);
    Floats shape = floats_min(within * (1.0f - run), (1.0f - within) * run) / (run - run * run);
    Floats shown = (CLIFF_RISE - run) * (1 / (CLIFF_RISE - CLIFF_RUN));
    *cliff = floats_max(*cliff, saturate((1.6f * CLIFF_RUN - within) * (3 / CLIFF_RUN)) * shown);
    return (CLIFF_RISE - CLIFF_RUN) * thickness * (mean + (shape - 0.5f) * shown);
}

/* A thickness cannot be mixed between landforms, since heights would slide across the beds. So each
 * landform's steps are made apart. */
VECTOR_INLINE void raise_strata(Pixels *pixels) {
    if (!ints_any((cell_value(pixels, pixels->plot->looks[LOOK_STRATA]) > 0) & (pixels->rock > 0)))
        return;
    Floats rise = pixels->gradient * pixels->pixel, raised = {0};
    /* Beds that make no plateau are broken, and show only as crags on steep ground. */
    const Floats craggy = saturate(at_most(pixels->gradient, 1) * 3.0f - 2.1f +
                                   4.0f * pixels->grit + trait_of(pixels, TRAIT_HARDNESS));
    const bool has_crags = ints_any(craggy > 0);
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        const float *look = pixels->finish->landforms->of[kind].look;
        if (look[LOOK_STRATA] == 0 || (look[LOOK_PLATEAU] == 0 && !has_crags))
            continue;
        Floats strength = trait_of(pixels, kind) * look[LOOK_STRATA];
        if (!ints_any(strength > 0))
            continue;
        float thick = look[LOOK_BEDS] * THICK_BEDS, thin = look[LOOK_BEDS] * THIN_BEDS;
        float broken = 1 - look[LOOK_PLATEAU];
        Floats crags = craggy * (1 / MAX(look[LOOK_STRATA], 0.5f));
        strength = at_most(strength * (1.0f + broken * (crags - 1.0f)), 1);
        Floats warp =
            pixels->grit * at_most(pixels->gradient, 0.7f) * (CRAG_WARP * (0.18f + broken));
        Floats height = pixels->rock +
                        pixels->wobble * (3 * look[LOOK_BEDS] + BROKEN_TILT * broken) + warp,
               cliff = {0};
        Floats first = stepped(height, thick, (1 - broken) / 2, rise, &cliff) * strength;
        raised += first + stepped(height + first, thin, (1 - broken) / 2, rise, &cliff) * strength *
                              THIN_STRENGTH;
        pixels->bare += floats_select(pixels->rock > 0, cliff * strength, (Floats){0});
    }
    /* Where the level is too coarse for a stream's floor, its bottom still keeps its height. */
    raised *=
        1.0f - at_least(1.0f - load(pixels->plot->open + pixels->at) * (1 / BOTTOM_SHARE), 0) *
                   CLAMP(pixels->pixel / FLOORLESS_PIXEL - 1, 0, 1);
    Floats room = at_least(floats_min(pixels->above, pixels->rock), 0);
    pixels->rock += floats_max(floats_min(raised, SLOT_STEEPNESS * room), -0.7f * room);
}

/* How far a coast is a headland, which the waves cut back, and not a bay or a low shore. */
VECTOR_INLINE Floats headland_of(const Pixels *pixels) {
    return saturate(pixels->gradient * 12.0f - 0.6f) *
           ease(trait_of(pixels, TRAIT_CLIFF) * 1.6f - 0.3f) *
           ease(trait_of(pixels, TRAIT_EXPOSURE) * 1.8f - 0.3f);
}

/* The waves have taken all of a headland that was lower than its cliff, and left a shelf. */
VECTOR_INLINE void cut_cliffs(Pixels *pixels) {
    const LandformRecipe *cliffs = &pixels->finish->landforms->of[LANDFORM_CLIFF];
    const float shelf_depth = 0.05f; /* as a share of the cliff's height */
    float tallest = cliffs->height * CLAMP(2 - pixels->pixel / WIDEST_COAST_PIXEL, 0, 1);
    Ints near = (pixels->rock > -tallest) & (pixels->rock < 4 * tallest);
    if (cliffs->weight == 0 || !ints_any(near))
        return;
    Floats height =
        tallest * headland_of(pixels) * saturate(0.8f + pixels->wobble + 1.6f * pixels->grit);
    Floats steepening = at_least(SEA_CLIFF / at_least(pixels->gradient, 0.05f), 1.5f);
    Floats face = (pixels->rock - height) * steepening;
    Floats cut = floats_max(face, -shelf_depth * height);
    pixels->cliff = floats_select(near & (face > 0) & (face < pixels->rock),
                                  saturate(height * 0.1f), (Floats){0});
    pixels->rock = floats_select(near, floats_min(pixels->rock, cut), pixels->rock);
}

/* Sand lies at one gentle gradient on both sides of the waterline. */
VECTOR_INLINE Floats spread_beaches(Pixels *pixels, Floats ground) {
    const LandformRecipe *beaches = &pixels->finish->landforms->of[LANDFORM_BEACH];
    const float most_cut = 4; /* times the beach's height: the highest ground that it levels */
    Floats out = floats_abs(ground);
    Ints near = out < 2 * most_cut * beaches->height;
    if (beaches->weight == 0 || !ints_any(near))
        return ground;
    Floats gradient = at_least(pixels->gradient, 0.01f), flatter = at_most(BEACH / gradient, 1);
    Floats sandy = saturate(1.0f - 3.0f * headland_of(pixels)) *
                   saturate(trait_of(pixels, TRAIT_EXPOSURE) * 4.0f) *
                   saturate(3.0f - 7.0f * gradient) *
                   saturate(pixels->bank / (6.0f * pixels->half_width + 1.0f));
    /* The beach climbs to its height, and the ground behind makes up what that lost. */
    Floats back = at_most(beaches->height / flatter, most_cut * beaches->height);
    Floats lost = floats_min(out, at_least(2.0f * back - out, 0)) * (1.0f - flatter) * sandy;
    /* On a gentle coast the sand ends at a distance, and not at a height. */
    float width = beaches->height / BEACH;
    Floats sand = sandy * saturate(3.0f - 2.5f * out / floats_min(back, gradient * width));
    pixels->sand = floats_select(near, sand * MIN(width / pixels->pixel, 1), (Floats){0});
    return floats_select(near, ground - floats_select(ground < 0, -lost, lost), ground);
}

/* Beside a large river, the lowest ground is what is left of two older floors. In terraces'
 * heights, ground from one start to the next lies almost level on a tread, and rises from there. */
VECTOR_INLINE void cut_terraces(Pixels *pixels) {
    const float lower_start = 0.04f, lower_tread = 0.35f, upper_start = 0.6f, upper_end = 1.7f;
    const float riser = 0.08f, tread_slope = 0.1f, rejoining = 1.7f;
    const float height = pixels->finish->landforms->of[LANDFORM_FLOODPLAIN].height;
    Floats share = ease(raster_of(pixels, RASTER_TERRACE) * 3.0f) *
                   CLAMP(2 - pixels->pixel / WIDEST_TERRACE_PIXEL, 0, 1);
    if (height == 0 || !ints_any(share > 0))
        return;
    Floats above = at_least(pixels->rock - pixels->floor, 0) * (1 / height);
    Floats run = at_least(pixels->gradient * (1.5f * pixels->pixel / height), riser);
    Floats stepped =
        tread_slope * at_most(above, upper_end) + lower_tread * ease((above - lower_start) / run) +
        (1 - lower_tread - tread_slope * upper_start) * ease((above - upper_start) / run) +
        rejoining * at_least(above - upper_end, 0);
    stepped = floats_select(above > upper_end, floats_min(stepped, above), stepped);
    pixels->rock += (stepped - above) * height * share * saturate(pixels->floor * (0.2f / height)) *
                    saturate(2.0f - 4.0f * run);
}

/* The floor with its banks, and scree against the rock. */
VECTOR_INLINE Floats lay_floor(Pixels *pixels) {
    Floats bank_width = at_least(BANK_WIDTH * pixels->size, pixels->pixel);
    Floats ashore = ease(pixels->bank / bank_width), plain = pixels->floor;
    plain = floats_min(plain,
                       pixels->water + BANK_FACE * at_least(pixels->bank, 0) + bank_width / 4.0f);
    Floats apron =
        floats_min(cell_value(pixels, pixels->plot->looks[LOOK_APRON]), at_least(pixels->floor, 0));
    apron *= ease(pixels->bank / (APRON_REACH * apron + 1e-3f));
    pixels->cliff = floats_select(pixels->rock > plain, pixels->cliff, (Floats){0});
    return mix(pixels->water,
               filleted_max(pixels->rock, plain, apron * ease(pixels->lake * (1 / NO_SHORE))),
               ashore);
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
        pixels.floor = raster_of(&pixels, RASTER_FLOOR);
        pixels.gradient = cell_value(&pixels, plot->gradient);
        pixels.rock = rock_under_cap(&pixels);
        pixels.above = pixels.rock - pixels.floor;
        pixels.wobble = load(finish->wobble + at) - 0.5f;
        pixels.grit = load(finish->grit + at) - 0.5f;
        pixels.bank = raster_of(&pixels, RASTER_BANK);
        pixels.size = raster_of(&pixels, RASTER_SIZE);
        pixels.half_width = pixels.size * pixels.size;
        pixels.water = raster_of(&pixels, RASTER_WATER);
        pixels.lake = floats_max(raster_of(&pixels, RASTER_SHORE),
                                 pixels.above / (pixels.gradient * pixels.pixel + 1e-3f));
        pixels.lake =
            floats_select(pixels.floor > 0, at_most(pixels.lake, NO_SHORE), floats_all(NO_SHORE));

        raise_strata(&pixels);
        cut_terraces(&pixels);
        cut_cliffs(&pixels);
        Floats ground = spread_beaches(&pixels, lay_floor(&pixels));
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
