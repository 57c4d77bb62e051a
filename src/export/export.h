/* Runs a plan. Nothing here touches the tile cache. */
#pragma once

#include "export/pipeline.h"
#include "export/plan.h"

/* If the plan asks for it, sets its range to the lowest and highest of its samples. That takes a
 * pass over every shard, so that they all agree. Call it before anything is written. */
bool export_fit_range(Plan *plan, Control *control, Error *error);

/* Writes a region or an archive. After a failure the sink's content is worthless. */
bool export_write(Plan *plan, Control *control, Sink *sink, Error *error);

/* A size that the file is sure to reach. It is exact for a raw region, nearly so for a tar of raw
 * tiles, and 0 where nothing is known before the file is made. */
uint64_t export_known_size(const Plan *plan);

/* The size, judged from a few pieces. */
bool export_estimate(const Plan *plan, Control *control, uint64_t *bytes, Error *error);
