/* Cutting valleys lowers the ground, and an area's mean height must not change with the zoom. So
 * what was cut is put back on the ground between the valleys, in step with the distance from them.
 * That is also what builds ridges and peaks, and what steepens a canyon's walls under its cap. */
#include "terrain/landscape/kernels/uplift.h"

#include "terrain/landscape/kernels/bumps.h"
#include "terrain/landscape/kernels/lines.h"

/* Open ground rises by at most this many pixels' worth of the steepest slope, and sinks by at most
 * a share of its height. */
static const float MOST_LIFT = 3.5f, MOST_SINKING = 0.6f;

/* The lift is planned on blurred cells and is highest where they have least room, so a little less
 * arrives than was planned. Measured on mountains. */
static const float LIFT_ALLOWANCE = 1.05f;

/* Likewise for a cap, which covers only part of its cells. */
static const float HEAVE_ALLOWANCE = 1.6f;

/* What is owed beyond this many times the new streams' digging may be forgiven. */
static const float OWN_DIGGING = 2.6f;

/* So is more and more of it where less than this share of the ground is rock. */
static const float LEAST_ROCKY = 0.7f;

/* Scarps, bumps and the rounding of soil are whole from these shares of the way out of a valley. */
static const float SCARP_SHARE = 0.5f, BUMP_SHARE = 0.5f, SOIL_SHARE = 0.17f;

/* A scarp is whole from these metres above the sea. Its foot takes at most a share of the ground's
 * height. */
static const float LOWEST_SCARP = 33, MOST_SCARP_SINKING = 0.6f;

/* A plot that is read is softened from one gradient to another: its crests by a share, and its
 * hollows fully, in pixels between two sizes in metres. */
static const float SOFT_GRADIENT = 0.21f, SOFTEST_GRADIENT = 0.39f, CREST_SOFTENING = 1;
static const float LEAST_SOFT_PIXEL = 15, MOST_SOFT_PIXEL = 120;

/* Doubling loses more of the waves along the axes. That would leave a diagonal grain where few new
 * streams hide it, so pixels under some metres take this much off the other waves. */
static const float DIAGONAL_DAMPING = 0.1f, DAMPED_PIXEL = 60;

/* A debt of more than this many pixels' worth of the steepest slope is forgiven. Paying it on what
 * little ground can rise would build towers. */
static const float MOST_DEBT = 0.6f;

/* In metres: no island rises from water this deep. */
static const float SHELF_DEPTH = 70;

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

void KERNEL(uplift_plan)(const Plot *plot, const Cutting *cutting, const Uplift *uplift) {
    const int width = plot->cells.width;
    float *const *traits = plot->traits, *const *looks = plot->looks;
    for (size_t at = 0; at < rect_count(plot->cells); at += LANES)
        store(uplift->due + at,
              load(uplift->due + at) - load(cutting->ground + at) + load(traits[TRAIT_DEBT] + at));
    for (int y = 0; y < plot->cells.height; y++) {
        const float pixel = plot->pixels[y];
        for (int x = 0, at = y * width; x < width; x += LANES, at += LANES) {
            Floats owed = blurred_at(uplift->due + at, width),
                   room = blurred_at(cutting->room + at, width);
            Floats relief = blurred_at(cutting->relief + at, width);
            Floats steepest = load(looks[LOOK_SLOPE] + at) * pixel;
            /* A floor cannot rise, and the little rock in one would have to be towers. */
            if (uplift->most_forgiven > 0)
                owed -= at_least(owed, 0) *
                        ease(1.0f - blurred_at(cutting->rocky + at, width) * (1 / LEAST_ROCKY));
            /* What a gorge or a floor took would build a dyke along it. */
            Floats forgiven =
                floats_clamp(owed - OWN_DIGGING * blurred_at(cutting->dug + at, width), 0,
                             uplift->most_forgiven);
            owed -= forgiven;
            Floats lift = floats_min(at_least(owed, 0) / (room + 0.002f), steepest * MOST_LIFT);
            Floats sink = at_most(at_least(-owed, 0) / (relief + 1e-3f), MOST_SINKING);
            store(uplift->lift + at, lift * LIFT_ALLOWANCE);
            store(uplift->sink + at, sink);

            /* Where a cap leaves no room to rise under it, the cap rises. */
            Floats unpaid = owed - lift * room + sink * relief, most = steepest * MOST_DEBT;
            Floats heave =
                at_least(unpaid + forgiven, 0) * ease(load(looks[LOOK_PLATEAU] + at) * 1.5f - 0.3f);
            floats_store(traits[TRAIT_CAP] + at, (size_t)(width - x),
                         load(traits[TRAIT_CAP] + at) + heave * HEAVE_ALLOWANCE);
            unpaid -= floats_min(heave, at_least(unpaid, 0));
            store(traits[TRAIT_DEBT] + at, floats_max(floats_min(unpaid, most), -most));
        }
    }
}

void KERNEL(uplift_raise)(const Plot *shared, const Cutting *cutting, const Uplift *uplift,
                          const Geology *geology, float *rocks) {
    const Plot own = *shared, *plot = &own;
    const int width = plot->cells.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats rock = load(rocks + at), open = load(cutting->open + at);
        Floats height = load(cutting->height + at), lift = spread(uplift->lift, width, x, y);
        Floats rise = lift * open - spread(uplift->sink, width, x, y) * height;
        if (geology->yield) {
            rise += (height + rise) * (load(geology->yield + at) - 1.0f);
            Floats scarp = load(geology->scarps + at) * at_most(open * (1 / SCARP_SHARE), 1) *
                           saturate(rock * (1 / LOWEST_SCARP));
            rise += floats_max(scarp, -MOST_SCARP_SINKING * at_least(height + rise, 0));
        }
        rise += (bumps_at(plot, geology, x, y) + load(geology->flutes + at)) *
                at_most(open * (1 / BUMP_SHARE), 1);
        /* The sea's bed breaks the surface only where it is shallow, or between fjords. */
        if (ints_any(rock < 0)) {
            Floats fjords = spread(plot->traits[LANDFORM_FJORD], width, x, y) *
                            saturate(lift * (10 / plot->pixels[y / CELL]));
            rise = mix(rise, floats_min(rise, -0.6f * rock),
                       saturate(rock * (-1 / SHELF_DEPTH)) * saturate(1.0f - 2.0f * fjords));
        }
        floats_store(rocks + at, (size_t)(plot->rect.width - x), rock + rise);
    }
}

/* Crests and bottoms are lines, and would be jagged in the pixels that are read. */
VECTOR_INLINE Floats softening(const Plot *plot, Ints is_crest, int x, int y) {
    const float pixel = plot->pixels[y / CELL];
    const float hollows = CLAMP(MIN(pixel / LEAST_SOFT_PIXEL, 2 - pixel / MOST_SOFT_PIXEL), 0, 1);
    Floats excess = spread(plot->gradient, plot->cells.width, x, y) - SOFT_GRADIENT;
    return saturate(excess * (1 / (SOFTEST_GRADIENT - SOFT_GRADIENT))) *
           floats_select(is_crest, floats_all(CREST_SOFTENING), floats_all(hollows));
}

/* Large for short waves along a diagonal, and 0 for any along an axis. */
VECTOR_INLINE Floats diagonal_waves(const float *at, int stride) {
    Floats bends[3];
    UNROLLED for (int row = 0; row < 3; row++) {
        const float *middle = at + (row - 1) * stride;
        bends[row] = (load(middle - 1) - load(middle)) + (load(middle + 1) - load(middle));
    }
    return bends[0] + bends[2] - 2.0f * bends[1];
}

void KERNEL(uplift_settle)(const Plot *shared, const Cutting *cutting, const Uplift *uplift,
                           const float *raised) {
    const Plot own = *shared, *plot = &own;
    FOR_EACH_VECTOR (plot, x, y, at) {
        Floats rock = load(raised + at), blurred = blurred_at(raised + at, plot->rect.width);
        Floats rounding = spread(uplift->blur, plot->cells.width, x, y) *
                          at_most(load(cutting->open + at) * (1 / SOIL_SHARE), 1);
        rounding = floats_select(blurred < rock, rounding, at_least(rounding, 0));
        if (plot->is_goal)
            rounding = floats_max(rounding, softening(plot, blurred < rock, x, y));
        rock = mix(rock, blurred, rounding);
        const float damping =
            DIAGONAL_DAMPING * ramp(plot->pixels[y / CELL], 2 * DAMPED_PIXEL, DAMPED_PIXEL);
        if (damping > 0)
            rock -= damping * (1.0f - at_least(rounding, 0)) *
                    diagonal_waves(raised + at, plot->rect.width);
        store(plot->rasters[RASTER_ROCK] + at, rock);
        store(plot->rasters[RASTER_GROUND] + at, ground_of(plot, rock, x, y, at));
    }
}

void KERNEL(uplift_measure)(const Plot *plot, float *line) {
    const int stride = plot->rect.width;
    for (int y = 0; y < plot->rect.height; y++) {
        for (int x = 0; x < stride; x += LANES) {
            const float *ground = plot->rasters[RASTER_GROUND] + y * stride + x;
            add_to_line(line + x, y, slope_at(ground, stride).rise);
        }
        store_means(plot, line, y, 1 / plot->pixels[y / CELL], plot->steepness);
    }
}

void KERNEL(uplift_find_shelter)(const Plot *plot, const float *surroundings, int stride) {
    const int width = plot->cells.width;
    for (int y = 0; y < plot->cells.height; y++)
        for (int x = 0, at = y * width; plot_finds_shelter(plot, y) && x < width;
             x += LANES, at += LANES) {
            float *exposure = plot->traits[TRAIT_EXPOSURE] + at;
            Floats rise = load(plot->gradient + at) * (3 * plot->pixels[y]) + 0.5f;
            floats_store(exposure, (size_t)(width - x),
                         floats_min(load(exposure),
                                    saturate(1.4f - load(surroundings + y * stride + x) / rise)));
        }
}
