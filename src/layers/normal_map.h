/* The ground's unit normals as colours, from central differences. */
#pragma once

#include "layers/scene.h"

/* Red is east, green north and blue up. */
Painter paint_normal;
