// The GLB in a kit for Blender, as the Khronos validator and a plain reader see it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import validator from "gltf-validator";
import { reliefd, temporaryFolder } from "../support/daemon.mjs";

const folder = temporaryFolder();

async function makeKit(...flags) {
  const zip = `${folder}/kit.zip`;
  execFileSync(reliefd, ["export", ...flags, "-o", zip, "--engine", "blender", "--force"], { stdio: "pipe" });
  const member = (name) => execFileSync("unzip", ["-p", zip, name], { maxBuffer: Infinity });
  const bytes = member("level.glb");
  const { issues } = await validator.validateBytes(new Uint8Array(bytes), { maxIssues: 0 });
  const complaints = issues.messages.filter((issue) => issue.severity < 2);
  assert.deepEqual(complaints, []);

  const jsonEnd = 20 + bytes.readUInt32LE(12);
  const document = JSON.parse(bytes.subarray(20, jsonEnd));
  function view(index) {
    const { byteOffset, byteLength } = document.bufferViews[index];
    const start = jsonEnd + 8 + byteOffset;
    return Uint8Array.from(bytes.subarray(start, start + byteLength)).buffer;
  }
  const node = (name) => document.nodes.find((each) => each.name === name);
  function triangles(name) {
    const { attributes, indices } = document.meshes[node(name).mesh].primitives[0];
    const floats = new Float32Array(view(document.accessors[attributes.POSITION].bufferView));
    const corners = new Uint32Array(view(document.accessors[indices].bufferView));
    const corner = (i) => floats.subarray(8 * corners[i], 8 * corners[i] + 3);
    return Array.from({ length: corners.length / 3 }, (_, i) => [0, 1, 2].map((k) => corner(3 * i + k)));
  }
  return { member, document, view, node, triangles, kit: JSON.parse(member("kit.json")) };
}

// Twice the area from above; positive for a triangle that faces up.
const turn = (a, b, c) => (b[2] - a[2]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[2] - a[2]);

function heightOn(triangles, point) {
  for (const [a, b, c] of triangles) {
    const weights = [turn(point, b, c), turn(a, point, c), turn(a, b, point)].map((part) => part / turn(a, b, c));
    if (weights.every((weight) => weight >= -1e-6)) return weights[0] * a[1] + weights[1] * b[1] + weights[2] * c[1];
  }
}

test("the GLB is valid, and has the kit's picture, water and items", async () => {
  const level = await makeKit("continents", "--center", "73.998,4.24", "--spacing", "16", "--width", "129");
  const { document, node } = level;
  assert.deepEqual(Buffer.from(level.view(document.images[0].bufferView)), level.member("imagery.png"));
  const [ground, water] = [level.triangles("terrain"), level.triangles("water")];
  assert.ok([...ground, ...water].every((corners) => turn(...corners) > 0));
  assert.equal(ground.reduce((sum, corners) => sum + turn(...corners), 0) / 2, 2048 ** 2);

  const rows = level.member("items.csv").toString().trim().split("\n").slice(1).map((line) => line.split(","));
  const trees = rows.filter(([kind]) => kind === "tree");
  const instances = node("tree").children.map((index) => document.nodes[index]);
  assert.ok(trees.length > 500);
  assert.equal(instances.length, trees.length);
  assert.equal(new Set(instances.map(({ mesh }) => mesh)).size, 1);
  for (let i = 0; i < trees.length; i += 50) {
    const [x, , z, rotation, scale] = trees[i].slice(1).map(Number);
    const { translation, rotation: [, sine, , cosine] } = instances[i];
    assert.ok(Math.hypot(translation[0] - x, translation[2] - z) < 0.01);
    assert.ok(Math.abs(translation[1] - heightOn(ground, translation)) < 0.03);
    assert.equal(heightOn(water, translation), undefined);
    // A positive turn about glTF's up axis is anticlockwise.
    assert.ok(Math.abs((-Math.atan2(sine, cosine) * 360) / Math.PI - rotation) < 0.01);
    assert.equal(instances[i].scale[1], scale);
  }
});

test("a wide kit's mesh is thinned but reaches every edge, and its sea is level", async () => {
  const recipe = {
    format: 1,
    height: { type: "add", inputs: [-30, { type: "perlin", scale: 60, tiling: 700 }] },
    items: [{ kind: 'a "post"', spacing: 30 }],
  };
  writeFileSync(`${folder}/coast.json`, JSON.stringify(recipe));
  const level = await makeKit(`${folder}/coast.json`, "--spacing", "2", "--width", "1030", "--height", "132");
  const ground = level.triangles("terrain");
  assert.equal(ground.length, 2 * 515 * 66);
  assert.equal(ground.reduce((sum, corners) => sum + turn(...corners), 0) / 2, 2058 * 262);
  const water = level.triangles("water");
  assert.ok(water.length > 0 && water.flat().every((corner) => Math.abs(corner[1]) < 0.01));
  const posts = level.node('a "post"').children.map((index) => level.document.nodes[index].translation);
  assert.equal(posts.length, level.kit.items);
  for (const post of posts.slice(0, 20)) assert.ok(Math.abs(post[1] - heightOn(ground, post)) < 0.03);
});
