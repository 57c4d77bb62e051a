/* A breadth-first search from the start cell, in which each cell hands a slightly lower height on
 * to its neighbours. */
#include "terrain/islands/blobs.h"

#include "base/hash.h"
#include "terrain/portable_math.h"

#include <stdlib.h>

/* A blob ends at this share of the full height. */
static const double LEAST_HEIGHT = 0.01;

/* The most that a cell's random factor can be. Above 1, some cells rise, which makes ridges. */
static const double HIGHEST_FACTOR = 1.1;

struct BlobVisit {
    uint32_t cell;
    double height; /* in this blob alone */
};

bool blob_queue_create(BlobQueue *queue, uint32_t cell_count, Error *error) {
    queue->queue = allocate(cell_count, sizeof *queue->queue + sizeof *queue->visited, error);
    queue->visited = queue->queue ? (bool *)(queue->queue + cell_count) : NULL;
    return queue->queue;
}

void blob_queue_free(BlobQueue *queue) {
    free(queue->queue);
}

static double draw_factor(double sharpness, uint64_t *random) {
    return sharpness == 0
               ? 1
               : hash_to_unit(random_next(random)) * sharpness + HIGHEST_FACTOR - sharpness;
}

void blob_spread(const Blob *blob, const Voronoi *graph, BlobQueue *queue, uint64_t *random,
                 float *heights) {
    struct BlobVisit *visits = queue->queue;
    bool *visited = queue->visited;
    size_t count = 0;
    visits[count++] = (struct BlobVisit){blob->start, blob->peak};
    visited[blob->start] = true;

    double running = blob->peak;
    for (size_t taken = 0; taken < count; taken++) {
        running = (blob->kind == BLOB_SHARP ? visits[taken].height : running) * blob->decrement;
        if (running <= LEAST_HEIGHT)
            break;
        const uint32_t *starts = graph->neighbour_starts + visits[taken].cell;
        for (uint32_t i = starts[0]; i < starts[1]; i++) {
            uint32_t cell = graph->neighbours[i];
            if (!visited[cell])
                visits[count++] =
                    (struct BlobVisit){cell, running * draw_factor(blob->sharpness, random)};
            visited[cell] = true;
        }
    }

    for (size_t i = 0; i < count; i++) {
        uint32_t cell = visits[i].cell;
        heights[cell] = (float)MIN(heights[cell] + visits[i].height, 1);
        visited[cell] = false;
    }
}

double blob_most_visits(const Blob *blob, uint32_t cell_count) {
    if (blob->kind == BLOB_SHARP || blob->decrement == 1)
        return cell_count;
    /* Each cell taken lowers the height, and those still queued are the rim round them. */
    double taken = portable_log2(LEAST_HEIGHT) / portable_log2(blob->decrement);
    return MIN(cell_count, 2 * taken + 20);
}
