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
 * @property {WorldSummary & {layers: Record<string, object>, channels: string[]}} summary
 * @property {boolean} sphere whether lengths are ground metres, and not those of the Mercator map
 * @property {string} document the reply as text, in which the recipe's large numbers are exact
 * @property {string} publicRoot where the daemon says that clients reach it
 * @property {string} warning what the daemon doubts in the recipe or the seed, or ""
 */

/**
 * What a layer's colours mean: a ramp through `stops`, or `classes`.
 * @typedef {object} Key
 * @property {string} [unit]
 * @property {[number, string][]} [stops]
 * @property {{name: string, title: string, color: string}[]} [classes]
 */

/** @typedef {{name: string, tiles: string, key?: Key}} Layer `tiles` is a URL template with a query */

/**
 * What a world has at one place.
 * @typedef {{height: number, landform?: string, climate?: string, temperature?: number, rainfall?: number, depth?: number}} Reading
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
 * @param {Blob} [body] makes it a POST
 */
export async function request(path, signal, body) {
  const response = await fetch(ROOT + path, { signal, body, method: body ? "POST" : "GET" }).catch((error) => {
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
  const response = await request(pathTo("worlds/{world}", source), signal);
  const document = await response.text();
  /** @type {World["summary"]} */
  const summary = JSON.parse(document);
  const publicRoot = summary.url.slice(0, summary.url.lastIndexOf("/worlds/") + 1);
  return { source, summary, sphere: summary.geometry === "sphere", document, publicRoot, warning: response.headers.get("X-Warning") ?? "" };
}

/**
 * @param {World} world
 * @param {string} name
 * @param {AbortSignal} [signal]
 * @returns {Promise<Layer>}
 */
export async function fetchLayer({ source, publicRoot }, name, signal) {
  const { tiles, key } = await (await request(pathTo(`tiles/{world}/${name}.json`, source), signal)).json();
  // The page stays on its own host, whatever address the daemon gives to other clients.
  return { name, tiles: ROOT + tiles[0].slice(publicRoot.length), key };
}

/**
 * @param {Source} source
 * @param {import("./mercator.js").Place} place
 * @returns {Promise<Reading>}
 */
export async function fetchReading(source, { lon, lat }) {
  return (await request(pathTo("height/{world}", source, { lon: lon.toFixed(8), lat: lat.toFixed(8) }))).json();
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

/**
 * A name for a file that comes from this world.
 * @param {World} world
 */
export function fileStem({ source, summary }) {
  const name = source.name.startsWith("~") ? "world" : source.name;
  return `${name}-${summary.seed}`.replace(/[^\w-]/g, "_");
}
