// Map layers and map documents, as GDAL, Mapbox's reader and MapLibre's validator see them.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { VectorTile } from "@mapbox/vector-tile";
import { validateStyleMin } from "@maplibre/maplibre-gl-style-spec";
import { PbfReader } from "pbf";
import { inlineWorld, startDaemon } from "../support/daemon.mjs";

const RADIUS = 6378137;
const WORLD = 2 * Math.PI * RADIUS;
const daemon = await startDaemon("--trusted-proxies", "127.0.0.1");
const folder = mkdtempSync(join(tmpdir(), "reliefd-maps-"));
after(() => {
  rmSync(folder, { recursive: true });
  return daemon.stop();
});

async function get(path, headers = {}, root = daemon.url) {
  const response = await fetch(root + path, { headers });
  const bytes = Buffer.from(await response.arrayBuffer());
  assert.equal(response.status, 200, `${path}: ${bytes.subarray(0, 200)}`);
  return bytes;
}
const getJson = async (...request) => JSON.parse(await get(...request));
const save = async (name, path) => writeFileSync(join(folder, name), await get(path));
const run = (tool, ...words) =>
  execFileSync(tool, words, { cwd: folder, encoding: "utf8", env: { ...process.env, no_proxy: "*" } });

function metres([lon, lat]) {
  return [(lon / 360) * WORLD, RADIUS * Math.asinh(Math.tan((lat * Math.PI) / 180))];
}

function pixels(name) {
  run("gdal_translate", "-q", "-of", "ENVI", name, "pixels.raw");
  return readFileSync(join(folder, "pixels.raw"));
}

const linesOf = ({ geometry }) => (geometry.type === "LineString" ? [geometry.coordinates] : geometry.coordinates);

test("hillshade is within one grey level of gdaldem", async () => {
  await save("heights.tif", "/tiles/peaks/height/11/1043/724.tif?buffer=1");
  for (const [azimuth, altitude, exaggeration] of [[315, 45, 1], [100, 20, 3]]) {
    run("gdaldem", "hillshade", "-q", "-az", azimuth, "-alt", altitude, "-z", exaggeration, "heights.tif", "gdal.tif");
    const query = new URLSearchParams({ azimuth, altitude, exaggeration });
    await save("ours.png", `/tiles/peaks/hillshade/11/1043/724.png?${query}`);
    const [ours, theirs] = [pixels("ours.png"), pixels("gdal.tif")];
    assert.ok(new Set(ours).size > 50);
    assert.ok(ours.every((grey, i) => Math.abs(grey - theirs[((i >> 8) + 1) * 258 + (i & 255) + 1]) <= 1));
  }
});

test("a bell's contours are circles with the top on their right", async () => {
  const bell = { x: 5000, y: -5000, height: 950, base: 2, exponent: 2, zoom: 2000 };
  const world = inlineWorld({ format: 1, height: { type: "quev", centers: [bell] } });
  const { features } = await getJson(`/tiles/${world}/contours/12/2048/2048.geojson?interval=100&detail=full`);
  const heights = features.map(({ properties }) => properties.height).sort();
  assert.deepEqual(heights, [100, 200, 300, 400, 500, 600, 700, 800, 900]);
  for (const { properties, geometry } of features) {
    assert.equal(properties.index, Number(properties.height === 500));
    assert.deepEqual(geometry.coordinates[0], geometry.coordinates.at(-1));
    const radius = bell.zoom * Math.sqrt(Math.log2(bell.height / properties.height));
    const ring = geometry.coordinates.map(metres).map(([x, y]) => [x - bell.x, y - bell.y]);
    assert.ok(ring.every((point) => Math.abs(Math.hypot(...point) - radius) < 1));
    assert.ok(ring[0][0] * ring[9][1] < ring[0][1] * ring[9][0]);
  }
});

test("contours meet across borders, the antimeridian too", async () => {
  async function endsOn(tile, axis, degrees) {
    const { features } = await getJson(`/tiles/hills/contours/${tile}.geojson?size=64`);
    const ends = features.flatMap((feature) =>
      linesOf(feature)
        .flatMap((line) => [line[0], line.at(-1)])
        .filter((end) => end[axis] === degrees)
        .map((end) => `${feature.properties.height} ${end[1 - axis]}`),
    );
    assert.ok(ends.length > 0, tile);
    return ends.sort();
  }
  for (const zoom of [3, 11, 20]) {
    const half = 2 ** (zoom - 1);
    const middle = `${zoom}/${half}/${half}`;
    assert.deepEqual(await endsOn(middle, 0, 0), await endsOn(`${zoom}/${half - 1}/${half}`, 0, 0));
    assert.deepEqual(await endsOn(middle, 1, 0), await endsOn(`${zoom}/${half}/${half - 1}`, 1, 0));
    assert.deepEqual(await endsOn(`${zoom}/0/${half}`, 0, -180), await endsOn(`${zoom}/-1/${half}`, 0, 180));
  }
});

test("too many contours are refused if chosen, and thinned if not", async () => {
  const refusal = await fetch(`${daemon.url}/tiles/hills/contours/0/0/0.mvt?interval=0.01`);
  assert.equal(refusal.status, 413);
  assert.match((await refusal.json()).error, /interval=0.01 .* limit is 500000/);
  const cliffs = inlineWorld({ format: 1, height: { type: "perlin", scale: 1e8, tiling: 5000 } });
  const { length } = await get(`/tiles/${cliffs}/contours/12/1/1.mvt?size=32`);
  assert.ok(length > 1e4 && length < 4e6);
});

test("MVT holds what GeoJSON holds, with the fields that TileJSON names and valid polygons", async () => {
  const tiles = [
    ["hills", "contours", 10, 521, 362, "LineString"],
    ["continents", "rivers", 3, 3, 5, "LineString,Polygon"],
    ["islands", "cells", 9, 256, 256, "Polygon"],
  ];
  for (const [world, name, z, x, y, types] of tiles) {
    const path = `/tiles/${world}/${name}/${z}/${x}/${y}`;
    const layer = new VectorTile(new PbfReader(await get(`${path}.mvt`))).layers[name];
    const read = Array.from({ length: layer.length }, (_, i) => layer.feature(i).toGeoJSON(x, y, z));
    const { features } = await getJson(`${path}.geojson`);
    assert.equal([...new Set(read.map((f) => f.geometry.type.replace("Multi", "")))].sort().join(), types);
    const [{ fields }] = (await getJson(`/tiles/${world}/${name}.json`)).vector_layers;
    assert.deepEqual(new Set(read.flatMap((f) => Object.keys(f.properties))), new Set(Object.keys(fields)));

    // Features of less than a unit may be lost to rounding.
    const flat = ({ geometry: { type, coordinates } }) =>
      coordinates.flat(type.startsWith("Multi") + type.endsWith("Polygon"));
    const near = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) < (2 * 360) / 2 ** z / 4096;
    const alike = (a, b) => Object.entries(a).every(([key, value]) => value === b[key] || Math.abs(value - b[key]) < 1e-6);
    const sample = features.filter((_, i) => i % Math.ceil(features.length / 40) === 0);
    const found = sample.filter((feature) => {
      const twins = read.filter((other) => alike(feature.properties, other.properties)).flatMap(flat);
      return flat(feature).some((point) => twins.some((other) => near(point, other)));
    });
    assert.ok(found.length > 0.8 * sample.length, `${name}: ${found.length} of ${sample.length}`);

    for (const file of types.includes("Polygon") ? ["tile.mvt", "tile.geojson"] : []) {
      await save(file, path + file.slice(4));
      const sql = `SELECT sum(NOT ST_IsValid(geometry)) AS invalid FROM ${name}`;
      assert.match(run("ogrinfo", "-q", "-dialect", "sqlite", "-sql", sql, file), /invalid \(Integer\w*\) = 0\n/);
    }
  }
});

test("MVT keeps every value, past the number that its writer remembers", async () => {
  const items = [{ kind: "post", spacing: 9, min_zoom: 14 }];
  const world = inlineWorld({ format: 1, height: { type: "perlin", tiling: 9000 }, items });
  const path = `/tiles/${world}/items/14/8200/8200`;
  const layer = new VectorTile(new PbfReader(await get(`${path}.mvt`))).layers.items;
  const { features } = await getJson(`${path}.geojson`);
  assert.equal(layer.length, features.length);
  assert.ok(new Set(features.map(({ properties }) => properties.height)).size > 2 ** 15);
  for (const [i, { id, properties }] of features.entries()) {
    const read = layer.feature(i);
    assert.ok(read.id === id && read.properties.kind === "post" && read.properties.rotation === properties.rotation);
    assert.ok(Math.abs(read.properties.height - properties.height) < 1e-6);
  }
});

test("a world without rivers or cells has empty tiles of them", async () => {
  for (const name of ["rivers", "cells"]) {
    const bytes = await get(`/tiles/hills/${name}/3/1/1.mvt`);
    assert.ok(bytes.includes(name));
    assert.deepEqual(Object.keys(new VectorTile(new PbfReader(bytes)).layers), []);
    assert.deepEqual((await getJson(`/tiles/hills/${name}/3/1/1.geojson`)).features, []);
  }
});

test("the style is valid, and its sources serve the seed that it was given", async () => {
  const style = await getJson("/styles/hills.json?seed=%3Cb%3E%26&format=webp");
  assert.deepEqual(validateStyleMin(style), []);
  const { fingerprint } = await getJson("/worlds/hills");
  for (const [id, { tiles, type }] of Object.entries(style.sources)) {
    const url = new URL(tiles[0].replace("{z}/{x}/{y}", "0/0/0"));
    assert.equal(url.searchParams.get("seed"), "<b>&");
    assert.ok(url.searchParams.get("v").startsWith(fingerprint));
    assert.ok(url.pathname.endsWith(type === "vector" ? ".mvt" : ".webp"));
    if (id === "terrain" || id === "contours") await get(url.pathname + url.search);
  }
  for (const query of ["grid=vertex", "buffer=1", "scheme=tms", "format=gif", "sead=1"])
    assert.equal((await fetch(`${daemon.url}/styles/hills.json?${query}`)).status, 400, query);
});

test("GDAL reads the right pixel through WMTS, and markup stays text", async () => {
  const title = `<b a="1">&'é`;
  const world = inlineWorld({ format: 1, title, description: "]]>\u0001", height: { type: "perlin", tiling: 9000 } });
  const query = `seed=${encodeURIComponent(title)}`;
  await get(`/wmts/${world}.xml?${query}&SERVICE=WMS&REQUEST=GetCapabilities&VERSION=1.0.0`);
  const source = `WMTS:${daemon.url}/wmts/${world}.xml?${query},layer=terrarium,zoom_level=10`;
  const noCache = ["--config", "GDAL_ENABLE_WMS_CACHE", "NO"];
  assert.equal(JSON.parse(run("gdalinfo", "-json", ...noCache, source)).metadata[""].TITLE, `${title}: terrarium`);
  const place = [700 * 256 + 17.5, 300 * 256 + 200.5].map((pixel) => (pixel / 2 ** 18 - 0.5) * WORLD);
  await save("tile.png", `/tiles/${world}/terrarium/10/700/300.png?${query}`);
  assert.equal(
    run("gdallocationinfo", ...noCache, "-valonly", "-geoloc", source, place[0], -place[1]),
    `${run("gdallocationinfo", "-valonly", "tile.png", 17, 200)}255\n`,
  );
});

test("every URL in both documents follows a proxy", async () => {
  const headers = { "X-Forwarded-Proto": "https", "X-Forwarded-Host": "maps.test", "X-Forwarded-Prefix": "/dem" };
  const fixed = await startDaemon("--public-url", "https://public.test/a");
  for (const [root, base] of [[daemon.url, "https://maps.test/dem/"], [fixed.url, "https://public.test/a/"]])
    for (const path of ["/styles/hills.json", "/wmts/hills.xml"]) {
      const urls = String(await get(path, headers, root)).match(/(?<!xmlns\S*=")https?:[^"]*/g);
      assert.ok(urls.length >= 7 && urls.every((url) => url.startsWith(base)), urls.join());
    }
  await fixed.stop();
});
