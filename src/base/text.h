/* Users' text: decoding it, reading numbers and names from it, and keeping it harmless. */
#pragma once

#include "base/buffer.h"

/* Appends a file's content as UTF-8 without a byte-order mark. Reads UTF-16 and UTF-32, marked or
 * starting with an ASCII character; other bytes pass through unchecked. */
bool text_decode(const void *bytes, size_t size, Buffer *text, Error *error);

/* The length of the valid UTF-8 character that starts a C string, or 0. */
size_t text_character_length(const char *text);

bool text_is_utf8(const char *text);

/* Replaces control characters and invalid UTF-8 with '?'. */
void text_make_printable(char *text);

/* Appends text so that it stays text in XML or HTML, also within double quotes. */
void text_append_markup(Buffer *out, const char *text);

/* A path as one word of a shell command in a message, cut short if it is very long. */
typedef struct {
    char text[200];
} ShellWord;
const char *text_shell_word(ShellWord *word, const char *path);

/* What follows a path's last slash, or all of it. */
const char *text_base_name(const char *path);

/* The whole text must be one decimal number: no spaces, hexadecimal, infinity or NaN. */
bool text_to_unsigned(const char *text, uint64_t *value);
bool text_to_integer(const char *text, int64_t *value);
bool text_to_number(const char *text, double *value);
/* Exactly `count` numbers with commas between them. Spaces may stand around the commas. */
bool text_to_numbers(const char *text, double *values, size_t count);

/* Reads the decimal number at the start of a text, and gives its end, or NULL. The mark is a point
 * or a comma. Unlike strtod it ignores the locale of a program that hosts librelief; the price is
 * that a number of over 15 digits, or with a large exponent, may be off in its last bits. */
const char *text_scan_decimal(const char *text, double *value);

/* Why a seed's text is probably not what was meant, as words to follow it; or NULL. */
const char *text_seed_slip(const char *text);

/* The position of `name` in a NULL-terminated list, or -1. */
int text_find(const char *const *names, const char *name);

/* Whether `typed` looks like a slip for `name`. */
bool text_resembles(const char *typed, const char *name);

/* The name in a NULL-terminated list that `typed` is most likely a slip for, or NULL. */
const char *text_nearest(const char *typed, const char *const *names);

/* Writes 'did you mean "x"? Allowed: a, b, c' for a name missing from a NULL-terminated list. */
typedef struct {
    char text[512];
} Suggestion;
const char *text_suggest(Suggestion *suggestion, const char *typed, const char *const *names);
