/* Makes all the records of a kit (parts.h), on the export's threads. */
#pragma once

#include "export/pipeline.h"
#include "export/plan.h"
#include "formats/archive/zip.h"

/* Appends them to the sink. It runs `items` over items.csv from start to finish; the caller
 * releases that, even on failure. */
bool kit_render(const Plan *plan, Control *control, Sink *records, ZipDeflater *items,
                Error *error);
