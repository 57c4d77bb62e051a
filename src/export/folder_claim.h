/* A folder holds the tiles of one recipe, seed, layer and set of options, which its metadata file
 * names. That is what makes it safe to keep a tile just because it is there. */
#pragma once

#include "export/plan.h"

/* Marks the plan's shard as unfinished and writes the metadata, widened to what the folder held
 * before. Tiles of other settings are an error, or with `replace` are deleted. Tiles that no
 * metadata accounts for are always an error: they are not ours to delete. */
bool folder_claim(int folder, Plan *plan, json_t *metadata, bool replace, Error *error);

bool folder_mark_finished(int folder, const Plan *plan, Error *error);
