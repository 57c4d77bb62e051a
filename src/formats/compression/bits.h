/* Deflate's bit stream: each value goes in from its lowest bit. */
#pragma once

#include "base/common.h"

#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "bits are stored a word at a time");

/* The owner provides room for the stream and 8 bytes more. */
typedef struct {
    uint8_t *next;    /* the first byte that is not yet full; it already holds `pending` */
    uint64_t pending; /* fewer than 8 bits */
    unsigned count;
} Bits;

enum { BITS_MAX_PUT = 56 };

static inline void bits_put(Bits *bits, uint64_t value, unsigned count) {
    uint64_t word = bits->pending | value << bits->count;
    unsigned total = bits->count + count;
    memcpy(bits->next, &word, sizeof word);
    bits->next += total / 8;
    bits->pending = word >> (total & ~7u);
    bits->count = total % 8;
}
