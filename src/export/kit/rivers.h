/* The rivers and lakes of a kit: those of the `rivers` layer, cut at its edges. */
#pragma once

#include "export/kit/parts.h"
#include "export/plan.h"

/* They are traced in square blocks. */
uint64_t kit_river_blocks(const Plan *plan);

/* From any thread. Appends one block's records. The caller releases the scratch memory. */
bool kit_trace_rivers(const Plan *plan, uint64_t block, Buffer *records, Error *error);

/* Writes rivers.json from those records. */
bool kit_write_rivers(const KitParts *parts, Sink *file, Error *error);
