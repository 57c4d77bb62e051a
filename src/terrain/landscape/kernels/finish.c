/* What must be sharp at every zoom is made last, pixel by pixel, from the plot's smooth rasters:
 * the edges of plateaus and floors, the steps of hard beds, cliffs, beaches, terraces and banks.
 * Each is a rising function of the rock's height, so the ground drains as the rock does, and each
 * gives way near a stream, which so keeps its height and runs through it in a slot. */
#include "terrain/landscape/kernels/finish.h"

#include "terrain/landscape/kernels/maths.h"

/* Of each step from one hard bed to the next, the cliff takes this share of the way across and
 * this share of the height. */
static const float CLIFF_RUN = 0.13f, CLIFF_RISE = 0.62f;

/* A slot's walls are this many times as steep as the rock's. */
static const float SLOT_STEEPNESS = 3;

/* The gradients of a sea cliff, of a beach, and of the face of a river's terrace. */
static const float SEA_CLIFF = 2.5f, BEACH = 0.045f, TERRACE_FACE = 0.5f;

/* A river's bank is this high and this wide, and its bed this deep, for each root of half its width
 * in metres. */
static const float BANK_HEIGHT = 0.4f, BANK_WIDTH = 1.2f, BED_DEPTH = 0.3f;

/* A vector of pixels, and what is known of them so far. */
typedef struct {
    const Plot *plot;
    const Finish *finish;
    int x, y, at;
    float pixel;

    Floats rock, floor, above; /* the last is the rock's height above the floor */
    Floats gradient;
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

/* How far steps `thickness` metres high raise a height. `rise` is the ground's in a pixel: steps
 * that are too close to show give way to their mean. */
VECTOR_INLINE Floats stepped(Floats height, float thickness, Floats rise, Floats *cliff) {
    Floats within = fraction_of(height * (1 / thickness));
    Floats shape = floats_min(within * (1 / CLIFF_RUN), (1.0f - within) * (1 / (1 - CLIFF_RUN)));
    Floats shown = saturate(thickness * 0.4f / (rise + 1e-3f) - 0.6f);
    *cliff = floats_max(*cliff, saturate((1.6f * CLIFF_RUN - within) * (3 / CLIFF_RUN)) * shown);
    return (CLIFF_RISE - CLIFF_RUN) * thickness * (0.5f + (shape - 0.5f) * shown);
}

/* A thickness cannot be mixed between landforms, since heights would slide across the beds. So each
 * landform's steps are made apart. */
VECTOR_INLINE void raise_strata(Pixels *pixels) {
    if (!ints_any((cell_value(pixels, pixels->plot->looks[LOOK_STRATA]) > 0) & (pixels->rock > 0)))
        return;
    Floats rise = pixels->gradient * pixels->pixel, raised = {0};
    for (int kind = 0; kind < MIX_COUNT; kind++) {
        const float *look = pixels->finish->landforms->of[kind].look;
        if (look[LOOK_STRATA] == 0)
            continue;
        Floats strength = trait_of(pixels, kind) * look[LOOK_STRATA];
        if (!ints_any(strength > 0))
            continue;
        /* Two sets of beds, of thicknesses that never fall into step. */
        float thick = look[LOOK_BEDS] * 1.618f, thin = look[LOOK_BEDS] * 0.43f;
        Floats wobble = load(pixels->finish->wobble + pixels->at);
        Floats height = pixels->rock + wobble * (3 * look[LOOK_BEDS]), cliff = {0};
        Floats first = stepped(height, thick, rise, &cliff) * strength;
        raised += first + stepped(height + first, thin, rise, &cliff) * strength * 0.7f;
        pixels->bare += floats_select(pixels->rock > 0, cliff * strength, (Floats){0});
    }
    pixels->rock +=
        floats_min(raised, SLOT_STEEPNESS * at_least(floats_min(pixels->above, pixels->rock), 0));
}

/* Waves leave a wall where the land is high, and spread sand where it is low. */
VECTOR_INLINE Floats shape_coast(Pixels *pixels, Floats ground) {
    const LandformRecipe *cliffs = &pixels->finish->landforms->of[LANDFORM_CLIFF];
    const LandformRecipe *beaches = &pixels->finish->landforms->of[LANDFORM_BEACH];
    /* A cliff's top rejoins the slope behind at this many times its height. */
    const float rejoining = 3.5f, sand_run = 8;
    Ints near = (ground > -sand_run * beaches->height) &
                (ground < rejoining * cliffs->height + sand_run * beaches->height);
    if (!ints_any(near))
        return ground;
    Floats gradient = at_least(pixels->gradient, 0.01f), exposure = trait_of(pixels, TRAIT_CLIFF);
    /* Bays, where streams come down, have beaches between the cliffs of the headlands. */
    Floats headland = saturate(pixels->gradient * 9.0f - 0.3f) * ease(exposure * 1.6f - 0.3f);
    Floats shaped = ground;
    if (beaches->weight > 0 && beaches->height > 0) {
        Floats out = floats_abs(ground), flatter = at_most(BEACH / gradient, 1);
        Floats sandy =
            (1.0f - headland) * saturate(pixels->bank / (6.0f * pixels->half_width + 1.0f));
        /* The beach climbs to its height, and the ground behind makes up what that lost. */
        Floats back =
            floats_min(beaches->height / flatter, floats_all(sand_run * beaches->height / 2));
        Floats lost = floats_min(out, at_least(2.0f * back - out, 0)) * (1.0f - flatter) * sandy;
        shaped -= floats_select(ground < 0, -lost, lost);
        /* On a gentle coast the sand ends at a distance, and not at a height. */
        Floats reach = floats_min(back, gradient * (beaches->height / BEACH));
        pixels->sand =
            floats_select(near,
                          sandy * saturate(3.0f - 2.5f * out / reach) *
                              at_most(beaches->height / BEACH / pixels->pixel * floats_all(1), 1),
                          pixels->sand);
    }
    if (cliffs->weight > 0 && cliffs->height > 0) {
        Floats height =
            cliffs->height * headland * (0.4f + 1.2f * load(pixels->finish->wobble + pixels->at));
        Floats wall = at_least(floats_min(ground, pixels->above), 0) * (SEA_CLIFF / gradient);
        Floats top =
            at_least(floats_min(height, floats_all(cliffs->height)) - ground * (1 / rejoining), 0);
        shaped += floats_min(wall, top);
        pixels->cliff =
            floats_select((wall > 0) & (wall < 1.3f * top), saturate(top * 0.1f), (Floats){0});
    }
    return floats_select(near, shaped, ground);
}

/* The floor with its banks, a terrace along its edge, and scree against the rock. */
VECTOR_INLINE Floats lay_floor(Pixels *pixels) {
    Floats bank_width = at_least(BANK_WIDTH * pixels->size, pixels->pixel);
    Floats ashore = saturate(pixels->bank / bank_width);
    Floats dry = saturate(raster_of(pixels, RASTER_SHORE) * 0.5f);
    Floats plain = pixels->floor + BANK_HEIGHT * pixels->size * ease(ashore) * dry;

    /* The river has not yet worn away the old floor where the rock lies shallow under it. */
    float per_size = pixels->finish->landforms->of[LANDFORM_FLOODPLAIN].height / sqrtf(50);
    Floats terrace =
        per_size * pixels->size * saturate(load(pixels->finish->wobble + pixels->at) * 6.0f - 2.2f);
    Floats inward = (pixels->above + terrace) / at_least(pixels->gradient, 0.02f);
    plain += floats_min(at_least(floats_min(inward, pixels->bank - 3.0f * pixels->half_width), 0) *
                            TERRACE_FACE,
                        terrace) *
             dry;

    Floats apron = floats_min(cell_value(pixels, pixels->plot->looks[LOOK_APRON]),
                              at_least(floats_min(pixels->bank * 0.25f, pixels->floor), 0));
    return mix(pixels->floor,
               filleted_max(pixels->rock, plain, apron * saturate(pixels->lake - 1.0f)), ashore);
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
            saturate(1.0f - pixels->above / (2.0f + pixels->size)) * raster_of(pixels, RASTER_WET);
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
        pixels.rock = capped(raster_of(&pixels, RASTER_ROCK), trait_of(&pixels, TRAIT_CAP));
        pixels.above = pixels.rock - pixels.floor;
        pixels.gradient = cell_value(&pixels, plot->gradient);
        pixels.bank = raster_of(&pixels, RASTER_BANK);
        pixels.half_width = at_least(raster_of(&pixels, RASTER_HALF_WIDTH), 0);
        pixels.size = floats_sqrt(pixels.half_width);
        pixels.lake = floats_max(raster_of(&pixels, RASTER_SHORE),
                                 pixels.above / (pixels.gradient * pixels.pixel + 1e-3f));
        pixels.lake =
            floats_select(pixels.floor > 0, at_most(pixels.lake, NO_SHORE), floats_all(NO_SHORE));

        raise_strata(&pixels);
        Floats ground = shape_coast(&pixels, lay_floor(&pixels));
        if (finish->dunes) {
            Floats clear =
                floats_min(floats_min(pixels.bank * 0.005f, pixels.lake * 0.25f), ground * 0.1f);
            ground += load(finish->dunes + at) *
                      ease(trait_of(&pixels, LANDFORM_DUNES) * 1.6f - 0.3f) * ease(clear);
        }
        store(finish->ground + at, ground);

        Ints wet = (raster_of(&pixels, RASTER_WET) > 0.5f) & (pixels.floor > 0);
        Floats river = floats_select(wet, pixels.bank * (1 / pixels.pixel), floats_all(NO_SHORE));
        Floats shore = floats_min(river, pixels.lake);
        store(finish->shore + at, shore);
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
            store(channels[CHANNEL_DEPTH] + at,
                  floats_select(raster_of(&pixels, RASTER_SHORE) < 0, floats_all(GREAT_LAKE_DEPTH),
                                (Floats){0}));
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
