/* Each function moves its argument into a short interval with an identity, and there sums a Taylor
 * series by Horner's rule. */
#include "terrain/portable_math.h"

#include "base/common.h"

#include <math.h>
#include <string.h>

/* Constants in two parts, the first with so few digits that its whole multiples are exact. */
static const double LN2_HIGH = 0x1.62e42feep-1, LN2_LOW = 0x1.a39ef35793c76p-33;
static const double HALF_PI_HIGH = 0x1.921fb544p+0, HALF_PI_LOW = 0x1.0b4611a626331p-34;

/* 1 / n! */
static const double INVERSE_FACTORIALS[] = {
    1,
    1,
    1.0 / 2,
    1.0 / 6,
    1.0 / 24,
    1.0 / 120,
    1.0 / 720,
    1.0 / 5040,
    1.0 / 40320,
    1.0 / 362880,
    1.0 / 3628800,
    1.0 / 39916800,
    1.0 / 479001600,
    1.0 / 6227020800,
    1.0 / 87178291200,
    1.0 / 1307674368000,
    1.0 / 20922789888000,
};

/* 1 / (2n + 1) */
static const double INVERSE_ODDS[] = {
    1,        1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,  1.0 / 11,
    1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21,
};

/* The sum of terms[first + n * stride] * x^n, up to terms[last]. */
static inline double series_of(const double *terms, int first, int last, int stride, double x) {
    double sum = terms[last];
#pragma GCC unroll 16
    for (int i = last - stride; i >= first; i -= stride)
        sum = sum * x + terms[i];
    return sum;
}

/* Rounds to the nearest whole number without a call to libm. |value| is under 2^51. */
static inline double nearest_whole(double value) {
    return value + 0x1.8p52 - 0x1.8p52;
}

double portable_log2(double value) {
    int exponent;
    double mantissa = frexp(value, &exponent);
    if (mantissa < M_SQRT1_2) {
        mantissa *= 2;
        exponent--;
    }
    double z = (mantissa - 1) / (mantissa + 1), series = 0;
    for (int i = COUNT_OF(INVERSE_ODDS) - 1; i >= 0; i--)
        series = series * z * z + INVERSE_ODDS[i];
    return exponent + 2 * M_LOG2E * z * series;
}

double portable_exp2(double power) {
    power = CLAMP(power, -1000, 1000);
    double whole = rint(power), x = (power - whole) * M_LN2, series = 1;
    for (int term = 13; term > 0; term--)
        series = 1 + series * x / term;
    return ldexp(series, (int)whole);
}

double portable_log(double value) {
    return portable_log2(value) * M_LN2;
}

double portable_exp(double power) {
    power = CLAMP(power, -690, 690);
    double doublings = nearest_whole(power * M_LOG2E), scale;
    double rest = power - doublings * LN2_HIGH - doublings * LN2_LOW;
    uint64_t exponent_bits = (uint64_t)((int64_t)doublings + 1023) << 52;
    memcpy(&scale, &exponent_bits, sizeof scale);
    return series_of(INVERSE_FACTORIALS, 0, 13, 1, rest) * scale;
}

double portable_pow(double base, double power) {
    return base > 0 ? portable_exp(power * portable_log(base)) : 0;
}

/* The sine of the angle after so many more quarter turns. */
static double turned_sine(double angle, int64_t more_quarters) {
    double quarters = nearest_whole(angle * M_2_PI);
    double rest = angle - quarters * HALF_PI_HIGH - quarters * HALF_PI_LOW;
    int64_t quadrant = (int64_t)quarters + more_quarters;
    double value = quadrant & 1 ? series_of(INVERSE_FACTORIALS, 0, 16, 2, -rest * rest)
                                : rest * series_of(INVERSE_FACTORIALS, 1, 15, 2, -rest * rest);
    return quadrant & 2 ? -value : value;
}

double portable_sin(double angle) {
    return turned_sine(angle, 0);
}

double portable_cos(double angle) {
    return turned_sine(angle, 1);
}

/* For a tangent from 0 to 1. Two halvings bring the angle under 0.2. */
static double arc_tangent(double tangent) {
    for (int i = 0; i < 2; i++)
        tangent /= 1 + sqrt(1 + tangent * tangent);
    return 4 * tangent * series_of(INVERSE_ODDS, 0, 10, 1, -tangent * tangent);
}

double portable_atan2(double y, double x) {
    double across = fabs(x), up = fabs(y);
    if (across == 0 && up == 0)
        return 0;
    double angle = up > across ? M_PI_2 - arc_tangent(across / up) : arc_tangent(up / across);
    return copysign(x < 0 ? M_PI - angle : angle, y);
}
