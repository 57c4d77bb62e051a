// The panel that downloads a region through /export: a kit for a game engine, or a single file.
import { fileStem, pathTo } from "../api.js";
import { bindRadios, bindSelect } from "../controls.js";
import { byId, copyOnClick, element, messageOf, saveFile, showStatus } from "../dom.js";
import { Frame } from "../map/frame.js";
import { toPlace, worldMetres, worldPixels } from "../mercator.js";
import { formatPlaceKey } from "../state.js";
import { formatLength, formatSize } from "../units.js";
import { ENGINES, isSixteenBit, KIT, planDownload, SQUARE_SHARE } from "./download-plan.js";
import { fetchExport } from "./transfer.js";

/** @param {string} id */
const chosen = (id) => byId(id, HTMLSelectElement).value;

/** @param {(number | string)[]} range */
const describeRange = ([low, high]) => `0 stands for ${low} m, and 65535 for ${high} m.`;

export class DownloadPanel {
  #store;
  /** @type {import("../map/map-view.js").MapView | undefined} */
  #map;
  /** @type {Frame | undefined} */
  #frame;
  #button = byId("download-start");
  /** @type {import("../api.js").World | undefined} */
  #world;
  /** @type {import("./download-plan.js").Plan & {path: string, name: string} | undefined} */
  #plan;
  /** @type {AbortController | undefined} */
  #running;

  /** @param {import("../state.js").Store} store */
  constructor(store) {
    this.#store = store;
    for (const key of /** @type {const} */ (["format", "area", "size", "range"])) bindSelect(store, key);
    bindRadios(store, "engine", "engines");
    store.watch(["engine", "width"], () => this.#listWidths());
    byId("width").addEventListener("change", () => store.update({ width: chosen("width") }));
    const spacing = byId("spacing", HTMLInputElement);
    spacing.addEventListener("change", () => store.update({ spacing: spacing.valueAsNumber > 0 ? spacing.value : "" }));

    // A link that names no format means a 16-bit PNG, but someone who opens the panel gets a kit.
    byId("tab-download").addEventListener("click", () => store.update({ format: store.state.format || KIT }));
    byId("frame-reset").addEventListener("click", () => store.update({ frame: "", spacing: "" }));
    byId("frame-show").addEventListener("click", () => this.#goToFrame());
    this.#button.addEventListener("click", () => (this.#running ? this.#running.abort() : this.#download()));
    copyOnClick(byId("download-copy"), () => byId("download-command").textContent ?? "");

    store.watch(["format", "area", "size", "range", "engine", "width", "spacing", "frame", "at", "panel"], () => this.#render());
    new ResizeObserver(() => this.#render()).observe(byId("map"));
  }

  /**
   * @param {import("../map/map-view.js").MapView} map
   * @returns {Frame} which must be told when the map moves
   */
  useMap(map) {
    this.#map = map;
    return (this.#frame = new Frame(map, (middle, side) => this.#dragged(toPlace(middle), side)));
  }

  /** @param {import("../api.js").World} world */
  show(world) {
    this.#world = world;
    this.#render();
  }

  get #engine() {
    const { engine } = this.#store.state;
    return Object.hasOwn(ENGINES, engine) ? engine : Object.keys(ENGINES)[0];
  }

  /** Another engine gets the size nearest to the one that was chosen. */
  #listWidths() {
    const { widths, usual } = ENGINES[this.#engine];
    const wanted = Number(this.#store.state.width) || usual;
    const [nearest] = widths.toSorted((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted));
    byId("width").replaceChildren(...widths.map((width) => element("option", { selected: width === nearest }, String(width))));
  }

  #render() {
    const { at, panel, frame, spacing: typed } = this.#store.state;
    const format = chosen("format");
    const square = format === KIT || chosen("area") === "square";
    const shown = { kit: format === KIT, file: format !== KIT, square, "sixteen-bit": isSixteenBit(format) };
    for (const [name, visible] of Object.entries(shown)) {
      for (const part of byId("download").querySelectorAll(`.for-${name}`)) part.toggleAttribute("hidden", !visible);
    }
    if (!this.#world || !at || panel !== "download") return this.#frame?.show(null);

    const { clientWidth, clientHeight } = byId("map");
    const samples = Number(chosen(format === KIT ? "width" : "size"));
    const choices = { format, engine: this.#engine, square, samples, fitted: chosen("range") === "fit" };
    const plan = planDownload(this.#world, { at, frame, spacing: typed }, choices, [clientWidth, clientHeight]);
    const path = pathTo(`export/{world}/${format}`, this.#world.source, plan.parameters);
    const name = `${fileStem(this.#world)}-${format === KIT ? `${this.#engine}.zip` : format}`;
    this.#plan = { ...plan, path, name };
    this.#frame?.show(plan.region, square);

    const { width, height, spacing } = plan;
    byId("spacing", HTMLInputElement).value = String(+spacing.toPrecision(4));
    byId("frame-reset", HTMLButtonElement).disabled = !frame && !typed;
    byId("download-summary").textContent =
      `The yellow frame is ${formatLength((width - 1) * spacing)} × ${formatLength((height - 1) * spacing)}: ` +
      `${width} × ${height} samples, ${formatLength(spacing)} apart.` +
      (isSixteenBit(format) && !choices.fitted ? ` ${describeRange(this.#world.summary.range)}` : "");
    const keepRange = "range" in plan.parameters ? ` -D ${name}.headers` : "";
    byId("download-command").textContent = `curl --fail${keepRange} -o ${name} '${this.#world.publicRoot}${path}'`;
  }

  /**
   * A frame that has been touched stays where it is put, and no longer follows the camera.
   * @param {import("../mercator.js").Place} middle
   * @param {number} side in fractions of the world
   */
  #dragged(middle, side) {
    if (!this.#world || !this.#plan) return;
    const { region, spacing, width } = this.#plan;
    const resized = side !== region.east - region.west;
    const metres = resized ? +((side * worldMetres(this.#world, middle.lat)) / (width - 1)).toPrecision(2) : +spacing.toPrecision(4);
    if (metres > 0) this.#store.update({ frame: formatPlaceKey(middle), spacing: String(metres) });
  }

  #goToFrame() {
    if (!this.#plan) return;
    const { west, north, east, south } = this.#plan.region;
    const middle = toPlace({ x: (west + east) / 2, y: (north + south) / 2 });
    this.#dragged(middle, east - west);
    const { clientWidth, clientHeight } = byId("map");
    const zoom = Math.log2((SQUARE_SHARE * Math.min(clientWidth, clientHeight)) / worldPixels(0) / (east - west));
    this.#map?.moveTo({ ...middle, zoom, bearing: 0, pitch: 0 }, true);
  }

  async #download() {
    if (!this.#plan) return;
    const { path, name } = this.#plan;
    const [status, warnings, bar] = [byId("download-status"), byId("download-warnings"), byId("download-progress", HTMLProgressElement)];
    const { signal } = (this.#running = new AbortController());
    this.#button.textContent = "Cancel";
    warnings.textContent = "";
    bar.hidden = false;
    /** @type {import("./transfer.js").Report} */
    const report = (text, share) => {
      showStatus(status, text);
      if (share === undefined) bar.removeAttribute("value");
      else bar.value = share;
    };
    try {
      const { blob, headers } = await fetchExport(path, report, signal);
      saveFile(blob, name);
      const range = name.endsWith(".zip") ? undefined : headers.get("X-Height-Range")?.split(",");
      showStatus(status, `Saved ${name} (${formatSize(blob.size)}).${range ? ` ${describeRange(range)}` : ""}`);
      warnings.textContent = headers.get("X-Warning");
    } catch (error) {
      showStatus(status, signal.aborted ? "Cancelled." : messageOf(error), !signal.aborted);
    }
    bar.hidden = true;
    this.#running = undefined;
    this.#button.textContent = "Download";
  }
}
