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
  return found as Builtins[Name];
}

/** The real environment, which is empty where there is no process. */
export function processEnvironment(): Environment {
  return currentProcess()?.env ?? {};
}

/** Runs synchronous code that must not see some variables. The real environment is not changed. */
export function hidingVariables<T>(names: readonly string[], run: () => T): T {
  const host = currentProcess();
  if (!host || !names.some((name) => host.env[name])) return run();
  const { env } = host;
  host.env = Object.fromEntries(Object.entries(env).filter(([name]) => !names.includes(name.toUpperCase())));
  try {
    return run();
  } finally {
    host.env = env;
  }
}

/** The working directory, which is `/` where there is no process. */
export function workingDirectory(): string {
  return currentProcess()?.cwd?.() ?? "/";
}

/**
 * Makes a path or `file:` URL absolute, from `base` or the working directory. A leading `~` is the
 * home folder that `env` names, or else the user's.
 */
export function resolvePath(path: string | URL, base?: string, env?: Environment): string {
  const { resolve, sep } = builtin("path");
  if (typeof path !== "string" || path.startsWith("file:"))
    return resolve(builtin("url").fileURLToPath(path));
  if (!/^~(?:$|[\\/])/.test(path)) return resolve(base ?? workingDirectory(), path);
  return resolve(env?.[sep === "/" ? "HOME" : "USERPROFILE"] || builtin("os").homedir(), `.${path.slice(1)}`);
}

/** A path as a report shows it: relative if it is inside `base`, else absolute. */
export function displayPath(path: string, base: string): string {
  const { isAbsolute, relative, sep } = builtin("path");
  if (!isAbsolute(path)) return path;
  const short = relative(base, path);
  return short === "" || short.split(sep)[0] === ".." || isAbsolute(short) ? path : short;
}

/** What a path leads to, through symlinks. Anything that can be read as a stream counts as a file. */
export function kindOfPath(path: string): "file" | "directory" | undefined {
  const { statSync } = builtin("fs");
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? "directory" : "file");
  } catch {
    return undefined;
  }
}

/** The `code` of a system error, such as `"ENOENT"`. */
export function errorCode(error: unknown): string | undefined {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : undefined;
}

/** Shows a warning the way the runtime does. */
export function emitWarning(message: string, code: string): void {
  const host = currentProcess();
  if (host?.emitWarning) host.emitWarning(message, { type: "SettingsWarning", code });
  else console.warn(`SettingsWarning: ${message}`);
}

/** Prints the text, to stdout for status 0 and to stderr otherwise, and ends the process. */
export function exitWith(text: string, status: number): never {
  const { writeSync } = builtin("fs");
  const bytes = new TextEncoder().encode(`${text}\n`);
  // Written synchronously: `process.exit` drops whatever a stream has not yet sent down a pipe.
  for (let sent = 0; sent < bytes.length; ) {
    try {
      sent += writeSync(status === 0 ? 1 : 2, bytes, sent);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") break;
    }
  }
  return process.exit(status);
}
