// Readers that fetch only the parts of a file that they need, on an export's own URL.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { fromUrl } from "geotiff";
import { PMTiles } from "pmtiles";
import { startDaemon } from "../support/daemon.mjs";

const daemon = await startDaemon();
after(() => daemon.stop());

const bytesOf = async (path) => (await fetch(daemon.url + path)).arrayBuffer();

// Runs a reader, which must get several ranges of an export that is made once.
async function expectReadInPlace(read) {
  const counts = async () => {
    const text = await (await fetch(`${daemon.url}/metrics`)).text();
    return [/^reliefd_exports_made_total (\d+)/m, /code="206"\} (\d+)/].map((name) => Number(text.match(name)?.[1] ?? 0));
  };
  const [madeBefore, rangesBefore] = await counts();
  await read();
  const [made, ranges] = await counts();
  assert.equal(made - madeBefore, 1);
  assert.ok(ranges - rangesBefore > 1);
}

for (const layout of ["plain", "cog"])
  test(`geotiff.js reads a window of a ${layout} GeoTIFF`, () =>
    expectReadInPlace(async () => {
      const file = await fromUrl(`${daemon.url}/export/hills/height.tif?tiles=6/8-11/20-23&layout=${layout}`);
      const [heights] = await (await file.getImage()).readRasters({ window: [512, 256, 768, 512] });
      assert.deepEqual(heights, new Float32Array(await bytesOf("/tiles/hills/height/6/10/21.f32")));
    }));

test("pmtiles.js reads tiles of an archive", () =>
  expectReadInPlace(async () => {
    const options = "size=64&compression=fast";
    const archive = new PMTiles(`${daemon.url}/export/hills/terrarium.pmtiles?bbox=0,0,80,60&zoom=0-4&${options}`);
    for (const address of [[0, 0, 0], [4, 9, 6], [3, 5, 3]]) {
      const { data } = await archive.getZxy(...address);
      assert.deepEqual(data, await bytesOf(`/tiles/hills/terrarium/${address.join("/")}.png?${options}`));
    }
  }));
