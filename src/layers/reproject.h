/* Rasters in longitude and latitude, from painters that know only Mercator. */
#pragma once

#include "layers/scene.h"

/* Paints a window of a geographic scene. With `classes`, no pixels are blended. Heights need none
 * of this, since scene_heights resamples them before they are packed. */
bool paint_reprojected(Painter *paint, PixelFormat format, bool classes, const Scene *scene,
                       const Grid *window, Raster *raster, Error *error);
