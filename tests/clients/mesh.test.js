import assert from "node:assert/strict";
import { after, test } from "node:test";
import validator from "gltf-validator";
import { inlineWorld, startDaemon } from "../support/daemon.mjs";

const daemon = await startDaemon();
after(() => daemon.stop());

async function fetchTile(path) {
  const response = await fetch(`${daemon.url}/tiles/${path}`);
  assert.equal(response.status, 200, path);
  return Buffer.from(await response.arrayBuffer());
}

function readGlb(bytes) {
  const jsonEnd = 20 + bytes.readUInt32LE(12);
  const document = JSON.parse(bytes.subarray(20, jsonEnd));
  function read(index) {
    const { bufferView, byteOffset = 0, count, type, componentType } = document.accessors[index];
    const view = document.bufferViews[bufferView];
    const [method, size] = {
      5123: ["readUInt16LE", 2],
      5125: ["readUInt32LE", 4],
      5126: ["readFloatLE", 4],
    }[componentType];
    const length = { SCALAR: 1, VEC2: 2, VEC3: 3 }[type];
    const start = jsonEnd + 8 + (view.byteOffset ?? 0) + byteOffset;
    return Array.from({ length: count }, (_, i) =>
      Array.from({ length }, (_, k) => bytes[method](start + i * (view.byteStride ?? size) + k * size)),
    );
  }
  const { attributes, indices } = document.meshes[0].primitives[0];
  return {
    ...document.nodes[0].extras,
    v: read(attributes.POSITION),
    vn: read(attributes.NORMAL),
    vt: read(attributes.TEXCOORD_0),
    indices: read(indices).flat(),
  };
}

test("gltf-validator finds no error or warning", async () => {
  for (const path of [
    "peaks/mesh/0/0/0.glb",
    "peaks/mesh/12/2050/2040.glb?lattice=quad&skirt=30",
    "hills/mesh/12/-1/4095.glb?normals=edge-mean&skirt=0.5&size=32",
    "peaks/mesh/10/3/4.glb?size=256&lattice=quad",
    "peaks/mesh/24/16777215/16777215.glb",
    `${inlineWorld({ format: 1, height: 0 })}/mesh/3/1/1.glb?size=32`,
  ]) {
    const { issues, info } = await validator.validateBytes(await fetchTile(path));
    assert.equal(issues.numErrors + issues.numWarnings, 0, `${path}: ${JSON.stringify(issues)}`);
    assert.ok(info.totalTriangleCount >= 2048, path);
  }
});

test("OBJ holds the mesh that GLB holds, at the tile's origin", async () => {
  const glb = readGlb(await fetchTile("hills/mesh/14/8200/8100.glb?size=32&skirt=5"));
  const obj = (await fetchTile("hills/mesh/14/8200/8100.obj?size=32&skirt=5")).toString();
  const lines = (start) =>
    obj
      .split("\n")
      .filter((line) => line.startsWith(`${start} `))
      .map((line) => line.slice(start.length + 1).split(" "));

  const side = 40075016.685578488 / 2 ** 14;
  assert.deepEqual(glb.origin, [(8200 - 8192) * side, (8192 - 8100) * side]);
  assert.deepEqual(lines("# origin")[0].map(Number), glb.origin);
  glb.vt = glb.vt.map(([u, v]) => [u, 1 - v]);
  for (const keyword of ["v", "vt", "vn"]) {
    const written = lines(keyword).flat();
    assert.equal(written.length, glb[keyword].flat().length);
    glb[keyword].flat().forEach((value, i) => assert.ok(Math.abs(written[i] - value) < 6e-7, written[i]));
  }
  assert.deepEqual(
    lines("f").flat(),
    glb.indices.map((index) => `${index + 1}/${index + 1}/${index + 1}`),
  );
});
