// Probes the admin address as Kubernetes does, on a new connection each time, until it is told to
// stop. It has a thread of its own, so that the soak's clients do not count in its times.
import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, workerData as adminUrl } from "node:worker_threads";
import { get } from "../deploy/support.mjs";

const PATHS = ["/healthz", "/readyz", "/metrics"];
const TIMEOUT_MS = 3000; // as in conf/kubernetes.yaml

let probing = true;
parentPort.once("message", () => (probing = false));

const times = [];
while (probing) {
  const start = performance.now();
  await get(adminUrl + PATHS[times.length % PATHS.length], { signal: AbortSignal.timeout(TIMEOUT_MS) });
  times.push(performance.now() - start);
  await sleep(50);
}

times.sort((a, b) => a - b);
const at = (share) => Number(times[Math.floor(share * (times.length - 1))].toFixed(1));
parentPort.postMessage({ count: times.length, median: at(0.5), p99: at(0.99), longest: at(1) });
