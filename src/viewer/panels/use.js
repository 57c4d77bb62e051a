// The panel with snippets to copy.
import { byId, copyOnClick, element, inputsIn } from "../dom.js";
import { CLIENT_LABELS, snippet } from "./snippets.js";
import { roundCamera } from "../state.js";

export class UsePanel {
  #store;
  /** @type {import("../api.js").World | undefined} */
  #world;

  /** @param {import("../state.js").Store} store */
  constructor(store) {
    this.#store = store;
    for (const { name, label } of CLIENT_LABELS) {
      const onchange = () => store.update({ client: name });
      const input = element("input", { type: "radio", name: "client", value: name, onchange });
      byId("clients").append(element("label", {}, input, label));
    }
    copyOnClick(byId("snippet-copy"), () => byId("snippet").textContent ?? "");
    copyOnClick(byId("link-copy"), () => store.link);
    store.watch(["client", "at"], () => this.#render());
  }

  /** @param {import("../api.js").World} world */
  show(world) {
    this.#world = world;
    this.#render();
  }

  #render() {
    const { client, at } = this.#store.state;
    const inputs = inputsIn("clients");
    const chosen = inputs.find(({ value }) => value === client) ?? inputs[0];
    chosen.checked = true;
    if (this.#world && at) byId("snippet").textContent = snippet(chosen.value, this.#world, roundCamera(at));
  }
}
