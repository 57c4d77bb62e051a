/* Wavefront OBJ, with the mesh's place on the map in its opening comments. */
#include "formats/mesh/obj.h"

#include "base/budget.h"
#include "formats/decimal.h"

#include <string.h>

enum { DECIMALS = 6, INDEX_ROOM = 16, LONGEST_LINE = 4 * DECIMAL_ROOM };
enum { LINES_PER_CHECK = 256 }; /* of the budget */

static const MeshContent SECTIONS[] = {MESH_POSITIONS, MESH_TEXTURES, MESH_NORMALS, MESH_INDICES};

static void append_numbers(Buffer *out, const char *keyword, const float *values, int count) {
    char line[LONGEST_LINE], *at = stpcpy(line, keyword);
    for (int i = 0; i < count; i++) {
        *at++ = ' ';
        at = decimal_fixed(at, values[i], DECIMALS);
    }
    *at++ = '\n';
    buffer_append(out, line, (size_t)(at - line));
}

static void append_attribute(Buffer *out, const MeshVertex *vertex, MeshContent attribute) {
    if (attribute == MESH_POSITIONS)
        append_numbers(out, "v", vertex->position, 3);
    else if (attribute == MESH_TEXTURES) /* OBJ counts from the image's bottom left */
        append_numbers(out, "vt", (float[]){vertex->texture[0], 1 - vertex->texture[1]}, 2);
    else
        append_numbers(out, "vn", vertex->normal, 3);
}

static void append_face(Buffer *out, const uint32_t *corners) {
    char line[LONGEST_LINE], *at = stpcpy(line, "f");
    for (int corner = 0; corner < 3; corner++) {
        /* One number serves for the position, the texture coordinate and the normal. */
        char number[DECIMAL_ROOM];
        ptrdiff_t length = decimal_integer(number, corners[corner] + 1) - number;
        for (int i = 0; i < 3; i++, at += length) {
            *at++ = i ? '/' : ' ';
            memcpy(at, number, INDEX_ROOM);
        }
    }
    *at++ = '\n';
    buffer_append(out, line, (size_t)(at - line));
}

static void append_header(Buffer *out, const Mesh *mesh) {
    const Extent *extent = &mesh->extent;
    buffer_printf(out,
                  "# reliefd terrain in metres: X east, Y up, Z south\n# crs EPSG:3857\n"
                  "# origin %.17g %.17g\n# extent %.17g %.17g %.17g %.17g\n"
                  "# ground_scale %.17g\no terrain\n",
                  extent->west, extent->north, extent->west, extent->south, extent->east,
                  extent->north, mesh->scale);
}

static bool append_rows(const MeshSource *source, int section, int first, int count, Buffer *out,
                        Error *error) {
    MeshContent content = SECTIONS[section];
    Mesh part;
    if (!source->make(source, first, count, content, &part, error))
        return false;
    if (first == 0 && section == 0)
        append_header(out, &source->whole);
    if (first == 0 && content == MESH_INDICES)
        buffer_append_text(out, "s 1\n");
    size_t lines = content == MESH_INDICES ? part.index_count / 3 : part.vertex_count;
    for (size_t i = 0; i < lines; i++) {
        if (i % LINES_PER_CHECK == 0 && !budget_check(error))
            return false;
        if (content == MESH_INDICES)
            append_face(out, part.indices + 3 * i);
        else
            append_attribute(out, &part.vertices[i], content);
    }
    return buffer_ok(out, error);
}

const MeshFormat OBJ_FORMAT = {COUNT_OF(SECTIONS), append_rows};
