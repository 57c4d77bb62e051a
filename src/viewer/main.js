// Joins the state, the map and the panels.
import { fetchCatalog, fetchHeights, fetchWorld } from "./api.js";
import { byId, messageOf, notify } from "./dom.js";
import { FlatMap } from "./map/flat-map.js";
import { LayerMenu } from "./map/layer-menu.js";
import { createMap } from "./map/map-view.js";
import { Pilot } from "./map/pilot.js";
import { Readout } from "./map/readout.js";
import { ScaleBar } from "./map/scale-bar.js";
import { DownloadPanel } from "./panels/download.js";
import { DrawPanel } from "./panels/draw.js";
import { Editor } from "./panels/editor.js";
import { ExplorePanel } from "./panels/explore.js";
import { Places } from "./panels/places.js";
import { Sliders } from "./panels/sliders.js";
import { setUpTabs } from "./panels/tabs.js";
import { UsePanel } from "./panels/use.js";
import { Store } from "./state.js";

/** @typedef {import("./api.js").World} World */

/**
 * Gives the state a world whenever it has none, so that every link made from it names one.
 * Links that name none were made where `continents` was the default that `planet` is.
 * @param {Store} store
 * @param {string} defaultWorld
 */
function nameWorld(store, defaultWorld) {
  store.watch(["world"], ({ world }) => {
    if (!world) store.update({ world: store.fromLink && defaultWorld === "planet" ? "continents" : defaultWorld });
  });
}

/**
 * Loads each world and layer that the state names. A newer one cancels the last.
 * @param {Store} store
 * @param {import("./map/map-view.js").MapView} map
 * @param {(world: World, reseeded: boolean, signal: AbortSignal) => Promise<void>} show
 */
function followWorld(store, map, show) {
  let loading = new AbortController();
  /**
   * @param {import("./api.js").Source} source
   * @param {boolean} reseeded
   */
  async function load(source, reseeded) {
    loading.abort();
    const { signal } = (loading = new AbortController());
    byId("preparing").textContent = "Shaping the world…";
    try {
      const world = await fetchWorld(source, signal);
      notify(world.warning);
      await show(world, reseeded, signal);
    } catch (error) {
      if (!signal.aborted) fail(error);
    }
    if (!signal.aborted) byId("preparing").textContent = "";
  }
  const keys = /** @type {const} */ (["world", "recipe", "seed", "layer"]);
  store.watch([...keys, "at"], (state, previous) => {
    const { world, recipe, seed, at } = state;
    // A state that has lost its camera needs the world's own.
    if (at && state !== previous && keys.every((key) => state[key] === previous[key])) return;
    // A link that names a place is taken at its word.
    const reseeded = at ? at === previous.at && seed !== previous.seed : seed !== "";
    map.busyUntil(load({ name: recipe ? `~${recipe}` : world, seed }, reseeded));
  });
}

/** @param {unknown} error */
function fail(error) {
  byId("map").ariaBusy = "false";
  notify(messageOf(error));
}

async function start() {
  const store = new Store();
  setUpTabs(store);
  const explore = new ExplorePanel(store);
  const download = new DownloadPanel(store);
  const layerMenu = new LayerMenu(store);
  const use = new UsePanel(store);

  const catalog = await fetchCatalog();
  nameWorld(store, catalog.default);
  explore.list(catalog);

  const readout = new Readout();
  const scaleBar = new ScaleBar();
  const map = await createMap(byId("map"), {
    moving: (camera) => {
      scaleBar.follow(camera);
      frame.follow();
    },
    // A change of state may cause a move, and must reach every listener before the next does.
    moved: (camera) => queueMicrotask(() => pilot.moved(camera)),
    pointed: (place) => readout.pointAt(place),
    failed: notify,
  });
  const frame = download.useMap(map);
  if (map instanceof FlatMap) {
    store.watch(["view"], ({ view }) => view === "2d" || store.update({ view: "2d" }));
    explore.disableWebGl();
    layerMenu.canPaint = false;
  }
  store.watch(["view", "exaggeration", "overlays"], (state) => map.display(state));
  store.watch(["at"], ({ at }) => at && readout.pointAt(at));
  const pilot = new Pilot(store, map);
  const editors = [Editor, Sliders].map((Part) => new Part(store, catalog.inline_recipes));
  const draw = new DrawPanel(store, catalog.inline_recipes, map);
  const parts = [explore, download, use, readout, scaleBar, new Places(pilot), ...editors];

  followWorld(store, map, async (world, reseeded, signal) => {
    for (const part of parts) part.show(world);
    const layer = await layerMenu.load(world, signal);
    // The daemon prepares a new seed for its first tile. The old map stays until that is done.
    await fetchHeights(world.source, { z: 0, x: 0, y: 0 }, 32, signal);
    await pilot.arrive(world, reseeded, signal);
    await map.show(world, layer, signal);
    draw.show(world);
  });
}

byId("notice-close").addEventListener("click", () => notify(""));
start().catch(fail);
