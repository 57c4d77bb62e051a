#include "base/fields.h"

#include "base/text.h"

#include <assert.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    char text[64];
} Quoted;

/* A value as the user wrote it, cut short. */
static const char *quote(Quoted *quoted, const json_t *value) {
    *quoted = (Quoted){{0}};
    if (json_is_object(value))
        return "an object";
    if (json_is_string(value))
        snprintf(quoted->text, sizeof quoted->text, "\"%.40s\"", json_string_value(value));
    else if (json_dumpb(value, quoted->text, sizeof quoted->text - 1,
                        JSON_ENCODE_ANY | JSON_REAL_PRECISION(15)) >= sizeof quoted->text)
        return "a long array";
    return quoted->text;
}

bool fields_ok(const Fields *fields) {
    return fields->error->kind == ERROR_NONE;
}

void fields_reject(Fields *fields, const char *key, const char *format, ...) {
    if (!fields_ok(fields))
        return;
    char cause[sizeof fields->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    error_set(fields->error, ERROR_INVALID, "%s%s%.40s: %s", fields->path, key ? "." : "",
              key ? key : "", cause);
}

static void attach(Fields *fields, json_t *value) {
    Quoted quoted;
    if (json_is_object(value))
        fields->object = value;
    else if (value)
        fields_reject(fields, NULL, "must be an object, not %s", quote(&quoted, value));
}

void fields_open_root(Fields *fields, json_t *value, Error *error) {
    *fields = (Fields){.error = error, .path = "$"};
    attach(fields, value);
}

void fields_open(Fields *fields, Fields *parent, const char *key, size_t index) {
    json_t *value = fields_require(parent, key);
    fields_open_value(fields, parent, key, index,
                      index == NO_INDEX ? value : json_array_get(value, index));
}

void fields_open_value(Fields *fields, const Fields *parent, const char *key, size_t index,
                       json_t *value) {
    *fields = (Fields){.error = parent->error};
    char subscript[24] = "";
    if (index != NO_INDEX)
        snprintf(subscript, sizeof subscript, "[%zu]", index);
    /* Of a path too long to hold, the end says most. */
    enum { LONGEST_PARENT = 140 };
    size_t length = strlen(parent->path), skipped = length - MIN(length, LONGEST_PARENT);
    snprintf(fields->path, sizeof fields->path, "%s%.140s.%.30s%s", skipped ? "..." : "",
             parent->path + skipped, key, subscript);
    attach(fields, value);
}

static const char *next_unknown_key(Fields *fields, const char *after) {
    json_t *object = fields->object;
    void *at = after ? json_object_iter_next(object, json_object_key_to_iter(after))
                     : json_object_iter(object);
    while (at && text_find(fields->known, json_object_iter_key(at)) >= 0)
        at = json_object_iter_next(object, at);
    return json_object_iter_key(at);
}

bool fields_close(Fields *fields) {
    const char *key = next_unknown_key(fields, NULL);
    Suggestion suggestion;
    if (key)
        fields_reject(fields, key, "unknown key; %s",
                      text_suggest(&suggestion, key, fields->known));
    return fields_ok(fields);
}

json_t *fields_get(Fields *fields, const char *key) {
    if (text_find(fields->known, key) < 0) {
        assert(fields->known_count < FIELDS_MAX_KEYS);
        fields->known[fields->known_count++] = key;
    }
    if (fields->lone_key && strcmp(key, fields->lone_key) == 0)
        return fields->lone_value;
    return json_object_get(fields->object, key);
}

json_t *fields_require(Fields *fields, const char *key) {
    json_t *value = fields_get(fields, key);
    if (value)
        return value;
    for (const char *other = NULL; (other = next_unknown_key(fields, other));)
        if (text_resembles(other, key))
            fields_reject(fields, other, "unknown key; did you mean \"%s\"?", key);
    fields_reject(fields, key, "is required");
    return NULL;
}

static bool is_within(const json_t *value, double low, double high) {
    return json_is_number(value) && json_number_value(value) >= low &&
           json_number_value(value) <= high;
}

double fields_number(Fields *fields, const char *key, double fallback, double low, double high) {
    json_t *value = isnan(fallback) ? fields_require(fields, key) : fields_get(fields, key);
    if (is_within(value, low, high))
        return json_number_value(value);
    Quoted quoted;
    if (value)
        fields_reject(fields, key, "must be a number from %.12g to %.12g, not %s", low, high,
                      quote(&quoted, value));
    return isnan(fallback) ? low : fallback;
}

int64_t fields_integer(Fields *fields, const char *key, double fallback, int64_t low,
                       int64_t high) {
    json_t *value = isnan(fallback) ? fields_require(fields, key) : fields_get(fields, key);
    double number = json_number_value(value);
    if (is_within(value, (double)low, (double)high) && number == floor(number))
        return (int64_t)number;
    Quoted quoted;
    if (value)
        fields_reject(fields, key, "must be a whole number from %" PRId64 " to %" PRId64 ", not %s",
                      low, high, quote(&quoted, value));
    return isnan(fallback) ? low : (int64_t)fallback;
}

bool fields_boolean(Fields *fields, const char *key, bool fallback) {
    json_t *value = fields_get(fields, key);
    Quoted quoted;
    if (value && !json_is_boolean(value))
        fields_reject(fields, key, "must be true or false, not %s", quote(&quoted, value));
    return json_is_boolean(value) ? json_is_true(value) : fallback;
}

const char *fields_text(Fields *fields, const char *key, const char *fallback, size_t max_length) {
    json_t *value = fields_get(fields, key);
    if (json_is_string(value) && json_string_length(value) <= max_length)
        return json_string_value(value);
    Quoted quoted;
    if (value)
        fields_reject(fields, key, "must be text of at most %zu bytes, not %s", max_length,
                      quote(&quoted, value));
    return fallback;
}

int fields_choice(Fields *fields, const char *key, int fallback, const char *const *names) {
    json_t *value = fallback < 0 ? fields_require(fields, key) : fields_get(fields, key);
    const char *name = json_is_string(value) ? json_string_value(value) : "";
    int choice = text_find(names, name);
    Quoted quoted;
    Suggestion suggestion;
    if (value && choice < 0)
        fields_reject(fields, key, "%s is unknown; %s", quote(&quoted, value),
                      text_suggest(&suggestion, name, names));
    return choice >= 0 ? choice : MAX(fallback, 0);
}

size_t fields_array(Fields *fields, const char *key, size_t fewest, size_t most) {
    json_t *value = fewest ? fields_require(fields, key) : fields_get(fields, key);
    size_t size = json_array_size(value);
    Quoted quoted;
    if (value && !json_is_array(value))
        fields_reject(fields, key, "must be an array, not %s", quote(&quoted, value));
    else if (value && (size < fewest || size > most))
        fields_reject(fields, key, "must have %zu to %zu entries, not %zu", fewest, most, size);
    return fields_ok(fields) ? size : 0;
}

static bool read_numbers(const json_t *array, double *values, size_t count, double low,
                         double high) {
    if (json_array_size(array) != count)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!is_within(json_array_get(array, i), low, high))
            return false;
    for (size_t i = 0; i < count; i++)
        values[i] = json_number_value(json_array_get(array, i));
    return true;
}

bool fields_numbers(Fields *fields, const char *key, double *values, size_t count, double low,
                    double high) {
    json_t *value = fields_get(fields, key);
    if (read_numbers(value, values, count, low, high))
        return true;
    Quoted quoted;
    if (value)
        fields_reject(fields, key, "must be an array of %zu numbers from %.12g to %.12g, not %s",
                      count, low, high, quote(&quoted, value));
    return false;
}

void fields_span(Fields *fields, const char *key, double span[2], double low, double high) {
    json_t *value = fields_get(fields, key);
    Quoted quoted;
    if (is_within(value, low, high))
        span[0] = span[1] = json_number_value(value);
    else if (value && (!read_numbers(value, span, 2, low, high) || span[0] > span[1]))
        fields_reject(fields, key, "must be a number or [low, high], within %.12g to %.12g, not %s",
                      low, high, quote(&quoted, value));
}
