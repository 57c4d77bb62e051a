/* Where a landform is worth looking for, by what a seed's Geography says. */
#pragma once

#include "terrain/landscape/landscape.h"
#include "terrain/places/landmarks.h"

enum { MAX_LEADS = 3 * MAX_LANDMARKS };

/* Lengths are in ground metres. */
typedef struct {
    const Landscape *landscape;
    Position position;
    float promise; /* compares leads of one landform */
    float cell;    /* the side of the geography's cell there */
    float region;  /* the side of the landscape */
    float size;    /* of the landform, where the geography knows it; else 0 */
    float apart;   /* the least distance to another lead */
} Lead;

typedef struct {
    Lead items[MAX_LEADS]; /* the most promising first */
    size_t count;
} Leads;

/* Merges one landscape's leads into lists that are indexed by Landform. Only the landforms that the
 * query asks for get any. */
bool leads_gather(const Landscape *landscape, const LandmarkQuery *query, Leads leads[LANDFORM_END],
                  Error *error);

/* Whether two places are at least this many ground metres apart. */
bool lie_apart(bool sphere, Position a, Position b, double metres);
