/* Renders a kit band by band. A band's piece is a run of records: see parts.h. */
#pragma once

#include "export/kit/parts.h"
#include "export/pieces.h"

typedef struct {
    float low, high; /* of the ground and the water, before they are cut to the range */
    uint64_t item_count;
} BandSummary;

Pieces kit_bands(const Plan *plan, Control *control);

const RasterStream *kit_raster_stream(const Plan *plan, KitPart part);
PixelFormat kit_raster_format(KitPart part);

/* Widens a range to hold the beds and the water's surfaces of `count` samples. */
void kit_widen_range(const float *bed, const float *depth, size_t count, float *low, float *high);
