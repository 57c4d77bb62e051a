/* A run of triples is first spelt out as literals, which also counts how often it repeats
 * itself. Only if that is often is it searched, greedily, with a hash table that remembers the
 * last place of each eight bytes. */
#include "formats/compression/kernels/tokens.h"

#include "base/vector.h"

enum { WINDOW = 32768 };

/* Where fewer than one triple in this many equals the next, matches save only a few percent. */
enum { REPEAT_ODDS = 3 };

VECTOR_INLINE uint64_t load_word(const uint8_t *source) {
    uint64_t word;
    memcpy(&word, source, sizeof word);
    return word;
}

/* A token of three literals in each lane. */
VECTOR_INLINE Uints load_triples(const uint8_t *source) {
    Uints bytes;
    memcpy(&bytes, source, sizeof bytes);
#if LANES > 1
    static const uint8_t BYTES[16] = {0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0};
#endif
#if LANES > 4
    static const int32_t WORDS[16] = {0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0};
    __m128i order = _mm_loadu_si128((const __m128i *)BYTES);
#endif
#if LANES == 16
    bytes = (Uints)_mm512_shuffle_epi8(
        _mm512_permutexvar_epi32(_mm512_loadu_si512(WORDS), (__m512i)bytes),
        _mm512_broadcast_i32x4(order));
#elif LANES == 8
    bytes = (Uints)_mm256_shuffle_epi8(
        _mm256_permutevar8x32_epi32((__m256i)bytes, _mm256_loadu_si256((const __m256i *)WORDS)),
        _mm256_broadcastsi128_si256(order));
#elif LANES == 4
    bytes = (Uints)vqtbl1q_u8((uint8x16_t)bytes, vld1q_u8(BYTES));
#endif
    return (bytes & 0xffffffu) | 1u << 24;
}

/* Writes every triple as literals, and returns how many of them equal the next. */
VECTOR_INLINE size_t spell_out(const uint8_t *bytes, size_t triples, Token *tokens) {
    Ints repeats = {0}, index = ints_sequence();
    for (size_t i = 0; i < triples; i += LANES, index += LANES) {
        Uints here = load_triples(bytes + 3 * i), next = load_triples(bytes + 3 * i + 3);
        memcpy(tokens + i, &here, sizeof here);
        repeats -= (here == next) & (index < (int)triples - 1);
    }
    size_t total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += (size_t)repeats[lane];
    return total;
}

/* Notes a position, and returns the distance, less one, to the last with the same hash. A stale
 * entry wraps to somewhere else in the window, which is never before the start. */
VECTOR_INLINE size_t visit(uint16_t *latest, uint64_t word, size_t at) {
    uint16_t *entry = &latest[word * 0x9e3779b97f4a7c15u >> (64 - MATCH_HASH_BITS)];
    size_t gap = (at - 1 - *entry) % WINDOW;
    *entry = (uint16_t)at;
    return gap;
}

/* The span of a match whose first eight bytes are known to agree. */
VECTOR_INLINE size_t extend(const uint8_t *here, const uint8_t *there, size_t most) {
    size_t length = 8;
    for (; length < 3 * most; length += 8) {
        uint64_t difference = load_word(here + length) ^ load_word(there + length);
        if (difference) {
            length += (size_t)__builtin_ctzll(difference) / 8;
            break;
        }
    }
    return MIN((length + 1) / 3, most);
}

/* Replaces literal tokens with matches, in place. */
VECTOR_INLINE size_t find_matches(Matcher *matcher, size_t start, size_t triples, Token *tokens) {
    const uint8_t *bytes = matcher->bytes;
    size_t count = 0, i = 0;
    while (i + MIN_SPAN <= triples) {
        size_t at = start + 3 * i;
        uint64_t word = load_word(bytes + at);
        size_t gap = visit(matcher->latest, word, at);
        if (word != load_word(bytes + at - gap - 1)) {
            tokens[count++] = tokens[i++];
            continue;
        }
        size_t span = extend(bytes + at, bytes + at - gap - 1, MIN(triples - i, MAX_SPAN));
        size_t end = at + 3 * span;
        tokens[count++] = (Token)span << 24 | token_of_literal(bytes[end - 1]) | (Token)gap;
        visit(matcher->latest, load_word(bytes + end - 6), end - 6);
        visit(matcher->latest, load_word(bytes + end - 3), end - 3);
        i += span;
    }
    while (i < triples)
        tokens[count++] = tokens[i++];
    return count;
}

size_t KERNEL(tokens_find)(Matcher *matcher, size_t start, size_t triples, Token *tokens) {
    if (spell_out(matcher->bytes + start, triples, tokens) * REPEAT_ODDS < triples)
        return triples;
    return find_matches(matcher, start, triples, tokens);
}
