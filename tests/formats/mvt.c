/* GDAL reads the tiles, and GEOS judges their polygons. */
#include "formats/vector/mvt.h"

#include "base/scratch.h"
#include "layers/vectors.h"
#include "support/worlds.h"

#include <sys/stat.h>

/* The tiles are filed as those of one zoom, wherever they came from. */
enum { TILES = 1000, ZOOM = 5, COLUMNS = 1 << ZOOM };

static void file_tile(int number, FeatureSource *source, const Scene *scene) {
    Error error;
    Buffer file = {0};
    EXPECT_OK(write_mvt(scene, "shapes", source, &file, &error), error);
    scratch_release(0);
    mkdir(test_format("%s/%d", test_folder(), ZOOM), 0700);
    mkdir(test_format("%s/%d/%d", test_folder(), ZOOM, number % COLUMNS), 0700);
    test_write_file(test_format("%d/%d/%d.pbf", ZOOM, number % COLUMNS, number / COLUMNS),
                    file.data, file.size);
    buffer_free(&file);
}

typedef struct {
    double count, valid, area; /* in square units of a tile */
} Verdict;

static Verdict judge_polygons(void) {
    CommandResult result =
        test_command("ogrinfo -ro -q -oo CLIP=NO -oo METADATA_FILE= -oo "
                     "TILE_COUNT_TO_ESTABLISH_FEATURE_DEFN=0 -dialect sqlite -sql "
                     "\"select 'verdict ' || count(*) || ' ' || sum(ST_IsValid(geometry) = 1) || ' "
                     "' || sum(ST_Area(geometry)) as v "
                     "from shapes where ST_Dimension(geometry) = 2\" MVT:%s/%d",
                     test_folder(), ZOOM);
    EXPECT_CONTAINS(result.output, "verdict ");
    char *rest = strstr(result.output, "verdict ") + strlen("verdict ");
    Verdict verdict = {strtod(rest, &rest), 0, 0};
    verdict.valid = strtod(rest, &rest);
    verdict.area = strtod(rest, NULL) / pow(WORLD_METRES / COLUMNS / MVT_EXTENT, 2);
    return verdict;
}

TEST(lakes_and_cells_are_valid_in_a_thousand_tiles) {
    const World *continents = test_builtin("continents"), *islands = test_builtin("islands");
    /* Plain rounding makes a lake's ring touch itself in these two. */
    static const TileAddress NARROW[] = {{4, 15, 4}, {12, 0, 848}};
    uint64_t random = 11;
    for (int i = 0; i < TILES; i++) {
        bool lakes = i < 2 || i % 4;
        const World *world = lakes ? continents : islands;
        Position at = world_center(world);
        at.x += units_from_metres(random_between(&random, -3e5, 3e5));
        at.y += units_from_metres(random_between(&random, -3e5, 3e5));
        TileAddress tile = i < 2 ? NARROW[i] : test_tile_at(at, (lakes ? 6 : 10) + i / 4 % 4);
        Scene scene = test_scene(world, (LayerOptions){.seed = 1, .size = i < 2 ? 256 : 64}, tile);
        file_tile(i, lakes ? river_features : cell_features, &scene);
    }
    Verdict verdict = judge_polygons();
    ck_assert_double_gt(verdict.count, TILES);
    ck_assert_double_eq(verdict.valid, verdict.count);
}

static double drawn_area;

/* A spiky ring a few units across, with a hole that follows it within a fraction of a unit in
 * places. Half of them have their vertices on quarter units, so that edges hit corners exactly. */
static bool spiky_features(const Scene *scene, FeatureSink *sink, Error *error) {
    enum { CORNERS = 40 };
    uint64_t random = scene->options.seed;
    Extent extent = scene_extent(scene);
    double unit = (extent.east - extent.west) / MVT_EXTENT, size = random_between(&random, 8, 30);
    Vertex rings[2][CORNERS];
    for (int i = 0; i < CORNERS; i++) {
        double radius = size * random_between(&random, 0.6, 1), angle = 2 * M_PI * i / CORNERS;
        for (int ring = 0; ring < 2; ring++) {
            double x = radius * cos(angle), y = radius * sin(angle);
            if (scene->options.seed % 2 && size > 16)
                x = rint(x * 4) / 4, y = rint(y * 4) / 4;
            rings[ring][i] =
                (Vertex){extent.west + (100 + x) * unit, extent.south + (100 + y) * unit, 0};
            radius *=
                scene->options.seed % 2 && size > 16 ? 0.5 : random_between(&random, 0.7, 0.999);
        }
    }
    const Path paths[] = {{rings[0], CORNERS}, {rings[1], CORNERS}};
    drawn_area += (ring_area(&paths[0]) - ring_area(&paths[1])) / (unit * unit);
    return sink->add(sink, &(Feature){GEOMETRY_POLYGON, .paths = paths, .path_count = 2}, error);
}

TEST(rings_that_nearly_touch_stay_valid_and_keep_their_area) {
    for (int i = 0; i < TILES; i++) {
        Scene scene = test_scene(NULL, (LayerOptions){.seed = (uint64_t)i, .size = 32},
                                 (TileAddress){9, 256, 255});
        file_tile(i, spiky_features, &scene);
    }
    Verdict verdict = judge_polygons();
    ck_assert_double_eq(verdict.count, TILES);
    ck_assert_double_eq(verdict.valid, TILES);
    ck_assert_double_eq_tol(verdict.area / drawn_area, 1, 0.03);
}
