// Web Mercator, as fractions of the world from its north-west corner.

/** @typedef {{lon: number, lat: number}} Place */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{z: number, x: number, y: number}} Tile */
/** @typedef {{west: number, north: number, east: number, south: number}} Region in fractions */

export const WORLD_METRES = 40075016.685578488;
export const MAX_LATITUDE = 85.0511287;

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** @param {number} lon */
export function wrapLongitude(lon) {
  return Math.abs(lon) <= 180 ? lon : lon - 360 * Math.round(lon / 360);
}

/**
 * The world's width in CSS pixels at one of MapLibre's zooms.
 * @param {number} zoom
 */
export function worldPixels(zoom) {
  return 512 * 2 ** zoom;
}

/**
 * The metres of ground that one metre of the map covers, on a sphere.
 * @param {number} lat
 */
export function groundScale(lat) {
  return Math.cos((lat * Math.PI) / 180);
}

/**
 * The width of the whole map in a world's own metres, at the scale that it has at a latitude.
 * @param {{sphere: boolean}} world
 * @param {number} lat
 */
export function worldMetres({ sphere }, lat) {
  return sphere ? WORLD_METRES * groundScale(lat) : WORLD_METRES;
}

/**
 * @param {Place} place
 * @returns {Point}
 */
export function toPoint({ lon, lat }) {
  const radians = (clamp(lat, -MAX_LATITUDE, MAX_LATITUDE) * Math.PI) / 180;
  return { x: lon / 360 + 0.5, y: 0.5 - Math.asinh(Math.tan(radians)) / (2 * Math.PI) };
}

/**
 * The longitude is not wrapped.
 * @param {Point} point
 * @returns {Place}
 */
export function toPlace({ x, y }) {
  const lat = (Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180) / Math.PI;
  return { lon: (x - 0.5) * 360, lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE) };
}

/**
 * @param {Place} place
 * @param {number} zoom
 * @returns {Tile}
 */
export function tileAt({ lon, lat }, zoom) {
  const { x, y } = toPoint({ lon: wrapLongitude(lon), lat });
  const count = 2 ** zoom;
  return { z: zoom, x: Math.floor(x * count) % count, y: Math.floor(y * count) };
}
