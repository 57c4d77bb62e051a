/* Where a planet's belts lie, given how its continents have moved. */
#pragma once

#include "terrain/tectonics/belts.h"
#include "terrain/tectonics/drift.h"

enum { MAX_BELTS = 128 };

typedef struct {
    Belt belts[MAX_BELTS];
    int count;
} BeltPlan;

bool belts_plan(BeltPlan *plan, const Drift *drift, const Globe *coarse, uint64_t key,
                Error *error);
