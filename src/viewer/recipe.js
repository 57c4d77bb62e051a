// Changes to a world's recipe. They are made on its text, which keeps large seeds exact, and travel
// in the state as base64url.
import { fetchWorld } from "./api.js";
import { messageOf } from "./dom.js";
import { minify, prettyAt } from "./json-text.js";

// The daemon's 16,384 bytes of URL, less room for a tile's path and parameters.
const MAX_ENCODED_LENGTH = 15_000;

/** @param {string} text */
function toBase64Url(text) {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte));
  return btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * The recipe as the state holds it. Throws if it is too long.
 * @param {string} text
 */
export function encodeRecipe(text) {
  const encoded = toBase64Url(minify(text));
  if (encoded.length > MAX_ENCODED_LENGTH) {
    throw new Error("This recipe is too long for a URL. Save it, and serve it with --worlds.");
  }
  return encoded;
}

/**
 * The same, but it throws whatever the daemon finds wrong.
 * @param {string} text
 * @param {AbortSignal} signal
 */
export async function checkRecipe(text, signal) {
  const compact = encodeRecipe(text);
  try {
    JSON.parse(text);
    await fetchWorld({ name: `~${compact}`, seed: "" }, signal);
  } catch (error) {
    // For the right line and column, the daemon must see the text as it was typed.
    const typed = toBase64Url(text);
    const isSyntax = error instanceof SyntaxError || /line \d+, column/.test(messageOf(error));
    if (isSyntax && text && typed.length <= MAX_ENCODED_LENGTH) {
      await fetchWorld({ name: `~${typed}`, seed: "" }, signal);
    }
    throw error;
  }
  return compact;
}

/**
 * The text of the newest recipe: the state's, which may still be loading, or else the world's.
 * @param {import("./state.js").State} state
 * @param {import("./api.js").World} world
 */
export function currentRecipe({ recipe }, world) {
  try {
    const bytes = atob(recipe.replaceAll("-", "+").replaceAll("_", "/"));
    const text = new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
    JSON.parse(text);
    return text;
  } catch {
    return prettyAt(world.document, "$.recipe");
  }
}

/**
 * The first node of a type under a recipe's height, and its path.
 * @param {string} recipe
 * @param {string} type
 * @returns {{path: string, node: Record<string, any>} | undefined}
 */
export function findNode(recipe, type) {
  const queue = [{ path: "$.height", node: JSON.parse(recipe)?.height }];
  for (const { path, node } of queue) {
    if (typeof node !== "object" || node === null) continue;
    if (node.type === type) return { path, node };
    for (const [key, child] of Object.entries(node)) {
      queue.push({ path: Array.isArray(node) ? `${path}[${key}]` : `${path}.${key}`, node: child });
    }
  }
  return undefined;
}
