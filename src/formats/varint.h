/* Unsigned numbers in groups of seven bits, lowest first, as in Protocol Buffers and PMTiles. */
#pragma once

#include "base/buffer.h"

enum { MAX_VARINT_BYTES = 10 };

static inline uint8_t *write_varint(uint8_t *at, uint64_t value) {
    for (; value >= 0x80; value >>= 7)
        *at++ = (uint8_t)(value | 0x80);
    *at++ = (uint8_t)value;
    return at;
}

static inline void append_varint(Buffer *out, uint64_t value) {
    uint8_t *room = buffer_reserve(out, MAX_VARINT_BYTES);
    if (room)
        out->size += (size_t)(write_varint(room, value) - room);
}
