// The panel that downloads the view through /export.
import { fileStem, pathTo, request } from "../api.js";
import { bindSelect } from "../controls.js";
import { byId, copyOnClick, messageOf, saveFile, showStatus } from "../dom.js";
import { clamp, toPlace, toPoint, worldMetres, worldPixels, wrapLongitude } from "../mercator.js";
import { formatLength, formatSize } from "../units.js";

/** @typedef {import("../mercator.js").Region} Region */

/**
 * What a camera would see looking straight down, north up, with square samples and within the world.
 * @param {import("../state.js").Camera} camera
 * @param {number[]} pixels the width and height on the screen
 * @param {number} samples along the longer side
 */
function frame(camera, pixels, samples) {
  const spans = pixels.map((side) => clamp(side / worldPixels(camera.zoom), 1e-12, 1));
  const spacing = Math.max(...spans) / (samples - 1);
  const [columns, rows] = spans.map((span) => Math.max(Math.floor(span / spacing + 1e-6), 1));
  const { x, y } = toPoint({ lon: wrapLongitude(camera.lon), lat: camera.lat });
  const west = columns * spacing < 1 ? x - (columns * spacing) / 2 : 0;
  const north = clamp(y - (rows * spacing) / 2, 0, 1 - rows * spacing);
  const region = { west, north, east: west + columns * spacing, south: north + rows * spacing };
  return { region, width: columns + 1, height: rows + 1, spacing };
}

/** @param {Region} region */
function bboxOf({ west, north, east, south }) {
  const corners = [toPlace({ x: west, y: south }), toPlace({ x: east, y: north })];
  return corners.flatMap(({ lon, lat }) => [wrapLongitude(lon), lat].map((degrees) => +degrees.toFixed(9))).join(",");
}

export class DownloadPanel {
  #store;
  /** @type {import("../map/map-view.js").MapView | undefined} */
  #map;
  #button = byId("download-start");
  #status = byId("download-status");
  /** @type {import("../api.js").World | undefined} */
  #world;
  #file = { path: "", name: "" };
  /** @type {AbortController | undefined} */
  #running;

  /** @param {import("../state.js").Store} store */
  constructor(store) {
    this.#store = store;
    for (const key of /** @type {const} */ (["format", "area", "size"])) bindSelect(store, key);
    store.watch(["format", "area", "size", "at", "panel"], () => this.#render());
    new ResizeObserver(() => this.#render()).observe(byId("map"));
    this.#button.addEventListener("click", () => (this.#running ? this.#running.abort() : this.#download()));
    copyOnClick(byId("download-copy"), () => byId("download-command").textContent ?? "");
  }

  /** @param {import("../map/map-view.js").MapView} map */
  useMap(map) {
    this.#map = map;
  }

  /** @param {import("../api.js").World} world */
  show(world) {
    this.#world = world;
    this.#render();
  }

  #render() {
    const { at, panel } = this.#store.state;
    if (!this.#world || !at || panel !== "download") return this.#map?.outline(null);
    const [format, area, size] = ["format", "area", "size"].map((id) => byId(id, HTMLSelectElement).value);
    const { clientWidth, clientHeight } = byId("map");
    const side = 0.8 * Math.min(clientWidth, clientHeight);
    const pixels = area === "square" ? [side, side] : [clientWidth, clientHeight];
    const { region, width, height, spacing: step } = frame(at, pixels, Number(size));
    const spacing = step * worldMetres(this.#world, at.lat);
    this.#map?.outline(region);

    const parameters = { bbox: bboxOf(region), width, height, grid: "vertex" };
    const path = pathTo(`export/{world}/${format}`, this.#world.source, parameters);
    this.#file = { path, name: `${fileStem(this.#world)}-${format}` };
    const [low, high] = this.#world.summary.range;
    byId("download-summary").textContent =
      `The yellow frame is ${formatLength((width - 1) * spacing)} × ${formatLength((height - 1) * spacing)}: ` +
      `${width} × ${height} samples, ${formatLength(spacing)} apart.` +
      (/^height\.(png|r16)$/.test(format) ? ` 0 stands for ${low} m, and 65535 for ${high} m.` : "");
    byId("download-command").textContent = `curl --fail -o ${this.#file.name} '${this.#world.publicRoot}${path}'`;
  }

  async #download() {
    const { path, name } = this.#file;
    if (!path) return;
    const { signal } = (this.#running = new AbortController());
    this.#button.textContent = "Cancel";
    showStatus(this.#status, `Making ${name}…`);
    try {
      const blob = await (await request(path, signal)).blob();
      saveFile(blob, name);
      showStatus(this.#status, `Saved ${name} (${formatSize(blob.size)}).`);
    } catch (error) {
      showStatus(this.#status, signal.aborted ? "Cancelled." : messageOf(error), !signal.aborted);
    }
    this.#running = undefined;
    this.#button.textContent = "Download";
  }
}
