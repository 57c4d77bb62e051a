/* Numbers as text. printf would take most of the time that a tile takes. Each function needs room
 * for DECIMAL_ROOM bytes, may overwrite all of it, and returns the end of the number. */
#pragma once

#include "base/common.h"

enum { DECIMAL_ROOM = 48, MAX_DECIMALS = 10 };

char *decimal_integer(char *at, uint64_t value);

/* A finite value to so many decimals, with no trailing zeros and no negative zero. */
char *decimal_fixed(char *at, double value, int decimals);
