#include "base/keys.h"

#include <assert.h>
#include <string.h>

static const Key *find(const Fields *fields, const char *name) {
    const Key *key = fields->keys;
    while (key->name && strcmp(key->name, name) != 0)
        key++;
    assert(key->name);
    return key;
}

void keys_attach(Fields *fields, const Key *keys) {
    fields->keys = keys;
    for (const Key *key = keys; key->name; key++)
        fields_get(fields, key->name);
}

/* Also records a required key as missing. */
static json_t *value_of(Fields *fields, const Key *key) {
    return key->required ? fields_require(fields, key->name) : fields_get(fields, key->name);
}

void keys_open(Fields *fields, Fields *parent, const char *name, size_t index) {
    const Key *key = find(parent, name);
    json_t *value = value_of(parent, key);
    if (index != NO_INDEX) {
        key = key->entry;
        value = json_array_get(value, index);
    }
    assert(key->kind == KEY_OBJECT);
    bool is_short = key->shorthand && value && !json_is_object(value);
    fields_open_value(fields, parent, name, index, is_short ? NULL : value);
    if (is_short) {
        fields->lone_key = key->shorthand;
        fields->lone_value = value;
    }
    keys_attach(fields, key->keys);
}

static double read_number(Fields *fields, const Key *key) {
    if (!value_of(fields, key))
        return key->required ? key->low : key->fallback;
    switch (key->kind) {
    case KEY_INTEGER:
        return (double)fields_integer(fields, key->name, REQUIRED, (int64_t)key->low,
                                      (int64_t)key->high);
    case KEY_BOOLEAN:
        return fields_boolean(fields, key->name, false);
    case KEY_CHOICE:
        return fields_choice(fields, key->name, -1, key->choices);
    default:
        assert(key->kind == KEY_NUMBER);
        return fields_number(fields, key->name, REQUIRED, key->low, key->high);
    }
}

static bool read_numbers(Fields *fields, const Key *key, double *values) {
    assert(key->kind == KEY_SPAN || key->kind == KEY_NUMBERS);
    if (key->fallbacks)
        memcpy(values, key->fallbacks, (key->kind == KEY_SPAN ? 2 : key->most) * sizeof *values);
    else if (key->kind == KEY_SPAN && !isnan(key->fallback))
        values[0] = values[1] = key->fallback;
    if (!value_of(fields, key))
        return false;
    if (key->kind == KEY_NUMBERS)
        return fields_numbers(fields, key->name, values, key->most, key->low, key->high);
    fields_span(fields, key->name, values, key->low, key->high);
    return true;
}

static void store_number(void *member, MemberType type, double number) {
    if (isnan(number))
        return;
    if (type == MEMBER_DOUBLE)
        *(double *)member = number;
    else if (type == MEMBER_FLOAT)
        *(float *)member = (float)number;
    else if (type == MEMBER_INT)
        *(int *)member = (int)number;
    else
        *(bool *)member = number != 0;
}

void keys_store(Fields *fields, void *target) {
    for (const Key *key = fields->keys; key->name; key++) {
        void *member = (char *)target + key->member_offset;
        if (key->member_type == MEMBER_NONE)
            continue;
        if (key->kind == KEY_SPAN || key->kind == KEY_NUMBERS) {
            assert(key->member_type == MEMBER_DOUBLE);
            read_numbers(fields, key, member);
        } else {
            store_number(member, key->member_type, read_number(fields, key));
        }
    }
}

bool key_is_given(Fields *fields, const char *name) {
    return fields_get(fields, find(fields, name)->name) != NULL;
}

double key_number(Fields *fields, const char *name) {
    return read_number(fields, find(fields, name));
}

double key_number_or(Fields *fields, const char *name, double fallback) {
    double number = key_number(fields, name);
    return isnan(number) ? fallback : number;
}

const char *key_text(Fields *fields, const char *name) {
    const Key *key = find(fields, name);
    assert(key->kind == KEY_TEXT);
    return value_of(fields, key) ? fields_text(fields, name, "", (size_t)key->high) : "";
}

bool key_numbers(Fields *fields, const char *name, double *values) {
    return read_numbers(fields, find(fields, name), values);
}

size_t key_length(Fields *fields, const char *name) {
    const Key *key = find(fields, name);
    assert(key->kind == KEY_ARRAY);
    return value_of(fields, key) ? fields_array(fields, name, key->fewest, key->most) : 0;
}
