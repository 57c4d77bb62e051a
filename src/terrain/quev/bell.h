/* From the numbers that a recipe gives a bell to the form that kernels draw. */
#pragma once

#include "terrain/kernels/bells.h"

typedef enum { BELL_HEIGHT, BELL_BASE, BELL_EXPONENT, BELL_ZOOM, BELL_PARAMETERS } BellParameter;

Bell bell_make(Position center, const double of[BELL_PARAMETERS]);

/* How many times a bell has halved where it ends. */
double bell_last_halving(double height);

/* The distance at which a bell has halved so many times, as a power of two of its zoom. */
double bell_log_distance(double halvings, double base, double exponent);

/* For a reach_squared. */
float bell_squared_steps(double metres);

/* Holds all the map that a bell reaches. */
BellBox bell_box(const Bell *bell, bool on_sphere);

/* On a sphere: how far east or west, in units, a place can be that lies within `angle` radians of a
 * place with this cosine of latitude. Half the world if that takes in a pole. */
int64_t longitude_reach(double angle, double cosine);
