/* The keys of a JSON object as one table, which gives the parser its defaults and limits and from
 * which the JSON Schema is made. A table ends with {0}:
 *
 *     static const Key KEYS[] = {
 *         {"input", KEY_NODE, "The ground to shape.", .required = true},
 *         {"step", KEY_NUMBER, "A step's height.", .fallback = 100, .low = 0.001, .high = 1e6,
 *          KEY_INTO(Terrace, step)},
 *         {0},
 *     };
 *
 * keys_store copies each key that has KEY_INTO to its member of a struct. The other keys are read
 * by name. Errors stick in the Fields, as base/fields.h describes. */
#pragma once

#include "base/fields.h"

typedef enum {
    KEY_NUMBER,  /* from `low` to `high` */
    KEY_INTEGER, /* likewise */
    KEY_BOOLEAN,
    KEY_CHOICE,  /* one of `choices`, read as its position there */
    KEY_TEXT,    /* of at most `high` bytes */
    KEY_NUMBERS, /* an array of exactly `most` numbers, each from `low` to `high` */
    KEY_SPAN,    /* [from, to] in order, or one number for both, each from `low` to `high` */
    KEY_OBJECT,  /* with the table `keys` */
    KEY_ARRAY,   /* of `fewest` to `most` entries, each as `entry` describes */
    KEY_NODE,    /* a node of a recipe, which node_parse_child reads */
    KEY_OTHER,   /* `schema` describes it, and its parser reads it with fields_get */
} KeyKind;

typedef enum { MEMBER_NONE, MEMBER_DOUBLE, MEMBER_FLOAT, MEMBER_INT, MEMBER_BOOL } MemberType;

typedef struct Key {
    const char *name;
    KeyKind kind;
    const char *description; /* whole sentences, with the unit */

    double fallback;         /* the value where the key is absent, or NO_DEFAULT */
    const double *fallbacks; /* in its place, for a span's two ends or for KEY_NUMBERS */
    double low, high;        /* inclusive */
    size_t fewest, most;
    const char *const *choices; /* ends with NULL */
    const struct Key *keys;
    const struct Key *entry; /* needs no name */

    /* Of an object: a value that is not an object stands for this one of its keys, so that
     * "alpine": 0 means "alpine": {"weight": 0}. */
    const char *shorthand;

    const char *schema; /* optional: a JSON object, whose members join the key's schema */

    size_t member_offset; /* KEY_INTO sets these two */
    MemberType member_type;

    bool required;
} Key;

/* For a key whose absence means something else than a fixed value. Its description says what. */
#define NO_DEFAULT NAN

/* For a number, an integer, a boolean or a choice; or, with a double[] member's first element, for
 * a span or numbers. */
#define KEY_INTO(Struct, member)                                                                   \
    .member_offset = offsetof(Struct, member),                                                     \
    .member_type = _Generic(((Struct *)0)->member, double                                          \
                            : MEMBER_DOUBLE, float                                                 \
                            : MEMBER_FLOAT, int                                                    \
                            : MEMBER_INT, unsigned                                                 \
                            : MEMBER_INT, bool                                                     \
                            : MEMBER_BOOL)

/* Gives an open object its table. fields_close then refuses the keys that are not in it. */
void keys_attach(Fields *fields, const Key *keys);

/* Opens the object at a key, or at `index` in the array there (else NO_INDEX), with its table. An
 * absent object opens as an empty one, which has every default. End with fields_close. */
void keys_open(Fields *fields, Fields *parent, const char *name, size_t index);

/* Reads each key that has KEY_INTO. An absent key with NO_DEFAULT leaves its member as it is. */
void keys_store(Fields *fields, void *target);

bool key_is_given(Fields *fields, const char *name);

/* A number, an integer, a boolean or a choice. An absent key with NO_DEFAULT gives NAN. */
double key_number(Fields *fields, const char *name);

/* Likewise, with the value for an absent key that has NO_DEFAULT. */
double key_number_or(Fields *fields, const char *name, double fallback);

/* Borrowed from the document; "" where it is absent. */
const char *key_text(Fields *fields, const char *name);

/* A span or numbers. True if the key is given. Otherwise `values` get the default, if any. */
bool key_numbers(Fields *fields, const char *name, double *values);

/* The length of an array; 0 where it is absent. */
size_t key_length(Fields *fields, const char *name);
