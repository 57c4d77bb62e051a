/* A bell is height * base^-((distance / zoom)^exponent). Kernels take it as height * 2^-u, where u
 * is the number of times that it has halved. */
#include "terrain/quev/bell.h"

#include "terrain/portable_math.h"
#include "terrain/sphere.h"

/* A bell ends where it is under both of these: a millionth of its height, so that a bell of height
 * 1 can serve as a mask, and just under a millimetre. */
static const double FEWEST_HALVINGS = 20, LAST_METRES = 0.00099;

/* The radius is moved by up to this many doublings, which keeps its square within a float. */
static const double MOST_DOUBLINGS = 20;

/* No two positions are further apart than this many worlds. */
static const double FURTHEST_WORLDS = 4;

/* Boxes on a sphere are wider by this factor than their bells, for the rounding of distances. */
static const double BOX_SLACK = 1.001;

double bell_last_halving(double height) {
    return MAX(FEWEST_HALVINGS, portable_log2(MAX(fabs(height), 1) / LAST_METRES));
}

double bell_log_distance(double halvings, double base, double exponent) {
    return portable_log2(halvings / portable_log2(base)) / exponent;
}

float bell_squared_steps(double metres) {
    double steps = MIN(metres / METRES_PER_STEP, FURTHEST_WORLDS * WORLD_STEPS);
    return (float)(steps * steps);
}

/* Measured by the distance at which the bell halves, logarithms are near 0, where float32 is
 * finest, just where the bell is steep. What would overflow that way stays in the offset. */
Bell bell_make(Position center, const double of[BELL_PARAMETERS]) {
    double base = of[BELL_BASE], exponent = of[BELL_EXPONENT], zoom = of[BELL_ZOOM];
    double halving = bell_log_distance(1, base, exponent);
    double doublings = CLAMP(halving, -MOST_DOUBLINGS, MOST_DOUBLINGS);
    double radius = zoom * portable_exp2(doublings) / METRES_PER_STEP;
    double end = bell_log_distance(bell_last_halving(of[BELL_HEIGHT]), base, exponent);
    return (Bell){
        .center = {wrap_x(center.x), center.y},
        .height = (float)of[BELL_HEIGHT],
        .scale = (float)(1 / (radius * radius)),
        .half_exponent = (float)(exponent / 2),
        .offset = (float)((doublings - halving) * exponent),
        .reach_squared = bell_squared_steps(zoom * portable_exp2(end)),
    };
}

/* The sine of the widest difference in longitude is sin(angle) / cosine. The angle stands for its
 * sine and the tangent for the result, which both err on the wide side. */
int64_t longitude_reach(double angle, double cosine) {
    double sine = angle / cosine;
    double turns = sine < 1 ? sine / sqrt(1 - sine * sine) / (2 * M_PI) : 1;
    return (int64_t)(MIN(turns, 0.5) * (double)WORLD_UNITS);
}

/* A cap that takes in a pole takes in every row beyond the one that stands for it. */
static int32_t row_in_steps(double latitude) {
    int64_t y = sphere_row(CLAMP(latitude, -M_PI_2, M_PI_2));
    if (y == WORLD_UNITS / 2 - POLE_UNITS || y == WORLD_UNITS / 2 + POLE_UNITS)
        y += latitude > 0 ? -WORLD_UNITS / 2 : WORLD_UNITS / 2;
    return whole_steps(y);
}

BellBox bell_box(const Bell *bell, bool on_sphere) {
    int32_t x = whole_steps(bell->center.x), reach = bell_reach(bell) + 1;
    if (!on_sphere)
        return (BellBox){x, whole_steps(bell->center.y), reach, reach};
    double angle = BOX_SLACK * reach * METRES_PER_STEP / SPHERE_RADIUS;
    double latitude = sphere_latitude(bell->center.y);
    int32_t north = row_in_steps(latitude + angle), south = row_in_steps(latitude - angle);
    int64_t across = longitude_reach(angle, sphere_ground_scale(bell->center.y));
    return (BellBox){x, north + (south - north) / 2, whole_steps(across) + 2,
                     (south - north) / 2 + 2};
}
