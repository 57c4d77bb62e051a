// The Draw panel. The drawing lives in the state's recipe: each stroke makes a new recipe, which
// the map follows, and undoing goes back to an earlier one.
import { byId, copyOnClick, inputsIn, messageOf, notify, showStatus } from "../dom.js";
import { prettyAt } from "../json-text.js";
import { worldPixels } from "../mercator.js";
import { currentRecipe, encodeRecipe } from "../recipe.js";
import { BLANK_RECIPE, centerOf, KINDS, readShapes, writeShapes } from "../sketch.js";
import { startingState } from "../state.js";
import { fetchPlanetItems, onFileDrop, recipeFromFile, saveRecipe } from "./files.js";

/** @typedef {import("../sketch.js").Shape} Shape */
/** @typedef {import("../state.js").State} State */

const MAX_UNDO_STEPS = 100;
// A new drawing starts in middle latitudes, with about 3,000 km of sea across the map.
const BLANK_PLACE = { lon: 0, lat: 38 };
const BLANK_SHARE_OF_WORLD = 0.1;
const DRAWING_SHARE_OF_MAP = 0.9;

// What the `sketch` node allows, and what it does if it is given no height.
const RANGE_HEIGHT = { max: "8000", placeholder: "Up to 3000" };
const UPLAND_HEIGHT = { max: "6000", placeholder: "800" };

/** @type {Record<string, string>} */
const HINTS = {
  "": "Choose Coast and drag round an island, and then give it ranges, uplands and lakes.",
  coast: "Drag round the land. Coasts that overlap join.",
  range: "Drag along the crest of a mountain range.",
  upland: "Drag round high country.",
  lake: "Drag round a lake.",
  select: "Tap a shape, and then drag it or its points.",
};

const mapPixels = () => Math.min(byId("map").clientWidth, byId("map").clientHeight);

/**
 * A flat map of the whole drawing. A recipe without shapes chooses its own view.
 * @param {Shape[]} shapes
 * @returns {Partial<State>}
 */
function viewOf(shapes) {
  if (shapes.length === 0) return {};
  const [lon, lat, zoom] = centerOf(shapes, DRAWING_SHARE_OF_MAP * mapPixels());
  return { view: "2d", at: { zoom, lat, lon, bearing: 0, pitch: 0 } };
}

export class DrawPanel {
  #store;
  #allowed;
  /** @type {import("../map/map-view.js").MapView} */
  #map;
  /** @type {import("../api.js").World | undefined} */
  #world;
  /** @type {import("../map/sketch-pad.js").SketchPad | undefined} */
  #pad;
  /** @type {Promise<void> | undefined} */
  #starting;
  #tool = "";
  /** @type {number | undefined} */
  #selected;
  /** @type {{undo: Partial<State>[], redo: Partial<State>[]}} */
  #history = { undo: [], redo: [] };
  /** What the pad was last shown, which must not be shown again in the middle of a stroke. */
  #shown = "";
  #height = byId("shape-height", HTMLInputElement);
  #width = byId("shape-width", HTMLInputElement);
  /** @type {unknown} the rules for trees and rocks that a new drawing gets */
  #items;
  #tracing = new AbortController();

  /**
   * @param {import("../state.js").Store} store
   * @param {boolean} allowed whether the daemon takes inline recipes
   * @param {import("../map/map-view.js").MapView} map
   */
  constructor(store, allowed, map) {
    this.#store = store;
    this.#allowed = allowed;
    this.#map = map;
    byId("draw-controls", HTMLFieldSetElement).disabled = !allowed;
    for (const input of inputsIn("tools")) {
      input.disabled = !map.createSketchPad;
      input.addEventListener("change", () => this.#chooseTool(input.value));
    }
    for (const input of [this.#height, this.#width]) input.addEventListener("change", () => this.#resize());
    byId("draw-delete").addEventListener("click", () => this.#delete());
    byId("draw-undo").addEventListener("click", () => this.#step("undo", "redo"));
    byId("draw-redo").addEventListener("click", () => this.#step("redo", "undo"));
    byId("draw-new").addEventListener("click", () => this.#startBlank());
    byId("draw-save").addEventListener("click", () => this.#save());
    copyOnClick(byId("draw-link"), () => store.link);
    addEventListener("keydown", (event) => this.#onKey(event));
    this.#takeFiles();

    store.watch(["world"], () => (this.#history = { undo: [], redo: [] }));
    store.watch(["panel", "recipe"], () => this.#render());
  }

  /** @param {import("../api.js").World} world once the map shows it */
  show(world) {
    this.#world = world;
    this.#render();
  }

  /** "" while a world that is not inline has yet to load. */
  get #recipe() {
    const { state } = this.#store;
    return this.#world && (state.recipe || this.#world.source.name === state.world) ? currentRecipe(state, this.#world) : "";
  }

  get #shapes() {
    return this.#recipe ? readShapes(this.#recipe) : undefined;
  }

  async #render() {
    if (this.#store.state.panel !== "draw") {
      this.#shown = "";
      return this.#pad?.hide();
    }
    const shapes = this.#shapes;
    if (!shapes) this.#tool = "";
    const selected = this.#tool === "select" ? shapes?.[this.#selected ?? -1] : undefined;
    if (!selected) this.#selected = undefined;
    for (const input of inputsIn("tools")) input.checked = input.value === this.#tool;
    byId("draw-hint").textContent = !this.#allowed
      ? "Inline recipes are switched off on this server, so nothing can be drawn."
      : this.#map.createSketchPad
        ? HINTS[this.#tool]
        : "Drawing needs WebGL. A picture of a map can still be traced.";
    const kind = selected?.kind ?? this.#tool;
    this.#height.closest(".field")?.toggleAttribute("hidden", kind !== "range" && kind !== "upland");
    this.#width.closest(".field")?.toggleAttribute("hidden", kind !== "range");
    Object.assign(this.#height, kind === "range" ? RANGE_HEIGHT : UPLAND_HEIGHT);
    const enabled = { undo: this.#history.undo.length, redo: this.#history.redo.length, delete: selected, save: shapes?.length, link: shapes?.length };
    for (const [name, condition] of Object.entries(enabled)) byId(`draw-${name}`, HTMLButtonElement).disabled = !condition;
    if (this.#world && this.#allowed) await this.#updatePad().catch((error) => notify(messageOf(error)));
  }

  async #start() {
    const creating = this.#map.createSketchPad?.({
      drawn: (kind, points) => this.#add({ kind, points, ...this.#sizes }),
      edited: (index, points) => this.#commit(this.#shapes?.map((shape, i) => (i === index ? { ...shape, points } : shape))),
      selected: (index) => this.#select(index),
    });
    const starting = Promise.all([creating, fetchPlanetItems()]);
    this.#map.busyUntil(Promise.allSettled([starting]));
    [this.#pad, this.#items] = await starting;
  }

  async #updatePad() {
    await (this.#starting ??= this.#start());
    const shown = `${this.#tool} ${this.#recipe}`;
    if (shown === this.#shown || this.#store.state.panel !== "draw") return;
    this.#shown = shown;
    this.#pad?.show(this.#shapes ?? [], this.#tool, this.#selected);
  }

  /** What the two fields say. One that is empty leaves the choice to the world. */
  get #sizes() {
    const metres = (/** @type {HTMLInputElement} */ input, /** @type {number} */ unit) =>
      input.value && input.reportValidity() ? Math.round(input.valueAsNumber * unit) : undefined;
    return { height: metres(this.#height, 1), width: metres(this.#width, 1000) };
  }

  /** @param {Partial<Shape>} [shape] */
  #showSizes({ height, width } = {}) {
    this.#height.value = String(height ?? "");
    this.#width.value = width ? String(width / 1000) : "";
  }

  /** @param {string} tool */
  #chooseTool(tool) {
    this.#tool = tool;
    this.#selected = undefined;
    this.#showSizes();
    if (tool && !this.#shapes) this.#startBlank();
    this.#render();
  }

  /** @param {number | undefined} index */
  #select(index) {
    this.#selected = index;
    this.#showSizes(this.#shapes?.[index ?? -1]);
    this.#render();
  }

  /** @param {Shape} shape */
  #add(shape) {
    const isSlip = shape.points.length < (shape.kind === "range" ? 2 : 3);
    this.#commit(isSlip ? undefined : [...(this.#shapes ?? []), shape]);
  }

  #resize() {
    if (this.#selected === undefined || !this.#height.reportValidity() || !this.#width.reportValidity()) return;
    this.#commit(this.#shapes?.map((shape, i) => (i === this.#selected ? { ...shape, ...this.#sizes } : shape)));
  }

  #delete() {
    const index = this.#selected;
    if (index === undefined) return;
    this.#selected = undefined;
    this.#commit(this.#shapes?.filter((_, i) => i !== index));
  }

  /** @param {Shape[] | undefined} shapes none puts the pad back as it was */
  #commit(shapes) {
    this.#shown = "";
    showStatus(byId("draw-status"), "");
    try {
      if (shapes) this.#change({ recipe: encodeRecipe(writeShapes(this.#recipe, shapes, this.#items)) });
    } catch (error) {
      showStatus(byId("draw-status"), messageOf(error), true);
    }
    this.#render();
  }

  #startBlank() {
    const zoom = Math.log2(mapPixels() / worldPixels(0) / BLANK_SHARE_OF_WORLD);
    if (!KINDS.some((kind) => kind === this.#tool) && this.#map.createSketchPad) this.#tool = "coast";
    const at = { ...BLANK_PLACE, zoom, bearing: 0, pitch: 0 };
    this.#change({ ...startingState(this.#store.state), recipe: encodeRecipe(BLANK_RECIPE), view: "2d", at });
  }

  /**
   * Changes the state, and returns the change that would take it back.
   * @param {Partial<State>} changes
   * @returns {Partial<State>}
   */
  #swap(changes) {
    const { at, ...rest } = this.#store.state;
    // The camera is copied, so that the pilot does not take it for the map's report of where it is.
    const before = Object.fromEntries(Object.entries({ ...rest, at: at && { ...at } }).filter(([key]) => key in changes));
    this.#store.update(changes);
    return before;
  }

  /** @param {Partial<State>} changes */
  #change(changes) {
    this.#history = { undo: [...this.#history.undo, this.#swap(changes)].slice(-MAX_UNDO_STEPS), redo: [] };
    this.#render();
  }

  /**
   * @param {"undo" | "redo"} from
   * @param {"undo" | "redo"} to
   */
  #step(from, to) {
    const changes = this.#history[from].pop();
    if (!changes) return;
    this.#selected = undefined;
    this.#history[to].push(this.#swap(changes));
    this.#render();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const typing = event.target instanceof HTMLInputElement && event.target.type === "number";
    if (this.#store.state.panel !== "draw" || typing) return;
    if (event.key === "Delete" || event.key === "Backspace") this.#delete();
    if (event.key.toLowerCase() !== "z" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (event.shiftKey) this.#step("redo", "undo");
    else this.#step("undo", "redo");
  }

  #save() {
    if (this.#world) saveRecipe(this.#world, prettyAt(this.#recipe, "$"));
  }

  #takeFiles() {
    const picker = byId("draw-file", HTMLInputElement);
    byId("draw-import").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      if (picker.files?.[0]) this.#open(picker.files[0]);
      picker.value = "";
    });
    onFileDrop((file) => this.#open(file));
  }

  /** @param {File} file a picture of a map, or a recipe */
  async #open(file) {
    this.#tracing.abort();
    const { signal } = (this.#tracing = new AbortController());
    this.#store.update({ panel: "draw" });
    const status = byId("draw-status");
    if (!this.#allowed) return;
    showStatus(status, `Reading ${file.name}…`);
    try {
      const { text, warning } = await recipeFromFile(file, signal);
      this.#tool = "";
      this.#change({ ...startingState(this.#store.state), recipe: encodeRecipe(text), ...viewOf(readShapes(text) ?? []) });
      showStatus(status, `Opened ${file.name}. ${warning}`);
    } catch (error) {
      if (!signal.aborted) showStatus(status, `${file.name}: ${messageOf(error)}`, true);
    }
  }
}
