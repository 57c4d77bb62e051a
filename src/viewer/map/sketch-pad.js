// Draws and edits a sketch's shapes on the map, with Terra Draw. The pad keeps no drawing of its
// own: it tells of each stroke or edit, and is then shown the shapes that the recipe has.
import { clamp, wrapLongitude } from "../mercator.js";
import { TerraDrawMapLibreGLAdapter } from "../terra-draw-adapter.mjs";
import { TerraDraw, TerraDrawFreehandLineStringMode, TerraDrawFreehandMode, TerraDrawSelectMode } from "../terra-draw.mjs";

/** @typedef {import("../sketch.js").Shape} Shape */
/** @typedef {import("../sketch.js").Kind} Kind */

/**
 * @typedef {object} PadEvents
 * @property {(kind: Kind, points: number[][]) => void} drawn
 * @property {(index: number, points: number[][]) => void} edited
 * @property {(index: number | undefined) => void} selected
 */

/** @type {Record<Kind, `#${string}`>} */
const COLOURS = { coast: "#ffffff", lake: "#7fd4ff", upland: "#ffd166", range: "#ff8a5c" };
const SELECTED = "#6fd3b0";
// Between a stroke's points. The world adds the detail, and few points keep a link short.
const POINT_PIXELS = 14;
// How near to a shape or a point a finger must come.
const REACH_PIXELS = 20;
const MAX_SKETCH_LATITUDE = 85;
// Terra Draw refuses more.
const DECIMALS = 9;

function createModes() {
  const stroke = /** @type {const} */ ({ minDistance: POINT_PIXELS, drawInteraction: "click-drag", preventPointsNearClose: false });
  const rings = /** @type {const} */ (["coast", "lake", "upland"]).map((modeName) => {
    const styles = { fillOpacity: 0, outlineColor: COLOURS[modeName], outlineWidth: 1.5, outlineOpacity: 0.8, closingPointColor: COLOURS[modeName] };
    return new TerraDrawFreehandMode({ ...stroke, modeName, styles });
  });
  const styles = { lineStringColor: COLOURS.range, lineStringWidth: 2.5, closingPointColor: COLOURS.range };
  const editable = { feature: { draggable: true, selfIntersectable: true, coordinates: { draggable: true, deletable: true } } };
  const select = new TerraDrawSelectMode({
    pointerDistance: REACH_PIXELS,
    flags: Object.fromEntries(Object.keys(COLOURS).map((kind) => [kind, editable])),
    keyEvents: { deselect: "Escape", delete: null, rotate: null, scale: null },
    styles: {
      selectedPolygonColor: SELECTED,
      selectedPolygonFillOpacity: 0.12,
      selectedPolygonOutlineColor: SELECTED,
      selectedLineStringColor: SELECTED,
      selectionPointColor: SELECTED,
      selectionPointWidth: 4,
      selectionPointOutlineWidth: 1,
    },
  });
  return [...rings, new TerraDrawFreehandLineStringMode({ ...stroke, modeName: "range", styles }), select];
}

/**
 * @param {Shape} shape
 * @returns {GeoJSON.Polygon | GeoJSON.LineString}
 */
function geometryOf({ kind, points }) {
  const coordinates = points.map(([lon, lat]) => [wrapLongitude(lon), lat].map((degrees) => +degrees.toFixed(DECIMALS)));
  return kind === "range" ? { type: "LineString", coordinates } : { type: "Polygon", coordinates: [[...coordinates, coordinates[0]]] };
}

/**
 * A geometry's points without repeats, and with longitudes that run on across the antimeridian.
 * @param {GeoJSON.Geometry} geometry
 */
function pointsOf(geometry) {
  const all = geometry.type === "Polygon" ? geometry.coordinates[0].slice(0, -1) : /** @type {GeoJSON.LineString} */ (geometry).coordinates;
  let last = all[0][0];
  return all
    .filter((point, i) => String(point) !== String(all[i - 1]))
    .map(([lon, lat]) => [(last += wrapLongitude(lon - last)), clamp(lat, -MAX_SKETCH_LATITUDE, MAX_SKETCH_LATITUDE)]);
}

export class SketchPad {
  #draw;
  /** @type {(string | number)[]} Terra Draw's id for each shape */
  #ids = [];
  /** Whether what Terra Draw tells of is the pad's own doing, and not the user's. */
  #replacing = false;

  /**
   * @param {import("../maplibre-gl.mjs").Map} map with its style loaded
   * @param {PadEvents} events
   */
  constructor(map, events) {
    const adapter = new TerraDrawMapLibreGLAdapter({ map, coordinatePrecision: DECIMALS });
    const draw = (this.#draw = new TerraDraw({ adapter, modes: createModes() }));
    draw.on("finish", (id) => {
      const feature = draw.getSnapshotFeature(id);
      if (!feature || this.#replacing) return;
      const [index, points] = [this.#ids.indexOf(id), pointsOf(feature.geometry)];
      // Terra Draw has not yet finished with the feature.
      queueMicrotask(() => (index < 0 ? events.drawn(/** @type {Kind} */ (feature.properties.mode), points) : events.edited(index, points)));
    });
    draw.on("select", (id) => this.#replacing || events.selected(this.#ids.indexOf(id)));
    draw.on("deselect", () => this.#replacing || events.selected(undefined));
  }

  /**
   * @param {Shape[]} shapes
   * @param {string} tool a kind of shape to draw, "select", or "" to leave the map alone
   * @param {number | undefined} selected
   */
  show(shapes, tool, selected) {
    const draw = this.#draw;
    this.#replacing = true;
    if (!draw.enabled) draw.start();
    draw.setMode("static");
    draw.clear();
    this.#ids = shapes.map(() => draw.getFeatureId());
    draw.addFeatures(shapes.map((shape, i) => ({ type: "Feature", id: this.#ids[i], properties: { mode: shape.kind }, geometry: geometryOf(shape) })));
    if (tool) draw.setMode(tool);
    if (tool === "select" && selected !== undefined) draw.selectFeature(this.#ids[selected]);
    this.#replacing = false;
  }

  hide() {
    if (this.#draw.enabled) this.#draw.stop();
  }
}
