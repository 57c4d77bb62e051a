// The Draw panel, by mouse and by touch, and pictures that are dropped on the page.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { startDaemon } from "../support/daemon.mjs";
import { closePage, openPage } from "./browser.js";
import { cameraOf, expectText, settle, startViewer, stateOf, tileOf } from "./viewer.js";

const { daemon, browser, open } = await startViewer();

const recipeOf = (page) => JSON.parse(Buffer.from(stateOf(page.url()).recipe, "base64url"));
const sketchOf = (page) => recipeOf(page).height.input;
const ring = (x, y, radius) => Array.from({ length: 12 }, (_, i) => [x + radius * Math.cos(i / 2), y + radius * Math.sin(i / 2)]);

// Does something that changes the recipe, and waits until the link has it.
async function change(page, action) {
  const before = stateOf(page.url()).recipe;
  await action();
  await page.waitForURL((url) => stateOf(url).recipe !== before, { waitUntil: "commit" });
}

const choose = (page, tool) => page.getByText(tool, { exact: true }).click();

// Points are pixels from the middle of the map.
async function onPage(page, points) {
  const { x, y, width, height } = await page.locator("#map").boundingBox();
  return points.map(([right, down]) => [x + width / 2 + right, y + height / 2 + down]);
}

async function stroke(page, points) {
  const [first, ...rest] = await onPage(page, points);
  await page.mouse.move(...first);
  await page.mouse.down();
  for (const point of rest) await page.mouse.move(...point);
  await page.mouse.up();
}

const tap = async (page, point) => page.mouse.click(...(await onPage(page, [point]))[0]);

// What the daemon says of the link's world, so many pixels from the middle of the map.
async function readingAt(page, [right, down]) {
  const [zoom, lat, lon] = cameraOf(page.url());
  const radians = (2 * Math.PI) / (512 * 2 ** zoom);
  const [x, y] = [(lon * Math.PI) / 180 + right * radians, Math.asinh(Math.tan((lat * Math.PI) / 180)) - down * radians];
  return (await fetch(`${daemon.url}/height/~${stateOf(page.url()).recipe}?x=${x * 6378137}&y=${y * 6378137}`)).json();
}

// The relief tiles that a page gets from now on, as promises of their bytes by URL.
function recordTiles(page) {
  const tiles = new Map();
  page.on("response", (response) => /~.*\/relief\/\d/.test(response.url()) && tiles.set(response.url(), response.body().catch(() => null)));
  return tiles;
}

test("an island is drawn, edited and undone, and its link gives the same tiles", async (context) => {
  const page = await open("world=hills&view=2d&panel=draw", { viewport: { width: 800, height: 480 } });
  const drawnTiles = recordTiles(page);
  await change(page, () => choose(page, "Lake"));
  await settle(page);
  await stroke(page, ring(0, 0, 40));
  await expectText(page, "#draw-status.failed", "Draw a coast first");

  await choose(page, "Coast");
  await change(page, () => stroke(page, ring(0, 20, 140)));
  await choose(page, "Range");
  await page.fill("#shape-height", "5000");
  await page.fill("#shape-width", "300");
  await change(page, () => stroke(page, [[-80, -30], [-60, -30], [-30, -30], [0, -30], [30, -30], [60, -30]]));
  await choose(page, "Upland");
  await change(page, () => stroke(page, ring(60, 70, 40)));
  await choose(page, "Lake");
  await change(page, () => stroke(page, ring(-50, 80, 40)));
  const whole = recipeOf(page);
  const { coasts, ranges, uplands, lakes } = sketchOf(page);
  assert.deepEqual([coasts.length, uplands.length, lakes.length, ranges[0].height, ranges[0].width], [1, 1, 1, 5000, 300000]);

  // The lake is chosen, and not the coast round it.
  await choose(page, "Edit");
  await tap(page, [-50, 80]);
  await change(page, () => page.click("#draw-delete"));
  assert.deepEqual([sketchOf(page).coasts, sketchOf(page).lakes], [coasts, undefined]);
  await change(page, () => page.keyboard.press("Control+z"));
  assert.deepEqual(recipeOf(page), whole);
  await change(page, () => page.click("#draw-redo"));
  assert.equal(sketchOf(page).lakes, undefined);
  await change(page, () => page.click("#draw-undo"));

  await tap(page, [0, -30]);
  await change(page, () => stroke(page, [[60, -30], [60, -40], [60, -55], [60, -70]]));
  assert.notEqual(sketchOf(page).ranges[0].path, ranges[0].path);
  await page.fill("#shape-height", "6000");
  await change(page, () => page.press("#shape-height", "Enter"));
  assert.equal(sketchOf(page).ranges[0].height, 6000);
  await settle(page);

  const [sea, land, range, lake] = await Promise.all([[200, 20], [-90, 20], [-20, -30], [-50, 80]].map((point) => readingAt(page, point)));
  assert.ok(sea.height < 0 && land.height > 0 && range.height > 1500 && lake.depth > 0, JSON.stringify({ sea, land, range, lake }));
  const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#draw-save")]);
  assert.deepEqual(JSON.parse(readFileSync(await saved.path())), recipeOf(page));

  // Another daemon, which has never seen the drawing, and a page with a cache of its own.
  const other = await startDaemon();
  context.after(() => other.stop());
  const again = await openPage(browser, "about:blank", { roots: [other.url], draws: "nothing", viewport: { width: 800, height: 480 } });
  const reopenedTiles = recordTiles(again);
  await again.goto(page.url().replace(daemon.url, other.url));
  await settle(again);
  assert.ok(reopenedTiles.size >= 2);
  for (const [url, bytes] of reopenedTiles) assert.ok((await bytes).equals(await drawnTiles.get(url.replace(other.url, daemon.url))), url);
  await closePage(again);
  await closePage(page);
});

test("a finger draws a coast, and the map holds still", async () => {
  const page = await open("world=hills&view=2d&panel=draw", { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true });
  await change(page, () => page.getByText("Coast", { exact: true }).tap());
  await settle(page);
  const camera = cameraOf(page.url());
  const input = await page.context().newCDPSession(page);
  await change(page, async () => {
    for (const [i, [x, y]] of (await onPage(page, ring(0, 20, 90))).entries()) {
      await input.send("Input.dispatchTouchEvent", { type: i ? "touchMove" : "touchStart", touchPoints: [{ x, y }] });
    }
    await input.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  });
  assert.deepEqual(cameraOf(page.url()), camera);
  const [inside, outside] = await Promise.all([[0, 20], [150, 20]].map((point) => readingAt(page, point)));
  assert.ok(inside.height > 0 && outside.height < 0);
  await closePage(page);
});

// Drops a picture with a pen outline of that radius, or else a file with that text.
function drop(page, name, { radius, text }) {
  return page.evaluate(async (file) => {
    const context = new OffscreenCanvas(400, 300).getContext("2d");
    Object.assign(context, { fillStyle: "white", lineWidth: 3 }).fillRect(0, 0, 400, 300);
    context.arc(200, 150, file.radius ?? 0, 0, 7);
    context.stroke();
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([file.text ?? (await context.canvas.convertToBlob())], file.name));
    document.querySelector("#map").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, { name, radius, text });
}

test("a dropped picture becomes a world, and a bad file loses nothing", async () => {
  const page = await open("world=hills&view=2d");
  await change(page, () => Promise.all([tileOf(page, /~.*\/relief\//), drop(page, "map.png", { radius: 100 })]));
  assert.equal(sketchOf(page).coasts.length, 1);
  assert.ok((await readingAt(page, [0, 0])).height > 0);

  const traced = recipeOf(page);
  await drop(page, "empty.png", {});
  await expectText(page, "#draw-status.failed", /empty.png: .*no land/);
  await drop(page, "broken.json", { text: '{"format": 1, "height": "high"}' });
  await expectText(page, "#draw-status.failed", /broken.json: .*\$\.height/);
  await drop(page, "spaced.json", { text: '{"format": 1,\n"height": 1 000}' });
  await expectText(page, "#draw-status.failed", /spaced.json: .*line 2/);
  assert.deepEqual(recipeOf(page), traced);

  // As Windows saves it, with a seed that JavaScript's numbers cannot hold.
  const text = '\ufeff{\r\n "format": 1,\r\n "seed": 9007199254740993,\r\n "height": 77\r\n}\r\n';
  await change(page, () => drop(page, "MINE.JSON", { text }));
  await expectText(page, "#readout-height", "77.0 m");
  assert.match(await page.getAttribute("#seed", "placeholder"), /^9007199254740993/);
  // The browser itself logs the refusals.
  page.problems = page.problems.filter((problem) => !problem.includes("status of 400"));
  await closePage(page);
});
