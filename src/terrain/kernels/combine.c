/* Each function takes a vector of samples at a time, and does to every lane what the scalar form
 * does. */
#include "terrain/kernels/combine.h"

#include "base/vector.h"

VECTOR_INLINE Floats combine(Combination how, Floats a, Floats b) {
    switch (how) {
    case COMBINE_ADD:
        return a + b;
    case COMBINE_MULTIPLY:
        return a * b;
    case COMBINE_MIN:
        return floats_min(a, b);
    default:
        return floats_max(a, b);
    }
}

VECTOR_INLINE Floats smoothstep(Floats t) {
    return t * t * (3.0f - 2.0f * t);
}

void KERNEL(combine_fill)(float *values, size_t count, float constant) {
    for (size_t i = 0; i < count; i += LANES)
        floats_store(values + i, count - i, floats_all(constant));
}

void KERNEL(combine_arrays)(float *values, size_t count, Combination how, const float *others) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats value = floats_load(values + i, count - i);
        floats_store(values + i, count - i,
                     combine(how, value, floats_load(others + i, count - i)));
    }
}

void KERNEL(combine_constant)(float *values, size_t count, Combination how, float constant) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats value = floats_load(values + i, count - i);
        floats_store(values + i, count - i, combine(how, value, floats_all(constant)));
    }
}

void KERNEL(combine_clamp)(float *values, size_t count, float low, float high) {
    for (size_t i = 0; i < count; i += LANES)
        floats_store(values + i, count - i,
                     floats_clamp(floats_load(values + i, count - i), low, high));
}

void KERNEL(combine_scale)(float *values, size_t count, float gain, float bias) {
    for (size_t i = 0; i < count; i += LANES)
        floats_store(values + i, count - i, floats_load(values + i, count - i) * gain + bias);
}

void KERNEL(combine_times_square)(float *values, size_t count, const float *roots, float variance) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats value = floats_load(values + i, count - i), root = floats_load(roots + i, count - i);
        floats_store(values + i, count - i, value * (root * root + variance));
    }
}

void KERNEL(combine_ramp)(float *values, size_t count, float low, float high, bool smooth) {
    float width_inverse = 1 / (high - low);
    for (size_t i = 0; i < count; i += LANES) {
        Floats t = floats_clamp((floats_load(values + i, count - i) - low) * width_inverse, 0, 1);
        floats_store(values + i, count - i, smooth ? smoothstep(t) : t);
    }
}

void KERNEL(combine_mix)(float *values, size_t count, const float *others, const float *shares) {
    for (size_t i = 0; i < count; i += LANES) {
        size_t left = count - i;
        Floats t = floats_load(shares + i, left);
        floats_store(values + i, left,
                     floats_load(values + i, left) * (1.0f - t) +
                         floats_load(others + i, left) * t);
    }
}

VECTOR_INLINE Floats along_segment(const CurveSegment *segment, Floats value) {
    Floats t = floats_clamp((value - segment->from) * segment->width_inverse, 0, 1);
    Floats bend = (1.0f - t) * (segment->start_bend * (1.0f - t) - segment->end_bend * t);
    return segment->to + t * (segment->rise + bend);
}

void KERNEL(combine_curve)(float *values, size_t count, const CurveSegment *segments,
                           size_t segment_count) {
    /* Neighbours are mostly on one segment, so each search starts where the last one ended. */
    const CurveSegment *lowest = segments, *last = segments + segment_count - 1;
    for (size_t i = 0; i < count; i += LANES) {
        Floats value = floats_load(values + i, count - i), result = floats_all(segments->to);
        while (lowest > segments && ints_any(value < lowest->from))
            lowest--;
        while (lowest < last && !ints_any(value < lowest[1].from))
            lowest++;
        for (const CurveSegment *segment = lowest; segment <= last; segment++) {
            Ints reached = value >= segment->from;
            if (!ints_any(reached))
                break;
            result = floats_select(reached, along_segment(segment, value), result);
        }
        floats_store(values + i, count - i, result);
    }
}

void KERNEL(combine_terrace)(float *values, size_t count, float step, float riser) {
    for (size_t i = 0; i < count; i += LANES) {
        Floats steps = floats_load(values + i, count - i) / step, level = floats_floor(steps);
        Floats t = floats_clamp((steps - level - 0.5f) / riser + 0.5f, 0, 1);
        floats_store(values + i, count - i, (level + smoothstep(t)) * step);
    }
}
