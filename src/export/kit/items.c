#include "export/kit/items.h"

#include "export/kit/frame.h"
#include "formats/decimal.h"
#include "layers/items.h"

#include <string.h>

/* The rules may offer so many places for each row of samples. That keeps a band's lines of CSV to
 * some tens of megabytes. */
static const double MOST_PLACES_A_ROW = 20000;

int kit_item_zoom(const Plan *plan, Warnings *warnings) {
    Scene scene = plan_scene(plan);
    double most = MOST_PLACES_A_ROW * scene.grid.rows;
    for (scene.tile.zoom = MAX_ZOOM; scene.tile.zoom >= 0 && item_places(&scene) > most;)
        scene.tile.zoom--;
    const ItemRules *items = &plan->world->items;
    for (size_t i = 0; warnings && i < items->count; i++)
        if (items->rules[i].min_zoom > scene.tile.zoom)
            warnings_add(warnings,
                         "items of the kind \"%s\" are left out, as there would be too many; "
                         "use a finer spacing or a smaller width",
                         items->rules[i].kind);
    return scene.tile.zoom;
}

typedef struct {
    FeatureSink sink;
    const Plan *plan;
    const ItemGround *ground;
    Heightfield field;
    Buffer *csv, *instances;
    uint64_t *count;
} ItemWriter;

static const Property *find_property(const Feature *feature, const char *name) {
    const Property *property = feature->properties;
    while (strcmp(property->name, name) != 0)
        property++;
    return property;
}

/* A spreadsheet would run a cell that starts like a formula, so that gets an apostrophe. */
static void append_cell(Buffer *csv, const char *text) {
    bool formula = *text && strchr("=+-@\t\r", *text);
    if (!formula && !strpbrk(text, ",;\"\r\n")) {
        buffer_append_text(csv, text);
        return;
    }
    buffer_append_text(csv, formula ? "\"'" : "\"");
    for (; *text; text++)
        buffer_append(csv, *text == '"' ? "\"\"" : text, 1 + (*text == '"'));
    buffer_append_text(csv, "\"");
}

static void append_line(Buffer *csv, const char *kind, const double numbers[5]) {
    char line[5 * (1 + DECIMAL_ROOM) + 1], *at = line;
    for (int i = 0; i < 5; i++) {
        *at++ = ',';
        at = decimal_fixed(at, numbers[i], 3);
    }
    *at++ = '\n';
    append_cell(csv, kind);
    buffer_append(csv, line, (size_t)(at - line));
}

static uint32_t first_rule_of(const ItemRules *items, const char *kind) {
    uint32_t rule = 0;
    while (strcmp(items->rules[rule].kind, kind) != 0)
        rule++;
    return rule;
}

static bool add_item(FeatureSink *sink, const Feature *feature, Error *error) {
    ItemWriter *self = (ItemWriter *)sink;
    const ExportRegion *region = &self->plan->region;
    const Grid *window = &self->ground->window;
    Vertex at = kit_vertex(region, feature->paths->vertices[0]);
    int64_t left = (window->origin.x - region->corner.x) / region->step_x;
    int64_t top = (window->origin.y - region->corner.y) / region->step_y;
    double across = at.x / self->field.spacing - (double)left;
    double down = at.y / self->field.spacing - (double)top;
    int column = CLAMP((int)across, 0, window->columns - 2);
    int row = CLAMP((int)down, 0, window->rows - 2);
    size_t first = (size_t)row * window->columns + column, below = first + window->columns;
    const uint16_t *codes = self->ground->heights;
    double height =
        heightfield_metres(&self->field, bilinear(codes[first], codes[first + 1], codes[below],
                                                  codes[below + 1], across - column, down - row));
    const char *kind = find_property(feature, "kind")->text;
    double rotation = find_property(feature, "rotation")->number;
    double scale = find_property(feature, "scale")->number;
    append_line(self->csv, kind, (double[]){at.x, height, at.y, rotation, scale});
    ++*self->count;
    if (self->instances) {
        KitItem item = {first_rule_of(&self->plan->world->items, kind),
                        {{(float)at.x, (float)height, (float)at.y}, (float)rotation, (float)scale}};
        buffer_append(self->instances, &item, sizeof item);
    }
    return buffer_ok(self->csv, error);
}

bool kit_items(const Plan *plan, const ItemGround *ground, Buffer *csv, Buffer *instances,
               uint64_t *count, Error *error) {
    const Grid *window = &ground->window;
    int columns = window->columns - 1, rows = window->rows - 1;
    if (columns == 0 || rows == 0)
        return true;
    Scene scene = scene_of_region(plan->world, &plan->options, window->origin,
                                  columns * window->step_x, rows * window->step_y, columns, rows);
    scene.tile.zoom = kit_item_zoom(plan, NULL);
    ItemWriter writer = {{add_item}, plan, ground, kit_heightfield(plan), csv, instances, count};
    return items_on_block(&scene, ground->block, &writer.sink, error);
}
