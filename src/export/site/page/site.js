// Shows picture.pmtiles draped over heights.pmtiles. All that the page knows of the world comes from
// those archives' headers and metadata.
/* global pmtiles */
import * as maplibregl from "./maplibre-gl.js";

// Tiles of this zoom and beyond show their relief at its true height. Coarser ones would look flat.
const TRUE_HEIGHT_ZOOM = 10;
// The map may zoom this far past the last tiles.
const OVERZOOM = 3;

/** @param {string} id */
const element = (id) => document.getElementById(id);

/** Reads ranges of a file. From a host that ignores `Range`, it keeps the whole file instead. */
class ArchiveSource {
  /** @type {Blob | undefined} */
  whole;

  /** @param {string} name */
  constructor(name) {
    this.name = name;
    this.ranges = new pmtiles.FetchSource(name);
    this.ready = this.probe();
  }

  async probe() {
    const response = await fetch(this.name, { headers: { Range: "bytes=0-0" }, cache: "no-store" });
    if (!response.ok) throw new Error(`${this.name} gave HTTP ${response.status}`);
    const body = await response.blob();
    if (response.status !== 206) this.whole = body;
  }

  getKey() {
    return this.name;
  }

  /** @param {number} offset @param {number} length @param {unknown[]} rest */
  async getBytes(offset, length, ...rest) {
    await this.ready;
    if (!this.whole) return this.ranges.getBytes(offset, length, ...rest);
    return { data: await this.whole.slice(offset, offset + length).arrayBuffer() };
  }
}

/** Rows of the Mercator square, from -0.5 to 0.5. @param {number} latitude */
const mercatorY = (latitude) => Math.asinh(Math.tan((latitude * Math.PI) / 180)) / (2 * Math.PI);

/** A part of the world fills the window. The whole world opens as a globe, or where its recipe says. */
function openingView(header, recipe) {
  const span = mercatorY(header.maxLat) - mercatorY(header.minLat);
  const fitting = Math.log2(Math.min(innerWidth, innerHeight) / 512 / span);
  if (span < 0.99) return { center: [header.centerLon, header.centerLat], zoom: fitting + 0.5, pitch: 60 };
  const [longitude = 0, latitude = 0, zoom = Infinity] = recipe.center ?? [];
  const center = [longitude, latitude];
  if (recipe.geometry === "sphere") return { center, zoom: fitting + 1.3, pitch: 0 };
  return { center, zoom: Math.min(zoom, Math.max(header.maxZoom - 2, fitting + 1)), pitch: 55 };
}

function makeStyle(metadata) {
  const { tileSize } = metadata;
  return {
    version: 8,
    projection: { type: metadata.recipe.geometry === "sphere" ? "globe" : "mercator" },
    sources: {
      picture: { type: "raster", url: "pmtiles://picture.pmtiles", tileSize },
      heights: { type: "raster-dem", url: "pmtiles://heights.pmtiles", tileSize, encoding: "terrarium" },
    },
    sky: {
      "sky-color": "#6fa8e6",
      "horizon-color": "#e4eef7",
      "fog-color": "#d3e0ec",
      "atmosphere-blend": ["interpolate", ["linear"], ["zoom"], 0, 0.5, 6, 0],
    },
    layers: [
      { id: "background", type: "background", paint: { "background-color": "#27435e" } },
      { id: "picture", type: "raster", source: "picture" },
    ],
  };
}

// MapLibre raises heights by 1 / cos(latitude), as a sphere needs. A flat world undoes that.
function followExaggeration(map, isSphere) {
  const slider = element("exaggeration");
  function update() {
    const scale = isSphere ? 1 : Math.cos((map.getCenter().lat * Math.PI) / 180);
    const exaggeration = slider.valueAsNumber * scale;
    const change = exaggeration / (map.getTerrain()?.exaggeration ?? Infinity);
    if (Math.abs(change - 1) > 0.03) map.setTerrain({ source: "heights", exaggeration });
    element("factor").textContent = `× ${slider.value}`;
  }
  slider.addEventListener("input", update);
  map.on("moveend", update);
  element("heights").hidden = false;
  update();
}

async function show() {
  const protocol = new pmtiles.Protocol();
  const [picture, heights] = ["picture.pmtiles", "heights.pmtiles"].map(
    (name) => new pmtiles.PMTiles(new ArchiveSource(name)),
  );
  protocol.add(picture);
  protocol.add(heights);
  const [header, metadata] = await Promise.all([picture.getHeader(), picture.getMetadata(), heights.getHeader()]);
  document.title = element("title").textContent = metadata.name;
  element("description").textContent = metadata.description;

  maplibregl.setWorkerUrl(new URL("maplibre-gl-worker.js", import.meta.url).href);
  maplibregl.addProtocol("pmtiles", protocol.tile);
  const map = new maplibregl.Map({
    container: "map",
    style: makeStyle(metadata),
    ...openingView(header, metadata.recipe),
    maxZoom: Math.min(header.maxZoom + OVERZOOM, 24),
    maxPitch: 80,
    hash: true,
    attributionControl: false,
  });
  map.addControl(new maplibregl.NavigationControl({ visualizePitch: true }));
  map.on("error", (event) => (element("status").textContent = event.error.message));
  // For the browser's console, and for scripts that users add.
  globalThis.map = map;

  await map.once("style.load");
  element("status").textContent = "";
  element("exaggeration").value = String(Math.round(2 ** (Math.max(TRUE_HEIGHT_ZOOM - header.maxZoom, 0) / 2)));
  followExaggeration(map, metadata.recipe.geometry === "sphere");
}

show().catch((error) => (element("status").textContent = `The world cannot be shown: ${error.message}`));
