// The daemon's names for landforms, and what the page calls them.

/** @type {Record<string, string>} */
export const LANDFORMS = {
  alpine: "Alpine peaks",
  glacial: "Glacial valley",
  fjord: "Fjord",
  hills: "Hills",
  folds: "Folded ridges",
  canyon: "Canyon",
  dunes: "Dunes",
  volcano: "Volcano",
  floodplain: "Floodplain",
  delta: "Delta",
  beach: "Beach",
  cliff: "Sea cliff",
};
