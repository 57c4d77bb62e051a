/* The shapes of a `sketch` node, as its recipe gives them. */
#pragma once

#include "base/keys.h"
#include "terrain/footprint.h"
#include "terrain/sketch/plane.h"

enum { MAX_SHAPES_OF_A_KIND = 256, MAX_DRAWING_POINTS = 8000, DRAWING_PIXELS = 1024 };

typedef enum { SHAPE_COAST, SHAPE_LAKE, SHAPE_UPLAND, SHAPE_RANGE, SHAPE_KIND_COUNT } ShapeKind;

/* The key of each kind's list. */
extern const char *const SHAPE_LISTS[SHAPE_KIND_COUNT];
extern const Key DRAWING_KEYS[];

typedef struct {
    ShapeKind kind;
    int first, count; /* of its points */
    float height;     /* m */
    float width;      /* of a range, in pixels */
} Shape;

/* Pixels are those of a square of DRAWING_PIXELS over the footprint. */
typedef struct {
    Shape *shapes;
    PlanePoint *points;
    int shape_count, point_count;
    Footprint footprint; /* never of size 0, though it may be as large as the world */
    float span;          /* the longer side of the shapes' bounds, in pixels */
    float pixel_metres;  /* on the ground, in the middle */
    float roughness;
} Drawing;

/* `fields` has DRAWING_KEYS. Free the drawing even after an error. */
void drawing_parse(Drawing *drawing, Fields *fields, bool sphere);
void drawing_free(Drawing *drawing);

float shape_length(const Drawing *drawing, const Shape *shape);
