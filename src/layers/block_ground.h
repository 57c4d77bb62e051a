/* The ground and the cover at a place, read from a block that has been painted already. */
#pragma once

#include "ground/surface.h"
#include "layers/landcover.h"

/* The block holds the scene's vertex grid, and the place lies within it. The height is the bed's.
 */
Ground block_ground(const Scene *scene, const KitBlock *block, Position place);

/* The sum of each cover's share there times its factor. */
double block_cover(const Scene *scene, const KitBlock *block, Position place,
                   const float factors[COVER_COUNT]);
