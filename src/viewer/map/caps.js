// Even polar caps on the globe. Tiles end at 85.05 degrees, and MapLibre stretches their last row
// to the pole, which makes wedges. Bands that fade in towards that row give it one colour, the
// row's own mean, and so the whole cap.
import { MAX_LATITUDE } from "../mercator.js";

const FADE_START_LATITUDE = 83.6;
// Far enough from the edge that a filtered texture has the full colour there.
const FADE_END_LATITUDE = 84.8;
const BANDS = 16;

/**
 * The colour of an image's first row and that of its last.
 * @param {ImageBitmap | HTMLImageElement} image
 */
function edgeColours(image) {
  const { width, height } = image;
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(width, height).getContext("2d"));
  context.drawImage(image, 0, 0);
  return [0, height - 1].map((row) => {
    const sums = [0, 0, 0, 0];
    context.getImageData(0, row, width, 1).data.forEach((value, i) => (sums[i % 4] += value));
    return `rgb(${sums.slice(0, 3).map((sum) => Math.round(sum / width))})`;
  });
}

/**
 * Every band runs to the edge, so no seams show between them. Their opacities are those that add
 * up to an even fade.
 * @param {ImageBitmap | HTMLImageElement} image the whole world, as the map shows it
 * @returns {GeoJSON.FeatureCollection}
 */
export function capsOf(image) {
  const features = edgeColours(image).flatMap((colour, pole) =>
    Array.from({ length: BANDS }, (_, band) => {
      const start = FADE_START_LATITUDE + ((FADE_END_LATITUDE - FADE_START_LATITUDE) * band) / (BANDS - 1);
      const [near, far] = [start, MAX_LATITUDE + 1].map((lat) => (pole ? -lat : lat));
      const ring = [[-180, near], [180, near], [180, far], [-180, far], [-180, near]];
      return /** @type {GeoJSON.Feature} */ ({
        type: "Feature",
        properties: { colour, opacity: 1 / (BANDS - band) },
        geometry: { type: "Polygon", coordinates: [ring] },
      });
    }),
  );
  return { type: "FeatureCollection", features };
}

/** @type {import("../maplibre-gl.mjs").LayerSpecification} */
export const CAPS_LAYER = {
  id: "caps",
  type: "fill",
  source: "caps",
  paint: { "fill-color": ["get", "colour"], "fill-opacity": ["get", "opacity"], "fill-antialias": false },
};
