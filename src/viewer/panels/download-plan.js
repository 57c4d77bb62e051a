// Works out what the Download panel's choices come to: the area, and the export's parameters.
import { clamp, toPlace, toPoint, worldMetres, worldPixels, wrapLongitude } from "../mercator.js";
import { parsePlace } from "../state.js";
import { roundNumberUnder } from "../units.js";

/** @typedef {import("../mercator.js").Region} Region */

/**
 * @typedef {object} Plan
 * @property {Region} region
 * @property {number} width in samples
 * @property {number} height
 * @property {number} spacing in the world's own metres, at the middle of the region
 * @property {Record<string, string | number>} parameters
 */

/**
 * @typedef {object} Choices
 * @property {string} format
 * @property {string} engine
 * @property {boolean} square
 * @property {number} samples along the longer side
 * @property {boolean} fitted whether 16-bit heights span only what the region has
 */

export const KIT = "kit.zip";

/**
 * The sizes that each engine's terrain can have, in samples across.
 * @type {Record<string, {widths: number[], usual: number}>}
 */
export const ENGINES = {
  unreal: { widths: [127, 253, 505, 1009, 2017, 4033, 8129], usual: 1009 },
  unity: { widths: [33, 65, 129, 257, 513, 1025, 2049, 4097], usual: 1025 },
  godot: { widths: [256, 512, 1024, 2048, 4096, 8192], usual: 1024 },
  blender: { widths: [257, 513, 1025, 2049], usual: 513 },
};

// Until it is given a spacing, a square takes this share of the map's shorter side.
export const SQUARE_SHARE = 0.8;
// A kit then keeps to spacings, in metres, that every engine takes.
const KIT_SPACINGS = [0.25, 20];

/** @param {string} format */
export const isSixteenBit = (format) => /^height\.(png|r16)$/.test(format);

/** @param {Region} region */
function bboxOf({ west, north, east, south }) {
  const corners = [toPlace({ x: west, y: south }), toPlace({ x: east, y: north })];
  return corners.flatMap(({ lon, lat }) => [wrapLongitude(lon), lat].map((degrees) => +degrees.toFixed(9))).join(",");
}

/**
 * A region with square samples, north up, that lies within the world.
 * @param {import("../mercator.js").Place} middle
 * @param {number[]} wanted its width and height, in fractions of the world
 * @param {number} samples along the longer side
 */
function fit(middle, wanted, samples) {
  const spans = wanted.map((span) => clamp(span, 1e-12, 1));
  const step = Math.max(...spans) / (samples - 1);
  const [columns, rows] = spans.map((span) => Math.max(Math.floor(span / step + 1e-6), 1));
  const { x, y } = toPoint(middle);
  const west = columns * step < 1 ? x - (columns * step) / 2 : 0;
  const north = clamp(y - (rows * step) / 2, 0, 1 - rows * step);
  const region = { west, north, east: west + columns * step, south: north + rows * step };
  return { region, width: columns + 1, height: rows + 1, step };
}

/**
 * A square lies where the state's `frame` and `spacing` say. Without them it follows the camera, as
 * a download of the whole view always does.
 * @param {{sphere: boolean}} world
 * @param {Pick<import("../state.js").State, "frame" | "spacing"> & {at: import("../state.js").Camera}} state
 * @param {Choices} choices
 * @param {number[]} pixels the map's width and height
 * @returns {Plan}
 */
export function planDownload(world, { at, frame, spacing: typed }, { format, engine, square, samples, fitted }, pixels) {
  const middle = (square && parsePlace(frame)) || { lon: wrapLongitude(at.lon), lat: at.lat };
  const metres = worldMetres(world, middle.lat);
  let spacing = Number(typed);
  if (!(spacing > 0 && Number.isFinite(spacing))) {
    spacing = (SQUARE_SHARE * Math.min(...pixels) * metres) / worldPixels(at.zoom) / (samples - 1);
    if (format === KIT) spacing = clamp(roundNumberUnder(spacing), KIT_SPACINGS[0], KIT_SPACINGS[1]);
  }
  const side = (spacing * (samples - 1)) / metres;
  const spans = square ? [side, side] : pixels.map((length) => length / worldPixels(at.zoom));
  const { region, width, height, step } = fit(middle, spans, samples);
  if (format === KIT) {
    const center = [middle.lon, middle.lat].map((degrees) => +degrees.toFixed(6)).join(",");
    return { region, width, height, spacing, parameters: { engine, center, spacing, width } };
  }
  const parameters = { bbox: bboxOf(region), width, height, grid: "vertex", ...(fitted && isSixteenBit(format) && { range: "fit" }) };
  return { region, width, height, spacing: step * metres, parameters };
}
