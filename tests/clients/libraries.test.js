// Map libraries on another origin, running the manual's own snippets.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { extname, join, normalize } from "node:path";
import { after, test } from "node:test";
import { buildSync } from "esbuild";
import { snippet } from "../../src/viewer/panels/snippets.js";
import { closePage, launchBrowser, openPage, serve } from "./browser.js";
import { startDaemon } from "../support/daemon.mjs";

const MANUAL_ROOT = "http://127.0.0.1:8080/";
const PLACE = { lon: 3.5, lat: 46.5 };
const IMPORTS = {
  "maplibre-gl": "/maplibre-gl/dist/maplibre-gl.mjs",
  leaflet: "/leaflet/dist/leaflet-src.esm.js",
  "ol/": "/ol/",
  rbush: "/rbush/index.js",
  quickselect: "/quickselect/index.js",
};

const blocksOf = (client) => [...readFileSync(`docs/clients/${client}.md`, "utf8").matchAll(/```\w+\n(.*?)\n```/gs)].map((match) => match[1]);

let script = "";
const daemon = await startDaemon();
const browser = await launchBrowser();
const site = await serve((request, response) => {
  const path = normalize(new URL(request.url, "http://site").pathname);
  if (path === "/") {
    response.setHeader("Content-Type", "text/html; charset=utf-8");
    return response.end(`<!doctype html><link rel="icon" href="data:,"><link rel="stylesheet" href="/leaflet/dist/leaflet.css">
      <script type="importmap">${JSON.stringify({ imports: IMPORTS })}</script>
      <body style="margin:0"><div id="map" style="height:100vh"></div>
      <script type="module">${script.replaceAll(MANUAL_ROOT, `${daemon.url}/`)}</script>`);
  }
  const file = ["tests/clients", "src/viewer"].map((folder) => join(folder, "node_modules", path)).find(existsSync);
  response.writeHead(file ? 200 : 404, { "Content-Type": extname(path) === ".css" ? "text/css" : "text/javascript" });
  response.end(file && readFileSync(file));
});
after(async () => {
  await browser.close();
  site.stop();
  await daemon.stop();
});

function run(source) {
  script = source;
  return openPage(browser, site.url, { roots: [site.url, daemon.url], draws: "roughly", viewport: { width: 300, height: 200 } });
}

function pixelOf({ lon, lat }, zoom) {
  return [(lon + 180) / 360, 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI)].map((share) => share * 256 * 2 ** zoom);
}

// Bilinear between the pixel centres of the server's float32 tile.
async function serverHeight(place, zoom) {
  const [x, y] = pixelOf(place, zoom);
  const tile = await fetch(`${daemon.url}/tiles/peaks/height/${zoom}/${x >> 8}/${y >> 8}.f32?buffer=1`);
  const heights = new Float32Array(await tile.arrayBuffer());
  const [column, row] = [(x % 256) + 0.5, (y % 256) + 0.5];
  const between = (at, share) => heights[at] * (1 - share) + heights[at + 1] * share;
  const first = Math.floor(row) * 258 + Math.floor(column);
  return between(first, column % 1) * (1 - (row % 1)) + between(first + 258, column % 1) * (row % 1);
}

// Compares the middle of the screen with the tile's own pixels at that place.
async function expectReliefInTheMiddle(page, zoom) {
  const [x, y] = pixelOf(PLACE, zoom).map(Math.round);
  const difference = await page.evaluate(
    async (images) => {
      const [shown, expected] = await Promise.all(
        images.map(async ([url, left, top]) => {
          const context = new OffscreenCanvas(16, 16).getContext("2d");
          context.drawImage(await createImageBitmap(await (await fetch(url)).blob()), -left, -top);
          return context.getImageData(0, 0, 16, 16).data;
        }),
      );
      return shown.reduce((sum, value, i) => sum + Math.abs(value - expected[i]), 0) / shown.length;
    },
    [
      [`data:image/png;base64,${(await page.screenshot()).toString("base64")}`, 150, 100],
      [`${daemon.url}/tiles/peaks/relief/${zoom}/${x >> 8}/${y >> 8}.png?buffer=16`, (x & 255) + 16, (y & 255) + 16],
    ],
  );
  assert.ok(difference < 5, `the map differs from the tile by ${difference} levels`);
}

test("the viewer offers the snippets that the manual has", () => {
  const world = { publicRoot: MANUAL_ROOT, source: { name: "peaks", seed: "" } };
  for (const client of ["maplibre", "leaflet", "openlayers", "deckgl", "cesium", "qgis"])
    assert.equal(snippet(client, world, { ...PLACE, zoom: 10, bearing: 0, pitch: 60 }), blocksOf(client)[0]);
});

test("Leaflet draws the tiles", async () => {
  const page = await run(blocksOf("leaflet")[0]);
  await page.waitForFunction(() => {
    const tiles = [...document.querySelectorAll(".leaflet-tile")];
    return tiles.length > 0 && tiles.every((tile) => tile.style.opacity === "1");
  });
  await expectReliefInTheMiddle(page, 11);
  await closePage(page);
});

test("OpenLayers draws the tiles", async () => {
  const page = await run(`${blocksOf("openlayers")[0]}\nmap.once("rendercomplete", () => (window.done = true));`);
  await page.waitForFunction(() => window.done);
  await expectReliefInTheMiddle(page, 11);
  await closePage(page);
});

test("MapLibre's elevations are the server's, in both encodings", async () => {
  const [whole, ownTerrain] = blocksOf("maplibre");
  for (const layer of ["terrarium", "terrain-rgb"]) {
    const page = await run(`${whole}
      map.jumpTo({ zoom: 15, pitch: 0 });
      await map.once("idle");
      ${ownTerrain.replace("terrarium", layer)}
      window.zooms = [];
      map.on("sourcedata", ({ sourceId, coord }) => sourceId === "heights" && coord && window.zooms.push(coord.canonical.z));
      await map.once("idle");
      window.loaded = map;`);
    await page.waitForFunction(() => window.loaded);
    // MapLibre draws each terrain tile with its parent's heights.
    const zoom = Math.max(...(await page.evaluate(() => window.zooms))) - 1;
    for (const step of [-3, -1, 0, 2]) {
      const [lon, lat] = [PLACE.lon + step * 3e-4, PLACE.lat + step * 1e-4];
      const shown = await page.evaluate((place) => window.loaded.queryTerrainElevation(place), [lon, lat]);
      const height = await serverHeight({ lon, lat }, zoom);
      assert.ok(Math.abs(shown - height) < 0.1, `${layer} at zoom ${zoom}: ${shown} is not ${height}`);
    }
    await closePage(page);
  }
});

test("deck.gl's TerrainLayer puts the ground at the server's heights", async () => {
  const contents = `${blocksOf("deckgl")[0]}
    const layers = [terrain.clone({ pickable: "3d" })];
    deck.setProps({ layers, initialViewState: { longitude: ${PLACE.lon}, latitude: ${PLACE.lat}, zoom: 12, pitch: 0 } });
    window.pick = (x, y) => layers[0].isLoaded && deck.pickObject({ x, y, unproject3D: true })?.coordinate;`;
  // deck.gl's modules need a bundler.
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: "tests/clients" }, bundle: true, minify: true, write: false });
  const page = await run(outputFiles[0].text);
  const heights = [];
  for (const pixel of [[150, 100], [40, 30], [260, 60], [90, 170]]) {
    const [lon, lat, shown] = await (await page.waitForFunction((at) => window.pick?.(...at), pixel, { polling: 200 })).jsonValue();
    heights.push(await serverHeight({ lon, lat }, 12));
    // Its mesh is simplified by up to 4 m, and it puts samples up to a pixel of 26 m from their places.
    assert.ok(Math.abs(shown - heights.at(-1)) < 25, `${shown} is not ${heights.at(-1)}`);
  }
  assert.ok(Math.max(...heights) - Math.min(...heights) > 200, String(heights));
  await closePage(page);
});
