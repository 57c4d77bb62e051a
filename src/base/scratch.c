/* Memory is cut from a few large chunks, each used up before the next. So what a thread keeps is
 * about the most that it has needed at once, whatever mix of jobs it has run. */
#include "base/scratch.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#endif

enum { MAX_TAKEN = 512, ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

/* What is kept between jobs holds the costliest tile of a planet. */
static const size_t LEAST_CHUNK = 4 * MEGABYTE, KEPT_BYTES = 64 * MEGABYTE;

/* Where the free memory starts. */
typedef struct {
    size_t chunk, used;
} Top;

typedef struct {
    struct {
        char *memory;
        size_t capacity;
    } chunks[MAX_TAKEN + 1];
    Top tops[MAX_TAKEN + 1]; /* at each depth */
    size_t depth, bytes;
} Stack;

static _Thread_local Stack stack;
static pthread_key_t thread_exit_key;
static pthread_once_t thread_exit_once = PTHREAD_ONCE_INIT;

static void free_chunk(Stack *owner, size_t index) {
    free(owner->chunks[index].memory);
    owner->bytes -= owner->chunks[index].capacity;
    owner->chunks[index].memory = NULL;
    owner->chunks[index].capacity = 0;
}

static void free_chunks(void *owner) {
    for (size_t i = 0; i <= MAX_TAKEN; i++)
        free_chunk(owner, i);
}

static void create_thread_exit_key(void) {
    pthread_key_create(&thread_exit_key, free_chunks);
}

/* The chunk must be unused. */
static bool grow_chunk(size_t index, size_t bytes) {
    pthread_once(&thread_exit_once, create_thread_exit_key);
    pthread_setspecific(thread_exit_key, &stack);
    free_chunk(&stack, index);
    size_t capacity = (MAX(bytes, LEAST_CHUNK) + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (!(stack.chunks[index].memory = aligned_alloc(HUGE_PAGE, capacity)))
        return false;
    /* A tile sweeps dozens of rasters, which in small pages overflow the processor's page cache. */
    madvise(stack.chunks[index].memory, capacity, MADV_HUGEPAGE);
    ASAN_POISON_MEMORY_REGION(stack.chunks[index].memory, capacity);
    stack.chunks[index].capacity = capacity;
    stack.bytes += capacity;
    return true;
}

ScratchMark scratch_mark(void) {
    return stack.depth;
}

void *scratch_take(size_t count, size_t size, Error *error) {
    size_t bytes;
    bool possible = !__builtin_mul_overflow(count, size, &bytes) && bytes < SIZE_MAX / 2 &&
                    stack.depth < MAX_TAKEN;
    bytes += SCRATCH_SLACK;
    /* At least a byte is left between neighbours, where AddressSanitizer sees an overrun. */
    size_t room = (bytes / ALIGNMENT + 1) * ALIGNMENT;
    Top top = stack.tops[stack.depth];
    if (top.used > 0 && stack.chunks[top.chunk].capacity - top.used < room)
        top = (Top){top.chunk + 1, 0};
    if (!possible || (stack.chunks[top.chunk].capacity < room && !grow_chunk(top.chunk, room))) {
        error_set(error, ERROR_SYSTEM, "out of memory");
        return NULL;
    }
    char *memory = stack.chunks[top.chunk].memory + top.used;
    ASAN_POISON_MEMORY_REGION(memory, room);
    ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
    stack.tops[++stack.depth] = (Top){top.chunk, top.used + room};
    return memory;
}

void scratch_release(ScratchMark mark) {
    stack.depth = mark;
    /* The last chunks go first, so that a job a little over the limit makes only those again. */
    for (size_t i = MAX_TAKEN + 1; mark == 0 && stack.bytes > KEPT_BYTES;)
        free_chunk(&stack, --i);
}
