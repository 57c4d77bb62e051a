// usage: soak.mjs SECONDS CONNECTIONS
// Overloads one daemon while clients leave, its worlds reload and its admin address is probed, and
// then stops it under load.
// Afterwards a fresh, idle daemon renders every tile again, to judge the replies.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { Agent } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { startDaemon, temporaryFolder, until } from "../support/daemon.mjs";
import { get, metric, request } from "../deploy/support.mjs";
import { createTraffic, perlinRecipe, randomBelow } from "./traffic.mjs";

const SECONDS = Number(process.argv[2]);
assert.ok(SECONDS >= 1 && SECONDS <= 86400, "give a number of seconds, up to a day");
const CONNECTIONS = Number(process.argv[3]);
assert.ok(CONNECTIONS >= 1 && CONNECTIONS <= 15000, "give a number of connections, up to 15,000");
const CACHE_MB = SECONDS < 60 ? 16 : 64;
const PREPARED_MB = 256;
// What docs/operating.md says to allow for each connection, and for a worker that prepares a planet.
const CONNECTION_KB = 40;
const WORKER_MB = 240;
const WORKERS = 2;
// Within the kernel's queue for a listening socket, so that none is refused as the daemon stops.
const REQUESTS_AT_STOP = Math.min(CONNECTIONS, 1000);
// Shorter runs end while the caches are still filling.
const SECONDS_TO_LEVEL_OFF = 120;
const VERSIONS = [perlinRecipe(1000), perlinRecipe(2000)];

const worlds = temporaryFolder();
writeFileSync(`${worlds}/changing.json`, VERSIONS[0]);
const server = await startDaemon(
  ...["--admin-listen", "127.0.0.1:0", "--max-connections", 2 * CONNECTIONS],
  ...["--worlds", worlds, "--threads", WORKERS, "--cache-mb", CACHE_MB, "--prepared-mb", PREPARED_MB],
  ...["--queue-limit", 600, "--queue-timeout", 5, "--trusted-proxies", "127.0.0.1"],
  ...["--idle-timeout", 600, "--request-timeout", 600, "--shutdown-timeout", 600],
);
const descriptors = () => readdirSync(`/proc/${server.child.pid}/fd`).length;
const statusMb = (field) =>
  readFileSync(`/proc/${server.child.pid}/status`, "utf8").match(`${field}:\\s*(\\d+)`)[1] / 1024;
const idleDescriptors = descriptors();
const nextPath = await createTraffic(server.url, Math.floor(SECONDS / 10));

const counts = { tiles: 0, refused: 0, abandoned: 0 };
const replies = new Map(); // by the path that gives each one in the fresh daemon
const repliesDuringReloads = [];
let reloadSteps = 0; // odd while a reload is in progress
let loading = true;

const signature = ({ headers, body }) => `${headers.etag} ${createHash("md5").update(body).digest("hex")}`;
const inVersion = (path, version) => path.replace("/changing/", `/version-${version}/`);

function record(path, reply, stepsBefore) {
  if (reply.status === 503) {
    assert.ok(reply.headers["retry-after"] && JSON.parse(reply.body).error, path);
    counts.refused++;
    return;
  }
  if (reply.status !== 200) assert.fail(`${path} gave ${reply.status}: ${reply.body}`);
  counts.tiles++;
  const seen = signature(reply);
  if (path.includes("/changing/") && (stepsBefore % 2 || stepsBefore !== reloadSteps)) {
    repliesDuringReloads.push([path, seen]);
    return;
  }
  const key = inVersion(path, (stepsBefore >> 1) % 2);
  assert.equal(seen, replies.get(key) ?? seen, `${key} changed`);
  replies.set(key, seen);
}

async function ask(options) {
  const path = nextPath();
  const stepsBefore = reloadSteps;
  const reply = await request(server.url + path, options);
  record(path, reply, stepsBefore);
  return reply;
}

// With a reset or an orderly close, while the tile is queued, being rendered or being sent.
async function askAndLeave(options) {
  const leave = (sent) => (randomBelow(2) ? sent.socket.resetAndDestroy() : sent.destroy());
  const onRequest = (sent) =>
    sent.on("finish", () => {
      const timer = setTimeout(leave, randomBelow(300), sent);
      sent.on("response", () => (clearTimeout(timer), sent.destroy()));
      sent.on("close", () => clearTimeout(timer));
    });
  await request(server.url + nextPath(), { ...options, agent: false, onRequest }).catch(() => {});
  counts.abandoned++;
}

async function runClient(_, index) {
  // A thousand a second, which the listening socket's queue can hold.
  await sleep(index);
  const agent = new Agent({ keepAlive: true });
  // One address has too few ports for all the connections that come and go.
  const options = { agent, localAddress: `127.0.1.${1 + (index % 50)}`, headers: { "X-Forwarded-For": `192.0.2.${index % 50}` } };
  while (loading) {
    if (randomBelow(20) === 0) await askAndLeave(options);
    else if ((await ask(options)).status === 503) await sleep(randomBelow(CONNECTIONS / 2));
  }
  agent.destroy();
}

async function reloadRepeatedly() {
  while (loading) {
    await sleep(1500);
    const reloads = ++reloadSteps / 2 + 0.5;
    writeFileSync(`${worlds}/changing.json`, VERSIONS[reloads % 2]);
    server.child.kill("SIGHUP");
    await until(() => server.log.split("reloaded the worlds\n").length > reloads, () => server.log);
    reloadSteps++;
  }
}

// The peaks of each third of the run.
async function watchResources() {
  const peaks = [0, 1, 2].map(() => ({ mb: 0, descriptors: 0 }));
  for (const peak of peaks) {
    for (const end = Date.now() + (SECONDS * 1000) / 3; Date.now() < end; await sleep(500)) {
      peak.mb = Math.max(peak.mb, Math.round(statusMb("VmRSS")));
      peak.descriptors = Math.max(peak.descriptors, descriptors());
    }
  }
  loading = false;
  return peaks;
}

async function soak() {
  const clients = Array.from({ length: CONNECTIONS }, runClient);
  const prober = new Worker(new URL("probes.mjs", import.meta.url), { workerData: server.adminUrl });
  const probed = once(prober, "message");
  const load = Promise.all([watchResources(), reloadRepeatedly(), ...clients]);
  const [[peaks], [latency]] = await Promise.all([load.finally(() => prober.postMessage("stop")), probed]);
  console.log("probes on admin_listen, in ms:", JSON.stringify(latency));
  console.log(`peak resident memory: ${Math.round(statusMb("VmHWM"))} MB, with a cache of ${CACHE_MB} MB`);
  console.log("peaks in each third:", JSON.stringify(peaks));
  for (const peak of peaks) {
    const allowed = CACHE_MB + PREPARED_MB + WORKERS * WORKER_MB + (peak.descriptors * CONNECTION_KB) / 1024;
    assert.ok(peak.mb <= allowed, `${peak.mb} MB is more than ${allowed}`);
  }
  if (SECONDS >= SECONDS_TO_LEVEL_OFF) {
    assert.ok(peaks[2].descriptors >= 0.8 * CONNECTIONS, "too few connections were open at once");
    assert.ok(peaks[2].mb <= 1.15 * peaks[1].mb, "memory is still growing");
    assert.ok(peaks[2].descriptors <= 1.15 * peaks[1].descriptors, "descriptors are still growing");
  }
  await until(() => descriptors() === idleDescriptors, () => `${descriptors()} descriptors to close`);
  assert.ok((await metric(server, "cache_bytes")) <= CACHE_MB * 2 ** 20);
  for (const name of ["jobs_refused", "jobs_expired", "jobs_dropped", "cache_evictions", "reloads"])
    counts[name] = await metric(server, `${name}_total`);
}

// The signal follows the moment when the last request has been handed to the kernel.
async function stopUnderLoad() {
  let unsent = REQUESTS_AT_STOP;
  let answered = 0;
  let stopped;
  const onRequest = (sent) =>
    sent.on("finish", () => {
      if (--unsent > 0) return;
      counts.unansweredAtStop = REQUESTS_AT_STOP - answered;
      stopped = server.stop();
    });
  await Promise.all(Array.from({ length: REQUESTS_AT_STOP }, () => ask({ onRequest }).then(() => answered++)));
  await stopped;
}

async function judgeReplies() {
  const folder = temporaryFolder();
  VERSIONS.forEach((recipe, version) => writeFileSync(`${folder}/version-${version}.json`, recipe));
  const judge = await startDaemon("--worlds", folder, "--queue-timeout", 600);
  const agent = new Agent({ keepAlive: true });
  const right = async (path) => signature(await get(judge.url + path, { agent }));
  const [settled, unsettled] = [replies.entries(), repliesDuringReloads.values()];
  await Promise.all(
    Array.from({ length: 8 }, async () => {
      for (const [path, seen] of settled) assert.equal(seen, await right(path), path);
      for (const [path, seen] of unsettled)
        assert.ok(seen === (await right(inVersion(path, 0))) || seen === (await right(inVersion(path, 1))), path);
    }),
  );
  agent.destroy();
  await judge.stop();
}

await soak();
await stopUnderLoad();
await judgeReplies();
assert.ok(counts.tiles > 0 && counts.abandoned > 0 && counts.reloads > 0);
console.log(`soak passed: ${replies.size} distinct tiles;`, JSON.stringify(counts));
