/* The Huffman codes of a deflate block (RFC 1951, 3.2.2 and 3.2.7). */
#pragma once

#include "formats/compression/bits.h"

enum { END_OF_BLOCK = 256, LITERAL_SYMBOLS = 286, DISTANCE_SYMBOLS = 30 };

typedef struct {
    uint16_t bits; /* ready for bits_put */
    uint8_t length;
} Codeword;

/* A complete code of at most `limit` bits, with a word for each symbol whose count is not 0. The
 * counts add up to less than 2^22. */
void huffman_build(const uint32_t *counts, int symbols, int limit, Codeword *words);

/* Starts a block that has these codes. */
void huffman_put_header(Bits *bits, bool last_block, const Codeword literals[LITERAL_SYMBOLS],
                        const Codeword distances[DISTANCE_SYMBOLS]);
enum { HUFFMAN_MAX_HEADER_BYTES = 300 };
