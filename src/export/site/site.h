/* A folder that any static host can serve: two PMTiles archives, and a page that shows them in 3D.
 */
#pragma once

#include "base/embedded.h"
#include "export/pipeline.h"
#include "export/plan.h"

typedef struct {
    Plan heights, picture;      /* the same tiles of two layers */
    bool choose_zoom;           /* the last zoom is still to be chosen, by site_estimate */
    const EmbeddedFile *viewer; /* the viewer's files, among which are MapLibre's */
} WebSite;

/* As plan_read, but the area and the zoom have defaults. `layer` is the picture's, or NULL. */
bool site_read(WebSite *site, const char *name, const World *world, const char *layer,
               const EmbeddedFile *viewer, Params *params);

/* Chooses the zoom if that is open, and gives the size, judged from a few tiles of each zoom. */
bool site_estimate(WebSite *site, Control *control, uint64_t *bytes, Error *error);

/* Makes the folder, and refuses one whose files are taken and not to be replaced. It is quick, to
 * come before any long work. */
bool site_check(const WebSite *site, const char *path, bool replace, Error *error);

/* The zoom must be chosen. No file gets its name until all are whole. */
bool site_write(WebSite *site, Control *control, const char *path, bool replace, uint64_t *bytes,
                Error *error);
