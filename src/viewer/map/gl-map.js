// The map on MapLibre GL JS, drawn from the daemon's own style.
import { pathTo, request, ROOT } from "../api.js";
import { byId, messageOf } from "../dom.js";
import * as maplibregl from "../maplibre-gl.mjs";
import { groundScale, toPlace } from "../mercator.js";
import { exaggerationOf, MAX_PITCH, MAX_ZOOM } from "../state.js";
import { CAPS_LAYER, capsOf } from "./caps.js";
import { ItemsLayer } from "./items.js";
import { setUpOrbit } from "./orbit.js";
import { loadPainted, PROTOCOL } from "./painted.js";

/** @typedef {import("../mercator.js").Region} Region */

// MapLibre rebuilds its terrain for each new exaggeration, so smaller changes than this are let be.
const EXAGGERATION_TOLERANCE = 0.005;
/** @type {maplibregl.GeoJSONSourceSpecification} */
const NO_FEATURES = { type: "geojson", data: { type: "FeatureCollection", features: [] } };
/** @type {maplibregl.LayerSpecification} */
const REGION_LAYER = { id: "region", type: "line", source: "region", paint: { "line-color": "#ffd166", "line-width": 4 } };
/** @type {maplibregl.LayerSpecification} */
const SEA_LAYER = {
  id: "sea",
  type: "color-relief",
  source: "hillshade",
  paint: { "color-relief-color": ["interpolate", ["linear"], ["elevation"], 0, "rgba(8, 18, 36, 0.45)", 1, "rgba(8, 18, 36, 0)"] },
};
// In MapLibre's screens a second. From the globe to a valley takes about four seconds.
const FLIGHT_SPEED = 1.8;
// About as far round the globe as a view of all of it reaches.
const HORIZON_METRES = 8e6;

/**
 * @param {Region | null} region
 * @returns {GeoJSON.MultiLineString}
 */
function outlineOf(region) {
  if (!region) return { type: "MultiLineString", coordinates: [] };
  const { lon: west, lat: north } = toPlace({ x: region.west, y: region.north });
  const { lon: east, lat: south } = toPlace({ x: region.east, y: region.south });
  const ring = [[west, north], [east, north], [east, south], [west, south], [west, north]];
  return { type: "MultiLineString", coordinates: [ring] };
}

/** @param {{message: string, body?: Blob}} error */
async function explain({ message, body }) {
  try {
    return JSON.parse((await body?.text()) ?? "").error ?? message;
  } catch {
    return message.replace(/: http\S+$/, "");
  }
}

export class GlMap {
  #map;
  #events;
  /** @type {ItemsLayer | undefined} */
  #items;
  #styled = false;
  /** @type {import("../api.js").World | undefined} */
  #world;
  /** @type {import("../state.js").State | undefined} */
  #state;
  /** @type {import("../state.js").Camera | undefined} */
  #pendingCamera;
  /** @type {Region | null} */
  #region = null;
  /** The URL template of the tiles that colour the ground. */
  #groundTiles = "";
  /** @type {import("../api.js").Layer | undefined} */
  #layer;
  /** The template that the polar caps take their colours from. */
  #cappedTiles = "";
  /** How many things that the map needs are on their way, other than MapLibre's own tiles. */
  #waits = 0;
  /** @type {Map<string, string[]>} sources to load once more, and their URL templates */
  #unsettled = new Map();

  /**
   * Throws without WebGL.
   * @param {HTMLElement} container
   * @param {import("./map-view.js").MapEvents} events
   */
  constructor(container, events) {
    const map = (this.#map = new maplibregl.Map({
      container,
      maxZoom: MAX_ZOOM,
      maxPitch: MAX_PITCH,
      attributionControl: false,
    }));
    maplibregl.addProtocol(PROTOCOL, loadPainted);
    this.#events = events;
    map.addControl(new maplibregl.NavigationControl({ visualizePitch: true }));
    map.on("style.load", () => this.#onStyleLoad());
    map.on("webglcontextlost", () => (this.#styled = false));
    map.on("dataloading", () => (container.ariaBusy = "true"));
    map.on("sourcedata", ({ source, sourceId, tile }) => tile && source.type === "raster-dem" && this.#reopenBorders(sourceId));
    map.on("idle", () => {
      // The ground may have risen or sunk under what is pinned to it.
      events.moving(this.#camera);
      container.ariaBusy = String(this.#waits > 0 || this.#unsettled.size > 0 || Boolean(this.#items?.loading));
      for (const [id, tiles] of this.#unsettled) this.#tileSource(id).setTiles(tiles);
      this.#unsettled.clear();
    });
    map.on("error", async ({ error }) => events.failed(await explain(error)));
    map.on("move", () => events.moving(this.#camera));
    map.on("moveend", () => {
      if (!this.#styled) return;
      this.#updateTerrain();
      events.moved(this.#camera);
    });
    for (const type of /** @type {const} */ (["mousemove", "click"])) {
      map.on(type, ({ lngLat }) => events.pointed({ lon: lngLat.lng, lat: lngLat.lat }));
    }
    setUpOrbit(map, byId("orbit"));
  }

  get #camera() {
    const map = this.#map;
    const { lng: lon, lat } = map.getCenter();
    return { zoom: map.getZoom(), lat, lon, bearing: map.getBearing(), pitch: map.getPitch() };
  }

  /**
   * @param {import("../api.js").World} world
   * @param {import("../api.js").Layer} layer what colours the ground
   * @param {AbortSignal} signal
   */
  async show(world, layer, signal) {
    const text = await (await request(pathTo("styles/{world}.json", world.source), signal)).text();
    // The page stays on its own host, whatever address the daemon gives to other clients.
    /** @type {maplibregl.StyleSpecification} */
    const style = JSON.parse(text.replaceAll(`"${world.publicRoot}`, `"${ROOT}`));
    this.#world = world;
    const ground = /** @type {maplibregl.RasterSourceSpecification} */ (style.sources.relief);
    this.#groundTiles = `${layer.tiles}&size=${ground.tileSize}`;
    ground.tiles = [this.#groundTiles];
    this.#layer = layer;
    if (!this.#styled) return this.#setStyle(style);

    for (const [id, spec] of Object.entries(style.sources)) if ("tiles" in spec && spec.tiles) this.#setTiles(id, spec.tiles);
    this.#update();
  }

  /** @param {import("../state.js").State} state */
  display(state) {
    this.#state = state;
    if (this.#styled) this.#update();
  }

  /** @param {import("../state.js").Camera} camera */
  moveTo(camera, animate = false) {
    const { lon, lat, ...rest } = camera;
    // Until it has a style the map is flat, and would pull a globe's camera back to the equator.
    if (!this.#styled) this.#pendingCamera = camera;
    else if (animate) this.#map.flyTo({ center: { lon, lat }, ...rest, speed: FLIGHT_SPEED });
    else this.#map.jumpTo({ center: { lon, lat }, ...rest });
  }

  /** @param {Region | null} region */
  outline(region) {
    this.#region = region;
    this.#setData("region", outlineOf(region));
  }

  /** @param {import("../mercator.js").Place} place */
  project({ lon, lat }) {
    const middle = this.#map.getCenter();
    const near = new maplibregl.LngLat(lon + 360 * Math.round((middle.lng - lon) / 360), lat);
    if (this.#state?.view === "globe" && near.distanceTo(middle) > HORIZON_METRES) return undefined;
    return this.#map.project(near);
  }

  /** @param {import("./map-view.js").Pixel} pixel */
  unproject({ x, y }) {
    const place = this.#map.unproject([x, y]);
    return place ? { lon: place.lng, lat: place.lat } : undefined;
  }

  /**
   * Terra Draw is loaded only for those who draw.
   * @param {import("./sketch-pad.js").PadEvents} events
   */
  async createSketchPad(events) {
    const { SketchPad } = await import("./sketch-pad.js");
    return new SketchPad(this.#map, events);
  }

  /** @param {Promise<unknown>} work */
  async busyUntil(work) {
    this.#waits++;
    this.#map.getContainer().ariaBusy = "true";
    await work;
    this.#waits--;
    this.#map.triggerRepaint();
  }

  /** @param {maplibregl.StyleSpecification} style */
  async #setStyle({ sources, layers, sky }) {
    Object.assign(sources, { region: NO_FEATURES, caps: NO_FEATURES });
    // Layers that are draped over the ground come before the others, so that one pass draws them.
    const draped = layers.filter(({ type }) => type !== "circle");
    const all = [...draped, CAPS_LAYER, SEA_LAYER, REGION_LAYER, ...layers.filter((layer) => !draped.includes(layer))];
    this.#cappedTiles = "";
    this.#map.setStyle({ version: 8, sources, layers: all, sky }, { diff: false });
    await this.#map.once("style.load");
  }

  /** For the first style, and for the one that MapLibre makes anew after it has lost WebGL. */
  #onStyleLoad() {
    this.#items?.show(undefined);
    this.#items = new ItemsLayer(this.#map, (error) => this.#events.failed(messageOf(error)));
    this.#map.addLayer(this.#items);
    this.#styled = true;
    const camera = this.#pendingCamera;
    this.#pendingCamera = undefined;
    this.#update();
    if (camera) this.moveTo(camera);
    this.outline(this.#region);
  }

  #update() {
    if (!this.#state?.view) return;
    const { view, overlays } = this.#state;
    const map = this.#map;
    const projection = view === "globe" ? "globe" : "mercator";
    if (map.getProjection()?.type !== projection) map.setProjection({ type: projection });
    this.#updateTerrain();
    map.showTileBoundaries = overlays.includes("borders");

    // Items are dots on a 2D map, and models on any other.
    this.#items?.show(view !== "2d" && overlays.includes("items") ? this.#world : undefined);
    const shown = overlays.filter((overlay) => overlay !== "items" || view === "2d");
    for (const id of map.getLayersOrder()) {
      const source = map.getLayer(id)?.source;
      if (source && map.getSource(source)?.type === "vector") this.#setVisible(id, shown.includes(source));
    }
    // A map of numbers has no shading of its own, and one of the weather has no coasts either.
    this.#setVisible("hillshade", Boolean(this.#layer?.key));
    this.#setVisible("sea", ["temperature", "rainfall"].includes(this.#layer?.name ?? ""));
    this.#setVisible("caps", view === "globe");
    if (view === "globe") this.busyUntil(this.#updateCaps());
  }

  /**
   * MapLibre takes heights for ground metres, of which a metre of the map holds fewer away from the
   * equator. A flat world's heights are metres of the map, so they must shrink likewise.
   */
  #updateTerrain() {
    const map = this.#map;
    if (!this.#state?.view) return;
    const current = map.getTerrain()?.exaggeration;
    if (this.#state.view === "2d") return void (current === undefined || map.setTerrain(null));
    const exaggeration = exaggerationOf(this.#state, this.#world) * (this.#world?.sphere ? 1 : groundScale(map.getCenter().lat));
    if (current === undefined || Math.abs(current - exaggeration) > EXAGGERATION_TOLERANCE * exaggeration) {
      map.setTerrain({ source: "terrain", exaggeration });
    }
  }

  async #updateCaps() {
    const tiles = this.#groundTiles;
    if (tiles === this.#cappedTiles) return;
    this.#cappedTiles = tiles;
    try {
      const { data } = await this.#map.loadImage(tiles.replace("{z}/{x}/{y}", "0/0/0"));
      if (tiles === this.#cappedTiles) this.#setData("caps", capsOf(data));
    } catch (error) {
      this.#events.failed(await explain(/** @type {Error} */ (error)));
    }
  }

  /** @param {string} id */
  #tileSource(id) {
    return /** @type {maplibregl.RasterTileSource} */ (this.#map.getSource(id));
  }

  /**
   * The old tiles stay until the new ones come, so an edit does not blank the map. But an old tile
   * that is still on its way may then replace a new one, so such a source is loaded again, from the
   * browser's cache.
   * @param {string} id
   * @param {string[]} tiles
   */
  #setTiles(id, tiles) {
    const source = this.#tileSource(id);
    if (source.tiles?.[0] === tiles[0]) return;
    if (this.#unsettled.has(id) || !this.#map.isSourceLoaded(id)) this.#unsettled.set(id, tiles);
    source.setTiles(tiles);
  }

  /**
   * A height tile takes its border from each neighbour once, even from one that is about to be
   * replaced, which leaves a crack. Forgetting that makes every new tile swap borders afresh.
   * @param {string} id
   */
  #reopenBorders(id) {
    const tiles = this.#map.style.tileManagers[id];
    for (const key of tiles.getIds()) {
      for (const border of Object.values(tiles.getTileByID(key)?.neighboringTiles ?? {})) border.backfilled = false;
    }
  }

  /**
   * @param {string} id
   * @param {GeoJSON.GeoJSON} data
   */
  #setData(id, data) {
    if (this.#styled) /** @type {maplibregl.GeoJSONSource} */ (this.#map.getSource(id)).setData(data);
  }

  /**
   * @param {string} id
   * @param {boolean} visible
   */
  #setVisible(id, visible) {
    this.#map.setLayoutProperty(id, "visibility", visible ? "visible" : "none");
  }
}
