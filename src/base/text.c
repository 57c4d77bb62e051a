/* UTF-16 and UTF-32 are known by a byte-order mark, or by the zero bytes of an ASCII first
 * character. Suggestions go by edit distance, allowing about one edit in three letters. */
#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t unit_size;
    bool big_endian;
} Encoding;

static uint32_t read_unit(const uint8_t *bytes, Encoding encoding) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_size; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit_size - 1 - i];
    return unit;
}

static Encoding detect_encoding(const uint8_t *bytes, size_t size) {
    static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        uint32_t first = size >= wide[i].unit_size ? read_unit(bytes, wide[i]) : 0;
        if (first == 0xfeff || (first > 0 && first < 0x80))
            return wide[i];
    }
    return (Encoding){1, false};
}

static void append_utf8(Buffer *text, uint32_t code) {
    static const uint8_t lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    uint8_t bytes[4];
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = 0x80 | (code & 0x3f);
    bytes[0] = lead[length] | code;
    buffer_append(text, bytes, length);
}

/* Not iconv: its modules are loaded from files that a minimal container lacks. */
bool text_decode(const void *bytes, size_t size, Buffer *text, Error *error) {
    const uint8_t *source = bytes;
    Encoding encoding = detect_encoding(source, size);
    size_t unit = encoding.unit_size;
    if (unit == 1) {
        bool marked = size >= 3 && memcmp(source, "\xef\xbb\xbf", 3) == 0;
        buffer_append(text, marked ? source + 3 : source, marked ? size - 3 : size);
        return buffer_ok(text, error);
    }
    if (size % unit)
        return FAIL(error, ERROR_INVALID, "the UTF-%zu text ends inside a character", unit * 8);
    buffer_append(text, "", 0);
    for (size_t at = 0; at < size; at += unit) {
        uint32_t code = read_unit(source + at, encoding);
        uint32_t next = unit == 2 && at + 2 < size ? read_unit(source + at + 2, encoding) : 0;
        if (code >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
            code = 0x10000 + ((code & 0x3ff) << 10) + (next & 0x3ff);
            at += unit;
        }
        if (code > 0x10ffff || code >> 11 == 0xd800 >> 11)
            return FAIL(error, ERROR_INVALID, "byte %zu is not valid UTF-%zu", at, unit * 8);
        if (code != 0xfeff || at > 0)
            append_utf8(text, code);
    }
    return buffer_ok(text, error);
}

size_t text_character_length(const char *text) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    size_t length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & (0x7f >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3f);
    }
    return code >= smallest[length] && code <= 0x10ffff && code >> 11 != 0xd800 >> 11 ? length : 0;
}

bool text_is_utf8(const char *text) {
    for (size_t length = 1; *text && length; text += length)
        length = text_character_length(text);
    return !*text;
}

void text_make_printable(char *text) {
    while (*text) {
        const uint8_t *bytes = (const uint8_t *)text;
        size_t length = text_character_length(text);
        if (!length || bytes[0] < ' ' || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0))
            *text++ = '?';
        else
            text += length;
    }
}

const char *text_shell_word(ShellWord *word, const char *path) {
    static const char QUOTE[] = "'\\''";
    char *next = stpcpy(word->text, *path == '-' ? "'./" : "'");
    for (; *path && next + sizeof QUOTE < word->text + sizeof word->text; path++)
        next = *path == '\'' ? stpcpy(next, QUOTE) : mempcpy(next, path, 1);
    memcpy(next, "'", sizeof "'");
    return word->text;
}

const char *text_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool text_to_unsigned(const char *text, uint64_t *value) {
    uint64_t number = 0;
    for (const char *digit = text; *digit; digit++) {
        if (*digit < '0' || *digit > '9' || __builtin_mul_overflow(number, 10, &number) ||
            __builtin_add_overflow(number, *digit - '0', &number))
            return false;
    }
    *value = number;
    return *text != 0;
}

bool text_to_integer(const char *text, int64_t *value) {
    bool negative = *text == '-';
    uint64_t magnitude;
    if (!text_to_unsigned(text + negative, &magnitude) || magnitude > INT64_MAX)
        return false;
    *value = negative ? -(int64_t)magnitude : (int64_t)magnitude;
    return true;
}

bool text_to_number(const char *text, double *value) {
    return text_to_numbers(text, value, 1);
}

bool text_to_numbers(const char *text, double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        size_t length = strspn(text, "0123456789+-.eE");
        char *end;
        values[i] = strtod(text, &end);
        if (!length || end != text + length || !isfinite(values[i]))
            return false;
        if (i + 1 == count)
            return *end == 0;
        text = end + strspn(end, " ");
        if (*text != ',')
            return false;
        text += 1 + strspn(text + 1, " ");
    }
    return true;
}

const char *text_scan_decimal(const char *text, double *value) {
    enum { LARGEST_EXPONENT = 400 };
    const double most_digits = 1e18;
    const char *at = text + (*text == '-' || *text == '+');
    uint64_t digits = 0;
    int64_t exponent = 0;
    bool any = false;
    for (bool fraction = false; isdigit((uint8_t)*at) || (!fraction && *at && strchr(".,", *at));
         at++) {
        if (!isdigit((uint8_t)*at)) {
            fraction = true;
            continue;
        }
        bool kept = (double)digits < most_digits;
        digits = kept ? digits * 10 + (uint64_t)(*at - '0') : digits;
        exponent += kept ? -fraction : !fraction;
        any = true;
    }
    if (!any)
        return NULL;
    if ((*at == 'e' || *at == 'E') && isdigit((uint8_t)at[1 + (at[1] == '-' || at[1] == '+')])) {
        char *end;
        long written = strtol(at + 1, &end, 10);
        exponent += CLAMP(written, -LARGEST_EXPONENT, LARGEST_EXPONENT);
        at = end;
    }
    double scale = 1;
    for (int64_t i = MIN(llabs(exponent), LARGEST_EXPONENT); digits && i > 0; i--)
        scale *= 10;
    *value = copysign(exponent < 0 ? (double)digits / scale : (double)digits * scale,
                      *text == '-' ? -1 : 1);
    return at;
}

static bool has_blank_edge(const char *text, size_t length) {
    /* A no-break space, a zero-width space and a byte-order mark, which pasting brings along. */
    static const char *const INVISIBLE[] = {"\xc2\xa0", "\xe2\x80\x8b", "\xef\xbb\xbf"};
    for (size_t i = 0; i < COUNT_OF(INVISIBLE); i++) {
        size_t size = strlen(INVISIBLE[i]);
        if (length >= size && (memcmp(text, INVISIBLE[i], size) == 0 ||
                               memcmp(text + length - size, INVISIBLE[i], size) == 0))
            return true;
    }
    return (uint8_t)text[0] <= ' ' || (uint8_t)text[length - 1] <= ' ';
}

const char *text_seed_slip(const char *text) {
    /* What programs print for a variable that was never set. */
    static const char *const UNSET[] = {"undefined", "null",    "NaN",   "None",  "nil",
                                        "{seed}",    "${seed}", "$seed", "$SEED", NULL};
    size_t length = strlen(text), digits = strspn(text, "0123456789");
    uint64_t whole;
    double number;
    if (length == 0 || text_to_unsigned(text, &whole))
        return NULL;
    if (has_blank_edge(text, length))
        return "starts or ends with a space or a line end, which makes it another seed; remove it";
    if (strpbrk(text, "?&;") && strchr(strpbrk(text, "?&;"), '='))
        return "seems to hold another parameter; put a plain & between parameters";
    if (length > 1 && strchr("\"'", text[0]) && text[length - 1] == text[0])
        return "is in quotes, which make it another seed; remove them";
    if (digits == length)
        return "is past 18446744073709551615, so it counts as a word; use a smaller number";
    /* A negative whole number is how many programs print a seed, and has no other reading. */
    bool is_negative_whole = text[0] == '-' && text_to_unsigned(text + 1, &whole);
    if (!is_negative_whole && text_to_number(text, &number) && number == floor(number))
        return "counts as a word, not as the number that it equals; write digits alone";
    if (digits > 0 && strspn(text + digits, ",.;/)?&") == length - digits)
        return "ends with punctuation, which makes it another seed; write digits alone";
    if (text_find(UNSET, text) >= 0)
        return "seems to come from a variable that was not set; give a number or another word";
    return NULL;
}

int text_find(const char *const *names, const char *name) {
    for (int i = 0; names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

/* Edits that turn one name into the other, letter case aside; a swap of neighbours counts once. */
static size_t edit_distance(const char *a, const char *b) {
    enum { LONGEST = 40 };
    size_t a_length = strlen(a), b_length = strlen(b);
    if (a_length > LONGEST || b_length > LONGEST)
        return SIZE_MAX;
    uint8_t edits[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            int best = (int)(i + j);
            if (i && j) {
                bool differs = tolower((uint8_t)a[i - 1]) != tolower((uint8_t)b[j - 1]);
                best = MIN(edits[i - 1][j], edits[i][j - 1]) + 1;
                best = MIN(best, edits[i - 1][j - 1] + differs);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = (uint8_t)best;
        }
    }
    return edits[a_length][b_length];
}

bool text_resembles(const char *typed, const char *name) {
    return edit_distance(typed, name) <= (strlen(name) + 1) / 3;
}

const char *text_nearest(const char *typed, const char *const *names) {
    const char *nearest = NULL;
    for (size_t i = 0; names[i]; i++)
        if (text_resembles(typed, names[i]) &&
            (!nearest || edit_distance(typed, names[i]) < edit_distance(typed, nearest)))
            nearest = names[i];
    return nearest;
}

const char *text_suggest(Suggestion *suggestion, const char *typed, const char *const *names) {
    const char *nearest = text_nearest(typed, names);
    char *text = suggestion->text;
    size_t size = sizeof suggestion->text;
    size_t used = (size_t)(nearest ? snprintf(text, size, "did you mean \"%s\"? Allowed:", nearest)
                                   : snprintf(text, size, "allowed:%s", names[0] ? "" : " none"));
    for (size_t i = 0; names[i] && used < size; i++)
        used += (size_t)snprintf(text + used, size - used, "%s %s", i ? "," : "", names[i]);
    return text;
}

void text_append_markup(Buffer *out, const char *text) {
    for (size_t length; *text; text += MAX(length, 1)) {
        length = text_character_length(text);
        /* XML has no way to write control characters, U+FFFE or U+FFFF. */
        bool allowed = length > 0 && ((uint8_t)*text >= ' ' || strchr("\t\n\r", *text)) &&
                       strncmp(text, "\xef\xbf\xbe", 3) != 0 &&
                       strncmp(text, "\xef\xbf\xbf", 3) != 0;
        const char *stand_in = !allowed       ? "?"
                               : *text == '<' ? "&lt;"
                               : *text == '>' ? "&gt;"
                               : *text == '&' ? "&amp;"
                               : *text == '"' ? "&quot;"
                                              : NULL;
        buffer_append(out, stand_in ? stand_in : text, stand_in ? strlen(stand_in) : length);
    }
}
