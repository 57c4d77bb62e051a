// Ties form controls to keys of the state. Panels do this before the page waits for anything, so
// that a choice made while the world loads is kept.
import { byId, inputsIn } from "./dom.js";

/** @typedef {import("./state.js").Store} Store */
/** @typedef {import("./state.js").State} State */
/** @typedef {{[Key in keyof State]: State[Key] extends string ? Key : never}[keyof State]} TextKey */

/**
 * The menu whose id is the key. For a value that it lacks, it shows its default.
 * @param {Store} store
 * @param {TextKey} key
 */
export function bindSelect(store, key) {
  const select = byId(key, HTMLSelectElement);
  select.addEventListener("change", () => store.update({ [key]: select.value }));
  store.watch([key], (state) => {
    const options = [...select.options];
    const chosen = options.find(({ value }) => value === state[key]) ?? options.find((option) => option.defaultSelected);
    select.selectedIndex = chosen?.index ?? 0;
  });
}

/**
 * @param {Store} store
 * @param {TextKey} key
 * @param {string} id of the element that holds the radio buttons
 */
export function bindRadios(store, key, id) {
  const adopt = () => inputsIn(id).forEach((input) => input.checked && store.update({ [key]: input.value }));
  // One may have been pressed before any script ran.
  adopt();
  byId(id).addEventListener("change", adopt);
  store.watch([key], (state) => inputsIn(id).forEach((input) => (input.checked = input.value === state[key])));
}
