#pragma once

#include "formats/writer.h"

/* PMTiles version 3, clustered, with repeated tiles stored once. Tiles must come in the order of
 * their ids: by zoom, and then along the Hilbert curve. The sink must be able to read back. */
ArchiveOpener pmtiles_open;
