/* A picture with a clear share of blue is a coloured map, and its land is what is not blue. Else,
 * if it is mostly bright paper, it is an outline, whose ink is what is darker than the paper near
 * it. Else it is a heightmap. */
#include "import/reading.h"

#include "base/scratch.h"

#include <math.h>

/* By how much of the blue the red falls short in water, and by how much more than on land. */
static const float WATER_BLUENESS = 0.13f;
/* Ink is at most this bright, as a share of the paper round it; a filled shape, of all paper. */
static const float INK_SHARE = 0.84f, FILL_SHARE = 0.4f;
/* Light may fall by this much of white across the whole picture and still leave paper paper. */
static const float LIGHT_FALL = 2.5f;
/* Lengths, as shares of the picture: the widest line, and the widest gap between mountain signs. */
static const float LINE_WIDTH = 0.004f, SIGN_GAP = 0.03f;
/* In a heightmap, mountains start this far up from the sea to the highest point. */
static const float MOUNTAIN_SHARE = 0.6f;

/* From 0 to 1. */
static float blueness_at(const Scan *scan, int i) {
    float red = scan->red.values[i], green = scan->green.values[i], blue = scan->blue.values[i];
    return blue < 0.9f * green ? 0 : MAX(blue - red, 0) / (blue + 0.1f);
}

/* Removes what is thinner than `width` from the positive pixels; from the others if negative. */
static bool remove_thin(const Plane *plane, float width, Error *error) {
    return plane_grow(plane, -width / 2, error) && plane_grow(plane, width / 2, error);
}

/* Marks the water, and says whether it stands out as a sea would, and not as blue ink or light. */
static bool find_water(const Scan *scan, const Plane *water, bool *is_sea, Error *error) {
    double sums[2] = {0, 0}, counts[2] = {1, 1};
    for (int i = 0; i < plane_count(water); i++)
        water->values[i] = blueness_at(scan, i) > WATER_BLUENESS;
    float line = MAX(LINE_WIDTH * plane_size(water), 1);
    if (!remove_thin(water, -line, error) || !remove_thin(water, line, error))
        return false;
    for (int i = 0; i < plane_count(water); i++) {
        sums[water->values[i] > 0] += blueness_at(scan, i);
        counts[water->values[i] > 0]++;
    }
    *is_sea =
        plane_cover(water) > 0.06f && sums[1] / counts[1] - sums[0] / counts[0] > WATER_BLUENESS;
    return true;
}

/* A white margin round a map is sea, unless the land itself is white. */
static bool drop_margin(const Scan *scan, const Plane *land, Error *error) {
    ScratchMark mark = scratch_mark();
    Plane white;
    if (!plane_take(&white, land->width, land->height, error))
        return false;
    int count, border = 0, white_border = 0;
    for (int i = 0; i < plane_count(land); i++) {
        white.values[i] =
            land->values[i] > 0 && scan->grey.values[i] > 0.85f && scan->blue.values[i] > 0.8f;
        border += on_border(land, i);
        white_border += on_border(land, i) && white.values[i] > 0;
    }
    const int *labels = plane_label(land, &count, error);
    for (int i = 0; labels && white_border > 0.9 * border && i < plane_count(land); i++)
        if (labels[i] == labels[0] && white.values[i] > 0)
            land->values[i] = 0;
    scratch_release(mark);
    return labels && (white_border <= 0.9 * border ||
                      remove_thin(land, 3 * LINE_WIDTH * plane_size(land), error));
}

static bool is_rocky(const Scan *scan, int i, bool snow_counts) {
    float red = scan->red.values[i], green = scan->green.values[i], blue = scan->blue.values[i];
    float most = MAX(red, MAX(green, blue)), least = MIN(red, MIN(green, blue));
    bool grey = most - least < 0.12f * most + 0.02f;
    return grey ? most < 0.78f || snow_counts
                : red > 1.12f * green && green >= blue && scan->grey.values[i] < 0.6f;
}

static bool read_colours(const Scan *scan, const Reading *reading, Error *error) {
    const Plane *land = &reading->land, *mountains = &reading->mountains;
    for (int i = 0; i < plane_count(land); i++)
        land->values[i] = 1 - land->values[i];
    Plane inland;
    if (!drop_margin(scan, land, error) || !plane_copy(&inland, land, error) ||
        !plane_grow(&inland, -1.5f * LINE_WIDTH * plane_size(land) - 1, error))
        return false;
    for (int i = 0; i < plane_count(land); i++)
        mountains->values[i] = land->values[i] > 0 ? scan->grey.values[i] : -1;
    float usual = plane_quantile(mountains, 0.5f, false);
    for (int i = 0; i < plane_count(land); i++)
        mountains->values[i] = inland.values[i] > 0 && is_rocky(scan, i, usual < 0.78f);
    /* Where the land itself is brown or grey, only its darker parts are mountains. */
    bool plain_is_rocky = plane_cover(mountains) > 0.7f * plane_cover(&inland);
    for (int i = 0; plain_is_rocky && i < plane_count(land); i++)
        mountains->values[i] *= scan->grey.values[i] < 0.8f * usual;
    return true;
}

/* Marks the ink, and says whether the rest looks like paper. */
static bool find_ink(const Scan *scan, const Plane *ink, bool *is_paper, Error *error) {
    Plane grey, paper;
    if (!plane_copy(&grey, &scan->grey, error))
        return false;
    plane_blur(&grey, 0.3f);
    if (!plane_copy(&paper, &grey, error))
        return false;
    /* The paper's brightness is a closing: peaks spread over the lines, and shadows spread back. */
    plane_blur(&paper, 0.5f);
    float size = plane_size(ink), usual = plane_quantile(&grey, 0.5f, false);
    plane_spread_peaks(&paper, LIGHT_FALL / size);
    int blank = 0;
    for (int i = 0; i < plane_count(ink); i++) {
        float share = grey.values[i] / (paper.values[i] + 1e-3f);
        ink->values[i] = share < INK_SHARE || grey.values[i] < FILL_SHARE * usual;
        blank += share > 0.93f;
    }
    float white = plane_quantile(&grey, 0.98f, false);
    *is_paper = blank > 0.45 * plane_count(ink) && white > 0.3f && usual > 0.62f * white;
    return true;
}

static bool read_heights(const Scan *scan, Reading *reading, Warnings *warnings, Error *error) {
    if (!plane_copy(&reading->heights, &scan->grey, error))
        return false;
    const Plane *heights = &reading->heights;
    plane_blur(heights, 0.5f);
    float top = plane_quantile(heights, 0.9995f, false), sea = plane_quantile(heights, 0.5f, true);
    bool flat_sea = sea - plane_quantile(heights, 0.01f, false) < 0.03f;
    if (!flat_sea && top > sea + 0.1f) {
        float border = plane_quantile(heights, 0.97f, true),
              middle = plane_quantile(heights, 0.7f, false);
        sea =
            border < middle + 0.1f * (top - middle) ? border : plane_quantile(heights, 0.3f, false);
        warnings_add(warnings,
                     "the heightmap has no flat sea, so grey %.0f of 255 is taken as sea level",
                     255 * sea);
    }
    sea += flat_sea ? 0.012f : 0;
    for (int i = 0; i < plane_count(heights); i++) {
        float height = heights->values[i] =
            top > sea + 0.03f ? (heights->values[i] - sea) / (top - sea) : 0;
        reading->land.values[i] = height > 0;
        reading->mountains.values[i] = height > MOUNTAIN_SHARE;
    }
    /* White on black is only a mask of the land. */
    if (plane_cover(&reading->mountains) > 0.8f * plane_cover(&reading->land)) {
        for (int i = 0; i < plane_count(heights); i++) {
            reading->land.values[i] = heights->values[i] > 0.5f;
            heights->values[i] = reading->mountains.values[i] = 0;
        }
    }
    return true;
}

bool reading_make(Reading *reading, const Scan *scan, MapKind kind, Warnings *warnings,
                  Error *error) {
    int width = scan->grey.width, height = scan->grey.height;
    *reading = (Reading){kind, .land = {0}};
    Plane ink;
    bool is_sea, is_paper;
    if (!plane_take(&reading->land, width, height, error) ||
        !plane_take(&reading->mountains, width, height, error) ||
        !plane_take(&ink, width, height, error) ||
        !find_water(scan, &reading->land, &is_sea, error) ||
        !find_ink(scan, &ink, &is_paper, error))
        return false;
    if (kind == MAP_ANY)
        reading->kind = is_sea ? MAP_COLOUR : is_paper ? MAP_OUTLINE : MAP_HEIGHTMAP;
    if (reading->kind == MAP_HEIGHTMAP)
        return read_heights(scan, reading, warnings, error);
    /* Signs that stand close together are one range. */
    float size = plane_size(&ink);
    return (reading->kind == MAP_COLOUR ? read_colours(scan, reading, error)
                                        : reading_enclose(reading, &ink, error)) &&
           remove_thin(&reading->mountains, -SIGN_GAP * size, error) &&
           remove_thin(&reading->mountains, 2 * LINE_WIDTH * size, error);
}
