// The yellow frame round what will be downloaded. A square one has a grip in the middle that moves
// it and one at each corner that sizes it, by pointer or by arrow keys.
import { byId, element } from "../dom.js";
import { toPlace, toPoint } from "../mercator.js";

/** @typedef {import("../mercator.js").Point} Point */
/** @typedef {import("../mercator.js").Region} Region */

// On a smaller frame the corners' grips would cover the middle one.
const MIN_PIXELS_FOR_CORNERS = 36;
// An arrow key moves a grip by this share of the frame's side.
const KEY_STEP = 1 / 16;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// East and south of the middle, in half sides.
const GRIPS = [[0, 0], [-1, -1], [1, -1], [1, 1], [-1, 1]];

export class Frame {
  #map;
  #changed;
  /** @type {Region | null} */
  #square = null;
  #grips = GRIPS.map((offset, i) => this.#createGrip(offset, i === 0));

  /**
   * @param {import("./map-view.js").MapView} map
   * @param {(middle: Point, side: number) => void} changed in fractions of the world
   */
  constructor(map, changed) {
    this.#map = map;
    this.#changed = changed;
    byId("grips").append(...this.#grips);
  }

  /**
   * @param {Region | null} region
   * @param {boolean} [draggable]
   */
  show(region, draggable = false) {
    this.#map.outline(region);
    this.#square = draggable ? region : null;
    this.follow();
  }

  /** Keeps the grips on the frame as the map moves. */
  follow() {
    const pixels = GRIPS.map((offset) => this.#square && this.#map.project(toPlace(this.#pointAt(offset))));
    const [middle] = pixels;
    this.#grips.forEach((grip, i) => {
      const pixel = pixels[i];
      const crowded = i > 0 && pixel && middle && Math.hypot(pixel.x - middle.x, pixel.y - middle.y) < MIN_PIXELS_FOR_CORNERS;
      grip.hidden = !pixel || Boolean(crowded && !grip.matches(":active, :focus"));
      if (pixel) grip.style.translate = `${pixel.x}px ${pixel.y}px`;
    });
  }

  get #side() {
    return this.#square ? this.#square.east - this.#square.west : 0;
  }

  /** @param {number[]} offset */
  #pointAt([east, south]) {
    const { west = 0, north = 0 } = this.#square ?? {};
    return { x: west + ((east + 1) * this.#side) / 2, y: north + ((south + 1) * this.#side) / 2 };
  }

  /**
   * @param {number[]} offset
   * @param {boolean} isMiddle
   */
  #createGrip(offset, isMiddle) {
    const ariaLabel = isMiddle ? "Move the frame" : "Resize the frame";
    const grip = element("button", { className: isMiddle ? "middle" : "corner", ariaLabel, title: ariaLabel, hidden: true });
    const dragTo = (/** @type {Point} */ point) => {
      if (isMiddle) return this.#changed(point, this.#side);
      const middle = this.#pointAt([0, 0]);
      const across = point.x - middle.x;
      this.#changed(middle, Math.abs(across - Math.round(across)) + Math.abs(point.y - middle.y));
    };
    grip.addEventListener("pointerdown", ({ pointerId }) => grip.setPointerCapture(pointerId));
    grip.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      if (!grip.hasPointerCapture(pointerId)) return;
      const { left, top } = byId("map").getBoundingClientRect();
      const place = this.#map.unproject({ x: clientX - left, y: clientY - top });
      if (place) dragTo(toPoint(place));
    });
    grip.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(ARROWS, event.key)) return;
      event.preventDefault();
      dragTo(this.#pointAt(offset.map((half, axis) => half + 2 * KEY_STEP * ARROWS[event.key][axis])));
    });
    return grip;
  }
}
