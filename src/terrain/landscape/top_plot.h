/* Plots that come straight from the geography. */
#pragma once

#include "terrain/landscape/plot.h"

/* Fills in a plot at the top level, before its valleys are cut: its traits, its streams, and its
 * rasters with the rock in `uncut`. It has room for top_streams_capacity streams. */
bool top_plot_fill(const Country *country, Plot *plot, float *uncut);

/* Fills in a plot whose pixels are the geography's cells, or coarser. Its only streams are those
 * that a map shows. */
bool overview_fill(const Country *country, Plot *plot);
