/* The two stages of the deflate encoder for residuals: finding tokens, and writing them as bits.
 *
 * A token stands for a whole number of triples of bytes, its span: either three literals, or a
 * match and one literal. With every token of one shape, a vector of them is coded at once, and
 * noisy rows, where matches would save little, need no search at all. */
#pragma once

#include "base/simd.h"
#include "formats/compression/bits.h"

/* Bits 24 to 31 hold the span, and 16 to 23 the last literal. With a span of 1, the low 16 bits
 * hold the first two literals, the first one lowest. With a longer span they hold the match's
 * distance less one. A span of 0 is the last literal alone. */
typedef uint32_t Token;

enum { MIN_SPAN = 3, MAX_SPAN = 86 }; /* of a match */
enum { MAX_TRIPLES = 1024, MATCH_HASH_BITS = 13 };

static inline Token token_of_literal(uint8_t literal) {
    return (Token)literal << 16;
}

typedef struct {
    const uint8_t *bytes;                  /* in scratch memory, and followed by 8 zeros */
    uint16_t latest[1 << MATCH_HASH_BITS]; /* where each hash was last seen; zeros at first */
} Matcher;

/* Covers 1 to MAX_TRIPLES triples from `start`, which is not 0. Returns the number of tokens,
 * which go to scratch memory. */
SIMD_DECLARE(size_t, tokens_find, Matcher *matcher, size_t start, size_t triples, Token *tokens);

/* Writes a deflate block, at most TOKEN_BITS_PER_BYTE for each byte that it stands for, after its
 * header. The tokens are in scratch memory. */
SIMD_DECLARE(void, tokens_put_block, const Token *tokens, size_t count, bool last, Bits *bits);
enum { TOKEN_BITS_PER_BYTE = 14 };
