// Talks to the daemon. URLs are relative to the page, so any path prefix works.

/**
 * @typedef {object} WorldSummary
 * @property {string} name
 * @property {string} title
 * @property {string} description
 * @property {string} seed
 * @property {string} fingerprint
 * @property {string} url
 * @property {[number, number]} range
 * @property {[number, number, number]} center
 * @property {"flat" | "sphere"} geometry
 */

/** @typedef {{default: string, inline_recipes: boolean, worlds: WorldSummary[]}} Catalog */

/**
 * A world with a seed, as URLs name it.
 * @typedef {{name: string, seed: string}} Source
 */

/**
 * @typedef {object} World
 * @property {Source} source
 * @property {WorldSummary} summary
 * @property {boolean} sphere whether lengths are ground metres, and not those of the Mercator map
 * @property {string} document the reply as text, in which the recipe's large numbers are exact
 * @property {string} publicRoot where the daemon says that clients reach it
 */

export const ROOT = new URL("..", import.meta.url).href;

/**
 * @param {string} route such as "styles/{world}.json"
 * @param {Source} source
 * @param {Record<string, string | number>} [parameters]
 * @returns {string} relative to a root, with nothing in it that a quoted string would need escaped
 */
export function pathTo(route, { name, seed }, parameters = {}) {
  const query = Object.entries({ ...parameters, ...(seed && { seed }) })
    .map(([key, value]) => `${key}=${encode(String(value))}`)
    .join("&");
  return route.replace("{world}", encode(name)) + (query && `?${query}`);
}

/** @param {string} text */
function encode(text) {
  return new URLSearchParams({ _: text }).toString().slice(2).replace(/\+|%2C|%7E/g, (found) =>
    found === "+" ? "%20" : decodeURIComponent(found),
  );
}

/**
 * Throws the daemon's own message where it refuses.
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
export async function request(path, signal) {
  const response = await fetch(ROOT + path, { signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("The server cannot be reached.");
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => null);
  throw new Error(refusal?.error ?? `The server answered ${response.status}.`);
}

/** @returns {Promise<Catalog>} */
export async function fetchCatalog() {
  return (await request("worlds")).json();
}

/**
 * @param {Source} source
 * @param {AbortSignal} signal
 * @returns {Promise<World>}
 */
export async function fetchWorld(source, signal) {
  const document = await (await request(pathTo("worlds/{world}", source), signal)).text();
  /** @type {WorldSummary} */
  const summary = JSON.parse(document);
  const publicRoot = summary.url.slice(0, summary.url.lastIndexOf("/worlds/") + 1);
  return { source, summary, sphere: summary.geometry === "sphere", document, publicRoot };
}

/**
 * @param {Source} source
 * @param {import("./mercator.js").Place} place
 * @param {AbortSignal} [signal]
 * @returns {Promise<number>}
 */
export async function fetchHeight(source, { lon, lat }, signal) {
  const path = pathTo("height/{world}", source, { lon: lon.toFixed(8), lat: lat.toFixed(8) });
  return (await (await request(path, signal)).json()).height;
}

/**
 * A tile's heights, row by row from the north.
 * @param {Source} source
 * @param {import("./mercator.js").Tile} tile
 * @param {number} size
 * @param {AbortSignal} signal
 */
export async function fetchHeights(source, { z, x, y }, size, signal) {
  const response = await request(pathTo(`tiles/{world}/height/${z}/${x}/${y}.f32`, source, { size }), signal);
  return new Float32Array(await response.arrayBuffer());
}

/** @param {string} text */
export function toBase64Url(text) {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte));
  return btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * A name for a file that comes from this world.
 * @param {World} world
 */
export function fileStem({ source, summary }) {
  const name = source.name.startsWith("~") ? "world" : source.name;
  return `${name}-${summary.seed}`.replace(/[^\w-]/g, "_");
}
