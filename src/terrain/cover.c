#include "terrain/cover.h"

const char *const COVER_NAMES[] = {"rock", "soil", "grass", "forest",
                                   "sand", "snow", "water", NULL};
