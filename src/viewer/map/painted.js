// Colours the layers that the daemon gives only as numbers. Their tiles go through a protocol of
// our own, whose URLs are PROTOCOL://LAYER/ and then the tile's address.
import { request, ROOT } from "../api.js";

/** @typedef {import("../api.js").Key} Key */
/** @typedef {(path: string, key: Key, signal: AbortSignal) => Promise<ImageData>} Painter */

export const PROTOCOL = "painted";

const LAND = [222, 214, 190];

/** @type {Key} */
const DEPTH_KEY = {
  unit: "m",
  stops: [[0, "#c4ecf0"], [10, "#8fd3e8"], [200, "#4fa3d8"], [2000, "#2a67b1"], [4000, "#1b3f87"], [8000, "#0d1745"]],
};

/** @param {string} colour "#rrggbb" */
const toRgb = (colour) => [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));

/** @type {Painter} */
async function paintDepth(path, { stops = [] }, signal) {
  const depths = new Float32Array(await (await request(path, signal)).arrayBuffer());
  const side = Math.sqrt(depths.length);
  const image = new ImageData(side, side);
  const colours = stops.map(([, colour]) => toRgb(colour));
  image.data.fill(255);
  depths.forEach((depth, i) => {
    let upper = 1;
    while (upper < stops.length - 1 && stops[upper][0] < depth) upper++;
    const share = Math.min((depth - stops[upper - 1][0]) / (stops[upper][0] - stops[upper - 1][0]), 1);
    for (let c = 0; c < 3; c++) {
      image.data[4 * i + c] = depth > 0 ? colours[upper - 1][c] * (1 - share) + colours[upper][c] * share : LAND[c];
    }
  });
  return image;
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 */
async function fetchPixels(path, signal) {
  const bitmap = await createImageBitmap(await (await request(path, signal)).blob(), { colorSpaceConversion: "none" });
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d", { willReadFrequently: true }));
  context.drawImage(bitmap, 0, 0);
  return context.getImageData(0, 0, bitmap.width, bitmap.height);
}

/**
 * Mixes the seven covers' colours by their weights. Six come in two pictures, and the last is what
 * they leave of 255.
 * @type {Painter}
 */
async function paintCover(path, { classes = [] }, signal) {
  const names = classes.map(({ name }) => name);
  const pictures = await Promise.all([0, 3].map((first) => fetchPixels(`${path}&channels=${names.slice(first, first + 3)}`, signal)));
  const [first, second] = pictures.map(({ data }) => data);
  const colours = classes.map(({ color }) => toRgb(color));
  const image = new ImageData(pictures[0].width, pictures[0].height);
  const { data } = image;
  data.fill(255);
  for (let c = 0; c < 3; c++) {
    const last = colours[6][c];
    const gains = colours.map((colour) => (colour[c] - last) / 255);
    for (let i = 0; i < data.length; i += 4) {
      let value = last;
      for (let k = 0; k < 3; k++) value += first[i + k] * gains[k] + second[i + k] * gains[k + 3];
      data[i + c] = value;
    }
  }
  return image;
}

/** @type {Record<string, {paint: Painter, key: Key}>} */
const LAYERS = {
  depth: { paint: paintDepth, key: DEPTH_KEY },
  cover: { paint: paintCover, key: {} },
};

/** @param {string} name */
export const isPainted = (name) => Object.hasOwn(LAYERS, name);

/**
 * The same layer with tiles that are pictures, and the key to their colours.
 * @param {import("../api.js").Layer} layer
 * @returns {import("../api.js").Layer}
 */
export function toPainted({ name, tiles, key }) {
  if (key) LAYERS[name].key = key;
  return { name, tiles: `${PROTOCOL}://${name}/${tiles.slice(ROOT.length)}`, key: LAYERS[name].key };
}

/**
 * Answers MapLibre's request for a tile.
 * @param {{url: string}} tile
 * @param {AbortController} loading
 */
export async function loadPainted({ url }, { signal }) {
  const [name, ...path] = url.slice(`${PROTOCOL}://`.length).split("/");
  const { paint, key } = LAYERS[name];
  return { data: await createImageBitmap(await paint(path.join("/"), key, signal)) };
}
