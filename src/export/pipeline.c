/* Threads take the next piece to make, and put it in a ring of slots. No thread is set aside for
 * writing: whichever finds the next piece ready writes it, while the others go on making more. A
 * full ring stops the makers, which bounds the memory. */
#include "export/pipeline.h"

#include "base/budget.h"
#include "base/resources.h"
#include "base/scratch.h"
#include "terrain/prepared.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct {
    Piece piece; /* its maker's until it is ready, and then the writing thread's */
    bool ready;
} PieceSlot;

typedef struct {
    const PieceSource *source;
    Writer *writer;
    size_t slot_count;
    Budget *budget; /* the caller's; may be NULL */

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t has_room;
    PieceSlot *slots; /* piece i uses slot i % slot_count */
    uint64_t started, written;
    bool writing, failed;
    Error *error; /* the first */
} Pipeline;

bool control_checkpoint(Control *control, Error *error) {
    return (!control->checkpoint || control->checkpoint(control, error)) && budget_check(error);
}

void control_report(Control *control, const char *stage, uint64_t done, uint64_t total) {
    control->stage = stage;
    if (control->progress)
        control->progress(control, done, total);
}

static void fail(Pipeline *pipeline, const Error *error) {
    if (!pipeline->failed)
        *pipeline->error = *error;
    pipeline->failed = true;
    pthread_cond_broadcast(&pipeline->has_room);
}

static bool make_piece(const PieceSource *source, uint64_t index, Piece *piece, Error *error) {
    ScratchMark mark = scratch_mark();
    uint64_t builds = prepared_build_count();
    piece->bytes.size = 0;
    bool ok = control_checkpoint(source->control, error) &&
              source->make(source, index, piece, error) && buffer_ok(&piece->bytes, error);
    scratch_release(mark);
    if (prepared_build_count() != builds)
        resources_return_freed_memory();
    return ok;
}

/* Called with the lock held, which it gives up while it writes. */
static void write_ready_pieces(Pipeline *pipeline, Error *error) {
    Writer *writer = pipeline->writer;
    Control *control = pipeline->source->control;
    pipeline->writing = true;
    while (!pipeline->failed && pipeline->slots[pipeline->written % pipeline->slot_count].ready) {
        PieceSlot *slot = &pipeline->slots[pipeline->written % pipeline->slot_count];
        uint64_t done = pipeline->written + 1;
        pthread_mutex_unlock(&pipeline->lock);
        bool ok = !writer || writer->add(writer, &slot->piece, error);
        if (ok && control->progress)
            control->progress(control, done, pipeline->source->count);
        pthread_mutex_lock(&pipeline->lock);
        slot->ready = false;
        pipeline->written = done;
        pthread_cond_broadcast(&pipeline->has_room);
        if (!ok)
            fail(pipeline, error);
    }
    pipeline->writing = false;
}

static void *work(void *argument) {
    Pipeline *pipeline = argument;
    Error error = {0};
    budget_enter(pipeline->budget);
    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->failed && pipeline->started < pipeline->source->count) {
        if (pipeline->started - pipeline->written == pipeline->slot_count) {
            pthread_cond_wait(&pipeline->has_room, &pipeline->lock);
            continue;
        }
        uint64_t index = pipeline->started++;
        PieceSlot *slot = &pipeline->slots[index % pipeline->slot_count];
        pthread_mutex_unlock(&pipeline->lock);
        bool ok = make_piece(pipeline->source, index, &slot->piece, &error);
        pthread_mutex_lock(&pipeline->lock);
        slot->ready = ok;
        if (!ok)
            fail(pipeline, &error);
        else if (!pipeline->writing)
            write_ready_pieces(pipeline, &error);
    }
    pthread_mutex_unlock(&pipeline->lock);
    budget_leave();
    return NULL;
}

bool pipeline_run(const PieceSource *source, Writer *writer, Error *error) {
    size_t threads = CLAMP(source->count, 1, source->control->threads);
    Pipeline pipeline = {.source = source,
                         .writer = writer,
                         .slot_count = threads == 1 ? 1 : threads * source->ahead,
                         .budget = budget_current(),
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .has_room = PTHREAD_COND_INITIALIZER,
                         .error = error};
    pthread_t *helpers = allocate(threads, sizeof *helpers, error);
    if (!helpers || !(pipeline.slots = allocate(pipeline.slot_count, sizeof(PieceSlot), error))) {
        free(helpers);
        return false;
    }
    /* Where a thread cannot be had, the others do its share. */
    size_t running = 0;
    while (running + 1 < threads && pthread_create(&helpers[running], NULL, work, &pipeline) == 0)
        running++;
    work(&pipeline);
    while (running > 0)
        pthread_join(helpers[--running], NULL);

    for (size_t i = 0; i < pipeline.slot_count; i++)
        buffer_free(&pipeline.slots[i].piece.bytes);
    free(pipeline.slots);
    free(helpers);
    if (threads > 1)
        resources_return_freed_memory();
    pthread_cond_destroy(&pipeline.has_room);
    pthread_mutex_destroy(&pipeline.lock);
    return !pipeline.failed;
}

bool pipeline_write(const PieceSource *source, Writer *writer, Error *error) {
    bool ok = writer && pipeline_run(source, writer, error) && writer_finish(writer, error);
    writer_destroy(writer);
    return ok;
}
