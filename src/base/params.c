/* Each read notes the name that it asked for, so the names that a route or a command takes are
 * exactly those that its code reads. */
#include "base/params.h"

#include "base/text.h"

#include <assert.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Map clients and proxies add these to any URL. */
static const char *const IGNORED[] = {"_", "t", "key", "api_key", "access_token", NULL};

static bool is_listed(const char *const *names, const char *name) {
    while (*names && strcasecmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

static const char *find_value(const Params *params, const char *name) {
    for (size_t i = 0; i < params->count; i++)
        if (strcasecmp(params->given[i].name, name) == 0)
            return params->given[i].value;
    return NULL;
}

bool params_add(Params *params, const char *name, const char *value) {
    const char *earlier = find_value(params, name);
    if (earlier && strcmp(earlier, value) != 0 && !is_listed(IGNORED, name))
        return FAIL(params->error, ERROR_INVALID,
                    "%.40s is given twice, as \"%.60s\" and \"%.60s\"", name, earlier, value);
    if (earlier)
        return true;
    if (params->count == MAX_PARAMS)
        return FAIL(params->error, ERROR_INVALID, "there are more than %d parameters", MAX_PARAMS);
    params->given[params->count++] = (Param){name, value};
    return true;
}

bool params_close(Params *params) {
    for (size_t i = 0; i < params->count && params->error->kind == ERROR_NONE; i++) {
        const char *name = params->given[i].name;
        Suggestion suggestion;
        if (!is_listed(params->known, name) && !is_listed(IGNORED, name))
            error_set(params->error, ERROR_INVALID, "unknown parameter \"%.60s\"; %s", name,
                      text_suggest(&suggestion, name, params->known));
    }
    return params->error->kind == ERROR_NONE;
}

void params_reject(Params *params, const char *name, const char *format, ...) {
    if (params->error->kind != ERROR_NONE)
        return;
    char rule[sizeof params->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rule, sizeof rule, format, arguments);
    va_end(arguments);
    const char *value = find_value(params, name);
    error_set(params->error, ERROR_INVALID, "%s=%.100s is not allowed: %s", name,
              value ? value : "", rule);
}

void params_doubt(Params *params, bool strict, const char *format, ...) {
    if (params->error->kind != ERROR_NONE)
        return;
    char doubt[sizeof params->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(doubt, sizeof doubt, format, arguments);
    va_end(arguments);
    warn_or_refuse(&params->warnings, strict, params->error, "%s", doubt);
}

const char *params_text(Params *params, const char *name) {
    if (!is_listed(params->known, name)) {
        assert(params->known_count < MAX_PARAMS);
        params->known[params->known_count++] = name;
    }
    return find_value(params, name);
}

int64_t params_integer(Params *params, const char *name, int64_t fallback, int64_t low,
                       int64_t high) {
    const char *text = params_text(params, name);
    int64_t value;
    if (text && text_to_integer(text, &value) && value >= low && value <= high)
        return value;
    if (text)
        params_reject(params, name, "use a whole number from %" PRId64 " to %" PRId64, low, high);
    return fallback;
}

double params_number(Params *params, const char *name, double fallback, double low, double high) {
    const char *text = params_text(params, name);
    double value;
    if (text && text_to_number(text, &value) && value >= low && value <= high)
        return value;
    if (text)
        params_reject(params, name, "use a number from %.12g to %.12g", low, high);
    return fallback;
}

int params_choice(Params *params, const char *name, int fallback, const char *const *choices) {
    const char *text = params_text(params, name);
    int choice = text ? text_find(choices, text) : fallback;
    Suggestion suggestion;
    if (text && choice < 0)
        params_reject(params, name, "%s", text_suggest(&suggestion, text, choices));
    return choice < 0 ? fallback : choice;
}

bool params_switch(Params *params, const char *name) {
    return params_choice(params, name, false, (const char *const[]){"false", "true", NULL});
}

const char *params_seed(Params *params, bool strict) {
    const char *text = params_text(params, "seed");
    const char *slip = text ? text_seed_slip(text) : NULL;
    if (slip)
        params_doubt(params, strict, "seed \"%.60s\" %s", text, slip);
    return text;
}

/* Programs print a list in brackets, and people leave spaces round it. */
static bool is_list_of_numbers(const char *text, double *values, size_t count) {
    enum { LONGEST_LIST = 400 };
    char bare[LONGEST_LIST];
    const char *start = text + strspn(text, " [(");
    size_t length = strlen(start);
    while (length > 0 && strchr(" ])", start[length - 1]))
        length--;
    snprintf(bare, sizeof bare, "%.*s", (int)length, start);
    return text_to_numbers(length < sizeof bare ? bare : text, values, count);
}

bool params_numbers(Params *params, const char *name, double *values, size_t count,
                    const char *form) {
    const char *text = params_text(params, name);
    if (text && is_list_of_numbers(text, values, count))
        return true;
    if (text)
        params_reject(params, name, "use %s, as %zu numbers", form, count);
    return false;
}
