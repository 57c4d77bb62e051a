/* The relief that a drawing stands for, as maps over its footprint. */
#pragma once

#include "terrain/pyramid.h"
#include "terrain/sketch/drawing.h"

#define DRAWN_DEEPEST (-4000.0f)
#define DRAWN_HIGHEST 12000.0f

typedef struct {
    Pyramid ground;     /* encoded, as tectonics/maps.h describes; a lake's bed */
    Pyramid lake_level; /* far below the ground away from lakes; empty if there are none */
    Pyramid orogeny, folding;
} DrawnLand;

size_t drawn_land_bytes(const Drawing *drawing);
DrawnLand *drawn_land_create(const Drawing *drawing, uint64_t key, Error *error);
void drawn_land_free(DrawnLand *land);
