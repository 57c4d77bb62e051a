/* Squeezes a vector of 24-bit codes into RGB bytes. */
#pragma once

#include "base/vector.h"

/* Three bytes for each code, and then a quarter of the vector that means nothing. */
VECTOR_INLINE Uints pack_rgb(Uints codes) {
#if LANES > 1
    static const uint8_t BYTES[16] = {2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12};
#endif
#if LANES > 4
    static const int32_t WORDS[16] = {0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
    __m128i order = _mm_loadu_si128((const __m128i *)BYTES);
#endif
#if LANES == 16
    return (Uints)_mm512_permutexvar_epi32(
        _mm512_loadu_si512(WORDS),
        _mm512_shuffle_epi8((__m512i)codes, _mm512_broadcast_i32x4(order)));
#elif LANES == 8
    return (Uints)_mm256_permutevar8x32_epi32(
        _mm256_shuffle_epi8((__m256i)codes, _mm256_broadcastsi128_si256(order)),
        _mm256_loadu_si256((const __m256i *)WORDS));
#elif LANES == 4
    return (Uints)vqtbl1q_u8((uint8x16_t)codes, vld1q_u8(BYTES));
#else
    return (Uints){__builtin_bswap32(codes[0] << 8)};
#endif
}
