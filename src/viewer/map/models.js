// Simple models for a world's items, each turned from a profile as on a lathe. Sizes are metres at
// scale 1, with the ground at height 0. Every model reaches below it, so that none floats on a slope.

/** @typedef {[radius: number, height: number]} Ring */
/** @typedef {{sides: number, colour: number[], rings: Ring[], roughness?: number}} Part */

const BARK = [0.33, 0.25, 0.18];

/**
 * @param {number} radius
 * @param {number} height
 * @returns {Part}
 */
const trunk = (radius, height) => ({ sides: 4, colour: BARK, rings: [[radius, -3], [0.6 * radius, height]] });

/** @type {Record<string, Part[]>} */
const MODELS = {
  tree: [
    trunk(0.55, 6),
    { sides: 6, colour: [0.29, 0.47, 0.2], roughness: 0.22, rings: [[0, 3.5], [4.6, 6.5], [4.2, 11.5], [0, 15]] },
  ],
  conifer: [
    trunk(0.45, 4),
    { sides: 6, colour: [0.17, 0.35, 0.22], roughness: 0.1, rings: [[0, 3.5], [3.9, 3], [1.6, 11], [2.6, 10.3], [0, 20]] },
  ],
  palm: [
    trunk(0.35, 11.5),
    { sides: 10, colour: [0.33, 0.53, 0.2], roughness: 0.5, rings: [[0, 11], [3.8, 9.4], [2, 11.7], [0, 12]] },
  ],
  shrub: [{ sides: 5, colour: [0.42, 0.47, 0.26], roughness: 0.3, rings: [[0.6, -0.5], [1.2, 0.7], [0, 1.5]] }],
  cactus: [{ sides: 5, colour: [0.36, 0.5, 0.32], rings: [[0.3, -1], [0.36, 2.6], [0, 3]] }],
  rock: [{ sides: 5, colour: [0.56, 0.54, 0.51], roughness: 0.35, rings: [[0.45, -0.6], [0.55, 0.2], [0.3, 0.6], [0, 0.7]] }],
};

/**
 * For any kind that a recipe invents.
 * @type {Part[]}
 */
const MARKER = [{ sides: 4, colour: [0.78, 0.32, 0.2], rings: [[1, -1], [1, 3], [0, 4.5]] }];

/** Position, normal and colour. */
export const FLOATS_PER_VERTEX = 9;

/**
 * A number from -1 to 1 that is always the same for one corner.
 * @param {number} ring
 * @param {number} side
 */
const wobble = (ring, side) => Math.sin(ring * 12.9898 + side * 78.233);

/**
 * @param {number[][]} corners anticlockwise, as seen from outside
 * @returns {number[] | undefined} nothing for a triangle without area
 */
function normalOf([a, b, c]) {
  const [u, v] = [b, c].map((corner) => corner.map((value, axis) => value - a[axis]));
  const normal = [0, 1, 2].map((axis) => u[(axis + 1) % 3] * v[(axis + 2) % 3] - u[(axis + 2) % 3] * v[(axis + 1) % 3]);
  const length = Math.hypot(...normal);
  return length > 1e-9 ? normal.map((value) => value / length) : undefined;
}

/** @param {Part} part */
function turn({ sides, colour, rings, roughness = 0 }) {
  const corner = (/** @type {number} */ ring, /** @type {number} */ side) => {
    const radius = rings[ring][0] * (1 + roughness * wobble(ring, side % sides));
    const angle = (2 * Math.PI * side) / sides;
    return [radius * Math.cos(angle), radius * Math.sin(angle), rings[ring][1]];
  };
  const vertices = [];
  for (let ring = 0; ring + 1 < rings.length; ring++) {
    for (let side = 0; side < sides; side++) {
      const [a, b, c, d] = [corner(ring, side), corner(ring, side + 1), corner(ring + 1, side + 1), corner(ring + 1, side)];
      for (const triangle of [[a, b, c], [a, c, d]]) {
        const normal = normalOf(triangle);
        if (normal) vertices.push(...triangle.flatMap((position) => [...position, ...normal, ...colour]));
      }
    }
  }
  return vertices;
}

/**
 * The triangles of a kind of item, with x east, y north and z up.
 * @param {string} kind
 */
export function modelOf(kind) {
  return new Float32Array((Object.hasOwn(MODELS, kind) ? MODELS[kind] : MARKER).flatMap(turn));
}
