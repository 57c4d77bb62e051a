import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { startDaemon } from "../support/daemon.mjs";

const prefix = mkdtempSync(`${tmpdir()}/librelief-`);
const env = { ...process.env, MAKEFLAGS: "", PKG_CONFIG_PATH: `${prefix}/lib/pkgconfig`, LD_LIBRARY_PATH: `${prefix}/lib` };
const run = (command) => execSync(command, { env, encoding: "utf8" }).trim();
const daemon = await startDaemon();
after(async () => {
  rmSync(prefix, { recursive: true });
  await daemon.stop();
});
run(`$MAKE -s install-library PREFIX=${prefix}`);

const SHARED = "$(pkg-config --libs relief)";
const STATIC = "$(pkg-config --static --libs relief | sed s/-lrelief/-l:librelief.a/)";
const compileAndRun = (source, libraries) =>
  run(`$CC -std=c99 -Wall -Werror ${source} $(pkg-config --cflags relief) ${libraries} -o ${prefix}/a.out && ${prefix}/a.out`);
const heightFrom = async (path) => (await (await fetch(`${daemon.url}/height/${path}`)).json()).height;

test("the manual's example gives the server's heights, shared and static", async () => {
  writeFileSync(`${prefix}/example.c`, readFileSync("docs/library.md", "utf8").match(/```c\n(.*?)```/s)[1]);
  const tile = await fetch(`${daemon.url}/tiles/continents/height/8/130/90.f32?seed=alps&grid=vertex`);
  const expected = [new Float32Array(await tile.arrayBuffer())[0], await heightFrom("continents?seed=alps&x=1250.5&y=-3000")];
  for (const libraries of [SHARED, STATIC])
    assert.deepEqual(compileAndRun(`${prefix}/example.c`, libraries).split(" ").map(Number), expected);
});

test("grids agree with the server, and failures name their cause", async () => {
  const lines = compileAndRun("tests/library/calls.c", SHARED).split("\n");
  for (const cause of [/did you mean "perlin"/, /y from 0/, /point 1: y=30000000/, /spacing/]) assert.match(lines.shift(), cause);
  assert.equal(lines.length, 6);
  for (const [i, line] of lines.entries()) {
    const expected = await heightFrom(`peaks?x=${-100 + 75 * (i % 3)}&y=${50 - 75 * Math.floor(i / 3)}`);
    assert.ok(Math.abs(line - expected) < 0.001, `${line} is not ${expected}`);
  }
});

test("only the header's functions are exported", () => {
  const declared = [...readFileSync("include/relief.h", "utf8").matchAll(/\b(relief_\w+)\(/g)].map((match) => match[1]).sort();
  for (const listing of [`-D ${prefix}/lib/librelief.so`, `-g ${prefix}/lib/librelief.a`])
    assert.deepEqual(run(`nm --defined-only --just-symbols ${listing}`).split("\n").sort(), declared);
});

test("a program written against version 1.0.0 prints the same", () => {
  const printed = readFileSync("tests/released/program/printed.txt", "utf8").trim();
  assert.equal(compileAndRun("tests/released/program/program.c", SHARED), printed);
});

test("channels and ground metres agree with the server", async () => {
  const output = compileAndRun("tests/library/channels.c", `${SHARED} -ljansson`);
  const lines = Object.fromEntries(output.split("\n").map((line) => line.split(/ (.*)/, 2)));
  const values = (name) => lines[name].split(" ").map(Math.fround);
  const globe = `~${readFileSync("tests/library/globe.json").toString("base64url")}`;
  const tile = async (path) => (await fetch(`${daemon.url}/tiles/${globe}/${path}&size=32`)).arrayBuffer();

  for (const [name, layer] of [["bed", "height"], ["depth"], ["temperature"], ["rainfall"]]) {
    const expected = [...new Float32Array(await tile(`${layer ?? name}/9/256/148.f32?${layer ? "water=bed" : "seed=1"}`))];
    assert.ok(new Set(expected).size > 100, `${name} hardly varies`);
    assert.deepEqual(values(name), expected, name);
  }
  assert.ok(values("landform").some((number) => number > 0));
  for (const name of ["grass", "water"]) {
    writeFileSync(`${prefix}/cover.png`, Buffer.from(await tile(`cover/9/256/148.png?channels=${name}`)));
    const bytes = run(`gdal_translate -q -of XYZ ${prefix}/cover.png /vsistdout/`).split("\n").map((line) => Number(line.split(" ")[2]));
    assert.ok(Math.max(...bytes) > 50, `there is no ${name}`);
    for (const [i, weight] of values(name).entries()) assert.ok(Math.abs(weight * 255 - bytes[i]) < 1.5, `${name} ${i}`);
  }

  const at = async (query) => (await fetch(`${daemon.url}/height/${globe}?${query}`)).json();
  for (const [i, query] of ["lon=0.1&lat=60.05", "lon=0&lat=90"].entries()) {
    const point = await at(query);
    assert.equal(values("heights-at-points")[i], Math.fround(point.height));
    assert.ok(Math.abs(values("temperatures-at-points")[i] - point.temperature) < 0.06);
  }

  // The middle sample of a grid 500 ground metres apart is that far east and south of the first.
  const degrees = (500 / 6378137) * (180 / Math.PI);
  const cosine = (latitude) => Math.cos((latitude * Math.PI) / 180);
  const middle = await at(`lon=${0.1 + degrees / cosine(60.05 - degrees)}&lat=${60.05 - degrees}`);
  assert.ok(Math.abs(values("grid")[4] - middle.height) < 0.1, `${values("grid")[4]} is not ${middle.height}`);
  assert.deepEqual(values("scales"), [Math.fround(cosine(60.05)), 1]);

  assert.equal(lines.has, "1 0 1 0");
  assert.match(lines.refused, /output 2: this world has no temperature/);
  assert.equal(lines["allocator-untouched"], "1");
});
