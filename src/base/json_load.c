/* jansson's parser ignores some failed allocations: it then drops a digit, reads past a string or
 * aborts. So, once guarded, it is never shown one. A failure jumps out of it, and all that it took
 * is freed. */
#include "base/json.h"

#include <setjmp.h>

typedef struct {
    jmp_buf escape;
    Buffer taken;  /* a pointer to each block */
    void *dropped; /* blocks that are freed at the end, each pointing to the next */
} Parse;

static _Thread_local Parse *parse;
static json_malloc_t next_malloc;
static json_free_t next_free;

static void *take(size_t size) {
    if (!parse)
        return next_malloc(size);
    void *block =
        buffer_reserve(&parse->taken, sizeof block) ? next_malloc(MAX(size, sizeof block)) : NULL;
    if (!block)
        longjmp(parse->escape, 1);
    buffer_append(&parse->taken, &block, sizeof block);
    return block;
}

static void drop(void *block) {
    if (!parse) {
        next_free(block);
        return;
    }
    *(void **)block = parse->dropped;
    parse->dropped = block;
}

void json_guard_allocations(void) {
    if (next_malloc)
        return;
    json_get_alloc_funcs(&next_malloc, &next_free);
    json_set_alloc_funcs(take, drop);
}

static bool try_load(const void *text, size_t size, size_t flags, json_t **value,
                     json_error_t *failure) {
    if (setjmp(parse->escape))
        return false;
    *value = json_loadb(text, size, flags, failure);
    return true;
}

bool json_load(const void *text, size_t size, size_t flags, json_t **value, json_error_t *failure) {
    Parse state = {0};
    *value = NULL;
    parse = &state;
    bool finished = try_load(text, size, flags, value, failure);
    parse = NULL;
    for (void *block; finished && (block = state.dropped); next_free(block))
        state.dropped = *(void **)block;
    for (size_t i = 0; !finished && i < state.taken.size / sizeof(void *); i++)
        next_free(((void **)state.taken.data)[i]);
    buffer_free(&state.taken);
    return finished;
}
