/* Each pixel is pulled down towards the bottom of its valley: fully on the stream, not at all from
 * the rim on, and past the bottom within a floor, which covers it. The rock keeps the shape that
 * the levels above gave it, scaled by the distance from the stream. */
#include "terrain/landscape/kernels/cutting.h"

#include "terrain/landscape/kernels/lines.h"

/* As shares of the way to a valley's rim. It is level out to the first, since a line passes between
 * the pixels' centres and would leave sills. By the second its bottom is blurred with those of its
 * neighbours, and out to the third a dip in it is filled. */
static const float LEVEL_SHARE = 0.05f, BLURRED_SHARE = 0.33f, FILLED_SHARE = 0.4f;

/* A side's bulge is from 0 for straight to 1 for level at the rim. It has the first of these
 * always, the second with steepness to spare, and the third under soil. */
static const float LEAST_BULGE = 0.36f, SPARE_BULGE = 0.78f, SOIL_BULGE = 0.3f, MOST_BULGE = 1.1f;

/* A desert's slopes are straighter by this share. */
static const float DRY_STRAIGHTENING = 0.6f;

/* The steepness to spare is SPARE, less SPARE_FADE times the share of the limit that is reached. */
static const float SPARE = 1.3f, SPARE_FADE = 1.5f;

static void find_bulges(const Plot *plot, float *bulges) {
    for (size_t at = 0; at < rect_count(plot->cells); at += LANES) {
        Floats steepness = load(plot->gradient + at) / load(plot->looks[LOOK_SLOPE] + at);
        Floats bulge = LEAST_BULGE + SPARE_BULGE * saturate(SPARE - SPARE_FADE * steepness) +
                       SOIL_BULGE * load(plot->looks[LOOK_ROUNDING] + at);
        store(bulges + at, at_most(bulge, MOST_BULGE) *
                               (1.0f - DRY_STRAIGHTENING * load(plot->traits[TRAIT_DRYNESS] + at)));
    }
}

/* What a vector of pixels gives to the means of its cells. */
typedef struct {
    Floats ground, room, height, rocky, dug;
} Cut;

VECTOR_INLINE Cut cut_at(const Plot *plot, const Valleys *valleys, const float *bulges,
                         float *rocks, const Cutting *cutting, int x, int y) {
    const int width = plot->cells.width, at = y * plot->rect.width + x;
    const float *const rasters[] = {
        rocks,          plot->rasters[RASTER_FLOOR],        valleys->out,
        valleys->older, valleys->bottom + plot->rect.width, cutting->open,
        cutting->height};
    UNROLLED for (size_t i = 0; i < COUNT_OF(rasters); i++) fetch_ahead(rasters[i] + at);
    Floats rock = load(rocks + at), floor = load(plot->rasters[RASTER_FLOOR] + at);
    Floats square = load(valleys->out + at), out = floats_sqrt(floats_abs(square));
    Floats side =
        floats_select(square < 0, (Floats){0}, at_least(out * (1 + LEVEL_SHARE) - LEVEL_SHARE, 0));
    Floats base =
        mix(load(valleys->bottom + at), blurred_at(valleys->bottom + at, plot->rect.width),
            at_most(side * (1 / BLURRED_SHARE), 1));
    Floats open = side * (1.0f + spread(bulges, width, x, y) * (1.0f - side));
    /* The ground's rise over a pixel is the measure of what is near a floor or a cap. */
    Floats rise = spread(plot->gradient, width, x, y) * plot->pixels[y / CELL] + 1e-4f;
    Floats scale = 1.0f / rise;

    /* Nothing is filled under a floor or the sea. */
    Floats fill = floats_min(at_least(base - rock, 0), rise) *
                  at_least(1.0f - side * (1 / FILLED_SHARE), 0) *
                  saturate(floats_min(rock - floor, rock) * scale);
    Floats dug = at_least(rock - base, 0) * (1.0f - floats_select(square < 0, -2.0f * out, open));
    rock += fill - dug;

    Floats cap = spread(plot->traits[TRAIT_CAP], width, x, y), headroom = (cap - rock) * scale;
    Floats above = saturate((rock - floor) * scale + 0.25f);
    Floats shows = saturate(2.0f * above - 0.5f) * saturate(headroom + 0.1f);
    Floats height = at_least(rock - floats_max(base, floor), 0) * shows;
    open *= above * saturate(headroom * 0.5f + 1.0f);
    floats_store(rocks + at, (size_t)(plot->rect.width - x), rock);
    store(cutting->open + at, open);
    store(cutting->height + at, height);
    return (Cut){floats_max(capped(rock, cap), floor), open * shows, height, above,
                 floats_select(square < load(valleys->older + at), dug, (Floats){0})};
}

void KERNEL(valleys_cut)(const Plot *shared, const Valleys *valleys, float *bulges, float *lines,
                         float *rock, const Cutting *cutting) {
    /* No store can change a copy, so its members stay in registers. */
    const Plot own = *shared, *plot = &own;
    const int length = plot->rect.width + CELL * LANES;
    float *grounds = lines, *rooms = grounds + length, *heights = rooms + length,
          *rockies = heights + length, *digs = rockies + length;
    find_bulges(plot, bulges);
    for (int y = 0; y < plot->rect.height; y++) {
        for (int x = 0; x < plot->rect.width; x += LANES) {
            const Cut cut = cut_at(plot, valleys, bulges, rock, cutting, x, y);
            add_to_line(grounds + x, y, cut.ground);
            add_to_line(rooms + x, y, cut.room);
            add_to_line(heights + x, y, cut.height);
            add_to_line(rockies + x, y, cut.rocky);
            add_to_line(digs + x, y, cut.dug);
        }
        store_means(plot, grounds, y, 1, cutting->ground);
        store_means(plot, rooms, y, 1, cutting->room);
        store_means(plot, heights, y, 1, cutting->relief);
        store_means(plot, rockies, y, 1, cutting->rocky);
        store_means(plot, digs, y, 1, cutting->dug);
    }
}
