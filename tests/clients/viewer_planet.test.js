// The viewer's controls for a planet. Nothing here depends on where its land lies.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { closePage, photograph } from "./browser.js";
import { cameraOf, expectText, follow, settle, startViewer, stateOf, tileOf } from "./viewer.js";

const { daemon, open } = await startViewer("--default-world", "planet");
const page = await open("", { draws: "roughly", viewport: { width: 740, height: 360 } });
after(() => closePage(page));

const getJson = async (path) => (await fetch(`${daemon.url}/${path}`)).json();
const toRgb = (colour) => [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));

// The first place along a parallel whose height passes a test.
async function findPlace(passes) {
  const heights = new Float32Array(await (await fetch(`${daemon.url}/tiles/planet/height/0/0/0.f32?size=64`)).arrayBuffer());
  const index = heights.findIndex((_, i) => i > 64 * 24 && [-64, -1, 0, 1, 64].every((step) => passes(heights[i + step])));
  const lat = (Math.atan(Math.sinh(Math.PI * (1 - (Math.floor(index / 64) + 0.5) / 32))) * 180) / Math.PI;
  return { lon: (((index % 64) + 0.5) / 64) * 360 - 180, lat };
}

test("the page opens on the globe, and its link names the world", async () => {
  await page.waitForURL(/#world=planet&view=globe&/);
  const { at } = await photograph(page, "#map");
  // Space lies beside the globe.
  assert.ok(Math.max(...at(20, 200)) < 30 && Math.max(...at(200, 180)) > 30);
  assert.equal(await page.inputValue("#exaggeration"), "1");
});

test("the readout gives the climate and the landform", async () => {
  const { lon, lat } = await findPlace((height) => height > 200);
  await follow(page, `world=planet&view=2d&at=3/${lat}/${lon}/0/0`);
  const { climate, landform, temperature, rainfall } = await getJson(`height/planet?lon=${lon}&lat=${lat}`);
  const { title } = (await getJson("tiles/planet/climate.json")).key.classes.find(({ name }) => name === climate);
  await expectText(page, "#readout-land", `${title} (${climate})`);
  await expectText(page, "#readout-weather", `${temperature.toFixed(1)} °C · ${Math.round(rainfall).toLocaleString("en")} mm`);
  if (landform) await expectText(page, "#readout-land", new RegExp(landform.slice(0, 4), "i"));
});

test("each layer is drawn, with a legend of its colours", async () => {
  const { lon, lat } = await findPlace((height) => height < -3000);
  await follow(page, `world=planet&view=2d&at=3/${lat}/${lon}/0/0`);
  for (const [layer, label] of [["temperature", "°C"], ["rainfall", "mm"], ["climate", "Cfb"], ["depth", "200"], ["cover", "Forest"]]) {
    await Promise.all([tileOf(page, new RegExp(`planet/${layer}/3/`)), page.selectOption("#layer", layer)]);
    await expectText(page, "#legend", label);
  }
  // The page itself paints the cover, and open sea is all water.
  await settle(page);
  const water = toRgb((await getJson("tiles/planet/cover.json")).key.classes.find(({ name }) => name === "water").color);
  const { width, height, at } = await photograph(page, "#map");
  assert.ok(at(width / 2, height / 2).every((value, i) => Math.abs(value - water[i]) <= 2), `${at(width / 2, height / 2)} is not ${water}`);

  // A world without a climate offers none, and shows its relief in place of one.
  await Promise.all([tileOf(page, /hills\/relief\/3\//), follow(page, "world=hills&view=2d&layer=climate&at=3/0/0/0/0")]);
  const offered = await page.$$eval("#layer option:enabled", (options) => options.map(({ value }) => value));
  assert.deepEqual(offered, ["relief", "imagery", "cover", "depth", "hillshade"]);
  assert.ok(!(await page.isVisible("#sliders")) && !(await page.isVisible("#places")));
});

test("a landform's places are listed, and the map flies to them", async () => {
  await follow(page, "world=planet&view=2d&at=0/0/0/0/0");
  const { features } = await getJson("find/planet?landform=hills&count=4");
  await page.click("#landforms input[value=hills]");
  for (const [i, { geometry, properties }] of features.slice(0, 2).entries()) {
    if (i > 0) await page.click(`#place-list button >> nth=${i}`);
    const expected = [properties.zoom, geometry.coordinates[1], geometry.coordinates[0]];
    await page.waitForURL((url) => expected.every((value, axis) => Math.abs(cameraOf(url)[axis] - value) < 0.01));
  }
  assert.equal(await page.locator("#place-list button").count(), 4);
});

test("the sliders edit the recipe, and the map follows", async () => {
  await follow(page, "world=planet&view=2d&at=0/0/0/0/0");
  const before = cameraOf(page.url());
  const expected = (await getJson("worlds/planet")).recipe;
  Object.assign(expected.height.input, { land: 0.6, mountains: 1.5 });
  expected.climate = { ...expected.climate, warmth: -8, wetness: 2 };
  // All four move before the first new planet has come.
  const newTile = tileOf(page, /tiles\/~.*\/relief\//);
  await page.evaluate((values) => {
    for (const [id, value] of Object.entries(values)) Object.assign(document.getElementById(id), { value }).dispatchEvent(new Event("change"));
  }, { land: 0.6, mountains: 1.5, warmth: -8, wetness: 2 });
  await newTile;
  await page.waitForURL(/recipe=/);
  assert.deepEqual(JSON.parse(Buffer.from(stateOf(page.url()).recipe, "base64url")), expected);
  await expectText(page, "#land-value", "60%");
  await expectText(page, "#warmth-value", "-8 °C");
  assert.equal(cameraOf(page.url())[0], before[0]);
});
