/* The rivers and lakes of a kit: those of the `rivers` layer, cut at its edges. */
#pragma once

#include "export/kit/parts.h"
#include "export/pipeline.h"
#include "export/plan.h"

/* Appends their records to the sink. */
bool kit_trace_rivers(const Plan *plan, Control *control, Sink *records, Error *error);

/* Writes rivers.json from those records. */
bool kit_write_rivers(const KitParts *parts, Sink *file, Error *error);
