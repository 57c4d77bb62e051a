/* The WORLD|RECIPE.json that a command takes. */
#pragma once

#include "terrain/world.h"

/* `folder` is that of --worlds, or NULL. The caller releases the world. */
World *world_operand_open(const char *operand, const char *folder, Error *error);
