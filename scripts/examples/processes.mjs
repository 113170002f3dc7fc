// Installs an example app, and runs its commands and servers.
import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { basename, delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { projectWith, ROOT, run } from "../smoke/common.mjs";

/** The secret that the servers are given, and that no browser may get. */
export const TOKEN = "token-5f1c9e7a42";

/** No tool reports usage or looks for a newer version of itself. */
const QUIET = {
  NEXT_TELEMETRY_DISABLED: "1",
  WRANGLER_SEND_METRICS: "false",
  DO_NOT_TRACK: "1",
  NO_COLOR: "1",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};
Object.assign(process.env, QUIET);

const stoppers = [];

/** Registers something to stop when the checks of an app end. */
export function stopLater(stop) {
  stoppers.push(stop);
}

/** Stops every server and browser that is running. */
export async function stopAll() {
  for (const stop of stoppers.splice(0).reverse()) await stop();
}

/** Copies an example to a temporary folder, and installs it there with the tarball as its basesettings. */
export function installApp(name, tarball) {
  const folder = projectWith();
  const filter = (path) => !["node_modules", "dist", ".next"].includes(basename(path));
  cpSync(join(ROOT, "examples", name), folder, { recursive: true, filter });
  edit(folder, "package.json", '"file:../.."', JSON.stringify(`file:${tarball}`));
  run("npm", ["install", "--ignore-scripts", "--no-package-lock"], folder);
  return folder;
}

/** Replaces a text in a file of an app, and gives a function that puts the file back. */
export function edit(folder, name, from, to) {
  const path = join(folder, name);
  const text = readFileSync(path, "utf8");
  assert.ok(text.includes(from), `${name} does not hold ${from}`);
  writeFileSync(path, text.replace(from, to));
  return () => writeFileSync(path, text);
}

/** The text of every file under a folder, as one. */
export function textUnder(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), "utf8"))
    .join("\n");
}

function optionsFor(cwd, variables) {
  const PATH = join(cwd, "node_modules/.bin") + delimiter + process.env.PATH;
  const NODE_OPTIONS = `--import=${new URL("loopback-only.mjs", import.meta.url)}`;
  return { cwd, env: { PATH, NODE_OPTIONS, HOME: process.env.HOME, ...QUIET, ...variables } };
}

/** Runs a command of an app with only these variables, checks its exit status, and gives what it printed. */
export function expectStatus(status, folder, [command, ...args], variables = {}) {
  const options = { ...optionsFor(folder, variables), encoding: "utf8", timeout: 900_000 };
  const result = spawnSync(command, args, options);
  assert.ifError(result.error);
  const output = result.stdout + result.stderr;
  assert.equal(result.status, status, `${command} ${args.join(" ")} ended with ${result.status}:\n${output}`);
  return output;
}

/** Repeats a check until it passes, for at most three minutes. */
export async function eventually(check) {
  for (const deadline = Date.now() + 180_000; ; await sleep(250)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** A loopback port that nothing listens on, as text. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

/** Starts a server and waits until it answers on the port. Gives its address and what it has printed. */
export async function serve(folder, port, [command, ...args], variables = {}) {
  // In a group of its own, so that the processes that it starts end with it.
  const child = spawn(command, args, { ...optionsFor(folder, variables), detached: true });
  const server = { url: `http://127.0.0.1:${port}`, output: "" };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (server.output += chunk));
  const closed = once(child, "close");
  stopLater(async () => {
    if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await closed;
  });
  await eventually(() => child.exitCode !== null || fetch(server.url));
  assert.equal(child.exitCode, null, `${command} ended:\n${server.output}`);
  return server;
}
