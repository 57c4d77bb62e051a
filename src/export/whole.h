/* Regions whose format needs all the samples before its first byte: WebP, GeoJSON, GLB and OBJ. */
#pragma once

#include "export/pipeline.h"
#include "export/plan.h"

/* For a region's plan that has no stream. It only appends to the sink. */
bool whole_write(const Plan *plan, Control *control, Sink *sink, Error *error);
