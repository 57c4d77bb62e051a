#include "formats/decimal.h"

#include <endian.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { EIGHT_DIGITS = 100000000 };
static const uint64_t ZERO_CHARACTERS = 0x3030303030303030;

/* A byte for each digit, the first lowest. Each step divides all the parts of the word at once. */
static inline uint64_t eight_digits(uint32_t value) {
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & 0x7f0000007f;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = twos * 103 >> 10 & 0x000f000f000f000f;
    return tens | (twos - 10 * tens) << 8;
}

/* Writes from the first digit that is not 0, but at least `least` of the eight. */
static inline char *put_word(char *at, uint32_t value, int least) {
    uint64_t digits = eight_digits(value);
    int zeros = __builtin_ctzll(digits | 1ull << (64 - 8 * least)) / 8;
    uint64_t text = htole64((digits | ZERO_CHARACTERS) >> 8 * zeros);
    memcpy(at, &text, sizeof text);
    return at + 8 - zeros;
}

static char *put_digits(char *at, uint64_t value, int least) {
    if (value < EIGHT_DIGITS && least <= 8)
        return put_word(at, (uint32_t)value, least);
    at = put_digits(at, value / EIGHT_DIGITS, MAX(least - 8, 1));
    return put_word(at, (uint32_t)(value % EIGHT_DIGITS), 8);
}

char *decimal_integer(char *at, uint64_t value) {
    return put_digits(at, value, 1);
}

char *decimal_fixed(char *at, double value, int decimals) {
    static const double POWERS[MAX_DECIMALS + 1] = {1,   1e1, 1e2, 1e3, 1e4, 1e5,
                                                    1e6, 1e7, 1e8, 1e9, 1e10};
    double scaled = fabs(value) * POWERS[decimals];
    if (scaled >= 0x1p53)
        return at + snprintf(at, DECIMAL_ROOM, "%.17g", value);
    uint64_t digits = (uint64_t)llrint(scaled), unit = (uint64_t)POWERS[decimals];
    *at = '-';
    at = put_digits(at + (value < 0 && digits), digits / unit, 1);
    if (digits % unit == 0)
        return at;
    *at = '.';
    at = put_digits(at + 1, digits % unit, decimals);
    while (at[-1] == '0')
        at--;
    return at;
}
