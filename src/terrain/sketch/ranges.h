/* Turns a drawing's lines into mountain belts. */
#pragma once

#include "terrain/sketch/drawing.h"

/* Each has the drawing's pixels. */
typedef struct {
    Plane uplift; /* m */
    Plane firm;   /* positive where a range makes land, in pixels from its foot; at least 0 */
    Plane orogeny, folding;
} Ranges;

/* The planes are taken from scratch memory. */
bool ranges_raise(Ranges *ranges, const Drawing *drawing, uint64_t key, Error *error);
