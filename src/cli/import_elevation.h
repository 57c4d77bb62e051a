/* The part of `reliefd import` that takes an elevation file, and not a picture of a map. */
#pragma once

#include "base/buffer.h"
#include "base/warnings.h"

/* Whether it is a TIFF, an ASCII grid or a raw file, or a picture that `export` wrote heights to.
 */
bool is_elevation_file(const char *path);

/* Appends a recipe that shows the file on a sphere, where it lies. The recipe is meant for
 * `recipe_path`, or for the current folder if that is NULL. A recipe reads only under its own
 * folder, so a file from elsewhere is copied there. */
bool import_elevation(const char *path, const char *recipe_path, Buffer *recipe, Warnings *warnings,
                      Error *error);
