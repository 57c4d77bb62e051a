// Three replicas behind nginx, with conf/nginx.conf changed only in its addresses.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { Agent } from "node:http";
import { test } from "node:test";
import { launch, reliefd, startServer, temporaryFolder } from "../support/daemon.mjs";
import { get, metric, request, reservePort } from "./support.mjs";

const range = (count) => [...Array(count).keys()];
const sum = (numbers) => numbers.reduce((a, b) => a + b);
const tile = (index) => `/tiles/hills/terrarium/12/${index}/900.png?size=32&seed=${index % 5}`;
const rendered = (replicas) => Promise.all(replicas.map((each) => metric(each, "tiles_rendered_total")));

async function startCluster(t) {
  const port = await reservePort();
  const replicas = await Promise.all(
    [1, 2, 3].map((n) => {
      const flags = ["--listen", `127.0.0.1${n}:${port}`, "--threads", n, "--trusted-proxies", "127.0.0.1"];
      return startServer(reliefd, ["serve", ...flags]);
    }),
  );
  const site = readFileSync("conf/nginx.conf", "utf8")
    .replace(/reliefd-(\d):8080/g, `127.0.0.1$1:${port}`)
    .replace("listen 8080", `listen 127.0.0.10:${port}`);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path .;`);
  const folder = temporaryFolder();
  writeFileSync(
    `${folder}/nginx.conf`,
    `daemon off; pid nginx.pid; error_log stderr notice; events {}
     http { access_log off; limit_req_log_level info; ${paths.join(" ")}\n${site}}`,
  );
  const nginx = launch(
    `${process.env.TEST_BUILD}/nginx/usr/sbin/nginx`,
    ["-e", "stderr", "-p", folder, "-c", "nginx.conf"],
    { lastSignal: "SIGTERM" },
  );
  await nginx.awaitLog(/start worker process/);
  t.after(() => Promise.all([nginx, ...replicas].map((each) => each.kill("SIGTERM"))));
  return { url: `http://127.0.0.10:${port}`, replicas };
}

test("every replica gives the same bytes and ETag as the proxy", async (t) => {
  const { url, replicas } = await startCluster(t);
  const { layers } = JSON.parse((await get(`${url}/worlds/islands`)).body);
  const paths = Object.entries(layers).flatMap(([layer, { formats }]) =>
    formats.map((format) => `/tiles/islands/${layer}/9/256/255.${format}?size=32`),
  );
  assert.ok(paths.length >= 20);
  for (const path of paths) {
    const proxied = await get(url + path);
    assert.match(proxied.headers.etag, /^"\w+"$/);
    for (const direct of await Promise.all(replicas.map((each) => get(each.url + path)))) {
      assert.ok(direct.body.equals(proxied.body), path);
      assert.equal(direct.headers.etag, proxied.headers.etag, path);
    }
    const headers = { "If-None-Match": proxied.headers.etag };
    assert.equal((await request(url + path, { headers })).status, 304);
  }
});

test("a tile is rendered once, and losing a replica moves only its share", async (t) => {
  const { url, replicas } = await startCluster(t);
  const fetchAll = () => Promise.all(range(90).map((index) => get(url + tile(index))));
  await fetchAll();
  await fetchAll();
  const shares = await rendered(replicas);
  assert.equal(sum(shares), 90);
  assert.ok(Math.min(...shares) > 0, `shares: ${shares}`);

  await replicas[0].stop();
  await fetchAll();
  assert.equal(sum(await rendered(replicas.slice(1))), 90);
});

for (const signal of ["SIGKILL", "SIGTERM"])
  test(`${signal} to a replica under load fails no request`, async (t) => {
    const { url, replicas } = await startCluster(t);
    const batch = (index) => ({ method: "POST", body: JSON.stringify({ points: [[index, 0]] }) });
    const ask = (base, index, agent) =>
      index % 4
        ? get(base + tile(index), { agent })
        : get(`${base}/height/hills?seed=${index}`, { agent, ...batch(index) });

    const replies = [];
    let next = 0;
    await Promise.all(
      range(32).map(async (client) => {
        const agent = new Agent({ keepAlive: true, localAddress: `127.0.1.${client + 1}` });
        for (let index; (index = next++) < 900; ) {
          if (index === 300) replicas[0].kill(signal);
          replies[index] = (await ask(url, index, agent)).body;
        }
        agent.destroy();
      }),
    );
    await replicas[0].exited;
    const agent = new Agent({ keepAlive: true });
    for (const [index, body] of replies.entries())
      assert.ok(body.equals((await ask(replicas[1].url, index, agent)).body), `request ${index}`);
    agent.destroy();
  });

test("the proxy passes what reliefd takes, and nothing that a client forges", async (t) => {
  const { url } = await startCluster(t);
  const headers = {
    Host: "maps.example:8443",
    "X-Forwarded-Host": "forged.example",
    "X-Forwarded-Prefix": "/forged",
    "X-Forwarded-Proto": "https",
  };
  const { tiles } = JSON.parse((await get(`${url}/tiles/hills/terrarium.json`, { headers })).body);
  assert.match(tiles[0], /^http:\/\/maps\.example:8443\/tiles\/hills\//);
  await get(`${url}${tile(0)}&_=${"x".repeat(16000)}`);
  assert.equal((await request(`${url}/metrics`)).status, 404);
});

test("an address past its rate gets a 429, and others do not", async (t) => {
  const { url } = await startCluster(t);
  const cases = [
    { path: tile(0), burst: 1000, localAddress: "127.0.1.1" },
    { path: "/export/nowhere/height.png", burst: 10, localAddress: "127.0.1.2" },
  ];
  for (const { path, burst, localAddress } of cases) {
    const agent = new Agent({ keepAlive: true, localAddress });
    let refusal;
    let passed = 0;
    await Promise.all(
      range(16).map(async () => {
        while (!refusal && passed < 20 * burst) {
          const reply = await request(url + path, { agent });
          if (reply.status === 429) refusal = reply;
          else passed++;
        }
      }),
    );
    agent.destroy();
    assert.ok(refusal && passed >= burst, `${passed} requests passed`);
    assert.match(JSON.parse(refusal.body).error, /too many requests/);
    assert.equal(refusal.headers["content-type"], "application/json");
    assert.equal(refusal.headers["access-control-allow-origin"], "*");
    assert.notEqual((await request(url + path, { localAddress: "127.0.1.3" })).status, 429);
  }
});
