/* A vector of pixels that are being finished, and what is known of them so far. */
#pragma once

#include "terrain/landscape/kernels/finish.h"
#include "terrain/landscape/kernels/maths.h"

/* RASTER_GRIT lies about this many metres from 0. */
#define USUAL_GRIT 20.0f

typedef struct {
    const Plot *plot;
    const Finish *finish;
    int x, y, at;
    float pixel;

    Floats rock, floor, above;     /* the last is the rock's height above the floor */
    Floats water;                  /* the level of the nearest */
    Floats gradient, wobble, grit; /* the noises have a mean of 0 here */
    Floats bank, half_width, size; /* the last is the root of the half width */
    Floats lake;                   /* pixels from the nearest */
    Floats bare, sand, cliff;      /* shares */
} Pixels;

VECTOR_INLINE Floats cell_value(const Pixels *pixels, const float *cells) {
    return spread(cells, pixels->plot->cells.width, pixels->x, pixels->y);
}

VECTOR_INLINE Floats trait_of(const Pixels *pixels, int trait) {
    return cell_value(pixels, pixels->plot->traits[trait]);
}

VECTOR_INLINE Floats raster_of(const Pixels *pixels, PlotRaster raster) {
    return load(pixels->plot->rasters[raster] + pixels->at);
}

VECTOR_INLINE Floats look_of(const Pixels *pixels, Look look) {
    return cell_value(pixels, pixels->plot->looks[look]);
}
