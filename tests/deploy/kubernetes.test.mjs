// conf/kubernetes.yaml against the daemon that it deploys.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { SERVE, reliefd, startServer } from "../support/daemon.mjs";
import { get } from "./support.mjs";

const manifest = readFileSync("conf/kubernetes.yaml", "utf8");
const pairs = (pattern) => [...manifest.matchAll(pattern)].map((found) => found.slice(1));
const env = Object.fromEntries(pairs(/\{name: (RELIEFD_\w+), value: "?([^"}]+)/g));
const flags = [...SERVE, "--admin-listen", "127.0.0.1:0", "--shutdown-delay", 0];
const server = await startServer(reliefd, flags, { env });
after(() => server.stop());

test("its variables are settings, and its probes go to the admin address", async () => {
  assert.doesNotMatch(server.log, /is ignored/);
  const ports = Object.fromEntries(pairs(/\{name: (\w+), containerPort: (\d+)/g));
  const probes = pairs(/httpGet: \{path: (\S+), port: (\w+)/g);
  assert.equal(probes.length, 2);
  for (const [path, port] of probes) {
    assert.equal(`0.0.0.0:${ports[port]}`, env.RELIEFD_ADMIN_LISTEN);
    await get(server.adminUrl + path);
  }
});

test("its HTTPRoute passes every route but the admin's", async () => {
  const matches = pairs(/path: \{type: (\w+), value: ([^}]+)/g);
  const passes = (path) =>
    matches.some(([type, value]) => path === value || (type === "PathPrefix" && path.startsWith(value.replace(/\/?$/, "/"))));
  const { paths } = JSON.parse((await get(`${server.url}/openapi.json`)).body);
  assert.deepEqual(Object.keys(paths).filter((path) => !passes(path)).sort(), ["/healthz", "/metrics", "/readyz"]);
});
