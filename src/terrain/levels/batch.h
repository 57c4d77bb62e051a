/* Reading rasters of one level at some of a request's samples. */
#pragma once

#include "terrain/levels/kernels/interpolate.h"
#include "terrain/levels/rect.h"

/* A window of the request's grid, or some of its samples as points. */
typedef struct {
    Samples samples;         /* asks for no channel */
    size_t first, stride;    /* of a window: its first sample's index, and the request's columns */
    const uint32_t *indices; /* of points: each one's index in the request */

    /* Set by batch_place. */
    Axis columns, rows;
    int width;
} Batch;

/* The pixels that the cubic reads for samples between two corners. */
Rect rect_between(Position first, Position last, int level);

/* Finds the samples among the pixels of rasters that cover `rect`. It may be called again, for
 * other rasters. Takes scratch memory. */
bool batch_place(Batch *batch, int level, Rect rect, Error *error);

/* One value a sample, in scratch memory, with the same bits for a window and for points. A vector
 * may run past the raster's end. */
float *batch_read(const Batch *batch, const float *raster, Interpolation how, Error *error);

/* Copies one value a sample to its place in an array of the whole request. */
void batch_deliver(const Batch *batch, const float *values, float *out);
