// The sliders that shape a planet. Each stands for one key of the recipe, which it edits.
import { byId, messageOf, notify } from "../dom.js";
import { withValue } from "../json-text.js";
import { currentRecipe, encodeRecipe, findNode } from "../recipe.js";

/**
 * @typedef {object} Slider
 * @property {string} key also the id of its input, whose default value is the key's
 * @property {string} needs the type of node without which the key does nothing
 * @property {boolean} ofClimate whether it is in the recipe's `climate`, and not in that node
 * @property {(value: number) => string} describe
 */

const SIGNED = new Intl.NumberFormat("en", { signDisplay: "exceptZero" });
const asFactor = (/** @type {number} */ value) => `${value.toFixed(2)}×`;

/** @type {Slider[]} */
const SLIDERS = [
  { key: "land", needs: "tectonics", ofClimate: false, describe: (share) => `${Math.round(100 * share)}%` },
  { key: "mountains", needs: "tectonics", ofClimate: false, describe: asFactor },
  { key: "warmth", needs: "landscape", ofClimate: true, describe: (degrees) => `${SIGNED.format(degrees)} °C` },
  { key: "wetness", needs: "landscape", ofClimate: true, describe: asFactor },
];

export class Sliders {
  #store;
  #allowed;
  /** @type {import("../api.js").World | undefined} */
  #world;

  /**
   * @param {import("../state.js").Store} store
   * @param {boolean} allowed whether the daemon takes inline recipes
   */
  constructor(store, allowed) {
    this.#store = store;
    this.#allowed = allowed;
    for (const slider of SLIDERS) {
      const input = byId(slider.key, HTMLInputElement);
      input.addEventListener("input", () => (byId(`${slider.key}-value`).textContent = slider.describe(input.valueAsNumber)));
      // A new planet takes a second to prepare, so it waits until the slider is let go.
      input.addEventListener("change", () => this.#set(slider, input.valueAsNumber));
    }
  }

  /** @param {import("../api.js").World} world */
  show(world) {
    this.#world = world;
    const recipe = currentRecipe(this.#store.state, world);
    const usable = SLIDERS.filter(({ key, needs, ofClimate, describe }) => {
      const input = byId(key, HTMLInputElement);
      const found = findNode(recipe, needs);
      const value = (ofClimate ? JSON.parse(recipe).climate : found?.node)?.[key] ?? Number(input.defaultValue);
      // One that is being dragged stays under the pointer.
      if (!input.matches(":active")) {
        input.valueAsNumber = value;
        byId(`${key}-value`).textContent = describe(value);
      }
      input.closest(".field")?.toggleAttribute("hidden", !found);
      return found;
    });
    byId("sliders").hidden = !this.#allowed || usable.length === 0;
  }

  /**
   * @param {Slider} slider
   * @param {number} value
   */
  #set({ key, needs, ofClimate }, value) {
    if (!this.#world) return;
    const recipe = currentRecipe(this.#store.state, this.#world);
    const path = ofClimate ? "$.climate" : findNode(recipe, needs)?.path;
    try {
      if (path) this.#store.update({ recipe: encodeRecipe(withValue(recipe, `${path}.${key}`, value)) });
    } catch (error) {
      notify(messageOf(error));
    }
  }
}
