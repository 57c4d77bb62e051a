// Headless Chromium with software WebGL, and pages that record what went wrong on them.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const PATIENCE_MS = Number(process.env.TEST_PATIENCE_MS ?? 120_000);
// The shell comes first, since the whole browser builds a window for each page.
const BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];

export function launchBrowser(...flags) {
  const folders = process.env.PATH.split(delimiter);
  const executablePath = BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  assert.ok(executablePath, "chromium is not on PATH");
  return chromium.launch({
    executablePath,
    args: [
      "--use-angle=swiftshader",
      "--enable-unsafe-swiftshader",
      "--disable-gpu-compositing",
      "--disable-quic",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ...flags,
    ],
  });
}

// Runs in the page. WebGL in software is most of a test's cost, so a page can draw "roughly", with few
// frames, plain filters and MapLibre's ground only for a photograph, or draw
// "nothing" while it does all the rest.
function limitDrawing(how) {
  const FRAME_MS = 200;
  const TERRAIN_INDICES = 128 * 128 * 6;
  window.requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), FRAME_MS);
  window.cancelAnimationFrame = (id) => clearTimeout(id);
  const gl = WebGL2RenderingContext.prototype;
  const { drawElements, getExtension, texParameteri } = gl;
  gl.generateMipmap = () => {};
  gl.getExtension = function (name) {
    return name.includes("anisotropic") ? null : getExtension.call(this, name);
  };
  gl.texParameteri = function (target, name, value) {
    texParameteri.call(this, target, name, name === this.TEXTURE_MIN_FILTER && value !== this.NEAREST ? this.LINEAR : value);
  };
  gl.drawElements = function (mode, count, ...rest) {
    if (count < TERRAIN_INDICES || window.posing) drawElements.call(this, mode, count, ...rest);
  };
  if (how === "nothing") gl.drawElements = gl.drawArraysInstanced = gl.clear = () => {};
}

// `page.problems` gathers console errors, exceptions and requests outside `roots`.
export async function openPage(browser, url, { roots, draws, ...options }) {
  const page = await browser.newPage({ viewport: { width: 760, height: 400 }, reducedMotion: "reduce", ...options });
  page.setDefaultTimeout(PATIENCE_MS);
  page.problems = [];
  page.on("console", (message) => message.type() === "error" && page.problems.push(`${message.text()} ${message.location().url}`));
  page.on("pageerror", (error) => page.problems.push(error.stack));
  page.context().on("request", (request) => {
    const allowed = [...roots, "data:", "blob:"].some((root) => request.url().startsWith(root));
    if (!allowed) page.problems.push(`asked for ${request.url()}`);
  });
  if (draws) await page.addInitScript(limitDrawing, draws);
  await page.goto(url);
  return page;
}

export async function closePage(page) {
  await page.close();
  assert.deepEqual(page.problems, []);
}

// What an element shows. Gives its size, and `at(x, y)` for a pixel's red, green and blue.
export async function photograph(page, selector) {
  await page.evaluate(async () => {
    window.posing = true;
    // This event makes MapLibre draw a frame.
    dispatchEvent(new Event("online"));
    await new Promise(requestAnimationFrame);
    window.posing = false;
  });
  const png = await page.screenshot({ clip: await page.locator(selector).boundingBox() });
  const { width, height, bytes } = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt())]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return { width: image.width, height: image.height, bytes: new Uint8Array(context.getImageData(0, 0, image.width, image.height).data.buffer) };
  }, png.toString("base64"));
  const at = (x, y) => [0, 1, 2].map((channel) => bytes[4 * (Math.round(y) * width + Math.round(x)) + channel]);
  return { width, height, at };
}

// A web server on a loopback port of its own, which makes it another origin.
export async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  function stop() {
    server.closeAllConnections();
    server.close();
  }
  return { url: `http://127.0.0.1:${server.address().port}`, stop };
}
