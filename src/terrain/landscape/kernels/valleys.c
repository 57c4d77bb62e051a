/* A stream pulls the rock towards its own height: all the way on its line, and less with distance,
 * down to nothing at the valley's edge. The deepest pull counts, so ridges are left where valleys
 * meet. An old stream's valley is there already, and its narrow pull only sharpens the bottom that
 * doubling has blurred. Within the width of a flat floor the rock is pulled below the stream, where
 * the floor raster covers it. */
#include "terrain/landscape/kernels/valleys.h"

#include "terrain/landscape/kernels/segments.h"

/* In pixels. */
static const float NEW_VALLEY = 4;          /* how far a new stream pulls */
static const float OLD_VALLEY = 3.8f;       /* likewise, though its pull falls off more quickly */
static const float NARROWEST_FLOOR = 0.45f; /* half of the least that a level shows */
static const float SEEN_BOTTOM = 0.4f;      /* half the least level width in a plot that is read */
static const float OPEN_RISE = 4;           /* of the ceiling where no stream is near */

/* A valley's sides may always have this share of their landform's steepest gradient. They are this
 * convex in bare rock, and more so under soil: see Valley. */
static const float LEAST_WALL = 0.27f, ROCK_BULGE = 0.47f, SOIL_BULGE = 0.4f;

/* A map of the top level shows the whole depth of a valley that drains this many of its cells. */
static const float WHOLLY_SEEN_CELLS = 10;

/* In square kilometres: the least basin whose dry valley has a floor, and how much more it takes
 * for each metre of the beds' steps. Half of such a floor is wider by a share of the steps. */
static const float LEAST_FLOORED_AREA = 0.03f, SLOTTING_AREA = 0.06f, SLOT_FLOOR = 0.07f;

/* Half the metres across a trough that drains one square kilometre, and across the widest; and the
 * share of that which is a fjord's floor. */
static const float TROUGH_WIDTH = 400, WIDEST_TROUGH = 1700, FJORD_FLOOR = 0.5f;

/* In metres. A river keeps its channel and its banks until it is this far below the sea. */
static const float ESTUARY_DEPTH = 5;
static const float SHALLOWEST_FJORD = 120; /* that has its full width */

/* In metres. A stream that lies further below an older floor cuts a valley in it, not a slot. */
static const float DEEPEST_SLOT = 7;

/* In pixels. */
typedef struct {
    float pixel;     /* in ground metres */
    float floor;     /* half its width; 0 if this level cannot show it */
    float trough;    /* half its width */
    float plateau;   /* LOOK_PLATEAU */
    float old_floor; /* the floor raster of the level above, at its start */
    float bulge;     /* how convex its sides are, from 0 for straight to 1 for level at the top */
    float wall;      /* the steepest that its sides may be, in metres a pixel */
} Valley;

/* A stream's middle may lie outside its plot, so its looks come from the parent, which is wider. */
VECTOR_INLINE Valley valley_of(const Plot *parent, const Plot *plot, const Stream *stream) {
    const StreamEnd *from = &stream->from, *to = &stream->to;
    int shift = plot->level - parent->level;
    float scale = shift ? 0.5f : 1;
    int cell = plot_cell_at(
        parent, (from->x + to->x) / 2 * scale + (float)((plot->rect.x >> shift) - parent->rect.x),
        (from->y + to->y) / 2 * scale + (float)((plot->rect.y >> shift) - parent->rect.y));
    float pixel = parent->pixels[cell / parent->cells.width] * scale;
    float east = to->x - from->x, south = to->y - from->y;
    float gradient = (from->z - to->z) / (sqrtf(east * east + south * south) * pixel + 1e-6f);
    float area = (from->area + to->area) / 2, root = sqrtf(sqrtf(area));
    /* Floors widen with the area to the power 3/8, which is 5.62 for 100 square kilometres. */
    float floor =
        parent->looks[LOOK_FLOOR][cell] / (2 * 5.62f) * root * sqrtf(root) * stream->gentleness;
    /* A stream with a floor runs through the hard beds in a slot. The smallest run over them. */
    float steps = parent->looks[LOOK_STRATA][cell] * parent->looks[LOOK_BEDS][cell];
    bool slots = stream_is_wet(stream) || area > LEAST_FLOORED_AREA + SLOTTING_AREA * steps;
    floor = slots ? MAX(floor + SLOT_FLOOR * steps, 0.7f * channel_width(to)) / pixel : 0;
    floor = MAX(floor, MAX(from->lake, to->lake));
    float trough = parent->looks[LOOK_TROUGH][cell] * MIN(TROUGH_WIDTH * root, WIDEST_TROUGH) *
                   MIN(area, 1) / pixel;
    /* Beyond an estuary, only a fjord has a floor. */
    if (from->z <= -ESTUARY_DEPTH)
        floor = FJORD_FLOOR * trough * MIN(from->z / -SHALLOWEST_FJORD, 1);
    bool shows = floor >= NARROWEST_FLOOR;
    int x = (int)floorf(from->x * scale) + (plot->rect.x >> shift) - parent->rect.x;
    int y = (int)floorf(from->y * scale) + (plot->rect.y >> shift) - parent->rect.y;
    float old_floor = shift ? parent->rasters[RASTER_FLOOR][y * parent->rect.width + x] : INFINITY;
    /* A steep stream leaves less of the gradient for its sides. */
    float steepest = parent->looks[LOOK_SLOPE][cell];
    float wall = sqrtf(MAX(steepest * steepest - gradient * gradient,
                           LEAST_WALL * LEAST_WALL * steepest * steepest));
    return (Valley){pixel,       shows ? floor : 0,
                    trough,      parent->looks[LOOK_PLATEAU][cell],
                    old_floor,   ROCK_BULGE + SOIL_BULGE * parent->looks[LOOK_ROUNDING][cell],
                    wall * pixel};
}

void KERNEL(valleys_cut)(const Plot *parent, const Plot *plot, const float *uncut, float *ceiling,
                         FloorList *floors) {
    float *rock = plot->rasters[RASTER_ROCK];
    const int width = plot->rect.width;
    FOR_EACH_VECTOR (plot, x, y, at) {
        store(rock + at, load(uncut + at));

        Floats spare = spread(plot->looks[LOOK_SLOPE], plot->cells.width, x, y);
        spare = at_least(spare - 0.8f * spread(plot->gradient, plot->cells.width, x, y), 0.05f);
        store(ceiling + at, load(uncut + at) + spare * (OPEN_RISE * plot->pixels[y / CELL]));
    }
    for (const Stream *stream = plot->streams; stream < plot->streams + plot->stream_count;
         stream++) {
        if (!plot_is_near(plot, stream, VALLEY_REACH))
            continue;
        Valley valley = valley_of(parent, plot, stream);
        if (valley.floor > 0)
            floors->floors[floors->count++] = (Floor){stream, valley.pixel, valley.floor};
        float floor = MIN(valley.floor, WIDEST_FLOOR);
        /* A trough is cut while it is a few pixels wide. */
        float trough = CLAMP(MIN(valley.trough - 1, 4 - valley.trough / 3), 0, 1);
        float reach =
            stream->flags & STREAM_NEW ? NEW_VALLEY * (1 - 0.25f * valley.plateau) : OLD_VALLEY;
        reach = MIN(MAX(reach + floor, trough * VALLEY_REACH), VALLEY_REACH);
        float narrow = stream->flags & STREAM_NEW ? 0 : 1 - trough;
        /* Every cell of the top level has a stream. Seen at full depth they would make a maze. */
        float cell = valley.pixel * (CELL / 1000.0f);
        float cells =
            plot->is_goal && parent == plot ? stream->to.area / (cell * cell) : WHOLLY_SEEN_CELLS;
        float shown = sqrtf(MIN(cells / WHOLLY_SEEN_CELLS, 1));
        bool breaches = valley.old_floor > stream->from.z + DEEPEST_SLOT;
        /* A line passes between the pixels' centres, which would leave sills along a sharp bottom.
         */
        float bottom = plot->is_goal ? MAX(SEEN_BOTTOM - floor, 0) : 0;
        float stretch = (VALLEY_REACH - floor) / (VALLEY_REACH - floor - bottom);
        /* Rounding must not let a valley reach past its box. */
        float per_reach = 1.001f / (reach - floor), per_open = 1.001f / (VALLEY_REACH - floor);
        Segment segment = segment_of(plot, stream, VALLEY_REACH);
        FOR_EACH_PIXEL (segment, column, row) {
            int at = row * width + column;
            size_t left = (size_t)(width - column);
            Floats along, distance = distance_to(&segment, column, row, &along) - floor;
            distance = floats_min(distance, at_least(distance - bottom, 0)) * stretch;
            Floats z = segment.z + segment.rise * floats_clamp(along, -1, 2);
            Floats out = at_most(distance * per_reach, 1);
            Floats pull = (1.0f - out) * (1.0f + trough * at_least(out, 0));
            pull *= pull * (shown - narrow * at_least(out, 0));
            Floats height = load(uncut + at);
            floats_store(rock + at, left,
                         floats_min(height - at_least(height - z, 0) * pull, load(rock + at)));
            if (breaches) {
                Floats old = load(plot->rasters[RASTER_FLOOR] + at);
                floats_store(
                    plot->rasters[RASTER_FLOOR] + at, left,
                    old - at_least(old - z - DEEPEST_SLOT / 2, 0) * at_most(pull, 1) *
                              saturate(load(plot->rasters[RASTER_SHORE] + at) - LAKE_MARGIN));
            }
            Floats away = saturate(distance * per_open), fade = away * away;
            Floats side = away + (trough - valley.bulge * (1 - trough)) * (fade - away);

            Floats highest = load(ceiling + at);
            Floats lowering =
                at_least(highest - (z + side * (valley.wall * (VALLEY_REACH - floor))), 0);
            floats_store(ceiling + at, left, highest - lowering * (1.0f - fade * fade));
        }
    }
}
