/* `reliefd export`. Its own flags are read here, and the rest are the daemon's export parameters.
 */
#include "base/budget.h"
#include "base/clock.h"
#include "base/log.h"
#include "base/resources.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/world_operand.h"
#include "export/file.h"
#include "export/folder.h"
#include "export/site/site.h"
#include "terrain/prepared.h"
#include "tiles/catalog.h"

#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const char HELP[] =
    "usage: reliefd export WORLD|RECIPE.json -o FILE AREA RESOLUTION [FLAGS]\n"
    "       reliefd export WORLD|RECIPE.json -o KIT.zip [--engine E] [AREA RESOLUTION] [FLAGS]\n"
    "       reliefd export WORLD|RECIPE.json -o FOLDER/ --site [AREA] [--zoom Z] [FLAGS]\n\n"
    "Writes a region as one file (png, tif, r16, f32, webp, glb, obj, geojson), a pyramid of\n"
    "tiles (tar, pmtiles, mbtiles, or FOLDER/, which resumes), a kit for a game engine, or a\n"
    "static web site. It needs no daemon.\n\n"
    "The area is one of:\n"
    "  --center LON,LAT         degrees; it needs --spacing and --width\n"
    "  --bbox W,S,E,N           degrees; west > east crosses the antimeridian\n"
    "  --extent W,S,E,N         world metres (EPSG:3857)\n"
    "  --tiles Z/X0-X1/Y0-Y1    whole tiles, at that zoom unless told otherwise\n"
    "The resolution is one of:\n"
    "  --zoom Z, --zoom A-B     the samples of that zoom's tiles; a pyramid takes several\n"
    "  --spacing M              metres between samples; on a sphere, ground metres\n"
    "  --width N, --height N    samples in a region; with one alone, cells are square\n"
    "Flags:\n"
    "  --layer L                height, relief, imagery, cover, mesh, contours or any other\n"
    "                           layer; the default suits FILE\n"
    "  --engine E               of a kit: unreal, unity, godot or blender\n"
    "  --shift EAST,SOUTH       the neighbour of the region round --center, in whole regions\n"
    "  --crs EPSG:4326          a grid of longitude and latitude\n"
    "  --layout cog             a Cloud Optimized GeoTIFF, with overviews\n"
    "  --format EXT             of the tiles in a pyramid\n"
    "  --range LOW,HIGH|fit     the metres that 16-bit heights span\n"
    "  --seed S, --grid vertex, --size N and every other tile parameter\n"
    "  --shard I/N              part I of N, counting from 0\n"
    "  --dry-run                print the count and an estimated size, and write nothing\n"
    "  --force                  replace what exists\n"
    "  --threads N              the default is every core\n"
    "  --prepared-mb N          memory for what the world prepares, such as drainage\n"
    "  --worlds DIR             look for WORLD there too, as RELIEFD_WORLDS does";

extern const EmbeddedFile viewer_files[];

enum { MAX_THREADS = 1024 };

typedef struct {
    Control control;
    Progress progress;
    FolderCounts counts;
    const char *path;
    bool force, is_site;
    Plan plan; /* unless it is a site */
    WebSite site;
} ExportCommand;

static atomic_int stop_signal;
static Budget budget; /* it has no limit; it holds what is prepared, and a signal cancels it */

static void note_signal(int number) {
    stop_signal = number;
    budget_cancel(&budget);
}

/* The first signal lets the export clean up after itself, and a second does not wait. */
static void catch_signals(void) {
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESETHAND | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        struct sigaction before;
        if (sigaction(SIGNALS[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(SIGNALS[i], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN);
}

static bool is_tile_folder(const ExportCommand *command) {
    return !command->is_site && strcmp(command->plan.extension, AS_FOLDER) == 0;
}

static void show_progress(Control *control, uint64_t done, uint64_t total) {
    ExportCommand *command = (ExportCommand *)control;
    progress_update(&command->progress, control->stage, done, command->counts.kept, total);
}

/* In lower case, in `text`. A name with none, and a folder that exists, give AS_FOLDER. */
static const char *extension_of(const char *path, char text[static NAME_MAX]) {
    const char *dot = strrchr(text_base_name(path), '.');
    struct stat status;
    if (!dot || (stat(path, &status) == 0 && S_ISDIR(status.st_mode)))
        return AS_FOLDER;
    if (strcasecmp(dot, ".tiff") == 0)
        return "tif";
    if (strcasecmp(dot, ".raw") == 0) /* the only name that Unity lists */
        return "r16";
    snprintf(text, NAME_MAX, "%s", dot + 1);
    for (char *letter = text; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return text;
}

static void print_content(const ExportCommand *command) {
    const Plan *plan = &command->plan;
    if (command->is_site) {
        const TilePyramid *pyramid = &command->site.picture.pyramid;
        double bounds[4];
        area_bounds(pyramid->area, bounds);
        printf("%s: a site of %.5g,%.5g,%.5g,%.5g at zooms 0-%d, 2 x %" PRIu64 " tiles",
               command->path, bounds[0], bounds[1], bounds[2], bounds[3], pyramid->max_zoom,
               pyramid_count(pyramid));
    } else if (plan->container) {
        Share tiles = plan_tiles(plan);
        uint64_t count = tiles.end - tiles.first;
        printf("%s: %" PRIu64 " tile%s", command->path, count, count == 1 ? "" : "s");
    } else {
        Grid window = plan_window(plan);
        double spacing[2];
        region_spacing(&plan->region, spacing);
        printf("%s: %d x %d samples, %.6g %s apart", command->path, window.columns, window.rows,
               MAX(spacing[0], spacing[1]), plan->region.geographic ? "degrees" : "m");
    }
}

/* The range hardly changes the size, so it is not fitted. */
static bool dry_run(ExportCommand *command, Error *error) {
    uint64_t bytes;
    bool ok = command->is_site ? site_estimate(&command->site, &command->control, &bytes, error)
                               : export_estimate(&command->plan, &command->control, &bytes, error);
    progress_clear(&command->progress);
    if (!ok)
        return false;
    print_content(command);
    printf(", about %s\n", amount_of_bytes(bytes).text);
    return true;
}

static bool write_site(ExportCommand *command, uint64_t *bytes, Error *error) {
    WebSite *site = &command->site;
    return site_check(site, command->path, command->force, error) &&
           (!site->choose_zoom || site_estimate(site, &command->control, bytes, error)) &&
           site_write(site, &command->control, command->path, command->force, bytes, error);
}

static bool write_export(ExportCommand *command, uint64_t *bytes, Error *error) {
    Plan *plan = &command->plan;
    if ((!is_tile_folder(command) &&
         !export_file_check(plan, command->path, command->force, error)) ||
        !export_fit_range(plan, &command->control, error))
        return false;
    if (!is_tile_folder(command))
        return export_file(plan, &command->control, command->path, command->force, bytes, error);
    bool ok = export_folder(plan, &command->control, command->path, command->force,
                            &command->counts, error);
    *bytes = command->counts.bytes;
    return ok;
}

static bool real_run(ExportCommand *command, Error *error) {
    double started = clock_seconds();
    uint64_t bytes = 0;
    catch_signals();
    bool ok = (command->is_site ? write_site : write_export)(command, &bytes, error);
    progress_clear(&command->progress);
    warnings_print(&command->plan.warnings, NULL);
    if (!ok && stop_signal)
        return FAIL(error, ERROR_CANCELLED, "interrupted; %s",
                    is_tile_folder(command) ? "run it again to resume" : "nothing was written");
    if (!ok)
        return false;
    print_content(command);
    if (command->counts.kept)
        printf(" (%" PRIu64 " were there already)", (uint64_t)command->counts.kept);
    if (!command->is_site && plan_uses_range(&command->plan))
        printf(", range %.9g to %.9g m", command->plan.options.range[0],
               command->plan.options.range[1]);
    printf(", %s in %s\n", amount_of_bytes(bytes).text,
           amount_of_time(clock_seconds() - started).text);
    return true;
}

static bool check_operands(int count, char **operands, const char *path, Error *error) {
    if (error->kind != ERROR_NONE)
        return false;
    if (count > 1)
        return FAIL(error, ERROR_INVALID, "unexpected argument \"%.100s\"; see --help",
                    operands[1]);
    if (count == 0 || !path || !*path)
        return FAIL(error, ERROR_INVALID, "export needs a world or a recipe, and -o FILE");
    return (strcmp(path, "-") != 0 && strcmp(path, "/dev/stdout") != 0) ||
           FAIL(error, ERROR_INVALID, "-o needs the name of a file, whose extension is its format");
}

/* An export has only one seed, so it needs less than a daemon does. */
static void limit_prepared_memory(Params *flags, const World *world) {
    enum { USUAL_MB = 128, SPARE_MB = 32, MOST_MB = 1 << 22 };
    int64_t fallback = MAX(USUAL_MB, (int64_t)(world->seed_bytes / MEGABYTE) + SPARE_MB);
    prepared_set_limit((size_t)params_integer(flags, "prepared-mb", fallback, 0, MOST_MB) *
                       MEGABYTE);
}

int command_export(int argc, char **argv, Error *error) {
    if (arguments_ask_for_help(argc, argv)) {
        puts(HELP);
        return EXIT_SUCCESS;
    }
    Params flags = {.error = error};
    int count = arguments_parse(argc, argv, (const char *const[]){"force", "dry-run", "site", NULL},
                                &flags);
    size_t cores = resources_available(CGROUP_ROOT, CGROUP_MEMBERSHIP).threads;
    int64_t threads =
        params_integer(&flags, "threads", (int64_t)MIN(cores, MAX_THREADS), 1, MAX_THREADS);
    ExportCommand command = {.control = {(size_t)threads, .progress = show_progress},
                             .progress = progress_start(),
                             .path = params_text(&flags, "output"),
                             .force = params_switch(&flags, "force"),
                             .is_site = params_switch(&flags, "site")};
    bool dry = params_switch(&flags, "dry-run");
    if (!check_operands(count, argv, command.path, error))
        return EXIT_USAGE;
    char text[NAME_MAX];
    const char *extension = extension_of(command.path, text);
    if (strcmp(extension, AS_CURL_CONFIG) == 0) {
        error_set(error, ERROR_INVALID,
                  "only a daemon gives a curl config; -o FOLDER/ writes tiles");
        return EXIT_USAGE;
    }
    if (command.is_site && strcmp(extension, AS_FOLDER) != 0) {
        error_set(error, ERROR_INVALID, "a site is a folder; end its name with a slash");
        return EXIT_USAGE;
    }

    World *world = world_operand_open(argv[0], params_text(&flags, "worlds"), error);
    if (!world)
        return EXIT_FAILURE;
    limit_prepared_memory(&flags, world);
    /* A recipe is named as it would be in a folder of worlds. */
    char name[MAX_WORLD_NAME + 1];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text_base_name(argv[0]), "."),
             text_base_name(argv[0]));
    text_make_printable(name);
    int status = EXIT_USAGE;
    const char *layer = params_text(&flags, "layer");
    if (command.is_site ? site_read(&command.site, name, world, layer, viewer_files, &flags)
                        : plan_read(&command.plan, name, world, layer, extension, &flags)) {
        warnings_print(&world->recipe.warnings, argv[0]);
        warnings_print(&flags.warnings, NULL);
        budget_enter(&budget);
        status = (dry ? dry_run : real_run)(&command, error) ? EXIT_SUCCESS : EXIT_FAILURE;
        budget_leave();
    }
    world_release(world);
    if (status == EXIT_SUCCESS || !stop_signal)
        return status;
    /* Die of the signal, since only then does a shell stop a loop round the command. PID 1 cannot
     * be killed that way, so there `raise` returns. */
    log_line("%s", error->message);
    *error = (Error){0};
    raise(stop_signal);
    return 128 + stop_signal;
}
