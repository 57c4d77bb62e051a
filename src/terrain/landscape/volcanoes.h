/* Cones and shields. Each stands at the head of a stream, so no older valley runs through it, and
 * it is raised before its own streams are born, so they run straight down its sides. */
#pragma once

#include "terrain/landscape/plot.h"

typedef struct {
    float x, y;           /* in cells of the top level, from the corner of its own */
    float radius, height; /* in ground metres */
    bool is_shield;
    uint32_t key;
} Volcano;

/* That of a cell of the top level which has one. */
Volcano volcano_at(const Country *country, int x, int y);

/* Adds to the rock what is new of each volcano at the plot's level, and to `debt` its mean over
 * each cell, which is then no longer counted as cut. Gives the landform its share. */
void volcanoes_raise(const Country *country, const Plot *plot, float *rock, float *debt);
