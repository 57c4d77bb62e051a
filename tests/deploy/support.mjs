// Commands and requests, for the tests that use reliefd as an operator does.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import { startDaemon } from "../support/daemon.mjs";

// Gives the exit status, and what was printed to both streams.
export function attempt(command, args, options) {
  const result = spawnSync(command, args, { encoding: "utf8", ...options });
  assert.ifError(result.error);
  return { status: result.status ?? result.signal, output: result.stdout + result.stderr };
}

export function run(command, args, options) {
  const { status, output } = attempt(command, args, options);
  assert.equal(status, 0, `${command} ${args.join(" ")}: ${output}`);
  return output;
}

export function make(...args) {
  const build = process.env.TEST_BUILD ? [`BUILD=${process.env.TEST_BUILD}`] : [];
  return run("make", ["-s", ...build, ...args], { env: { ...process.env, MAKEFLAGS: "" } });
}

// A port that stays free on every loopback address but 127.0.0.1, where it is held.
export async function reservePort() {
  const holder = net.createServer().listen(0, "127.0.0.1").unref();
  await once(holder, "listening");
  return holder.address().port;
}

// Rejects unless the whole reply arrives. `onRequest` is given the request before it is sent.
export function request(url, { body, onRequest, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const sent = http.request(url, { agent: false, maxHeaderSize: 65536, ...options }, (reply) => {
      const parts = [];
      reply.on("data", (part) => parts.push(part)).on("error", reject);
      reply.on("end", () =>
        resolve({ status: reply.statusCode, headers: reply.headers, body: Buffer.concat(parts) }),
      );
    });
    sent.on("error", reject);
    onRequest?.(sent);
    sent.end(body);
  });
}

export async function get(url, options) {
  const reply = await request(url, options);
  if (reply.status !== 200) assert.fail(`${url.slice(0, 200)} gave ${reply.status}: ${reply.body}`);
  return reply;
}

export async function metric(server, name) {
  const text = (await get(`${server.url}/metrics`)).body.toString();
  return Number(text.match(new RegExp(`^reliefd_${name} (\\S+)$`, "m"))[1]);
}

// Another copy of the daemon gives the tiles of the one under test, and has the viewer.
export async function expectWorkingCopy(url) {
  const original = await startDaemon();
  for (const path of ["/tiles/peaks/terrarium/8/130/90.png", "/viewer/maplibre-gl.mjs"]) {
    const [copy, wanted] = await Promise.all([get(url + path), get(original.url + path)]);
    assert.ok(copy.body.equals(wanted.body), `${path} differs`);
  }
  await original.stop();
}
