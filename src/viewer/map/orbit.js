// The button that turns the map round its middle. Any other movement ends an orbit.

const DEGREES_PER_SECOND = 5;

/**
 * @param {import("../maplibre-gl.mjs").Map} map
 * @param {HTMLElement} button
 */
export function setUpOrbit(map, button) {
  let turning = false;
  function turn() {
    const bearing = map.getBearing() + 90;
    map.easeTo({ bearing, duration: 90_000 / DEGREES_PER_SECOND, easing: (t) => t, essential: true });
    turning = true;
    button.ariaPressed = "true";
    map.once("moveend", () => {
      const completed = Math.abs(Math.sin(((map.getBearing() - bearing) * Math.PI) / 360)) < 1e-6;
      turning = false;
      button.ariaPressed = "false";
      if (completed) queueMicrotask(turn);
    });
  }
  button.addEventListener("click", () => (turning ? map.stop() : turn()));
}
