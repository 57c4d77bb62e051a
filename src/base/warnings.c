#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void escape(char message[WARNING_SIZE], const char *text) {
    size_t used = 0;
    for (const uint8_t *byte = (const uint8_t *)text; *byte && used + sizeof "\\xNN" < WARNING_SIZE;
         byte++) {
        if (*byte >= ' ' && *byte <= '~')
            message[used++] = (char)*byte;
        else
            used += (size_t)snprintf(message + used, WARNING_SIZE - used, "\\x%02X", *byte);
    }
    message[used] = 0;
}

void warnings_add(Warnings *warnings, const char *format, ...) {
    char text[WARNING_SIZE], message[WARNING_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    escape(message, text);
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->messages[i], message) == 0)
            return;
    if (warnings->count == MAX_WARNINGS)
        escape(warnings->messages[MAX_WARNINGS - 1], "there are more warnings than are shown");
    else
        escape(warnings->messages[warnings->count++], message);
}

void warnings_add_all(Warnings *warnings, const Warnings *more) {
    for (size_t i = 0; i < more->count; i++)
        warnings_add(warnings, "%s", more->messages[i]);
}

bool warn_or_refuse(Warnings *warnings, bool strict, Error *error, const char *format, ...) {
    char text[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (strict)
        return FAIL(error, ERROR_INVALID, "%s", text);
    warnings_add(warnings, "%s", text);
    return true;
}

void warnings_print(const Warnings *warnings, const char *context) {
    for (size_t i = 0; i < warnings->count; i++)
        fprintf(stderr, "reliefd: warning: %s%s%s\n", context ? context : "", context ? ": " : "",
                warnings->messages[i]);
}
