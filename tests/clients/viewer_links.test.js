// Links that people have kept, and the links that the viewer makes.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { closePage } from "./browser.js";
import { cameraOf, expectText, follow, startViewer, stateOf, tileOf } from "./viewer.js";

// Copied from the address bar of release 1.0.0.
const RELEASED = JSON.parse(readFileSync("tests/clients/released-links.json", "utf8"));
const { daemon, open } = await startViewer("--default-world", "planet");

test("a released link opens whole", async () => {
  const page = await open(RELEASED.whole, { viewport: { width: 740, height: 300 } });
  const was = stateOf(`${daemon.url}/#${RELEASED.whole}`);
  await expectText(page, "#world-title", "Mine");
  await expectText(page, "#readout-height", "321.0 m");
  assert.deepEqual(JSON.parse(await page.inputValue("#editor-text")), { format: 1, title: "Mine", height: 321 });
  const values = await Promise.all(["seed", "exaggeration", "format", "area", "size"].map((id) => page.inputValue(`#${id}`)));
  assert.deepEqual(values, ["fjord é&1", "2.5", "mesh.glb", "square", "513"]);
  const checked = await page.$$eval("#views :checked, #overlays :checked, #clients :checked", (inputs) => inputs.map(({ value }) => value));
  assert.deepEqual(checked.sort(), ["3d", "borders", "contours", "leaflet"]);
  assert.ok(await page.isVisible("#download"));

  await page.waitForURL(/view=3d/);
  assert.deepEqual(stateOf(page.url()), { ...was, view: "3d" });
  await closePage(page);
});

test("a link that names no world opens continents, with the defaults that it left out", async () => {
  const page = await open(RELEASED.unnamed, { viewport: { width: 740, height: 300 } });
  await expectText(page, "#world-title", "Continents");
  await page.waitForURL(/#world=continents&/);
  assert.deepEqual(cameraOf(page.url()), cameraOf(`${daemon.url}/#${RELEASED.unnamed}`));
  const values = await Promise.all(["exaggeration", "format", "area", "size"].map((id) => page.inputValue(`#${id}`)));
  assert.deepEqual(values, ["1.5", "height.png", "view", "1025"]);

  // The same world, with no place, goes back to its own.
  await follow(page, "world=continents&view=2d&at=3/0/0/0/0");
  await follow(page, "world=continents&view=2d");
  await page.waitForURL(/at=10.5\/4.25\/73.77/);

  await follow(page, "world=hills&view=2d");
  await Promise.all([tileOf(page, /continents\/relief\/7\//), follow(page, "view=2d&at=7/10/10/0/0")]);
  await closePage(page);
});
