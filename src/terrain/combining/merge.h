/* How combining nodes merge the channels of their inputs. Each function rewrites the channels that
 * `into` asks for. `made` says which of them the inputs merged so far make, and `other` has those
 * that the next input makes. */
#pragma once

#include "base/error.h"
#include "terrain/space.h"

/* The same places, with scratch memory for each channel that is asked for and that is in `made`. */
bool merge_take(Samples *other, const Samples *into, ChannelSet made, Error *error);

/* Goes from `into` to `other` as `shares` goes from 0 to 1. */
void merge_mix(const Samples *into, ChannelSet made, const Samples *other, const float *shares);

/* Both show in full. A channel of the ground takes the larger value. A class, or a channel of the
 * air, comes from the first that has it. */
void merge_overlay(const Samples *into, ChannelSet made, const Samples *other);

/* The ground's channels go to their fallbacks as `shown` goes from 1 to 0. */
void merge_bury(const Samples *into, const float *shown);
