#include "bench/support/report.h"

#include "bench/support/tiles.h"

void report_text(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs(test_format_list(format, arguments), stderr);
    va_end(arguments);
}

void report(const char *measure, double value, Bound bound, double target, const char *figures,
            ...) {
    static bool begun;
    if (!begun)
        report_text("| measure | value | target | result | from |\n|---|---:|---|---|---|\n");
    begun = true;
    va_list arguments;
    va_start(arguments, figures);
    bool met = bound == AT_LEAST ? value >= target : value <= target;
    report_text("| %s | %.*f | %s %g | %s | %s |\n", measure, value < 20 ? 2 : 0, value,
                bound == AT_LEAST ? "at least" : "at most", target, met ? "met" : "**missed**",
                test_format_list(figures, arguments));
    va_end(arguments);
}

void report_rounds(const char *measure, double *ratios, size_t count, Bound bound, double target,
                   const char *figures) {
    report(measure, median(ratios, count), bound, target,
           "%s; quartiles %.2f and %.2f of %zu rounds", figures, quantile(ratios, count, 0.25),
           quantile(ratios, count, 0.75), count);
}

void worst_note(Worst *worst, double ours, double other, const char *where) {
    if (ours / other > worst->ratio)
        *worst = (Worst){ours / other, ours, other, where};
}

void report_worst(const char *measure, const Worst *worst, double most) {
    report(measure, worst->ratio, AT_MOST, most, "%.2f ms and %.2f ms, %s", worst->ours,
           worst->other, worst->where);
}
