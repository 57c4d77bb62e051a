/* What nodes build for a seed, such as a graph or the drainage: built once, shared between threads,
 * and kept for the whole process under one memory limit. Anything may be dropped at any time that
 * it is not held, so a build must be a pure function of its key.
 *
 * A job holds what it gets until it leaves its budget. What the last job held stays until another
 * needs room, so a seed that is larger than the limit is still built only once. */
#pragma once

#include "base/lru.h"
#include "terrain/node.h"

#define PREPARED_DEFAULT_LIMIT (256 * MEGABYTE)

typedef struct {
    /* Returns the new value and its size, or NULL with sampling->error set. It may get other
     * parts, provided that no part comes to need itself. Its long loops check the budget. */
    void *(*build)(const Node *node, const Sampling *sampling, uint64_t part, size_t *bytes);
    void (*destroy)(void *value);
} Preparation;

/* A held entry for this node, seed, preparation and part: read it with lru_value, and end with
 * lru_release. Waits if another thread is building it. A build sees a spacing of 0. */
LruEntry *prepared_get(const Preparation *preparation, const Node *node, const Sampling *sampling,
                       uint64_t part);

/* For parts that only save time, and that no job holds: the part as a held entry, or NULL if it is
 * not kept. Neither waits for a build. */
LruEntry *prepared_find(const Preparation *preparation, const Node *node, const Sampling *sampling,
                        uint64_t part);

/* Takes the value, even on failure, in place of any that the part had. */
LruEntry *prepared_keep(const Preparation *preparation, const Node *node, const Sampling *sampling,
                        uint64_t part, void *value, size_t bytes);

void prepared_set_limit(size_t bytes);

/* Brings what is kept within the limit at once, as far as it is not held. */
void prepared_trim(void);

LruStats prepared_stats(void);
uint64_t prepared_build_count(void);
