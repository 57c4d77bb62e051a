/* Every model is turned as on a lathe: an outline of radii and heights, swept round the vertical in
 * a few flat sides. Models reach below their foot, so that they do not hang over a slope. */
#include "export/kit/models.h"

#include "base/hash.h"

#include <math.h>
#include <string.h>

typedef struct {
    float radius, height; /* metres */
} OutlinePoint;

enum { MOST_OUTLINE_POINTS = 8 };

typedef struct {
    const GlbMaterial *material; /* NULL for no shape */
    int sides;
    float unevenness; /* the share by which each corner's radius may vary */
    /* From the bottom up. It ends on the axis. */
    OutlinePoint outline[MOST_OUTLINE_POINTS];
} TurnedShape;

static const GlbMaterial BARK = {"bark", {0.09F, 0.05F, 0.025F, 1}, 1, false};
static const GlbMaterial LEAVES = {"leaves", {0.06F, 0.16F, 0.03F, 1}, 1, false};
static const GlbMaterial NEEDLES = {"needles", {0.025F, 0.09F, 0.04F, 1}, 1, false};
static const GlbMaterial SCRUB = {"scrub", {0.13F, 0.19F, 0.06F, 1}, 1, false};
static const GlbMaterial STONE = {"stone", {0.24F, 0.22F, 0.2F, 1}, 1, false};
static const GlbMaterial PAINT = {"paint", {0.5F, 0.08F, 0.03F, 1}, 0.8F, false};

/* They are as large as the viewer's. The last stands for any other kind. */
static const struct {
    const char *kind;
    TurnedShape shapes[MAX_MODEL_PARTS];
} MODELS[] = {
    {"tree",
     {{&LEAVES, 7, 0.2F, {{0, 3.5F}, {3.4F, 4.8F}, {4.8F, 8.5F}, {3.4F, 12.8F}, {0, 15}}},
      {&BARK, 5, 0, {{0.6F, -2}, {0.35F, 5}, {0, 6}}}}},
    {"conifer",
     {{&NEEDLES,
       7,
       0.12F,
       {{0, 3.5F}, {3.9F, 3}, {1.8F, 9}, {3, 8.5F}, {1, 14}, {1.9F, 13.6F}, {0, 20}}},
      {&BARK, 5, 0, {{0.5F, -2}, {0.3F, 4}, {0, 5}}}}},
    {"palm",
     {{&LEAVES, 12, 0.5F, {{0, 11}, {3.8F, 9.4F}, {2, 11.7F}, {0, 12}}},
      {&BARK, 5, 0, {{0.35F, -2}, {0.2F, 11}, {0, 11.5F}}}}},
    {"shrub", {{&SCRUB, 6, 0.3F, {{0.6F, -0.5F}, {1.2F, 0.6F}, {0.7F, 1.3F}, {0, 1.5F}}}}},
    {"cactus", {{&SCRUB, 6, 0, {{0.3F, -1}, {0.36F, 2.6F}, {0, 3}}}}},
    {"rock", {{&STONE, 6, 0.3F, {{0.45F, -0.6F}, {0.55F, 0.2F}, {0.3F, 0.6F}, {0, 0.7F}}}}},
    {NULL, {{&PAINT, 4, 0, {{1, -1}, {1, 3}, {0, 4.5F}}}}},
};

uint32_t mesh_add_vertex(MeshBuilder *builder, MeshVertex vertex) {
    uint32_t index = (uint32_t)(builder->vertices.size / sizeof vertex);
    buffer_append(&builder->vertices, &vertex, sizeof vertex);
    return index;
}

bool mesh_finish(const MeshBuilder *builder, Mesh *mesh, Error *error) {
    *mesh = (Mesh){.vertices = (MeshVertex *)builder->vertices.data,
                   .indices = (uint32_t *)builder->indices.data,
                   .vertex_count = builder->vertices.size / sizeof(MeshVertex),
                   .index_count = builder->indices.size / sizeof(uint32_t)};
    return buffer_ok(&builder->vertices, error) && buffer_ok(&builder->indices, error);
}

void mesh_builder_free(MeshBuilder *builder) {
    buffer_free(&builder->vertices);
    buffer_free(&builder->indices);
}

/* Sides count anticlockwise, as seen from above. */
static MeshVertex corner_of(const TurnedShape *shape, int point, int side) {
    side %= shape->sides;
    double random = hash_to_unit(hash_combine((uint64_t)point, (uint64_t)side));
    double radius = shape->outline[point].radius * (1 + shape->unevenness * (2 * random - 1));
    double angle = 2 * M_PI * side / shape->sides;
    return (MeshVertex){.position = {(float)(radius * cos(angle)), shape->outline[point].height,
                                     (float)(-radius * sin(angle))}};
}

/* Each triangle has vertices of its own, so that it is shaded flat. */
static void add_facet(MeshBuilder *builder, MeshVertex corners[3]) {
    const float *a = corners[0].position, *b = corners[1].position, *c = corners[2].position;
    double normal[3], length = 0;
    for (int axis = 0; axis < 3; axis++) {
        int next = (axis + 1) % 3, last = (axis + 2) % 3;
        normal[axis] = (double)(b[next] - a[next]) * (c[last] - a[last]) -
                       (double)(b[last] - a[last]) * (c[next] - a[next]);
        length += normal[axis] * normal[axis];
    }
    /* Where the outline touches the axis, one triangle of each pair has no area. */
    for (int i = 0; length > 0 && i < 3; i++) {
        for (int axis = 0; axis < 3; axis++)
            corners[i].normal[axis] = (float)(normal[axis] / sqrt(length));
        uint32_t index = mesh_add_vertex(builder, corners[i]);
        buffer_append(&builder->indices, &index, sizeof index);
    }
}

static void turn(const TurnedShape *shape, MeshBuilder *builder) {
    for (int point = 0; point == 0 || shape->outline[point].radius > 0; point++)
        for (int side = 0; side < shape->sides; side++) {
            MeshVertex low = corner_of(shape, point, side);
            MeshVertex high = corner_of(shape, point + 1, side + 1);
            add_facet(builder, (MeshVertex[]){low, corner_of(shape, point, side + 1), high});
            add_facet(builder, (MeshVertex[]){low, high, corner_of(shape, point + 1, side)});
        }
}

GlbModel model_of_kind(const char *kind, MeshBuilder builders[MAX_MODEL_PARTS]) {
    size_t row = 0;
    while (MODELS[row].kind && strcmp(MODELS[row].kind, kind) != 0)
        row++;
    const TurnedShape *shapes = MODELS[row].shapes;
    GlbModel model = {.name = kind};
    for (size_t i = 0; i < MAX_MODEL_PARTS && shapes[i].material; i++) {
        turn(&shapes[i], &builders[i]);
        model.materials[model.part_count++] = shapes[i].material;
    }
    return model;
}
