/* Each stream of the level above is doubled, and split until its pieces are short again. */
#include "terrain/landscape/network.h"

#include "terrain/landscape/tributaries.h"

/* In pixels. A longer stream is split, and twice is always enough. */
static const float SPLIT_LENGTH = 5.2f;

static void keep_split(Plot *plot, const Stream *stream, const StreamPlace *place, bool swung,
                       int splits_left) {
    float east = stream->to.x - stream->from.x, south = stream->to.y - stream->from.y;
    if (!splits_left || east * east + south * south <= SPLIT_LENGTH * SPLIT_LENGTH) {
        plot_add_stream(plot, stream);
        return;
    }
    Stream halves[2];
    stream_split(stream, place, swung, halves);
    keep_split(plot, &halves[0], place, false, splits_left - 1);
    keep_split(plot, &halves[1], place, false, splits_left - 1);
}

void network_keep(Plot *plot, Stream *stream, const StreamPlace *place) {
    bool swung = stream_swing(stream, place->pixel);
    keep_split(plot, stream, place, swung, 2);
}

static void double_end(StreamEnd *end, float east, float south) {
    end->x = 2 * end->x + east;
    end->y = 2 * end->y + south;
    end->lake *= 2;
}

static void inherit(const Plot *parent, Plot *plot) {
    float east = (float)(2 * parent->rect.x - plot->rect.x);
    float south = (float)(2 * parent->rect.y - plot->rect.y);
    int zone = spring_zone(plot->level);
    float margin =
        (float)((zone ? (zone - 1) * CELL + LONGEST_STREAM : VALLEY_REACH) + STREAM_STRAY);
    for (size_t i = 0; i < parent->stream_count; i++) {
        Stream stream = parent->streams[i];

        int cell = plot_cell_at(parent, (stream.from.x + stream.to.x) / 2,
                                (stream.from.y + stream.to.y) / 2);
        double_end(&stream.from, east, south);
        double_end(&stream.to, east, south);
        if (!plot_is_near(plot, &stream, margin))
            continue;
        stream.flags &= ~(uint32_t)STREAM_NEW;
        StreamPlace place = {parent->pixels[cell / parent->cells.width] / 2,
                             parent->looks[LOOK_LAKES][cell]};
        network_keep(plot, &stream, &place);
    }
}

size_t network_capacity(const Plot *parent, const Plot *plot) {
    Rect cells = rect_grown(plot->cells, GROWING_ZONE);
    return 4 * parent->stream_count + (size_t)cells.width * (size_t)cells.height;
}

bool network_refine(const Country *country, const Plot *parent, Plot *plot) {
    inherit(parent, plot);
    return !spring_zone(plot->level) || tributaries_add(country, parent, plot);
}
