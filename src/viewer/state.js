// The page's whole state, which lives in its URL's fragment.
import { clamp, MAX_LATITUDE, wrapLongitude } from "./mercator.js";

/** @typedef {{zoom: number, lat: number, lon: number, bearing: number, pitch: number}} Camera */

/**
 * @typedef {object} State
 * @property {string} world the chosen world, which an edited recipe started from
 * @property {string} recipe the edited recipe in base64url, or ""
 * @property {string} seed "" for the recipe's own. Always text, since it may exceed 2^53
 * @property {string} view "" for the one that suits the world, until the world is known
 * @property {number | null} exaggeration null for the one that suits the world
 * @property {string} layer
 * @property {string[]} overlays
 * @property {string} panel
 * @property {string} client
 * @property {string} format
 * @property {string} area
 * @property {string} size samples across a single file
 * @property {string} range
 * @property {string} engine
 * @property {string} width samples across a kit, or "" for the engine's usual number
 * @property {string} spacing metres between a square's samples, or "" to fit the square to the map
 * @property {string} frame the square's middle as latitude/longitude, or "" for the map's
 * @property {Camera | null} at null for the world's own starting view
 */

// The globe fits a phone at this zoom, even when it is seen from above a pole.
export const MIN_ZOOM = -4;
export const MAX_ZOOM = 22;
export const MAX_PITCH = 80;

/**
 * A link leaves these values out, so changing one would change the links that people have kept.
 * @type {State}
 */
const DEFAULTS = {
  world: "",
  seed: "",
  view: "",
  exaggeration: null,
  layer: "relief",
  overlays: [],
  panel: "",
  client: "maplibre",
  format: "",
  area: "view",
  size: "1025",
  range: "fit",
  engine: "unreal",
  width: "",
  spacing: "",
  frame: "",
  at: null,
  recipe: "",
};

// What someone sees who comes without a link.
const FIRST_OVERLAYS = ["items"];

/**
 * @param {string} text
 * @returns {Camera | null}
 */
function parseCamera(text) {
  const [zoom, lat, lon, bearing = 0, pitch = 0] = text.split("/").map(parseFloat);
  if (![zoom, lat, lon, bearing, pitch].every(Number.isFinite)) return null;
  return {
    zoom: clamp(zoom, MIN_ZOOM, MAX_ZOOM),
    lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE),
    lon: wrapLongitude(lon),
    bearing: bearing % 360,
    pitch: clamp(pitch, 0, MAX_PITCH),
  };
}

/**
 * @param {string} text latitude/longitude
 * @returns {import("./mercator.js").Place | null}
 */
export function parsePlace(text) {
  const camera = parseCamera(`0/${text}`);
  return camera && { lon: camera.lon, lat: camera.lat };
}

/** @param {import("./mercator.js").Place} place */
export function formatPlaceKey({ lon, lat }) {
  return `${+lat.toFixed(6)}/${+wrapLongitude(lon).toFixed(6)}`;
}

/** @param {Camera} camera */
export function roundCamera({ zoom, lat, lon, bearing, pitch }) {
  const digits = Math.ceil(Math.max(zoom, 0) * Math.log10(2)) + 1;
  return {
    zoom: +zoom.toFixed(2),
    lat: +lat.toFixed(digits),
    lon: +wrapLongitude(lon).toFixed(digits),
    bearing: +bearing.toFixed(1),
    pitch: +pitch.toFixed(1),
  };
}

/**
 * What is missing or makes no sense takes its default.
 * @param {string} fragment
 * @returns {State}
 */
function parse(fragment) {
  const given = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
  const at = parseCamera(given.at ?? "");
  const exaggeration = parseFloat(given.exaggeration);
  return {
    ...DEFAULTS,
    ...Object.fromEntries(Object.entries(given).filter(([key]) => Object.hasOwn(DEFAULTS, key))),
    view: ["2d", "3d", "globe"].includes(given.view) ? given.view : at ? "3d" : DEFAULTS.view,
    exaggeration: Number.isNaN(exaggeration) ? DEFAULTS.exaggeration : clamp(exaggeration, 0, 5),
    overlays: given.overlays?.split(",").filter(Boolean) ?? (fragment ? DEFAULTS.overlays : FIRST_OVERLAYS),
    at,
  };
}

/** @param {State} state */
function format(state) {
  const at = state.at && Object.values(roundCamera(state.at)).join("/");
  const changed = Object.entries({ ...state, at })
    .map(([key, value]) => [key, String(value)])
    .filter(([key, text]) => text !== String(DEFAULTS[/** @type {keyof State} */ (key)]));
  return `#${new URLSearchParams(changed)}`.replaceAll("%2F", "/").replaceAll("%2C", ",");
}

/**
 * A flat world's relief is gentle, and is shown steeper. A sphere is shown as it is.
 * @param {State} state
 * @param {{sphere: boolean} | undefined} world
 */
export function exaggerationOf({ exaggeration }, world) {
  return exaggeration ?? (world?.sphere ? 1 : 1.5);
}

/**
 * The changes that let another world choose its own seed, place and view. A 2D map stays one.
 * @param {State} state
 * @returns {Partial<State>}
 */
export function startingState({ view }) {
  return { seed: "", at: null, frame: "", spacing: "", view: view === "2d" ? view : "" };
}

export class Store {
  state = parse(location.hash);
  /** Whether the state came from a link, and not from the page's bare address. */
  fromLink = location.hash !== "";
  /** @type {((state: State, previous: State) => void)[]} */
  #listeners = [];
  #timer = 0;

  constructor() {
    addEventListener("hashchange", () => {
      this.fromLink = location.hash !== "";
      this.update(parse(location.hash));
    });
  }

  get link() {
    return new URL(format(this.state), location.href).href;
  }

  /** @param {Partial<State>} changes */
  update(changes) {
    const previous = this.state;
    this.state = { ...previous, ...changes };
    // Browsers allow only so many changes of the URL a second.
    clearTimeout(this.#timer);
    if (this.state.world) this.#timer = setTimeout(() => history.replaceState(null, "", this.link), 150);
    for (const listener of this.#listeners) listener(this.state, previous);
  }

  /**
   * Calls the listener now, and whenever one of the keys changes.
   * @param {(keyof State)[]} keys
   * @param {(state: State, previous: State) => void} listener
   */
  watch(keys, listener) {
    this.#listeners.push((state, previous) => {
      if (keys.some((key) => state[key] !== previous[key])) listener(state, previous);
    });
    listener(this.state, this.state);
  }
}
