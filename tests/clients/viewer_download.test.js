// The Download panel: its frame, and the files that it gets.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { inlineWorld } from "../support/daemon.mjs";
import { closePage } from "./browser.js";
import { expectText, follow, startViewer, stateOf } from "./viewer.js";

const EQUATOR_METRES = 40075016.7;
const { open } = await startViewer();
const page = await open("world=hills&view=2d", { viewport: { width: 800, height: 480 } });
after(() => closePage(page));

const near = (value, expected, share) => assert.ok(Math.abs(value / expected - 1) < share, `${value} is not ${expected}`);
const middleOf = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
const gripAt = async (index) => middleOf(await page.locator("#grips button").nth(index).boundingBox());

async function download() {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download-start")]);
  await expectText(page, "#download-status", "Saved");
  return file.path();
}

async function drag(index, right, down) {
  const [x, y] = await gripAt(index);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 2 });
  await page.mouse.up();
}

test("the frame and the scale bar agree: in metres of the map, and on a sphere of the ground", async () => {
  const kilometres = async (id) => Number((await page.textContent(id)).match(/([\d.]+) km/)[1]);
  for (const [geometry, scale] of [["flat", 1], ["sphere", Math.cos((61.856 * Math.PI) / 180)]]) {
    const recipe = inlineWorld({ format: 1, geometry, height: 1 }).slice(1);
    await follow(page, `recipe=${recipe}&view=2d&panel=download&area=square&at=11/61.856/141.15/0/0`);
    const pixels = (await gripAt(2))[0] - (await gripAt(1))[0];
    const bar = await page.locator("#scale").boundingBox();
    const said = await kilometres("#download-summary");
    near(said, (pixels * (await kilometres("#scale"))) / bar.width, 0.01);
    near(said, (pixels * scale * EQUATOR_METRES) / (512 * 2 ** 11) / 1000, 0.01);
  }
});

test("a dragged frame gives a kit of that place, and the daemon's warnings are shown", async () => {
  await follow(page, "world=hills&view=2d&at=14/0/0/0/0");
  await page.click("#tab-download");
  await page.getByText("Godot", { exact: true }).click();
  await page.selectOption("#width", "256");
  const metresPerPixel = EQUATOR_METRES / (512 * 2 ** 14);
  await drag(0, 40, 20);
  // From 5 m apart, which puts the corner 133 pixels out, to 2 m.
  assert.equal(await page.inputValue("#spacing"), "5");
  await drag(3, -80, -80);
  await page.waitForURL(/spacing=2&/);
  const [lat, lon] = stateOf(page.url()).frame.split("/").map(Number);
  near((lon / 360) * EQUATOR_METRES, 40 * metresPerPixel, 0.03);
  near((lat / 360) * EQUATOR_METRES, -20 * metresPerPixel, 0.03);

  const kit = JSON.parse(execFileSync("unzip", ["-p", await download(), "kit.json"]));
  assert.deepEqual([kit.engine, kit.width, kit.spacing], ["godot", 256, 2]);
  const [west, south, east, north] = kit.extent;
  near((west + east) / 2, (lon / 360) * EQUATOR_METRES, 1e-3);
  near((south + north) / 2, (lat / 360) * EQUATOR_METRES, 1e-3);
  assert.equal(await page.textContent("#download-warnings"), "");

  await page.fill("#spacing", "0.1");
  await page.press("#spacing", "Enter");
  await download();
  await expectText(page, "#download-warnings", "0.25");
});

test("16-bit heights are fitted by default, and the panel says to what", async () => {
  await follow(page, "world=hills&view=2d&panel=download&format=height.r16&size=257&at=12/46.5/3.5/0/0");
  const bytes = readFileSync(await download());
  const values = new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2).toSorted();
  assert.deepEqual([values[0], values.at(-1)], [0, 65535]);
  await expectText(page, "#download-status", /0 stands for -?[\d.]+ m, and 65535 for [\d.]+ m/);
});

test("the bar shows how far the daemon has come, and Cancel stops it", async () => {
  await follow(page, "world=continents&view=2d&panel=download&format=kit.zip&width=8129&spacing=1&at=5/4.25/73.77/0/0");
  await page.click("#download-start");
  await expectText(page, "#download-status", /Making it: \d+%/);
  assert.ok(await page.$eval("#download-progress", (bar) => !bar.hidden && bar.position >= 0));
  await page.click("#download-start");
  await expectText(page, "#download-status", "Cancelled");
});
