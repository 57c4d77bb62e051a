/* One stream leaves each cell of the geography, for the point of the next cell down. */
#include "terrain/landscape/top_streams.h"

#include "base/scratch.h"
#include "terrain/landscape/geography.h"
#include "terrain/landscape/network.h"

/* The share of its own cell that drains to a stream's start. */
static const float HEAD_SHARE = 0.2f;

/* The stream's point in a cell of the top level, in cells from `origin`. */
static StreamPoint point_of(const Country *country, int x, int y, Rect origin) {
    StreamPoint point =
        stream_point(country->geography, (size_t)geography_index(country->landscape, x, y));
    return (StreamPoint){(float)(x - origin.x) + point.x, (float)(y - origin.y) + point.y};
}

/* The start of the stream that leaves a cell, in cells. It flows on smoothly from the largest
 * stream that enters. */
static StreamEnd end_at(const Country *country, int x, int y, Rect origin) {
    const Landscape *landscape = country->landscape;
    const Geography *geography = country->geography;
    int index = geography_index(landscape, x, y);
    int out = geography->routing.direction[index], in = geography->routing.inflow[index];
    const GeoCell *cell = &geography->cells[index];
    StreamPoint here = point_of(country, x, y, origin);
    StreamPoint next = point_of(country, x + STEP_X[out], y + STEP_Y[out], origin);
    int above_x = x - STEP_X[in], above_y = y - STEP_Y[in];
    StreamPoint above = point_of(country, above_x, above_y, origin);
    StreamEnd end = {here.x, here.y, cell->bed, cover_of(cell),
                     .key = (uint32_t)hash_combine(country->key, (uint64_t)index)};
    stream_end_aim(&end, next.x - above.x, next.y - above.y);

    float side = ground_pixel(landscape, landscape->top_level, y) * (CELL / 1000.0f);
    float later = out == OUTLET ? 0 : (1 - HEAD_SHARE) * side * side;
    const GeoCell *source = &geography->cells[geography_index(landscape, above_x, above_y)];
    end.area = MAX(cell->area - later, HEAD_SHARE * cell->area);
    end.flow = MAX(cell->flow - later * runoff_of(landscape, cell), HEAD_SHARE * cell->flow);
    if (in != OUTLET)
        end.area = MAX(end.area, source->area);
    /* A map that shows a tributary must show the river that it joins. */
    for (int way = 0; way < OUTLET; way++) {
        const int other = geography_index(landscape, x - STEP_X[way], y - STEP_Y[way]);
        if (geography->routing.direction[other] == way)
            end.flow = MAX(end.flow, geography->cells[other].flow);
    }
    const GeoCell *below =
        &geography->cells[geography_index(landscape, x + STEP_X[out], y + STEP_Y[out])];
    end.meander = meander_wavelength(&end, (cell->bed - below->bed) / (1000 * side));
    return end;
}

static Stream stream_from(const Country *country, int x, int y, int direction, Rect origin) {
    const Geography *geography = country->geography;
    int index = geography_index(country->landscape, x, y);
    int next_x = x + STEP_X[direction], next_y = y + STEP_Y[direction];
    int next = geography_index(country->landscape, next_x, next_y);
    const GeoCell *cell = &geography->cells[index];
    Stream stream = {end_at(country, x, y, origin), end_at(country, next_x, next_y, origin), 0.42f,
                     .flags = STREAM_NEW};
    stream.key = stream.from.key + 1;
    stream.to.area = cell->area;
    stream.to.flow = MAX(cell->flow, stream.from.flow);
    float east = stream.to.x - stream.from.x, south = stream.to.y - stream.from.y;
    if (geography->routing.inflow[next] != direction)
        stream_aim_junction(&stream);
    if (direction == cell->fork) {
        stream.from.area = stream.to.area = FORK_SHARE * cell->area;
        stream.from.flow = stream.to.flow = FORK_SHARE * cell->flow;
        stream.key++;
        stream_end_aim(&stream.from, east, south);
    }

    /* A stream reaches a lake's level before the middle of its first cell. */
    if (geography->cells[next].flags & CELL_LAKE)
        stream.sag = 0.05f;
    return stream;
}

/* The point a share of the way down a stream. */
static StreamEnd end_along(const Stream *stream, float share) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    const float east = to->x - from->x, south = to->y - from->y;
    StreamEnd end = {from->x + snapped_pixels(east * share),
                     from->y + snapped_pixels(south * share),
                     MAX(between(from->z, to->z, share), to->z),
                     between(from->cover, to->cover, share),
                     .area = between(from->area, to->area, share),
                     .flow = between(from->flow, to->flow, share),
                     .meander = from->meander,
                     .key = scrambled_key(stream->key + (uint32_t)(16 * share))};
    stream_end_aim(&end, east, south);
    return end;
}

/* The two directions that lie beside each one. */
static const int BESIDE[OUTLET][2] = {{7, 4}, {4, 5}, {5, 6}, {6, 7},
                                      {0, 1}, {1, 2}, {2, 3}, {3, 0}};

/* A tributary that comes from beside a river joins it before the next cell, at one of these shares
 * of the way. Otherwise five or six valleys would meet in a star. */
static const float EARLY_JUNCTIONS[2] = {0.36f, 0.64f};

/* Whether a tributary joins the river from cell (x, y) early, on one side. */
static bool joins_early(const Country *country, int x, int y, int side) {
    const Geography *geography = country->geography;
    const int index = geography_index(country->landscape, x, y),
              direction = geography->routing.direction[index];
    const int way = BESIDE[direction][side];
    const int next_x = x + STEP_X[direction], next_y = y + STEP_Y[direction];
    const int next = geography_index(country->landscape, next_x, next_y);
    const int other =
        geography_index(country->landscape, next_x - STEP_X[way], next_y - STEP_Y[way]);
    const GeoCell *cells = geography->cells;
    return geography->routing.inflow[next] == direction &&
           geography->routing.direction[other] == way &&
           geography->routing.direction[next] != OUTLET && !cells[other].volcano &&
           !cells[index].volcano && !(cells[next].flags & CELL_LAKE) &&
           cells[other].bed > cells[index].bed;
}

static void add_top_stream(Plot *plot, Stream stream, float pixel) {
    stream.breadth = stream_breadth(&stream, pixel);
    stream.wander = stream_wander(0, 0);
    plot_add_stream(plot, &stream);
    network_split_last(plot, (StreamPlace){pixel, .wander = stream.wander});
}

static void scale_stream(Stream *stream, float scale, float east, float south) {
    StreamEnd *ends[] = {&stream->from, &stream->to};
    for (int i = 0; i < 2; i++) {
        ends[i]->x = ends[i]->x * scale + east;
        ends[i]->y = ends[i]->y * scale + south;
    }
}

/* The cells of the top level whose streams can touch a plot, within the geography. */
static Rect source_cells(const Landscape *landscape, const Plot *plot) {
    enum { LONGEST_LINK = 2 }; /* in cells */
    int shift = landscape->top_level - plot->level;
    Rect cells = rect_grown(plot->cells, (VALLEY_REACH + CELL - 1) / CELL);
    cells = rect_grown((Rect){cells.x * (1 << shift), cells.y * (1 << shift), cells.width << shift,
                              cells.height << shift},
                       LONGEST_LINK + MOST_SHIFT);
    return geography_within(landscape, cells);
}

size_t top_streams_capacity(const Country *country, const Plot *plot) {
    enum { MOST_PIECES = 4, MOST_STREAMS = 2 }; /* that leave one cell */
    Rect cells = source_cells(country->landscape, plot);
    return (size_t)MAX(cells.width, 0) * (size_t)MAX(cells.height, 0) * MOST_PIECES * MOST_STREAMS;
}

static Stream scaled_stream(const Country *country, const Plot *plot, int x, int y, int direction) {
    Stream stream = stream_from(country, x, y, direction, plot->cells);
    scale_stream(&stream, CELL, 0, 0);
    return stream;
}

/* Adds the stream that leaves a cell, in pieces between its early junctions. */
static void add_cell_stream(const Country *country, Plot *plot, int x, int y, int direction,
                            float pixel) {
    const Stream whole = scaled_stream(country, plot, x, y, direction);
    const int next_x = x + STEP_X[direction], next_y = y + STEP_Y[direction];
    const int river =
        country->geography->routing.inflow[geography_index(country->landscape, next_x, next_y)];
    Stream rest = whole;
    for (int side = 0; river != OUTLET && side < 2; side++) {
        const int river_x = next_x - STEP_X[river], river_y = next_y - STEP_Y[river];
        if ((river != direction && BESIDE[river][side] != direction) ||
            !joins_early(country, river_x, river_y, side))
            continue;
        if (river == direction) {
            Stream upper = rest;
            upper.to = rest.from = end_along(&whole, EARLY_JUNCTIONS[side]);
            rest.key = rest.from.key + 1;
            const int way = BESIDE[river][side];
            const int other =
                geography_index(country->landscape, next_x - STEP_X[way], next_y - STEP_Y[way]);
            upper.to.flow = MAX(upper.to.flow, upper.from.flow);
            rest.from.flow = MAX(upper.to.flow, country->geography->cells[other].flow);
            rest.to.flow = MAX(rest.to.flow, rest.from.flow);
            add_top_stream(plot, upper, pixel);
        } else {
            const Stream joined = scaled_stream(country, plot, river_x, river_y, river);
            rest.to = end_along(&joined, EARLY_JUNCTIONS[side]);
            rest.to.area = whole.to.area, rest.to.flow = whole.to.flow;
            stream_aim_junction(&rest);
        }
    }
    add_top_stream(plot, rest, pixel);
}

void top_streams_add(const Country *country, Plot *plot) {
    Rect cells = source_cells(country->landscape, plot);
    for (int y = cells.y; y < cells.y + cells.height; y++) {
        const float pixel = ground_pixel(country->landscape, plot->level, y);
        for (int x = cells.x; x < cells.x + cells.width; x++) {
            const int index = geography_index(country->landscape, x, y);
            const int direction = country->geography->routing.direction[index];
            const GeoCell *cell = &country->geography->cells[index];
            /* A volcano takes the place of its cell's stream. */
            if (direction != OUTLET && !cell->volcano)
                add_cell_stream(country, plot, x, y, direction, pixel);
            if (cell->fork != OUTLET)
                add_top_stream(plot, scaled_stream(country, plot, x, y, cell->fork), pixel);
        }
    }
}

bool overview_streams_add(const Country *country, Plot *plot) {
    const Landscape *landscape = country->landscape;
    const Geography *geography = country->geography;
    Rect cells = source_cells(landscape, plot);
    int shift = landscape->top_level - plot->level;
    float scale = CELL / (float)(1 << shift);
    /* Counts them, and then makes them. */
    for (int pass = 0; pass < 2; pass++) {
        for (int y = cells.y; y < cells.y + cells.height; y++) {
            float least = least_shown_flow(ground_pixel(landscape, plot->level, y >> shift));
            for (int x = cells.x; x < cells.x + cells.width; x++) {
                int index = geography_index(landscape, x, y);
                int direction = geography->routing.direction[index];
                if (direction == OUTLET || geography->cells[index].flow < least)
                    continue;
                if (pass == 0) {
                    plot->stream_capacity++;
                    continue;
                }
                Stream *stream = &plot->streams[plot->stream_count++];
                *stream = stream_from(country, x, y, direction, (Rect){x, y, 1, 1});
                scale_stream(stream, scale, (float)(x - plot->cells.x * (1 << shift)) * scale,
                             (float)(y - plot->cells.y * (1 << shift)) * scale);
                stream->from.x = snapped_pixels(stream->from.x);
                stream->from.y = snapped_pixels(stream->from.y);
                stream->to.x = snapped_pixels(stream->to.x);
                stream->to.y = snapped_pixels(stream->to.y);
            }
        }
        if (pass == 0 &&
            !(plot->streams = scratch_take(plot->stream_capacity, sizeof(Stream), country->error)))
            return false;
    }
    return true;
}
