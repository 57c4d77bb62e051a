/* A mesh is a scene's part of a world-wide lattice of vertices (ground/lattice.h), so neighbouring
 * meshes share their outline. Heights are sampled one vertex past it, which lets every normal be
 * found from the six edges that meet at its vertex. Only the heights are kept: vertices and
 * triangles are made from them when a format asks. */
#include "layers/mesh.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "ground/geographic.h"
#include "ground/lattice.h"
#include "terrain/sphere.h"

enum { NEIGHBOURS = 6 };

/* A scene's part of the lattice: rows + 1 rows of columns + 1 vertices, on either lattice. */
typedef struct {
    /* Each of its rows is a row of vertices and the strip south of it. A skirt is one more. */
    MeshSource source;
    const Scene *scene;
    bool for_globe;
    VertexLattice lattice;
    int64_t first_row, first_column[2]; /* the latter for even rows and for odd ones */
    int columns, rows;

    /* From one vertex north and west of the mesh to one south and east of it. */
    VertexBlock sampled;
    float *heights;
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

static bool sample_triangles(void *context, RowSpan rows, Error *error) {
    const MeshPatch *patch = context;
    const Scene *scene = patch->scene;
    Sampling sampling = scene_sampling(scene, error);
    if (sampling.spacing > 0)
        sampling.spacing = metres_from_units(patch->lattice.step_x);
    return lattice_sample(&patch->lattice, scene->world, &sampling, scene->options.water,
                          &patch->sampled, rows.first, rows.count, patch->heights);
}

static bool sample_patch(MeshPatch *patch, const RowLoop *loop, Error *error) {
    const VertexLattice *lattice = &patch->lattice;
    /* Odd rows start in the same column as even ones, or one further west. */
    int64_t column = patch->first_column[1] - 1, row = patch->first_row - 1;
    int columns = (int)(patch->first_column[0] - column) + patch->columns + 2;
    int rows = patch->rows + 3;
    patch->sampled = (VertexBlock){column, row, columns, rows};
    if (lattice->kind == LATTICE_QUAD) {
        Grid grid = {lattice_position(lattice, column, row), lattice->step_x, lattice->step_y,
                     columns, rows};
        return (patch->heights = row_loop_heights(loop, patch->scene, &grid, error)) != NULL;
    }
    patch->heights = scratch_take((size_t)columns * (size_t)rows, sizeof(float), error);
    RowTask task = {"sampling", columns, rows, sample_triangles, patch};
    return patch->heights && row_loop_run(loop, &task, error);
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
    int stride = patch->sampled.columns;
    int north = -stride - (tri && !odd), south = stride + (tri && odd);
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

/* Adds `count` vertices of a row, from the column `first`. What is not wanted is zero. */
static void add_vertices(const MeshPatch *patch, int row, int first, int count, unsigned wanted,
                         Mesh *mesh) {
    const Scene *scene = patch->scene;
    int odd = (int)((patch->first_row + row) & 1), buffer = scene->options.buffer;
    Spoke spokes[NEIGHBOURS];
    Position start = row_start(patch, row);
    find_spokes(patch, odd, start.y, spokes);
    const float *heights = patch->heights + (size_t)(row + 1) * (size_t)patch->sampled.columns +
                           (patch->first_column[odd] - patch->sampled.column);
    int64_t south = start.y - scene->corner.y;
    float z = (float)(metres_from_units(south) * mesh->scale);
    float v = texture_coordinate(south, scene->height, scene->rows, buffer);
    for (int column = first; column < first + count; column++) {
        int64_t east = start.x - scene->corner.x + column * patch->lattice.step_x;
        MeshVertex *vertex = &mesh->vertices[mesh->vertex_count++];
        *vertex = (MeshVertex){0};
        if (wanted & MESH_POSITIONS) {
            vertex->position[0] = (float)(metres_from_units(east) * mesh->scale);
            vertex->position[1] = heights[column];
            vertex->position[2] = z;
        }
        if (wanted & MESH_TEXTURES) {
            vertex->texture[0] = texture_coordinate(east, scene->width, scene->columns, buffer);
            vertex->texture[1] = v;
        }
        if (wanted & MESH_NORMALS)
            set_normal(vertex, scene->options.normals, &heights[column], spokes);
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
static void add_skirt(const MeshPatch *patch, unsigned wanted, Mesh *mesh) {
    int stride = patch->columns + 1, top = 0;
    const int steps[] = {stride, 1, -stride, -1};
    uint32_t first_foot = (uint32_t)stride * (uint32_t)(patch->rows + 1), foot = first_foot;
    for (int side = 0; side < 4; side++)
        for (int i = 0; i < (side % 2 ? patch->columns : patch->rows); i++, foot++) {
            int next = top + steps[side];
            if (wanted & MESH_VERTICES)
                add_vertices(patch, top / stride, top % stride, 1, wanted, mesh);
            if (wanted & MESH_POSITIONS)
                mesh->vertices[mesh->vertex_count - 1].position[1] -=
                    (float)patch->scene->options.skirt;
            if (wanted & MESH_INDICES)
                add_quad(mesh, (uint32_t)top, foot, next ? foot + 1 : first_foot, (uint32_t)next);
            top = next;
        }
}

/* A skirt has as many quads as vertices. */
static size_t skirt_vertices(const MeshPatch *patch) {
    return patch->scene->options.skirt > 0 ? 2 * (size_t)(patch->columns + patch->rows) : 0;
}

static bool make_rows(const MeshSource *source, int first, int count, unsigned wanted, Mesh *part,
                      Error *error) {
    const MeshPatch *patch = (const MeshPatch *)source;
    int end = MIN(first + count, patch->rows + 1);
    bool has_skirt = end < first + count;
    /* No row has more quads than vertices. */
    size_t most = (size_t)(end - first) * (size_t)(patch->columns + 1) +
                  (has_skirt ? skirt_vertices(patch) : 0);
    *part = source->whole;
    part->vertex_count = part->index_count = 0;
    part->vertices = scratch_take(wanted & MESH_VERTICES ? most : 0, sizeof(MeshVertex), error);
    part->indices = scratch_take(wanted & MESH_INDICES ? 6 * most : 0, sizeof(uint32_t), error);
    if (!part->vertices || !part->indices)
        return false;
    for (int row = first; row < end; row++) {
        if (!budget_check(error))
            return false;
        if (wanted & MESH_VERTICES)
            add_vertices(patch, row, 0, patch->columns + 1, wanted, part);
        if (wanted & MESH_INDICES && row < patch->rows)
            add_strip(patch, row, part);
    }
    if (has_skirt)
        add_skirt(patch, wanted, part);
    return true;
}

static const MeshSource *open_patch(const Scene *scene, bool for_globe, const RowLoop *loop,
                                    Error *error) {
    MeshPatch *patch;
    if (!mesh_check_size(scene, error) || !(patch = scratch_take(1, sizeof *patch, error)))
        return NULL;
    *patch = patch_of(scene);
    patch->for_globe = for_globe;
    size_t columns = (size_t)patch->columns, rows = (size_t)patch->rows;
    size_t skirt = skirt_vertices(patch);
    Mesh whole = {
        .extent = scene_extent(scene),
        .geographic = scene->geographic,
        .scale = for_globe ? 1 : scene_ground_scale(scene, scene->corner.y + scene->height / 2),
        .vertex_count = (columns + 1) * (rows + 1) + skirt,
        .index_count = 6 * (columns * rows + skirt),
    };
    patch->source = (MeshSource){whole, patch->rows + 1 + (skirt > 0), make_rows};
    return sample_patch(patch, loop, error) ? &patch->source : NULL;
}

const MeshSource *mesh_open(const Scene *scene, const RowLoop *loop, Error *error) {
    return open_patch(scene, false, loop, error);
}

bool mesh_build_for_globe(const Scene *scene, Mesh *mesh, Error *error) {
    Scene square = *scene;
    square.options.lattice = LATTICE_QUAD;
    square.options.skirt = 0;
    const MeshSource *source = open_patch(&square, true, NULL, error);
    return source && make_rows(source, 0, source->rows, MESH_VERTICES | MESH_INDICES, mesh, error);
}

bool mesh_render(const Scene *scene, const MeshFormat *format, Buffer *out, Error *error) {
    const MeshSource *source = mesh_open(scene, NULL, error);
    bool ok = source != NULL;
    for (int section = 0; ok && section < format->sections; section++) {
        ScratchMark mark = scratch_mark();
        ok = format->append(source, section, 0, source->rows, out, error);
        scratch_release(mark);
    }
    return ok;
}
