/* The plot's ground is taken from the smooth surface. Of the difference, a low-pass filter keeps
 * the waves that are long enough for the grid to show. Those are added to everything in the plot
 * that has a height, and valleys narrower than a sample stay as they are. */
#include "terrain/amplify/means.h"

#include "base/scratch.h"
#include "terrain/amplify/kernels/filter.h"
#include "terrain/kernels/combine.h"
#include "terrain/landscape/kernels/rasters.h"
#include "terrain/portable_math.h"

#include <string.h>

_Static_assert(RESTORED_LEVELS == 2, "a plot is at the reference's level, or one below it");

/* In samples: the wave that the filter halves. The shortest that a grid shows is 2. */
static const float HALVED_WAVELENGTH = 1.65f;

/* The pixels that doubling by a cubic reads each way. */
enum { CUBIC_REACH = 2 };

static double sinc(double x) {
    return x == 0 ? 1 : portable_sin(M_PI * x) / (M_PI * x);
}

/* Lanczos's, with two lobes. */
static Filter filter_of(const Amplify *self) {
    double lobe =
        HALVED_WAVELENGTH / 2 * self->spacing / pixel_metres(self->landscape.top_level + 1);
    lobe = CLAMP(lobe, 1, FILTER_REACH / 2.0);
    Filter filter = {.reach = (int)(2 * lobe)};
    float total = 0;
    for (int i = 0; i <= filter.reach; i++) {
        filter.weights[i] = (float)(sinc(i / lobe) * sinc(i / lobe / 2));
        total += filter.weights[i] * (i ? 2 : 1);
    }
    for (int i = 0; i <= filter.reach; i++)
        filter.weights[i] /= total;
    return filter;
}

int means_rim(const Amplify *self) {
    return filter_of(self).reach + CUBIC_REACH;
}

/* What each pixel of the plot must rise by, in scratch memory; NULL on failure. */
static float *find_rises(const Amplify *self, const Reference *reference, const Plot *plot,
                         Error *error) {
    const bool is_finer = plot->level > reference->level;
    const Rect rect = rect_coarser(plot->rect, is_finer),
               padded = rect_grown(rect, FILTER_REACH + CUBIC_REACH);
    enum { OWED, SPARE, COUNT };
    float *rasters[COUNT], *rises;
    if (!rasters_take(padded, rasters, COUNT, error) || !rasters_take(plot->rect, &rises, 1, error))
        return NULL;
    const float *ground = plot->rasters[RASTER_GROUND];
    if (is_finer) {
        SIMD_CALL(raster_halve)(ground, plot->rect.width, rises, rect);
        ground = rises;
    }
    float *owed = rasters[OWED] + (rect.y - padded.y) * padded.width + rect.x - padded.x;
    const float *due = reference->heights + (rect.y - reference->rect.y) * reference->rect.width +
                       rect.x - reference->rect.x;
    SIMD_CALL(combine_fill)(rasters[OWED], rect_count(padded), 0);
    for (int y = 0; y < rect.height; y++)
        SIMD_CALL(filter_subtract)
    (due + y * reference->rect.width, ground + y * rect.width, (size_t)rect.width,
     owed + y * padded.width);
    const Filter filter = filter_of(self);
    SIMD_CALL(filter_raster)(&filter, rasters[OWED], padded, rasters[SPARE]);
    if (is_finer)
        double_raster(rasters[OWED], padded, DOUBLE_CUBIC, rasters[SPARE], rises, plot->rect);
    else
        for (int y = 0; y < rect.height; y++)
            memcpy(rises + y * rect.width, owed + y * padded.width,
                   (size_t)rect.width * sizeof *rises);
    return rises;
}

static void raise_end(const Plot *plot, const float *rises, StreamEnd *end) {
    int x = CLAMP((int)floorf(end->x), 0, plot->rect.width - 1);
    int y = CLAMP((int)floorf(end->y), 0, plot->rect.height - 1);
    end->z += rises[y * plot->rect.width + x];
}

static void raise_plot(Plot *plot, const float *rises) {
    static const PlotRaster HEIGHTS[] = {RASTER_ROCK, RASTER_FLOOR, RASTER_WATER, RASTER_GROUND};
    for (size_t i = 0; i < COUNT_OF(HEIGHTS); i++)
        SIMD_CALL(combine_arrays)
    (plot->rasters[HEIGHTS[i]], rect_count(plot->rect), COMBINE_ADD, rises);
    for (Stream *stream = plot->streams; stream < plot->streams + plot->stream_count; stream++) {
        raise_end(plot, rises, &stream->from);
        raise_end(plot, rises, &stream->to);
        stream->from.z = MAX(stream->from.z, stream->to.z);
    }
    SIMD_CALL(combine_fill)(plot->traits[TRAIT_DEBT], rect_count(plot->cells), 0);
}

bool means_restore(const Amplify *self, const Reference *reference, Plot *plot, Error *error) {
    ScratchMark mark = scratch_mark();
    const float *rises = find_rises(self, reference, plot, error);
    if (rises)
        raise_plot(plot, rises);
    scratch_release(mark);
    return rises != NULL;
}
