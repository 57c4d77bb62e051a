/* An engine's kit: a region's heights, cover, colour, water, items and rivers, as a zip. */
#pragma once

#include "export/pipeline.h"
#include "export/plan.h"

/* Adds what can be warned of before any work is done. */
void kit_check(const Plan *plan, Warnings *warnings);

/* The sink must be empty and able to read back. It grows to twice the kit's size on the way. */
bool kit_write(Plan *plan, Control *control, Sink *sink, Error *error);
