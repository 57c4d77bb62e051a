#!/bin/sh
# usage: bundle.sh OUTPUT.c NODE_MODULES SOURCE...
# Writes the table site_files: the PMTiles library and the sources. Without the library it is empty.
set -eu
output=$1
modules=$2
shift 2

if [ ! -f "$modules/.package-lock.json" ]; then
    # Leaving an equal file alone saves a link on every make.
    table=$(src/base/embed.sh site_files)
    [ "$table" = "$(cat "$output" 2>/dev/null)" ] || printf '%s\n' "$table" >"$output"
    exit
fi

folder=${output%.c}
mkdir -p "$folder"
# The source map is left out, so the browser must not ask for it.
sed '/^\/\/# sourceMappingURL=/d' "$modules/pmtiles/dist/pmtiles.js" >"$folder/pmtiles.js"
cat src/export/site/pmtiles-license.txt "$modules/fflate/LICENSE" >"$folder/pmtiles-license.txt"
src/base/embed.sh site_files "$folder/pmtiles.js" "$folder/pmtiles-license.txt" "$@" >"$output"
