/* Each stream of the level above is doubled, and split until its pieces are short again. */
#include "terrain/landscape/network.h"

#include "base/scratch.h"
#include "terrain/landscape/crossings.h"
#include "terrain/landscape/kernels/floors.h"
#include "terrain/landscape/tributaries.h"

/* In pixels. A longer stream is split, and twice is always enough. */
static const float SPLIT_LENGTH = 5.2f;

/* In pixels: how far the first new point may lie from the middle of its stream, and the others from
 * the middles of its halves. */
static const float FIRST_STRAY = 3.2f, SECOND_STRAY = 1.7f;

/* A level leaves this share of a stream's cover, and no more than a gradient over one pixel. It
 * leaves none in pixels under GORGE_WIDTH metres, times the basin's square kilometres to the 3/8.
 */
static const float KEPT_COVER = 0.88f, STEEPEST_COVER = 0.2f, GORGE_WIDTH = 14;

/* A river is larger than a stream if half its width is this share of the stream's. */
static const float LARGER_RIVER = 0.65f;

/* A river's new point lies at most this gradient over one pixel above the ground, and on rock a
 * share of its steepness more. */
static const float LEAST_PERCH = 0.03f, STEEP_PERCH = 0.3f;

/* Gullies become hollows once LOOK_SPACING is this many pixels. Their basins are under a share of
 * its square, and up to a share more in the finest pixels. */
static const float HOLLOW_PIXELS = 14, HOLLOW_BASIN = 0.2f, CREEPING_BASIN = 0.25f;

static bool is_long(const Stream *stream) {
    float east = stream->to.x - stream->from.x, south = stream->to.y - stream->from.y;
    return east * east + south * south > SPLIT_LENGTH * SPLIT_LENGTH;
}

/* Splits the plot's last stream in place, if it is long. */
static bool split_last(Plot *plot, const StreamPlace *place, bool swung) {
    Stream *last = &plot->streams[plot->stream_count - 1];
    if (!is_long(last))
        return false;
    assert(plot->stream_count < plot->stream_capacity);
    stream_split(last, place, swung, &plot->streams[plot->stream_count++]);
    return true;
}

void network_split_last(Plot *plot, StreamPlace place) {
    const bool bends = place.stray > 0;
    if (!split_last(plot, &place,
                    bends && stream_swing(&plot->streams[plot->stream_count - 1], place.pixel)))
        return;
    place.stray = bends ? SECOND_STRAY : 0;
    if (is_long(&plot->streams[plot->stream_count - 2])) {
        const Stream lower = plot->streams[--plot->stream_count];
        split_last(plot, &place, false);
        plot_add_stream(plot, &lower);
    }
    split_last(plot, &place, false);
}

/* `pixel` is the new level's. The gorge of a larger stream shows sooner, so what is seen of it
 * never climbs. */
static inline void double_end(StreamEnd *end, float pixel, float east, float south) {
    if (end->cover > 0) {
        float root = sqrtf(sqrtf(end->area)), narrow = pixel - GORGE_WIDTH * root * sqrtf(root);
        end->cover = MIN(end->cover * KEPT_COVER, STEEPEST_COVER * MAX(narrow, 0));
    }
    end->x = 2 * end->x + east;
    end->y = 2 * end->y + south;
    end->lake *= 2;
}

static float highest_perch(const Plot *parent, StreamPoint point, int at) {
    const bool on_rock = parent->rasters[RASTER_FLOOR][at] < parent->rasters[RASTER_GROUND][at];
    return LEAST_PERCH +
           (on_rock ? STEEP_PERCH * parent->steepness[plot_cell_at(parent, point.x, point.y)] : 0);
}

/* A new point takes the level of a larger river or a lake that it lies in, or of the ground that it
 * would hang over, as far as its neighbours allow. So a tributary that grazes its river does not
 * climb where it comes out again, and one that meets a trough falls down its side. */
static void settle_points(const Plot *parent, const Plot *plot, const Bend *bend) {
    float *const *rasters = parent->rasters;
    for (Stream *upper = bend->pieces, *lower = upper + 1; lower < bend->pieces + bend->count;
         upper++, lower++) {
        const StreamPoint point = point_in_parent(parent, plot, upper->to.x, upper->to.y);
        const int at = plot_pixel_under(parent, point);
        if (at < 0 || upper->flags & STREAM_IN_LAKE)
            continue;
        const float size = rasters[RASTER_SIZE][at], pixel = plot_pixel_at(parent, point.y);
        float z = upper->to.z;
        if (size * size > LARGER_RIVER * width_of_flow(upper->to.flow) &&
            rasters[RASTER_WET][at] > 0.5f && rasters[RASTER_BANK][at] < pixel)
            z = rasters[RASTER_WATER][at];
        else if (rasters[RASTER_SHORE][at] < LAKE_MARGIN && rasters[RASTER_FLOOR][at] > 0 &&
                 rasters[RASTER_GROUND][at] < rasters[RASTER_FLOOR][at] + LEAST_PERCH * pixel)
            z = rasters[RASTER_FLOOR][at];
        else if (!(lower->flags & STREAM_IN_LAKE) && z < upper->from.z) /* a pool stays level */
            z = MIN(z, rasters[RASTER_GROUND][at] + highest_perch(parent, point, at) * pixel);
        upper->to.z = lower->from.z = CLAMP(z, lower->to.z, upper->from.z);
    }
}

/* A gully that drains too little to keep a channel open is left as the smooth hollow that it has
 * cut. */
static bool is_hollow(const Stream *stream, float spacing, float pixel) {
    const float fineness = 1 - pixel * HOLLOW_PIXELS / spacing;
    return fineness > 0 && !stream_is_river(stream) &&
           stream->to.area * 1e6f < spacing * spacing * (HOLLOW_BASIN + CREEPING_BASIN * fineness);
}

static bool inherit(const Country *country, const Plot *parent, Plot *plot) {
    const float east = (float)(2 * parent->rect.x - plot->rect.x);
    const float south = (float)(2 * parent->rect.y - plot->rect.y);
    const int zone = spring_zone(country->landscape, plot->level);
    /* The streams that are needed, and then the rivers that could cross them. */
    const int needed = (zone ? zone * CELL + LONGEST_STREAM - 2 : VALLEY_REACH) + STREAM_STRAY;
    const int in_the_way = needed + 2 * LONGEST_STREAM + STREAM_STRAY + 1;
    Bend *bends = scratch_take(parent->stream_count, sizeof *bends, country->error);
    if (!bends)
        return false;
    size_t rivers = 0;
    for (const Stream *old = parent->streams; old < parent->streams + parent->stream_count; old++) {
        const float margin = (float)(stream_is_river(old) ? in_the_way : needed);
        if (2 * MAX(old->from.x, old->to.x) + east <= -margin ||
            2 * MAX(old->from.y, old->to.y) + south <= -margin ||
            2 * MIN(old->from.x, old->to.x) + east >= (float)plot->rect.width + margin ||
            2 * MIN(old->from.y, old->to.y) + south >= (float)plot->rect.height + margin)
            continue;
        const float y = (old->from.y + old->to.y) / 2;
        const int cell = plot_cell_at(parent, (old->from.x + old->to.x) / 2, y);
        const float pixel = plot_pixel_at(parent, y) / 2;
        if (is_hollow(old, parent->looks[LOOK_SPACING][cell], pixel))
            continue;
        Stream *stream = &plot->streams[plot->stream_count];
        plot_add_stream(plot, old);
        double_end(&stream->from, plot_pixel_at(parent, old->from.y) / 2, east, south);
        double_end(&stream->to, plot_pixel_at(parent, old->to.y) / 2, east, south);
        stream->flags &= ~(uint32_t)(STREAM_NEW | STREAM_MOUTH | STREAM_SOAKS);
        if (plot->level == country->landscape->last_river_level + 1 && stream_is_river(old))
            stream->flags |= STREAM_POOL_ABOVE | STREAM_POOL_BELOW;
        network_split_last(plot, (StreamPlace){pixel, FIRST_STRAY, plot_wander(parent, cell, pixel),
                                               parent->looks[LOOK_LAKES][cell]});
        if (stream_is_river(old))
            bends[rivers++] = (Bend){stream, (int)(plot->streams + plot->stream_count - stream)};
    }
    if (rivers > 1 && !crossings_undo(plot, in_the_way, bends, rivers, country->error))
        return false;
    for (size_t i = 0; i < rivers; i++)
        settle_points(parent, plot, &bends[i]);
    return true;
}

size_t network_capacity(const Plot *parent, const Plot *plot) {
    return 4 * parent->stream_count + rect_count(rect_grown(plot->cells, GROWING_ZONE));
}

bool network_refine(const Country *country, const Plot *parent, Plot *plot) {
    ScratchMark mark = scratch_mark();
    bool ok = inherit(country, parent, plot) && (!spring_zone(country->landscape, plot->level) ||
                                                 tributaries_add(country, parent, plot));
    scratch_release(mark);
    return ok;
}
