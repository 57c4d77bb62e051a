// Starts the real binary, and other servers, for every test that is written in JavaScript.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const reliefd = process.env.TEST_RELIEFD;
export const SERVE = ["serve", "--listen", "127.0.0.1:0"];

const cleanUps = [];
process.on("exit", () => cleanUps.reverse().forEach((cleanUp) => cleanUp()));

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "reliefd-test-"));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function until(condition, describe) {
  for (let polls = 0; ; polls++) {
    const value = await condition();
    if (value) return value;
    assert.ok(polls < 12000, `gave up waiting: ${describe()}`);
    await sleep(10);
  }
}

// A process that is killed when the test's own ends, unless it has been stopped by then.
export function launch(command, args, { lastSignal = "SIGKILL", ...options } = {}) {
  const child = spawn(command, args, { stdio: ["ignore", "ignore", "pipe"], ...options });
  cleanUps.push(() => child.kill(lastSignal));
  const server = { child, log: "", exited: once(child, "exit") };
  child.stderr.on("data", (text) => (server.log += text));
  child.stderr.unref();
  child.unref();

  server.awaitLog = (pattern) =>
    until(
      () => {
        const found = server.log.match(pattern);
        assert.ok(found || (child.exitCode ?? child.signalCode) === null, `it ended: ${server.log}`);
        return found;
      },
      () => `${pattern} in ${server.log}`,
    );
  server.kill = (signal) => {
    child.ref();
    child.kill(signal);
    return server.exited;
  };
  server.stop = async () => assert.deepEqual(await server.kill("SIGTERM"), [0, null], server.log);
  return server;
}

// For a command that ends up as `reliefd serve`. `adminUrl` is there if it has an admin_listen.
export async function startServer(command, args, options) {
  const server = launch(command, args, options);
  [, server.url] = await server.awaitLog(/open (http:\S+)\/\n/);
  server.adminUrl = server.log.match(/probes and metrics are at (http:\S+)\/\n/)?.[1];
  return server;
}

// The daemon under test, on a free loopback port.
export const startDaemon = (...flags) => startServer(reliefd, [...SERVE, ...flags]);

export const inlineWorld = (recipe) => `~${Buffer.from(JSON.stringify(recipe)).toString("base64url")}`;
