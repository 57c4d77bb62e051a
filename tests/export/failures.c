#include "support/exports.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#define SMALL "hills --tiles 3/1/1"
/* Hours of work, which ends only by being stopped. */
#define ENDLESS "hills --tiles 0/0/0 --zoom 11"

static const char *const EXTENSIONS[] = {"png", "tif", "r16", "glb", "tar", "pmtiles", "mbtiles"};

/* The limit falls in the middle of each file, and then on its very last byte. */
TEST(a_write_that_fails_leaves_no_output) {
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        const char *name = test_format("a.%s", EXTENSIONS[i]);
        shell_ok("reliefd export " SMALL " -o %s", name);
        size_t size = read_output(name).size;
        const char *full = test_format("%s: cannot write: File too large", name);
        expect_failure(
            shell("rm a.*; prlimit --fsize=%zu reliefd export " SMALL " -o %s", size / 2, name), 1,
            full);
        ck_assert_str_eq(shell_ok("ls -A"), "");
        expect_failure(shell("echo old >%s; prlimit --fsize=%zu reliefd export " SMALL
                             " -o %s --force",
                             name, size - 1, name),
                       1, full);
        ck_assert_str_eq(shell_ok("ls -A; cat a.*; rm a.*"), test_format("%s\nold\n", name));
    }
    expect_failure(shell("prlimit --fsize=500 reliefd export " SMALL " --width 8 -o a.r16"), 1,
                   "its .json");
    ck_assert_str_eq(shell_ok("ls -A"), "");
    expect_failure(shell("prlimit --fsize=9000 reliefd export " SMALL " -o out"), 1,
                   "3/1/1.png: cannot write");
    ck_assert_str_eq(shell_ok("find out -type f | LC_ALL=C sort"),
                     "out/UNFINISHED\nout/metadata.json\n");
}

/* A kit's file holds its parts, and then the zip too. A COG's is read back. */
TEST(a_kit_or_a_cog_that_runs_out_of_room_leaves_no_output) {
    static const char *const CASES[] = {"zip --engine blender", "tif --layout cog"};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *export =
            test_format("reliefd export hills --spacing 9 --width 260 -o a.%s", CASES[i]);
        long size = atol(shell_ok("%s >/dev/null; cat a.??? | wc -c; rm a.*", export));
        for (long limit = size - 1; limit > 200; limit /= 4)
            expect_failure(shell("prlimit --fsize=%ld %s", limit, export), 1, "File too large");
        ck_assert_str_eq(shell_ok("ls -A"), "");
    }
}

/* Starts an export, and runs `then` once it has written something. */
static CommandResult while_exporting(const char *arguments, const char *then) {
    return shell("reliefd export %s & job=$!\n"
                 "until find /proc/$job/fd -lname \"$(pwd -P)/*\" -exec test -s {} ';' -print |\n"
                 "  grep -q .; do kill -0 $job || exit; done\n"
                 "%s; wait $job",
                 arguments, then);
}

TEST(a_signal_leaves_no_output) {
    expect_failure(while_exporting(ENDLESS " -o a.png", "kill -TERM $job"), 128 + SIGTERM,
                   "interrupted; nothing was written");
    ck_assert_str_eq(shell_ok("ls -A"), "");
    expect_failure(while_exporting("hills -o a.zip --width 16385 --range 0,1", "kill -TERM $job"),
                   128 + SIGTERM, "interrupted; nothing was written");
    ck_assert_str_eq(shell_ok("ls -A"), "");
    ck_assert_int_eq(while_exporting(ENDLESS " -o a.pmtiles", "kill -KILL $job").status,
                     128 + SIGKILL);
    ck_assert_str_eq(shell_ok("ls"), "");
}

/* Its rows lie so far apart that each needs its own drainage: many minutes of work. */
#define LONG_PICTURE "bbox=70,-60,75,60&width=320&height=13000&detail=full"

TEST(an_export_that_is_gathered_in_memory_stops_too) {
    Daemon daemon = daemon_start("--threads 1 --export-jobs 1");
    int socket = http_connect(&daemon);
    http_send_get(socket, "/export/continents/terrarium.webp?" LONG_PICTURE);
    const char *progress = test_format(
        "curl -s '%s/export/continents/terrarium.webp?" LONG_PICTURE "&progress=true'", daemon.url);
    shell_ok("until %s | grep -q running; do sleep 0.01; done", progress);
    close(socket);
    /* This one can only run once the first has stopped. */
    http_get_ok(&daemon, "/export/hills/height.r16?tiles=0/0/0");
    daemon_stop(&daemon);
}

TEST(nothing_is_overwritten_without_force) {
    shell_ok("echo old >a.png; echo old >b.png.json; mkfifo pipe.png");
    expect_failure(shell("reliefd export " ENDLESS " -o a.png --range fit"), 1,
                   "a.png exists; --force");
    expect_failure(shell("reliefd export " ENDLESS " -o b.png"), 1, "b.png.json exists");
    expect_failure(shell("reliefd export " ENDLESS " -o pipe.png --force"), 1, "not a plain file");
    expect_failure(shell("reliefd export " ENDLESS " -o none/a.png --range fit"), 1,
                   "No such file");
    expect_failure(shell("reliefd export " ENDLESS " -o a.png/"), 1, "Not a directory");
    ck_assert_str_eq(shell_ok("cat a.png b.png.json"), "old\nold\n");
    shell_ok("reliefd export " SMALL " -o a.png --force && reliefd export " SMALL
             " -o c.png && cmp a.png c.png");
}

TEST(bad_flags_name_their_cause) {
    static const char *const CASES[][2] = {
        {"hills --tiles 0/0/0", "-o FILE"},
        {"-o a.png --tiles 0/0/0", "needs a world"},
        {"hills peaks -o a.png", "unexpected argument \"peaks\""},
        {"hills -o - --tiles 0/0/0", "name of a file"},
        {"hills -o a.pmtile --tiles 0/0/0", "did you mean \"pmtiles\""},
        {"hills -o a.curl --tiles 0/0/0", "only a daemon"},
        {"hills -o a.png --tiles 0/0/0 --sede 1", "did you mean \"seed\""},
        {"hills -o a.png --tiles 0/0/0 --threads 0", "threads=0"},
        {"hills -o a.glb --tiles 0/0/0 --layer relief", "no format \"glb\""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_failure(shell("reliefd export %s", CASES[i][0]), 2, CASES[i][1]);
    expect_failure(shell("reliefd export hill -o a.png --tiles 0/0/0"), 1,
                   "did you mean \"hills\"");
    expect_failure(shell("reliefd export none.json -o a.png --tiles 0/0/0"), 1, "none.json");
    ck_assert_str_eq(shell_ok("ls -A"), "");

    shell_ok("mkdir worlds; echo '{\"format\": 1, \"height\": 1}' >worlds/flat.json");
    shell_ok("reliefd export flat --worlds worlds -o A.RAW --bbox -10,-10,-5,-5 --width 3 --height "
             "2 --range 0,1");
    expect_same_bytes(read_output("A.RAW"), (Bytes){memset(test_memory(12, 1), 0xff, 12), 12},
                      "A.RAW");
}

TEST(only_a_terminal_gets_a_progress_bar) {
    const char *export = "reliefd export " SMALL " --zoom 3-4 --size 32 -o a.tar --force";
    const char *shown = shell_ok("script -qec '%s' /dev/null </dev/null", export);
    EXPECT_CONTAINS(shown, "exporting [######                        ]  20%");
    EXPECT_CONTAINS(shown, "s left");
    ck_assert_ptr_null(strchr(shell_ok("%s", export), '\r'));

    shown = shell_ok("script -qec 'reliefd export hills -o a.zip --width 33' /dev/null </dev/null");
    static const char *const STAGES[] = {"fitting the range [", "exporting [", "packing ["};
    for (size_t i = 0; i < COUNT_OF(STAGES); i++)
        EXPECT((shown = strstr(shown, STAGES[i])), "a kit's bar lacks %s", STAGES[i]);
}

TEST(bad_requests_name_their_cause) {
    static const struct {
        const char *target;
        int status;
        const char *part;
    } CASES[] = {
        {"height.png?zoom=3", 400, "exactly one of bbox"},
        {"height.png?tiles=0/0/0&bbox=0,0,1,1", 400, "exactly one of bbox"},
        {"height.png?bbx=0,0,1,1&zoom=3", 400, "did you mean \"bbox\""},
        {"height.png?bbox=0,0,1,1", 400, "needs a resolution"},
        {"height.png?bbox=0,0,1&zoom=3", 400, "4 numbers"},
        {"height.png?bbox=0,1,1,0&zoom=3", 400, "south below north"},
        {"height.png?bbox=1,0,1,1&zoom=3", 400, "no width"},
        {"height.png?bbox=180,0,-180,1&zoom=3", 400, "no width"},
        {"height.png?bbox=-300,0,300,1&zoom=3", 400, "wider than the world"},
        {"height.png?bbox=0,86,1,90&zoom=3", 400, "ends at latitude 85.05"},
        {"height.png?bbox=0,0,5000,5000&zoom=3", 400, "extent takes metres"},
        {"height.png?extent=0,0,1,1e300&zoom=3", 400, "extent=0,0,1,1e300"},
        {"height.png?tiles=3/0/8", 400, "rows 0 to 7"},
        {"height.png?tiles=3/0/2-1", 400, "Y0 comes first"},
        {"height.png?tiles=3/0-99999999999999999999/0", 400, "rows 0 to 7"},
        {"height.png?tiles=25/0/0", 400, "zoom from 0 to 24"},
        {"height.png?tiles=3/0/0/", 400, "Z/X0-X1/Y0-Y1"},
        {"height.png?tiles=0/0/0&zoom=1-2", 400, "has one zoom"},
        {"height.png?tiles=0/0/0&zoom=1&width=64", 400, "not both"},
        {"height.png?tiles=9/0/0&width=1&grid=vertex", 400, "from 2"},
        {"height.png?tiles=0/0/0&width=1&buffer=16", 400, "spacing must be"},
        {"height.png?extent=0,0,1e-9,1&width=1000", 400, "spacing must be"},
        {"height.png?tiles=0/0/0&shard=4/4", 400, "from 0 to N-1"},
        {"height.png?tiles=0/0/0&shard=0/257", 400, "a row for each"},
        {"mesh.glb?tiles=0/0/0&shard=0/2", 400, "takes png"},
        {"height.tar?bbox=0,0,1,1", 400, "needs zoom"},
        {"height.tar?tiles=0/0/0&zoom=3-2", 400, "LOW-HIGH"},
        {"height.tar?tiles=0/0/0&width=64", 400, "unknown parameter \"width\""},
        {"height.pmtiles?tiles=0/0/0&shard=1/2", 400, "cannot be empty"},
        {"height.curl?tiles=0/0/0&range=fit", 400, "range=fit"},
        {"height.tar?tiles=0/0/0&format=glb", 404, "no format \"glb\""},
        {"height.zip?tiles=0/0/0", 404, "ask for kit.zip"},
        {"height.7z?tiles=0/0/0", 404, "no export as \"7z\""},
        {"height.%2F?tiles=0/0/0", 404, "ask for a tar"},
        {"heigth.tif?tiles=0/0/0", 404, "did you mean \"height\""},
        {"height.tif?tiles=0/0/0&width=1001&height=1000", 413,
         "1001 x 1000 = 1001000 samples; the limit is 1000000"},
        {"height.tif?tiles=0/0/0&zoom=24", 413, "4294967296 x 4294967296"},
        {"height.r16?tiles=0/0/0&zoom=8&shard=0/60000&range=fit", 413, "65536 x 65536"},
        {"height.f32?tiles=0/0/0&width=600", 413, "1440000 bytes; the limit is 1048576"},
        {"height.tar?tiles=1/0-1/0-1&format=f32", 413, "1050624 bytes; the limit is 1048576"},
        {"height.mbtiles?tiles=2/0-3/0-1&format=f32", 413, "2097152 bytes; the limit is 1048576"},
        {"height.tar?tiles=0/0/0&zoom=0-3", 413, "85 tiles; the limit is 84"},
        {"relief.webp?tiles=0/0/0&width=2050", 413, "the limit for webp"},
        {"items.geojson?tiles=10/0/512&zoom=14&size=32", 413, "places for items"},
        {"mesh.glb?tiles=0/0/0&width=1025", 413, "cells"},
    };
    Daemon daemon = daemon_start("--export-max-samples 1000000 --export-max-tiles 84 --spool-mb 1");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_http_error(http_get(&daemon, "/export/hills/%s", CASES[i].target), CASES[i].status,
                          CASES[i].part);
    ck_assert_double_eq(daemon_metric(&daemon, "reliefd_queue_wait_seconds_count"), 0);
    http_get_ok(&daemon, "/export/%s/height.png?tiles=0/0/0&width=1000", inline_world("1"));
    daemon_stop(&daemon);
}

#define ENDLESS_TARGET "/export/hills/height.tif?tiles=0/0/0&zoom=11"
#define NO_LIMITS "--export-max-samples 1000000000000 --queue-timeout 1000"

static void await_spool_files(const Daemon *daemon, int count) {
    shell_ok("until [ $(ls -l /proc/%d/fd 2>&1 | grep -c '%s/spool/') = %d ]; do sleep 0.005; done",
             daemon->pid, test_folder(), count);
}

static Daemon start_with_spool(const char *flags) {
    shell_ok("mkdir spool");
    return daemon_start(
        test_format("--spool-keep 0 --spool-dir %s/spool %s", test_folder(), flags));
}

TEST(an_export_lets_tiles_pass_and_stops_when_its_client_leaves) {
    Daemon daemon = start_with_spool("--threads 1 --export-jobs 1 --shutdown-timeout 0 " NO_LIMITS);
    int socket = http_connect(&daemon);
    http_send_get(socket, ENDLESS_TARGET);
    await_spool_files(&daemon, 1);
    ck_assert_str_eq(shell_ok("ls -A spool"), "");
    http_get_ok(&daemon, "/tiles/hills/terrarium/1/1/1.png");
    close(socket);
    await_spool_files(&daemon, 0);
    http_get_ok(&daemon, "/export/hills/height.tif?tiles=0/0/0");

    await_spool_files(&daemon, 0);
    socket = http_connect(&daemon);
    http_send_get(socket, ENDLESS_TARGET);
    await_spool_files(&daemon, 1);
    daemon_stop(&daemon);
    ck_assert_int_ne(http_receive(socket, true).status, 200);
}

TEST(the_spool_counts_a_reply_until_it_is_sent) {
    Daemon daemon = start_with_spool("--spool-mb 40");
    const char *flat = inline_world("1");
    /* 36 MB, which is more than the sockets hold for a client that does not read. */
    int socket = http_connect(&daemon);
    http_send_get(socket, test_format("/export/%s/height.f32?tiles=0/0/0&width=3000", flat));
    ck_assert_int_eq(recv(socket, (char[1]){0}, 1, MSG_PEEK), 1);
    const char *more = test_format("/export/%s/height.tar?tiles=3/0-7/0-3&format=f32", flat);
    expect_http_error(http_get(&daemon, "%s", more), 503, "other exports fill");
    close(socket);
    await_spool_files(&daemon, 0);
    http_get_ok(&daemon, "%s", more);
    daemon_stop(&daemon);
}

TEST(a_failed_export_is_an_http_error) {
    Daemon daemon = start_with_spool("--spool-mb 1");
    expect_http_error(http_get(&daemon, "/export/hills/height.mbtiles?tiles=2/0-3/0-3&format=tif"),
                      413, "the limit is 1048576 (spool_mb)");
    struct rlimit small = {50000, 50000};
    ck_assert_int_eq(prlimit(daemon.pid, RLIMIT_FSIZE, &small, NULL), 0);
    expect_failure(
        shell("curl -sS --fail -o a.tif '%s/export/hills/height.tif?tiles=0/0/0'", daemon.url), 22,
        "500");
    EXPECT_CONTAINS(daemon_log(&daemon), "File too large");
    shell_ok("test ! -e a.tif && rmdir spool");
    expect_http_error(http_get(&daemon, "/export/hills/height.png?tiles=0/0/0"), 500, "spool_dir");
    daemon_stop(&daemon);
}
