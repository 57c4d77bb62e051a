import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { startDaemon } from "../support/daemon.mjs";
import { get } from "./support.mjs";

test("docs/operating.md lists exactly the metrics that are served, with their types", async () => {
  const server = await startDaemon();
  const served = (await get(`${server.url}/metrics`)).body.toString();
  await server.stop();
  const pairs = (text, pattern) => [...text.matchAll(pattern)].map(([, name, type]) => `${name} ${type}`).sort();
  const wanted = pairs(served, /^# TYPE (\w+) (\w+)$/gm);
  assert.ok(wanted.includes("reliefd_queue_depth gauge"));
  assert.deepEqual(pairs(readFileSync("docs/operating.md", "utf8"), /^\| `(reliefd_\w+)` \| (\w+) \|/gm), wanted);
});
