// Code that shows a world in each kind of client. docs/clients has the same, and tests run it.
import { pathTo } from "../api.js";
import { tileAt } from "../mercator.js";

/**
 * @typedef {object} Subject
 * @property {(route: string, parameters?: Record<string, string>) => string} url
 * @property {import("../state.js").Camera} camera
 */

/**
 * Clients with 256-pixel tiles count zooms one higher than MapLibre.
 * @param {import("../state.js").Camera} camera
 */
const tileZoom = ({ zoom }) => Math.max(Math.round(zoom) + 1, 0);

const RELIEF = "tiles/{world}/relief/{z}/{x}/{y}.png";
// The most that deck.gl's controller allows by default.
const DECK_MAX_PITCH = 60;

/** @type {Record<string, {label: string, write: (subject: Subject) => string}>} */
const CLIENTS = {
  maplibre: {
    label: "MapLibre",
    write: ({ url, camera }) => `import * as maplibregl from "maplibre-gl";

const map = new maplibregl.Map({
  container: "map",
  style: "${url("styles/{world}.json")}",
  center: [${camera.lon}, ${camera.lat}],
  zoom: ${camera.zoom},
  bearing: ${camera.bearing},
  pitch: ${camera.pitch},
  maxPitch: 80,
});`,
  },
  leaflet: {
    label: "Leaflet",
    write: ({ url, camera }) => `import * as L from "leaflet";

const map = L.map("map").setView([${camera.lat}, ${camera.lon}], ${tileZoom(camera)});
L.tileLayer("${url(RELIEF.replace("{y}", "{y}{r}"))}", {
  maxZoom: 24,
}).addTo(map);`,
  },
  openlayers: {
    label: "OpenLayers",
    write: ({ url, camera }) => `import Map from "ol/Map.js";
import View from "ol/View.js";
import TileLayer from "ol/layer/Tile.js";
import { fromLonLat } from "ol/proj.js";
import XYZ from "ol/source/XYZ.js";

const source = new XYZ({
  url: "${url(RELIEF)}",
  maxZoom: 24,
  crossOrigin: "anonymous",
});
const map = new Map({
  target: "map",
  layers: [new TileLayer({ source })],
  view: new View({ center: fromLonLat([${camera.lon}, ${camera.lat}]), zoom: ${tileZoom(camera)} }),
});`,
  },
  deckgl: {
    label: "deck.gl",
    write: ({ url, camera }) => `import { Deck } from "@deck.gl/core";
import { TerrainLayer } from "@deck.gl/geo-layers";
import { TerrainLoader } from "@loaders.gl/terrain";

const terrain = new TerrainLayer({
  elevationData: "${url("tiles/{world}/terrarium/{z}/{x}/{y}.png")}",
  elevationDecoder: { rScaler: 256, gScaler: 1, bScaler: 1 / 256, offset: -32768 },
  texture: "${url(RELIEF, { size: "512" })}",
  maxZoom: 24,
  material: false,
  loaders: [TerrainLoader],
  loadOptions: { worker: false },
});
const deck = new Deck({
  parent: document.getElementById("map"),
  initialViewState: {
    longitude: ${camera.lon},
    latitude: ${camera.lat},
    zoom: ${camera.zoom},
    bearing: ${camera.bearing},
    pitch: ${Math.min(camera.pitch, DECK_MAX_PITCH)},
  },
  controller: true,
  layers: [terrain],
});`,
  },
  cesium: {
    label: "Cesium",
    write: ({ url, camera }) => `import * as Cesium from "cesium";

const map = new Cesium.CesiumWidget("map", {
  terrainProvider: await Cesium.CesiumTerrainProvider.fromUrl(
    "${url("cesium/{world}/")}",
  ),
  baseLayer: new Cesium.ImageryLayer(
    new Cesium.UrlTemplateImageryProvider({
      url: "${url(RELIEF)}",
      maximumLevel: 24,
    }),
  ),
});
map.camera.setView({
  destination: Cesium.Cartesian3.fromDegrees(${camera.lon}, ${camera.lat}, ${Math.round(9000 + 4e7 / 2 ** camera.zoom)}),
});`,
  },
  qgis: {
    label: "QGIS",
    write: ({ url }) => `Layer > Add Layer > Add WMS/WMTS Layer > New:
${url("wmts/{world}.xml")}

For heights, Add XYZ Layer > New, with the interpretation "Terrarium Terrain RGB":
${url("tiles/{world}/terrarium/{z}/{x}/{y}.png")}`,
  },
  curl: {
    label: "curl",
    write: ({ url, camera }) => {
      const { z, x, y } = tileAt(camera, tileZoom(camera));
      return `# The tile in the middle of the view, as 16-bit heights
curl --fail -o tile.png '${url(`tiles/{world}/height/${z}/${x}/${y}.png`)}'

# The height there
curl --fail '${url("height/{world}", { lon: String(camera.lon), lat: String(camera.lat) })}'

# The whole world at zoom 3
curl --fail --parallel --create-dirs -o '3/#1/#2.png' '${url("tiles/{world}/terrarium/3/[0-7]/[0-7].png")}'`;
    },
  },
};

export const CLIENT_LABELS = Object.entries(CLIENTS).map(([name, { label }]) => ({ name, label }));

/**
 * @param {string} client
 * @param {Pick<import("../api.js").World, "publicRoot" | "source">} world
 * @param {import("../state.js").Camera} camera
 */
export function snippet(client, { publicRoot, source }, camera) {
  return CLIENTS[client].write({ url: (route, parameters) => publicRoot + pathTo(route, source, parameters), camera });
}
