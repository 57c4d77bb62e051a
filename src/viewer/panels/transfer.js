// Fetches an export, and tells how far it has come: first the daemon's work, then the bytes.
import { request } from "../api.js";
import { formatSize } from "../units.js";

/** @typedef {(text: string, share?: number) => void} Report */

const POLL_MS = 400;

/**
 * Asks the daemon about an export that it is making, until told to stop.
 * @param {string} path
 * @param {Report} report
 * @param {AbortSignal} signal
 */
async function watchMaking(path, report, signal) {
  while (!signal.aborted) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const { state, done, total } = await (await request(`${path}&progress=true`, signal)).json();
    if (state === "running" && total > 0) report(`Making it: ${Math.floor((100 * done) / total)}%`, done / total);
  }
}

/**
 * @param {string} path with a query
 * @param {Report} report
 * @param {AbortSignal} signal
 */
export async function fetchExport(path, report, signal) {
  report("Making it…");
  const watching = new AbortController();
  // Progress is only a courtesy: the export's own request tells of any failure.
  watchMaking(path, report, watching.signal).catch(() => {});
  const { body, headers } = await request(path, signal).finally(() => watching.abort());

  const total = Number(headers.get("Content-Length"));
  let received = 0;
  const counter = new TransformStream({
    transform(chunk, stream) {
      received += chunk.length;
      report(`Received ${formatSize(received)}`, total ? received / total : undefined);
      stream.enqueue(chunk);
    },
  });
  return { blob: await new Response(body?.pipeThrough(counter)).blob(), headers };
}
