/* Makes the patches under an extent, at the level nearest to the spacing. Their lake rasters become
 * polygons, and the reaches that a map shows there become lines. */
#include "terrain/erosion/features.h"

#include "base/scratch.h"
#include "terrain/levels/lakes.h"
#include "terrain/levels/rivers.h"

/* Cubic metres a second from a square kilometre: 315 mm a year, near the mean of Earth's land. */
static const double RUNOFF = 0.01;

/* Below the finest level, a reach is halved up to this many times to keep its line smooth. */
enum { MOST_HALVINGS = 3 };

/* A request for full detail gets what a tile of this many samples over the extent would. */
enum { FULL_DETAIL_SAMPLES = 512 };

typedef struct {
    RiverLines lines;
    const ErodedLand *land;
    int halvings;
    int shift; /* how many pixels further east the features belong: whole worlds */
    FeatureSink *sink;
} Emitter;

/* Writes a reach's vertices after its first, and returns the end of them. */
static Vertex *add_curve(const Emitter *emitter, const Reach *reach, int halvings, Vertex *out) {
    const RiverLines *lines = &emitter->lines;
    if (!halvings) {
        *out = rect_vertex(lines->rect, lines->level, reach->to.x, reach->to.y, reach->to.z);
        return out + 1;
    }
    Reach smooth = *reach, halves[2];
    smooth.flags |= REACH_MEANDERED;
    reach_split(emitter->land->erosion, (float)pixel_metres(lines->level), &smooth, halves);
    out = add_curve(emitter, &halves[0], halvings - 1, out);
    return add_curve(emitter, &halves[1], halvings - 1, out);
}

static void curve(const RiverLines *lines, const RiverLink *link, Vertex *out) {
    const Emitter *emitter = (const Emitter *)lines;
    add_curve(emitter, link->source, emitter->halvings, out);
}

/* Emits the reaches that start in `own`. */
static bool emit_rivers(Emitter *emitter, const Patch *patch, Rect own) {
    const ErodedLand *land = emitter->land;
    RiverLines *lines = &emitter->lines;
    lines->rect = patch->rect;
    lines->count = 0;
    if (!(lines->links = scratch_take(patch->reach_count, sizeof *lines->links, land->error)))
        return false;
    float least = least_shown_catchment(patch->level);
    for (size_t i = 0; i < patch->reach_count; i++) {
        const Reach *reach = &patch->reaches[i];
        ReachEnd from = reach->from, to = reach->to;
        float x = from.x - (float)(own.x - patch->rect.x);
        float y = from.y - (float)(own.y - patch->rect.y);
        if (!reach_shows(reach, least) || x < 0 || y < 0 || x >= own.width || y >= own.height)
            continue;
        float catchment = river_size_stepped(from.catchment);
        lines->links[lines->count++] = (RiverLink){
            .from = {from.x, from.y, from.z},
            .to = {to.x, to.y, to.z},
            .flow = catchment * RUNOFF,
            .width = river_width(land->erosion, catchment),
            .source = reach,
        };
    }
    return rivers_emit(lines, emitter->sink, land->error);
}

static bool emit_square(void *context, Rect own) {
    Emitter *emitter = context;
    Rect shared = {own.x, own.y, own.width + 1, own.height + 1}; /* so that cut lakes meet */
    Patch patch;
    if (!patch_make(emitter->land, emitter->lines.level, shared, &patch))
        return false;
    patch.rect.x += emitter->shift;
    own.x += emitter->shift;
    shared.x += emitter->shift;
    return lakes_emit(patch.level, patch.rect, patch.fields[FIELD_LAKE], patch.fields[FIELD_WATER],
                      shared, emitter->sink, emitter->land->error) &&
           emit_rivers(emitter, &patch, own);
}

bool land_features(const ErodedLand *land, double spacing, const Extent *extent,
                   FeatureSink *sink) {
    if (spacing == 0)
        spacing =
            MAX(extent->east - extent->west, extent->north - extent->south) / FULL_DETAIL_SAMPLES;
    int level = level_nearest(spacing, FINEST_LEVEL), halvings = 0;
    while (halvings < MOST_HALVINGS && spacing * (2 << halvings) <= pixel_metres(FINEST_LEVEL))
        halvings++;
    Emitter emitter = {{level, .curve = curve, .curve_vertices = (size_t)1 << halvings},
                       land,
                       halvings,
                       .sink = sink};

    /* With the pixels from which a reach can enter the extent. */
    Rect rect = rect_grown(rect_of_extent(extent, level), LONGEST_REACH + 1);
    const Erosion *erosion = land->erosion;
    if (!erosion->regional)
        return river_squares_visit(rect, emit_square, &emitter, land->error);

    int side = pixel_of(erosion->size, level), world = 1 << level;
    Rect region = {pixel_of(erosion->corner.x, level), pixel_of(erosion->corner.y, level), side,
                   side};
    for (emitter.shift = -world; emitter.shift <= world; emitter.shift += world) {
        Rect moved = {rect.x - emitter.shift, rect.y, rect.width, rect.height};
        if (!river_squares_visit(rect_within(moved, region), emit_square, &emitter, land->error))
            return false;
    }
    return true;
}
