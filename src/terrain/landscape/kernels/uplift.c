/* Cutting valleys lowers the ground, and an area's mean height must not change with the zoom. So
 * what was cut is put back on the ground between the valleys, in step with the distance from them.
 * That is also what builds ridges and peaks, and what steepens a canyon's walls under its cap. */
#include "terrain/landscape/kernels/uplift.h"

#include "terrain/landscape/kernels/maths.h"

/* The ground may rise past its ceiling, up to this many times its headroom, to keep its mean.
 * It may sink by a share of the height that its gradient gives it above the streams. */
static const float MOST_LIFT = 2, MOST_SINKING = 0.35f;

/* A debt of more than this many pixels' worth of the steepest slope is forgiven. Paying it on what
 * little ground can rise would build towers. */
static const float MOST_DEBT = 0.6f;

/* The lift is planned on blurred cells and is highest where they have least room, so a little less
 * arrives than was planned. Measured on mountains. */
static const float LIFT_ALLOWANCE = 1.05f;

/* The noises' heights, in pixels' worth of the ground's gradient. Noise in step with the gradient
 * moves the contours sideways, and makes few hollows. */
static const float BROAD_NOISE = 0.95f, MASSIF_NOISE = 9, FINE_NOISE = 0.35f,
                   UNSEEN_VALLEYS = 1.05f;

/* Massifs and basins form while pixels are between these ground metres. */
static const float WIDEST_MASSIF = 16000, NARROWEST_MASSIF = 500;

/* Hummocks on even ground, as a gradient; and the hills of the deep sea's floor. */
static const float HUMMOCKS = 0.035f, LARGEST_HUMMOCK = 12, ABYSSAL_HILLS = 0.035f;

VECTOR_INLINE Floats ground_of(const Plot *plot, Floats rock, int x, int y, int at) {
    Floats cap = spread(plot->traits[TRAIT_CAP], plot->cells.width, x, y);
    return floats_max(capped(rock, cap), load(plot->rasters[RASTER_FLOOR] + at));
}

/* Valleys narrow fully on gentle ground, and less as it nears its steepest slope. In pixels under
 * NARROWING_PIXEL metres they narrow less too, or hills would swell into pillows. */
static const float NARROWING = 1.2f, NARROWING_FADE = 1.5f, NARROWING_PIXEL = 150,
                   LEAST_NARROWING = 0.15f;

/* The shares of the noise that soil and a volcano's ash smooth away; and of the unseen valleys,
 * that ice and hard rock leave out. */
static const float SOIL_SMOOTHING = 0.85f, ASH_SMOOTHING = 0.8f, ICE_SMOOTHING = 0.8f,
                   HARD_SMOOTHING = 0.7f;

/* Inlets are told from open coasts while pixels are between these metres. */
static const float LEAST_SHELTER = 60, MOST_SHELTER = 500;

/* In a plot that is read, crests are blurred from this gradient up, and hollows by a share of that.
 */
static const float CREST_GRADIENT = 0.25f, HOLLOW_SOFTENING = 0.55f;

/* Ground is fully open where its headroom is this many pixels' worth of its steepest slope. */
static const float OPEN_ROOM = 3.2f;

/* In metres: no island rises from water this deep. */
static const float SHELF_DEPTH = 70;

void KERNEL(uplift_find_due)(const Plot *plot, const float *means, const float *even, int stride,
                             float *due) {
    const int width = plot->cells.width;
    for (int y = 0; y < plot->cells.height; y++)
        for (int x = 0, at = y * width; x < width; x += LANES, at += LANES) {
            Floats spare = saturate(NARROWING - NARROWING_FADE * load(plot->gradient + at) /
                                                    load(plot->looks[LOOK_SLOPE] + at));
            spare *= CLAMP(plot->pixels[y] / NARROWING_PIXEL, LEAST_NARROWING, 1);
            Floats mean = load(means + y * stride + x);
            Floats share = load(plot->looks[LOOK_GORGES] + at) * spare *
                           saturate(load(even + y * stride + x) * 0.02f + 1.0f);
            store(due + at, mix(mean, load(even + y * stride + x), share));
            /* A shore is sheltered if the ground round it is mostly land. */
            if (plot->pixels[y] > LEAST_SHELTER && plot->pixels[y] < MOST_SHELTER) {
                float *exposure = plot->traits[TRAIT_EXPOSURE] + at;
                Floats rise = load(plot->gradient + at) * (3 * plot->pixels[y]) + 0.5f;
                floats_store(exposure, (size_t)(width - x),
                             floats_min(load(exposure),
                                        saturate(1.4f - load(even + y * stride + x) / rise)));
            }
        }
}

void KERNEL(uplift_find_ground)(const Plot *plot) {
    FOR_EACH_VECTOR (plot, x, y, at) {
        store(plot->rasters[RASTER_GROUND] + at,
              ground_of(plot, load(plot->rasters[RASTER_ROCK] + at), x, y, at));
    }
}

void KERNEL(uplift_measure)(const Plot *plot, float *gradient) {
    const int stride = plot->rect.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        const float *ground = plot->rasters[RASTER_GROUND] + at;
        Floats east = load(ground + 1) - load(ground - 1),
               south = load(ground + stride) - load(ground - stride);
        store(gradient + at, length_of(east, south) * (0.5f / plot->pixels[y / CELL]));
    }
}

void KERNEL(uplift_find_room)(const Plot *plot, float *open, float *headroom, float *shown) {
    const int width = plot->cells.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats rock = load(plot->rasters[RASTER_ROCK] + at);
        Floats scale =
            1.0f / (spread(plot->gradient, width, x, y) * plot->pixels[y / CELL] + 1e-4f);
        Floats above = saturate((rock - load(plot->rasters[RASTER_FLOOR] + at)) * scale + 0.25f);
        Floats cap = spread(plot->traits[TRAIT_CAP], width, x, y);
        Floats below = saturate((cap - rock) * scale * 0.5f + 1.0f);
        Floats room = at_least(load(headroom + at) - rock, 0) * above * below;
        floats_store(headroom + at, (size_t)(plot->rect.width - x), room);
        store(shown + at,
              room * saturate(2.0f * above - 0.5f) * saturate((cap - rock) * scale + 0.1f));
        Floats most =
            spread(plot->looks[LOOK_SLOPE], width, x, y) * (OPEN_ROOM * plot->pixels[y / CELL]);
        store(open + at, at_most(room / (most + 1e-6f), 1));
    }
}

void KERNEL(uplift_plan)(const Plot *plot, const Uplift *uplift) {
    const int width = plot->cells.width;
    for (int y = 0; y < plot->cells.height; y++) {
        float pixel = plot->pixels[y];
        float massifs =
            CLAMP(MIN(pixel / NARROWEST_MASSIF - 1, 2 * WIDEST_MASSIF / pixel - 2) / 2, 0, 1);
        float fine = CLAMP(2 - pixel / LARGEST_HUMMOCK, 0, 1);
        for (int at = y * width; at < (y + 1) * width; at += LANES) {
            Floats owed = load(uplift->owed + at), room = load(uplift->room + at);
            Floats steepest = load(plot->looks[LOOK_SLOPE] + at),
                   gradient = load(plot->gradient + at);
            Floats lift = floats_max(at_most(owed / (room + 0.002f * pixel), MOST_LIFT),
                                     -MOST_SINKING * at_most(gradient / steepest, 0.3f));
            store(uplift->lift + at, lift * LIFT_ALLOWANCE);
            store(plot->traits[TRAIT_DEBT] + at,
                  floats_min(owed - lift * room, steepest * (MOST_DEBT * pixel)));

            Floats roughness = load(plot->looks[LOOK_ROUGHNESS] + at);
            Floats rounding = load(plot->looks[LOOK_ROUNDING] + at);
            /* Under soil, the ground is smooth at scales below the gullies. */
            Floats soil = rounding *
                          saturate(load(plot->looks[LOOK_SPACING] + at) * (1 / (4 * pixel)) - 1.0f);

            Floats rise = floats_min(gradient, steepest) * pixel * (1.0f - SOIL_SMOOTHING * soil);
            /* Valleys too small for this level still roughen it, until the slopes are at their
             * limit. */
            Floats unseen = saturate(1.0f - 2.5f * gradient / steepest) *
                            saturate(3 * pixel / load(plot->looks[LOOK_SPACING] + at) - 1.0f) *
                            at_least(1.0f - ICE_SMOOTHING * load(plot->looks[LOOK_TROUGH] + at) -
                                         HARD_SMOOTHING * load(plot->traits[TRAIT_HARDNESS] + at),
                                     0);
            rise *= 1.0f - ASH_SMOOTHING * load(plot->traits[LANDFORM_VOLCANO] + at);
            store(uplift->broad_size + at,
                  rise * (BROAD_NOISE * (0.5f + roughness) +
                          MASSIF_NOISE * massifs * load(plot->looks[LOOK_MASSIFS] + at)));
            store(uplift->fine_size + at,
                  rise * (FINE_NOISE * (0.5f + roughness) + UNSEEN_VALLEYS * unseen) +
                      roughness * (HUMMOCKS * fine * pixel));
        }
    }
}

void KERNEL(uplift_raise)(const Plot *plot, const Uplift *uplift, float *raised) {
    const int width = plot->cells.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats rock = load(plot->rasters[RASTER_ROCK] + at);
        Floats broad = load(uplift->broad + at) - 0.5f, fine = load(uplift->fine + at) - 0.5f;
        float pixel = plot->pixels[y / CELL];
        Floats deep = saturate(rock * -0.0004f) * (ABYSSAL_HILLS * MIN(pixel, 3000 + pixel / 4));
        Floats rise = broad * (spread(uplift->broad_size, width, x, y) + 2.0f * deep) +
                      fine * (spread(uplift->fine_size, width, x, y) + deep);
        rise = spread(uplift->lift, width, x, y) * load(uplift->headroom + at) +
               rise * load(uplift->open + at);
        /* The sea's bed breaks the surface only where it is shallow, however steep it is. */
        Floats offshore = saturate(rock * (-1 / SHELF_DEPTH));
        if (ints_any(offshore > 0))
            offshore *= saturate(1.0f - 2.0f * spread(plot->traits[LANDFORM_FJORD], width, x, y) *
                                            saturate(spread(uplift->lift, width, x, y) * 20.0f));
        store(raised + at, rock + mix(rise, floats_min(rise, -0.6f * rock), offshore));
    }
}

void KERNEL(uplift_settle)(const Plot *plot, const Uplift *uplift, const float *raised) {
    const int width = plot->cells.width, stride = plot->rect.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        const float *middle = raised + at;
        Floats rock = load(middle);
        Floats blurred = blurred_at(middle, stride);
        Floats scale =
            spread(plot->looks[LOOK_SPACING], width, x, y) * (0.7f / plot->pixels[y / CELL]);
        Floats rounding = spread(plot->looks[LOOK_ROUNDING], width, x, y) * saturate(scale - 0.3f);
        rounding *= at_most(load(uplift->open + at) * 10.0f, 1);
        /* A crest is a line too, and would be jagged in the pixels that are read. */
        if (plot->is_goal) {
            Floats steep = at_most(spread(plot->gradient, width, x, y) * (1 / CREST_GRADIENT), 1);
            rounding = floats_max(rounding,
                                  floats_select(blurred < rock, steep, steep * HOLLOW_SOFTENING));
        }
        rock = mix(rock, blurred, rounding);
        floats_store(plot->rasters[RASTER_ROCK] + at, (size_t)(stride - x), rock);
        store(plot->rasters[RASTER_GROUND] + at, ground_of(plot, rock, x, y, at));
    }
}
