#include "layers/clip.h"

#include "support/test.h"

typedef struct {
    FeatureSink sink;
    size_t count;
    double areas[8];
    Vertex starts[8];
} Parts;

static bool note_parts(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)error;
    Parts *parts = (Parts *)sink;
    for (size_t i = 0; i < feature->path_count; i++) {
        parts->starts[parts->count] = feature->paths[i].vertices[0];
        parts->areas[parts->count++] = ring_area(&feature->paths[i]);
    }
    return true;
}

static Parts clip(Geometry geometry, const Path *paths, size_t count, Extent box) {
    Error error;
    Parts parts = {.sink = {note_parts}};
    Clipper clipper = clipper_make(box, &parts.sink);
    Feature feature = {geometry, .paths = paths, .path_count = count};
    EXPECT_OK(clipper.sink.add(&clipper.sink, &feature, &error), error);
    return parts;
}

/* Clockwise, and open to the north, with a hole in its eastern arm. */
static const Vertex U[] = {{0, 0, 0}, {0, 9, 9}, {3, 9, 9}, {3, 3, 3},
                           {6, 3, 3}, {6, 9, 9}, {9, 9, 9}, {9, 0, 0}};
static const Vertex HOLE[] = {{7, 6, 0}, {8, 6, 0}, {8, 8, 0}, {7, 8, 0}};
static const Path RINGS[] = {{U, COUNT_OF(U)}, {HOLE, COUNT_OF(HOLE)}};

TEST(a_concave_polygon_falls_into_parts_that_keep_their_holes) {
    Parts arms = clip(GEOMETRY_POLYGON, RINGS, 2, (Extent){1, 5, 20, 20});
    ck_assert_uint_eq(arms.count, 3);
    size_t east = arms.areas[0] == 12 ? 0 : 1;
    ck_assert(arms.areas[east] == 12 && arms.areas[east + 1] == -2 &&
              arms.areas[east ? 0 : 2] == 8);

    Parts notched = clip(GEOMETRY_POLYGON, RINGS, 2, (Extent){6, 7, 20, 20});
    ck_assert(notched.count == 1 && notched.areas[0] == 5);
    Parts covered = clip(GEOMETRY_POLYGON, RINGS, 2, (Extent){1, 1, 2, 2});
    ck_assert(covered.count == 1 && covered.areas[0] == 1);
    ck_assert_uint_eq(clip(GEOMETRY_POLYGON, RINGS, 2, (Extent){7.2, 6.2, 7.8, 7}).count, 0);
}

TEST(a_line_is_cut_where_it_crosses_with_its_height_there) {
    Parts parts = clip(GEOMETRY_LINE, RINGS, 1, (Extent){-1, 4.5, 20, 20});
    ck_assert_uint_eq(parts.count, 2);
    ck_assert_mem_eq(parts.starts, ((Vertex[]){{0, 4.5, 4.5}, {6, 4.5, 4.5}}), 2 * sizeof(Vertex));
}
