// A world's trees and rocks in 3D: a custom MapLibre layer that draws one instanced model for each
// kind. It reads the `items` tiles nearest to the middle of the map. An item is the same at every
// zoom, so a tile that is no longer wanted can stay until those that replace it have come.
import { pathTo, request } from "../api.js";
import { groundScale, toPlace, toPoint, worldMetres } from "../mercator.js";
import { FLOATS_PER_VERTEX, modelOf } from "./models.js";

/** @typedef {import("../maplibre-gl.mjs").Map} MapLibreMap */
/** @typedef {{wrap: number, canonical: import("../mercator.js").Tile}} TileId */
/** @typedef {{buffer: WebGLBuffer, count: number}} Vertices */

/**
 * @typedef {object} ItemTile
 * @property {TileId} id
 * @property {AbortController} loading
 * @property {Map<string, Vertices>} [kinds] each kind's instances, once they have come
 */

// A tile is some 1.2 km of map at the first zoom. A tree in a farther one would be under two pixels.
const MIN_TILE_ZOOM = 15;
const MAX_TILE_ZOOM = 19;
// With up to 7,000 trees in the largest, this is what a phone still draws smoothly.
const MAX_TILES = 40;
// MapLibre's units across a tile.
const EXTENT = 8192;
// East and south in the tile, height, rotation and scale.
const FLOATS_PER_INSTANCE = 5;

const VERTEX_SHADER = `#version 300 es
uniform mat4 matrix;
// Tile units in a metre across, MapLibre's metres in one up, and the ground's exaggeration.
uniform vec3 units;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 colour;
layout(location = 3) in vec3 foot;
layout(location = 4) in vec2 pose;
flat out vec3 shaded;

// From the north-west, as in the relief tiles.
const vec3 SUN = vec3(-0.5, 0.5, 0.707);

void main() {
  float angle = radians(pose.x);
  mat2 clockwise = mat2(cos(angle), -sin(angle), sin(angle), cos(angle));
  vec2 across = clockwise * position.xy * pose.y * units.x;
  float up = foot.z * units.z + position.z * pose.y * units.y;
  gl_Position = matrix * vec4(foot.x + across.x, foot.y - across.y, up, 1.0);

  float light = 0.58 + 0.14 * normal.z + 0.5 * max(dot(vec3(clockwise * normal.xy, normal.z), SUN), 0.0);
  // The rotation is random, so it also serves to vary the colour.
  vec3 tint = 1.0 + vec3(0.16, 0.09, 0.05) * sin(7.0 * angle);
  shaded = colour * tint * light;
}`;

const FRAGMENT_SHADER = `#version 300 es
precision mediump float;
flat in vec3 shaded;
out vec4 pixel;
void main() { pixel = vec4(shaded, 1.0); }`;

/** @param {WebGL2RenderingContext} gl */
function createProgram(gl) {
  const program = gl.createProgram();
  for (const [type, source] of /** @type {const} */ ([[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]])) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(type));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(`Items cannot be drawn: ${gl.getProgramInfoLog(program)}`);
  return program;
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {Float32Array} floats
 * @param {number} stride in floats
 * @returns {Vertices}
 */
function upload(gl, floats, stride) {
  const buffer = gl.createBuffer();
  // MapLibre remembers what it has bound, and this may run between its frames.
  const bound = gl.getParameter(gl.ARRAY_BUFFER_BINDING);
  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  gl.bufferData(gl.ARRAY_BUFFER, floats, gl.STATIC_DRAW);
  gl.bindBuffer(gl.ARRAY_BUFFER, bound);
  return { buffer, count: floats.length / stride };
}

/**
 * Feeds consecutive attributes from one buffer.
 * @param {WebGL2RenderingContext} gl
 * @param {Vertices} vertices
 * @param {{first: number, sizes: number[], divisor: number}} layout
 */
function bindAttributes(gl, { buffer }, { first, sizes, divisor }) {
  gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
  const stride = 4 * sizes.reduce((sum, size) => sum + size);
  let offset = 0;
  sizes.forEach((size, i) => {
    gl.enableVertexAttribArray(first + i);
    gl.vertexAttribPointer(first + i, size, gl.FLOAT, false, stride, offset);
    gl.vertexAttribDivisor(first + i, divisor);
    offset += 4 * size;
  });
}

/**
 * Each kind's instances in a tile.
 * @param {import("../api.js").Source} source
 * @param {import("../mercator.js").Tile} tile
 * @param {AbortSignal} signal
 */
async function fetchInstances(source, { z, x, y }, signal) {
  const { features } = await (await request(pathTo(`tiles/{world}/items/${z}/${x}/${y}.geojson`, source), signal)).json();
  /** @type {Map<string, number[]>} */
  const kinds = new Map();
  for (const { geometry, properties } of features) {
    const { kind, height, rotation, scale } = properties;
    const point = toPoint({ lon: geometry.coordinates[0], lat: geometry.coordinates[1] });
    if (!kinds.has(kind)) kinds.set(kind, []);
    kinds.get(kind)?.push((point.x * 2 ** z - x) * EXTENT, (point.y * 2 ** z - y) * EXTENT, height, rotation, scale);
  }
  return kinds;
}

export class ItemsLayer {
  id = "item-models";
  type = /** @type {const} */ ("custom");
  renderingMode = /** @type {const} */ ("3d");
  #map;
  #failed;
  /** @type {{gl: WebGL2RenderingContext, program: WebGLProgram, vertexArray: WebGLVertexArrayObject} | undefined} */
  #graphics;
  /** @type {import("../api.js").World | undefined} */
  #world;
  /** @type {Map<string, Vertices>} */
  #models = new Map();
  /** @type {Map<string, ItemTile>} */
  #tiles = new Map();

  /**
   * @param {MapLibreMap} map
   * @param {(error: unknown) => void} failed
   */
  constructor(map, failed) {
    this.#map = map;
    this.#failed = failed;
  }

  get loading() {
    return [...this.#tiles.values()].some((tile) => !tile.kinds);
  }

  /** @param {import("../api.js").World | undefined} world none hides the items */
  show(world) {
    if (world?.summary.url === this.#world?.summary.url) return;
    this.#world = world;
    for (const key of this.#tiles.keys()) this.#drop(key);
    this.#map.triggerRepaint();
  }

  /**
   * MapLibre calls it for each frame.
   * @param {WebGL2RenderingContext} gl
   * @param {import("../maplibre-gl.mjs").CustomRenderMethodInput} frame
   */
  render(gl, frame) {
    const world = this.#world;
    if (!world) return;
    this.#updateTiles(gl, world);
    if (this.#tiles.size === 0) return;

    const { program, vertexArray } = (this.#graphics ??= { gl, program: createProgram(gl), vertexArray: gl.createVertexArray() });
    gl.useProgram(program);
    gl.bindVertexArray(vertexArray);
    const metresUp = world.sphere ? 1 : groundScale(this.#map.getCenter().lat);
    const exaggeration = this.#map.getTerrain()?.exaggeration ?? 0;
    for (const { id, kinds } of this.#tiles.values()) {
      const { z, y } = id.canonical;
      const tileMetres = worldMetres(world, toPlace({ x: 0, y: (y + 0.5) / 2 ** z }).lat) / 2 ** z;
      gl.uniformMatrix4fv(gl.getUniformLocation(program, "matrix"), false, frame.getProjectionData({ tileID: id }).mainMatrix);
      gl.uniform3f(gl.getUniformLocation(program, "units"), EXTENT / tileMetres, metresUp, exaggeration);
      for (const [kind, instances] of kinds ?? []) {
        const model = this.#models.get(kind) ?? upload(gl, modelOf(kind), FLOATS_PER_VERTEX);
        this.#models.set(kind, model);
        bindAttributes(gl, model, { first: 0, sizes: [3, 3, 3], divisor: 0 });
        bindAttributes(gl, instances, { first: 3, sizes: [3, 2], divisor: 1 });
        gl.drawArraysInstanced(gl.TRIANGLES, 0, model.count, instances.count);
      }
    }
    gl.bindVertexArray(null);
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {import("../api.js").World} world
   */
  #updateTiles(gl, { source }) {
    // Without the terrain, MapLibre would take all ground to be as high as the middle of the map.
    const options = { tileSize: 256, minzoom: MIN_TILE_ZOOM, maxzoom: MAX_TILE_ZOOM, terrain: this.#map.terrain };
    const covering = this.#map.coveringTiles(options);
    const wanted = new Map(covering.slice(0, MAX_TILES).map((id) => [id.key, id]));
    for (const [key, id] of wanted) {
      if (this.#tiles.has(key)) continue;
      /** @type {ItemTile} */
      const tile = { id, loading: new AbortController() };
      this.#tiles.set(key, tile);
      this.#load(gl, source, tile);
    }
    const mayKeep = this.loading && this.#tiles.size <= 2 * MAX_TILES;
    for (const [key, { kinds }] of this.#tiles) if (!wanted.has(key) && !(kinds && mayKeep)) this.#drop(key);
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {import("../api.js").Source} source
   * @param {ItemTile} tile
   */
  async #load(gl, source, tile) {
    const { signal } = tile.loading;
    const kinds = await fetchInstances(source, tile.id.canonical, signal).catch((error) => {
      if (!signal.aborted) this.#failed(error);
      return [];
    });
    if (signal.aborted) return;
    tile.kinds = new Map([...kinds].map(([kind, floats]) => [kind, upload(gl, new Float32Array(floats), FLOATS_PER_INSTANCE)]));
    this.#map.triggerRepaint();
  }

  /** @param {string} key */
  #drop(key) {
    const tile = this.#tiles.get(key);
    tile?.loading.abort();
    for (const { buffer } of tile?.kinds?.values() ?? []) this.#graphics?.gl.deleteBuffer(buffer);
    this.#tiles.delete(key);
  }
}
