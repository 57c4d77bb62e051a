#!/bin/sh
# usage: bundle.sh OUTPUT.c SOURCE...
# Writes the table viewer_files: the sources and their libraries, each followed by its NAME.gz.
# A source in a folder is named FOLDER:FILE. Without the libraries the table is empty.
set -eu
output=$1
shift
modules=src/viewer/node_modules
maplibre=$modules/maplibre-gl

if [ ! -f $modules/.package-lock.json ]; then
    # Leaving an equal file alone saves a link on every make.
    table=$(src/base/embed.sh viewer_files)
    [ "$table" = "$(cat "$output" 2>/dev/null)" ] || printf '%s\n' "$table" >"$output"
    exit
fi

folder=${output%.c}
rm -rf "$folder"
mkdir "$folder"
for source in "$@"; do
    cp "$source" "$folder/$(echo "${source#src/viewer/}" | tr / :)"
done
cp $maplibre/dist/maplibre-gl.css "$folder"
cp $maplibre/LICENSE.txt "$folder/maplibre-gl-license.txt"
cp $modules/@googlemaps/polyline-codec/LICENSE "$folder/polyline-codec-license.txt"

# The source maps are left out, so the browser must not ask for them. Nor can it find a package by name.
copy_script() {
    sed -e '/^\/\/# sourceMappingURL=/d' -e 's|from"terra-draw"|from"./terra-draw.mjs"|' \
        "$modules/$1" >"$folder/$2"
}
copy_script maplibre-gl/dist/maplibre-gl.mjs maplibre-gl.mjs
copy_script maplibre-gl/dist/maplibre-gl-worker.mjs maplibre-gl-worker.mjs
copy_script terra-draw/dist/terra-draw.modern.js terra-draw.mjs
copy_script terra-draw-maplibre-gl-adapter/dist/terra-draw-maplibre-gl-adapter.modern.js terra-draw-adapter.mjs
copy_script @googlemaps/polyline-codec/dist/index.esm.js polyline-codec.mjs

set --
for file in "$folder"/*; do
    gzip -9 -n -c "$file" >"$file.gz"
    set -- "$@" "$file" "$file.gz"
done
src/base/embed.sh viewer_files "$@" >"$output"
