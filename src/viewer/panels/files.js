// Recipes as files: saved, opened again, or traced by the daemon from a picture of a map.
import { fileStem, request } from "../api.js";
import { saveFile } from "../dom.js";
import { withValue } from "../json-text.js";
import { checkRecipe } from "../recipe.js";

// A recipe that fits in a URL is far smaller, however it is laid out.
const MAX_RECIPE_BYTES = 1e6;

/**
 * A seed that was chosen in the page goes into the file, which then gives the same world.
 * @param {import("../api.js").World} world
 * @param {string} text
 */
export function saveRecipe(world, text) {
  saveFile(new Blob([seeded(world, text).trimEnd(), "\n"], { type: "application/json" }), `${fileStem(world)}.json`);
}

/**
 * @param {import("../api.js").World} world
 * @param {string} text
 */
function seeded({ source, summary }, text) {
  try {
    JSON.parse(text);
    return source.seed ? withValue(text, "$.seed", summary.seed) : text;
  } catch {
    // Work in progress is saved as it is.
    return text;
  }
}

/**
 * The rules by which `planet` places trees and rocks. They follow the climate, so they suit any drawing.
 * @param {AbortSignal} [signal]
 * @returns {Promise<unknown>}
 */
export async function fetchPlanetItems(signal) {
  return (await (await request("worlds/planet", signal)).json()).recipe.items;
}

/**
 * Windows saves UTF-8, or UTF-16 with a byte-order mark.
 * @param {File} file
 */
async function readText(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[String(bytes.subarray(0, 2))] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error("This file is not Unicode text. Save it as UTF-8.");
  }
}

/**
 * Throws the daemon's reason if the file gives no world.
 * @param {File} file
 * @param {AbortSignal} signal
 * @returns {Promise<{text: string, warning: string}>}
 */
export async function recipeFromFile(file, signal) {
  if (!/\.json$/i.test(file.name)) {
    const response = await request("import", signal, file);
    const traced = { format: 1, title: "Drawing", ...(await response.json()), items: await fetchPlanetItems(signal) };
    return { text: JSON.stringify(traced), warning: response.headers.get("X-Warning") ?? "" };
  }
  if (file.size > MAX_RECIPE_BYTES) throw new Error("This file is too large to be a recipe for a URL.");
  const text = await readText(file);
  await checkRecipe(text, signal);
  return { text, warning: "" };
}

/**
 * Takes a file that is dropped anywhere on the page.
 * @param {(file: File) => void} dropped
 */
export function onFileDrop(dropped) {
  const highlight = (/** @type {boolean} */ on) => document.body.classList.toggle("dropping", on);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || highlight(false));
  addEventListener("drop", (event) => {
    highlight(false);
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    dropped(file);
  });
}
