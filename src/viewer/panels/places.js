// Places to fly to: the best examples of each landform, from /find.
import { pathTo, request } from "../api.js";
import { byId, element, messageOf, showStatus } from "../dom.js";
import { LANDFORMS } from "../landforms.js";
import { formatPlace } from "../units.js";

const COUNT = 4;

export class Places {
  #pilot;
  /** @type {import("../api.js").Source | undefined} */
  #source;
  #finding = new AbortController();

  /** @param {import("../map/pilot.js").Pilot} pilot */
  constructor(pilot) {
    this.#pilot = pilot;
    for (const [landform, title] of Object.entries(LANDFORMS)) {
      const input = element("input", { type: "radio", name: "landform", value: landform, onchange: () => this.#find(landform) });
      byId("landforms").append(element("label", {}, input, title));
    }
  }

  /** @param {import("../api.js").World} world */
  show({ source, summary }) {
    if (source.name === this.#source?.name && source.seed === this.#source.seed) return;
    this.#source = source;
    this.#clear();
    for (const input of byId("landforms").querySelectorAll("input")) input.checked = false;
    byId("places").hidden = !summary.channels.includes("landform");
  }

  #clear() {
    this.#finding.abort();
    byId("place-list").replaceChildren();
    showStatus(byId("places-status"), "");
  }

  /**
   * Lists a landform's places, and flies to the best.
   * @param {string} landform
   */
  async #find(landform) {
    if (!this.#source) return;
    this.#clear();
    const { signal } = (this.#finding = new AbortController());
    const status = byId("places-status");
    showStatus(status, "Looking…");
    try {
      /** @type {GeoJSON.FeatureCollection<GeoJSON.Point, {zoom: number}>} */
      const { features } = await (await request(pathTo("find/{world}", this.#source, { landform, count: COUNT }), signal)).json();
      showStatus(status, features.length ? "" : "This seed has none. Try Shuffle.");
      const buttons = features.map(({ geometry: { coordinates: [lon, lat] }, properties: { zoom } }) => {
        const button = element("button", {}, formatPlace({ lon, lat }, 1));
        button.addEventListener("click", () => {
          for (const other of buttons) other.ariaPressed = String(other === button);
          this.#pilot.visit({ lon, lat }, zoom);
        });
        return button;
      });
      byId("place-list").replaceChildren(...buttons);
      buttons[0]?.click();
    } catch (error) {
      if (!signal.aborted) showStatus(status, messageOf(error), true);
    }
  }
}
