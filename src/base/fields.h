/* Reads the keys of one JSON object in a user's file, with errors that give the JSON path and what
 * is allowed. The first error sticks in the shared Error, which must start as {0}; later reads
 * return harmless values. So a parser reads all its keys and then checks once. */
#pragma once

#include "base/json.h"

#include <math.h>

enum { FIELDS_MAX_KEYS = 64 };

typedef struct {
    json_t *object; /* borrowed */
    Error *error;
    char path[200];
    const char *known[FIELDS_MAX_KEYS + 1]; /* every key asked for, for fields_close */
    size_t known_count;

    /* For base/keys.h: the object's table, and the one key that a shorthand stands for. */
    const struct Key *keys;
    const char *lone_key;
    json_t *lone_value;
} Fields;

/* As a numeric fallback: the key must be present. */
#define REQUIRED NAN
/* As an index: the key's value itself, and not an element of it. */
#define NO_INDEX SIZE_MAX

void fields_open_root(Fields *fields, json_t *value, Error *error);

/* Opens the object at `key`, or at `index` in the array there. A missing key is an error. */
void fields_open(Fields *fields, Fields *parent, const char *key, size_t index);

/* Likewise, for a value that the caller has found. NULL opens as an empty object. */
void fields_open_value(Fields *fields, const Fields *parent, const char *key, size_t index,
                       json_t *value);

/* Refuses keys that nobody asked for. True if nothing has gone wrong so far. */
bool fields_close(Fields *fields);

bool fields_ok(const Fields *fields);

/* Records an error at `key` (NULL: at the object itself), unless there is one already. */
PRINTF_LIKE(3) void fields_reject(Fields *fields, const char *key, const char *format, ...);

/* The value at a key, borrowed, or NULL. fields_require also records that it is missing. */
json_t *fields_get(Fields *fields, const char *key);
json_t *fields_require(Fields *fields, const char *key);

/* Each gives the fallback where the key is absent. Limits are inclusive. */
double fields_number(Fields *fields, const char *key, double fallback, double low, double high);
int64_t fields_integer(Fields *fields, const char *key, double fallback, int64_t low, int64_t high);
bool fields_boolean(Fields *fields, const char *key, bool fallback);
/* Borrowed from the document. */
const char *fields_text(Fields *fields, const char *key, const char *fallback, size_t max_length);
/* The position of the value in a NULL-terminated list. A fallback of -1 requires the key. */
int fields_choice(Fields *fields, const char *key, int fallback, const char *const *names);

/* The length of an array; 0 where it is absent, which is an error if `fewest` is not 0. */
size_t fields_array(Fields *fields, const char *key, size_t fewest, size_t most);

/* An array of exactly `count` numbers. Where it is absent: false, and `values` stay as they are. */
bool fields_numbers(Fields *fields, const char *key, double *values, size_t count, double low,
                    double high);

/* [from, to] in order, or one number for both. Where it is absent, `span` stays as it is. */
void fields_span(Fields *fields, const char *key, double span[2], double low, double high);
