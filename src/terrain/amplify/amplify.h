/* The parsed `amplify` node. docs/amplify.md explains the method. */
#pragma once

#include "terrain/amplify/surface.h"
#include "terrain/landscape/landscape.h"

typedef struct {
    /* Has the node itself, the grid as its input, the landforms and the top level, whose pixels are
     * a little smaller than the grid's samples. It has no climate and no region. */
    Landscape landscape;
    GridSurface surface;
    double spacing; /* world metres between samples at the grid's middle, the shorter way */
    float detail;
} Amplify;
