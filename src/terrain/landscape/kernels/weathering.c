/* Floors, banks and shores that were laid at a coarser level would only be doubled from there on,
 * and grow ever smoother. So each level moves them by its own noise. */
#include "terrain/landscape/kernels/bumps.h"
#include "terrain/landscape/kernels/drumlins.h"
#include "terrain/landscape/kernels/floors.h"

/* A level moves a shore and a wide river's bank by about these pixels. Floors have bumps up to
 * pixels of about LARGEST_BUMP metres. */
static const float SHORE_WANDER = 0.7f, BANK_WANDER = 0.25f, LARGEST_BUMP = 16;

/* Scars are this many metres deep for each unit of RASTER_SIZE. They lie where the noise is within
 * 1 / SCAR_NARROWING of 0, and fade from 1 / SCAR_FADE pixels off the bank. */
static const float SCAR_DEPTH = 0.2f, SCAR_NARROWING = 2.2f, SCAR_FADE = 0.12f;

/* Scroll bars are this many metres high for each unit of RASTER_SIZE, and at most a gradient over
 * one pixel. They come in where the river is about a pixel wide, in pixels over the last, in
 * metres. */
static const float SCROLL_HEIGHT = 0.05f, SCROLL_GRADIENT = 0.03f, FINEST_SCROLL = 1;

/* They fade out about this many half widths from the bank. */
static const float SCROLL_WIDTHS = 20;

/* In pixels from a bank: the river has worn away the drumlins within it. */
static const float DRUMLIN_CLEARANCE = 6;

/* A floor is left alone where it lies further under the rock than twice this gradient over one
 * pixel. */
static const float BURIED_GRADIENT = 0.1f;

/* A lake ends where its floor falls by this many metres over two pixels. */
static const float STEEPEST_LAKE = 0.004f;

static void move_shores(const Plot *plot, const float *uncut, const float *noise) {
    const int width = plot->rect.width;
    float *shores = plot->rasters[RASTER_SHORE];
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats shore = 2.0f * load(shores + at);
        if (ints_any(shore < 2 * NO_SHORE)) {
            const float *floor = plot->rasters[RASTER_FLOOR] + at;
            Floats rise = spread(plot->gradient, plot->cells.width, x, y) * plot->pixels[y / CELL];
            Floats dry = (load(uncut + at) - load(floor)) / (rise + 0.01f);
            Floats tilt = length_of(load(floor + 1) - load(floor - 1),
                                    load(floor + width) - load(floor - width));
            /* That edge would be straight, so in places the lake draws further back from it. */
            tilt += saturate(load(noise + at)) *
                    length_of(load(floor + 3) - load(floor - 3),
                              load(floor + 3 * width) - load(floor - 3 * width));
            Floats leaning = at_most(floats_sqrt(tilt * (1 / STEEPEST_LAKE)), 1.3f) - 1.0f;
            Floats moved = floats_max(shore + SHORE_WANDER * load(noise + at),
                                      floats_max(dry - LAKE_MARGIN, leaning * NO_SHORE));
            shore = floats_select(shore < 2 * NO_SHORE, moved, shore);
        }
        floats_store(shores + at, (size_t)(width - x), floats_clamp(shore, -NO_SHORE, NO_SHORE));
    }
}

/* A river leaves low ridges along its banks as it shifts. `depth` is that of the floor. */
VECTOR_INLINE Floats scroll_bars(const Plot *plot, const Geology *geology, Floats depth, int x,
                                 int y) {
    const float *banks = plot->rasters[RASTER_BANK];
    const int at = y * plot->rect.width + x;
    const float pixel = plot->pixels[y / CELL], per_metre = 1 / pixel;
    const Floats size = load(plot->rasters[RASTER_SIZE] + at), half_width = size * size * per_metre;
    const Floats share = saturate(floats_min(half_width * 4.0f - 0.6f, 2.0f - half_width * 0.35f)) *
                         ramp(pixel, FINEST_SCROLL, 4 * FINEST_SCROLL) *
                         saturate(depth * (1 / SCROLL_GRADIENT * per_metre) + 1.0f) *
                         saturate(1.5f - load(banks + at) / (SCROLL_WIDTHS * size * size + 1.0f));
    if (!ints_any(share > 0))
        return (Floats){0};
    const Slope away = slope_at(banks + at, plot->rect.width);
    return flutes_at(plot, ~geology->flute_key, x, y, away.east, away.south) * share *
           at_most(away.rise * (2 * per_metre), 1) *
           at_most(SCROLL_HEIGHT * size, SCROLL_GRADIENT * pixel) *
           saturate(0.7f + 0.7f * load(geology->noise + at));
}

/* Scars follow the noise's contours, at the level whose pixels are as wide as the river. */
VECTOR_INLINE Floats scar_depth(Floats noise, Floats size, Floats half_width, Floats ashore) {
    return at_least(1.0f - floats_abs(noise) * SCAR_NARROWING, 0) *
           saturate(floats_min(half_width * 4.0f - 1.0f, 4.0f - half_width * 3.0f)) *
           saturate(2.0f - ashore * SCAR_FADE) * size * SCAR_DEPTH;
}

static void weather_floors(const Plot *plot, const float *uncut, const Geology *geology) {
    float *const *rasters = plot->rasters;
    FOR_EACH_VECTOR (plot, x, y, at) {
        const float pixel = plot->pixels[y / CELL], per_metre = 1 / pixel;
        const Floats floor = load(rasters[RASTER_FLOOR] + at), depth = floor - load(uncut + at);
        const Floats shown = saturate(depth * (1 / BURIED_GRADIENT * per_metre) + 2.0f);
        if (!ints_any(shown > 0))
            continue;
        const Floats size = load(rasters[RASTER_SIZE] + at),
                     ashore = load(rasters[RASTER_BANK] + at) * per_metre;
        Floats change =
            scroll_bars(plot, geology, depth, x, y) -
            scar_depth(load(geology->noise + at), size, size * size * per_metre, ashore);
        change += drumlins_at(plot, geology, x, y) * ease(ashore * (1 / DRUMLIN_CLEARANCE));
        if (pixel < 2 * LARGEST_BUMP)
            change += bumps_at(plot, geology, x, y) * MIN(2 - pixel / LARGEST_BUMP, 1);
        change = floats_max(change, -0.5f * at_least(floor - load(rasters[RASTER_WATER] + at), 0));
        const Floats clear =
            floats_min(floats_min(load(rasters[RASTER_SHORE] + at) - LAKE_MARGIN, floor), ashore);
        floats_store(rasters[RASTER_FLOOR] + at, (size_t)(plot->rect.width - x),
                     floor + change * shown * saturate(clear * 0.4f));
    }
}

/* A river that is too wide to be laid again has its banks moved a little. */
static void move_banks(const Plot *plot, const float *noise) {
    float *banks = plot->rasters[RASTER_BANK];
    FOR_EACH_VECTOR (plot, x, y, at) {
        const float pixel = plot->pixels[y / CELL];
        const Floats size = load(plot->rasters[RASTER_SIZE] + at),
                     half_width = size * size * (1 / pixel);
        const Floats wide =
            floats_min(half_width - WIDEST_CHANNEL, 3.0f - half_width * (0.5f / WIDEST_CHANNEL));
        if (ints_any(wide > 0))
            floats_store(banks + at, (size_t)(plot->rect.width - x),
                         load(banks + at) +
                             load(noise + at) * (BANK_WANDER * pixel) * saturate(wide));
    }
}

void KERNEL(floors_weather)(const Plot *plot, const float *uncut, const Geology *geology) {
    move_shores(plot, uncut, geology->noise);
    weather_floors(plot, uncut, geology);
    move_banks(plot, geology->noise);
}
