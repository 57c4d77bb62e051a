#include "cli/progress.h"

#include "base/clock.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double SECONDS_BETWEEN_DRAWS = 0.1;

Progress progress_start(void) {
    return (Progress){.enabled = isatty(STDERR_FILENO), .last_updated = clock_seconds()};
}

/* A line that wrapped could not be drawn over. */
static int usable_columns(void) {
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col - 1 : 79;
}

void progress_update(Progress *progress, const char *stage, uint64_t done, uint64_t skipped,
                     uint64_t total) {
    static const char FULL[] = "##############################";
    if (!progress->enabled)
        return;
    if (stage != progress->stage) {
        progress->stage = stage;
        progress->started = progress->last_updated;
        progress->last_drawn = 0;
    }
    double now = progress->last_updated = clock_seconds();
    if (now - progress->last_drawn < SECONDS_BETWEEN_DRAWS)
        return;
    progress->last_drawn = now;
    progress->shown = true;

    double share = (double)done / (double)total;
    int width = sizeof FULL - 1;
    char line[128];
    int length = snprintf(line, sizeof line, "%s [%-*.*s] %3d%%", stage, width,
                          (int)(share * width), FULL, (int)(share * 100));
    if (done > skipped) {
        double left = (now - progress->started) / (double)(done - skipped) * (double)(total - done);
        snprintf(line + length, sizeof line - (size_t)length, "  %s left",
                 amount_of_time(left).text);
    }
    fprintf(stderr, "\r%.*s\033[K", usable_columns(), line);
}

void progress_clear(Progress *progress) {
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}

Amount amount_of_bytes(uint64_t bytes) {
    static const char *const UNITS[] = {"bytes", "kB", "MB", "GB", "TB", "PB", "EB"};
    double value = (double)bytes;
    size_t unit = 0;
    for (; value >= 999.5 && unit + 1 < COUNT_OF(UNITS); unit++)
        value /= 1000;
    Amount amount;
    snprintf(amount.text, sizeof amount.text, "%.3g %s", value, UNITS[unit]);
    return amount;
}

Amount amount_of_time(double seconds) {
    Amount amount;
    long whole = (long)MIN(seconds, 1e15);
    if (whole < 60)
        snprintf(amount.text, sizeof amount.text, "%.*f s", whole < 10, seconds);
    else if (whole < 3600)
        snprintf(amount.text, sizeof amount.text, "%ld min %ld s", whole / 60, whole % 60);
    else
        snprintf(amount.text, sizeof amount.text, "%ld h %ld min", whole / 3600, whole / 60 % 60);
    return amount;
}
