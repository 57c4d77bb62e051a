/* A survey samples all that cover and colour are made from, and hands it to kernels row by row. */
#pragma once

#include "terrain/cover/textures.h"

/* A run of samples at one latitude. Each pointer is at the first of them, and NULL for what was not
 * surveyed. A vector may be read past the last. */
typedef struct {
    const float *heights;
    ptrdiff_t east, south; /* from a height to those of its neighbours */
    const float *channels[CHANNEL_COUNT];
    const float *textures[TEXTURE_COUNT];

    bool has_climate;
    float ground_spacing;        /* metres */
    float east_gain, north_gain; /* from the difference of two opposite neighbours to a steepness */
    float per_sample;            /* the steepness of one metre over one sample */
    float poleward;              /* 1 where the sun stays south, -1 where north, 0 where neither */
    float towards_edge;          /* 0 at the equator, and 1 at the edge of the Mercator square */
    float hidden_patches;        /* see texture_hidden_deviation */
} SiteRow;

typedef struct {
    /* Set by survey_for_cover. A caller may then change the two sets. */
    const World *world;
    Sampling sampling;
    double spacing; /* world metres between samples, whatever the detail */
    ChannelSet channels;
    unsigned textures; /* 1 << Texture */

    /* Private. */
    Samples samples; /* with their neighbours */
    float *heights, *texture_values[TEXTURE_COUNT];
    Grid window;
    int margin, strip_top;
    float hidden_patches;
} Survey;

/* No texture shows in open sea below this height, so none is sampled there. */
#define UNTEXTURED_SEA (-150.0f)

/* Slopes measured over a long step are gentler than the ground is. Times this they are its
 * steepness, which is about the same at every spacing. */
static inline double steepening(double ground_spacing) {
    return sqrt(1 + ground_spacing / 100);
}

Survey survey_for_cover(const World *world, const Sampling *sampling, double spacing);

/* How many of a grid's rows, from `top`, to survey at once, so that they stay in the cache. */
int survey_band_rows(const Grid *grid, int top);

/* Samples a window and a margin of at least 1 round it, into scratch memory. */
bool survey_grid(Survey *survey, const Grid *window, int margin);

/* Valid until the next call. It is quickest from north to south. */
SiteRow survey_row(Survey *survey, int y);

/* Samples points and their four neighbours `step` away, into scratch memory. */
bool survey_points(Survey *survey, const Position *points, size_t count, int64_t step);
SiteRow survey_point(const Survey *survey, size_t index);
