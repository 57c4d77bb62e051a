/* Each level doubles its parent's rasters, lifts the ground between the streams, and cuts a valley
 * along every stream, old and new. */
#include "terrain/erosion/patch.h"

#include "base/scratch.h"
#include "terrain/erosion/kernels/brush.h"
#include "terrain/erosion/kernels/raster.h"
#include "terrain/kernels/combine.h"
#include "terrain/noise.h"

#include <string.h>

static Rect rect_even(Rect rect) {
    Rect half = rect_coarser(rect, 1);
    return (Rect){2 * half.x, 2 * half.y, 2 * half.width, 2 * half.height};
}

/* The parent's pixels that a patch reads: two for the cubic, or else as far as a spring whose
 * valley can reach the patch. With the parent's own VALLEY_RADIUS on top, this also takes in every
 * stream that such a spring could join, however it bends. */
static Rect draft_rect(const ErodedLand *land, int level, Rect rect) {
    int margin =
        level_adds_streams(land->erosion, level) ? (VALLEY_RADIUS + LONGEST_REACH + 3) / 2 : 2;
    return rect_grown(rect_coarser(rect, 1), margin);
}

static Rect rect_toward(const ErodedLand *land, int level, int goal, Rect rect) {
    rect = rect_even(rect);
    for (; goal > level; goal--)
        rect = rect_even(rect_grown(draft_rect(land, goal, rect), 1));
    return rect;
}

/* Several rasters in one block of scratch, each with room for vectors to run past its end. */
static bool take_rasters(Rect rect, float **rasters[], size_t count, Error *error) {
    size_t used = (size_t)rect.width * (size_t)rect.height,
           size = (used + RASTER_SLACK + 15) / 16 * 16;
    float *values = scratch_take(count * size, sizeof *values, error);
    for (size_t i = 0; values && i < count; i++) {
        *rasters[i] = values + i * size;
        memset(*rasters[i] + used, 0, (size - used) * sizeof *values);
    }
    return values != NULL;
}

static bool take_fields(Rect rect, float *fields[FIELD_COUNT], Error *error) {
    float **rasters[FIELD_COUNT];
    for (Field field = 0; field < FIELD_COUNT; field++)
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
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (field != (last ? FIELD_RELIEF : FIELD_RIVER))
            copy_raster(overview->fields[field], overview->rect, !land->erosion->regional,
                        patch->fields[field], patch->rect);
    if (last)
        return !land->wants_streams ||
               streams_from_base(land, VALLEY_RADIUS, least_shown_catchment(goal), patch);
    size_t count = (size_t)patch->rect.width * (size_t)patch->rect.height;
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

static bool make_draft(const ErodedLand *land, const Patch *parent, const Patch *patch,
                       Draft *draft) {
    draft->rect = draft_rect(land, patch->level, patch->rect);
    float *bumps, *patches,
        **rasters[] = {&draft->rise, &draft->east, &draft->south, &bumps, &patches};
    if (!take_fields(draft->rect, draft->fields, land->error) ||
        !take_rasters(draft->rect, rasters, COUNT_OF(rasters), land->error))
        return false;
    sample_noise(land, parent->level, draft->rect, 2.71, bumps);
    sample_noise(land, parent->level, draft->rect, 7.37, patches);
    LevelStyle style = level_style(land->erosion, patch->level);
    SIMD_CALL(erosion_draft)(parent, &style, bumps, patches, draft);
    return true;
}

/* Water and flood plains go into the rasters at the one level where they are a pixel or two from
 * their middle to their edge. Finer levels inherit them. */
static bool comes_into_view(float half_width) {
    return half_width >= 1 && half_width < 2;
}

/* `rise` is NULL where only the beds are cut. */
static void shape_valleys(const ErodedLand *land, const Patch *patch, const float *rise,
                          float *cut) {
    const Erosion *erosion = land->erosion;
    float pixel = (float)pixel_metres(patch->level), side = pixel * SPRING_CELL / 1000;
    for (size_t i = 0; i < patch->reach_count; i++) {
        const Reach *reach = &patch->reaches[i];
        if (reach->flags & REACH_MOUTH)
            continue;
        float catchment = reach->from.catchment, bank = river_width(erosion, catchment) / 2 / pixel;
        float plain = 16.0f * bank / (1 + 15.0f * (reach->from.z - reach->to.z) / pixel);
        /* A floor about a pixel wide lets the water through, however the pixels fall. */
        float floor = 0.6f * catchment / (catchment + 12 * side * side);
        floor = MAX(floor, plain < 2 ? plain : MIN(bank, 2));
        if (comes_into_view(plain))
            SIMD_CALL(erosion_calm)(patch, reach, plain);
        if (bank < 4 && rise)
            SIMD_CALL(erosion_cut_valley)(patch, reach, floor, rise, cut);
        else if (bank < 4)
            SIMD_CALL(erosion_cut_bed)(patch, reach, floor, cut);
        if (reach->flags & REACH_FLOODS)
            SIMD_CALL(erosion_flood)
        (patch, reach, reach->flags & REACH_NEW ? 0.9f : 1.5f, patch->fields[FIELD_LAKE]);
        else if (comes_into_view(bank))
            SIMD_CALL(erosion_flood)(patch, reach, bank, patch->fields[FIELD_RIVER]);
    }
}

/* Each level's bumps leave some rivers above the ground, most of all on coasts. Filled at once,
 * that makes a cape or a delta. Left to the banks of the finest levels, it would make a causeway.
 */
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
        if (reach_shows(reach, least) && reach->to.z > 2 &&
            river_width(land->erosion, reach->from.catchment) < 4 * pixel)
            SIMD_CALL(erosion_bank)(patch, reach, pixel);
}

static bool shape_ground(const ErodedLand *land, const Draft *draft, Patch *patch) {
    float *rise, *cut, *line, **rasters[] = {&rise, &cut};
    Rect from = draft->rect, to = patch->rect;
    if (!take_rasters(to, rasters, COUNT_OF(rasters), land->error) ||
        !take_rasters((Rect){.width = from.width, .height = 1}, (float **[]){&line}, 1,
                      land->error))
        return false;
    size_t count = (size_t)to.width * (size_t)to.height;
    for (Field field = 0; field < FIELD_COUNT; field++) {
        bool cubic = field != FIELD_RELIEF && field != FIELD_WATER;
        SIMD_CALL(erosion_double)
        (draft->fields[field], from, cubic, line, patch->fields[field], to);
    }
    SIMD_CALL(erosion_widen)(patch->fields[FIELD_LAKE], count);
    SIMD_CALL(erosion_widen)(patch->fields[FIELD_RIVER], count);

    bool valleys = patch->level <= LAST_STREAM_LEVEL;
    if (valleys) {
        SIMD_CALL(erosion_double)(draft->rise, from, false, line, rise, to);
        underpin_rivers(patch);
        SIMD_CALL(erosion_lift)(patch, rise);
    } else {
        float *east = rise, *south = cut; /* which are free for now */
        LevelStyle style = level_style(land->erosion, patch->level);
        SIMD_CALL(erosion_double)(draft->east, from, false, line, east, to);
        SIMD_CALL(erosion_double)(draft->south, from, false, line, south, to);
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
    if (!(patch->reaches =
              scratch_take(streams_capacity(parent, patch), sizeof(Reach), land->error)))
        return false;
    ScratchMark mark = scratch_mark();
    Draft draft;
    bool ok = make_draft(land, parent, patch, &draft) &&
              streams_refine(land, parent, level_adds_streams(land->erosion, level) ? &draft : NULL,
                             patch) &&
              shape_ground(land, &draft, patch);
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
        /* A river fades in as a thin line, and is drawn at its true width once that is more. */
        float drawn = 0.9f - 1.05f * sqrtf(sqrtf(least / catchment));
        float bank = river_width(land->erosion, catchment) / 2 / pixel;
        if (bank < 1)
            SIMD_CALL(erosion_flood)(patch, reach, MAX(drawn, 1.5f * bank - 0.5f), shore);
    }
}
