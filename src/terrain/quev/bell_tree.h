/* An index of listed bells by the ground that they reach. */
#pragma once

#include "terrain/quev/bell.h"

/* Sorts tree->bells, so that near ones share boxes, and makes the boxes. The caller frees them. */
bool bell_tree_build(BellTree *tree, size_t count, bool on_sphere, Error *error);

typedef struct {
    double low, high; /* no sum of the bells lies outside */
    size_t overlap;   /* about the most bells that reach one place */
} BellTotals;

BellTotals bell_tree_totals(const BellTree *tree, size_t count);
