/* The colours of a map: the zones of terrain/cover/kernels/zones.h in soft tints, or the recipe's
 * palette.
 *
 * Work is skipped only where its share is 0 in every lane, and a share of 0 changes no bit. So a
 * pixel does not depend on which others share its vector. */
#include "layers/kernels/zoned.h"

#include "layers/kernels/colours.h"
#include "layers/kernels/light.h"
#include "terrain/cover/kernels/zones.h"

/* From the shore to the snow line, and from the shore to the abyss. */
static const Ramp MOIST =
    RAMP(0x86ad66, 0x84aa60, 0x84a75d, 0x88a65c, 0x93a862, 0xa3a870, 0xaaa487, 0xaca69c);
static const Ramp DRY =
    RAMP(0xc2c388, 0xd0c78e, 0xd8c48e, 0xd2b684, 0xc6a67a, 0xb89b7b, 0xb09d89, 0xb0a79d);
static const Ramp SEA =
    RAMP(0x93d6d0, 0x69bfcd, 0x4ea5c4, 0x3e8db8, 0x3379aa, 0x2a659a, 0x225388, 0x1a4073);

enum {
    FOREST = 0x44744a,
    TUNDRA = 0xa3a68c,
    SAND = 0xe9dcae,
    DARK_ROCK = 0x8c8580,
    PALE_ROCK = 0xbab0a0,
    SNOW = 0xf3f6fa,
    FRESH_WATER = 0x3f8ab8,
    SUNSHINE = 0xfff7e0,
};

VECTOR_INLINE Floats ridge_at(const ZonedRow *row, const float *here) {
    ptrdiff_t down = ZONED_MARGIN * row->site.south;
    Floats height = load(here);
    Floats above = (height - load(here + ZONED_MARGIN)) + (height - load(here - ZONED_MARGIN)) +
                   (height - load(here + down)) + (height - load(here - down));
    return squashed(above * (row->per_pixel * 0.7f));
}

VECTOR_INLINE Colours sea_colours(Floats height) {
    Floats depth = floats_max(-height, floats_all(0));
    return ramp_colours(&SEA, floats_sqrt(floats_sqrt(depth * (1 / 7000.0f))) * 1.1f - 0.1f);
}

VECTOR_INLINE Colours zone_colours(const ZoneSite *site, float towards_edge) {
    Floats chill = zone_chill(site, towards_edge), snow = zone_snow(site, chill);
    if (!ints_any(snow < 1.0f))
        return colours_all(SNOW);

    ZonePlants plants = zone_plants(site, chill, towards_edge);
    Colours colours = mix(ramp_colours(&MOIST, chill), ramp_colours(&DRY, chill), plants.dry);
    colours = mix(colours, colours_all(FOREST), plants.woods);
    colours =
        mix(colours, colours_all(TUNDRA), floats_all(MIN(0.7f, 2 * zone_polar(towards_edge))));

    Floats sand = zone_sand(site), rock = zone_rock(site, chill);
    if (ints_any(sand > 0.0f))
        colours = mix(colours, colours_all(SAND), sand);
    if (ints_any(rock > 0.0f))
        colours = mix(
            colours,
            mix(colours_all(DARK_ROCK), colours_all(PALE_ROCK), rise(site->patches, -2.5f, 2.5f)),
            rock);

    /* This way round, full snow is exactly the colour returned above. */
    return mix(colours_all(SNOW), colours, 1.0f - snow);
}

VECTOR_INLINE Colours stop_colours(const PaletteStop *stop) {
    return (Colours){floats_all(stop->rgb[0]), floats_all(stop->rgb[1]), floats_all(stop->rgb[2])};
}

VECTOR_INLINE Colours palette_colours(const Palette *palette, Floats height) {
    const PaletteStop *stop = palette->stops, *last = stop + palette->stop_count - 1;
    Colours colours = stop_colours(stop);
    for (; stop < last && ints_any(height > stop->height); stop++) {
        float per_metre = 1 / MAX(stop[1].height - stop->height, 1e-20f);
        colours = mix(colours, stop_colours(stop + 1),
                      floats_clamp((height - stop->height) * per_metre, 0, 1));
    }
    return colours;
}

/* Level ground keeps its colour. Sunlit slopes turn warm and shaded ones cool, and never black. */
VECTOR_INLINE Colours lit_colours(Colours colours, Floats light) {
    Floats sun = floats_clamp(light, 0, 1), shade = floats_clamp(light, -1.4f, 0);
    shade += shade * shade * (1 / 2.8f);
    Floats gain = 1.0f + sun * 0.3f;
    Colours shaded = {colours.red * (gain + shade * 0.92f), colours.green * (gain + shade * 0.82f),
                      colours.blue * (gain + shade * 0.64f)};
    return mix(shaded, colours_all(SUNSHINE), sun * 0.42f);
}

VECTOR_INLINE Colours land_colours(const ZonedRow *row, size_t i, ZoneSite site, Floats light) {
    site.upland = squashed(upland_at(&row->surroundings, i, site.height, row->per_pixel));
    site.ridge = ridge_at(row, row->site.heights + i);
    Colours colours;
    if (row->palette->stop_count) {
        colours = palette_colours(row->palette, site.height);
    } else {
        site.dryness = surrounding(&row->surroundings, SURROUNDING_REGIONS, i);
        site.patches = load(row->site.textures[TEXTURE_PATCHES] + i);
        colours = zone_colours(&site, row->site.towards_edge);
        light -= site.patches * 0.03f;
    }
    if (row->light.lit)
        colours = lit_colours(colours, light + site.ridge * 0.08f + site.upland * 0.1f);

    /* Thin streams are strengthened, or they would be lost among the ground's own colours. */
    Floats water = floats_clamp(load(row->site.channels[CHANNEL_WATER] + i), 0, 1);
    if (ints_any(water > 0.0f))
        colours = mix(colours, colours_all(FRESH_WATER), water * (1.6f - 0.6f * water));
    return colours;
}

VECTOR_INLINE Colours zoned_at(const ZonedRow *row, size_t i) {
    Slopes slopes = slopes_at(&row->light.sun, row->site.heights + i);
    Floats slope = floats_sqrt(squared(slopes)), light = {0};
    ZoneSite site = {.height = load(row->site.heights + i), .steepness = slope * row->ground_gain};
    if (row->light.lit)
        light = light_at(&row->light, &row->surroundings, i, slopes, slope);
    if (palette_paints_sea(row->palette))
        return land_colours(row, i, site, light);

    Floats sea = sea_share(site.height, slope, row->per_pixel);
    Colours colours = colours_all(0);
    if (ints_any(sea < 1.0f))
        colours = scaled(land_colours(row, i, site, light), 1.0f - sea);
    if (ints_any(sea > 0.0f))
        colours = added(colours, scaled(sea_colours(site.height), (1.0f + light * 0.13f) * sea));
    return colours;
}

void KERNEL(zoned_row)(const ZonedRow *row, size_t count, uint8_t *rgb) {
    const ZonedRow local = *row; /* which the stores cannot alias */
    for (size_t i = 0; i < count; i += LANES)
        colours_store(zoned_at(&local, i), rgb + 3 * i);
}
