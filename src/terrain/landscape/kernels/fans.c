/* A stream that runs out on to a floor drops what it carries. The fan is part of the floor from
 * then on, so no gully cuts it, and a river crosses it in a slot. */
#include "terrain/landscape/kernels/floors.h"
#include "terrain/landscape/kernels/segments.h"

/* A fan starts this share of the way up its stream's last piece. It reaches these pixels past the
 * point where the stream is swallowed. */
static const float FAN_APEX = 0.7f, FAN_TOE = 2.5f;

/* The gradient of fans that are born in pixels of FAN_PIXEL metres, and the power of the pixel by
 * which it falls. */
static const float FAN_GRADIENT = 0.12f, FAN_PIXEL = 100, FAN_FLATTENING = 0.35f;

/* A cone, whose apex is on the stream and whose foot is on the floor. */
static void spread_fan(const Plot *plot, const Stream *stream, float rise) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    const float east = from->x - to->x, south = from->y - to->y, drop = from->z - to->z;
    const float length = sqrtf(east * east + south * south);
    /* A fan reaches the river that its stream joins, and further where that is swallowed. */
    const float beyond = stream->flags & STREAM_SOAKS ? FAN_TOE : 0.5f;
    const float radius = MIN(beyond + length * FAN_APEX, VALLEY_REACH - 0.5f),
                share = (radius - beyond) / length;
    const float height = MIN(rise * radius, drop * share);
    Stream apex = {.from = {to->x + snapped_pixels(east * share),
                            to->y + snapped_pixels(south * share), .z = 0}};
    apex.to = apex.from;
    const Segment segment = segment_of(plot, &apex, VALLEY_REACH);
    FOR_EACH_PIXEL (segment, column, row) {
        const int at = row * plot->rect.width + column;
        Floats along, distance = distance_to(&segment, column, row, &along);
        Floats inside = 1.0f - distance * (1 / radius);
        Floats cone = to->z + height * inside * (0.7f + 0.3f * inside);
        Floats old = load(plot->rasters[RASTER_FLOOR] + at);
        Floats weight =
            fade_of(distance) * saturate(load(plot->rasters[RASTER_SHORE] + at) - LAKE_MARGIN);
        floats_store(plot->rasters[RASTER_FLOOR] + at, (size_t)(plot->rect.width - column),
                     old + at_least(cone - old, 0) * weight);
    }
}

void KERNEL(floors_spread_fans)(const Plot *parent, const Plot *plot) {
    for (const Stream *stream = plot->streams; stream < plot->streams + plot->stream_count;
         stream++) {
        if (!(stream->flags & STREAM_MOUTH) || stream->to.z <= 0)
            continue;
        const StreamPoint end = point_in_parent(parent, plot, stream->to.x, stream->to.y);
        const int at = plot_pixel_under(parent, end);
        if (parent->rasters[RASTER_FLOOR][at] < parent->rasters[RASTER_GROUND][at])
            continue;
        const float pixel = plot_pixel_at(parent, end.y) / 2;
        /* Small fans are steep, as scree, and large ones gentle. */
        const float gradient = parent->looks[LOOK_FANS][plot_cell_at(parent, end.x, end.y)] *
                               FAN_GRADIENT * rough_power(pixel / FAN_PIXEL, -FAN_FLATTENING);
        spread_fan(plot, stream, gradient * pixel * (0.4f + 0.8f * key_share(stream->key, 2)));
    }
}
