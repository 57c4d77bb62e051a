// What the viewer draws in 3D and on the globe, measured on the screen.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { inlineWorld } from "../support/daemon.mjs";
import { closePage, photograph } from "./browser.js";
import { cameraOf, follow, settle, startViewer } from "./viewer.js";

const RADIUS = 6378137;
const PITCH = 60;
// Just under a whole zoom, the fewest tiles fill the map.
const ZOOM = 10.9;
const { daemon, open } = await startViewer();
const page = await open("world=hills&view=2d&panel=none&at=0/0/0", { draws: "roughly", viewport: { width: 400, height: 400 } });
after(() => closePage(page));

const radians = (degrees) => (degrees * Math.PI) / 180;
const northing = (lat) => RADIUS * Math.asinh(Math.tan(radians(lat)));
const pixelsPerMapMetre = (zoom) => (512 * 2 ** zoom) / (2 * Math.PI * RADIUS);
const isRed = ([red, green, blue]) => red > 2 * green && red > 2 * blue;
// The trunk is brown and the crown green, and neither has the blue of the haze.
const isTree = (pixel) => !isRed(pixel) && pixel[2] < 90;
const near = (value, expected, tolerance) => assert.ok(Math.abs(value - expected) <= tolerance, `${value} is not ${expected}`);

async function look(recipe, state) {
  await follow(page, `world=hills&panel=none&recipe=${inlineWorld({ format: 1, ...recipe }).slice(1)}&${state}`);
  return photograph(page, "#map");
}

// The rows of the middle column that pass a test, in pixels above the middle of the map.
function rowsWhere({ width, height, at }, passes) {
  return Array.from({ length: height - 90 }, (_, i) => i + 90).filter((y) => passes(at(width / 2, y))).map((y) => height / 2 - y);
}

// The pixels that a pole in the middle of the map spans, if it is this many tall in front of the
// camera. MapLibre's camera is 1.5 map heights away.
function foreshortened(pixels, { height }) {
  return (pixels * Math.sin(radians(PITCH))) / (1 - (pixels * Math.cos(radians(PITCH))) / (1.5 * height));
}

// How many pixels tall the red top of a mountain on blue ground is. It stands astride two tiles.
async function mountainPixels(geometry, lat, zoom) {
  const palette = [[0, "#0000ff"], [1000, "#0000ff"], [1000, "#ff0000"]];
  const bell = { type: "quev", centers: [{ y: northing(lat), height: 4000, zoom: 2000 }] };
  const recipe = { geometry, palette, height: { type: "add", inputs: [10, bell] } };
  const exaggeration = geometry === "flat" ? "exaggeration=1&" : "";
  const rows = rowsWhere(await look(recipe, `${exaggeration}at=${zoom}/${lat}/0/0/${PITCH}`), isRed);
  assert.equal(rows.length, Math.max(...rows) - Math.min(...rows) + 1, "the mountain has a crack");
  return rows.length;
}

test("slopes are the same at every latitude in a flat world, and true on a sphere", async () => {
  // The mountain's tiles replace those of a plain, and must keep none of its heights at their borders.
  await follow(page, `world=hills&panel=none&recipe=${inlineWorld({ format: 1, height: 10 }).slice(1)}&exaggeration=1&at=${ZOOM}/0/0/0/${PITCH}`);
  const atEquator = await mountainPixels("flat", 0, ZOOM);
  assert.ok(atEquator > 3000 * pixelsPerMapMetre(ZOOM), String(atEquator));
  near(await mountainPixels("flat", 65, ZOOM), atEquator, 2);
  // A sphere's map is twice as large at latitude 60.
  near(await mountainPixels("sphere", 60, ZOOM - 1), atEquator, 2);
});

test("the sea is level", async () => {
  // An island 1,000 m high, on a sea bed 3,000 m down. Its shore is a circle of 1,288 m.
  const bell = { type: "quev", centers: [{ height: 4000, base: 2, exponent: 2, zoom: 2000 }] };
  const recipe = { palette: [[0, "#ff0000"], [1, "#ff0000"]], height: { type: "add", inputs: [-3000, bell] } };
  // Seen from a camera aimed at the sea 6 km to the south, the shore is where a level sea puts it.
  const picture = await look(recipe, `exaggeration=1&at=${ZOOM}/${-6000 / 111319.5}/0/0/${PITCH}`);
  const ahead = (6000 - 1288) * pixelsPerMapMetre(ZOOM);
  const expected = (ahead * Math.cos(radians(PITCH))) / (1 + (ahead * Math.sin(radians(PITCH))) / (1.5 * picture.height));
  near(Math.min(...rowsWhere(picture, isRed)), expected, 2.5);
});

test("a tree stands upright on the ground, as tall as its scale says", async () => {
  const recipe = {
    palette: [[0, "#ff0000"], [1, "#ff0000"]],
    height: 700,
    items: [{ kind: "tree", spacing: 1200, scale: [1.5, 2] }],
  };
  const { features } = await (await fetch(`${daemon.url}/tiles/${inlineWorld({ format: 1, ...recipe })}/items/14/8200/4200.geojson`)).json();
  const [{ geometry, properties }] = features;
  const [lon, lat] = geometry.coordinates;
  const picture = await look(recipe, `overlays=items&at=${ZOOM + 6}/${lat}/${lon}/0/${PITCH}`);
  const rows = rowsWhere(picture, isTree);
  near(Math.min(...rows), 0, 2);
  near(Math.max(...rows), foreshortened(15 * properties.scale * pixelsPerMapMetre(ZOOM + 6), picture), 2.5);

  // A phone may take WebGL away from a page that is out of sight.
  await page.$eval("#map canvas", async (canvas) => {
    const loser = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    const lost = new Promise((resolve) => canvas.addEventListener("webglcontextlost", () => setTimeout(resolve)));
    loser.loseContext();
    await lost;
    canvas.closest("#map").ariaBusy = "true";
    loser.restoreContext();
  });
  await settle(page);
  assert.deepEqual(rowsWhere(await photograph(page, "#map"), isTree), rows);
});

test("a link opens the globe at its latitude, and the polar cap is even", async (context) => {
  // Red and blue patches run up to the edge of the map.
  const recipe = {
    format: 1,
    palette: [[0, "#0000ff"], [500, "#0000ff"], [500, "#ff0000"]],
    height: { type: "perlin", scale: 1000, tiling: 8e6, octaves: 1 },
  };
  const globe = await open(`recipe=${inlineWorld(recipe).slice(1)}&view=globe&panel=none&at=-0.5/85/0/0/0`, { draws: "roughly", viewport: { width: 400, height: 400 } });
  context.after(() => closePage(globe));
  await globe.waitForURL(/world=/);
  assert.deepEqual(cameraOf(globe.url()), [-0.5, 85, 0, 0, 0]);

  const { width, height, at } = await photograph(globe, "#map");
  const pixelsPerDegree = (512 * 2 ** -0.5) / 360 / Math.cos(radians(85));
  const redsAt = (degreesFromPole) =>
    Array.from({ length: 36 }, (_, i) => {
      const [right, up] = [Math.sin(radians(10 * i)), Math.cos(radians(10 * i))].map((share) => share * degreesFromPole);
      return at(width / 2 + right * pixelsPerDegree, height / 2 - (5 + up) * pixelsPerDegree)[0];
    });
  const spread = (values) => Math.max(...values) - Math.min(...values);
  assert.ok(spread(redsAt(8)) > 100, `outside the cap: ${redsAt(8)}`);
  assert.ok(spread([...redsAt(1.5), ...redsAt(4)]) < 16, `inside the cap: ${redsAt(1.5)} and ${redsAt(4)}`);
});
