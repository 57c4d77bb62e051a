/* A kit as one GLB: the textured ground, the water, and a model for each item. */
#pragma once

#include "export/kit/glb_scene.h"
#include "export/kit/parts.h"
#include "export/plan.h"

/* More would take Blender many minutes to import. */
enum { MAX_LEVEL_ITEMS = 50000 };

/* Appends those of a band's samples that the mesh has. The band starts at the kit's row `top`. */
void level_take_rows(const Plan *plan, int top, const Raster *heights, const Raster *water,
                     Buffer *rows);

/* About what the meshes add to the zip. */
uint64_t level_estimate(const Plan *plan);

/* `scene` brings the picture. The models are added here. */
bool level_write(const Plan *plan, const KitParts *parts, uint64_t item_count, GlbScene scene,
                 Sink *file, Error *error);
