// The only door to files, paths and `process`. Node's modules are fetched when first needed, so
// that the main entry has no static `node:` import: it starts faster and bundles for browsers.

import { trust } from "./objects.js";

/** Environment variables by name. */
export type Environment = Readonly<Record<string, string | undefined>>;

interface Builtins {
  async_hooks: typeof import("node:async_hooks");
  fs: typeof import("node:fs");
  module: typeof import("node:module");
  os: typeof import("node:os");
  path: typeof import("node:path");
  url: typeof import("node:url");
  util: typeof import("node:util");
}

/**
 * The running process, or nothing in a browser or an edge runtime.
 * @internal
 */
export function currentProcess(): NodeJS.Process | undefined {
  return globalThis.process;
}

/**
 * One of Node's modules. Throws where the runtime has none.
 * @internal
 */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const found = currentProcess()?.getBuiltinModule?.(name);
  if (found === undefined) throw new Error(`this runtime has no node:${name}; it needs Node 20.19 or later`);
  return trust(found);
}

/** The real environment, which is empty where there is no process. */
export function processEnvironment(): Environment {
  return currentProcess()?.env ?? {};
}

/** The working directory, which is `/` where there is no process. */
export function workingDirectory(): string {
  return currentProcess()?.cwd?.() ?? "/";
}
