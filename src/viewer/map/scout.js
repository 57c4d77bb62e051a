// Finds places worth seeing, from small height tiles. A search widens round its start until it
// meets high ground, and then closes in through ever finer tiles on the best part of it.
import { fetchHeights } from "../api.js";
import { clamp, toPlace, toPoint, worldMetres, worldPixels, wrapLongitude } from "../mercator.js";
import { MAX_ZOOM } from "../state.js";

/** @typedef {import("../mercator.js").Place} Place */
/** @typedef {import("../api.js").Source} Source */
/** @typedef {import("../state.js").Camera} Camera */

/**
 * The four tiles round a place, which are about what a map shows at their zoom.
 * @typedef {object} Survey
 * @property {Float32Array} heights SIDE rows of SIDE, with the sea at 0
 * @property {number} top the greatest height
 * @property {number} land its share of the samples
 * @property {(index: number) => Place} placeOf
 */

const TILE_SIZE = 32;
const SIDE = 2 * TILE_SIZE;
// Zooms between one survey and the next.
const STEP = 2;
// "Find a peak" looks this many zooms wider than the map.
const SUMMIT_REACH = 4;
// Samples are some 600 m apart here, which finds the mountain if not its very top.
const SUMMIT_ZOOM = 11;
// A view is like the world's own first view if it has this share of its height and of its land.
const LIKENESS = 0.4;
// A close view may have this share of land, even where the world's first view has less.
const COASTAL_LAND = 0.45;
// A view with this much more land than is wanted counts for a third.
const LAND_TOLERANCE = 0.12;
// Relief reads as such when it is this tall on the screen.
const VISIBLE_RELIEF_PIXELS = 60;
// A view with this share of land is not about its coast.
const INLAND = 0.9;

/**
 * @param {Source} source
 * @param {Place} place
 * @param {number} zoom
 * @param {AbortSignal} signal
 * @returns {Promise<Survey>}
 */
async function survey(source, place, zoom, signal) {
  const z = clamp(Math.floor(zoom), 1, MAX_ZOOM);
  const middle = toPoint(place);
  const [west, north] = [Math.round(middle.x * 2 ** z) - 1, clamp(Math.round(middle.y * 2 ** z) - 1, 0, 2 ** z - 2)];
  const tiles = await Promise.all([0, 1, 2, 3].map((i) => fetchHeights(source, { z, x: west + (i % 2), y: north + (i >> 1) }, TILE_SIZE, signal)));
  const heights = Float32Array.from({ length: SIDE * SIDE }, (_, i) => {
    const [column, row] = [i % SIDE, Math.floor(i / SIDE)];
    const tile = tiles[2 * Math.floor(row / TILE_SIZE) + Math.floor(column / TILE_SIZE)];
    return Math.max(tile[(row % TILE_SIZE) * TILE_SIZE + (column % TILE_SIZE)], 0);
  });
  const placeOf = (/** @type {number} */ i) => {
    const [right, down] = [i % SIDE, Math.floor(i / SIDE)].map((step) => (step + 0.5) / TILE_SIZE);
    const { lon, lat } = toPlace({ x: (west + right) / 2 ** z, y: (north + down) / 2 ** z });
    return { lon: wrapLongitude(lon), lat };
  };
  return { heights, top: Math.max(...heights), land: heights.filter(Boolean).length / heights.length, placeOf };
}

/** @param {Survey} area */
const summitOf = ({ heights, top, placeOf }) => placeOf(heights.indexOf(top));

/**
 * The middle of the view, STEP zooms closer, that has the most high ground without having more
 * than its share of land. Samples count for less towards that view's edge.
 * @param {Survey} area
 * @param {number} wantedLand
 */
function sceneOf({ heights, placeOf }, wantedLand) {
  const reach = SIDE / 2 ** STEP / 2;
  const scores = heights.map((_, middle) => {
    const [column, row] = [middle % SIDE, Math.floor(middle / SIDE)];
    let [total, height, land] = [0, 0, 0];
    for (let y = Math.max(row - reach, 0); y <= Math.min(row + reach, SIDE - 1); y++) {
      for (let x = Math.max(column - reach, 0); x <= Math.min(column + reach, SIDE - 1); x++) {
        const weight = (reach + 1 - Math.abs(x - column)) * (reach + 1 - Math.abs(y - row));
        total += weight;
        height += weight * heights[y * SIDE + x];
        if (heights[y * SIDE + x] > 0) land += weight;
      }
    }
    return height * Math.exp(-((Math.max(land / total - wantedLand, 0) / LAND_TOLERANCE) ** 2));
  });
  return placeOf(scores.indexOf(Math.max(...scores)));
}

/**
 * Widens from zoom `from` until an area `suits` or is the whole world, and closes in to zoom `to`.
 * @param {Source} source
 * @param {Place} start
 * @param {{from: number, to: number, suits: (area: Survey) => boolean, choose: (area: Survey) => Place}} plan
 * @param {AbortSignal} signal
 * @returns {Promise<{place: Place, area: Survey}>} the last area, and the place that it lies round
 */
async function search(source, start, { from, to, suits, choose }, signal) {
  let [place, zoom] = [start, from];
  let area = await survey(source, place, zoom, signal);
  while (!suits(area) && zoom > 1) area = await survey(source, place, (zoom -= STEP), signal);
  while (zoom < to && area.top > 0) {
    place = choose(area);
    area = await survey(source, place, (zoom = Math.min(zoom + STEP, to)), signal);
  }
  return { place, area };
}

/**
 * The highest place in the region round a camera, or its own where the world has no land.
 * @param {Source} source
 * @param {Camera} camera
 * @param {AbortSignal} signal
 * @returns {Promise<Place>}
 */
export async function findSummit(source, { lon, lat, zoom }, signal) {
  const plan = { from: zoom - SUMMIT_REACH, to: Math.max(zoom, SUMMIT_ZOOM), choose: summitOf };
  const { area } = await search(source, { lon, lat }, { ...plan, suits: ({ top }) => top > 0 }, signal);
  return area.top > 0 ? summitOf(area) : { lon, lat };
}

/**
 * The same camera over land: where it is if it can be, and else as near as there is some.
 * @param {Source} source
 * @param {Camera} camera
 * @param {AbortSignal} signal
 * @returns {Promise<Camera>}
 */
export async function findLand(source, camera, signal) {
  const plan = { from: camera.zoom, to: camera.zoom, choose: (/** @type {Survey} */ area) => sceneOf(area, 1) };
  const { place } = await search(source, camera, { ...plan, suits: ({ land }) => land > COASTAL_LAND }, signal);
  return { ...camera, ...place };
}

/**
 * Comes up to STEP zooms closer if the relief would not show, and then faces the highest ground.
 * @param {{sphere: boolean}} world
 * @param {Camera} camera
 * @param {Survey} area what the camera sees
 * @param {(area: Survey) => Place} choose
 * @returns {Camera}
 */
function approach(world, camera, area, choose) {
  const relief = area.top - Math.min(...area.heights);
  const pixels = (relief / worldMetres(world, camera.lat)) * worldPixels(camera.zoom);
  if (relief === 0 || pixels >= VISIBLE_RELIEF_PIXELS) return camera;
  const scene = choose(area);
  const zoom = camera.zoom + Math.min(Math.log2(VISIBLE_RELIEF_PIXELS / pixels), STEP);
  const [from, to] = [toPoint(scene), toPoint(summitOf(area))];
  return { ...camera, ...scene, zoom, bearing: (Math.atan2(to.x - from.x, from.y - to.y) * 180) / Math.PI };
}

/**
 * A camera that shows, in another seed, the kind of land that `start` shows in the recipe's own.
 * It stays where it is if it can. If it is tilted, it comes close enough for the relief to show.
 * @param {Pick<import("../api.js").World, "source" | "sphere">} world
 * @param {Camera} start
 * @param {AbortSignal} signal
 * @returns {Promise<Camera>}
 */
export async function findScenery(world, start, signal) {
  const model = await survey({ ...world.source, seed: "" }, start, start.zoom, signal);
  const suits = (/** @type {Survey} */ { top, land }) => top > LIKENESS * model.top && land > LIKENESS * model.land;
  const choose = (/** @type {Survey} */ area) => sceneOf(area, Math.max(model.land, COASTAL_LAND));
  const { place, area } = await search(world.source, start, { from: start.zoom, to: start.zoom, suits, choose }, signal);
  if (start.pitch === 0) return { ...start, ...place };

  const camera = approach(world, { ...start, ...place }, area, choose);
  if (camera.zoom === start.zoom || area.land < INLAND) return camera;
  // The closer view has less relief. With no coast to lose from it, the camera may come closer still.
  return approach(world, camera, await survey(world.source, camera, camera.zoom, signal), choose);
}
