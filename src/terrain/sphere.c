/* With m as a row's distance north of the equator in radii, the Mercator projection has
 * cos(latitude) = 1 / cosh(m) and sin(latitude) = tanh(m). Both come from one exponential. */
#include "terrain/sphere.h"

#include "terrain/portable_math.h"

static const int64_t MIDDLE = WORLD_UNITS / 2, POLE = POLE_UNITS;
static const double RADIANS_PER_UNIT = 2 * M_PI / (double)WORLD_UNITS;

Latitude sphere_parallel(int64_t y) {
    double north = (double)(MIDDLE - y) * RADIANS_PER_UNIT;
    double decay = portable_exp(-fabs(north)), inverse = 1 / (1 + decay * decay);
    return (Latitude){2 * decay * inverse, copysign((1 - decay * decay) * inverse, north)};
}

/* The cosine and the sine may share any positive factor. */
static int64_t row_of(Latitude parallel) {
    double length = sqrt(parallel.cosine * parallel.cosine + parallel.sine * parallel.sine);
    double cosine = MAX(parallel.cosine, length * 1e-30);
    double units = portable_log((length + fabs(parallel.sine)) / cosine) / RADIANS_PER_UNIT;
    return MIDDLE - (int64_t)copysign(MIN(units, (double)POLE), parallel.sine);
}

double sphere_ground_scale(int64_t y) {
    return sphere_parallel(y).cosine;
}

double sphere_sine(int64_t y) {
    return sphere_parallel(y).sine;
}

double sphere_latitude(int64_t y) {
    Latitude parallel = sphere_parallel(y);
    return portable_atan2(parallel.sine, parallel.cosine);
}

double sphere_longitude(int64_t x) {
    return (double)(wrap_x(x) - MIDDLE) * RADIANS_PER_UNIT;
}

int64_t sphere_row(double latitude) {
    return row_of((Latitude){portable_cos(latitude), portable_sin(latitude)});
}

Direction sphere_direction(Position position) {
    Latitude parallel = sphere_parallel(position.y);
    double longitude = sphere_longitude(position.x);
    return (Direction){parallel.cosine * portable_cos(longitude),
                       parallel.cosine * portable_sin(longitude), parallel.sine};
}

Position sphere_position(Direction direction) {
    double from_axis = sqrt(direction.x * direction.x + direction.y * direction.y);
    int64_t east = (int64_t)(portable_atan2(direction.y, direction.x) / RADIANS_PER_UNIT);
    return (Position){wrap_x(MIDDLE + east), row_of((Latitude){from_axis, direction.z})};
}

static double length_of(double x, double y, double z) {
    return sqrt(x * x + y * y + z * z);
}

/* From the difference and the sum, which stays exact for places close together and far apart. */
double sphere_distance(Direction a, Direction b) {
    return 2 * SPHERE_RADIUS *
           portable_atan2(length_of(a.x - b.x, a.y - b.y, a.z - b.z),
                          length_of(a.x + b.x, a.y + b.y, a.z + b.z));
}
