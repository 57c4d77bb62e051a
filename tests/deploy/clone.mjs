import { rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { SERVE, startServer, temporaryFolder } from "../support/daemon.mjs";
import { expectWorkingCopy, make, run } from "./support.mjs";

test("a clone installs, and serves once the clone is gone", async () => {
  const clone = temporaryFolder();
  const prefix = temporaryFolder();
  run("git", ["clone", "--quiet", "--depth=1", pathToFileURL(".").href, clone]);
  make("-C", clone, `-j${availableParallelism()}`, "install", `PREFIX=${prefix}`, "CFLAGS=-O0");
  rmSync(clone, { recursive: true });

  const config = `${prefix}/etc/reliefd/reliefd.json`;
  const server = await startServer(`${prefix}/bin/reliefd`, [...SERVE, "--config", config], { cwd: "/" });
  await expectWorkingCopy(server.url);
  await server.stop();
});
