import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Cartographic, CesiumTerrainProvider, sampleTerrain } from "cesium";
import { startDaemon } from "../support/daemon.mjs";

const daemon = await startDaemon();
after(() => daemon.stop());

test("CesiumJS loads the terrain, and sampleTerrain agrees with /height", async () => {
  const provider = await CesiumTerrainProvider.fromUrl(`${daemon.url}/cesium/peaks/?seed=5`, { requestVertexNormals: true });
  assert.ok(provider.hasVertexNormals);
  const places = [[3.5, 46.5], [-120.31, -33.7], [179.99, 0.01], [20.2, 70.4]];
  // Cesium's triangles are flat in degrees and ours in Mercator metres, which tells at low zooms.
  for (const [zoom, tolerance] of [[8, 1], [14, 0.1], [20, 0.01]]) {
    const sampled = await sampleTerrain(provider, zoom, places.map((place) => Cartographic.fromDegrees(...place)), true);
    for (const [i, [lon, lat]] of places.entries()) {
      const query = `seed=5&lon=${lon}&lat=${lat}&zoom=${zoom}&surface=mesh&lattice=quad`;
      const { height } = await (await fetch(`${daemon.url}/height/peaks?${query}`)).json();
      assert.ok(Math.abs(sampled[i].height - height) < tolerance, `${query}: ${sampled[i].height} is not ${height}`);
    }
  }
});
