/* What lies round each pixel of a picture: the broad lie of the land, and TEXTURE_REGIONS. These
 * change slowly, so they are sampled on a coarse lattice, which is the same for every window. */
#pragma once

#include "layers/kernels/shade.h"
#include "layers/scene.h"

typedef struct {
    Lighting sun;
    Grid window, lattice;
    float *at_lattice[SURROUNDING_COUNT];

    /* Two rows of the lattice, spread over the window's columns. */
    int spread_row;
    float *north[SURROUNDING_COUNT], *south[SURROUNDING_COUNT];
} Surroundings;

/* Takes scratch memory. */
bool surroundings_sample(Surroundings *surroundings, const Scene *scene, const Grid *window,
                         Error *error);

/* Valid until the next call. Rows must come from north to south. */
SurroundingRows surroundings_of_row(Surroundings *surroundings, int y);
