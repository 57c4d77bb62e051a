#pragma once

#include "export/plan.h"
#include "support/test.h"

/* The plan of what a URL would name as "height.tif" and "tiles=3/1/1&seed=2". */
Plan test_plan(const World *world, const char *file, const char *query);
