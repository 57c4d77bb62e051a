/* Cutting valleys lowers the ground, and an area's mean height must not change with the zoom. So
 * what was cut is put back on the ground between the valleys, in step with the distance from them.
 * That is also what builds ridges and peaks, and what steepens a canyon's walls under its cap. */
#include "terrain/landscape/kernels/uplift.h"

#include "terrain/landscape/kernels/maths.h"

/* The ground rises by at most this many pixels' worth of its landform's steepest slope. */
static const float MOST_LIFT = 3;

/* The noises' heights, in pixels' worth of the ground's gradient. Noise in step with the gradient
 * moves the contours sideways, and makes few hollows. */
static const float BROAD_NOISE = 2.2f, MASSIF_NOISE = 11, FINE_NOISE = 0.9f;

/* Massifs and basins form while pixels are between these ground metres. */
static const float WIDEST_MASSIF = 16000, NARROWEST_MASSIF = 500;

/* Hummocks on even ground, as a gradient; and the hills of the deep sea's floor. */
static const float HUMMOCKS = 0.05f, LARGEST_HUMMOCK = 12, ABYSSAL_HILLS = 0.035f;

VECTOR_INLINE Floats ground_of(const Plot *plot, Floats rock, int x, int y, int at) {
    Floats cap = spread(plot->traits[TRAIT_CAP], plot->cells.width, x, y);
    return floats_max(capped(rock, cap), load(plot->rasters[RASTER_FLOOR] + at));
}

void KERNEL(uplift_find_ground)(const Plot *plot) {
    FOR_EACH_VECTOR (plot, x, y, at) {
        store(plot->rasters[RASTER_GROUND] + at,
              ground_of(plot, load(plot->rasters[RASTER_ROCK] + at), x, y, at));
    }
}

void KERNEL(uplift_measure)(const Plot *plot, const float *quarters, float *gradient) {
    const int width = plot->cells.width;
    for (int y = 0; y < plot->cells.height; y++)
        for (int x = 0; x < width; x += LANES) {
            const float *north = quarters + 4 * y * width + 2 * x, *south = north + 2 * width;
            Floats falling = every_other(south + 1) - every_other(north);
            Floats rising = every_other(north + 1) - every_other(south);
            store(gradient + y * width + x,
                  length_of(falling, rising) * ((float)M_SQRT1_2 / (2 * plot->pixels[y])));
        }
}

void KERNEL(uplift_find_room)(const Plot *plot, float *open) {
    const int width = plot->cells.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats rock = load(plot->rasters[RASTER_ROCK] + at);
        Floats scale =
            1.0f / (spread(plot->gradient, width, x, y) * plot->pixels[y / CELL] + 1e-4f);
        Floats above = saturate((rock - load(plot->rasters[RASTER_FLOOR] + at)) * scale + 0.25f);
        Floats below =
            saturate((spread(plot->traits[TRAIT_CAP], width, x, y) - rock) * scale * 0.5f + 1.0f);
        floats_store(open + at, (size_t)(plot->rect.width - x), load(open + at) * above * below);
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
            Floats lift = floats_min(at_least(owed / (room + 0.02f), 0),
                                     at_least(steepest, 0.2f) * (MOST_LIFT * pixel));
            store(uplift->lift + at, lift);
            store(plot->traits[TRAIT_DEBT] + at, owed - lift * room);

            Floats roughness = load(plot->looks[LOOK_ROUGHNESS] + at);
            Floats rounding = load(plot->looks[LOOK_ROUNDING] + at);
            /* Under soil, the ground is smooth at scales below the gullies. */
            Floats soil = rounding *
                          saturate(load(plot->looks[LOOK_SPACING] + at) * (1 / (4 * pixel)) - 1.0f);
            Floats rise = floats_min(gradient, steepest) * pixel * (1.0f - 0.9f * soil);
            store(uplift->broad_size + at,
                  rise * (BROAD_NOISE * (0.5f + roughness) +
                          MASSIF_NOISE * massifs * load(plot->looks[LOOK_MASSIFS] + at)));
            store(uplift->fine_size + at,
                  rise * FINE_NOISE * (0.5f + roughness) + roughness * (HUMMOCKS * fine * pixel));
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
        Floats rise = spread(uplift->lift, width, x, y) +
                      broad * (spread(uplift->broad_size, width, x, y) + 2.0f * deep) +
                      fine * (spread(uplift->fine_size, width, x, y) + deep);
        store(raised + at, rock + rise * load(uplift->open + at));
    }
}

VECTOR_INLINE Floats blur_along(const float *at) {
    return (load(at - 1) + load(at + 1)) * 0.25f + load(at) * 0.5f;
}

void KERNEL(uplift_settle)(const Plot *plot, const Uplift *uplift, const float *raised) {
    const int width = plot->cells.width, stride = plot->rect.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        const float *middle = raised + at;
        Floats rock = load(middle);
        Floats blurred = (blur_along(middle - stride) + blur_along(middle + stride)) * 0.25f +
                         blur_along(middle) * 0.5f;
        Floats scale =
            spread(plot->looks[LOOK_SPACING], width, x, y) * (0.7f / plot->pixels[y / CELL]);
        Floats rounding = spread(plot->looks[LOOK_ROUNDING], width, x, y) * saturate(scale - 0.3f);
        rock = mix(rock, blurred, rounding * at_most(load(uplift->open + at) * 4.0f, 1));
        floats_store(plot->rasters[RASTER_ROCK] + at, (size_t)(stride - x), rock);
        store(plot->rasters[RASTER_GROUND] + at, ground_of(plot, rock, x, y, at));
    }
}
