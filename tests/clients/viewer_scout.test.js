// Where Shuffle takes the camera. The viewer's own module runs here, without a browser.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { ROOT } from "../../src/viewer/api.js";
import { findLand, findScenery } from "../../src/viewer/map/scout.js";
import { inlineWorld, startDaemon } from "../support/daemon.mjs";

const daemon = await startDaemon();
after(() => daemon.stop());
const { fetch } = globalThis;
globalThis.fetch = (url, options) => fetch(url.replace(ROOT, `${daemon.url}/`), options);

// The share of land in 800 pixels round a camera, and its relief in pixels.
async function measure({ name, seed }, { lon, lat, zoom }) {
  const metresPerPixel = 40075016.7 / (512 * 2 ** zoom);
  const [x, y] = [(lon * Math.PI) / 180, Math.asinh(Math.tan((lat * Math.PI) / 180))].map((angle) => angle * 6378137);
  const extent = [x, y, x, y].map((middle, i) => middle + (i < 2 ? -400 : 400) * metresPerPixel);
  const response = await fetch(`${daemon.url}/export/${name}/height.f32?seed=${seed}&extent=${extent}&width=64`);
  const heights = new Float32Array(await response.arrayBuffer()).map((height) => Math.max(height, 0));
  return {
    land: heights.filter(Boolean).length / heights.length,
    relief: (Math.max(...heights) - Math.min(...heights)) / metresPerPixel,
  };
}

for (const [name, leastLand, mostLand, leastRelief] of [["archipelago", 0.2, 0.85, 12], ["islands", 0.2, 0.85, 25], ["hills", 0.4, 1, 25]]) {
  test(`a new seed of ${name} shows what the world is for`, async () => {
    const { center: [lon, lat, zoom] } = await (await fetch(`${daemon.url}/worlds/${name}`)).json();
    for (const seed of ["2", "5", "8", "11", "14"]) {
      const source = { name, seed };
      const camera = await findScenery({ source, sphere: false }, { lon, lat, zoom, bearing: 0, pitch: 74 });
      const { land, relief } = await measure(source, camera);
      assert.ok(land >= leastLand && land <= mostLand && relief >= leastRelief, `seed ${seed}: ${land} land, ${relief} pixels of relief`);
    }
  });
}

test("a camera over the sea goes to land at the same zoom, and one over land stays", async () => {
  const island = { type: "add", inputs: [-100, { type: "quev", centers: [{ x: 2e6, y: 1e6, height: 900, zoom: 2e5 }] }] };
  const source = { name: inlineWorld({ format: 1, height: island }), seed: "1" };
  const start = { lon: 0, lat: 0, zoom: 9, bearing: 20, pitch: 60 };
  const found = await findLand(source, start);
  assert.deepEqual([(await measure(source, start)).land, (await measure(source, found)).land], [0, 1]);
  assert.deepEqual({ ...found, lon: 0, lat: 0 }, start);
  assert.deepEqual(await findLand(source, found), found);
});
