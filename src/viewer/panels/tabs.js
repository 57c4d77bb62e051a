// The tabs that choose a panel, and the button that folds it away.
import { byId } from "../dom.js";

const PANELS = ["explore", "draw", "recipe", "download", "use"];

/** @param {import("../state.js").Store} store */
export function setUpTabs(store) {
  // On a phone the map comes first.
  const initial = matchMedia("(width <= 720px)").matches ? "none" : PANELS[0];
  let lastOpen = PANELS[0];

  PANELS.forEach((panel, i) => {
    const tab = byId(`tab-${panel}`);
    tab.addEventListener("click", () => store.update({ panel }));
    tab.addEventListener("keydown", (event) => {
      const target = { ArrowLeft: i - 1, ArrowRight: i + 1, Home: 0, End: -1 }[event.key];
      if (target === undefined) return;
      event.preventDefault();
      const next = byId(`tab-${PANELS.at(target % PANELS.length)}`);
      next.focus();
      next.click();
    });
  });
  byId("fold").addEventListener("click", () =>
    store.update({ panel: document.body.dataset.panel === "none" ? lastOpen : "none" }),
  );

  store.watch(["panel"], ({ panel }) => {
    const open = PANELS.includes(panel) || panel === "none" ? panel : initial;
    if (open !== "none") lastOpen = open;
    document.body.dataset.panel = open;
    byId("fold").ariaExpanded = String(open !== "none");
    for (const name of PANELS) {
      byId(name).hidden = name !== open;
      byId(`tab-${name}`).ariaSelected = String(name === open);
      byId(`tab-${name}`).tabIndex = name === lastOpen ? 0 : -1;
    }
  });
}
