/* Writes seeded random recipes round a node of any type. */
#pragma once

#include "support/worlds.h"

typedef struct {
    uint64_t random;
    bool extreme; /* each number is at one end of what is allowed */
    bool sphere;  /* where the type allows it */
    double x, y;  /* where the features are put */
    double size;  /* and about how large they are */

    /* Optional: the root's first input, with ' for ". */
    const char *input;
} Author;

/* From 0 to count - 1. */
int author_below(Author *author, int count);

/* Sets the place and the size for a tile of this zoom: at the antimeridian and at the map's edges
 * as often as anywhere else. */
void author_move(Author *author, int zoom);

/* Whether the author varies this type's keys. It takes any other type from the fuzzer's seed of
 * that name, and moves itself to where that has its ground. */
bool author_knows(const char *type);

/* A world within the limits whose root is of this type. The caller releases it. */
World *author_write(Author *author, const char *type);
