// What the page needs of a map, and the choice between the two that provide it.
import { FlatMap } from "./flat-map.js";

/** @typedef {import("../state.js").Camera} Camera */

/**
 * @typedef {object} MapView
 * @property {(world: import("../api.js").World, signal: AbortSignal) => Promise<void>} show
 * @property {(state: import("../state.js").State) => void} display view, exaggeration and overlays
 * @property {(camera: Camera, animate?: boolean) => void} moveTo
 * @property {(region: import("../mercator.js").Region | null) => void} outline
 * @property {(work: Promise<void>) => void} busyUntil marks the map as busy, which it also is while tiles load
 */

/**
 * @typedef {object} MapEvents
 * @property {(camera: Camera) => void} moving at every step of a movement
 * @property {(camera: Camera) => void} moved at its end
 * @property {(place: import("../mercator.js").Place) => void} pointed
 * @property {(message: string) => void} failed
 */

/**
 * @param {HTMLElement} container
 * @param {MapEvents} events
 * @returns {Promise<MapView>} a FlatMap where MapLibre cannot run
 */
export async function createMap(container, events) {
  try {
    const { GlMap } = await import("./gl-map.js");
    return new GlMap(container, events);
  } catch (error) {
    console.info("MapLibre cannot run here:", error);
    container.replaceChildren();
    return new FlatMap(container, events);
  }
}
