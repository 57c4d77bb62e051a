/* The tiles that a map document, such as a style, points its client to. */
#pragma once

#include "http/request.h"
#include "tiles/outputs.h"

/* Reads the tile parameters, and refuses those that would misplace tiles on a map. Errors stick in
 * the request's parameters. */
LayerOptions map_tiles_read_options(Request *request);

/* Appends a URL template with `address` in the place of z/x/y. It has the output's version, and
 * the request's parameters but for the document's own, a NULL-terminated list. */
void map_tiles_append_url(Buffer *url, const Request *request, const Output *output,
                          const char *address, const char *const *own_params);
