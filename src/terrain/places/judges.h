/* How good an example of each landform a sample is, by the shape of the ground round it. */
#pragma once

#include "terrain/landscape/landforms.h"

/* A judge reads up to JUDGE_REACH samples each way from its own. */
enum { JUDGE_REACH = 24 };

/* A small square grid of the world, row by row. */
typedef struct {
    int side;
    float spacing; /* in ground metres */
    const float *heights, *landforms;
    const float *water; /* NULL unless the criteria need it */
} Glimpse;

/* Of the sample at an index. 0 or less is no example at all, and about 1 is a fine one. */
typedef float Judge(const Glimpse *glimpse, int at);

typedef enum {
    SETTLE_NOT,
    SETTLE_HIGHEST,
    SETTLE_LOWEST,
    SETTLE_STEEPEST,
} Settling;

typedef struct {
    Judge *judge;
    /* Its samples are `spacing` ground metres apart, or else this many lie across the lead's size.
     */
    float spacing, steps_in_size;
    float span;        /* the samples across what a picture of it should show */
    int choice;        /* how many samples from the lead the best one may lie */
    Settling settling; /* where the point moves to, among finer samples round the best */
    bool needs_water;
    /* Optional. For what is too narrow to find at once: it judges ever finer glimpses, each round
     * the best sample of the last, until their spacing is near the judge's. */
    Judge *approach;
} Criteria;

/* By Landform. */
extern const Criteria CRITERIA[LANDFORM_END];
