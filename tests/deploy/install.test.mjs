import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { SERVE, reliefd, startServer, temporaryFolder } from "../support/daemon.mjs";
import { expectWorkingCopy, get, make, run } from "./support.mjs";

const lines = (text) => text.split("\n").filter(Boolean).sort();
const filesIn = (folder) => lines(run("find", [folder, "!", "-type", "d", "-printf", "%P\n"]));

test("uninstall removes all that install made", () => {
  const root = temporaryFolder();
  make("install", `DESTDIR=${root}`, "PREFIX=/opt/terrain");
  for (const file of ["bin/reliefd", "share/man/man1/reliefd.1", "lib/systemd/system/reliefd.socket"])
    assert.ok(filesIn(root).includes(`opt/terrain/${file}`), file);
  assert.match(
    readFileSync(`${root}/opt/terrain/lib/systemd/system/reliefd.service`, "utf8"),
    /^ExecStart=\/opt\/terrain\/bin\/reliefd serve --config \/opt\/terrain\/etc\/reliefd\/reliefd.json$/m,
  );
  make("uninstall", `DESTDIR=${root}`, "PREFIX=/opt/terrain");
  assert.deepEqual(filesIn(root), []);
  assert.equal(run("find", [root, "-mindepth", "1", "-name", "*relief*"]), "");
});

test("an edited config and the user's worlds outlast install and uninstall", () => {
  const root = temporaryFolder();
  const where = [`DESTDIR=${root}`, "PREFIX=/usr"];
  make("install", ...where);
  writeFileSync(`${root}/etc/reliefd/reliefd.json`, '{"threads": 3}');
  writeFileSync(`${root}/etc/reliefd/worlds/mine.json`, "{}");
  make("install", ...where);
  assert.match(make("uninstall", ...where), /Kept your files/);
  assert.deepEqual(filesIn(root), ["etc/reliefd/reliefd.json", "etc/reliefd/worlds/mine.json"]);
  assert.equal(readFileSync(`${root}/etc/reliefd/reliefd.json`, "utf8"), '{"threads": 3}');
});

test("the package declares its needs, and its content serves tiles", async () => {
  const deb = make("deb").trim().split("\n").at(-1);
  const root = temporaryFolder();
  run("dpkg-deb", ["--raw-extract", deb, root]);
  assert.equal(`reliefd ${run("dpkg-deb", ["--field", deb, "Version"])}`, run(reliefd, ["--version"]));
  assert.match(run("dpkg-deb", ["--field", deb, "Depends"]), /libc6 \(>= .*libmicrohttpd.*libpng/);
  assert.equal(readFileSync(`${root}/DEBIAN/conffiles`, "utf8"), "/etc/reliefd/reliefd.json\n");
  assert.match(readFileSync(`${root}/usr/share/doc/reliefd/copyright`, "utf8"), /MapLibre contributors/);
  run("md5sum", ["--check", "DEBIAN/md5sums"], { cwd: root });
  for (const entry of lines(run("dpkg-deb", ["--contents", deb])))
    assert.match(entry, /^.rw.r-.r-. root\/root /);

  copyFileSync("conf/worlds/hills.json", `${root}/etc/reliefd/worlds/mine.json`);
  const flags = [...SERVE, "--config", `${root}/etc/reliefd/reliefd.json`];
  const server = await startServer(`${root}/usr/bin/reliefd`, flags, { cwd: "/" });
  await expectWorkingCopy(server.url);
  await get(`${server.url}/tiles/mine/terrarium/0/0/0.png`);
  await server.stop();
});

test("the man page renders cleanly, and has the flags of --help and no others", () => {
  const page = "conf/packaging/reliefd.1";
  assert.equal(run("groff", ["-man", "-ww", "-z", page]), "");
  const text = run("groff", ["-man", "-Tascii", "-P-cbou", "-rLL=500n", page]);
  const flagsIn = (words) => [...new Set(words.match(/--[a-z][a-z-]*/g))].sort();
  const commands = [[], ...run(reliefd, ["--help"]).match(/(?<= reliefd )[a-z]+/g).map((name) => [name])];
  const help = commands.map((command) => run(reliefd, [...command, "--help"])).join("");
  assert.deepEqual(flagsIn(text.slice(0, text.indexOf("\nEXAMPLES"))), flagsIn(help));
});
