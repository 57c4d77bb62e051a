// The map without WebGL: tiles as plain images, at whole zooms.
import { element } from "../dom.js";
import { clamp, toPlace, toPoint, worldPixels, wrapLongitude } from "../mercator.js";
import { MAX_ZOOM } from "../state.js";

const TILE_PIXELS = 256;
const KEY_STEP_PIXELS = 100;
const WHEEL_PAUSE_MS = 200;

export class FlatMap {
  #container;
  #events;
  #center = { x: 0.5, y: 0.5 };
  #zoom = 0;
  #template = "";
  #waits = 0;
  /** @type {Map<string, HTMLImageElement>} */
  #tiles = new Map();
  /** @type {import("../mercator.js").Region | null} */
  #region = null;
  #frame = element("div", { className: "region", hidden: true });

  /**
   * @param {HTMLElement} container
   * @param {import("./map-view.js").MapEvents} events
   */
  constructor(container, events) {
    this.#container = container;
    this.#events = events;
    Object.assign(container, { className: "flat", tabIndex: 0, role: "region", ariaLabel: "Map" });
    const buttons = element(
      "div",
      { className: "zoom", ondblclick: (event) => event.stopPropagation() },
      element("button", { ariaLabel: "Zoom in", onclick: () => this.#move(0, 0, 1) }, "+"),
      element("button", { ariaLabel: "Zoom out", onclick: () => this.#move(0, 0, -1) }, "−"),
    );
    container.append(this.#frame, buttons);
    this.#listenToPointer();
    container.addEventListener("keydown", (event) => this.#onKey(event));
    new ResizeObserver(() => this.#draw()).observe(container);
  }

  /**
   * @param {import("../api.js").World} _world
   * @param {import("../api.js").Layer} layer
   */
  async show(_world, layer) {
    this.#template = `${layer.tiles}&size=${devicePixelRatio > 1 ? 2 * TILE_PIXELS : TILE_PIXELS}`;
    this.#draw();
  }

  /** @param {import("../state.js").State} state */
  display({ overlays }) {
    this.#container.classList.toggle("borders", overlays.includes("borders"));
  }

  /** @param {import("../state.js").Camera} camera */
  moveTo(camera) {
    this.#center = toPoint(camera);
    this.#zoom = Math.round(camera.zoom);
    this.#move(0, 0, 0);
  }

  /** @param {import("../mercator.js").Region | null} region */
  outline(region) {
    this.#region = region;
    this.#draw();
  }

  /** @param {import("../mercator.js").Place} place */
  project(place) {
    const { x, y } = toPoint(place);
    const pixels = worldPixels(this.#zoom);
    const { clientWidth, clientHeight } = this.#container;
    return { x: clientWidth / 2 + (x - this.#center.x) * pixels, y: clientHeight / 2 + (y - this.#center.y) * pixels };
  }

  /** @param {import("./map-view.js").Pixel} pixel */
  unproject({ x, y }) {
    const pixels = worldPixels(this.#zoom);
    const { clientWidth, clientHeight } = this.#container;
    return toPlace({ x: this.#center.x + (x - clientWidth / 2) / pixels, y: this.#center.y + (y - clientHeight / 2) / pixels });
  }

  /** @param {Promise<unknown>} work */
  async busyUntil(work) {
    this.#waits++;
    this.#updateBusy();
    await work;
    this.#waits--;
    this.#updateBusy();
  }

  /**
   * Pans by pixels, and zooms by steps.
   * @param {number} right
   * @param {number} down
   * @param {number} steps
   */
  #move(right, down, steps) {
    const pixels = worldPixels(this.#zoom);
    const x = this.#center.x + right / pixels;
    this.#center = { x: x - Math.floor(x), y: clamp(this.#center.y + down / pixels, 0, 1) };
    this.#zoom = clamp(this.#zoom + steps, -1, MAX_ZOOM);
    this.#draw();
    const { lon, lat } = toPlace(this.#center);
    const camera = { zoom: this.#zoom, lat, lon: wrapLongitude(lon), bearing: 0, pitch: 0 };
    this.#events.moving(camera);
    this.#events.moved(camera);
  }

  /** @param {MouseEvent} event */
  #fromMiddle({ clientX, clientY }) {
    const { left, top, width, height } = this.#container.getBoundingClientRect();
    return [clientX - left - width / 2, clientY - top - height / 2];
  }

  /**
   * Keeps the place under the pointer where it is.
   * @param {MouseEvent} event
   * @param {number} step 1 or -1
   */
  #zoomAt(event, step) {
    if (this.#zoom + step < -1 || this.#zoom + step > MAX_ZOOM) return;
    const [right, down] = this.#fromMiddle(event).map((offset) => offset * (1 - 2 ** -step));
    this.#move(right, down, step);
  }

  #listenToPointer() {
    const container = this.#container;
    /** @type {PointerEvent | undefined} */
    let dragged;
    let lastWheel = -Infinity;
    container.addEventListener("pointerdown", (event) => {
      if (event.target !== container || !event.isPrimary) return;
      dragged = event;
      container.setPointerCapture(event.pointerId);
    });
    container.addEventListener("lostpointercapture", () => (dragged = undefined));
    container.addEventListener("pointermove", (event) => {
      if (dragged?.pointerId === event.pointerId) {
        this.#move(dragged.clientX - event.clientX, dragged.clientY - event.clientY, 0);
        dragged = event;
      }
      const { left, top } = container.getBoundingClientRect();
      this.#events.pointed(this.unproject({ x: event.clientX - left, y: event.clientY - top }));
    });
    container.addEventListener("dblclick", (event) => this.#zoomAt(event, 1));
    container.addEventListener("wheel", (event) => {
      event.preventDefault();
      if (!event.deltaY || event.timeStamp - lastWheel < WHEEL_PAUSE_MS) return;
      lastWheel = event.timeStamp;
      this.#zoomAt(event, -Math.sign(event.deltaY));
    });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const move = {
      ArrowLeft: [-1, 0, 0],
      ArrowRight: [1, 0, 0],
      ArrowUp: [0, -1, 0],
      ArrowDown: [0, 1, 0],
      "+": [0, 0, 1],
      "=": [0, 0, 1],
      "-": [0, 0, -1],
    }[event.key];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    this.#move(move[0] * KEY_STEP_PIXELS, move[1] * KEY_STEP_PIXELS, move[2]);
  }

  #draw() {
    if (!this.#template) return;
    const { clientWidth: width, clientHeight: height } = this.#container;
    const pixels = worldPixels(this.#zoom);
    const left = Math.round(this.#center.x * pixels - width / 2);
    const top = Math.round(this.#center.y * pixels - height / 2);
    const count = pixels / TILE_PIXELS;

    const unused = this.#tiles;
    this.#tiles = new Map();
    for (let y = Math.max(Math.floor(top / TILE_PIXELS), 0); y < count && y * TILE_PIXELS < top + height; y++) {
      for (let x = Math.floor(left / TILE_PIXELS); x * TILE_PIXELS < left + width; x++) {
        const src = this.#template.replace("{z}/{x}/{y}", `${this.#zoom + 1}/${x}/${y}`);
        const tile = unused.get(src) ?? this.#addTile(src);
        tile.style.translate = `${x * TILE_PIXELS - left}px ${y * TILE_PIXELS - top}px`;
        unused.delete(src);
        this.#tiles.set(src, tile);
      }
    }
    for (const tile of unused.values()) tile.remove();
    this.#updateBusy();

    this.#frame.hidden = !this.#region;
    if (!this.#region) return;
    const { west, north, east, south } = this.#region;
    const insets = [north * pixels - top, left + width - east * pixels, top + height - south * pixels, west * pixels - left];
    this.#frame.style.inset = insets.map((inset) => `${inset}px`).join(" ");
  }

  /** @param {string} src */
  #addTile(src) {
    const tile = element("img", { src, alt: "", onload: () => this.#updateBusy() });
    tile.onerror = () => {
      this.#updateBusy();
      this.#events.failed("A tile could not be loaded.");
    };
    return this.#container.appendChild(tile);
  }

  #updateBusy() {
    this.#container.ariaBusy = String(this.#waits > 0 || [...this.#tiles.values()].some((tile) => !tile.complete));
  }
}
