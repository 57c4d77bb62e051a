// What the world has under the pointer, or in the middle of the map where there is no pointer.
import { fetchLayer, fetchReading } from "../api.js";
import { byId } from "../dom.js";
import { LANDFORMS } from "../landforms.js";
import { clamp, MAX_LATITUDE, wrapLongitude } from "../mercator.js";
import { formatPlace } from "../units.js";

/** @typedef {import("../mercator.js").Place} Place */

const PAUSE_MS = 60;
const TENTHS = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

export class Readout {
  /** @type {import("../api.js").Source | undefined} */
  #source;
  /** @type {Map<string, string>} the titles of Koppen's classes */
  #climates = new Map();
  /** @type {Place | undefined} */
  #place;
  #stale = false;
  #asking = false;

  /** @param {import("../api.js").World} world */
  async show(world) {
    this.#source = world.source;
    if (this.#climates.size === 0 && "climate" in world.summary.layers) {
      const layer = await fetchLayer(world, "climate").catch(() => undefined);
      this.#climates = new Map(layer?.key?.classes?.map(({ name, title }) => [name, title]));
    }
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
      const reading = await fetchReading(this.#source, place).catch(() => undefined);
      byId("readout").hidden = !reading;
      if (reading) this.#write(place, reading);
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    this.#asking = false;
  }

  /**
   * @param {Place} place
   * @param {import("../api.js").Reading} reading
   */
  #write(place, { height, landform, climate, temperature, rainfall, depth }) {
    const line = (/** @type {unknown[]} */ ...parts) => parts.filter(Boolean).join(" · ");
    const title = this.#climates.get(climate ?? "");
    byId("readout-height").textContent = `${TENTHS.format(height)} m`;
    byId("readout-place").textContent = formatPlace(place, 5);
    byId("readout-land").textContent = line(
      landform && LANDFORMS[landform],
      depth && height > 0 && `Water ${TENTHS.format(depth)} m deep`,
      title && climate !== "sea" ? `${title} (${climate})` : title,
    );
    byId("readout-weather").textContent = line(
      typeof temperature === "number" && `${TENTHS.format(temperature)} °C`,
      typeof rainfall === "number" && `${WHOLE.format(rainfall)} mm a year`,
    );
  }
}
