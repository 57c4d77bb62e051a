import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Compression, PMTiles, TileType, zxyToTileId } from "pmtiles";
import { inlineWorld, startDaemon } from "../support/daemon.mjs";

const daemon = await startDaemon();
after(() => daemon.stop());

async function get(path) {
  const response = await fetch(daemon.url + path);
  assert.equal(response.status, 200, path);
  return response.arrayBuffer();
}

async function open(path) {
  const bytes = await get(`/export/${path}`);
  const getBytes = async (offset, length) => ({ data: bytes.slice(offset, offset + length) });
  return new PMTiles({ getKey: () => path, getBytes });
}

function* everyTile(minZoom, maxZoom) {
  for (let z = minZoom; z <= maxZoom; z++)
    for (let x = 0; x < 2 ** z; x++) for (let y = 0; y < 2 ** z; y++) yield [z, x, y];
}

async function assertDaemonsTile(archive, [z, x, y], prefix, suffix) {
  const stored = await archive.getZxy(z, x, y);
  assert.ok(stored, `${z}/${x}/${y} is missing`);
  const served = await get(`/tiles/${prefix}/${z}/${x}/${y}.${suffix}`);
  assert.ok(Buffer.from(stored.data).equals(Buffer.from(served)), `${z}/${x}/${y} differs`);
}

test("an archive holds the daemon's tiles of its area, and no others", async () => {
  const archive = await open("hills/terrarium.pmtiles?tiles=4/14-1/6-8&zoom=1-4&size=32&seed=7");
  let count = 0;
  for (const [z, x, y] of everyTile(0, 4)) {
    const touches = (list, value) => list.some((each) => each >> (4 - z) === value);
    if (z >= 1 && touches([14, 15, 0, 1], x) && touches([6, 7, 8], y)) {
      await assertDaemonsTile(archive, [z, x, y], "hills/terrarium", "png?size=32&seed=7&compression=small");
      count++;
    } else assert.equal(await archive.getZxy(z, x, y), undefined);
  }
  const header = await archive.getHeader();
  assert.deepEqual(
    [header.specVersion, header.tileType, header.tileCompression, header.minZoom, header.maxZoom],
    [3, TileType.Png, Compression.None, 1, 4],
  );
  assert.equal(header.numAddressedTiles, count);
  const { encoding, seed, recipe } = await archive.getMetadata();
  const world = JSON.parse(Buffer.from(await get("/worlds/hills")));
  assert.deepEqual({ encoding, seed, recipe }, { encoding: "terrarium", seed: "7", recipe: world.recipe });
});

test("a large archive has leaves, and its tiles lie in the order of their ids", async () => {
  const world = inlineWorld({ format: 1, height: { type: "perlin", scale: 1000, tiling: 100000, octaves: 1 } });
  const query = "size=32&detail=full&compression=fast";
  const archive = await open(`${world}/height.pmtiles?tiles=0/0/0&zoom=0-6&${query}`);
  const header = await archive.getHeader();
  assert.equal(header.numTileEntries, 5461);
  assert.ok(header.clustered && header.rootDirectoryOffset + header.rootDirectoryLength <= 16384);

  const directory = (offset, length) => archive.cache.getDirectory(archive.source, offset, length, header);
  const leaves = await directory(header.rootDirectoryOffset, header.rootDirectoryLength);
  assert.ok(leaves.length > 1);
  let [id, end] = [0, 0];
  for (const leaf of leaves)
    for (const entry of await directory(header.leafDirectoryOffset + leaf.offset, leaf.length)) {
      assert.deepEqual([entry.tileId, entry.offset], [id++, end]);
      end += entry.length;
    }
  assert.deepEqual([id, end], [5461, header.tileDataLength]);
  for (const tile of everyTile(0, 6))
    if ([0, 1365, 4095].includes(zxyToTileId(...tile) % 4096) || zxyToTileId(...tile) % 97 === 0)
      await assertDaemonsTile(archive, tile, `${world}/height`, `png?${query}`);
});

test("flat ground is stored once", async () => {
  const centers = [{ x: 1e6, y: 1e6, height: 900, base: 2, exponent: 2, zoom: 200000 }];
  const world = inlineWorld({ format: 1, height: { type: "quev", centers } });
  const archive = await open(`${world}/terrain-rgb.pmtiles?tiles=0/0/0&zoom=3&size=32&detail=full`);
  const header = await archive.getHeader();
  assert.deepEqual([header.numAddressedTiles, header.numTileEntries, header.numTileContents], [64, 3, 2]);
  for (const tile of everyTile(3, 3))
    await assertDaemonsTile(archive, tile, `${world}/terrain-rgb`, "png?size=32&detail=full&compression=small");
});

test("vector tiles are gzipped and name their layers, down to the last zoom", async () => {
  const archive = await open("peaks/contours.pmtiles?bbox=3.5,46.5,3.500001,46.500001&zoom=9-24");
  const header = await archive.getHeader();
  assert.deepEqual([header.tileType, header.tileCompression], [TileType.Mvt, Compression.Gzip]);
  assert.deepEqual([header.minLon, header.minLat, header.maxLon, header.maxLat], [3.5, 46.5, 3.500001, 46.500001]);
  assert.equal((await archive.getMetadata()).vector_layers[0].id, "contours");
  const x = (3.5000005 + 180) / 360;
  const y = (1 - Math.asinh(Math.tan((46.5000005 * Math.PI) / 180)) / Math.PI) / 2;
  for (const z of [9, 17, 24])
    await assertDaemonsTile(archive, [z, Math.floor(x * 2 ** z), Math.floor(y * 2 ** z)], "peaks/contours", "mvt");
});
