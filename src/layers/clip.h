/* Cuts lines and polygons to a rectangle on their way to a format. Points pass as they are. */
#pragma once

#include "formats/vector/shapes.h"

typedef struct {
    FeatureSink sink;
    Extent box;
    FeatureSink *next; /* gets the features of shapes.h */
} Clipper;

/* Two boxes that share a side cut a line there at the same place, bit for bit. */
Clipper clipper_make(Extent box, FeatureSink *next);
