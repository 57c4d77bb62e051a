// usage: record_flight.js OUTPUT
// Flies the viewer from the globe down to zoom 16 over `planet`'s best alpine place, waiting for the
// map at each zoom, and writes the tiles that it asks for in the form that tests/bench/flight.c reads.
import { writeFileSync } from "node:fs";
import { tileAt } from "../../src/viewer/mercator.js";
import { startDaemon } from "../support/daemon.mjs";
import { closePage, launchBrowser, openPage } from "./browser.js";
import { follow, settle } from "./viewer.js";

const WINDOW = { width: 1400, height: 870 };
const LAST_ZOOM = 16;
// The camera tilts from straight down to this many degrees between these zooms.
const TILT = { degrees: 70, from: 4, to: 11 };

const daemon = await startDaemon();
const { features } = await (await fetch(`${daemon.url}/find/planet?landform=alpine&count=1`)).json();
const [lon, lat] = features[0].geometry.coordinates;
const viewAt = (zoom) => {
  const pitch = TILT.degrees * Math.min(Math.max((zoom - TILT.from) / (TILT.to - TILT.from), 0), 1);
  return `world=planet&view=globe&overlays=items&at=${zoom}/${lat}/${lon}/0/${pitch}`;
};

const browser = await launchBrowser();
const page = await openPage(browser, "about:blank", { roots: [daemon.url], draws: "nothing", viewport: WINDOW });
const lines = new Set();
page.on("requestfinished", (request) => {
  const url = new URL(request.url());
  const [, layer, z, x, y, extension] = url.pathname.match(/^\/tiles\/planet\/([\w-]+)\/(\d+)\/(\d+)\/(\d+)\.(\w+)$/) ?? [];
  if (!layer) return;
  url.searchParams.delete("v");
  const middle = tileAt({ lon, lat }, Number(z));
  lines.add(`${layer} ${z} ${x - middle.x} ${y - middle.y} ${extension}${url.search}`);
});
await page.goto(`${daemon.url}/#${viewAt(2)}`);
await settle(page);
for (let zoom = 3; zoom <= LAST_ZOOM; zoom++) await follow(page, viewAt(zoom));
await closePage(page);
await browser.close();
await daemon.stop();
writeFileSync(process.argv[2], `${[...lines].join("\n")}\n`);
