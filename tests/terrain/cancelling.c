/* Work that is stopped at any moment leaks nothing, which the sanitizers see, and spoils no later
 * result. */
#include "base/budget.h"
#include "base/scratch.h"
#include "support/recipe_author.h"
#include "terrain/node_types.h"
#include "terrain/prepared.h"

#include <pthread.h>
#include <time.h>

enum { SIZE = 64 };

typedef struct {
    FeatureSink sink;
    const World *world;
    Grid grid;
    Budget budget;
    Error error;
    bool ok;
    uint64_t hash; /* of the heights, the water and the features */
} Attempt;

static bool hash_feature(FeatureSink *sink, const Feature *feature, Error *error) {
    (void)error;
    Attempt *attempt = (Attempt *)sink;
    attempt->hash = hash_combine(attempt->hash, hash_bytes(feature->paths->vertices,
                                                           feature->paths->count * sizeof(Vertex)));
    return true;
}

static void *render(void *argument) {
    Attempt *attempt = argument;
    const Grid *grid = &attempt->grid;
    float values[2][SIZE * SIZE] = {0};
    Samples samples = samples_on_grid(*grid);
    samples.channels[CHANNEL_WATER] = values[1];
    Sampling sampling = {1, metres_from_units(grid->step_x), &attempt->error};
    Position last = grid_position(grid, SIZE, SIZE);
    Extent extent = {metres_east(grid->origin.x), metres_north(last.y), metres_east(last.x),
                     metres_north(grid->origin.y)};
    budget_enter(&attempt->budget);
    attempt->ok = world_sample(attempt->world, &sampling, &samples, values[0]);
    attempt->hash = hash_bytes(values, sizeof values);
    for (FeatureKind kind = FEATURES_CELLS; attempt->ok && kind <= FEATURES_RIVERS; kind++)
        attempt->ok = world_features(attempt->world, &sampling, kind, &extent, &attempt->sink);
    budget_leave();
    EXPECT(scratch_mark() == 0, "scratch memory was left taken");
    return NULL;
}

static Attempt attempt_at(const World *world, Grid grid) {
    return (Attempt){{hash_feature}, world, .grid = grid};
}

static void forget_prepared(void) {
    prepared_set_limit(0);
    EXPECT(prepared_stats().entries == 0, "a preparation is still held");
    prepared_set_limit(PREPARED_DEFAULT_LIMIT);
}

static double thread_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* Cancels at a random share of the time that the work takes, beside another job or alone. True if
 * that was in time to stop it. */
static bool cancel_once(Author *author, const Attempt *whole, double seconds, bool has_company) {
    forget_prepared();
    Attempt first = attempt_at(whole->world, whole->grid), second = first;
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, render, &first);
    if (has_company)
        pthread_create(&threads[1], NULL, render, &second);
    double delay = random_between(&author->random, 0, seconds);
    nanosleep(&(struct timespec){(time_t)delay, (long)(fmod(delay, 1) * 1e9)}, NULL);
    budget_cancel(&first.budget);
    pthread_join(threads[0], NULL);
    if (has_company)
        pthread_join(threads[1], NULL);
    else
        render(&second);
    const char *recipe = (const char *)whole->world->source.data;
    EXPECT(first.ok ? first.hash == whole->hash : first.error.kind == ERROR_CANCELLED,
           "%s in %.900s", first.error.message, recipe);
    EXPECT(second.ok && second.hash == whole->hash, "the other job got \"%s\" in %.900s",
           second.error.message, recipe);
    return !first.ok;
}

TEST(cancelling_at_a_random_moment_spoils_no_other_tile) {
    int stopped = 0;
    for (size_t t = 0; t < NODE_TYPE_COUNT; t++) {
        const char *type = NODE_TYPES[t]->name;
        Author author = {.random = hash_text(type)};
        for (int i = 0; i < (author_knows(type) ? 4 : 1); i++) {
            int zoom = 7 + author_below(&author, 5);
            author_move(&author, zoom);
            author.sphere = i % 2;
            World *world = author_write(&author, type);
            TileAddress tile = test_tile_at(position_from_metres(author.x, author.y), zoom);
            Attempt whole = attempt_at(world, grid_of_tile(tile, SIZE, GRID_CENTER));
            double start = thread_seconds();
            render(&whole);
            double seconds = thread_seconds() - start;
            EXPECT_OK(whole.ok, whole.error);
            stopped += cancel_once(&author, &whole, seconds, false);
            stopped += cancel_once(&author, &whole, seconds, true);
            world_release(world);
        }
    }
    EXPECT(stopped > 0, "nothing was stopped");
}

/* Each would take seconds or minutes. A limit that is passed within a node shows that the node
 * itself checks the budget. */
TEST(the_cpu_limit_stops_every_kind_of_long_work) {
    const char *const SLOW[] = {
        "{'type': 'erosion', 'input': 500}",
        "{'type': 'erosion', 'size': 6e5, 'cells': 16, 'input': 500}",
        "{'type': 'islands', 'cells': 1000000}",
        "{'type': 'islands', 'cells': 20000, 'blobs': [{'count': 5000, 'decrement': 1}]}",
    };
    for (size_t i = 0; i < COUNT_OF(SLOW); i++) {
        Error error;
        Budget budget = {.cpu_limit = 0.05, .advice = "ask for less"};
        Samples samples =
            samples_on_grid(grid_of_tile((TileAddress){8, 128, 128}, 256, GRID_CENTER));
        float *heights = test_memory(samples.count, sizeof *heights);
        const World *world = test_world(SLOW[i]);
        budget_enter(&budget);
        EXPECT(!world_sample(world, &(Sampling){1, 0, &error}, &samples, heights),
               "%s ran to its end", SLOW[i]);
        budget_leave();
        ck_assert_int_eq(error.kind, ERROR_TOO_LARGE);
        ck_assert_str_eq(error.message,
                         "this needs more than the limit of 0.05 CPU s; ask for less");
        EXPECT(prepared_stats().entries == (i > 0), "%s was prepared in spite of the limit",
               SLOW[i]);
    }
}

TEST(a_warp_does_not_hide_a_sparse_grid_from_erosion) {
    const World *world =
        test_world("{'type': 'warp', 'x': {'type': 'perlin', 'scale': 1}, 'y': 0, 'input': "
                   "{'type': 'erosion', 'size': 6e5, 'cells': 16, 'input': 500}}");
    Error error;
    Samples samples = samples_on_grid(grid_of_tile((TileAddress){8, 128, 128}, 1024, GRID_CENTER));
    EXPECT(!world_sample(world, &(Sampling){1, 0, &error}, &samples,
                         test_memory(samples.count, sizeof(float))),
           "it was sampled");
    EXPECT_CONTAINS(error.message, "at most 320 samples wide");
}
