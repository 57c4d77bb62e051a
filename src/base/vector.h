/* Vectors of LANES 32-bit values, for sources in kernels/ folders. C's operators work lane by
 * lane, and a comparison gives Ints of 0 or -1. Every operation here is exactly specified, so each
 * instruction set gives the same bits; none fuses a multiply with an add. */
#pragma once

#include "base/common.h"

#include <math.h>
#include <string.h>

#if defined(SIMD_ISA_avx512)
#include <immintrin.h>
#define LANES 16
#elif defined(SIMD_ISA_avx2)
#include <immintrin.h>
#define LANES 8
#elif defined(SIMD_ISA_neon)
#include <arm_neon.h>
#define LANES 4
#else
#define LANES 1
#endif

#define KERNEL_JOIN(name, isa) name##_##isa
#define KERNEL_EXPAND(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL(name) KERNEL_EXPAND(name, SIMD_ISA)

#define VECTOR_INLINE static inline __attribute__((always_inline, unused))
#define UNROLLED _Pragma("GCC unroll 16")

typedef float Floats __attribute__((vector_size(LANES * 4)));
typedef int32_t Ints __attribute__((vector_size(LANES * 4)));
typedef uint32_t Uints __attribute__((vector_size(LANES * 4)));

/* Picks lanes by constant numbers, which count on from `a` into `b`. */
#ifdef __clang__
#define VECTOR_SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define VECTOR_SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (Ints){lanes})
#endif

VECTOR_INLINE Floats floats_all(float value) {
    return value - (Floats){0};
}

VECTOR_INLINE Uints uints_all(uint32_t value) {
    return value + (Uints){0};
}

/* 0, 1, 2, ... */
VECTOR_INLINE Ints ints_sequence(void) {
    static const int32_t NUMBERS[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    Ints sequence;
    memcpy(&sequence, NUMBERS, sizeof sequence);
    return sequence;
}

/* Reads min(count, LANES) values at any alignment; the other lanes are 0. */
VECTOR_INLINE Floats floats_load(const float *source, size_t count) {
    Floats whole;
    if (__builtin_expect(count >= LANES, 1)) {
        memcpy(&whole, source, sizeof whole);
        return whole;
    }
#if LANES == 16
    return _mm512_maskz_loadu_ps((__mmask16)((1u << count) - 1), source);
#elif LANES == 8
    return _mm256_maskload_ps(source, (__m256i)(ints_sequence() < (int)count));
#else
    Floats part = {0};
    memcpy(&part, source, count * sizeof(float));
    return part;
#endif
}

/* Writes min(count, LANES) values at any alignment. */
VECTOR_INLINE void floats_store(float *target, size_t count, Floats values) {
    if (__builtin_expect(count >= LANES, 1)) {
        memcpy(target, &values, sizeof values);
        return;
    }
#if LANES == 16
    _mm512_mask_storeu_ps(target, (__mmask16)((1u << count) - 1), values);
#elif LANES == 8
    _mm256_maskstore_ps(target, (__m256i)(ints_sequence() < (int)count), values);
#else
    Floats part = values;
    memcpy(target, &part, count * sizeof(float));
#endif
}

VECTOR_INLINE Floats floats_from_ints(Ints values) {
    return __builtin_convertvector(values, Floats);
}

/* Rounds towards zero. Instruction sets differ on values that do not fit: clamp first. */
VECTOR_INLINE Ints ints_from_floats(Floats values) {
    return __builtin_convertvector(values, Ints);
}

VECTOR_INLINE Floats floats_select(Ints mask, Floats chosen, Floats otherwise) {
    return (Floats)((mask & (Ints)chosen) | (~mask & (Ints)otherwise));
}

/* Writes the lanes where the mask holds. The others may be read, and written back as they were. */
VECTOR_INLINE void floats_store_where(float *target, Ints mask, Floats values) {
#if LANES == 16
    _mm512_mask_storeu_ps(target, _mm512_movepi32_mask((__m512i)mask), values);
#else
    floats_store(target, LANES, floats_select(mask, values, floats_load(target, LANES)));
#endif
}

VECTOR_INLINE Floats floats_abs(Floats values) {
    return (Floats)((Uints)values & 0x7fffffffu);
}

/* a < b ? a : b, down to the sign of zero. */
VECTOR_INLINE Floats floats_min(Floats a, Floats b) {
#if LANES == 16
    return _mm512_min_ps(a, b);
#elif LANES == 8
    return _mm256_min_ps(a, b);
#else
    return floats_select(a < b, a, b);
#endif
}

/* a > b ? a : b, down to the sign of zero. */
VECTOR_INLINE Floats floats_max(Floats a, Floats b) {
#if LANES == 16
    return _mm512_max_ps(a, b);
#elif LANES == 8
    return _mm256_max_ps(a, b);
#else
    return floats_select(a > b, a, b);
#endif
}

VECTOR_INLINE Floats floats_clamp(Floats values, float low, float high) {
    return floats_min(floats_max(values, floats_all(low)), floats_all(high));
}

VECTOR_INLINE Floats floats_floor(Floats values) {
#if LANES == 16
    return _mm512_floor_ps(values);
#elif LANES == 8
    return _mm256_floor_ps(values);
#elif LANES == 4
    return (Floats)vrndmq_f32((float32x4_t)values);
#else
    return (Floats){floorf(values[0])};
#endif
}

VECTOR_INLINE Floats floats_sqrt(Floats values) {
#if LANES == 16
    return _mm512_sqrt_ps(values);
#elif LANES == 8
    return _mm256_sqrt_ps(values);
#elif LANES == 4
    return (Floats)vsqrtq_f32((float32x4_t)values);
#else
    return (Floats){sqrtf(values[0])};
#endif
}

/* Whether a comparison held in any lane. */
VECTOR_INLINE bool ints_any(Ints mask) {
#if LANES == 16
    return _mm512_movepi32_mask((__m512i)mask) != 0;
#elif LANES == 8
    return _mm256_movemask_ps((__m256)mask) != 0;
#elif LANES == 4
    return vmaxvq_u32((uint32x4_t)mask) != 0;
#else
    /* Having seen a one-lane `(a > b) & (a < c)` tested, GCC 12 at -O2 miscompiles what then
     * selects by it. The empty statement hides the test from it. */
    int32_t lane = mask[0];
    __asm__("" : "+r"(lane));
    return lane != 0;
#endif
}

VECTOR_INLINE Floats floats_gather(const float *table, Ints index) {
#if LANES == 16
    return _mm512_i32gather_ps((__m512i)index, table, 4);
#elif LANES == 8
    return _mm256_i32gather_ps(table, (__m256i)index, 4);
#else
    Floats values = {0};
    UNROLLED for (int lane = 0; lane < LANES; lane++) values[lane] = table[index[lane]];
    return values;
#endif
}

/* table[index % 8], far quicker than a gather. */
VECTOR_INLINE Floats floats_lookup8(const float table[8], Uints index) {
#if LANES == 16
    return _mm512_permutexvar_ps((__m512i)index, _mm512_broadcast_f32x8(_mm256_loadu_ps(table)));
#elif LANES == 8
    return _mm256_permutevar8x32_ps(_mm256_loadu_ps(table), (__m256i)index);
#elif LANES == 4
    Uints bytes = (index & 7) * 0x04040404u + 0x03020100u;
    return (Floats)vqtbl2q_u8(vld1q_u8_x2((const uint8_t *)table), (uint8x16_t)bytes);
#else
    return (Floats){table[index[0] & 7]};
#endif
}

/* The upper 32 bits of each product. */
VECTOR_INLINE Uints uints_multiply_high(Uints values, uint32_t factor) {
#if LANES == 16
    __m512i factors = _mm512_set1_epi32((int)factor);
    __m512i even = _mm512_mul_epu32((__m512i)values, factors);
    __m512i odd = _mm512_mul_epu32(_mm512_srli_epi64((__m512i)values, 32), factors);
    return (Uints)_mm512_mask_blend_epi32(0xaaaa, _mm512_srli_epi64(even, 32), odd);
#elif LANES == 8
    __m256i factors = _mm256_set1_epi32((int)factor);
    __m256i even = _mm256_mul_epu32((__m256i)values, factors);
    __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64((__m256i)values, 32), factors);
    return (Uints)_mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xaa);
#elif LANES == 4
    uint64x2_t low = vmull_n_u32(vget_low_u32((uint32x4_t)values), factor);
    uint64x2_t high = vmull_high_n_u32((uint32x4_t)values, factor);
    return (Uints)vuzp2q_u32((uint32x4_t)low, (uint32x4_t)high);
#else
    return (Uints){(uint32_t)((uint64_t)values[0] * factor >> 32)};
#endif
}
