// Three replicas behind nginx, with conf/nginx.conf changed only in its addresses.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { Agent } from "node:http";
import { connect } from "node:net";
import { userInfo } from "node:os";
import { test } from "node:test";
import { launch, reliefd, startServer, temporaryFolder } from "../support/daemon.mjs";
import { get, metric, request, reservePort } from "./support.mjs";

const range = (count) => [...Array(count).keys()];
const sum = (numbers) => numbers.reduce((a, b) => a + b);
const tile = (index) => `/tiles/hills/terrarium/12/${index}/900.png?size=32&seed=${index % 5}`;
const rendered = (replicas) => Promise.all(replicas.map((each) => metric(each, "tiles_rendered_total")));

async function startCluster(t, ...moreFlags) {
  const port = await reservePort();
  const replicas = await Promise.all(
    [1, 2, 3].map((n) => {
      const flags = ["--listen", `127.0.0.1${n}:${port}`, "--threads", n, "--trusted-proxies", "127.0.0.1"];
      return startServer(reliefd, ["serve", ...flags, ...moreFlags]);
    }),
  );
  const site = readFileSync("conf/nginx.conf", "utf8")
    .replace(/reliefd-(\d):8080/g, `127.0.0.1$1:${port}`)
    .replace("listen 8080", `listen 127.0.0.10:${port}`);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path .;`);
  const folder = temporaryFolder();
  writeFileSync(
    `${folder}/nginx.conf`,
    `daemon off; user ${userInfo().username}; pid nginx.pid; error_log stderr notice; events {}
     http { access_log off; limit_req_log_level info; ${paths.join(" ")}\n${site}}`,
  );
  const nginx = launch(
    `${process.env.TEST_BUILD}/nginx/usr/sbin/nginx`,
    ["-e", "stderr", "-p", folder, "-c", "nginx.conf"],
    { lastSignal: "SIGTERM" },
  );
  await nginx.awaitLog(/start worker process/);
  t.after(() => Promise.all([nginx, ...replicas].map((each) => each.kill("SIGTERM"))));
  return { url: `http://127.0.0.10:${port}`, replicas, nginx };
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
  for (const path of ["/metrics", "/metrics/", "/%6detrics", "//metrics"])
    assert.equal((await request(url + path)).status, 404, path);
});

// Sends text that Node's own client would refuse to, and gives the status of the reply.
function statusOf(url, text, { halfClose, localAddress }) {
  const { hostname: host, port } = new URL(url);
  return new Promise((resolve, reject) => {
    const socket = connect({ host, port, localAddress, allowHalfOpen: true });
    socket.on("error", reject).on("end", () => reject(new Error(`no reply to ${text.slice(0, 80)}`)));
    socket.once("data", (reply) => {
      resolve(Number(reply.toString("latin1", 9, 12)));
      socket.destroy();
    });
    socket[halfClose ? "end" : "write"](text);
  });
}

function* badRequests() {
  const text = (target, headers = "", body = "") =>
    `${body ? "POST" : "GET"} ${target} HTTP/1.1\r\nHost: x\r\n${headers}` +
    `${body ? `Content-Length: ${body.length}\r\n` : ""}\r\n${body}`;
  const large = "1,2\n".repeat((17 * 2 ** 20) / 4);
  for (const n of range(4)) {
    yield [text(`/hieght/hills?seed=${n}`, "", large), [404]];
    yield [text(`/height/hills?seed=${n}`, "", large + large.slice(0, 2 ** 22)), [413]];
    yield [text(`/height/hills?seed=${n}`, "If-None-Match: *\r\n", "lon,lat\n1,2\n"), [412]];
    yield [text(tile(n), "Range: bytes=99999999-\r\n"), [416]];
    yield [text(`/export/hills/height.tar?format=f32&tiles=9/0-199/0-199&seed=${n}`), [413]];
    yield [text(`/worlds/~${Buffer.from("[".repeat(2000 + n)).toString("base64url")}`), [400]];
    yield [text(tile(n), `Cookie: ${"a=b; ".repeat(1000 * n + 400)}\r\n`), [200]];
    yield [text(tile(n), "X: y\r\n".repeat(500 + n)), [431]];
    yield [text(tile(n), `X: ${"x".repeat(30000)}\r\n`.repeat(3)), [431]];
    yield [text(`${tile(n)}&Seed=${n}.0${"%FF".repeat(300)}`.replace(/&seed=\d/, "")), [200]];
  }
  for (let size = 15600; size < 16500; size += 50) yield [text(tile(size), `Cookie: a=${"b".repeat(size)}\r\n`), [200]];
  for (let count = 450; count < 1050; count += 30)
    yield [text(tile(0) + range(count).map((n) => `&p${n}=1`).join("")), [400]];
  for (let size = 31500; size < 32700; size += 23) {
    yield [text(`${tile(0)}&_=`.padEnd(size, "x")), [414, 431]];
    yield [text(tile(size), `X: ${"x".repeat(size)}\r\n`), [200, 431]];
  }
}

test("no bad request marks a replica down, or costs another client a tile", async (t) => {
  const { url, nginx } = await startCluster(t, "--max-body-mb", 20);
  const agent = new Agent({ keepAlive: true, localAddress: "127.0.1.1" });
  let sent = 0;
  for (const [text, statuses] of badRequests()) {
    const [status] = await Promise.all([
      statusOf(url, text, { localAddress: "127.0.1.2" }),
      get(url + tile(sent++), { agent }),
    ]);
    assert.ok(statuses.includes(status), `${text.length} bytes of ${text.slice(0, 80)} gave ${status}`);
  }
  // nginx takes a half-closed client to have left, and closes its own connection to the replica.
  for (const n of range(12)) {
    const text = `GET ${tile(5000 + n)} HTTP/1.1\r\nHost: x\r\n\r\n`;
    await statusOf(url, text, { localAddress: "127.0.1.2", halfClose: true }).catch(() => {});
    await get(url + tile(sent++), { agent });
  }
  agent.destroy();
  assert.doesNotMatch(nginx.log, /\[error\]|temporarily disabled/);
});

test("an export is read in ranges at more than the rate for exports, and made once", async (t) => {
  const { url, replicas } = await startCluster(t);
  const target = `${url}/export/hills/height.f32?tiles=3/1/1&size=32`;
  const whole = (await get(target)).body;
  for (const first of range(30)) {
    const part = await request(target, { headers: { Range: `bytes=${first}-${first + 9}` } });
    assert.equal(part.status, 206);
    assert.deepEqual(part.body, whole.subarray(first, first + 10));
  }
  assert.equal(sum(await Promise.all(replicas.map((each) => metric(each, "exports_made_total")))), 1);
  assert.equal(JSON.parse((await get(`${target}&progress=true`)).body).state, "ready");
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
