/* The format (github.com/CesiumGS/quantized-mesh) has a header with the tile's bounds in
 * Earth-centred metres, the vertices as 15-bit steps of longitude, latitude and height, the
 * triangles, the vertices along each edge, and then extensions. */
#include "formats/mesh/quantized_mesh.h"

#include "base/budget.h"
#include "base/mercator.h"
#include "base/scratch.h"

#include <string.h>

enum { VERTICES_PER_CHECK = 256 }; /* of the budget */

enum { STEPS = 32767, MOST_SHORT_INDEXED = 65536 };
enum { EXTENSION_NORMALS = 1, EXTENSION_WATER_MASK = 2 };
enum { U, V, HEIGHT };
static const double POLAR_RADIUS = 6356752.3142451793;

/* Earth-centred and Earth-fixed, in metres. */
typedef struct {
    double x, y, z;
} Vector;

typedef struct {
    Vector center;
    float lowest, highest;
    Vector sphere_center;
    double sphere_radius;
    Vector horizon_point;
} Header;
_Static_assert(sizeof(Header) == 88, "the header is written as it lies in memory");

typedef struct {
    Vector position;
    uint16_t steps[3]; /* U, V and HEIGHT */
    uint8_t normal[2];
} GlobeVertex;

/* The extent, in radians. */
typedef struct {
    double west, width, south, height;
} Rectangle;

/* The directions at a place on the ellipsoid. */
typedef struct {
    Vector east, north, up;
} Frame;

static double dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static double length(Vector a) {
    return sqrt(dot(a, a));
}

static Vector times(Vector a, double factor) {
    return (Vector){a.x * factor, a.y * factor, a.z * factor};
}

static Vector plus(Vector a, Vector b) {
    return (Vector){a.x + b.x, a.y + b.y, a.z + b.z};
}

static Vector minus(Vector a, Vector b) {
    return plus(a, times(b, -1));
}

static double latitude_at(const Mesh *mesh, double y) {
    return mesh->geographic ? y / EARTH_RADIUS : latitude_from_metres(y) * (M_PI / 180);
}

static Frame frame_at(const Rectangle *rectangle, double u, double v) {
    double longitude = rectangle->west + u * rectangle->width;
    double latitude = rectangle->south + v * rectangle->height;
    double x = cos(longitude), y = sin(longitude), across = cos(latitude), z = sin(latitude);
    return (Frame){{-y, x, 0}, {-z * x, -z * y, across}, {across * x, across * y, z}};
}

static Vector position_above(Vector up, double height) {
    Vector stretched = {up.x * EARTH_RADIUS * EARTH_RADIUS, up.y * EARTH_RADIUS * EARTH_RADIUS,
                        up.z * POLAR_RADIUS * POLAR_RADIUS};
    return plus(times(stretched, 1 / sqrt(dot(stretched, up))), times(up, height));
}

/* The Earth-fixed normal is projected on an octahedron, whose lower half is then folded out. */
static void encode_normal(const float local[3], const Frame *frame, uint8_t code[2]) {
    Vector level = minus(times(frame->east, local[0]), times(frame->north, local[2]));
    Vector n = plus(level, times(frame->up, local[1]));
    n = times(n, 1 / (fabs(n.x) + fabs(n.y) + fabs(n.z)));
    if (n.z < 0)
        n = (Vector){copysign(1 - fabs(n.y), n.x), copysign(1 - fabs(n.x), n.y), 0};
    code[0] = (uint8_t)lrint(127.5 + 127.5 * n.x);
    code[1] = (uint8_t)lrint(127.5 + 127.5 * n.y);
}

static uint16_t quantize(double offset, double span) {
    return span > 0 ? (uint16_t)lrint(CLAMP(offset / span, 0, 1) * STEPS) : 0;
}

/* V is linear in latitude, even in a Mercator tile. The position is where a reader will put it. */
static GlobeVertex place(const MeshVertex *vertex, const Mesh *mesh, const Rectangle *rectangle,
                         const Header *header) {
    const Extent *extent = &mesh->extent;
    const float *local = vertex->position;
    double relief = (double)header->highest - header->lowest;
    GlobeVertex placed = {
        .steps = {
            quantize(local[0], extent->east - extent->west),
            quantize(latitude_at(mesh, extent->north - local[2]) - rectangle->south,
                     rectangle->height),
            quantize((double)local[1] - header->lowest, relief),
        }};
    Frame frame =
        frame_at(rectangle, (double)placed.steps[U] / STEPS, (double)placed.steps[V] / STEPS);
    placed.position =
        position_above(frame.up, header->lowest + relief * placed.steps[HEIGHT] / STEPS);
    encode_normal(vertex->normal, &frame, placed.normal);
    return placed;
}

static void fit_sphere(Header *header, const GlobeVertex *vertices, size_t count) {
    Vector low = vertices[0].position, high = low;
    for (size_t i = 1; i < count; i++) {
        Vector at = vertices[i].position;
        low = (Vector){MIN(low.x, at.x), MIN(low.y, at.y), MIN(low.z, at.z)};
        high = (Vector){MAX(high.x, at.x), MAX(high.y, at.y), MAX(high.z, at.z)};
    }
    header->sphere_center = times(plus(low, high), 0.5);
    for (size_t i = 0; i < count; i++) {
        double distance = length(minus(vertices[i].position, header->sphere_center));
        header->sphere_radius = MAX(header->sphere_radius, distance);
    }
}

static Vector on_unit_sphere(Vector a) {
    return (Vector){a.x / EARTH_RADIUS, a.y / EARTH_RADIUS, a.z / POLAR_RADIUS};
}

/* The lowest point over the tile's middle that is below the horizon only when every vertex is. A
 * tile that reaches a quarter of the way round the globe has none, and gets a point so far away
 * that CesiumJS never finds it hidden. */
static Vector horizon_point(Vector middle, const GlobeVertex *vertices, size_t count) {
    Vector direction = on_unit_sphere(middle);
    direction = times(direction, 1 / length(direction));
    double widest = 1; /* a cosine */
    for (size_t i = 0; i < count; i++) {
        /* The angle to the vertex, plus the angle from there to its horizon. */
        Vector at = on_unit_sphere(vertices[i].position);
        double along = dot(at, direction), aside = length(minus(at, times(direction, along)));
        double distance = length(at), radius = MAX(distance, 1);
        widest = MIN(widest, (along - aside * sqrt(radius * radius - 1)) / (distance * radius));
    }
    return times(direction, widest > 0 ? 1 / widest : 1e200);
}

/* The format wants vertices in the order of their first use, and each index as its distance below
 * the next unused one. */
static bool place_all(const Mesh *mesh, Header *header, GlobeVertex *vertices, uint32_t *codes,
                      Error *error) {
    uint32_t *renumbered = scratch_take(mesh->vertex_count, sizeof *renumbered, error);
    if (!renumbered)
        return false;
    memset(renumbered, 0xff, mesh->vertex_count * sizeof *renumbered);
    const Extent *extent = &mesh->extent;
    double south = latitude_at(mesh, extent->south);
    Rectangle rectangle = {extent->west / EARTH_RADIUS,
                           (extent->east - extent->west) / EARTH_RADIUS, south,
                           latitude_at(mesh, extent->north) - south};
    uint32_t unused = 0;
    for (size_t i = 0; i < mesh->index_count; i++) {
        uint32_t index = mesh->indices[i];
        if (renumbered[index] != UINT32_MAX) {
            codes[i] = unused - renumbered[index];
            continue;
        }
        if (unused % VERTICES_PER_CHECK == 0 && !budget_check(error))
            return false;
        codes[i] = 0;
        renumbered[index] = unused;
        vertices[unused++] = place(&mesh->vertices[index], mesh, &rectangle, header);
    }
    Vector up = frame_at(&rectangle, 0.5, 0.5).up;
    header->center = position_above(up, ((double)header->lowest + header->highest) / 2);
    header->horizon_point = horizon_point(position_above(up, 0), vertices, unused);
    fit_sphere(header, vertices, unused);
    return true;
}

static void append_count(Buffer *out, size_t count) {
    buffer_append(out, &(uint32_t){(uint32_t)count}, sizeof(uint32_t));
}

/* As zigzag-coded differences. */
static void append_steps(Buffer *out, const GlobeVertex *vertices, size_t count, int axis) {
    for (size_t i = 0; i < count; i++) {
        int change = vertices[i].steps[axis] - (i ? vertices[i - 1].steps[axis] : 0);
        uint16_t code = (uint16_t)(change < 0 ? -2 * change - 1 : 2 * change);
        buffer_append(out, &code, sizeof code);
    }
}

static void append_edge(Buffer *out, const GlobeVertex *vertices, size_t count, int axis, int step,
                        size_t index_width) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += vertices[i].steps[axis] == step;
    append_count(out, found);
    for (uint32_t i = 0; i < count; i++)
        if (vertices[i].steps[axis] == step)
            mesh_append_indices(out, &i, 1, index_width);
}

/* A tile that is all land or all water has one byte. */
static void append_water_mask(Buffer *out, const uint8_t *mask) {
    size_t size = (size_t)WATER_MASK_SIDE * WATER_MASK_SIDE;
    if ((mask[0] == 0 || mask[0] == 255) && memcmp(mask, mask + 1, size - 1) == 0)
        size = 1;
    buffer_append(out, &(uint8_t){EXTENSION_WATER_MASK}, 1);
    append_count(out, size);
    buffer_append(out, mask, size);
}

bool quantized_mesh_encode(const Mesh *mesh, const uint8_t *water_mask, Buffer *out, Error *error) {
    float low[3], high[3];
    mesh_bounds(mesh, low, high);
    Header header = {.lowest = low[1], .highest = high[1]};
    size_t count = mesh->vertex_count, start = out->size;
    GlobeVertex *vertices = scratch_take(count, sizeof *vertices, error);
    uint32_t *codes = scratch_take(mesh->index_count, sizeof *codes, error);
    if (!vertices || !codes || !place_all(mesh, &header, vertices, codes, error))
        return false;

    buffer_append(out, &header, sizeof header);
    append_count(out, count);
    for (int axis = U; axis <= HEIGHT; axis++)
        append_steps(out, vertices, count, axis);

    size_t width = count > MOST_SHORT_INDEXED ? 4 : 2;
    buffer_append(out, "\0\0\0", (start - out->size) % width);
    append_count(out, mesh->index_count / 3);
    mesh_append_indices(out, codes, mesh->index_count, width);
    append_edge(out, vertices, count, U, 0, width);
    append_edge(out, vertices, count, V, 0, width);
    append_edge(out, vertices, count, U, STEPS, width);
    append_edge(out, vertices, count, V, STEPS, width);

    buffer_append(out, &(uint8_t){EXTENSION_NORMALS}, 1);
    append_count(out, 2 * count);
    for (size_t i = 0; i < count; i++)
        buffer_append(out, vertices[i].normal, 2);
    if (water_mask)
        append_water_mask(out, water_mask);
    return buffer_ok(out, error);
}
