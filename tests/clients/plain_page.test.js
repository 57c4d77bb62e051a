// A build without npm. It shares the objects of the build under test, but for the viewer's.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { test } from "node:test";

test("without npm, make says so and / lists the worlds", async (context) => {
  const copy = mkdtempSync(`${tmpdir()}/no-npm-`);
  context.after(() => rmSync(copy, { recursive: true }));
  const build = dirname(process.env.TEST_RELIEFD);
  const run = (command) => execSync(command, { encoding: "utf8", env: { ...process.env, MAKEFLAGS: "" } });
  run(`tar c --exclude node_modules Makefile src include conf | tar x -C ${copy}`);
  run(`mkdir ${copy}/build ${copy}/worlds && cp -r ${build}/src ${copy}/build`);
  assert.match(run(`make -s -C ${copy} BUILD=build NPM=no-such-npm build/reliefd`), /npm is missing/);

  process.env.TEST_RELIEFD = `${copy}/build/reliefd`;
  const { startDaemon } = await import("../support/daemon.mjs");
  writeFileSync(`${copy}/worlds/mine.json`, JSON.stringify({ format: 1, title: "<b>&", height: 1 }));
  const daemon = await startDaemon("--worlds", `${copy}/worlds`);
  context.after(() => daemon.stop());
  const page = await (await fetch(daemon.url)).text();
  assert.match(page, /<h2>&lt;b&gt;&amp;<\/h2>/);
  const [, sample] = page.match(/<img src="(tiles\/hills[^"]+)"/);
  assert.equal((await fetch(`${daemon.url}/${sample}`)).headers.get("Content-Type"), "image/png");
});
