/* Cells follow RFC 4180, but a quote counts only at the start of a cell, so that the seconds of an
 * angle need none. A number is first respelt in ASCII. Its groups of three digits then show which
 * of the point and the comma is the decimal mark, or that there is no telling. */
#include "formats/points/csv.h"

#include "base/text.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NUMBER = 80 };
#define NO_BREAK_SPACE "\xc2\xa0"

static bool starts_with(const char *from, const char *to, const char *prefix) {
    return (size_t)(to - from) >= strlen(prefix) && memcmp(from, prefix, strlen(prefix)) == 0;
}

static CsvCell trimmed(CsvCell cell) {
    for (size_t step = 1; step && cell.from < cell.to; cell.from += step)
        step = starts_with(cell.from, cell.to, NO_BREAK_SPACE) ? 2 : !!isspace((uint8_t)*cell.from);
    for (size_t step = 1; step && cell.from < cell.to; cell.to -= step)
        step = cell.to - cell.from > 1 && starts_with(cell.to - 2, cell.to, NO_BREAK_SPACE)
                   ? 2
                   : !!isspace((uint8_t)cell.to[-1]);
    return cell;
}

/* NULL if there is none. */
static const char *closing_quote(const char *at, const char *end) {
    while ((at = memchr(at, '"', (size_t)(end - at))) && at + 1 < end && at[1] == '"')
        at += 2;
    return at;
}

CsvCell csv_next_cell(CsvScan *scan) {
    const char *at = scan->at, *end = scan->end;
    while (at < end && *at == ' ')
        at++;
    CsvCell cell = {.from = at};
    bool quoted = at < end && *at == '"';
    const char *quote = quoted ? closing_quote(at + 1, end) : NULL;
    scan->unclosed = quoted && !quote;
    for (at = quote ? quote : at; at < end && *at != scan->separator && *at != '\n' && *at != '\r';)
        at++;
    cell.to = cell.end = at;
    cell = trimmed(cell);
    if (quote && quote + 1 == cell.to)
        cell = trimmed((CsvCell){cell.from + 1, quote, at});
    scan->row_ended = at == end || *at != scan->separator;
    scan->at = at == end ? end : at + 1 + starts_with(at, end, "\r\n");
    return cell;
}

/* Copies the cell as ASCII, with ' ' for every sign that can only group thousands. */
static bool spell_plainly(CsvCell cell, char text[LONGEST_NUMBER + 1]) {
    static const struct {
        const char *written;
        char plain;
    } SIGNS[] = {{"\xe2\x88\x92", '-'},
                 {"\xe2\x80\x93", '-'},
                 {NO_BREAK_SPACE, ' '},
                 {"\xa0", ' '},
                 {"\xe2\x80\xaf", ' '},
                 {"\xe2\x80\x99", ' '},
                 {"'", ' '},
                 {"\xc2\xb0", 0},
                 {"\xb0", 0}};
    if (cell.to - cell.from > LONGEST_NUMBER)
        return false;
    /* A leading apostrophe is how a spreadsheet's user keeps a number as text. */
    const char *at = cell.from + starts_with(cell.from, cell.to, "'");
    while (at < cell.to) {
        size_t i = isdigit((uint8_t)*at) ? COUNT_OF(SIGNS) : 0;
        while (i < COUNT_OF(SIGNS) && !starts_with(at, cell.to, SIGNS[i].written))
            i++;
        *text = (char)(i < COUNT_OF(SIGNS) ? SIGNS[i].plain : *at);
        at += i < COUNT_OF(SIGNS) ? strlen(SIGNS[i].written) : 1;
        if (!*text++ && at < cell.to) /* a degree sign in the middle: angle_read takes those */
            return false;
    }
    *text = 0;
    return true;
}

/* Moves past digits in groups of three, such as 12,345,678, and gives the character between the
 * groups. Where there are none, it moves past the leading digits and gives 0. */
static char skip_groups(char **at, int *groups) {
    size_t leading = strspn(*at, "0123456789");
    bool possible = leading >= 1 && leading <= 3 && **at != '0';
    *at += leading;
    char sign = **at;
    possible = possible && sign && strchr("., ", sign);
    for (*groups = 0; possible && **at == sign && strspn(*at + 1, "0123456789") == 3; ++*groups)
        *at += 4;
    return (char)(*groups ? sign : 0);
}

bool csv_number(CsvCell cell, CellNumber *number) {
    char text[LONGEST_NUMBER + 1] = {0};
    *number = (CellNumber){0};
    if (!spell_plainly(cell, text))
        return false;
    char *rest = text + (*text == '-' || *text == '+');
    int groups;
    char sign = skip_groups(&rest, &groups);
    if (groups == 1 && sign != ' ' && *rest != '.' && *rest != ',') {
        *(*rest ? &number->decimal_mark : &number->unsure) = sign;
        rest[-4] = '.';
        return text_to_number(text, &number->value);
    }
    if (*rest == '.' || *rest == ',') {
        if (*rest == sign)
            return false;
        number->decimal_mark = *rest;
        *rest = '.';
    } else if (groups && sign != ' ') {
        number->decimal_mark = sign == '.' ? ',' : '.';
    }
    char *kept = text;
    for (const char *at = text; *at; at++)
        if (at >= rest || *at != sign)
            *kept++ = *at;
    *kept = 0;
    return text_to_number(text, &number->value);
}
