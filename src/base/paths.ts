import { builtin, type Environment, workingDirectory } from "./platform.js";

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
