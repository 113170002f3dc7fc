// Real Vault servers on loopback, which keep all that they write in a temporary folder.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeFolder } from "../../../support/files.js";
import { describeIf, eventually, freeHosts } from "./real-server.js";

/** Nothing of the user's, and no update check, usage report, desktop keyring or search for a cloud. */
const environment = (home: string) => ({
  PATH: process.env.PATH,
  HOME: home,
  TMPDIR: home,
  CHECKPOINT_DISABLE: "1",
  OPTOUT_LICENSE_REPORTING: "true",
  DBUS_SESSION_BUS_ADDRESS: "disabled:",
  SNOWFLAKE_DISABLE_PLATFORM_DETECTION: "true",
});

function isInstalled() {
  const home = makeFolder();
  const { status } = spawnSync("vault", ["version"], { env: environment(home) });
  rmSync(home, { recursive: true, force: true });
  return status === 0;
}

export const describeWithVault = describeIf(
  isInstalled(),
  "the vault server is not on the PATH; conda-forge has it as the package vault",
);

export type Node = Awaited<ReturnType<typeof startNode>>;

/** Starts a server that is not initialized yet. Only one with Raft's storage can be part of a cluster. */
export async function startNode(storage: "inmem" | "raft") {
  const home = makeFolder();
  const [host, clusterHost] = await freeHosts(2);
  const address = `http://${host}`;
  const path = join(home, "data");
  const config = {
    storage: { [storage]: storage === "raft" ? { path, performance_multiplier: "1" } : {} },
    listener: { tcp: { address: host, cluster_address: clusterHost, tls_disable: true } },
    api_addr: address,
    cluster_addr: `https://${clusterHost}`,
    disable_mlock: true,
  };
  mkdirSync(path);
  writeFileSync(join(home, "config.json"), JSON.stringify(config));
  const child = spawn("vault", ["server", "-config=config.json"], {
    cwd: home,
    env: environment(home),
    stdio: "ignore",
  });
  const exited = once(child, "exit");
  const node = {
    address,
    /** The root token, and the key that unseals it. */
    token: "",
    key: "",
    /** Calls the API as root, and throws unless that succeeds. */
    async call(route: string, body?: object, method = body ? "POST" : "GET") {
      const headers = { "x-vault-token": node.token };
      const response = await fetch(`${address}/v1/${route}`, { method, headers, body: JSON.stringify(body) });
      const text = await response.text();
      if (!response.ok) throw new Error(`${route}: ${response.status} ${text}`);
      return text && JSON.parse(text);
    },
    unseal: () => node.call("sys/unseal", { key: node.key }),
    /** Writes a version of a secret. An engine refuses that until it has set itself up. */
    put: (path: string, data: object) => eventually(() => node.call(`secret/data/${path}`, { data })),
    async stop() {
      child.kill("SIGKILL");
      await exited;
      rmSync(home, { recursive: true, force: true });
    },
  };
  await eventually(() => node.call("sys/seal-status")).catch(async (error) => {
    await node.stop();
    throw error;
  });
  return node;
}

/** Makes a node the active one of a new cluster, with a KV 2 engine at `secret`. */
export async function initialize(node: Node) {
  const { root_token, keys } = await node.call("sys/init", { secret_shares: 1, secret_threshold: 1 });
  Object.assign(node, { token: root_token, key: keys[0] });
  await node.unseal();
  await eventually(() => node.call("sys/mounts/secret", { type: "kv-v2" }));
}

/** Makes a node a standby of another. */
export async function standBy(node: Node, active: Node) {
  Object.assign(node, { token: active.token, key: active.key });
  await node.call("sys/storage/raft/join", { leader_api_addr: active.address });
  await node.unseal();
  await eventually(() => node.call("sys/mounts"));
}
