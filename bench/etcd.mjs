// The delay from a write in etcd to "change", for a fleet of watchers on a cluster of three on loopback.
// Needs `etcd` on the PATH and a build: node bench/etcd.mjs [--watchers 100] [--writes 100]
// Each watcher has a client of its own. All share this process, so the last waits for all the others.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Settings, t } from "basesettings";
import { etcd } from "basesettings/etcd";
import { watch } from "basesettings/watch";
import { Etcd3 } from "etcd3";

const PREFIX = "/bench/";
const WARM_UP = 10;
const PATIENCE = 30_000;

function fail(message) {
  console.error(message);
  process.exit(1);
}

const { values: flags } = parseArgs({
  options: { watchers: { type: "string", default: "100" }, writes: { type: "string", default: "100" } },
});
const [watcherCount, writeCount] = ["watchers", "writes"].map((name) =>
  /^[1-9]\d*$/.test(flags[name]) ? Number(flags[name]) : fail(`--${name} must be a whole number above 0`),
);
const version = spawnSync("etcd", ["--version"], { encoding: "utf8" }).stdout?.match(/[\d.]+/)?.[0];
if (!version) fail("This benchmark needs etcd on the PATH. On Debian, install etcd-server.");

/** Starts three members, which end with this process, and gives their addresses once they have a leader. */
async function startCluster() {
  const sockets = Array.from({ length: 6 }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(sockets.map((socket) => once(socket, "listening")));
  const urls = sockets.map((socket) => `http://127.0.0.1:${socket.address().port}`);
  await Promise.all(sockets.map((socket) => once(socket.close(), "close")));
  const peers = urls.splice(3);
  const folder = mkdtempSync(join(tmpdir(), "etcd-bench-"));
  const members = urls.map((url, index) => {
    const args = [
      `--name=m${index}`,
      `--data-dir=${join(folder, `m${index}`)}`,
      `--listen-client-urls=${url}`,
      `--advertise-client-urls=${url}`,
      `--listen-peer-urls=${peers[index]}`,
      `--initial-advertise-peer-urls=${peers[index]}`,
      `--initial-cluster=${peers.map((peer, at) => `m${at}=${peer}`)}`,
    ];
    return spawn("etcd", args, { stdio: "ignore", env: { PATH: process.env.PATH } });
  });
  process.on("exit", () => {
    for (const member of members) member.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
  const isHealthy = async (url) => (await fetch(`${url}/health`).catch(() => undefined))?.ok;
  const deadline = Date.now() + PATIENCE;
  while (!(await Promise.all(urls.map(isHealthy))).every(Boolean)) {
    if (Date.now() > deadline) fail("The cluster did not start.");
    await sleep(100);
  }
  return urls;
}

const hosts = await startCluster();
const admin = new Etcd3({ hosts });
const others = Array.from({ length: 19 }, (_, index) => `limit${index}`);
const App = Settings({ release: t.int(), ...Object.fromEntries(others.map((name) => [name, t.int()])) });
for (const name of ["release", ...others]) await admin.put(PREFIX + name).value(0);

const watchers = [];
while (watchers.length < watcherCount) {
  const source = etcd({ client: new Etcd3({ hosts }), prefix: PREFIX });
  watchers.push(await watch(App, { sources: [source], pollInterval: 0 }));
}

/** Writes once, and gives each watcher's delay in milliseconds, counted from before the write is sent. */
async function measure(release) {
  const timer = setTimeout(fail, PATIENCE, `Some watchers never saw write ${release}.`);
  const arrivals = watchers.map(
    (watcher) =>
      new Promise((resolve) => {
        const stop = watcher.on("change", ({ current }) => {
          if (current.release !== release) return;
          stop();
          resolve(performance.now());
        });
      }),
  );
  const start = performance.now();
  await admin.put(`${PREFIX}release`).value(release);
  const times = await Promise.all(arrivals);
  clearTimeout(timer);
  return times.map((time) => time - start);
}

const delays = [];
for (let release = 1; release <= WARM_UP + writeCount; release++) {
  await sleep(50);
  const measured = await measure(release);
  if (release > WARM_UP) delays.push(...measured);
}
delays.sort((a, b) => a - b);
const percentile = (share) => `${delays[Math.ceil(share * delays.length) - 1].toFixed(1)} ms`;

console.log(`etcd ${version}, Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0]?.model}`);
console.log(`${watcherCount} watchers of 20 keys, ${writeCount} writes. From write to "change":`);
console.log(`  median ${percentile(0.5)}, 99th percentile ${percentile(0.99)}, longest ${percentile(1)}`);
process.exit(0);
