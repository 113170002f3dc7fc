// The only door to files, paths and `process`. Node's modules are fetched when first needed, so
// that the main entry has no static `node:` import: it starts faster and bundles for browsers.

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

/** What tells one runtime from another, where it is defined. */
interface Globals {
  process?: NodeJS.Process;
  navigator?: { userAgent?: string };
  EdgeRuntime?: unknown;
  Deno?: { permissions?: { querySync?(what: { name: "env"; variable?: string }): { state: string } } };
}

function globals(): Globals {
  return globalThis;
}

/**
 * The running process, or nothing in a browser or an edge runtime. Next.js gives its edge runtime a
 * `process` in which only `env` works, and every function throws.
 * @internal
 */
export function currentProcess(): NodeJS.Process | undefined {
  return globals().EdgeRuntime === undefined ? globals().process : undefined;
}

/** Whether this is a page or a web worker of a real browser. An imitation such as jsdom runs on Node. */
export function isBrowserPage(): boolean {
  return !currentProcess()?.versions?.node && userAgent().startsWith("Mozilla/");
}

/** Whether there is a process to end. A Cloudflare Worker has none, even if it imitates Node's. */
export function canExit(): boolean {
  return currentProcess()?.getBuiltinModule !== undefined && userAgent() !== "Cloudflare-Workers";
}

function userAgent(): string {
  return globals().navigator?.userAgent ?? "";
}

/**
 * One of Node's modules. Throws where the runtime has none.
 * @internal
 */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name];
export function builtin(name: string): object {
  const found = currentProcess()?.getBuiltinModule?.(name);
  if (found === undefined) throw new Error(`this runtime has no node:${name}; it needs Node 20.19 or later`);
  return found;
}

/** The real environment, which is empty where there is no process. */
export function processEnvironment(): Environment {
  return globals().process?.env ?? {};
}

/** Whether a real variable may be read, or with no name, whether they may be listed. Only Deno says no. */
export function mayReadEnvironment(variable?: string): boolean {
  const permission = globals().Deno?.permissions?.querySync?.({ name: "env", variable });
  return permission === undefined || permission.state === "granted";
}

/** The working directory, which is `/` where there is no process. */
export function workingDirectory(): string {
  return currentProcess()?.cwd?.() ?? "/";
}
