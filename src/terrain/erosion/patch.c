/* A patch follows from its parent, one level up, in five steps:
 *
 * 1. The parent's rasters get this level's bumps (kernels/raster.c).
 * 2. Its streams are split and bent, and tributaries are added (streams.c).
 * 3. The rasters are doubled.
 * 4. The ground between streams is lifted, and a valley is cut along every stream, old and new
 *    (kernels/brush.c). Below the last level with streams, slopes get gullies instead.
 * 5. Lakes and wide rivers are levelled. */
#include "terrain/erosion/patch.h"

#include "base/scratch.h"
#include "terrain/erosion/kernels/brush.h"
#include "terrain/erosion/kernels/raster.h"
#include "terrain/kernels/combine.h"
#include "terrain/noise.h"

#include <string.h>

/* In the parent's pixels: the wavelengths of the noise that makes bumps, and of the noise that
 * makes some places more rugged than others. Neither lines up with the pixels. */
static const double BUMP_WAVELENGTH = 2.71, PATCHINESS_WAVELENGTH = 7.37;

/* A flood plain is this many times as wide as its river where that is level, and half that where
 * the river falls by 1 / PLAIN_NARROWING of a pixel's width over a reach. */
static const float PLAIN_WIDTHS = 16, PLAIN_NARROWING = 15;

/* In pixels. A valley's floor grows to this half-width, which lets the water through however the
 * pixels fall. It is half as wide for a stream that drains HALF_FLOOR_SQUARES springs' squares. */
static const float FLOOR_HALF_WIDTH = 0.6f, HALF_FLOOR_SQUARES = 12;

/* In pixels. Water and flood plains go into the rasters at the one level where their half-width is
 * from 1 to IN_VIEW, and finer levels inherit them. From WIDE_RIVER on, a river is left to the
 * rasters altogether. */
static const float IN_VIEW = 2, WIDE_RIVER = 4;

/* In pixels: the half-width of a lake along an old reach, and of its arm up a new tributary. */
static const float LAKE_HALF_WIDTH = 1.5f, ARM_HALF_WIDTH = 0.9f;

/* In pixels. A river that has just come onto the map is drawn DRAWN_FADE thinner than DRAWN_WIDTH,
 * which is a faint line, and it thickens with the fourth root of its catchment. */
static const float DRAWN_WIDTH = 0.9f, DRAWN_FADE = 1.05f;

/* The drawn half-width goes over to the true one, which it meets at 1 pixel. */
static const float TRUE_WIDTH_GAIN = 1.5f, TRUE_WIDTH_OFFSET = 0.5f;

/* Rasters start a whole number of the widest vectors apart. */
enum { RASTER_ALIGNMENT = 16 };

/* The smallest rectangle of whole parent pixels that holds this one. */
static Rect rect_even(Rect rect) {
    Rect half = rect_coarser(rect, 1);
    return (Rect){2 * half.x, 2 * half.y, 2 * half.width, 2 * half.height};
}

/* The parent's pixels that a patch reads: two for the cubic, or else as far as a spring whose
 * valley can reach the patch. With the parent's own VALLEY_RADIUS on top, this also takes in every
 * stream that such a spring could join, however it bends. */
static Rect coarse_rect(const ErodedLand *land, int level, Rect rect) {
    int margin =
        level_adds_streams(land->erosion, level) ? (VALLEY_RADIUS + LONGEST_REACH + 3) / 2 : 2;
    return rect_grown(rect_coarser(rect, 1), margin);
}

/* What a patch at `level` must cover, to lead to `rect` at `goal`. */
static Rect rect_toward(const ErodedLand *land, int level, int goal, Rect rect) {
    rect = rect_even(rect);
    for (; goal > level; goal--)
        rect = rect_even(rect_grown(coarse_rect(land, goal, rect), 1));
    return rect;
}

/* Several rasters in one block of scratch, each with room for vectors to run past its end. */
static bool take_rasters(Rect rect, float **rasters[], size_t count, Error *error) {
    size_t used = rect_count(rect), size = (used + RASTER_SLACK + RASTER_ALIGNMENT - 1) /
                                           RASTER_ALIGNMENT * RASTER_ALIGNMENT;
    float *values = scratch_take(count * size, sizeof *values, error);
    for (size_t i = 0; values && i < count; i++) {
        *rasters[i] = values + i * size;
        memset(*rasters[i] + used, 0, (size - used) * sizeof *values);
    }
    return values != NULL;
}

static bool take_fields(Rect rect, float *fields[FIELD_COUNT], Error *error) {
    float **rasters[FIELD_COUNT];
    for (PatchField field = 0; field < FIELD_COUNT; field++)
        rasters[field] = &fields[field];
    return take_rasters(rect, rasters, FIELD_COUNT, error);
}

/* The world repeats in x. Past a region's edges, and the poles, the outermost pixels repeat. */
static void copy_raster(const float *source, Rect from, bool wraps, float *target, Rect to) {
    for (int y = 0; y < to.height; y++, target += to.width) {
        const float *row = source + CLAMP(to.y + y - from.y, 0, from.height - 1) * from.width;
        for (int x = 0, run; x < to.width; x += run) {
            int column = (to.x + x - from.x) & (wraps ? from.width - 1 : -1);
            run = column < 0 ? 1 : CLAMP(from.width - column, 1, to.width - x);
            memcpy(target + x, row + CLAMP(column, 0, from.width - 1), (size_t)run * sizeof *row);
        }
    }
}

static bool start_from_overview(const ErodedLand *land, int goal, Patch *patch) {
    const Overview *overview = &land->basins->levels[patch->level];
    bool last = patch->level == goal;
    for (PatchField field = 0; field < FIELD_COUNT; field++)
        if (field != (last ? FIELD_RELIEF : FIELD_RIVER))
            copy_raster(overview->fields[field], overview->rect, !land->erosion->regional,
                        patch->fields[field], patch->rect);
    if (last)
        return !land->wants_streams ||
               streams_from_base(land, VALLEY_RADIUS, least_shown_catchment(goal), patch);
    size_t count = rect_count(patch->rect);
    SIMD_CALL(combine_fill)(patch->fields[FIELD_RIVER], count, FAR_SHORE);
    /* On the way down, the rectangle's own margin takes in the streams that matter. */
    return streams_from_base(land, 1, 0, patch);
}

static void sample_noise(const ErodedLand *land, int level, Rect rect, double wavelength,
                         float *out) {
    Noise noise = noise_make(NOISE_PLAIN, wavelength * pixel_metres(level), 1, 2, 0.5);
    Samples samples = rect_samples(rect, level);
    noise_sample(&noise, hash_combine(land->key, (uint64_t)noise.cells[0] << 33), 0, 1, &samples,
                 out);
}

static bool roughen_parent(const ErodedLand *land, const Patch *parent, const Patch *patch,
                           CoarseRasters *coarse) {
    coarse->rect = coarse_rect(land, patch->level, patch->rect);
    assert(rect_holds(parent->rect, rect_grown(coarse->rect, 1)));
    float *bumps, *patches,
        **rasters[] = {&coarse->rise, &coarse->east, &coarse->south, &bumps, &patches};
    if (!take_fields(coarse->rect, coarse->fields, land->error) ||
        !take_rasters(coarse->rect, rasters, COUNT_OF(rasters), land->error))
        return false;
    sample_noise(land, parent->level, coarse->rect, BUMP_WAVELENGTH, bumps);
    sample_noise(land, parent->level, coarse->rect, PATCHINESS_WAVELENGTH, patches);
    LevelStyle style = level_style(land->erosion, patch->level);
    SIMD_CALL(erosion_roughen)(parent, &style, bumps, patches, coarse);
    return true;
}

static bool comes_into_view(float half_width) {
    return half_width >= 1 && half_width < IN_VIEW;
}

/* `rise` is NULL where only the beds are cut. */
static void shape_valleys(const ErodedLand *land, const Patch *patch, const float *rise,
                          float *cut) {
    const Erosion *erosion = land->erosion;
    float pixel = (float)pixel_metres(patch->level),
          side = pixel * SPRING_CELL / METRES_PER_KILOMETRE;
    for (size_t i = 0; i < patch->reach_count; i++) {
        const Reach *reach = &patch->reaches[i];
        if (reach->flags & REACH_MOUTH)
            continue;
        float catchment = reach->from.catchment, bank = river_width(erosion, catchment) / 2 / pixel;
        float plain =
            PLAIN_WIDTHS * bank / (1 + PLAIN_NARROWING * (reach->from.z - reach->to.z) / pixel);

        float floor = FLOOR_HALF_WIDTH * catchment / (catchment + HALF_FLOOR_SQUARES * side * side);
        floor = MAX(floor, plain < IN_VIEW ? plain : MIN(bank, IN_VIEW));
        if (comes_into_view(plain))
            SIMD_CALL(erosion_calm)(patch, reach, plain);
        if (bank < WIDE_RIVER && rise)
            SIMD_CALL(erosion_cut_valley)(patch, reach, floor, rise, cut);
        else if (bank < WIDE_RIVER)
            SIMD_CALL(erosion_cut_bed)(patch, reach, floor, cut);
        float lake = reach->flags & REACH_NEW ? ARM_HALF_WIDTH : LAKE_HALF_WIDTH;
        if (reach->flags & REACH_FLOODS)
            SIMD_CALL(erosion_flood)(patch, reach, lake, patch->fields[FIELD_LAKE]);
        else if (comes_into_view(bank))
            SIMD_CALL(erosion_flood)(patch, reach, bank, patch->fields[FIELD_RIVER]);
    }
}

/* Each level's bumps leave some rivers above the ground, most of all on coasts. Filling under them
 * at once makes a cape or a delta. If that were left to the finest levels, it would make a
 * causeway. */
static void underpin_rivers(const Patch *patch) {
    float least = least_shown_catchment(FINEST_LEVEL);
    for (const Reach *reach = patch->reaches; reach < patch->reaches + patch->reach_count; reach++)
        if (reach_shows(reach, least))
            SIMD_CALL(erosion_underpin)(patch, reach);
}

/* Gullies and hummocks would otherwise leave a river above the ground. */
static void build_banks(const ErodedLand *land, const Patch *patch) {
    float pixel = (float)pixel_metres(patch->level), least = least_shown_catchment(FINEST_LEVEL);
    for (const Reach *reach = patch->reaches; reach < patch->reaches + patch->reach_count; reach++)
        if (reach_shows(reach, least) && reach->to.z > LOWEST_INLAND &&
            river_width(land->erosion, reach->from.catchment) < 2 * IN_VIEW * pixel)
            SIMD_CALL(erosion_bank)(patch, reach, pixel);
}

static bool shape_ground(const ErodedLand *land, const CoarseRasters *coarse, Patch *patch) {
    float *rise, *cut, *line, **rasters[] = {&rise, &cut};
    Rect from = coarse->rect, to = patch->rect;
    if (!take_rasters(to, rasters, COUNT_OF(rasters), land->error) ||
        !take_rasters((Rect){.width = from.width, .height = 1}, (float **[]){&line}, 1,
                      land->error))
        return false;
    size_t count = rect_count(to);
    for (PatchField field = 0; field < FIELD_COUNT; field++) {
        bool cubic = field != FIELD_RELIEF && field != FIELD_WATER;
        SIMD_CALL(erosion_double)
        (coarse->fields[field], from, cubic, line, patch->fields[field], to);
    }
    SIMD_CALL(erosion_widen)(patch->fields[FIELD_LAKE], count);
    SIMD_CALL(erosion_widen)(patch->fields[FIELD_RIVER], count);

    bool valleys = patch->level <= LAST_STREAM_LEVEL;
    if (valleys) {
        SIMD_CALL(erosion_double)(coarse->rise, from, false, line, rise, to);
        underpin_rivers(patch);
        SIMD_CALL(erosion_lift)(patch, rise);
    } else {
        float *east = rise, *south = cut; /* these two rasters are not in use yet */
        LevelStyle style = level_style(land->erosion, patch->level);
        SIMD_CALL(erosion_double)(coarse->east, from, false, line, east, to);
        SIMD_CALL(erosion_double)(coarse->south, from, false, line, south, to);
        SIMD_CALL(erosion_gully)
        (patch, &style, (uint32_t)hash_mix(land->key + (uint64_t)patch->level), east, south);
        build_banks(land, patch);
    }
    memset(cut, 0, count * sizeof *cut);
    shape_valleys(land, patch, valleys ? rise : NULL, cut);
    SIMD_CALL(erosion_settle)(patch, cut);
    return true;
}

bool patch_step(const ErodedLand *land, const Patch *parent, int level, int goal, Rect rect,
                Patch *patch) {
    *patch = (Patch){.level = level, .rect = rect_toward(land, level, goal, rect)};
    if (!take_fields(patch->rect, patch->fields, land->error))
        return false;
    if (!parent)
        return start_from_overview(land, goal, patch);
    if (!patch_take_reaches(patch, streams_capacity(parent, patch), land->error))
        return false;
    ScratchMark mark = scratch_mark();
    CoarseRasters coarse;
    bool ok = roughen_parent(land, parent, patch, &coarse) &&
              streams_refine(land, parent,
                             level_adds_streams(land->erosion, level) ? &coarse : NULL, patch) &&
              shape_ground(land, &coarse, patch);
    scratch_release(mark);
    return ok;
}

bool patch_make(const ErodedLand *land, int level, Rect rect, Patch *patch) {
    int top = patch_top_level(land, level);
    for (int at = top; at <= level; at++) {
        Patch parent = at > top ? *patch : (Patch){0};
        if (!patch_step(land, at > top ? &parent : NULL, at, level, rect, patch))
            return false;
    }
    return true;
}

void patch_draw_narrow_rivers(const ErodedLand *land, const Patch *patch, float *shore) {
    float least = least_shown_catchment(patch->level), pixel = (float)pixel_metres(patch->level);
    for (size_t i = 0; i < patch->reach_count; i++) {
        const Reach *reach = &patch->reaches[i];
        float catchment = reach->from.catchment;
        if (!reach_shows(reach, least))
            continue;

        float drawn = DRAWN_WIDTH - DRAWN_FADE * sqrtf(sqrtf(least / catchment));
        float bank = river_width(land->erosion, catchment) / 2 / pixel;
        if (bank < 1)
            SIMD_CALL(erosion_flood)
        (patch, reach, MAX(drawn, TRUE_WIDTH_GAIN * bank - TRUE_WIDTH_OFFSET), shore);
    }
}
