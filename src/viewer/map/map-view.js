// What the page needs of a map, and the choice between the two that provide it.
import { FlatMap } from "./flat-map.js";

/** @typedef {import("../state.js").Camera} Camera */
/** @typedef {import("../mercator.js").Place} Place */
/** @typedef {{x: number, y: number}} Pixel from the map's top left corner */

/**
 * @typedef {object} MapView
 * @property {(world: import("../api.js").World, layer: import("../api.js").Layer, signal: AbortSignal) => Promise<void>} show
 * @property {(state: import("../state.js").State) => void} display view, exaggeration and overlays
 * @property {(camera: Camera, animate?: boolean) => void} moveTo
 * @property {(region: import("../mercator.js").Region | null) => void} outline
 * @property {(events: import("./sketch-pad.js").PadEvents) => Promise<import("./sketch-pad.js").SketchPad>} [createSketchPad] once it shows a world
 * @property {(place: Place) => Pixel | undefined} project nothing for a place behind the globe
 * @property {(pixel: Pixel) => Place | undefined} unproject nothing for the sky
 * @property {(work: Promise<unknown>) => void} busyUntil marks the map as busy, which it also is while tiles load
 */

/**
 * @typedef {object} MapEvents
 * @property {(camera: Camera) => void} moving at every step of a movement
 * @property {(camera: Camera) => void} moved at its end
 * @property {(place: Place) => void} pointed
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
