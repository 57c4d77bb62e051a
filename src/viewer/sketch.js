// The shapes of a drawing, read from and written to the `sketch` node of a recipe.
import { withValue } from "./json-text.js";
import { clamp, toPlace, toPoint, worldPixels, wrapLongitude } from "./mercator.js";
import { decode, encode } from "./polyline-codec.mjs";
import { findNode } from "./recipe.js";

/** @typedef {"coast" | "range" | "upland" | "lake"} Kind */

/**
 * A range is a line, and the others are rings, whose last point joins their first.
 * @typedef {object} Shape
 * @property {Kind} kind
 * @property {number[][]} points longitude and latitude
 * @property {number} [height] metres, of a range or an upland
 * @property {number} [width] metres, of a range
 */

/** @type {Kind[]} */
export const KINDS = ["coast", "lake", "upland", "range"];

/** A sketch must have land, so a drawing with no shapes yet is this open sea. */
export const BLANK_RECIPE = JSON.stringify({ format: 1, title: "Drawing", geometry: "sphere", height: -4000 });

// The decimals of a degree in a sketch's paths: the node's default, the fewest written and the most.
const DEFAULT_PRECISION = 5;
const MIN_PRECISION = 2;
const MAX_PRECISION = 6;
// The smallest shape is written with at least this many steps across.
const STEPS_ACROSS = 300;
// A drawing's first view gives it this many pixels.
const VIEW_PIXELS = 450;

/**
 * @param {string} recipe
 * @returns {Shape[] | undefined} nothing if the recipe is no drawing
 */
export function readShapes(recipe) {
  const { node } = findNode(recipe, "sketch") ?? {};
  if (!node) return recipe === BLANK_RECIPE ? [] : undefined;
  return KINDS.flatMap((kind) =>
    (node[`${kind}s`] ?? []).map((/** @type {any} */ entry) => {
      const { path, ...sizes } = entry.path ? entry : { path: entry };
      const points = typeof path === "string" ? decode(path, node.precision ?? DEFAULT_PRECISION).map(([lat, lon]) => [lon, lat]) : path;
      const closed = kind !== "range" && String(points[0]) === String(points.at(-1));
      return { kind, points: closed ? points.slice(0, -1) : points, ...sizes };
    }),
  );
}

/** @param {number[][]} points */
function boundsOf(points) {
  const [lons, lats] = [0, 1].map((axis) => points.map((point) => point[axis]));
  return { west: Math.min(...lons), south: Math.min(...lats), east: Math.max(...lons), north: Math.max(...lats) };
}

/**
 * The longitude, latitude and zoom that show some shapes so many pixels across.
 * @param {Shape[]} shapes
 * @param {number} pixels
 */
export function centerOf(shapes, pixels) {
  const { west, south, east, north } = boundsOf(shapes.flatMap(({ points }) => points));
  const [from, to] = [toPoint({ lon: west, lat: north }), toPoint({ lon: east, lat: south })];
  const { lon, lat } = toPlace({ x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 });
  const zoom = clamp(Math.log2(pixels / worldPixels(0) / Math.max(to.x - from.x, to.y - from.y)), 0, 20);
  return [+wrapLongitude(lon).toFixed(4), +lat.toFixed(4), +zoom.toFixed(1)];
}

/** @param {Shape} shape */
function precisionFor({ points }) {
  const { west, south, east, north } = boundsOf(points);
  return Math.ceil(Math.log10(STEPS_ACROSS / Math.max(east - west, north - south)));
}

/**
 * The same recipe with other shapes. Throws if they make no land.
 * @param {string} recipe a drawing
 * @param {Shape[]} shapes
 * @param {unknown} items the rules that a blank recipe gets with its first land
 */
export function writeShapes(recipe, shapes, items) {
  if (shapes.length === 0) return BLANK_RECIPE;
  if (!shapes.some(({ kind }) => kind === "coast" || kind === "range")) throw new Error("Lakes and uplands need land. Draw a coast first.");
  const found = findNode(recipe, "sketch");
  // The precision never falls, so the shapes that were there stay where they are.
  const before = found ? (found.node.precision ?? DEFAULT_PRECISION) : MIN_PRECISION;
  const precision = Math.min(Math.max(before, ...shapes.map(precisionFor)), MAX_PRECISION);

  /** @type {Record<string, unknown>} */
  const node = { type: "sketch", ...found?.node, precision };
  for (const kind of KINDS) {
    const entries = shapes.filter((shape) => shape.kind === kind).map(({ points, height, width }) => {
      const path = encode(points.map(([lon, lat]) => [lat, lon]), precision);
      return kind === "range" || kind === "upland" ? { path, height, width } : path;
    });
    node[`${kind}s`] = entries.length ? entries : undefined;
  }
  const drawn = found
    ? withValue(recipe, found.path, node)
    : JSON.stringify({ ...JSON.parse(BLANK_RECIPE), height: { type: "landscape", input: node }, items });
  return withValue(drawn, "$.center", centerOf(shapes, VIEW_PIXELS));
}
