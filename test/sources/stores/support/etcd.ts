// Real etcd servers on loopback.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Etcd3 } from "etcd3";
import { describeIf, eventually, freeHosts, listening } from "./real-server.js";

export const describeWithEtcd = describeIf(
  spawnSync("etcd", ["--version"]).status === 0,
  "the etcd server is not on the PATH; on Debian, install etcd-server",
);

async function metric(host: string, name: string) {
  const text = await (await fetch(`http://${host}/metrics`)).text();
  return Number(new RegExp(`^${name} (.*)$`, "m").exec(text)[1]);
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** Starts a cluster, and waits until each member has a leader. */
export async function startCluster(size: number) {
  const folder = mkdtempSync(join(tmpdir(), "etcd-"));
  const free = await freeHosts(size * 2);
  const [hosts, peers] = [free.slice(0, size), free.slice(size)];
  const members = hosts.map((host, index) => {
    const flags = {
      name: `m${index}`,
      "data-dir": join(folder, `m${index}`),
      "listen-client-urls": `http://${host}`,
      "advertise-client-urls": `http://${host}`,
      "listen-peer-urls": `http://${peers[index]}`,
      "initial-advertise-peer-urls": `http://${peers[index]}`,
      "initial-cluster": peers.map((peer, at) => `m${at}=http://${peer}`).join(),
      "bcrypt-cost": 4,
    };
    const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
    const env = { PATH: process.env.PATH, ETCD_UNSUPPORTED_ARCH: process.arch === "arm64" ? "arm64" : "" };
    const child = spawn("etcd", args, { stdio: "ignore", env });
    const exited = once(child, "exit");
    return {
      host,
      signal: (name) => child.kill(name),
      kill: () => (child.kill("SIGKILL") ? exited : undefined),
      isRunning: () => !child.signalCode,
      isLeader: async () => (await metric(host, "etcd_server_is_leader")) === 1,
      watchCount: () => metric(host, "etcd_debugging_mvcc_watcher_total"),
    };
  });
  const clients = [];
  const cluster = {
    hosts,
    members,
    running: () => members.filter(({ isRunning }) => isRunning()),
    /** A client that is closed with the cluster. */
    client(options = {}) {
      clients.push(new Etcd3({ hosts, ...options }));
      return clients.at(-1);
    },
    leader: () =>
      eventually(async () => {
        for (const member of cluster.running()) if (await member.isLeader()) return member;
        throw new Error("no leader yet");
      }),
    async stop() {
      for (const client of clients) client.close();
      await Promise.all(members.map(({ kill }) => kill()));
      rmSync(folder, { recursive: true, force: true });
    },
  };
  const isHealthy = async (host) => {
    if (!(await fetch(`http://${host}/health`)).ok) throw new Error(`${host} is not ready`);
  };
  await Promise.all(hosts.map((host) => eventually(() => isHealthy(host)))).catch(async (error) => {
    await cluster.stop();
    throw error;
  });
  return cluster;
}

/** Writes keys in one transaction. It is repeated while the cluster elects a leader. */
export function putAll(client, prefix: string, values: Record<string, unknown>) {
  const success = Object.entries(values).map(([key, value]) => ({
    request_put: {
      key: Buffer.from(prefix + key),
      value: Buffer.isBuffer(value) ? value : Buffer.from(`${value}`),
    },
  }));
  return eventually(() => client.kv.txn({ success }, { deadline: Date.now() + 3000 }));
}

/** A way to a member that a test can cut and mend. */
export async function startProxy(target: string) {
  const sockets = new Set();
  let isCut = false;
  const server = createServer((near) => {
    if (isCut) return void near.destroy();
    const far = connect(Number(target.split(":")[1]), "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.setNoDelay().pipe(to);
      from.on("error", () => {}).on("close", () => sockets.delete(from) && to.destroy());
    }
  });
  const cut = () => {
    isCut = true;
    for (const socket of sockets) socket.destroy();
  };
  return {
    host: await listening(server),
    cut,
    mend: () => {
      isCut = false;
    },
    close: () => {
      cut();
      server.close();
    },
  };
}
