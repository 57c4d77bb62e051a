// Input past each limit that the docs state is refused, with the limit named, by a process
// that has neither the memory nor the processor time to start on it.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { crc32 } from "node:zlib";
import { SERVE, inlineWorld, reliefd, startServer, temporaryFolder } from "../support/daemon.mjs";
import { attempt, get, request } from "./support.mjs";

const MB = 2 ** 20;
const CAPPED = [`--data=${192 * MB}`, `--stack=${8 * MB}`, "--cpu=10", reliefd];
const folder = temporaryFolder();
const startCapped = (...flags) => startServer("prlimit", [...CAPPED, ...SERVE, "--threads", 1, ...flags]);
let server;
before(async () => (server = await startCapped()));
after(() => server.stop());

const many = (count, value) => Array(count).fill(value);
const add = (inputs) => ({ type: "add", inputs });
const perlin = (octaves) => ({ type: "perlin", octaves, lacunarity: 1 });
const nested = (depth) => (depth ? { type: "clamp", input: nested(depth - 1) } : 0);
const erosion = { type: "erosion", input: 0 };
const recipeText = (height, rest) => JSON.stringify({ format: 1, height, ...rest });
const inline = (height) => inlineWorld({ format: 1, height });

// Grown to `size` without taking up disk.
function file(name, content, size) {
  writeFileSync(`${folder}/${name}`, content);
  if (size) truncateSync(`${folder}/${name}`, size);
  return name;
}

function pngThatClaims(width, height) {
  const png = readFileSync("tests/fuzz/seeds/png_input/grey1.png");
  png.writeUInt32BE(width, 16);
  png.writeUInt32BE(height, 20);
  png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
  return file("claims.png", png);
}

function manyWorlds(count) {
  mkdirSync(`${folder}/worlds`);
  for (let i = 0; i < count; i++) file(`worlds/${i}.json`, recipeText(0));
  return "worlds";
}

// Each of these gives the message of a refusal.
async function http(status, path, options) {
  const reply = await request(server.url + path, options);
  assert.equal(reply.status, status, reply.body.toString().slice(0, 300));
  await get(`${server.url}/healthz`);
  return JSON.parse(reply.body).error;
}

function check(name) {
  const { status, output } = attempt("prlimit", [...CAPPED, "check", name], { cwd: folder });
  assert.equal(status, 1, output);
  return output;
}

const post = (status, body, query = "") => http(status, `/height/hills${query}`, { method: "POST", body });
const recipe = (height, rest) => check(file("recipe.json", recipeText(height, rest)));
const config = (settings) => check(file("config.json", JSON.stringify(settings)));
const grid = (name) => ({ type: "grid", file: name });
const tile = "/tiles/hills/terrarium/0/0/0.png";
const region = (output, query) => http(413, `/export/hills/${output}?bbox=-80,-60,80,60&${query}`);

// What is limited, the limit, and input that is past it.
const CASES = [
  ["URL", 16_384, () => http(414, `${tile}?_=`.padEnd(16385, "x"))],
  ["parameters in a URL", 40, () => http(400, `${tile}?${many(41).map((_, i) => `p${i}=1`).join("&")}`)],
  ["zoom", 24, () => http(404, "/tiles/hills/terrarium/25/0/0.png")],
  ["tile size", 1_024, () => http(400, `${tile}?size=2048`)],
  ["tile buffer", 16, () => http(400, `${tile}?buffer=17`)],
  ["contour vertices in a tile", 500_000, () => http(413, "/tiles/hills/contours/0/0/0.mvt?interval=0.01")],
  ["POST body", 32 * MB, () => http(413, "/height/hills", { method: "POST", headers: { "Content-Length": 32 * MB + 1 } })],
  ["points in a POST", 1_000_000, () => post(413, `x,y\n${"1,2\n".repeat(1000001)}`)],
  ["samples in a profile", 1_000_000, () => post(400, "x,y\n1,2\n3,4\n", "?samples=1000001")],
  ["cost of an inline recipe", 4_000, () => http(413, `/worlds/${inline(add(many(2, add(many(64, perlin(32))))))}`)],
  ["memory for a seed of an inline recipe", 128 * MB, () => http(413, `/worlds/${inline(add(many(8, erosion)))}`)],

  ["samples in a region", 268_468_225, () => region("height.tif", "width=16386&height=16385")],
  ["samples in a WebP or vector region", 4_198_401, () => region("relief.webp", "width=2050&height=2049")],
  ["side of a region", 1_000_000, () => http(413, "/export/hills/height.f32?extent=0,0,1000001,1&width=1000001")],
  ["cells in a mesh", 1_048_576, () => region("mesh.glb", "width=2000&height=2000")],
  ["tiles in a pyramid", 100_000, () => region("terrarium.pmtiles", "zoom=0-24")],
  ["spooled exports", 8_192 * MB, async () => {
    const generous = await startCapped("--export-max-samples", 2 ** 40);
    const reply = await request(`${generous.url}/export/hills/height.f32?bbox=0,0,9,9&width=50000`);
    await generous.stop();
    assert.equal(reply.status, 413);
    return JSON.parse(reply.body).error;
  }],

  ["config file", 1 * MB, () => check(file("large.json", '{"threads": 1}'.padEnd(MB + 1)))],
  ["worlds", 1_000, () => config({ worlds: manyWorlds(1001) })],
  ["trusted proxies", 64, () => config({ trusted_proxies: many(65, "::1").join() })],
  ["recipe file", 16 * MB, () => check(file("huge.json", "{", 4096 * MB))],
  ["depth of nodes", 24, () => recipe(nested(25))],
  ["nodes", 256, () => recipe(add(many(4, add(many(64, 0)))))],
  ["inputs of a node", 64, () => recipe(add(many(65, 0)))],
  ["octaves", 32, () => recipe(perlin(33))],
  ["cost of a recipe", 20_000, () => recipe(add(many(40, { type: "continents" })))],
  ["memory for a seed", 512 * MB, () => recipe(add(many(32, erosion)))],
  ["`quev` centres", 100_000, () => recipe({ type: "quev", centers: many(100001, {}) })],
  ["`islands` cells", 1_000_000, () => recipe({ type: "islands", cells: 1000001 })],
  ["item rules", 16, () => recipe(0, { items: many(17, { kind: "tree", spacing: 10 }) })],
  ["`grid` file", 512 * MB, () => recipe(grid(file("huge.f32", "", 512 * MB + 4)))],
  ["side of a `grid`", 16_385, () => recipe(grid(pngThatClaims(16386, 2)))],
  ["decoded grids of a recipe", 512 * MB, () => recipe(grid(pngThatClaims(16385, 16385)))],
];

for (const [name, limit, refuse] of CASES)
  test(name, async () => {
    const message = await refuse();
    const named = message.match(/\d+(\.\d+)?(e\+\d+)?/g)?.map(Number) ?? [];
    assert.ok(named.includes(limit) || named.includes(limit / MB), message);
  });
