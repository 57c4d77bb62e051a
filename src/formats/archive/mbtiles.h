#pragma once

#include "formats/writer.h"

/* MBTiles 1.3. Each key of the metadata is a row, as JSON where its value is not text. */
ArchiveOpener mbtiles_open;
