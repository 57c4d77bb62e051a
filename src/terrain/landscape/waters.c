/* Makes the plots under an extent, at the level that its heights are read from. Their lakes become
 * polygons, and the streams that a map shows there become lines, which end at the sea's level. */
#include "terrain/landscape/waters.h"

#include "base/scratch.h"
#include "terrain/landscape/border.h"
#include "terrain/landscape/read.h"
#include "terrain/landscape/stations.h"
#include "terrain/levels/lakes.h"
#include "terrain/levels/rivers.h"

/* A request for full detail gets what a tile of this many samples over the extent would. */
enum { FULL_DETAIL_SAMPLES = 512 };

typedef struct {
    const Country *country;
    const Sampling *sampling;
    int level;
    int shift; /* how many pixels further east the features belong: whole worlds */
    FeatureSink *sink;
} WaterMap;

/* Emits the streams that start in `own`. */
static bool emit_streams(const WaterMap *map, const Plot *plot, Rect own) {
    Error *error = map->country->error;
    RiverLines lines = {plot->level, plot->rect,
                        .links = scratch_take(plot->stream_count, sizeof(RiverLink), error)};
    for (size_t i = 0; lines.links && i < plot->stream_count; i++) {
        const Stream *stream = &plot->streams[i];
        const StreamEnd *from = &stream->from, *to = &stream->to;
        float x = from->x - (float)(own.x - plot->rect.x),
              y = from->y - (float)(own.y - plot->rect.y);
        if (x < 0 || y < 0 || x >= (float)own.width || y >= (float)own.height || from->z <= 0 ||
            !stream_shows(plot, stream))
            continue;
        float flow = river_size_stepped(from->flow), share = from->z / (from->z - MIN(to->z, 0));
        LinkEnd end = {to->x, to->y, to->z};
        if (to->z < 0)
            end = (LinkEnd){from->x + snapped_pixels((to->x - from->x) * share),
                            from->y + snapped_pixels((to->y - from->y) * share), 0};
        if (end.x != from->x || end.y != from->y)
            lines.links[lines.count++] =
                (RiverLink){{from->x, from->y, from->z}, end, flow, .width = width_of_flow(flow)};
    }
    return lines.links && rivers_emit(&lines, map->sink, error);
}

static bool emit_square(void *context, Rect own) {
    const WaterMap *map = context;
    Rect shared = {own.x, own.y, own.width + 1, own.height + 1}; /* so that cut lakes meet */
    Plot plot;
    const float *lakes;
    LruEntry *station;
    const bool made = station_get(map->country, map->sampling, map->level, shared, &station) &&
                      plot_make(map->country, station ? lru_value(station) : NULL, map->level,
                                map->level, shared, &plot);
    lru_release(station);
    if (!made || !(lakes = plot_lakes(map->country, &plot)))
        return false;
    plot.rect.x += map->shift;
    own.x += map->shift;
    shared.x += map->shift;
    return lakes_emit(plot.level, plot.rect, lakes, plot.rasters[RASTER_FLOOR], shared, map->sink,
                      map->country->error) &&
           emit_streams(map, &plot, own);
}

bool country_waters(const Country *country, const Sampling *sampling, const Extent *extent,
                    FeatureSink *sink) {
    const Landscape *landscape = country->landscape;
    double spacing = sampling->spacing;
    if (spacing == 0)
        spacing =
            MAX(extent->east - extent->west, extent->north - extent->south) / FULL_DETAIL_SAMPLES;
    WaterMap map = {country, sampling, landscape_level(landscape, spacing), .sink = sink};
    /* With the pixels from which a stream can enter the extent. */
    Rect rect = rect_grown(rect_of_extent(extent, map.level), LONGEST_STREAM + 1);
    if (landscape_wraps(landscape))
        return river_squares_visit(rect, emit_square, &map, country->error);

    int world = 1 << map.level;
    for (map.shift = -world; map.shift <= world; map.shift += world) {
        Rect moved = {rect.x - map.shift, rect.y, rect.width, rect.height};
        if (!river_squares_visit(rect_within(moved, inside_border(landscape, map.level)),
                                 emit_square, &map, country->error))
            return false;
    }
    return true;
}
