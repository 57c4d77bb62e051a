// A site from `reliefd export --site`, in Chromium, with no daemon running.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { after, test } from "node:test";
import { launch, reliefd, temporaryFolder } from "../support/daemon.mjs";
import { closePage, launchBrowser, openPage, serve } from "./browser.js";

const folder = temporaryFolder();
chmodSync(folder, 0o755);
const browser = await launchBrowser();
after(() => browser.close());

// The types that every static host knows.
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

function exportSite(name, recipe, ...flags) {
  writeFileSync(`${folder}/${name}.json`, JSON.stringify({ format: 1, ...recipe }));
  execFileSync(reliefd, ["export", `${folder}/${name}.json`, "-o", `${folder}/${name}/`, "--site", ...flags]);
}

async function startNginx() {
  const spare = await serve(() => {});
  spare.stop();
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path .;`);
  const types = Object.entries(TYPES).map(([extension, type]) => `${type} ${extension.slice(1)};`);
  writeFileSync(
    `${folder}/nginx.conf`,
    `daemon off; pid nginx.pid; error_log stderr notice; events {}
     http { access_log off; ${paths.join(" ")} types { ${types.join(" ")} } default_type application/octet-stream;
            server { listen ${new URL(spare.url).host}; location /some/path/ { alias ${folder}/; } } }`,
  );
  const nginx = launch(`${dirname(reliefd)}/nginx/usr/sbin/nginx`, ["-e", "stderr", "-p", folder, "-c", "nginx.conf"], {
    lastSignal: "SIGTERM",
  });
  await nginx.awaitLog(/start worker process/);
  return { url: spare.url, stop: () => nginx.kill("SIGTERM") };
}

async function openSite(url) {
  const page = await openPage(browser, url, { roots: [url], viewport: { width: 480, height: 300 } });
  // Until the script sets it, `map` is the element with that id.
  await page.waitForFunction(() => globalThis.map?.getTerrain?.());
  // A map is "loaded" between rounds of tiles too, and idle only after the last.
  await page.evaluate(async () => {
    globalThis.map.triggerRepaint();
    await globalThis.map.once("idle");
  });
  assert.equal(await page.textContent("#status"), "");
  return page;
}

// The colour in the middle of the map.
const middleColour = (page) =>
  page.evaluate(async () => {
    const { map } = globalThis;
    const drawn = map.once("render");
    map.triggerRepaint();
    await drawn;
    const context = new OffscreenCanvas(1, 1).getContext("2d");
    context.drawImage(map.getCanvas(), -map.getCanvas().width / 2, -map.getCanvas().height / 2);
    return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  });

test("nginx serves it under a sub-path, and it shows the world in 3D", async (t) => {
  const title = "<b>Red</b> hill";
  const bell = { x: 0, y: 8399738, height: 900, base: 2, exponent: 2, zoom: 2000 };
  exportSite(
    "hill",
    { title, height: { type: "quev", centers: [bell] }, palette: [[0, "#c02020"], [1000, "#c02020"]] },
    ...["--center", "0,60", "--spacing", "80", "--width", "100"],
  );
  const nginx = await startNginx();
  t.after(nginx.stop);
  const page = await openSite(`${nginx.url}/some/path/hill/`);
  assert.equal(await page.textContent("h1"), title);
  const { height, pitch } = await page.evaluate(() => ({
    height: globalThis.map.queryTerrainElevation([0, 60]),
    pitch: globalThis.map.getPitch(),
  }));
  // MapLibre doubles heights at latitude 60, so a flat world's are halved for it.
  assert.ok(Math.abs(height - 450) < 10, `the summit is at ${height}`);
  assert.ok(pitch > 45);
  const [red, green] = await middleColour(page);
  assert.ok(red > 2 * green, `the hill is ${red}, ${green}`);
  await closePage(page);
});

test("a sphere is a globe, even from a host that ignores Range", async (t) => {
  exportSite("ball", { geometry: "sphere", height: 300 }, "--zoom", "1", "--size", "64");
  const host = await serve(({ url }, response) => {
    const path = url.replace(/\/$/, "/index.html");
    response.setHeader("Content-Type", TYPES[extname(path)] ?? "application/octet-stream");
    response.end(readFileSync(folder + path));
  });
  t.after(host.stop);
  const page = await openSite(`${host.url}/ball/`);
  assert.equal(await page.evaluate(() => globalThis.map.getProjection().type), "globe");
  const height = await page.evaluate(() => globalThis.map.queryTerrainElevation([0, 0]));
  assert.equal(height, 300 * Number(await page.inputValue("#exaggeration")));
  await closePage(page);
});
