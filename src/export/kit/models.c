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
    GlbMaterial material;
    int sides;
    float unevenness; /* the share by which each corner's radius may vary */
    int count;
    OutlinePoint outline[MOST_OUTLINE_POINTS]; /* from the bottom up */
} TurnedShape;

static const TurnedShape TRUNK = {
    {"bark", {0.09F, 0.05F, 0.025F, 1}, 1, false}, 5, 0, 2, {{0.4F, -1}, {0.25F, 3}}};
static const TurnedShape CROWN = {
    {"leaves", {0.025F, 0.09F, 0.025F, 1}, 0.9F, false},
    7,
    0.15F,
    7,
    {{0, 2.6F}, {3.2F, 2.2F}, {1.4F, 5.6F}, {2.5F, 5.3F}, {0.9F, 8.6F}, {1.6F, 8.3F}, {0, 12}}};
static const TurnedShape BOULDER = {
    {"stone", {0.22F, 0.2F, 0.18F, 1}, 0.9F, false},
    6,
    0.25F,
    5,
    {{0, -0.7F}, {0.8F, -0.5F}, {1, 0.3F}, {0.6F, 0.95F}, {0, 1.1F}}};
static const TurnedShape POST = {{"marker", {0.46F, 0.07F, 0.03F, 1}, 0.8F, false},
                                 4,
                                 0,
                                 3,
                                 {{0.4F, -0.5F}, {0.4F, 1.6F}, {0, 2}}};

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
    for (int point = 0; point + 1 < shape->count; point++)
        for (int side = 0; side < shape->sides; side++) {
            MeshVertex low = corner_of(shape, point, side);
            MeshVertex high = corner_of(shape, point + 1, side + 1);
            add_facet(builder, (MeshVertex[]){low, corner_of(shape, point, side + 1), high});
            add_facet(builder, (MeshVertex[]){low, high, corner_of(shape, point + 1, side)});
        }
}

GlbModel model_of_kind(const char *kind, MeshBuilder builders[MAX_MODEL_PARTS]) {
    bool tree = strcmp(kind, "tree") == 0;
    const TurnedShape *shapes[MAX_MODEL_PARTS] = {tree                        ? &CROWN
                                                  : strcmp(kind, "rock") == 0 ? &BOULDER
                                                                              : &POST,
                                                  &TRUNK};
    GlbModel model = {.name = kind, .part_count = tree ? 2 : 1};
    for (size_t i = 0; i < model.part_count; i++) {
        turn(shapes[i], &builders[i]);
        model.materials[i] = &shapes[i]->material;
    }
    return model;
}
