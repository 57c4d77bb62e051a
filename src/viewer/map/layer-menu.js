// The menu that chooses what colours the ground, and the legend under it.
import { fetchLayer } from "../api.js";
import { bindSelect } from "../controls.js";
import { byId, element } from "../dom.js";
import { isPainted, toPainted } from "./painted.js";

/** @typedef {import("../api.js").Key} Key */

const NUMBER = new Intl.NumberFormat("en", { notation: "compact" });
// More numbers than this would touch, under the bar.
const MAX_LABELS = 8;
// A key with more classes than this shows their short names, and their titles as tooltips.
const MAX_TITLES = 8;

/**
 * A bar on which the stops are evenly spaced, whatever their values.
 * @param {[number, string][]} stops
 * @param {string} unit
 */
function rampOf(stops, unit) {
  const bar = element("div", { className: "ramp" });
  bar.style.background = `linear-gradient(to right, ${stops.map(([, colour]) => colour)})`;
  const every = Math.ceil(stops.length / MAX_LABELS);
  stops.forEach(([value], i) => {
    if (i % every) return;
    const label = element("span", {}, NUMBER.format(value));
    label.style.left = `${(100 * i) / (stops.length - 1)}%`;
    bar.append(label);
  });
  return [element("p", {}, unit === "C" ? "°C" : unit), bar];
}

/** @param {NonNullable<Key["classes"]>} classes */
function swatchesOf(classes) {
  const many = classes.length > MAX_TITLES;
  const entries = classes.map(({ name, title, color }) => {
    const swatch = element("i", {});
    swatch.style.background = color;
    return element("li", { title }, swatch, many ? name : title);
  });
  return [element("ul", { className: many ? "many" : "" }, ...entries)];
}

export class LayerMenu {
  #store;
  #select = byId("layer", HTMLSelectElement);
  /** Whether the map can show the layers that the page must colour itself. */
  canPaint = true;

  /** @param {import("../state.js").Store} store */
  constructor(store) {
    this.#store = store;
    bindSelect(store, "layer");
  }

  /**
   * Offers the layers that a world has, and gives the chosen one. That is `relief` where the world
   * lacks the state's.
   * @param {import("../api.js").World} world
   * @param {AbortSignal} signal
   */
  async load(world, signal) {
    const options = [...this.#select.options];
    for (const option of options) {
      option.hidden = option.disabled = !(option.value in world.summary.layers) || (isPainted(option.value) && !this.canPaint);
    }
    const chosen = options.find(({ value, disabled }) => value === this.#store.state.layer && !disabled) ?? options[0];
    chosen.selected = true;

    const served = await fetchLayer(world, chosen.value, signal);
    const layer = isPainted(served.name) ? toPainted(served) : served;
    const { stops, unit = "", classes } = layer.key ?? {};
    byId("legend").replaceChildren(...(stops ? rampOf(stops, unit) : classes ? swatchesOf(classes) : []));
    byId("layer-menu").hidden = false;
    return layer;
  }
}
