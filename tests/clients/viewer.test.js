import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { test } from "node:test";
import { startDaemon, temporaryFolder } from "../support/daemon.mjs";
import { closePage, launchBrowser, openPage, serve } from "./browser.js";
import { cameraOf, expectText, settle, startViewer, tileOf } from "./viewer.js";

const MARKUP = '<img src=x onerror="alert(1)">';
const worlds = temporaryFolder();
writeFileSync(`${worlds}/level.json`, JSON.stringify({ format: 1, title: MARKUP, description: MARKUP, center: [0, 0, 9], height: 123 }));
// Sea at its centre, and one island at 0.9 degrees east and 0.5 south.
const bell = { type: "quev", centers: [{ x: 100188, y: -55660, height: 900, zoom: 9000 }] };
writeFileSync(`${worlds}/island.json`, JSON.stringify({ format: 1, center: [0, 0, 10], height: { type: "add", inputs: [-100, bell] } }));
const { daemon, browser, open } = await startViewer("--worlds", worlds);

test("worlds, seeds, overlays and views change the map and the URL", async () => {
  const page = await open("world=level&view=2d");
  await expectText(page, "#world-title", MARKUP);
  await page.locator("#map").hover();
  await expectText(page, "#readout-height", "123.0 m");

  await Promise.all([tileOf(page, /hills\/relief\/10\//), page.locator("#worlds input[value=hills]").dispatchEvent("click")]);
  await page.fill("#seed", MARKUP);
  await Promise.all([tileOf(page, /hills\/relief.*seed=%3Cimg/), page.press("#seed", "Enter")]);
  await Promise.all([tileOf(page, /hills\/relief.*seed=\d+/), page.click("#shuffle")]);
  for (const overlay of ["Contours", "Rivers", "Cells"])
    await Promise.all([tileOf(page, new RegExp(`${overlay}/.*mvt`, "i")), page.getByText(overlay, { exact: true }).click()]);
  await Promise.all([tileOf(page, /terrarium/), page.getByText("Globe", { exact: true }).click()]);
  await page.waitForURL(/world=hills&seed=\d+&view=globe&overlays=contours,rivers,cells/);
  await settle(page);
  assert.equal(await page.locator("img[src=x]").count(), 0);

  const [link, seed] = [page.url(), await page.inputValue("#seed")];
  await closePage(page);
  const again = await open(link.split("#")[1].replace("globe", "2d"));
  assert.equal(await again.inputValue("#seed"), seed);
  assert.ok(await again.isChecked("#overlays input[value=rivers]"));
  await closePage(again);
});

test("the editor redraws the map, and marks an error in place", async () => {
  const page = await open("world=level&view=2d&panel=recipe");
  await Promise.all([tileOf(page, /tiles\/~.*relief/), page.fill("#editor-text", '{"format": 1, "height": 456}')]);
  await expectText(page, "#readout-height", "456.0 m");
  await page.waitForURL(/recipe=/);
  assert.deepEqual(page.problems, []);

  await page.fill("#editor-text", '{"format": 1, "height": {"type": "perlin", "octaves": 99}}');
  await expectText(page, "#editor-status", "$.height.octaves: must be a whole number");
  await expectText(page, "#editor-colours .fault >> nth=-1", "99");
  // The browser itself logs the refusal.
  page.problems = page.problems.filter((problem) => !problem.includes("status of 400"));
  await closePage(page);
});

test("a phone downloads the view and gets a snippet", async () => {
  const page = await open("world=level&view=2d&panel=download&format=height.f32&area=square&size=257", { viewport: { width: 360, height: 640 } });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download-start")]);
  const bytes = readFileSync(await download.path());
  assert.equal(bytes.length, 4 * 257 * 257);
  assert.equal(bytes.readFloatLE(400), 123);
  await page.focus("#tab-download");
  await page.keyboard.press("ArrowRight");
  await expectText(page, "#snippet", `${daemon.url}/styles/level.json`);
  await closePage(page);
});

test("the default view is 3D, and the keyboard moves it", async () => {
  const page = await open("world=level&at=9/0/0/0/40");
  await Promise.all([tileOf(page, /terrarium/), page.focus("#map canvas").then(() => page.keyboard.press("+"))]);
  await page.waitForURL(/at=10\//);
  await closePage(page);
});

test("a new seed leaves the sea, and Find a peak goes to the top", async () => {
  const fromTop = (url) => Math.hypot(cameraOf(url)[1] + 0.5, cameraOf(url)[2] - 0.9);
  // The island is 0.14 degrees in radius.
  for (const [button, degrees] of [["#shuffle", 0.14], ["#summit", 0.01]]) {
    const page = await open("world=island&view=2d");
    await expectText(page, "#readout-height", /^.100\.0 m/);
    await page.click(button);
    await page.waitForURL((url) => fromTop(url) < degrees);
    await closePage(page);
  }
});

test("Orbit turns the map until it is pressed again", async () => {
  const page = await open("world=level&view=2d");
  await page.click("#orbit");
  await page.waitForSelector("#orbit[aria-pressed=true]");
  await page.waitForFunction(() => /rotateZ\(-[1-9]/.test(document.querySelector(".maplibregl-ctrl-compass span").style.transform));
  await page.click("#orbit");
  await page.waitForSelector("#orbit[aria-pressed=false]");
  await page.waitForURL((url) => cameraOf(url)[3] >= 1);
  await closePage(page);
});

test("under a path prefix, a strict server's refusals are explained", async (context) => {
  const strict = await startDaemon("--worlds", worlds, "--inline-recipes", "false", "--export-max-samples", "100000");
  const proxy = await serve(({ url, headers }, response) => {
    if (!url.startsWith("/dem/")) return response.writeHead(404).end();
    const pass = (reply) => reply.pipe(response.writeHead(reply.statusCode, reply.headers));
    get(strict.url + url.slice("/dem".length), { headers }, pass).on("error", () => response.destroy());
  });
  context.after(() => (proxy.stop(), strict.stop()));
  const root = `${proxy.url}/dem/`;
  const page = await openPage(browser, `${root}#world=level&view=2d&panel=recipe`, { roots: [root] });
  await settle(page);
  await expectText(page, "#editor-status", "read-only");
  assert.ok(!(await page.isEditable("#editor-text")));
  assert.deepEqual(page.problems, []);

  await page.click("#tab-download");
  await page.click("#download-start");
  await expectText(page, "#download-status.failed", "100000");
  page.problems = page.problems.filter((problem) => !problem.includes("status of 413"));
  await closePage(page);
});

test("without WebGL the map is plain tiles", async (context) => {
  const plain = await launchBrowser("--disable-3d-apis");
  context.after(() => plain.close());
  const page = await open("world=hills", {}, plain);
  assert.ok(await page.$eval("#map img", (tile) => tile.src.includes("hills/relief/") && tile.naturalWidth > 0));
  const before = await page.textContent("#readout-place");
  await page.focus("#map");
  await page.keyboard.press("ArrowRight");
  await page.waitForFunction((text) => document.querySelector("#readout-place").textContent !== text, before);
  await closePage(page);
});

test("a choice made while the page loads is kept", async () => {
  const page = await openPage(browser, "about:blank", { roots: [daemon.url] });
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  await page.route("**/worlds", hold);
  await page.goto(`${daemon.url}/#world=level&panel=download`);
  const catalog = await held;
  await page.selectOption("#area", "square");
  await page.getByText("2D", { exact: true }).click();
  await catalog.continue();
  await settle(page);
  assert.equal(await page.inputValue("#area"), "square");
  await page.waitForURL(/view=2d.*area=square/);
  await closePage(page);
});
