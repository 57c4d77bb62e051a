#include "base/hash.h"
#include "base/scratch.h"
#include "export/pipeline.h"
#include "export/pyramid.h"
#include "export/staged_file.h"
#include "formats/archive/zip.h"
#include "formats/image/geotiff.h"
#include "support/exports.h"

#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

TEST(a_pyramid_numbers_each_tile_of_its_area_once) {
    enum { ZOOM = 5, ACROSS = 1 << ZOOM };
    const int64_t side = WORLD_UNITS >> ZOOM;
    uint64_t state = 7;
    for (int round = 0; round < 200; round++) {
        int64_t west = (int64_t)(random_next(&state) % (2 * ACROSS)) - ACROSS / 2;
        int64_t north = (int64_t)(random_next(&state) % ACROSS);
        int64_t east = west + 1 + (int64_t)(random_next(&state) % ACROSS);
        int64_t south = north + 1 + (int64_t)(random_next(&state) % (uint64_t)(ACROSS - north));
        TilePyramid pyramid = {{west * side, north * side, east * side, south * side}, 0, ZOOM};

        bool wanted[ZOOM + 1][ACROSS][ACROSS] = {0}, seen[ZOOM + 1][ACROSS][ACROSS] = {0};
        for (int64_t x = west; x < east; x++)
            for (int64_t y = north; y < south; y++)
                for (int zoom = 0; zoom <= ZOOM; zoom++)
                    wanted[zoom][(x + ACROSS) % ACROSS >> (ZOOM - zoom)][y >> (ZOOM - zoom)] = true;
        for (uint64_t i = 0; i < pyramid_count(&pyramid); i++) {
            TileAddress tile = pyramid_tile(&pyramid, i);
            EXPECT(!seen[tile.zoom][tile.x][tile.y], "round %d repeats a tile", round);
            seen[tile.zoom][tile.x][tile.y] = true;
        }
        EXPECT(memcmp(seen, wanted, sizeof seen) == 0, "round %d has the wrong tiles", round);
    }
}

enum { THREADS = 4, AHEAD = 2, PIECES = 2000 };

typedef struct {
    Writer writer;
    _Atomic uint64_t count;
    uint64_t failing;
} Checker;

typedef struct {
    PieceSource source;
    Checker *checker;
    pthread_barrier_t *all_at_work;
    uint64_t failing;
} Numbers;

static bool make_number(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    const Numbers *numbers = (const Numbers *)source;
    if (index < THREADS)
        pthread_barrier_wait(numbers->all_at_work);
    EXPECT(index < numbers->checker->count + THREADS * AHEAD, "a piece ran too far ahead");
    buffer_append(&piece->bytes, &index, sizeof index);
    return index != numbers->failing || FAIL(error, ERROR_SYSTEM, "maker");
}

static bool check_number(Writer *writer, const Piece *piece, Error *error) {
    Checker *checker = (Checker *)writer;
    uint64_t expected = checker->count;
    EXPECT(piece->bytes.size == sizeof expected &&
               memcmp(piece->bytes.data, &expected, sizeof expected) == 0,
           "a piece came out of order");
    return checker->count++ != checker->failing || FAIL(error, ERROR_SYSTEM, "writer");
}

TEST(the_pipeline_keeps_order_and_bounds_and_stops_at_a_failure) {
    static const struct {
        uint64_t maker_fails, writer_fails, least, most;
        const char *message;
    } CASES[] = {{PIECES, PIECES, PIECES, PIECES, ""},
                 {500, PIECES, 500 - THREADS * AHEAD, 500, "maker"},
                 {PIECES, 500, 501, 501, "writer"}};
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, THREADS);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Control control = {.threads = THREADS};
        Checker checker = {{.add = check_number}, .failing = CASES[i].writer_fails};
        Numbers numbers = {
            {make_number, PIECES, AHEAD, &control}, &checker, &barrier, CASES[i].maker_fails};
        Error error = {0};
        ck_assert(pipeline_run(&numbers.source, &checker.writer, &error) == !*CASES[i].message);
        ck_assert_str_eq(error.message, CASES[i].message);
        ck_assert(checker.count >= CASES[i].least && checker.count <= CASES[i].most);
    }
}

TEST(a_staged_file_spares_one_that_took_its_name_meanwhile) {
    const char *path = test_format("%s/a", test_folder());
    StagedFile file;
    Error error;
    EXPECT_OK(staged_open(&file, AT_FDCWD, path, &error) &&
                  sink_append(&file.sink, "new", 3, &error),
              error);
    ck_assert_str_eq(shell_ok("ls; printf other >a"), "");
    ck_assert(!staged_publish(&file, false, &error));
    ck_assert_str_eq(shell_ok("cat a"), "other");
    EXPECT_OK(staged_publish(&file, true, &error), error);
    staged_close(&file);
    ck_assert_str_eq(shell_ok("ls -A; cat a"), "a\nnew");
}

/* An archive of one member. With a deflater, `content` is its output. */
static Buffer zip_of(const Buffer *content, const ZipDeflater *deflater) {
    Buffer file = {0};
    Sink sink = {.memory = &file};
    ZipWriter zip;
    Error error;
    EXPECT_OK(zip_open(&zip, &sink, &error) &&
                  (deflater ? zip_start_deflated(&zip, "a", deflater, &error)
                            : zip_start_member(&zip, "a", true, &error)) &&
                  sink_append(&zip.member, content->data, content->size, &error) &&
                  (!deflater || zip_end_deflated(&zip, deflater, &error)) &&
                  zip_finish(&zip, &error),
              error);
    zip_release(&zip);
    return file;
}

TEST(a_member_deflated_ahead_gives_the_same_zip) {
    for (int binary = 0; binary <= 1; binary++) {
        Buffer content = {0}, deflated = {0};
        for (uint64_t state = 7; content.size < 3 * MEGABYTE / 2;)
            buffer_printf(&content, "tree,%d%c", (int)(random_next(&state) % 100000),
                          binary ? 1 : '\n');
        ZipDeflater deflater = {0};
        Error error;
        EXPECT_OK(zip_deflater_open(&deflater, &error) &&
                      zip_deflater_add(&deflater, content.data, content.size, &deflated, &error) &&
                      zip_deflater_finish(&deflater, &deflated, &error),
                  error);
        Buffer ahead = zip_of(&deflated, &deflater), usual = zip_of(&content, NULL);
        expect_same_bytes((Bytes){ahead.data, ahead.size}, (Bytes){usual.data, usual.size},
                          "the zip");
        zip_deflater_release(&deflater);
        buffer_free(&content);
        buffer_free(&deflated);
        buffer_free(&ahead);
        buffer_free(&usual);
    }
}

/* Every tile is the same, so 4.3 GB of pixels cost little. */
TEST(a_geotiff_that_could_pass_4_gb_is_a_bigtiff) {
    enum { SIDE = 256, ACROSS = 128 };
    Error error;
    Raster tile = {PIXEL_FLOAT32, SIDE, SIDE,
                   .pixels = scratch_take(SIDE * SIDE, sizeof(float), &error)};
    for (int i = 0; i < SIDE * SIDE; i++)
        ((float *)tile.pixels)[i] = i == SIDE * SIDE - 1 ? 12.5F : 0;
    Piece piece = {0};
    EXPECT_OK(GEOTIFF_STREAM.pack(&tile, COMPRESSION_SMALL, &piece, &error), error);
    for (int down = ACROSS - 1; down <= ACROSS; down++) {
        Buffer file = {0};
        Sink sink = {.memory = &file};
        Raster whole = {PIXEL_FLOAT32, SIDE * ACROSS, SIDE * down, .extent = {0, 0, 1, 1}};
        Writer *writer = GEOTIFF_STREAM.open(&sink, &whole, &error);
        for (int i = 0; i < ACROSS * down; i++)
            EXPECT_OK(writer && writer->add(writer, &piece, &error), error);
        EXPECT_OK(writer_finish(writer, &error), error);
        writer_destroy(writer);
        ck_assert_mem_eq(file.data, down == ACROSS ? "II+" : "II*", 4);
        test_write_file("a.tif", file.data, file.size);
        buffer_free(&file);
    }
    buffer_free(&piece.bytes);
    ck_assert_str_eq(shell_ok("gdallocationinfo -valonly a.tif 32767 32767"), "12.5\n");
}
