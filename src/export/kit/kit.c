/* A kit is made in three stages. The threads render its bands and trace its rivers, which leaves
 * records at the front of the file (parts.h). Then one thread puts each member of the zip together
 * from its records, and last it moves the zip down over them. */
#include "export/kit/kit.h"

#include "export/describe.h"
#include "export/kit/bands.h"
#include "export/kit/frame.h"
#include "export/kit/items.h"
#include "export/kit/level.h"
#include "export/kit/render.h"
#include "export/kit/rivers.h"
#include "formats/archive/zip.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Writer writer; /* adds up the bands' summaries */
    BandSummary whole;
    Plan *plan;
    Control *control;
    KitParts parts;
    ZipDeflater items;
    ZipWriter zip;
    uint64_t members; /* that have been started */
} KitPacker;

void kit_check(const Plan *plan, Warnings *warnings) {
    Heightfield field = kit_heightfield(plan);
    if (plan->engine->check_size)
        plan->engine->check_size(&field, warnings);
    kit_item_zoom(plan, warnings);
}

static bool add_summary(Writer *writer, const Piece *piece, Error *error) {
    (void)error;
    BandSummary *whole = &((KitPacker *)writer)->whole, band;
    memcpy(&band, piece->bytes.data, sizeof band);
    *whole = (BandSummary){MIN(whole->low, band.low), MAX(whole->high, band.high),
                           whole->item_count + band.item_count};
    return true;
}

static void warn_of_content(Plan *plan, const BandSummary *whole) {
    Heightfield field = kit_heightfield(plan);
    double step = heightfield_metres(&field, 1) - field.low;
    if (plan->engine->check_range)
        plan->engine->check_range(&field, &plan->warnings);
    if (whole->low < field.low - step || whole->high > field.high + step)
        warnings_add(
            &plan->warnings,
            "the ground and the water span %.1f to %.1f m, and are cut off at the range of "
            "%g to %g m",
            whole->low, whole->high, field.low, field.high);
    if (plan->engine->has_scene && whole->item_count > MAX_LEVEL_ITEMS)
        warnings_add(&plan->warnings,
                     "level.glb shows an even %d of the %" PRIu64 " items; items.csv has them all",
                     MAX_LEVEL_ITEMS, whole->item_count);
}

static bool announce_member(KitPacker *self, Error *error) {
    enum { TEXT_MEMBERS = 3 };
    control_report(self->control, "packing", self->members++,
                   KIT_RASTERS + TEXT_MEMBERS + self->plan->engine->has_scene);
    return control_checkpoint(self->control, error);
}

static bool start_member(KitPacker *self, const char *name, bool deflated, Error *error) {
    return announce_member(self, error) && zip_start_member(&self->zip, name, deflated, error);
}

static json_t *list_warnings(const Plan *plan) {
    Warnings warnings = {0};
    kit_check(plan, &warnings);
    warnings_add_all(&warnings, &plan->warnings);
    json_t *list = json_array();
    for (size_t i = 0; i < warnings.count; i++)
        if (json_array_append_new(list, json_string(warnings.messages[i])) != 0) {
            json_decref(list);
            return NULL;
        }
    return list;
}

/* What users look for comes first, and a region's description follows. */
static bool write_description(const KitPacker *self, Sink *file, Error *error) {
    const Plan *plan = self->plan;
    Heightfield field = kit_heightfield(plan);
    json_t *region = describe_region(plan);
    json_t *kit =
        json_pack("{so so so si si sf s[ff] sI ss}", "engine",
                  plan->engine->name ? json_string(plan->engine->name) : json_null(), "import",
                  plan->engine->describe_import(&field), "warnings", list_warnings(plan), "width",
                  field.width, "height", field.height, "spacing", field.spacing, "range", field.low,
                  field.high, "items", (json_int_t)self->whole.item_count, "format",
                  plan->output->format->extension);
    /* json_object_update_missing would not report a lack of memory. */
    bool whole = kit && region;
    const char *key;
    json_t *value;
    json_object_foreach(region, key, value) {
        whole = whole && (json_object_get(kit, key) || json_object_set(kit, key, value) == 0);
    }
    bool ok = sink_append_json(file, whole ? kit : NULL, error);
    json_decref(region);
    json_decref(kit);
    return ok;
}

static bool write_raster(const KitPacker *self, KitPart part, Sink *file, Error *error) {
    Heightfield field = kit_heightfield(self->plan);
    Raster whole = {
        .format = kit_raster_format(part), .width = field.width, .height = field.height};
    Writer *writer = kit_raster_stream(self->plan, part)->open(file, &whole, error);
    return parts_write(&self->parts, part, writer, error);
}

static bool write_imagery(void *packer, Sink *file, Error *error) {
    return write_raster(packer, PART_IMAGERY, file, error);
}

/* PNGs are deflated already, and raw heights would hardly shrink. */
static bool pack_rasters(KitPacker *self, Error *error) {
    for (KitPart part = 0; (int)part < KIT_RASTERS; part++) {
        char name[32];
        if (part == PART_HEIGHT)
            snprintf(name, sizeof name, "height.%s", self->plan->output->format->extension);
        else if (part > PART_HEIGHT)
            snprintf(name, sizeof name, "%s.png", part == PART_WATER ? "water" : "imagery");
        else
            snprintf(name, sizeof name, "cover_%s.png", COVER_NAMES[part - PART_COVER]);
        if (!start_member(self, name, false, error) ||
            !write_raster(self, part, &self->zip.member, error))
            return false;
    }
    return true;
}

static bool pack_items(KitPacker *self, Error *error) {
    return announce_member(self, error) &&
           zip_start_deflated(&self->zip, "items.csv", &self->items, error) &&
           parts_copy(&self->parts, PART_ITEMS, &self->zip.member, error) &&
           zip_end_deflated(&self->zip, &self->items, error);
}

static bool pack(KitPacker *self, Error *error) {
    Sink *file = &self->zip.member;
    GlbScene scene = {.write_picture = write_imagery, .context = self};
    return zip_open(&self->zip, self->parts.sink, error) &&
           start_member(self, "kit.json", true, error) && write_description(self, file, error) &&
           pack_rasters(self, error) && pack_items(self, error) &&
           start_member(self, "rivers.json", true, error) &&
           kit_write_rivers(&self->parts, file, error) &&
           (!self->plan->engine->has_scene ||
            (start_member(self, "level.glb", true, error) &&
             level_write(self->plan, &self->parts, self->whole.item_count, scene, file, error))) &&
           zip_finish(&self->zip, error);
}

static bool make_kit(KitPacker *self, Sink *sink, Error *error) {
    if (!kit_render(self->plan, self->control, sink, &self->items, error))
        return false;
    self->parts = (KitParts){sink, sink->size};
    if (!parts_replay(&self->parts, PART_SUMMARY, &self->writer, error))
        return false;
    warn_of_content(self->plan, &self->whole);
    return pack(self, error) && sink_drop_front(sink, self->parts.end, error);
}

bool kit_write(Plan *plan, Control *control, Sink *sink, Error *error) {
    KitPacker self = {{.add = add_summary}, {INFINITY, -INFINITY, 0}, plan, .control = control};
    bool ok = make_kit(&self, sink, error);
    zip_release(&self.zip);
    zip_deflater_release(&self.items);
    return ok;
}
