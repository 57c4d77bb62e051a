/* A recursive descent over JSON (RFC 8259), driven by the caller's loops. Lines and columns are
 * counted only when there is an error to report. */
#include "formats/points/json_scan.h"

#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char json_scan_peek(JsonScan *scan) {
    if (scan->error->kind != ERROR_NONE)
        return 0;
    while (*scan->at == ' ' || *scan->at == '\n' || *scan->at == '\r' || *scan->at == '\t')
        scan->at++;
    return *scan->at;
}

bool json_scan_fail(JsonScan *scan, const char *format, ...) {
    if (scan->error->kind != ERROR_NONE)
        return false;
    size_t line = 1, column = 1;
    for (const char *at = scan->text; at < scan->at; at++) {
        bool ends_line = *at == '\n' || (*at == '\r' && at[1] != '\n');
        line += ends_line;
        column = ends_line ? 1 : column + ((*at & 0xc0) != 0x80);
    }
    char cause[sizeof scan->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return FAIL(scan->error, ERROR_INVALID, "line %zu, column %zu: %s", line, column, cause);
}

static bool fail_expecting(JsonScan *scan, const char *wanted) {
    const char *at = scan->at, *hint = "";
    if (!*at)
        return json_scan_fail(scan, "the text ends where it needs %s", wanted);
    if (*at == '/' || *at == '#')
        hint = " (JSON allows no comments)";
    if (*at == '\'' || strncmp(at, "\xe2\x80\x9c", 3) == 0)
        hint = " (JSON needs straight double quotes)";
    return json_scan_fail(scan, "expected %s at '%.*s'%s", wanted,
                          (int)MIN(strcspn(at, "\r\n"), 20), at, hint);
}

static bool take(JsonScan *scan, char wanted, const char *description) {
    if (json_scan_peek(scan) != wanted)
        return fail_expecting(scan, description);
    scan->at++;
    return true;
}

static bool next_in(JsonScan *scan, size_t index, bool object) {
    char closer = object ? '}' : ']';
    if (index == 0 && !take(scan, object ? '{' : '[', object ? "an object" : "an array"))
        return false;
    if (index == 0 && ++scan->depth > MAX_JSON_DEPTH)
        return json_scan_fail(scan, "values may nest at most %d deep", MAX_JSON_DEPTH);
    if (json_scan_peek(scan) == closer) {
        scan->at++;
        scan->depth--;
        return false;
    }
    if (index > 0 && !take(scan, ',', object ? "',' or '}'" : "',' or ']'"))
        return false;
    return json_scan_peek(scan) != closer || json_scan_fail(scan, "JSON allows no trailing comma");
}

bool json_scan_element(JsonScan *scan, size_t index) {
    return next_in(scan, index, false);
}

bool json_scan_member(JsonScan *scan, size_t index, JsonWord *key) {
    return next_in(scan, index, true) && json_scan_string(scan, key) && take(scan, ':', "':'");
}

/* The length of the escape at a backslash, or 0. */
static size_t read_escape(const char *at, long *code) {
    *code = at[1] == '/' ? '/' : '?';
    if (at[1] != 'u')
        return at[1] && strchr("\"\\/bfnrt", at[1]) ? 2 : 0;
    char digits[5] = {0};
    for (int i = 0; i < 4; i++) {
        if (!isxdigit((uint8_t)at[2 + i]))
            return 0;
        digits[i] = at[2 + i];
    }
    *code = strtol(digits, NULL, 16);
    return 6;
}

bool json_scan_string(JsonScan *scan, JsonWord *word) {
    *word = (JsonWord){{0}};
    if (!take(scan, '"', "text in double quotes"))
        return false;
    for (size_t kept = 0; *scan->at != '"';) {
        long code = (uint8_t)*scan->at;
        if (code < ' ')
            return fail_expecting(scan, "a closing quote");
        bool escape = code == '\\';
        size_t length = escape ? read_escape(scan->at, &code) : text_character_length(scan->at);
        if (!length)
            return json_scan_fail(scan, escape ? "a backslash starts no escape that JSON knows"
                                               : "the text is not UTF-8 (save the file as UTF-8)");
        if (kept + 1 < sizeof word->text)
            word->text[kept++] = (char)(code >= ' ' && code < 0x7f ? code : '?');
        scan->at += length;
    }
    scan->at++;
    return true;
}

/* NULL where there is no digit. */
static const char *after_digits(const char *at) {
    size_t count = strspn(at, "0123456789");
    return count ? at + count : NULL;
}

static const char *after_number(const char *at) {
    at += *at == '-';
    at = *at == '0' ? at + 1 : after_digits(at);
    if (at && *at == '.')
        at = after_digits(at + 1);
    if (at && (*at == 'e' || *at == 'E'))
        at = after_digits(at + 1 + (at[1] == '+' || at[1] == '-'));
    return at;
}

bool json_scan_number(JsonScan *scan, double *value) {
    const char *end = json_scan_peek(scan) ? after_number(scan->at) : NULL;
    if (!end)
        return fail_expecting(scan, "a number");
    *value = strtod(scan->at, NULL);
    scan->at = end;
    return true;
}

static void skip_scalar(JsonScan *scan) {
    static const char *const LITERALS[] = {"null", "true", "false"};
    const char *end = after_number(scan->at);
    for (size_t i = 0; !end && i < COUNT_OF(LITERALS); i++)
        if (strncmp(scan->at, LITERALS[i], strlen(LITERALS[i])) == 0)
            end = scan->at + strlen(LITERALS[i]);
    if (end)
        scan->at = end;
    else
        fail_expecting(scan, "a value");
}

void json_scan_skip(JsonScan *scan) {
    JsonWord word;
    char first = json_scan_peek(scan);
    if (first == '"')
        json_scan_string(scan, &word);
    else if (first == '[')
        for (size_t i = 0; json_scan_element(scan, i); i++)
            json_scan_skip(scan);
    else if (first == '{')
        for (size_t i = 0; json_scan_member(scan, i, &word); i++)
            json_scan_skip(scan);
    else
        skip_scalar(scan);
}

bool json_scan_end(JsonScan *scan) {
    if (json_scan_peek(scan))
        fail_expecting(scan, "the end of the text");
    return scan->error->kind == ERROR_NONE;
}
