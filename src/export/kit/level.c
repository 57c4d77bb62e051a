/* The ground's mesh has the kit's own samples, or every second or third and so on where it would
 * otherwise pass MOST_CELLS a side. The water is a second mesh over every cell with a wet corner.
 * It reaches into the bank there, so the shore is where the two meshes cross. */
#include "export/kit/level.h"

#include "base/budget.h"
#include "export/kit/frame.h"
#include "export/kit/items.h"
#include "export/kit/models.h"

#include <string.h>

enum { MOST_CELLS = 1024 };
static const uint32_t NO_VERTEX = UINT32_MAX;

static const GlbMaterial GROUND = {"ground", {1, 1, 1, 1}, 1, .textured = true};
static const GlbMaterial WATER = {"water", {0.02F, 0.11F, 0.2F, 0.8F}, 0.12F, .textured = false};

/* Codes of 16 bits, as in the kit's rasters. */
typedef struct {
    uint16_t ground, water;
} MeshSample;

typedef struct {
    Heightfield field;
    int stride;        /* of the kit's samples. The last cell of a row or column may be shorter. */
    int columns, rows; /* vertices */
    const MeshSample *samples;
} MeshGrid;

static MeshGrid mesh_grid(const Plan *plan) {
    const ExportRegion *region = &plan->region;
    int stride = (MAX(region->columns, region->rows) - 1) / MOST_CELLS + 1;
    return (MeshGrid){kit_heightfield(plan), stride, (region->columns - 1) / stride + 2,
                      (region->rows - 1) / stride + 2, NULL};
}

static int kit_column(const MeshGrid *grid, int column) {
    return MIN(column * grid->stride, grid->field.width - 1);
}

static int kit_row(const MeshGrid *grid, int row) {
    return MIN(row * grid->stride, grid->field.height - 1);
}

void level_take_rows(const Plan *plan, int top, const Raster *heights, const Raster *water,
                     Buffer *rows) {
    MeshGrid grid = mesh_grid(plan);
    for (int y = 0; y < heights->height; y++) {
        if ((top + y) % grid.stride != 0 && top + y != grid.field.height - 1)
            continue;
        for (int column = 0; column < grid.columns; column++) {
            size_t at = (size_t)y * heights->width + kit_column(&grid, column);
            MeshSample sample = {((const uint16_t *)heights->pixels)[at],
                                 ((const uint16_t *)water->pixels)[at]};
            buffer_append(rows, &sample, sizeof sample);
        }
    }
}

uint64_t level_estimate(const Plan *plan) {
    enum { DEFLATED_BYTES_A_VERTEX = 26 };
    MeshGrid grid = mesh_grid(plan);
    return (uint64_t)grid.columns * (uint64_t)grid.rows * DEFLATED_BYTES_A_VERTEX;
}

static MeshSample sample_at(const MeshGrid *grid, int column, int row) {
    return grid->samples[(size_t)row * grid->columns + column];
}

static double ground_at(const MeshGrid *grid, int column, int row) {
    return heightfield_metres(&grid->field, sample_at(grid, column, row).ground);
}

/* It faces up. A sample lies at the middle of its pixel in the picture. */
static MeshVertex vertex_at(const MeshGrid *grid, int column, int row, double height) {
    const Heightfield *field = &grid->field;
    int x = kit_column(grid, column), y = kit_row(grid, row);
    return (MeshVertex){{(float)(x * field->spacing), (float)height, (float)(y * field->spacing)},
                        {0, 1, 0},
                        {(float)((x + 0.5) / field->width), (float)((y + 0.5) / field->height)}};
}

static MeshVertex ground_vertex(const MeshGrid *grid, int column, int row) {
    int west = MAX(column - 1, 0), east = MIN(column + 1, grid->columns - 1);
    int north = MAX(row - 1, 0), south = MIN(row + 1, grid->rows - 1);
    double rise_east = (ground_at(grid, east, row) - ground_at(grid, west, row)) /
                       ((kit_column(grid, east) - kit_column(grid, west)) * grid->field.spacing);
    double rise_south = (ground_at(grid, column, south) - ground_at(grid, column, north)) /
                        ((kit_row(grid, south) - kit_row(grid, north)) * grid->field.spacing);
    double length = sqrt(rise_east * rise_east + 1 + rise_south * rise_south);
    MeshVertex vertex = vertex_at(grid, column, row, ground_at(grid, column, row));
    vertex.normal[0] = (float)(-rise_east / length);
    vertex.normal[1] = (float)(1 / length);
    vertex.normal[2] = (float)(-rise_south / length);
    return vertex;
}

/* A cell is split from south-west to north-east. */
static void add_cell(MeshBuilder *mesh, uint32_t north_west, uint32_t north_east,
                     uint32_t south_west, uint32_t south_east) {
    const uint32_t indices[] = {north_west, south_west, north_east,
                                north_east, south_west, south_east};
    buffer_append(&mesh->indices, indices, sizeof indices);
}

static void build_ground(const MeshGrid *grid, MeshBuilder *mesh) {
    size_t count = (size_t)grid->columns * grid->rows;
    buffer_reserve(&mesh->vertices, count * sizeof(MeshVertex));
    buffer_reserve(&mesh->indices, count * 6 * sizeof(uint32_t));
    for (int row = 0; row < grid->rows; row++)
        for (int column = 0; column < grid->columns; column++) {
            uint32_t index = mesh_add_vertex(mesh, ground_vertex(grid, column, row));
            uint32_t above = index - (uint32_t)grid->columns;
            if (row > 0 && column > 0)
                add_cell(mesh, above - 1, above, index - 1, index);
        }
}

/* On the ground's own triangles, so that an item neither floats nor sinks. */
static float ground_under(const MeshGrid *grid, const float position[3]) {
    double x = position[0] / grid->field.spacing, y = position[2] / grid->field.spacing;
    int column = CLAMP((int)x / grid->stride, 0, grid->columns - 2);
    int row = CLAMP((int)y / grid->stride, 0, grid->rows - 2);
    int west = kit_column(grid, column), north = kit_row(grid, row);
    double east = (x - west) / (kit_column(grid, column + 1) - west);
    double south = (y - north) / (kit_row(grid, row + 1) - north);
    double north_east = ground_at(grid, column + 1, row);
    double south_west = ground_at(grid, column, row + 1);
    bool far = east + south > 1;
    double corner = ground_at(grid, column + far, row + far);
    return (float)(far ? corner + (south_west - corner) * (1 - east) +
                             (north_east - corner) * (1 - south)
                       : corner + (north_east - corner) * east + (south_west - corner) * south);
}

/* Beside water, a dry vertex takes the highest level round it, but never lies above its ground. */
static uint16_t surface_code(const MeshGrid *grid, int column, int row) {
    MeshSample own = sample_at(grid, column, row);
    uint16_t level = own.water;
    for (int y = MAX(row - 1, 0); !own.water && y <= MIN(row + 1, grid->rows - 1); y++)
        for (int x = MAX(column - 1, 0); x <= MIN(column + 1, grid->columns - 1); x++)
            level = MAX(level, MIN(sample_at(grid, x, y).water, own.ground));
    return level;
}

static bool is_wet_cell(const MeshGrid *grid, int column, int row) {
    return sample_at(grid, column, row).water || sample_at(grid, column + 1, row).water ||
           sample_at(grid, column, row + 1).water || sample_at(grid, column + 1, row + 1).water;
}

static bool is_level_cell(const MeshGrid *grid, int column, int row) {
    uint16_t level = surface_code(grid, column, row);
    return is_wet_cell(grid, column, row) && surface_code(grid, column + 1, row) == level &&
           surface_code(grid, column, row + 1) == level &&
           surface_code(grid, column + 1, row + 1) == level;
}

/* `made` has the vertices of one row that exist already. */
static uint32_t water_vertex(const MeshGrid *grid, MeshBuilder *mesh, uint32_t *made, int column,
                             int row) {
    if (made[column] == NO_VERTEX) {
        double level = heightfield_metres(&grid->field, surface_code(grid, column, row));
        made[column] = mesh_add_vertex(mesh, vertex_at(grid, column, row, level));
    }
    return made[column];
}

/* A run of level cells is one rectangle, so a sea takes few triangles. */
static void build_water(const MeshGrid *grid, MeshBuilder *mesh) {
    uint32_t made[2][MOST_CELLS + 1];
    memset(made, 0xff, sizeof made);
    for (int row = 0; row + 1 < grid->rows; row++) {
        uint32_t *north = made[row % 2], *south = made[(row + 1) % 2];
        memset(south, 0xff, sizeof made[0]);
        for (int west = 0, east = 1; east < grid->columns; west = east++) {
            if (!is_wet_cell(grid, west, row))
                continue;
            bool level = is_level_cell(grid, west, row);
            while (level && east + 1 < grid->columns && is_level_cell(grid, east, row))
                east++;
            uint32_t corners[4];
            for (int i = 0; i < 4; i++)
                corners[i] = water_vertex(grid, mesh, i < 2 ? north : south, i % 2 ? east : west,
                                          row + i / 2);
            add_cell(mesh, corners[0], corners[1], corners[2], corners[3]);
        }
    }
}

typedef struct {
    Writer writer;
    const MeshGrid *grid;
    uint64_t seen, total;
    Buffer by_rule[MAX_ITEM_RULES]; /* of GlbInstances */
} InstanceSorter;

/* Of too many items, an even share is kept. */
static bool sort_instances(Writer *writer, const Piece *piece, Error *error) {
    InstanceSorter *self = (InstanceSorter *)writer;
    for (size_t at = 0; at < piece->bytes.size; at += sizeof(KitItem), self->seen++) {
        if (self->seen * MAX_LEVEL_ITEMS / self->total ==
            (self->seen + 1) * MAX_LEVEL_ITEMS / self->total)
            continue;
        KitItem item;
        memcpy(&item, piece->bytes.data + at, sizeof item);
        item.instance.position[1] = ground_under(self->grid, item.instance.position);
        buffer_append(&self->by_rule[item.rule], &item.instance, sizeof item.instance);
        if (!buffer_ok(&self->by_rule[item.rule], error))
            return false;
    }
    return true;
}

enum { MOST_MODELS = 2 + MAX_ITEM_RULES };

typedef struct {
    GlbModel models[MOST_MODELS];
    MeshBuilder meshes[MOST_MODELS][MAX_MODEL_PARTS];
    size_t count;
} LevelModels;

/* Keeps the next model, whose meshes are built, unless it is empty. */
static bool keep_model(LevelModels *level, GlbModel model, Error *error) {
    for (size_t i = 0; i < model.part_count; i++)
        if (!mesh_finish(&level->meshes[level->count][i], &model.parts[i], error))
            return false;
    if (model.parts[0].index_count > 0)
        level->models[level->count++] = model;
    return budget_check(error);
}

static bool build_models(const MeshGrid *grid, const ItemRules *items, const Buffer *by_rule,
                         LevelModels *level, Error *error) {
    build_ground(grid, level->meshes[level->count]);
    if (!keep_model(level, (GlbModel){"terrain", 1, .materials = {&GROUND}}, error))
        return false;
    build_water(grid, level->meshes[level->count]);
    if (!keep_model(level, (GlbModel){"water", 1, .materials = {&WATER}}, error))
        return false;
    for (size_t rule = 0; rule < items->count; rule++) {
        if (by_rule[rule].size == 0)
            continue;
        GlbModel model = model_of_kind(items->rules[rule].kind, level->meshes[level->count]);
        model.instances = (const GlbInstance *)by_rule[rule].data;
        model.instance_count = by_rule[rule].size / sizeof(GlbInstance);
        if (!keep_model(level, model, error))
            return false;
    }
    return true;
}

bool level_write(const Plan *plan, const KitParts *parts, uint64_t item_count, GlbScene scene,
                 Sink *file, Error *error) {
    Buffer samples = {0};
    MeshGrid grid = mesh_grid(plan);
    InstanceSorter sorter = {{.add = sort_instances}, &grid, .total = item_count};
    LevelModels level = {0};
    bool ok = parts_copy(parts, PART_MESH_ROWS, &(Sink){.memory = &samples}, error);
    grid.samples = (const MeshSample *)samples.data;
    ok = ok && parts_replay(parts, PART_INSTANCES, &sorter.writer, error) &&
         build_models(&grid, &plan->world->items, sorter.by_rule, &level, error);
    scene.models = level.models;
    scene.model_count = level.count;
    ok = ok && glb_scene_write(&scene, file, error);

    for (size_t i = 0; i < MOST_MODELS; i++)
        for (size_t part = 0; part < MAX_MODEL_PARTS; part++)
            mesh_builder_free(&level.meshes[i][part]);
    for (size_t rule = 0; rule < MAX_ITEM_RULES; rule++)
        buffer_free(&sorter.by_rule[rule]);
    buffer_free(&samples);
    return ok;
}
