/* Each thread keeps one of libdeflate's compressors for each level, since they are costly to
 * make. */
#include "formats/compression/compressor.h"

#include <pthread.h>

/* Level 10 saves another 5% for five times the work. */
static const int LEVELS[] = {[COMPRESSION_FAST] = 1, [COMPRESSION_SMALL] = 6};

static pthread_key_t keys[COUNT_OF(LEVELS)];
static pthread_once_t keys_once = PTHREAD_ONCE_INIT;

static void free_compressor(void *compressor) {
    libdeflate_free_compressor(compressor);
}

static void create_keys(void) {
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        pthread_key_create(&keys[i], free_compressor);
}

struct libdeflate_compressor *thread_compressor(Compression compression, Error *error) {
    pthread_once(&keys_once, create_keys);
    struct libdeflate_compressor *compressor = pthread_getspecific(keys[compression]);
    if (compressor)
        return compressor;
    compressor = libdeflate_alloc_compressor(LEVELS[compression]);
    if (compressor && pthread_setspecific(keys[compression], compressor) == 0)
        return compressor;
    libdeflate_free_compressor(compressor);
    error_set(error, ERROR_SYSTEM, "out of memory");
    return NULL;
}
