#include "layers/kernels/codes.h"

#include "layers/kernels/pack_rgb.h"

/* In double precision, because a float cannot hold a 24-bit code and the fraction to round. */
VECTOR_INLINE Uints quantise(Quantiser quantiser, const float *heights) {
    double zero = quantiser.zero, scale = quantiser.steps_per_metre, most = quantiser.most_steps;
#if LANES == 16
    __m256i halves[2];
    UNROLLED for (int i = 0; i < 2; i++) {
        __m512d steps = (_mm512_cvtps_pd(_mm256_loadu_ps(heights + 8 * i)) - zero) * scale;
        steps = _mm512_min_pd(_mm512_max_pd(steps, _mm512_setzero_pd()), _mm512_set1_pd(most));
        halves[i] = _mm512_cvtpd_epi32(steps);
    }
    Uints whole = (Uints)_mm512_inserti64x4(_mm512_castsi256_si512(halves[0]), halves[1], 1);
#elif LANES == 8
    __m128i halves[2];
    UNROLLED for (int i = 0; i < 2; i++) {
        __m256d steps = (_mm256_cvtps_pd(_mm_loadu_ps(heights + 4 * i)) - zero) * scale;
        steps = _mm256_min_pd(_mm256_max_pd(steps, _mm256_setzero_pd()), _mm256_set1_pd(most));
        halves[i] = _mm256_cvtpd_epi32(steps);
    }
    Uints whole = (Uints)_mm256_set_m128i(halves[1], halves[0]);
#elif LANES == 4
    uint32x2_t halves[2];
    UNROLLED for (int i = 0; i < 2; i++) {
        float64x2_t steps = (vcvt_f64_f32(vld1_f32(heights + 2 * i)) - zero) * scale;
        halves[i] = vmovn_u64(vcvtnq_u64_f64(vminq_f64(steps, vdupq_n_f64(most))));
    }
    Uints whole = (Uints)vcombine_u32(halves[0], halves[1]);
#else
    Uints whole = {(uint32_t)lrint(CLAMP((*heights - zero) * scale, 0, most))};
#endif
    return whole * quantiser.codes_per_step;
}

void KERNEL(codes_grey16)(const Quantiser *quantiser, const float *heights, size_t count,
                          uint8_t *out) {
    typedef uint16_t Shorts __attribute__((vector_size(LANES * 2)));
    Quantiser copy = *quantiser;
    for (size_t i = 0; i < count; i += LANES) {
        Shorts codes = __builtin_convertvector(quantise(copy, heights + i), Shorts);
        memcpy(out + 2 * i, &codes, sizeof codes);
    }
}

void KERNEL(codes_rgb)(const Quantiser *quantiser, const float *heights, size_t count,
                       uint8_t *out) {
    Quantiser copy = *quantiser;
    for (size_t i = 0; i < count; i += LANES) {
        Uints packed = pack_rgb(quantise(copy, heights + i));
        memcpy(out + 3 * i, &packed, sizeof packed);
    }
}

VECTOR_INLINE Floats difference(const float *here, ptrdiff_t toward) {
    return floats_load(here + toward, LANES) - floats_load(here - toward, LANES);
}

VECTOR_INLINE Uints byte_about_128(Floats values) {
    return (Uints)ints_from_floats(128.0f + values);
}

void KERNEL(codes_normal)(const float *heights, ptrdiff_t stride, float east_gain, float north_gain,
                          size_t count, uint8_t *out) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats east = difference(heights + i, -1) * east_gain;
        Floats north = difference(heights + i, stride) * north_gain;
        Floats up = 127.5f / floats_sqrt(east * east + north * north + 1.0f);
        Uints packed = pack_rgb(byte_about_128(east * up) << 16 | byte_about_128(north * up) << 8 |
                                byte_about_128(up));
        memcpy(out + 3 * i, &packed, sizeof packed);
    }
}
