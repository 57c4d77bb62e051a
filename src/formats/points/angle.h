/* Longitudes and latitudes as maps and GPS receivers print them. */
#pragma once

#include "base/common.h"

typedef struct {
    double degrees; /* negative to the west and the south */
    char side;      /* 'N', 'S', 'E' or 'W' if the text has one, or else 0 */
} Angle;

/* Reads degrees, with minutes and seconds or not: 73°46'12"E, N 4 15.5, -73:46:12, 73.77 W. */
bool angle_read(const char *from, const char *to, Angle *angle);

/* Whether the angle can be a longitude (axis 0) or a latitude (axis 1). */
static inline bool angle_suits(Angle angle, int axis) {
    return !angle.side || (angle.side == 'N' || angle.side == 'S') == axis;
}
