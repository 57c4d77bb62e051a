// The viewer in a browser, for the tests of its parts.
import { after } from "node:test";
import { startDaemon } from "../support/daemon.mjs";
import { launchBrowser, openPage } from "./browser.js";

// The viewer writes its state to the address bar this long after a change.
const LINK_DELAY_MS = 150;

// Waits until the map is drawn and the link is up to date. Timers of one length fire in order.
export async function settle(page) {
  await page.waitForSelector("#map[aria-busy=false]");
  await page.evaluate((delay) => new Promise((resolve) => setTimeout(resolve, delay)), LINK_DELAY_MS);
}

export const tileOf = (page, pattern) => page.waitForResponse((response) => pattern.test(response.url()) && response.ok());
export const expectText = (page, id, text) => page.locator(id, { hasText: text }).waitFor();
export const stateOf = (url) => Object.fromEntries(new URLSearchParams(new URL(url).hash.slice(1)));
// Zoom, latitude, longitude, bearing and pitch.
export const cameraOf = (url) => stateOf(url).at?.split("/").map(Number) ?? [];

// Follows a link on a page that is open, which costs far less than a new page.
export async function follow(page, fragment) {
  await page.evaluate((hash) => {
    document.querySelector("#map").ariaBusy = "true";
    // The browser's own event comes later, by when the viewer may have put its last link back.
    history.pushState(null, "", `#${hash}`);
    dispatchEvent(new HashChangeEvent("hashchange"));
  }, fragment);
  await settle(page);
}

// A daemon and a browser, which last until the file's tests end. Pages draw nothing unless they say otherwise.
export async function startViewer(...flags) {
  const daemon = await startDaemon(...flags);
  const browser = await launchBrowser();
  after(async () => {
    await browser.close();
    await daemon.stop();
  });
  async function open(fragment, options = {}, using = browser) {
    const page = await openPage(using, `${daemon.url}/${fragment && "#"}${fragment}`, { roots: [daemon.url], draws: "nothing", ...options });
    await settle(page);
    return page;
  }
  return { daemon, browser, open };
}
