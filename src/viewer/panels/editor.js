// The recipe panel. The daemon judges each edit, and a good one becomes the map's inline world.
import { byId, element, messageOf, showStatus } from "../dom.js";
import { locateError, prettyAt, tokenize } from "../json-text.js";
import { checkRecipe } from "../recipe.js";
import { saveRecipe } from "./files.js";

/** @typedef {import("../api.js").World} World */

const TYPING_PAUSE_MS = 300;
const MAX_SHOWN_LENGTH = 100_000;

/**
 * @param {string} text
 * @param {{start: number, end: number}} [fault]
 */
function colour(text, fault) {
  const coloured = document.createDocumentFragment();
  let done = 0;
  tokenize(text).forEach(({ text: token, start, end }, i, tokens) => {
    const quoted = tokens[i + 1]?.text === ":" ? "key" : "text";
    const kind = token.startsWith('"') ? quoted : "{}[]:,".includes(token) ? "" : "literal";
    const faulty = fault && start >= fault.start && end <= fault.end;
    coloured.append(text.slice(done, start), element("span", { className: faulty ? `${kind} fault` : kind }, token));
    done = end;
  });
  // A <pre> drops its last empty line, which the text area keeps.
  coloured.append(`${text.slice(done)}\n`);
  return coloured;
}

export class Editor {
  #text = byId("editor-text", HTMLTextAreaElement);
  #status = byId("editor-status");
  #store;
  #allowed;
  /** @type {World | undefined} */
  #world;
  /** The name of the world that the text last stood for. */
  #shown = "";
  /** @type {{start: number, end: number} | undefined} */
  #fault;
  #pending = new AbortController();

  /**
   * @param {import("../state.js").Store} store
   * @param {boolean} allowed whether the daemon takes inline recipes
   */
  constructor(store, allowed) {
    this.#store = store;
    this.#allowed = allowed;
    this.#text.addEventListener("input", () => this.#edited());
    this.#text.addEventListener("keydown", (event) => this.#keepIndent(event));
    byId("editor-locate").addEventListener("click", () => this.#goToFault());
    byId("editor-save").addEventListener("click", () => this.#save());
    byId("editor-revert").hidden = !allowed;
    byId("editor-revert").addEventListener("click", () => {
      this.#shown = "";
      if (store.state.recipe) store.update({ recipe: "" });
      else if (this.#world) this.show(this.#world);
    });
  }

  /**
   * Leaves the text alone where the world came from it, or only the seed is new.
   * @param {World} world
   */
  show(world) {
    this.#world = world;
    if (world.source.name === this.#shown) return;
    this.#shown = world.source.name;
    this.#pending.abort();
    const fits = world.document.length <= MAX_SHOWN_LENGTH;
    this.#text.value = fits ? prettyAt(world.document, "$.recipe") : "";
    this.#text.readOnly = !fits || !this.#allowed;
    this.#report(
      !fits
        ? "This recipe is too large to show. You can still save it."
        : this.#allowed
          ? "Edit the recipe, and the map follows. The page's URL carries your changes."
          : "Inline recipes are switched off on this server, so the recipe is read-only.",
    );
  }

  #edited() {
    this.#paint(undefined);
    this.#pending.abort();
    const { signal } = (this.#pending = new AbortController());
    setTimeout(() => signal.aborted || this.#apply(signal), TYPING_PAUSE_MS);
  }

  /** @param {AbortSignal} signal */
  async #apply(signal) {
    try {
      const recipe = await checkRecipe(this.#text.value, signal);
      this.#shown = `~${recipe}`;
      this.#report("The map shows this recipe.");
      this.#store.update({ recipe });
    } catch (error) {
      if (!signal.aborted) this.#report(messageOf(error).replace(/^inline recipe: /, ""), true);
    }
  }

  /** @param {string} message */
  #report(message, failed = false) {
    showStatus(this.#status, message, failed);
    this.#text.ariaInvalid = String(failed);
    this.#paint(failed ? locateError(this.#text.value, message) : undefined);
  }

  /** @param {{start: number, end: number} | undefined} fault */
  #paint(fault) {
    this.#fault = fault;
    byId("editor-locate").hidden = !fault;
    byId("editor-colours").replaceChildren(colour(this.#text.value, fault));
  }

  #goToFault() {
    if (!this.#fault) return;
    this.#text.setSelectionRange(this.#fault.start, this.#fault.end);
    this.#text.focus();
    byId("editor-colours").querySelector(".fault")?.scrollIntoView({ block: "center" });
  }

  /** @param {KeyboardEvent} event */
  #keepIndent(event) {
    if (event.key !== "Enter" || event.isComposing) return;
    const line = this.#text.value.slice(0, this.#text.selectionStart).split("\n").at(-1) ?? "";
    // No other way of inserting text keeps the undo history.
    if (document.execCommand("insertText", false, `\n${line.match(/^\s*/)}`)) event.preventDefault();
  }

  #save() {
    if (this.#world) saveRecipe(this.#world, this.#text.value || prettyAt(this.#world.document, "$.recipe"));
  }
}
