/* Sunlight on the terrain. */
#pragma once

#include "layers/kernels/shade.h"
#include "layers/scene.h"

/* Grey, by the formula of `gdaldem hillshade`. */
Painter paint_hillshade;

/* The scene's own, or else the `steepening` of the spacing, without which low zooms would be blank.
 */
double shading_exaggeration(const Scene *scene, double ground_spacing);

/* The direction of the scene's sun, with no gains yet. */
Lighting shading_sun(const Scene *scene);

/* The sun with the gains for the row `y` of a grid, whose heights are `stride` apart. */
Lighting lighting_of_row(const Scene *scene, const Lighting *sun, const Grid *grid, int64_t y,
                         ptrdiff_t stride);
