/* A mesh is a scene's part of a world-wide lattice of vertices (ground/lattice.h), so neighbouring
 * meshes share their outline. Heights are sampled one vertex past it, which lets every normal be
 * found from the six edges that meet at its vertex. */
#include "layers/mesh.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "formats/mesh/glb.h"
#include "formats/mesh/obj.h"
#include "ground/geographic.h"
#include "ground/lattice.h"
#include "terrain/sphere.h"

enum { NEIGHBOURS = 6 };

/* A scene's part of the lattice: rows + 1 rows of columns + 1 vertices, on either lattice. */
typedef struct {
    const Scene *scene;
    bool for_globe;
    VertexLattice lattice;
    int64_t first_row, first_column[2]; /* the latter for even rows and for odd ones */
    int columns, rows;

    /* From one vertex north and west of the mesh to one south and east of it. */
    const float *heights;
    int64_t heights_column;
    int stride;
} MeshPatch;

/* An edge from a vertex: where its far end lies in Patch.heights, and in metres. */
typedef struct {
    int offset;
    double east, south;
} Spoke;

bool mesh_check_size(const Scene *scene, Error *error) {
    double rows = scene->rows;
    if (scene->options.lattice == LATTICE_TRI)
        rows = MAX(rint((double)scene->height / (double)scene->width * scene->columns), 1);
    return scene->columns * rows <= MAX_MESH_CELLS ||
           FAIL(error, ERROR_TOO_LARGE,
                "the mesh would have %d x %.0f cells; the limit is %d in all, such as %d x %d",
                scene->columns, rows, MAX_MESH_CELLS, MAX_TILE_SIZE, MAX_TILE_SIZE);
}

/* A triangle belongs to the scene that holds the middle of its bounding box. So a scene has whole
 * strips, and an outline that is straight in the north and south and toothed in the west and east.
 */
static MeshPatch patch_of(const Scene *scene) {
    MeshPatch patch = {.scene = scene, .columns = scene->columns, .rows = scene->rows};
    int64_t step = scene->width / scene->columns;
    if (scene->options.lattice == LATTICE_QUAD) {
        patch.lattice = lattice_of_quads(scene->corner, step, scene->height / scene->rows);
        return patch;
    }
    patch.lattice = lattice_of_triangles(step);
    int64_t north = scene->corner.y + patch.lattice.step_y / 2;
    patch.first_row = lattice_row_at(&patch.lattice, north);
    patch.rows = (int)(lattice_row_at(&patch.lattice, north + scene->height) - patch.first_row);
    patch.rows = MAX(patch.rows, 1); /* a region may be thinner than a strip */
    for (int odd = 0; odd < 2; odd++)
        patch.first_column[odd] =
            lattice_column_at(&patch.lattice, odd, scene->corner.x + step / 2 - 1);
    return patch;
}

static bool sample_patch(MeshPatch *patch, Error *error) {
    const Scene *scene = patch->scene;
    const VertexLattice *lattice = &patch->lattice;
    /* Odd rows start in the same column as even ones, or one further west. */
    int64_t column = patch->heights_column = patch->first_column[1] - 1, row = patch->first_row - 1;
    patch->stride = (int)(patch->first_column[0] - column) + patch->columns + 2;
    if (lattice->kind == LATTICE_QUAD) {
        Grid grid = {lattice_position(lattice, column, row), lattice->step_x, lattice->step_y,
                     patch->stride, patch->rows + 3};
        patch->heights = scene_heights(scene, &grid, error);
    } else {
        Sampling sampling = scene_sampling(scene, error);
        if (sampling.spacing > 0)
            sampling.spacing = metres_from_units(lattice->step_x);
        patch->heights = lattice_heights(lattice, scene->world, &sampling, scene->options.water,
                                         column, row, patch->stride, patch->rows + 3);
    }
    return patch->heights != NULL;
}

/* The metres between vertices that slopes are measured over, on the row `y`. A globe shrinks even a
 * flat world, and its normals must suit what it shows. */
static void measure_steps(const MeshPatch *patch, int64_t y, double *across, double *down) {
    *across = metres_from_units(patch->lattice.step_x);
    *down = metres_from_units(patch->lattice.step_y);
    if (patch->scene->geographic) {
        /* At a pole the row has no length, so it takes that of half a step away. */
        *across *= MAX(geographic_ground_scale(y), *down / 2 / SPHERE_RADIUS);
        return;
    }
    double scale = patch->for_globe ? sphere_ground_scale(y) : scene_ground_scale(patch->scene, y);
    *across *= scale;
    *down *= scale;
}

/* Anticlockwise from the east. */
static void find_spokes(const MeshPatch *patch, int odd, int64_t y, Spoke spokes[NEIGHBOURS]) {
    bool tri = patch->lattice.kind == LATTICE_TRI;
    double across, down;
    measure_steps(patch, y, &across, &down);
    double lean = tri ? across / 2 : 0;
    int north = -patch->stride - (tri && !odd), south = patch->stride + (tri && odd);
    spokes[0] = (Spoke){1, across, 0};
    spokes[1] = (Spoke){north + 1, across - lean, -down};
    spokes[2] = (Spoke){north, -lean, -down};
    spokes[3] = (Spoke){-1, -across, 0};
    spokes[4] = (Spoke){south - 1, lean - across, down};
    spokes[5] = (Spoke){south, lean, down};
}

/* The normals of the six triangles, weighted by area: on a plane, each is the plane's. */
static void sum_face_normals(const float *height, const Spoke *spokes, double sum[3]) {
    for (int i = 0; i < NEIGHBOURS; i++) {
        const Spoke *a = &spokes[i], *b = &spokes[(i + 1) % NEIGHBOURS];
        double a_up = (double)height[a->offset] - *height;
        double b_up = (double)height[b->offset] - *height;
        sum[0] += a_up * b->south - a->south * b_up;
        sum[1] += a->south * b->east - a->east * b->south;
        sum[2] += a->east * b_up - a_up * b->east;
    }
}

/* For each edge, the unit vector at right angles to it that leans most towards +Y. */
static void sum_edge_normals(const float *height, const Spoke *spokes, double sum[3]) {
    for (const Spoke *spoke = spokes; spoke < spokes + NEIGHBOURS; spoke++) {
        double up = (double)height[spoke->offset] - *height;
        double run_squared = spoke->east * spoke->east + spoke->south * spoke->south;
        double scale = 1 / sqrt(run_squared * (run_squared + up * up));
        sum[0] -= up * spoke->east * scale;
        sum[1] += run_squared * scale;
        sum[2] -= up * spoke->south * scale;
    }
}

static void set_normal(MeshVertex *vertex, Normals kind, const float *height, const Spoke *spokes) {
    double sum[3] = {0};
    (kind == NORMALS_EXACT ? sum_face_normals : sum_edge_normals)(height, spokes, sum);
    double scale = 1 / sqrt(sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]);
    for (int axis = 0; axis < 3; axis++)
        vertex->normal[axis] = (float)(sum[axis] * scale);
}

/* In an image that reaches `buffer` cells past the scene on every side. */
static float texture_coordinate(int64_t offset, int64_t span, int cells, int buffer) {
    return (float)(((double)offset / (double)span * cells + buffer) / (cells + 2 * buffer));
}

static Position row_start(const MeshPatch *patch, int row) {
    int64_t lattice_row = patch->first_row + row;
    return lattice_position(&patch->lattice, patch->first_column[lattice_row & 1], lattice_row);
}

static void add_row_of_vertices(const MeshPatch *patch, int row, Mesh *mesh) {
    const Scene *scene = patch->scene;
    int odd = (int)((patch->first_row + row) & 1), buffer = scene->options.buffer;
    Spoke spokes[NEIGHBOURS];
    Position start = row_start(patch, row);
    find_spokes(patch, odd, start.y, spokes);
    const float *height = patch->heights + (size_t)(row + 1) * (size_t)patch->stride +
                          (patch->first_column[odd] - patch->heights_column);
    int64_t south = start.y - scene->corner.y;
    for (int column = 0; column <= patch->columns; column++, height++) {
        int64_t east = start.x - scene->corner.x + column * patch->lattice.step_x;
        MeshVertex *vertex = &mesh->vertices[mesh->vertex_count++];
        *vertex = (MeshVertex){
            .position = {(float)(metres_from_units(east) * mesh->scale), *height,
                         (float)(metres_from_units(south) * mesh->scale)},
            .texture = {texture_coordinate(east, scene->width, scene->columns, buffer),
                        texture_coordinate(south, scene->height, scene->rows, buffer)},
        };
        set_normal(vertex, scene->options.normals, height, spokes);
    }
}

/* Four corners in anticlockwise order, split from the second to the fourth. */
static void add_quad(Mesh *mesh, uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    const uint32_t corners[] = {a, b, d, d, b, c};
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        mesh->indices[mesh->index_count++] = corners[i];
}

static void add_strip(const MeshPatch *patch, int row, Mesh *mesh) {
    bool leans_west = row_start(patch, row + 1).x < row_start(patch, row).x;
    uint32_t stride = (uint32_t)patch->columns + 1, first = (uint32_t)row * stride;
    for (uint32_t north = first; north + 1 < first + stride; north++) {
        uint32_t south = north + stride;
        if (leans_west)
            add_quad(mesh, south, south + 1, north + 1, north);
        else
            add_quad(mesh, north, south, south + 1, north + 1);
    }
}

/* Walks the outline anticlockwise from the north-west, and hangs a wall from it. */
static void add_skirt(const MeshPatch *patch, Mesh *mesh) {
    int stride = patch->columns + 1;
    const int steps[] = {stride, 1, -stride, -1};
    uint32_t top = 0, first_foot = (uint32_t)mesh->vertex_count;
    for (int side = 0; side < 4; side++)
        for (int i = 0; i < (side % 2 ? patch->columns : patch->rows); i++) {
            uint32_t foot = (uint32_t)mesh->vertex_count++, next = top + (uint32_t)steps[side];
            mesh->vertices[foot] = mesh->vertices[top];
            mesh->vertices[foot].position[1] -= (float)patch->scene->options.skirt;
            add_quad(mesh, top, foot, next ? foot + 1 : first_foot, next);
            top = next;
        }
}

static bool build(const Scene *scene, bool for_globe, Mesh *mesh, Error *error) {
    if (!mesh_check_size(scene, error))
        return false;
    MeshPatch patch = patch_of(scene);
    patch.for_globe = for_globe;
    size_t columns = (size_t)patch.columns, rows = (size_t)patch.rows;
    size_t outline = scene->options.skirt > 0 ? 2 * (columns + rows) : 0;
    *mesh = (Mesh){
        .extent = scene_extent(scene),
        .geographic = scene->geographic,
        .scale = for_globe ? 1 : scene_ground_scale(scene, scene->corner.y + scene->height / 2),
        .vertices = scratch_take((columns + 1) * (rows + 1) + outline, sizeof(MeshVertex), error),
        .indices = scratch_take(6 * (columns * rows + outline), sizeof(uint32_t), error),
    };
    if (!mesh->vertices || !mesh->indices || !sample_patch(&patch, error))
        return false;
    for (int row = 0; row <= patch.rows; row++) {
        if (!budget_check(error))
            return false;
        add_row_of_vertices(&patch, row, mesh);
    }
    for (int row = 0; row < patch.rows; row++)
        add_strip(&patch, row, mesh);
    if (outline)
        add_skirt(&patch, mesh);
    return true;
}

bool mesh_build(const Scene *scene, Mesh *mesh, Error *error) {
    return build(scene, false, mesh, error);
}

bool mesh_build_for_globe(const Scene *scene, Mesh *mesh, Error *error) {
    Scene square = *scene;
    square.options.lattice = LATTICE_QUAD;
    square.options.skirt = 0;
    return build(&square, true, mesh, error);
}

bool render_mesh_glb(const Scene *scene, Buffer *out, Error *error) {
    Mesh mesh;
    return mesh_build(scene, &mesh, error) && glb_encode(&mesh, out, error);
}

bool render_mesh_obj(const Scene *scene, Buffer *out, Error *error) {
    Mesh mesh;
    return mesh_build(scene, &mesh, error) && obj_encode(&mesh, out, error);
}
