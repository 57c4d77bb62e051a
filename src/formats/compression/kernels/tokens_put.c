/* The parts of a block's tokens are counted, which gives its Huffman codes. The codes go into
 * one table, from which a vector of tokens is looked up and joined into bits at once. */
#include "formats/compression/kernels/tokens.h"

#include "base/vector.h"
#include "formats/compression/huffman.h"

/* Short enough for a whole token to go out in one bits_put. */
enum { LITERAL_LIMIT = TOKEN_BITS_PER_BYTE, DISTANCE_LIMIT = 9 };
_Static_assert(LITERAL_LIMIT + 5 + DISTANCE_LIMIT + 13 + LITERAL_LIMIT <= BITS_MAX_PUT, "");

/* A token has three parts, each an index into one table: literals, then spans, then distance
 * symbols. Span 0 has no match, so its entry serves for a part that is absent. */
enum { SPANS = 256, NOTHING = SPANS, DISTANCES = SPANS + 96, PARTS = DISTANCES + 32 };

typedef struct {
    Uints first, second, last;
    Uints extra, extra_bits; /* of the distance */
} Parts;

VECTOR_INLINE Uints choose(Ints mask, Uints chosen, Uints otherwise) {
    return ((Uints)mask & chosen) | (~(Uints)mask & otherwise);
}

VECTOR_INLINE Parts split(const Token *source) {
    Uints tokens, nothing = uints_all(NOTHING);
    memcpy(&tokens, source, sizeof tokens);
    Ints span = (Ints)(tokens >> 24), gap = (Ints)(tokens & 0x7fff);
    Ints literals = span == 1, match = span > 1, near = gap < 2;
    /* A distance's symbol is its exponent and the next bit, which is how a float begins. */
    Uints symbol = choose(near, (Uints)gap, ((Uints)floats_from_ints(gap) >> 22) - 2 * 127);
    Uints extra_bits = (Uints)(match & ~near) & ((symbol >> 1) - 1);
    return (Parts){
        .first = choose(literals, tokens & 0xff, (Uints)span + SPANS),
        .second = choose(literals, tokens >> 8 & 0xff, choose(match, symbol + DISTANCES, nothing)),
        .last = tokens >> 16 & 0xff,
        .extra = tokens & ((uints_all(1) << extra_bits) - 1),
        .extra_bits = extra_bits,
    };
}

/* A large block's code comes from a sample, and has a word for whatever the sample missed. */
static void count_parts(const Token *tokens, size_t count, uint32_t counts[PARTS]) {
    enum { RUN = 16, SAMPLE = 3072 };
    size_t step = count / SAMPLE | 1;
    uint32_t of_part[3][PARTS] = {0};
    for (size_t run = 0; run < count; run += RUN * step) {
        for (size_t i = run; i < MIN(run + RUN, count); i += LANES) {
            Parts parts = split(tokens + i);
            for (size_t lane = 0; lane < MIN(LANES, count - i); lane++) {
                of_part[0][parts.first[lane]]++;
                of_part[1][parts.second[lane]]++;
                of_part[2][parts.last[lane]]++;
            }
        }
    }
    for (int i = 0; i < PARTS; i++)
        counts[i] = (of_part[0][i] + of_part[1][i] + of_part[2][i]) * 4 + (step > 1);
}

typedef struct {
    unsigned symbol, extra, extra_bits;
} Length;

/* RFC 1951, 3.2.5. */
static Length length_of_span(unsigned span) {
    unsigned beyond = 3 * span - 1 - 3;
    unsigned extra_bits = 29 - (unsigned)__builtin_clz(beyond);
    return (Length){257 + 4 * extra_bits + (beyond >> extra_bits), beyond % (1u << extra_bits),
                    extra_bits};
}

/* An entry of the table has its bits above their count. */
enum { COUNT_BITS = 8, COUNT_MASK = (1 << COUNT_BITS) - 1 };

static uint32_t entry_of(Codeword word, unsigned extra, unsigned extra_bits) {
    return (word.bits | extra << word.length) << COUNT_BITS | (word.length + extra_bits);
}

/* Writes the block's header and fills the table. Returns the word that ends the block. */
static Codeword start_block(const uint32_t counts[PARTS], bool last, Bits *bits,
                            uint32_t table[PARTS]) {
    uint32_t literal_counts[LITERAL_SYMBOLS] = {[END_OF_BLOCK] = 1};
    memcpy(literal_counts, counts, SPANS * sizeof *counts);
    for (unsigned span = MIN_SPAN; span <= MAX_SPAN; span++)
        literal_counts[length_of_span(span).symbol] += counts[SPANS + span];

    Codeword literals[LITERAL_SYMBOLS], distances[DISTANCE_SYMBOLS];
    huffman_build(literal_counts, LITERAL_SYMBOLS, LITERAL_LIMIT, literals);
    huffman_build(counts + DISTANCES, DISTANCE_SYMBOLS, DISTANCE_LIMIT, distances);
    huffman_put_header(bits, last, literals, distances);

    for (int i = 0; i < SPANS; i++)
        table[i] = entry_of(literals[i], 0, 0);
    for (unsigned span = MIN_SPAN; span <= MAX_SPAN; span++) {
        Length length = length_of_span(span);
        table[SPANS + span] = entry_of(literals[length.symbol], length.extra, length.extra_bits);
    }
    for (int i = 0; i < DISTANCE_SYMBOLS; i++)
        table[DISTANCES + i] = entry_of(distances[i], 0, 0);
    return literals[END_OF_BLOCK];
}

/* `size` is a constant, and a multiple of 32. */
VECTOR_INLINE Uints look_up(const uint32_t *table, int size, Uints index) {
    (void)size;
#if LANES == 16
    /* Permuting the whole table, 32 entries at a time, is several times quicker than a gather. */
    __m512i found[PARTS / 32];
    UNROLLED for (int i = 0; i < size / 32; i++) {
        found[i] = _mm512_permutex2var_epi32(_mm512_loadu_si512(table + 32 * i), (__m512i)index,
                                             _mm512_loadu_si512(table + 32 * i + 16));
    }
    UNROLLED for (int step = 1; step < size / 32; step *= 2) {
        __mmask16 upper = _mm512_test_epi32_mask((__m512i)index, _mm512_set1_epi32(32 * step));
        UNROLLED for (int i = 0; i + step < size / 32; i += 2 * step) {
            found[i] = _mm512_mask_blend_epi32(upper, found[i], found[i + step]);
        }
    }
    return (Uints)found[0];
#elif LANES == 8
    return (Uints)_mm256_i32gather_epi32((const int *)table, (__m256i)index, 4);
#else
    Uints found = {0};
    UNROLLED for (int lane = 0; lane < LANES; lane++) found[lane] = table[index[lane]];
    return found;
#endif
}

enum { BATCH = 64 };

/* The usual batch is all literals with short codes, and goes out two tokens at a time. Returns
 * false, having written nothing, for any other. */
VECTOR_INLINE bool put_literal_batch(const Token *tokens, const uint32_t table[PARTS], Bits *bits) {
#if LANES > 1
    typedef uint64_t Pairs __attribute__((vector_size(LANES * 4)));
    Uints batch[BATCH / LANES], unusual = {0};
    UNROLLED for (int v = 0; v < BATCH / LANES; v++) {
        memcpy(&batch[v], tokens + v * LANES, sizeof(Uints));
        unusual |= (batch[v] >> 24) ^ 1;
    }
    if (ints_any(unusual != 0))
        return false;

    _Alignas(64) uint64_t values[BATCH / 2], counts[BATCH / 2];
    for (int v = 0; v < BATCH / LANES; v++) {
        Uints value = {0}, count = {0};
        UNROLLED for (int shift = 16; shift >= 0; shift -= 8) {
            Uints entry = look_up(table, SPANS, batch[v] >> shift & 0xff);
            value = value << (entry & COUNT_MASK) | entry >> COUNT_BITS;
            count += entry & COUNT_MASK;
        }
        Pairs first_count = (Pairs)count & UINT32_MAX;
        Pairs pair = ((Pairs)value & UINT32_MAX) | (Pairs)value >> 32 << first_count;
        Pairs pair_count = first_count + ((Pairs)count >> 32);
        unusual |= (32 - count) | (BITS_MAX_PUT - (Uints)pair_count); /* negative if too long */
        memcpy(values + v * LANES / 2, &pair, sizeof pair);
        memcpy(counts + v * LANES / 2, &pair_count, sizeof pair_count);
    }
    if (ints_any((Ints)unusual < 0))
        return false;
    /* Left in memory, the words cost a load each, which is less than taking them from a vector. */
    __asm__("" : "+m"(values), "+m"(counts));
    UNROLLED for (int i = 0; i < BATCH / 2; i++) bits_put(bits, values[i], (unsigned)counts[i]);
    return true;
#else
    (void)tokens, (void)table, (void)bits;
    return false;
#endif
}

VECTOR_INLINE void put_batch(const Token *tokens, size_t count, const uint32_t table[PARTS],
                             Bits *bits) {
    _Alignas(64) uint32_t lows[BATCH], highs[BATCH], totals[BATCH];
    for (size_t i = 0; i < count; i += LANES) {
        Parts parts = split(tokens + i);
        /* Lanes past the end hold anything, so they look up entry 0. */
        Uints live = (Uints)(ints_sequence() < (int)(count - i));
        Uints first = look_up(table, PARTS, parts.first & live);
        Uints second = look_up(table, PARTS, parts.second & live);
        Uints last = look_up(table, SPANS, parts.last);
        Uints head = first >> COUNT_BITS | second >> COUNT_BITS << (first & COUNT_MASK);
        Uints tail = parts.extra | last >> COUNT_BITS << parts.extra_bits;
        Uints head_bits = (first + second) & COUNT_MASK;
        Uints low = head | tail << head_bits, high = tail >> 1 >> (31 - head_bits);
        Uints total = head_bits + parts.extra_bits + (last & COUNT_MASK);
        memcpy(lows + i, &low, sizeof low);
        memcpy(highs + i, &high, sizeof high);
        memcpy(totals + i, &total, sizeof total);
    }
    for (size_t i = 0; i < count; i++)
        bits_put(bits, (uint64_t)highs[i] << 32 | lows[i], totals[i]);
}

void KERNEL(tokens_put_block)(const Token *tokens, size_t count, bool last, Bits *bits) {
    uint32_t counts[PARTS];
    _Alignas(64) uint32_t table[PARTS] = {0};
    count_parts(tokens, count, counts);
    Codeword end = start_block(counts, last, bits, table);

    Bits stream = *bits; /* a copy, which stays in registers */
    for (size_t done = 0; done < count; done += BATCH) {
        if (count - done < BATCH || !put_literal_batch(tokens + done, table, &stream))
            put_batch(tokens + done, MIN(BATCH, count - done), table, &stream);
    }
    bits_put(&stream, end.bits, end.length);
    *bits = stream;
}
