// The controls that choose what the map shows: world, seed, view, exaggeration and overlays.
import { pathTo, ROOT } from "../api.js";
import { bindRadios } from "../controls.js";
import { byId, element, inputsIn } from "../dom.js";
import { clamp, toPoint } from "../mercator.js";
import { exaggerationOf, startingState } from "../state.js";

/** @typedef {import("../state.js").Store} Store */

/**
 * The four tiles round a world's centre, moved so that it lies in the middle.
 * @param {import("../api.js").WorldSummary} world
 */
function thumbnail({ name, center: [lon, lat, zoom] }) {
  const z = Math.max(Math.floor(zoom) - 1, 1);
  const point = toPoint({ lon, lat });
  const [left, top] = [point.x * 2 ** z - 0.5, clamp(point.y * 2 ** z - 0.5, 0, 2 ** z - 1.001)];
  const tiles = [0, 1, 2, 3].map((i) => {
    const route = `tiles/{world}/relief/${z}/${Math.floor(left) + (i % 2)}/${Math.floor(top) + (i >> 1)}.png`;
    const src = ROOT + pathTo(route, { name, seed: "" }, { size: 128 });
    return element("img", { loading: "lazy", alt: "", src });
  });
  const sheet = element("span", {}, ...tiles);
  // Margins land on whole pixels, where a transform would show the seams.
  [sheet.style.marginLeft, sheet.style.marginTop] = [left, top].map((edge) => `${100 * (Math.floor(edge) - edge - 0.5)}%`);
  return sheet;
}

/** @param {import("../api.js").WorldSummary} world */
function worldCard({ name, title }) {
  return element(
    "label",
    { title },
    element("input", { type: "radio", name: "world", value: name }),
    element("span", { className: "thumbnail" }),
    element("span", { className: "caption" }, title),
  );
}

export class ExplorePanel {
  #store;
  /** @type {import("../api.js").World | undefined} */
  #world;
  /** @type {string[]} those of the daemon's own worlds */
  #titles = [];

  /** @param {Store} store */
  constructor(store) {
    this.#store = store;
    const seed = byId("seed", HTMLInputElement);
    seed.addEventListener("change", () => store.update({ seed: seed.value.trim() }));
    byId("shuffle").addEventListener("click", () => store.update({ seed: String(Math.floor(Math.random() * 1e9)) }));
    store.watch(["seed"], (state) => (seed.value = state.seed));

    bindRadios(store, "view", "views");
    const slider = byId("exaggeration", HTMLInputElement);
    slider.addEventListener("input", () => store.update({ exaggeration: slider.valueAsNumber }));
    store.watch(["exaggeration", "view"], () => this.#showExaggeration());

    const boxes = inputsIn("overlays");
    byId("overlays").addEventListener("change", () =>
      store.update({ overlays: boxes.filter((box) => box.checked).map((box) => box.value) }),
    );
    store.watch(["overlays"], ({ overlays }) => boxes.forEach((box) => (box.checked = overlays.includes(box.value))));
  }

  /** @param {import("../api.js").Catalog} catalog */
  list(catalog) {
    const store = this.#store;
    this.#titles = catalog.worlds.map(({ title }) => title);
    const defaultFirst = catalog.worlds.toSorted((a, b) => +(b.name === catalog.default) - +(a.name === catalog.default));
    byId("worlds").append(...defaultFirst.map(worldCard));
    // Thumbnails make the daemon prepare every world, so they wait until the map is drawn.
    new MutationObserver((_, observer) => {
      if (byId("map").ariaBusy === "true") return;
      observer.disconnect();
      byId("worlds").querySelectorAll(".thumbnail").forEach((frame, i) => frame.append(thumbnail(defaultFirst[i])));
    }).observe(byId("map"), { attributeFilter: ["aria-busy"] });
    for (const input of inputsIn("worlds")) {
      input.addEventListener("change", () => store.update({ ...startingState(store.state), world: input.value, recipe: "" }));
      store.watch(["world", "recipe"], ({ world, recipe }) => (input.checked = !recipe && input.value === world));
    }
  }

  /** @param {import("../api.js").World} world */
  show(world) {
    const { source, summary } = (this.#world = world);
    document.title = `${summary.title} · reliefd`;
    byId("world-title").textContent = summary.title + (source.name.startsWith("~") && this.#titles.includes(summary.title) ? " (edited)" : "");
    byId("world-description").textContent = summary.description;
    byId("seed", HTMLInputElement).placeholder = source.seed ? "The recipe's own" : `${summary.seed}, or any text`;
    this.#showExaggeration();
  }

  /** Leaves only what a map without WebGL can do. */
  disableWebGl() {
    for (const input of [...inputsIn("views"), ...inputsIn("overlays")]) {
      input.disabled = input.value !== "2d" && input.value !== "borders";
    }
    byId("orbit").hidden = true;
    byId("hint").textContent = "Drag or use the arrow keys to move. Scroll, or press + and −, to zoom.";
  }

  #showExaggeration() {
    const exaggeration = exaggerationOf(this.#store.state, this.#world);
    const slider = byId("exaggeration", HTMLInputElement);
    slider.valueAsNumber = exaggeration;
    slider.disabled = this.#store.state.view === "2d";
    byId("exaggeration-value").textContent = `${exaggeration.toFixed(1)}×`;
  }
}
