/* Where the bytes of cached tiles live, for the whole process. Any thread may keep and free. */
#pragma once

#include "base/buffer.h"

/* Optional, and takes no memory until tiles come. Without it, or if it fails, tiles stay in the
 * heap. Every tile must have been freed before the stop. */
void tile_memory_start(size_t cache_bytes);
void tile_memory_stop(void);

/* Moves a finished tile to where it will stay. The buffer may not grow after that, its capacity is
 * the memory that it takes, and it ends with tile_memory_free. */
void tile_memory_keep(Buffer *tile);

/* Also takes a buffer that was never kept. */
void tile_memory_free(Buffer *tile);
