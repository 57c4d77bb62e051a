/* An angle is one to three numbers, of which only the last may have a fraction, with a sign or a
 * compass letter. A mark after a number must be the one for its place. */
#include "formats/points/angle.h"

#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum { LONGEST_ANGLE = 60 };

/* In UTF-8 and in Latin-1, with what word processors and keyboards put in their place. */
static const char *const MARKS[][10] = {
    {"\xc2\xb0", "\xc2\xba", "\xcb\x9a", "\xb0", "\xba", "deg", "d", "*"},
    {"'", "\xe2\x80\xb2", "\xe2\x80\x99", "\xc2\xb4", "\x92", "\xb4", "min", "m"},
    {"\"\"", "\"", "''", "\xe2\x80\xb3", "\xe2\x80\x9d", "\xe2\x80\x99\xe2\x80\x99", "\x94", "sec"},
};

static bool skip_any(const char **at, const char *const *words) {
    for (; *words; words++) {
        if (strncmp(*at, *words, strlen(*words)) == 0) {
            *at += strlen(*words);
            return true;
        }
    }
    return false;
}

static void skip_blanks(const char **at) {
    while (skip_any(at, (const char *const[]){" ", "\xc2\xa0", "\xa0", NULL}))
        ;
}

static char take_side(const char **at) {
    skip_blanks(at);
    char side = (char)(**at && strchr("NSEWnsew", **at) ? toupper((uint8_t) * (*at)++) : 0);
    skip_blanks(at);
    return side;
}

bool angle_read(const char *from, const char *to, Angle *angle) {
    char text[LONGEST_ANGLE + 1] = {0};
    if (to - from > LONGEST_ANGLE)
        return false;
    const char *at = memcpy(text, from, (size_t)(to - from));
    *angle = (Angle){0, take_side(&at)};
    bool negative = skip_any(&at, (const char *const[]){"-", "\xe2\x88\x92", "\xe2\x80\x93", NULL});
    at += *at == '+';

    int count = 0;
    bool lettered = false, dashed = false;
    for (double part = 0, share = 1; count < 3 && isdigit((uint8_t)*at); count++) {
        if (part != floor(part) || !(at = text_scan_decimal(at, &part)) || (count && part > 60))
            return false;
        angle->degrees += part / share;
        share *= 60;
        skip_blanks(&at);
        /* After "15m", "30s" is seconds and not south. */
        if (count == 2 && lettered && *at == 's')
            at++;
        lettered = *at == 'm';
        dashed |= *at == '-';
        if (!skip_any(&at, MARKS[count]) && (*at == ':' || *at == '-') && isdigit((uint8_t)at[1]))
            at++;
        skip_blanks(&at);
    }
    if (!angle->side)
        angle->side = take_side(&at);
    /* With no compass letter, 10-12-24 is more likely a date. */
    if (count == 0 || *at || (angle->side ? negative : dashed))
        return false;
    if (negative || angle->side == 'W' || angle->side == 'S')
        angle->degrees = -angle->degrees;
    return true;
}
