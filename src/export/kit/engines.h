/* What each game engine takes, and the numbers that its importer asks for. */
#pragma once

#include "base/json.h"
#include "base/params.h"

/* A kit's heightmap. */
typedef struct {
    int width, height; /* samples */
    double spacing;    /* metres */
    double low, high;  /* the metres that its 16 bits span */
} Heightfield;

typedef struct {
    const char *name; /* NULL for a kit that names no engine */
    bool raw_heights; /* it reads height.r16, and not height.png */
    bool has_scene;   /* the kit also holds a GLB */
    int usual_width;
    /* Each may be NULL. The second runs once the range is known. */
    void (*check_size)(const Heightfield *field, Warnings *warnings);
    void (*check_range)(const Heightfield *field, Warnings *warnings);
    /* A new object; NULL without memory. */
    json_t *(*describe_import)(const Heightfield *field);
} Engine;

/* Never NULL. An error sticks in `params`. */
const Engine *engine_read(Params *params);
