/* Elementary functions made of basic operations alone, so that they give the same bits on every
 * system, which libm's do not. They are good to about 15 digits. Heights depend on them, so their
 * results can never change. */
#pragma once

/* `value` is positive. */
double portable_log2(double value);
double portable_log(double value);

/* Results stay within about 1e-300 and 1e300. */
double portable_exp2(double power);
double portable_exp(double power);

/* A base of 0 or less gives 0. */
double portable_pow(double base, double power);

/* In radians, within a million of 0. */
double portable_sin(double angle);
double portable_cos(double angle);

/* From -pi to pi; 0 at the origin. */
double portable_atan2(double y, double x);
