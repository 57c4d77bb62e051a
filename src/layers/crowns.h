/* Where the crowns of single trees and bushes stand, for pictures close enough to show them. */
#pragma once

#include "layers/kernels/natural.h"
#include "layers/scene.h"

/* Describes the crowns that may touch a row, which lies at `y`. */
void crowns_of_row(const Scene *scene, int64_t y, NaturalRow *row);
