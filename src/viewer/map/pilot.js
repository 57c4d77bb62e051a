// Keeps the map's camera and the state in step, and decides where the camera goes by itself.
import { byId, messageOf, notify } from "../dom.js";
import { groundScale } from "../mercator.js";
import { findLand, findScenery, findSummit } from "./scout.js";

/** @typedef {import("../state.js").Camera} Camera */
/** @typedef {import("../api.js").World} World */

// Enough to bring the horizon into view.
const TILTED = 74;
// Below this zoom a view spans continents.
const REGIONAL_ZOOM = 4;
// Below this zoom the land is too flat to be worth a look along it.
const LANDSCAPE_ZOOM = 7;
// A view of one mountain range, for a world whose own first view is the whole of it.
const RANGE_ZOOM = 10;

/**
 * The zoom at which the globe fits the map.
 * @param {number} lat
 */
function globeZoom(lat) {
  const { clientWidth, clientHeight } = byId("map");
  const diameter = Math.min(clientWidth, clientHeight);
  return Math.log2((diameter * Math.PI * groundScale(lat)) / 512);
}

/**
 * The camera that suits a view, over the same place.
 * @param {string} view
 * @param {Camera} camera
 * @returns {Camera}
 */
function cameraFor(view, camera) {
  if (view === "3d") return { ...camera, pitch: camera.zoom < LANDSCAPE_ZOOM ? 30 : TILTED };
  return { ...camera, pitch: 0, bearing: 0, zoom: view === "globe" ? globeZoom(camera.lat) : camera.zoom };
}

/**
 * The zoom at which a world's land is best seen.
 * @param {World} world
 */
function closeZoom({ summary }) {
  return summary.center[2] < REGIONAL_ZOOM ? RANGE_ZOOM : summary.center[2];
}

export class Pilot {
  #store;
  #map;
  /** @type {World | undefined} */
  #world;
  /** @type {WeakSet<Camera>} */
  #reported = new WeakSet();
  #search = new AbortController();

  /**
   * @param {import("../state.js").Store} store
   * @param {import("./map-view.js").MapView} map
   */
  constructor(store, map) {
    this.#store = store;
    this.#map = map;
    store.watch(["at", "view"], ({ at, view }, previous) => {
      if (!at || (this.#reported.has(at) && view === previous.view)) return;
      if (at !== previous.at || !this.#world) {
        map.moveTo(at);
      } else {
        const zoom = previous.view === "globe" ? Math.max(at.zoom, this.#world.summary.center[2]) : at.zoom;
        map.moveTo(cameraFor(view, { ...at, zoom }), true);
      }
    });
    byId("summit").addEventListener("click", () => this.#goToSummit());
  }

  /** @param {Camera} camera */
  moved(camera) {
    // The state has no camera while it waits for another world's starting view.
    if (!this.#store.state.at) return;
    this.#reported.add(camera);
    this.#store.update({ at: camera });
  }

  /**
   * Call it before the map shows a world, so that no tiles are made for the wrong place.
   * @param {World} world
   * @param {boolean} reseeded whether the land under the camera may now be anything
   * @param {AbortSignal} signal
   */
  async arrive(world, reseeded, signal) {
    this.#search.abort();
    this.#world = world;
    const [lon, lat, zoom] = world.summary.center;
    const { at, view: chosen } = this.#store.state;
    const view = chosen || (world.sphere && zoom < REGIONAL_ZOOM ? "globe" : "3d");
    const first = cameraFor(view, { zoom, lat, lon, bearing: 0, pitch: 0 });
    let camera = at ?? first;
    if (reseeded && camera.zoom >= REGIONAL_ZOOM) {
      camera = await (zoom >= REGIONAL_ZOOM
        ? findScenery(world, { ...camera, lon, lat, zoom }, signal)
        : findLand(world.source, camera, signal));
    }
    if (camera !== at) this.#store.update({ at: camera, view: this.#store.state.view || view });
  }

  /**
   * Flies to a place, and looks along the land there unless the map is 2D.
   * @param {import("../mercator.js").Place} place
   * @param {number} zoom
   */
  visit(place, zoom) {
    const { at, view } = this.#store.state;
    const camera = { bearing: 0, pitch: 0, ...at, ...place, zoom };
    this.#map.moveTo(view === "2d" || camera.pitch > 0 ? camera : cameraFor("3d", camera), true);
  }

  async #goToSummit() {
    const { at } = this.#store.state;
    if (!this.#world || !at) return;
    this.#search.abort();
    const { signal } = (this.#search = new AbortController());
    try {
      this.visit(await findSummit(this.#world.source, at, signal), Math.max(at.zoom, closeZoom(this.#world)));
    } catch (error) {
      if (!signal.aborted) notify(messageOf(error));
    }
  }
}
