/* A progress bar with the time left, on standard error. One thread at a time. */
#pragma once

#include "base/common.h"

typedef struct {
    const char *stage;
    bool enabled, shown;
    double started, last_drawn, last_updated;
} Progress;

/* It stays silent unless standard error is a terminal. */
Progress progress_start(void);

/* `skipped` of those done took no time, and so say nothing about the rest. Another `stage`,
 * which is a static text, starts the bar again. */
void progress_update(Progress *progress, const char *stage, uint64_t done, uint64_t skipped,
                     uint64_t total);
void progress_clear(Progress *progress);

typedef struct {
    char text[32];
} Amount;
Amount amount_of_bytes(uint64_t bytes);
Amount amount_of_time(double seconds);
