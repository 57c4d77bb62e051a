/* A Geography while it is being built, with what its steps hand to each other. */
#pragma once

#include "terrain/landscape/geography.h"

/* The arrays have one value a cell. */
typedef struct {
    const Landscape *landscape;
    Geography *geography;
    uint64_t key;
    Error *error;
    int width, height;
    size_t count;
    float *sides; /* the ground metres across a cell, for each row */

    float *heights;                                    /* the geography's own */
    float *orogeny, *folding, *volcanism, *lake_depth; /* from the input */
    float *temperature, *summer, *rainfall, *evaporation, *runoff, *ice;

    RoutingOrder order;
} GeoSurvey;

/* Sets each cell's shares, relief and cliff, and shapes the heights to suit them. */
bool survey_landforms(const GeoSurvey *survey);

/* Sets the routing, each cell's stream and cap, and the lakes, sinks and deltas. */
bool survey_drainage(GeoSurvey *survey);

/* Two of its steps: the first once the rivers' sizes are known, and the second once their beds are.
 */
void survey_build_deltas(const GeoSurvey *survey);
void survey_fork_deltas(const GeoSurvey *survey);

/* Sets each cell's shift. */
bool survey_bend(const GeoSurvey *survey);

/* Picks the cells that have a volcano, before the streams are known. */
void survey_volcanoes(const GeoSurvey *survey);

/* The looks of a cell, from its shares. */
void survey_looks(const GeoSurvey *survey, size_t cell, float looks[LOOK_COUNT]);

/* Smooth noise for each cell, with a mean of 0 and most values within 1 of it. The wavelength is in
 * metres of the map. The caller frees it. */
float *survey_noise(const GeoSurvey *survey, const char *name, double wavelength, int octaves);

/* Blurs in place, by this many passes of 1, 2, 1 each way. */
bool survey_blur(const GeoSurvey *survey, float *values, int passes);

/* The cell at an offset from another. Past an edge that does not wrap, the outermost repeat. */
static inline int survey_beside(const GeoSurvey *survey, int x, int y, int east, int south) {
    x = survey->geography->routing.wraps ? (x + east) & (survey->width - 1)
                                         : CLAMP(x + east, 0, survey->width - 1);
    return CLAMP(y + south, 0, survey->height - 1) * survey->width + x;
}
