/* The colours of land and water as a satellite sees them on a clear summer's day.
 *
 * The coats of terrain/cover are painted one over another, so the picture agrees with the cover.
 * Each coat's colour runs smoothly with temperature and humidity, and is then varied by a weighted
 * sum of the textures and the lie of the land. Those all lie about 0 with a spread near 1, so a
 * weight is roughly the change that it makes. The weights were set by eye.
 *
 * Work is skipped only where its share is 0 in every lane, and a share of 0 changes no bit. So a
 * pixel does not depend on which others share its vector. */
#include "layers/kernels/natural.h"

#include "layers/kernels/light.h"
#include "layers/kernels/plant_colours.h"
#include "layers/kernels/water_colours.h"

/* It stands for the stones, tufts and twigs that are smaller than a pixel. */
VECTOR_INLINE Floats speckle_at(const NaturalRow *row, size_t i) {
    Coordinates x = fractions_along(row->first_x, row->step_x, i);
    Uints hash = ((x.high ^ x.high >> 16) + x.low + row->speckle_key) * 0x9e3779b1u;
    hash = (hash ^ hash >> 15) * 0x85ebca6bu;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
    return unit_of_bits(hash, 24, 8) - unit_of_bits(hash, 16, 8);
}

VECTOR_INLINE Colours land_colours(const NaturalRow *row, size_t i, const Ecology *site,
                                   const PaintSetting *at) {
    const Coats *coats = &site->coats;
    Floats beds = strata(&row->site, at);
    Colours bare = bare_colours(site, at, beds);
    Colours colours =
        mix(soil_colours(site, at, bare, beds), grass_colours(site, at), coats->grass);
    colours = scaled(colours, 1.0f + site->grain * 0.04f + at->speckle * 0.045f);
    if (ints_any(coats->sand > 0.0f))
        colours = mix(colours, sand_colours(site, at), coats->sand);
    if (ints_any(coats->rock > 0.0f))
        colours = mix(colours, rock_colours(site, at, bare, beds), coats->rock);

    Floats rooted = (1.0f - coats->sand) * (1.0f - coats->rock), forest = coats->forest * rooted;
    /* Woods and clearings too small to show still make one pixel differ from the next. */
    forest += forest * (1.0f - forest) * at->speckle *
              ((1 - row->trees_shown) * row->site.hidden_patches);
    Floats ragged = 1.25f + at->speckle * 0.25f + floats_abs(bands(site->grain * 3.0f)) * 0.3f;
    colours =
        with_bushes(row, i, site, at->lie.ridge,
                    (0.15f + rooted * 0.85f) * (1.0f - closed_canopy(forest)), ragged, colours);
    if (ints_any(forest > 0.0f))
        colours = with_trees(row, i, forest, ragged, forest_colours(row, site, at), colours);
    if (ints_any(coats->snow > 0.0f))
        colours = mix(colours, snow_colours(site, at), coats->snow);
    return colours;
}

/* Level ground keeps its colour. Slopes in shade are lit by the sky alone, and so turn blue. */
VECTOR_INLINE Colours in_light(Colours colours, Floats light) {
    Floats sun = floats_clamp(light, 0, 1), shade = floats_clamp(light, -1.4f, 0);
    shade += shade * shade * (1 / 2.8f);
    /* Pale ground throws light back into its own shadows. */
    shade *= 0.95f - colours.red * (0.2f / 255);
    Colours lit = {colours.red * (1.0f + shade * 0.92f), colours.green * (1.0f + shade * 0.84f),
                   colours.blue * (1.0f + shade * 0.72f)};
    /* Bright colours have less room to gain, and would burn out. */
    Floats gain = sun * (1.0f - lit.green * (1 / 270.0f));
    return (Colours){lit.red * (1.0f + gain * 0.98f) + gain * 14.0f,
                     lit.green * (1.0f + gain * 0.95f) + gain * 14.0f,
                     lit.blue * (1.0f + gain * 0.88f) + gain * 10.0f};
}

VECTOR_INLINE Colours natural_at(const NaturalRow *row, size_t i) {
    const SiteRow *sites = &row->site;
    PaintSetting at = {.lie = lie_at(sites, i)};
    Ecology site = ecology_at(sites, i, &at.lie);
    Floats light = {0}, sea = at.lie.sea;
    if (row->light.lit) {
        float gain = row->exaggeration;
        Slopes slopes = {at.lie.rise_east * gain, at.lie.rise_north * gain};
        light = light_at(&row->light, &row->surroundings, i, slopes, at.lie.steepness * gain);
    }

    Colours colours = {0};
    if (ints_any(sea < 1.0f)) {
        at.upland =
            squashed_finely(upland_at(&row->surroundings, i, at.lie.height, sites->per_sample));
        at.hue = surrounding(&row->surroundings, SURROUNDING_REGIONS, i);
        at.bedrock = load(sites->textures[TEXTURE_BEDROCK] + i);
        at.speckle = speckle_at(row, i);
        at.arid = ease(site.humidity, -0.3f, -2.3f);
        at.hot = ease(site.temperature, 4, 21);
        colours = land_colours(row, i, &site, &at);
        if (row->light.lit)
            colours = in_light(colours, light + at.lie.ridge * 0.06f);
        if (ints_any(site.coats.water > 0.0f)) {
            Floats depth = floats_max(load(sites->channels[CHANNEL_DEPTH] + i), floats_all(0));
            colours =
                mix(colours, with_ice(&site, fresh_water_colours(&site, depth)), site.coats.water);
        }
        colours = scaled(colours, 1.0f - sea);
    }
    if (ints_any(sea > 0.0f)) {
        Colours water = scaled(sea_colours(sites, &site, at.lie.height), 1.0f + light * 0.1f);
        colours = added(colours, scaled(with_ice(&site, water), sea));
    }
    return colours;
}

void KERNEL(natural_row)(const NaturalRow *row, size_t count, uint8_t *rgb) {
    const NaturalRow local = *row; /* which the stores cannot alias */
    for (size_t i = 0; i < count; i += LANES)
        colours_store(natural_at(&local, i), rgb + 3 * i);
}
