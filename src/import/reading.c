/* A picture with a clear share of blue is a coloured map, and its land is what is not blue. Else,
 * if it is mostly bright paper, it is an outline, whose ink is what is darker than the paper near
 * it. Else it is a heightmap. */
#include "import/reading.h"

#include "base/scratch.h"

#include <assert.h>
#include <math.h>

/* By how much of the blue the red falls short in water, and by how much more than on land. */
static const float WATER_BLUENESS = 0.13f;
/* Ink is darker than the paper round it by this share, and by so many times the paper's grain. */
static const float FAINTEST_INK = 0.055f, INK_OVER_GRAIN = 3.5f;
/* A filled shape is at most this bright, as a share of the paper: in even light, and in a photo,
 * whose light may fall by so much of white from one side to the other. */
static const float EVEN_FILL_SHARE = 0.85f, FILL_SHARE = 0.5f, LIGHT_FALL = 1;
/* The widest stroke of a pen, and the widest light patch that is looked for. */
static const float STROKE_WIDTH = 0.025f, PATCH_WIDTH = 0.12f;
/* Like those, shares of the picture's size: the widest printed line, and the widest gap between
 * mountain signs. */
static const float LINE_WIDTH = 0.004f, SIGN_GAP = 0.03f;
/* In a heightmap, mountains start this far up from the sea to the highest point. */
static const float MOUNTAIN_SHARE = 0.6f;

/* From 0 to 1. */
static float blueness_at(const MapScan *scan, int i) {
    float red = scan->red.values[i], green = scan->green.values[i], blue = scan->blue.values[i];
    return blue < 0.9f * green ? 0 : MAX(blue - red, 0) / (blue + 0.1f);
}

/* Removes what is thinner than `width` from the positive pixels; from the others if negative. */
static bool remove_thin(const Plane *plane, float width, Error *error) {
    return plane_grow(plane, -width / 2, error) && plane_grow(plane, width / 2, error);
}

/* Marks the water, and says whether it stands out as a sea would, and not as blue ink or light. */
static bool find_water(const MapScan *scan, const Plane *water, bool *is_sea, Error *error) {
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
static bool drop_margin(const MapScan *scan, const Plane *land, Error *error) {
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

static bool is_rocky(const MapScan *scan, int i, bool snow_counts) {
    float red = scan->red.values[i], green = scan->green.values[i], blue = scan->blue.values[i];
    float most = MAX(red, MAX(green, blue)), least = MIN(red, MIN(green, blue));
    bool grey = most - least < 0.12f * most + 0.02f;
    return grey ? most < 0.78f || snow_counts
                : red > 1.12f * green && green >= blue && scan->grey.values[i] < 0.6f;
}

static bool read_colours(const MapScan *scan, const MapReading *reading, Error *error) {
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

/* Each pixel takes the highest value in a square round it, or with a `sign` of -1 the lowest. */
static void take_extreme(const Plane *plane, int radius, float sign) {
    float line[SCAN_SIDE] = {0};
    assert(plane_size(plane) <= SCAN_SIDE);
    for (int across = 0; across < 2; across++) {
        int length = across ? plane->width : plane->height, step = across ? 1 : plane->width;
        for (int k = 0; k < plane_count(plane) / length; k++) {
            float *values = plane->values + (across ? k * plane->width : k);
            for (int i = 0; i < length; i++)
                line[i] = sign * values[i * step];
            /* Each pass about trebles the span that a value stands for. */
            for (int done = 0, more; (more = MIN(2 * done + 1, radius - done)) > 0; done += more) {
                for (int i = 0; i + more < length; i++)
                    line[i] = MAX(line[i], line[i + more]);
                for (int i = length - 1; i >= more; i--)
                    line[i] = MAX(line[i], line[i - more]);
            }
            for (int i = 0; i < length; i++)
                values[i * step] = sign * line[i];
        }
    }
}

/* Copies a plane without its dark marks up to a width, or with a `sign` of -1 its light ones. The
 * edge of a shadow stays where it is. */
static bool without_marks(Plane *plane, const Plane *source, float width, float sign,
                          Error *error) {
    if (!plane_copy(plane, source, error))
        return false;
    int radius = (int)(width * plane_size(source) / 2) + 2;
    take_extreme(plane, radius, sign);
    take_extreme(plane, radius, -sign);
    return true;
}

static bool remove_specks(const Plane *ink, Error *error) {
    enum { LEAST_PIXELS = 10 };
    int count;
    const int *labels = plane_label(ink, &count, error);
    Plane areas;
    if (!labels || !plane_take(&areas, count + 1, 1, error))
        return false;
    for (int i = 0; i < plane_count(ink); i++)
        areas.values[labels[i] + 1]++;
    for (int i = 0; i < plane_count(ink); i++)
        ink->values[i] *= areas.values[labels[i] + 1] >= LEAST_PIXELS;
    return true;
}

/* Marks the ink, and says whether the rest looks like paper: bright, and with no lighter patches as
 * a heightmap's ranges are. */
static bool find_ink(const MapScan *scan, const Plane *ink, bool *is_paper, Error *error) {
    Plane grey, paper, plain;
    if (!plane_copy(&grey, &scan->grey, error))
        return false;
    plane_blur(&grey, 0.3f);
    if (!without_marks(&paper, &grey, STROKE_WIDTH, 1, error) ||
        !without_marks(&plain, &paper, PATCH_WIDTH, -1, error))
        return false;
    for (int i = 0; i < plane_count(ink); i++) {
        ink->values[i] = MAX(paper.values[i] - grey.values[i], 0) / (paper.values[i] + 0.2f);
        plain.values[i] = paper.values[i] > 1.08f * plain.values[i] + 0.02f;
    }
    float grain = plane_quantile(ink, 0.5f, false), usual = plane_quantile(&grey, 0.5f, false);
    float least = CLAMP(INK_OVER_GRAIN * grain, FAINTEST_INK, 2 * FAINTEST_INK);
    float white = plane_quantile(&grey, 0.98f, false);
    bool evenly_lit = usual > 0.97f * white;
    plane_spread_peaks(&paper, evenly_lit ? 0 : LIGHT_FALL / plane_size(ink));
    for (int i = 0; i < plane_count(ink); i++)
        ink->values[i] =
            ink->values[i] > least ||
            grey.values[i] < (evenly_lit ? EVEN_FILL_SHARE : FILL_SHARE) * paper.values[i];
    *is_paper = white > 0.3f && usual > 0.55f * white && grain < FAINTEST_INK &&
                (plane_cover(&plain) < 0.02f || evenly_lit);
    return remove_specks(ink, error);
}

static bool read_heights(const MapScan *scan, MapReading *reading, Warnings *warnings,
                         Error *error) {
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

bool reading_make(MapReading *reading, const MapScan *scan, MapKind kind, Warnings *warnings,
                  Error *error) {
    int width = scan->grey.width, height = scan->grey.height;
    *reading = (MapReading){kind, .land = {0}};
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
