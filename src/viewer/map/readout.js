// The height under the pointer, or in the middle of the map where there is no pointer.
import { fetchHeight } from "../api.js";
import { byId } from "../dom.js";
import { clamp, MAX_LATITUDE, wrapLongitude } from "../mercator.js";

/** @typedef {import("../mercator.js").Place} Place */

const PAUSE_MS = 60;
const METRES = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });

/** @param {Place} place */
function formatPlace({ lon, lat }) {
  return `${Math.abs(lat).toFixed(5)}° ${lat < 0 ? "S" : "N"}, ${Math.abs(lon).toFixed(5)}° ${lon < 0 ? "W" : "E"}`;
}

export class Readout {
  /** @type {import("../api.js").Source | undefined} */
  #source;
  /** @type {Place | undefined} */
  #place;
  #stale = false;
  #asking = false;

  /** @param {import("../api.js").World} world */
  show({ source }) {
    this.#source = source;
    this.#refresh();
  }

  /** @param {Place} place */
  pointAt({ lon, lat }) {
    this.#place = { lon: wrapLongitude(lon), lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE) };
    this.#refresh();
  }

  /** One request is in flight at a time, and the newest place goes next. */
  async #refresh() {
    this.#stale = true;
    if (this.#asking) return;
    this.#asking = true;
    while (this.#stale && this.#source && this.#place) {
      this.#stale = false;
      const place = this.#place;
      const height = await fetchHeight(this.#source, place).catch(() => undefined);
      byId("readout").hidden = height === undefined;
      byId("readout-height").textContent = `${METRES.format(height ?? 0)} m`;
      byId("readout-place").textContent = formatPlace(place);
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    this.#asking = false;
  }
}
