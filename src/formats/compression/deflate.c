/* A deflate encoder (RFC 1951) for the residuals of terrain, which are mostly small noise. It
 * gains nearly all its compression from Huffman codes, and looks for matches only in rows that
 * repeat themselves. Rows become tokens (kernels/tokens.h), and each block of tokens gets codes
 * of its own. */
#include "formats/compression/deflate.h"

#include "base/budget.h"
#include "base/scratch.h"
#include "formats/compression/compressor.h"
#include "formats/compression/huffman.h"
#include "formats/compression/kernels/tokens.h"

enum { BLOCK_TOKENS = 64 * 1024, ZLIB_FRAME_BYTES = 6 };

/* Tokens for the bytes from `*at`, until a block is full. A row's filter byte goes alone, so that
 * triples are RGB pixels. */
static size_t fill_block(const Residuals *residuals, Matcher *matcher, size_t *at, Token *tokens) {
    size_t count = 0;
    while (*at < residuals->size && count < BLOCK_TOKENS) {
        size_t column = *at % residuals->row_size;
        size_t triples = column ? MIN((residuals->row_size - column) / 3, MAX_TRIPLES) : 0;
        if (triples)
            count += SIMD_CALL(tokens_find)(matcher, *at, triples, tokens + count);
        else
            tokens[count++] = token_of_literal(residuals->bytes[*at]);
        *at += triples ? 3 * triples : 1;
    }
    return count;
}

static bool deflate_tokens(const Residuals *residuals, bool whole, Deflated *out, Error *error) {
    size_t size = residuals->size;
    size_t bound = size * TOKEN_BITS_PER_BYTE / 8 + ZLIB_FRAME_BYTES +
                   (size / BLOCK_TOKENS + 1) * HUFFMAN_MAX_HEADER_BYTES;
    uint8_t *stream = scratch_take(bound, 1, error);
    Token *tokens = scratch_take(BLOCK_TOKENS + MAX_TRIPLES, sizeof *tokens, error);
    if (!stream || !tokens)
        return false;
    memset(residuals->bytes + size, 0, 8);
    Matcher matcher = {.bytes = residuals->bytes};

    Bits bits = {.next = stream};
    if (whole)
        bits_put(&bits, 0x0178, 16); /* deflate with a 32 KB window, at the fastest level */
    for (size_t at = 0; at < size;) {
        if (!budget_check(error))
            return false;
        size_t count = fill_block(residuals, &matcher, &at, tokens);
        SIMD_CALL(tokens_put_block)(tokens, count, whole && at == size, &bits);
    }
    /* A part ends in an empty stored block: its header, the padding, and its length twice. */
    bits_put(&bits, 0, whole ? 0 : 3);
    bits_put(&bits, 0, -bits.count % 8);
    bits_put(&bits,
             whole ? __builtin_bswap32(libdeflate_adler32(1, residuals->bytes, size)) : 0xffff0000,
             32);
    *out = (Deflated){stream, (size_t)(bits.next - stream)};
    return true;
}

bool deflate_fast(const Residuals *residuals, Deflated *out, Error *error) {
    return deflate_tokens(residuals, true, out, error);
}

bool deflate_fast_part(const Residuals *residuals, Deflated *out, Error *error) {
    return deflate_tokens(residuals, false, out, error);
}

bool deflate_small(const Residuals *residuals, Deflated *out, Error *error) {
    struct libdeflate_compressor *compressor = thread_compressor(COMPRESSION_SMALL, error);
    if (!compressor)
        return false;
    size_t bound = libdeflate_zlib_compress_bound(compressor, residuals->size);
    uint8_t *stream = scratch_take(bound, 1, error);
    if (!stream)
        return false;
    out->bytes = stream;
    out->size =
        libdeflate_zlib_compress(compressor, residuals->bytes, residuals->size, stream, bound);
    return true;
}
