/* Users' text: decoding it, reading numbers and names from it, and keeping it harmless. */
#pragma once

#include "base/buffer.h"

/* Appends a file's content as UTF-8 without a byte-order mark. Reads UTF-16 and UTF-32, marked or
 * starting with an ASCII character; other bytes pass through unchecked. */
bool text_decode(const void *bytes, size_t size, Buffer *text, Error *error);

/* The length of the valid UTF-8 character that starts a C string, or 0. */
size_t text_character_length(const char *text);

/* Replaces control characters and invalid UTF-8 with '?'. */
void text_make_printable(char *text);

/* Appends text so that it stays text in XML or HTML, also within double quotes. */
void text_append_markup(Buffer *out, const char *text);

/* The whole text must be one decimal number: no spaces, hexadecimal, infinity or NaN. */
bool text_to_unsigned(const char *text, uint64_t *value);
bool text_to_integer(const char *text, int64_t *value);
bool text_to_number(const char *text, double *value);
/* Exactly `count` numbers with commas between them. Spaces may stand around the commas. */
bool text_to_numbers(const char *text, double *values, size_t count);

/* Why a seed's text is probably not what was meant, as words to follow it; or NULL. */
const char *text_seed_slip(const char *text);

/* The position of `name` in a NULL-terminated list, or -1. */
int text_find(const char *const *names, const char *name);

/* Whether `typed` looks like a slip for `name`. */
bool text_resembles(const char *typed, const char *name);

/* Writes 'did you mean "x"? Allowed: a, b, c' for a name missing from a NULL-terminated list. */
typedef struct {
    char text[512];
} Suggestion;
const char *text_suggest(Suggestion *suggestion, const char *typed, const char *const *names);
