/* Heights as pixels. Values round to nearest and clamp at the format's ends. */
#pragma once

#include "layers/scene.h"

/* These also take a geographic scene. */
Painter paint_float32, paint_grey16, paint_terrarium, paint_terrain_rgb;

/* Floats: metres of sea, lake or river water. */
Painter paint_depth;
