/* Exports a region or an archive to a path. */
#pragma once

#include "export/export.h"

/* Refuses a path that cannot be written, or that is taken and not to be replaced. It is quick, to
 * come before any long work. */
bool export_file_check(const Plan *plan, const char *path, bool replace, Error *error);

/* A region's description goes beside it, as PATH.json. A failure leaves neither behind. */
bool export_file(Plan *plan, Control *control, const char *path, bool replace, uint64_t *size,
                 Error *error);
