import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { before, test } from "node:test";
import { launch, temporaryFolder, until } from "../support/daemon.mjs";
import { expectWorkingCopy, get, make, request, reservePort, run } from "./support.mjs";

const prefix = temporaryFolder();
const service = `${prefix}/lib/systemd/system/reliefd.service`;
before(() => make("install-daemon", "install-service", `PREFIX=${prefix}`));

function settings(key) {
  const found = readFileSync(service, "utf8").matchAll(new RegExp(`^${key}=(.*)$`, "gm"));
  return [...found].map(([, value]) => value);
}

function callsIn(name) {
  if (!name.startsWith("@")) return [name];
  const members = run("systemd-analyze", ["syscall-filter", name]).match(/(?<=^ +)[@\w-]+$/gm);
  return members.flatMap(callsIn);
}

function allowedCalls() {
  const allowed = new Set();
  for (const filter of settings("SystemCallFilter"))
    for (const call of filter.replace("~", "").split(" ").flatMap(callsIn))
      allowed[filter.startsWith("~") ? "delete" : "add"](call);
  return allowed;
}

test("the units verify", () => {
  const units = [service, service.replace(/service$/, "socket")];
  assert.equal(run("systemd-analyze", ["verify", "--recursive-errors=no", "--man=no", ...units]), "");
});

test("the service's exposure is at most 2.0", () => {
  const report = run("systemd-analyze", ["security", "--offline=true", service]);
  assert.ok(Number(report.match(/exposure level for reliefd.service: ([\d.]+)/)[1]) <= 2, report);
});

test("a second socket named admin is the admin address", async () => {
  const [admin, main] = [`127.0.0.2:${await reservePort()}`, `127.0.0.3:${await reservePort()}`];
  const sockets = ["--listen", admin, "--listen", main, "--fdname", "admin:reliefd.socket"];
  const server = launch("systemd-socket-activate", [...sockets, `${prefix}/bin/reliefd`, "serve"]);
  await server.awaitLog(/Listening on .* as 4/);
  await get(`http://${admin}/metrics`);
  assert.equal((await request(`http://${admin}/worlds`)).status, 404);
  await get(`http://${main}/worlds`);
  await server.stop();
});

test("the unit's commands serve, reload and stop, within its filters", async () => {
  const address = `127.0.0.2:${await reservePort()}`;
  const trace = `${prefix}/trace`;
  // -D leaves the daemon with the process id that the socket was passed to.
  const command = ["strace", "-D", "-f", "-o", trace, ...settings("ExecStart")[0].split(" ")];
  const server = launch("systemd-socket-activate", ["--listen", address, ...command]);
  await server.awaitLog(/Listening on/);
  const url = `http://${address}`;
  await expectWorkingCopy(url);

  copyFileSync("conf/worlds/hills.json", `${prefix}/etc/reliefd/worlds/mine.json`);
  run("sh", ["-c", settings("ExecReload")[0]], { env: { MAINPID: server.child.pid } });
  await server.awaitLog(/reloaded the worlds\n/);
  await get(`${url}/tiles/mine/relief/3/1/1.webp?size=32`);
  await get(`${url}/export/mine/height.tif?tiles=3/1-1/1-1`);
  await get(`${url}/export/mine/terrarium.mbtiles?bbox=0,0,1,1&zoom=0-1`);
  await server.stop();

  const ending = new RegExp(`^${server.child.pid} +\\+\\+\\+ exited`, "m");
  await until(() => ending.test(readFileSync(trace, "utf8")), () => "the trace to end");
  const calls = readFileSync(trace, "utf8");
  const used = new Set(calls.match(/(?<=^\d+ +)\w+(?=\()/gm));
  const allowed = allowedCalls();
  assert.ok(used.has("accept4"));
  assert.deepEqual([...used].filter((call) => !allowed.has(call)), []);
  for (const [, family] of calls.matchAll(/ socket(?:pair)?\((\w+)/g))
    assert.ok(settings("RestrictAddressFamilies")[0].split(" ").includes(family), family);
});
