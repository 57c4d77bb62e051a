// The scale in the middle of the map, in the world's own metres: those that its downloads have.
import { byId } from "../dom.js";
import { worldMetres, worldPixels } from "../mercator.js";
import { formatLength, roundNumberUnder } from "../units.js";

const MAX_PIXELS = 150;

export class ScaleBar {
  /** @type {import("../api.js").World | undefined} */
  #world;
  /** @type {import("../state.js").Camera | undefined} */
  #camera;

  /** @param {import("../api.js").World} world */
  show(world) {
    this.#world = world;
    if (this.#camera) this.follow(this.#camera);
  }

  /** @param {import("../state.js").Camera} camera */
  follow(camera) {
    this.#camera = camera;
    if (!this.#world) return;
    const metresPerPixel = worldMetres(this.#world, camera.lat) / worldPixels(camera.zoom);
    const metres = roundNumberUnder(MAX_PIXELS * metresPerPixel);
    const bar = byId("scale");
    bar.hidden = false;
    bar.style.width = `${metres / metresPerPixel}px`;
    bar.textContent = formatLength(metres);
  }
}
