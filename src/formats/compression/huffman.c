/* Symbols are sorted by count, and joined by Huffman's algorithm. If the tree is too deep, the
 * rarest counts are raised and it is built again. The words are then given out in canonical
 * order, so a block's header need only list their lengths. */
#include "formats/compression/huffman.h"

enum { MAX_LENGTH = 15, SYMBOL_BITS = 9, SYMBOL_MASK = (1 << SYMBOL_BITS) - 1 };

/* Sorts count << SYMBOL_BITS | symbol by count, keeping ties in order. */
static void sort_by_count(uint32_t *leaves, int count) {
    enum { DIGIT_BITS = 6, DIGITS = 1 << DIGIT_BITS };
    uint32_t sorted[LITERAL_SYMBOLS], all = 0;
    for (int i = 0; i < count; i++)
        all |= leaves[i];
    for (int shift = SYMBOL_BITS; shift < 32 && all >> shift; shift += DIGIT_BITS) {
        uint16_t starts[DIGITS + 1] = {0};
        for (int i = 0; i < count; i++)
            starts[(leaves[i] >> shift) % DIGITS + 1]++;
        for (int digit = 1; digit < DIGITS; digit++)
            starts[digit] += starts[digit - 1];
        for (int i = 0; i < count; i++)
            sorted[starts[(leaves[i] >> shift) % DIGITS]++] = leaves[i];
        memcpy(leaves, sorted, (size_t)count * sizeof *leaves);
    }
}

/* Huffman's algorithm with two queues, on counts raised to `least`. Returns the greatest depth. */
static int find_depths(const uint32_t *leaves, int count, uint32_t least, Codeword *words) {
    uint64_t weights[2 * LITERAL_SYMBOLS] = {0};
    uint16_t parents[2 * LITERAL_SYMBOLS] = {0}, depths[2 * LITERAL_SYMBOLS] = {0};
    int root = 2 * count - 2, deepest = 0;
    for (int i = 0; i < count; i++)
        weights[i] = MAX(leaves[i] >> SYMBOL_BITS, least);
    for (int node = count, leaf = 0, inner = count; node <= root; node++) {
        for (int side = 0; side < 2; side++) {
            bool take_leaf = leaf < count && (inner == node || weights[leaf] <= weights[inner]);
            int child = take_leaf ? leaf++ : inner++;
            weights[node] += weights[child];
            parents[child] = (uint16_t)node;
        }
    }
    for (int node = root - 1; node >= 0; node--)
        depths[node] = depths[parents[node]] + 1;
    for (int i = 0; i < count; i++) {
        words[leaves[i] & SYMBOL_MASK].length = (uint8_t)depths[i];
        deepest = MAX(deepest, depths[i]);
    }
    return deepest;
}

static unsigned reverse_16_bits(unsigned value) {
    value = (value & 0x5555) << 1 | (value >> 1 & 0x5555);
    value = (value & 0x3333) << 2 | (value >> 2 & 0x3333);
    value = (value & 0x0f0f) << 4 | (value >> 4 & 0x0f0f);
    return (value & 0xff) << 8 | value >> 8;
}

static void assign_bits(Codeword *words, int symbols) {
    unsigned of_length[MAX_LENGTH + 1] = {0}, next[MAX_LENGTH + 1] = {0};
    for (int i = 0; i < symbols; i++)
        of_length[words[i].length]++;
    for (int length = 1; length < MAX_LENGTH; length++)
        next[length + 1] = (next[length] + of_length[length]) * 2;
    for (Codeword *word = words; word < words + symbols; word++)
        if (word->length)
            word->bits = (uint16_t)(reverse_16_bits(next[word->length]++) >> (16 - word->length));
}

void huffman_build(const uint32_t *counts, int symbols, int limit, Codeword *words) {
    uint32_t leaves[LITERAL_SYMBOLS], total = 0;
    int count = 0;
    for (int i = 0; i < symbols; i++) {
        words[i] = (Codeword){0};
        total += counts[i];
        if (counts[i])
            leaves[count++] = counts[i] << SYMBOL_BITS | (uint32_t)i;
    }
    /* A complete code has at least two words. */
    for (uint32_t i = 0; count < 2; i++)
        if (!counts[i])
            leaves[count++] = i;
    sort_by_count(leaves, count);
    /* Raising the rarest counts flattens the tree, at a cost too small to measure. */
    for (uint32_t least = (total >> limit) + 1; find_depths(leaves, count, least, words) > limit;)
        least *= 2;
    assign_bits(words, symbols);
}

/* The header spells the codes' lengths in a code of its own, which has three ways to repeat. */
enum { REPEAT = 16, FEW_ZEROS, MANY_ZEROS, HEADER_SYMBOLS, HEADER_LIMIT = 7 };

typedef struct {
    uint8_t symbol, extra, extra_bits;
} Spelling;

static int spell_lengths(const uint8_t *lengths, int count, Spelling *spellings) {
    int spelt = 0;
    for (int i = 0, run; i < count; i += run) {
        int longest = MIN(count - i, lengths[i] ? 6 : 138);
        for (run = 1; run < longest && lengths[i + run] == lengths[i];)
            run++;
        if (run >= 11) {
            spellings[spelt++] = (Spelling){MANY_ZEROS, run - 11, 7};
        } else if (run >= 3 && lengths[i] == 0) {
            spellings[spelt++] = (Spelling){FEW_ZEROS, run - 3, 3};
        } else if (run >= 3 && i > 0 && lengths[i - 1] == lengths[i]) {
            spellings[spelt++] = (Spelling){REPEAT, run - 3, 2};
        } else {
            spellings[spelt++] = (Spelling){lengths[i], 0, 0};
            run = 1;
        }
    }
    return spelt;
}

/* Copies the lengths but for trailing zeros, and returns how many that is. */
static int list_lengths(const Codeword *words, int count, uint8_t *lengths) {
    while (words[count - 1].length == 0)
        count--;
    for (int i = 0; i < count; i++)
        lengths[i] = words[i].length;
    return count;
}

void huffman_put_header(Bits *bits, bool last_block, const Codeword literals[LITERAL_SYMBOLS],
                        const Codeword distances[DISTANCE_SYMBOLS]) {
    enum { DYNAMIC_BLOCK = 2 };
    static const uint8_t ORDER[HEADER_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t lengths[LITERAL_SYMBOLS + DISTANCE_SYMBOLS];
    int literal_count = list_lengths(literals, LITERAL_SYMBOLS, lengths);
    int distance_count = list_lengths(distances, DISTANCE_SYMBOLS, lengths + literal_count);

    Spelling spellings[COUNT_OF(lengths)];
    uint32_t counts[HEADER_SYMBOLS] = {0};
    Codeword words[HEADER_SYMBOLS];
    int spelt = spell_lengths(lengths, literal_count + distance_count, spellings);
    for (int i = 0; i < spelt; i++)
        counts[spellings[i].symbol]++;
    huffman_build(counts, HEADER_SYMBOLS, HEADER_LIMIT, words);

    bits_put(bits, last_block, 1);
    bits_put(bits, DYNAMIC_BLOCK, 2);
    bits_put(bits, literal_count - 257, 5);
    bits_put(bits, distance_count - 1, 5);
    bits_put(bits, HEADER_SYMBOLS - 4, 4);
    for (int i = 0; i < HEADER_SYMBOLS; i++)
        bits_put(bits, words[ORDER[i]].length, 3);
    for (int i = 0; i < spelt; i++) {
        bits_put(bits, words[spellings[i].symbol].bits, words[spellings[i].symbol].length);
        bits_put(bits, spellings[i].extra, spellings[i].extra_bits);
    }
}
