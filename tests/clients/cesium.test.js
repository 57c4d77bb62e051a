import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Cartographic, CesiumTerrainProvider, GeographicTilingScheme, sampleTerrain } from "cesium";
import { inlineWorld, startDaemon } from "../support/daemon.mjs";

const daemon = await startDaemon();
after(() => daemon.stop());

const open = (path) => CesiumTerrainProvider.fromUrl(`${daemon.url}/cesium/${path}`, { requestVertexNormals: true, requestWaterMask: true });
const get = (path) => fetch(`${daemon.url}${path}`);
const heightAt = async (world, query) => (await (await get(`/height/${world}?${query}`)).json()).height;

async function sample(provider, level, places) {
  const sampled = await sampleTerrain(provider, level, places.map((place) => Cartographic.fromDegrees(...place)), true);
  return sampled.map(({ height }) => height);
}

const PLACES = [[3.5, 46.5], [-120.31, -33.7], [179.99, 0.01], [20.2, 70.4]];

test("in Mercator tiles, sampleTerrain agrees with /height on the mesh", async () => {
  const provider = await open("peaks/?seed=5&tiling=mercator");
  assert.ok(provider.hasVertexNormals);
  // Cesium's triangles are flat in degrees and ours in Mercator metres, which tells at low zooms.
  for (const [zoom, tolerance] of [[8, 1], [14, 0.1], [20, 0.01]]) {
    const sampled = await sample(provider, zoom, PLACES);
    for (const [i, [lon, lat]] of PLACES.entries()) {
      const height = await heightAt("peaks", `seed=5&lon=${lon}&lat=${lat}&zoom=${zoom}&surface=mesh&lattice=quad`);
      assert.ok(Math.abs(sampled[i] - height) < tolerance, `${lon}, ${lat} at ${zoom}: ${sampled[i]} is not ${height}`);
    }
  }
});

test("geographic tiles give a sphere's heights up to the poles", async () => {
  const world = inlineWorld({ format: 1, geometry: "sphere", height: { type: "perlin", tiling: 20000, octaves: 5 } });
  const provider = await open(`${world}/`);
  assert.ok(provider.tilingScheme instanceof GeographicTilingScheme);
  const places = [...PLACES, [40, 87], [-100, -89.9], [0, 89.9999]];
  const sampled = await sample(provider, 19, places);
  for (const [i, [lon, lat]] of places.entries()) {
    const height = await heightAt(world, `lon=${lon}&lat=${lat}`);
    assert.ok(Math.abs(sampled[i] - height) < 0.05, `${lon}, ${lat}: ${sampled[i]} is not ${height}`);
  }
});

test("a flat world has an even cap at each pole", async () => {
  const provider = await open("peaks/");
  for (const sign of [1, -1]) {
    const cap = await sample(provider, 7, [[0, 89 * sign], [95, 88.5 * sign], [-170, 89.999 * sign]]);
    assert.ok(Math.max(...cap) - Math.min(...cap) < 0.01, `${cap}`);
  }
});

test("the water mask is the sea, north row first", async () => {
  const provider = await open("islands/");
  assert.ok(provider.hasWaterMask);
  const [x, y, level] = [1, 1, 2];
  const { waterMask } = await provider.requestTileGeometry(x, y, level);
  assert.equal(waterMask.length, 256 * 256);
  const seen = new Set();
  for (let i = 0; i < waterMask.length; i += 331) {
    const [lon, lat] = [-135 + (((i % 256) + 0.5) / 256) * 45, 45 - ((Math.floor(i / 256) + 0.5) / 256) * 45];
    const height = await heightAt("islands", `lon=${lon}&lat=${lat}&zoom=3&size=256&surface=bilinear`);
    if (Math.abs(height) < 400) continue;
    assert.equal(waterMask[i] > 127, height < 0, `${lon}, ${lat} at ${height} m`);
    seen.add(height < 0);
  }
  assert.equal(seen.size, 2);
});

test("layer.json counts rows from the south, and a plain tile URL still counts them from the north", async () => {
  const { scheme, tiles } = await (await get("/cesium/peaks/layer.json?tiling=mercator")).json();
  assert.equal(scheme, "tms");
  const paths = [`/cesium/peaks/${tiles[0].replace("{z}/{x}/{y}", "3/2/6")}`, "/cesium/peaks/3/2/1.terrain", "/tiles/peaks/mesh/3/2/1.terrain"];
  const [listed, ...plain] = await Promise.all(paths.map(async (path) => Buffer.from(await (await get(path)).arrayBuffer())));
  assert.ok(listed.length > 10000);
  for (const bytes of plain) assert.ok(bytes.equals(listed));
});
