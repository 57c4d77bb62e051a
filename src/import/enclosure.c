/* Finds what pen lines enclose, though they have gaps.
 *
 * Pixels join their neighbours in order of their distance from ink, the furthest first, so the
 * middle of every open space starts a region and regions meet at their narrowest necks. Two regions
 * that meet become one, unless the neck is narrow enough to be a gap in a line and both are much
 * wider than it. Whatever has joined the picture's border is sea.
 *
 * Then a region that only one other surrounds is a lake in it, unless that other is the inside of a
 * frame or a sheet of paper on a table, which is sea. */
#include "base/scratch.h"
#include "import/reading.h"

#include <math.h>
#include <string.h>

/* As shares of the picture's size: half the widest gap, and the radius of the smallest lake. */
static const float GAP_RADIUS = 0.02f, LAKE_RADIUS = 0.012f;
/* A region is at least this many times as wide as a gap in its line. */
static const float WIDER_THAN_GAP = 2.2f;
/* Ink this far from any sea or lake, as a share of the size, stands for mountains. */
static const float COAST_WIDTH = 0.02f;

enum { UNJOINED = -1, SEVERAL = -2 };

typedef struct {
    Plane room;   /* the distance from ink; at a region's root, the most in the region */
    int *parents; /* a forest of regions, with one more root for the sea */
    int sea;
} Enclosures;

static int root_of(const Enclosures *regions, int at) {
    while (regions->parents[at] != at)
        at = regions->parents[at] = regions->parents[regions->parents[at]];
    return at;
}

static float width_of(const Enclosures *regions, int root) {
    return root == regions->sea ? INFINITY : regions->room.values[root];
}

/* The wider root stays a root, so a root is its region's widest pixel. */
static void meet(const Enclosures *regions, int a, int b, float neck) {
    a = root_of(regions, a);
    b = root_of(regions, b);
    int wider = width_of(regions, a) >= width_of(regions, b) ? a : b, narrower = a + b - wider;
    if (neck > GAP_RADIUS * plane_size(&regions->room) ||
        width_of(regions, narrower) < WIDER_THAN_GAP * neck + 1)
        regions->parents[narrower] = wider;
}

/* Ink joins too, from its edges inwards, so that each side of a line gets half of it. */
static bool grow_regions(Enclosures *regions, const Plane *ink, Error *error) {
    int count = regions->sea = plane_count(ink), width = ink->width;
    Plane *room = &regions->room, ranks;
    if (!plane_copy(room, ink, error) || !plane_signed_distance(room, NULL, error) ||
        !plane_copy(&ranks, room, error))
        return false;
    for (int i = 0; i < count; i++) {
        room->values[i] = -room->values[i];
        ranks.values[i] = room->values[i] + SCAN_SIDE / 2.0f;
    }
    const int *order = plane_order(&ranks, error);
    if (!order || !(regions->parents = scratch_take((size_t)count + 1, sizeof(int), error)))
        return false;
    for (int i = 0; i <= count; i++)
        regions->parents[i] = i < count ? UNJOINED : i;
    for (int k = count - 1; k >= 0; k--) {
        int at = regions->parents[order[k]] = order[k], x = at % width;
        const int sides[] = {at - (x > 0), at + (x + 1 < width), at - width, at + width};
        for (const int *next = sides; next < sides + COUNT_OF(sides); next++)
            if (*next >= 0 && *next < count && regions->parents[*next] != UNJOINED)
                meet(regions, *next, at, MAX(room->values[at], 0));
        if (on_border(ink, at))
            meet(regions, regions->sea, at, MAX(room->values[at], 0));
    }
    for (int i = 0; i < count; i++)
        regions->parents[i] = root_of(regions, i);
    return true;
}

typedef struct {
    int area, neighbour; /* the one region that it touches, or SEVERAL */
    int left, right, top, bottom;
} RegionSurvey;

static void note_neighbour(RegionSurvey *survey, int other) {
    survey->neighbour =
        survey->neighbour == UNJOINED || survey->neighbour == other ? other : SEVERAL;
}

/* `numbers` gives each root's place in the surveys. Tiny regions, such as the inside of a letter,
 * are nobody's neighbours. */
static void survey_regions(const Enclosures *regions, const int *numbers, RegionSurvey *surveys) {
    int width = regions->room.width;
    float least = LAKE_RADIUS * plane_size(&regions->room) / 2;
    for (int i = 0; i < regions->sea; i++) {
        int root = regions->parents[i], x = i % width, y = i / width;
        RegionSurvey *survey = &surveys[numbers[root]];
        *survey =
            (RegionSurvey){survey->area + 1,      survey->neighbour,   MIN(survey->left, x),
                           MAX(survey->right, x), MIN(survey->top, y), MAX(survey->bottom, y)};
        const int others[] = {regions->parents[i - (x > 0)],
                              regions->parents[y > 0 ? i - width : i]};
        for (const int *other = others; other < others + COUNT_OF(others); other++) {
            if (*other != root && MIN(width_of(regions, root), width_of(regions, *other)) > least) {
                note_neighbour(survey, numbers[*other]);
                note_neighbour(&surveys[numbers[*other]], numbers[root]);
            }
        }
    }
}

static int box_area(const RegionSurvey *survey) {
    return (survey->right - survey->left + 1) * (survey->bottom - survey->top + 1);
}

/* The region that fills a frame, or the sea if there is none. With all that lies within it, it
 * nearly fills its bounding box, which takes up much of the picture. */
static int find_backdrop(const RegionSurvey *surveys, int count, int pixels) {
    int widest = 0, enclosed = 0;
    for (int i = 1; i < count; i++) {
        widest = widest == 0 || box_area(&surveys[i]) > box_area(&surveys[widest]) ? i : widest;
        enclosed += surveys[i].area;
    }
    int box = box_area(&surveys[widest]);
    bool framed = widest > 0 && box > 0.45 * pixels && enclosed > 0.84 * box &&
                  enclosed - surveys[widest].area > 0.04 * box;
    return framed ? widest : 0;
}

static bool choose_land(const Enclosures *regions, const Plane *land, Error *error) {
    int pixels = regions->sea, count = 1;
    int *numbers = scratch_take((size_t)pixels + 1, sizeof *numbers, error);
    for (int i = 0; numbers && i <= pixels; i++)
        numbers[i] = i < pixels && regions->parents[i] == i ? count++ : 0;
    RegionSurvey *surveys = numbers ? scratch_take((size_t)count, sizeof *surveys, error) : NULL;
    if (!surveys)
        return false;
    for (int i = 0; i < count; i++)
        surveys[i] = (RegionSurvey){0, UNJOINED, land->width, 0, land->height, 0};
    survey_regions(regions, numbers, surveys);
    int backdrop = find_backdrop(surveys, count, pixels);
    for (int i = 0; i < pixels; i++) {
        int root = regions->parents[i], number = numbers[root], outer = surveys[number].neighbour;
        bool lake = outer > 0 && outer != backdrop &&
                    surveys[outer].area > 2 * surveys[number].area &&
                    width_of(regions, root) > LAKE_RADIUS * plane_size(land);
        land->values[i] = number != 0 && number != backdrop && !lake;
    }
    return true;
}

/* The ink without what surrounds the picture, which is a table under the paper. */
static bool without_table(Plane *drawn, const Plane *ink, Error *error) {
    int count;
    const int *labels = plane_copy(drawn, ink, error) ? plane_label(ink, &count, error) : NULL;
    if (!labels || plane_quantile(ink, 0.5f, true) == 0)
        return labels;
    bool *outer = scratch_take((size_t)count, sizeof *outer, error);
    if (!outer)
        return false;
    memset(outer, 0, (size_t)count * sizeof *outer);
    for (int i = 0; i < plane_count(ink); i++)
        if (labels[i] >= 0 && on_border(ink, i))
            outer[labels[i]] = true;
    for (int i = 0; i < plane_count(ink); i++)
        drawn->values[i] = labels[i] >= 0 && !outer[labels[i]];
    return true;
}

bool reading_enclose(const MapReading *reading, const Plane *ink, Error *error) {
    const Plane *land = &reading->land;
    float coast = COAST_WIDTH * plane_size(ink);
    Enclosures regions;
    Plane drawn, core;
    if (!without_table(&drawn, ink, error) || !grow_regions(&regions, &drawn, error) ||
        !choose_land(&regions, land, error) || !plane_copy(&core, &drawn, error) ||
        !plane_grow(&core, -coast, error))
        return false;
    /* Filled shapes enclose little, and are the land themselves. */
    bool filled = plane_cover(&core) > plane_cover(land) / 4;
    for (int i = 0; i < plane_count(ink); i++)
        core.values[i] = land->values[i] = filled ? drawn.values[i] : land->values[i];
    if (!plane_grow(&core, -coast, error))
        return false;
    for (int i = 0; i < plane_count(ink); i++)
        reading->mountains.values[i] = !filled && drawn.values[i] > 0 && core.values[i] > 0;
    return true;
}
